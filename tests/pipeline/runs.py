"""Running the product as a user does."""

import os
import re
import shutil
import subprocess
import sys

from papers import ROOT

SNAKEMAKE = [sys.executable, "-m", "snakemake"]


def run(command, folder, expect=0, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(
        command, cwd=folder, env=inherited | environment, capture_output=True, encoding="utf-8", timeout=600
    )
    output = done.stdout + done.stderr
    assert done.returncode == expect, output[-4000:]
    return output


def snakemake(folder, *arguments, cores=2, **more):
    return run([*SNAKEMAKE, *arguments, "--cores", str(cores)], folder, **more)


def planned(folder, *targets):
    """The jobs that a run would start, as (rule, paper)."""
    blocks = re.split(r"\n(?:local)?rule ", snakemake(folder, *targets, "--dry-run"))[1:]
    return sorted(
        (block.split(":")[0], "".join(re.findall(r"wildcards: paper=([^,\n]+)", block))) for block in blocks
    )


def checkout(folder):
    """A copy of the project with no papers, and few samples to keep it quick."""
    for part in ("workflow", "profiles", "src"):
        shutil.copytree(ROOT / part, folder / part)
    shutil.copy(ROOT / "Snakefile", folder)
    (folder / "config/papers").mkdir(parents=True)
    config = (ROOT / "config/config.yaml").read_text()
    (folder / "config/config.yaml").write_text(re.sub(r"samples: \d+", "samples: 32", config))
    return folder


def tables(folder):
    paths = (path for path in (folder / "results").rglob("*") if path.suffix in (".csv", ".json", ".md"))
    return {str(path.relative_to(folder)): path.read_bytes() for path in paths}
