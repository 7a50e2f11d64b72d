"""The notebook, executed for one paper."""

import tempfile
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbclient import NotebookClient
from nbconvert import HTMLExporter

from epirepro.files import write


def run_notebook(source: str, folder: str, executed: str, page: str) -> None:
    notebook: Any = jupytext.read(source, fmt="py:percent")
    for at, cell in enumerate(notebook.cells):
        cell["id"] = f"cell-{at}"
        if "parameters" in cell.metadata.get("tags", ()):
            cell.source = f"PAPER = {folder!r}"
    with tempfile.TemporaryDirectory() as sockets:
        client = NotebookClient(notebook, timeout=900, kernel_name="python3", record_timing=False)
        # Local sockets: TCP ports are picked before they are bound, so parallel jobs can collide.
        client.km = client.create_kernel_manager()
        client.km.transport, client.km.ip = "ipc", str(Path(sockets) / "kernel")
        client.execute(cleanup_kc=True)
    write(executed, nbformat.writes(notebook))
    exporter = HTMLExporter(mathjax_url="", require_js_url="", exclude_anchor_links=True)
    write(page, exporter.from_notebook_node(notebook, {"metadata": {"name": Path(folder).name}})[0])
