"""Where the workflow and the bundled papers are, in a checkout or in an installed wheel."""

import os
from pathlib import Path

from epirepro.errors import BadInput, suggest

LIBRARY = Path(__file__).resolve().parent
HOME = LIBRARY / "bundled" if (LIBRARY / "bundled" / "workflow").is_dir() else LIBRARY.parents[1]
WORKFLOW = HOME / "workflow"
CONFIG = HOME / "config" / "config.yaml"
PAPERS = HOME / "config" / "papers"


def papers_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.is_dir() and not path.name.startswith("."))


def find_paper(name: str | os.PathLike[str]) -> Path:
    """A paper's folder, given that folder, its paper.yaml, or the id of a bundled paper."""
    path = Path(name)
    if path.name == "paper.yaml" and path.is_file():
        return path.parent
    for folder in (path, Path("config/papers") / path, PAPERS / path):
        if (folder / "paper.yaml").is_file():
            return folder
    if path.is_dir():
        return path
    bundled = suggest(str(name), [folder.name for folder in papers_in(PAPERS)])
    raise BadInput.at(name, f"neither a paper's folder nor the id of a bundled paper; {bundled}")
