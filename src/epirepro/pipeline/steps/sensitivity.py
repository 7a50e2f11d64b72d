"""Normalised indices of R0, and of the infected at the endemic state, for every scenario."""

from pathlib import Path

from epirepro.analysis.engine import Engine
from epirepro.analysis.overview import indices, steady_frames
from epirepro.analysis.quantities import Frame
from epirepro.files import write_csv
from epirepro.paper import syntax
from epirepro.paper.load import load_paper
from epirepro.paper.printing import to_text
from epirepro.paper.scope import R0
from epirepro.paper.syntax import Node

MOST_ENDEMIC = 4


def sensitivity(folder: str, table: str) -> None:
    engine = Engine(load_paper(Path(folder)))
    infected = engine.paper.equations.infected[:MOST_ENDEMIC]
    quantities = [R0, *(syntax.field(Node("state", text="endemic"), name) for name in infected)]
    rows = [
        (run.name, start, to_text(quantity), name, index)
        for run in engine.paper.runs
        for start, frame in steady_frames(Frame.of(engine, run.name))
        for quantity in quantities
        for name, index in indices(frame, quantity)
    ]
    write_csv(table, ["scenario", "phase_start", "quantity", "parameter", "index"], rows)
