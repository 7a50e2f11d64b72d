"""A paper's findings as Markdown."""

from epirepro.files import read_csv, read_json, write
from epirepro.report.pages import render


def write_diff(findings: str, analysis: str, solver: str, diff: str) -> None:
    text = render("diff.md", found=read_json(findings), analysis=read_json(analysis), solver=read_csv(solver))
    write(diff, "".join(line.rstrip() + "\n" for line in text.splitlines()))
