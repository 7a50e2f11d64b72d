"""Which file of a paper's folder holds what."""

import difflib
from pathlib import Path

from epirepro.errors import BadInput

_YAML, _TABLE = (".yaml", ".yml"), (".csv", ".tsv", ".xlsx")
ENDINGS = {"paper": _YAML, "claims": _YAML, "parameters": _TABLE, "initial": _TABLE}


def _named(folder: Path, stem: str) -> list[Path]:
    return sorted(p for p in folder.iterdir() if p.stem.lower() == stem and p.suffix.lower() in ENDINGS[stem])


def input_files(folder: Path) -> list[Path]:
    return [path for stem in ENDINGS for path in _named(folder, stem)]


def find_file(folder: Path, stem: str) -> Path | None:
    """A misnamed claims file is refused, since it would pass as a paper with nothing wrong."""
    found, usual = _named(folder, stem), stem + ENDINGS[stem][0]
    if len(found) > 1:
        raise BadInput.at(found[0], f"{found[1].name} holds the same thing; keep one of them")
    for path in sorted(folder.iterdir()) if not found else ():
        alike = difflib.SequenceMatcher(None, path.name.lower().partition(".")[0], stem).ratio() > 0.8
        if alike and path.suffix.lower() in (*_YAML, *_TABLE, ".txt", ".xls", ".ods", ".json"):
            raise BadInput.at(path, f"this file would not be read; save it as {usual}")
    return found[0] if found else None
