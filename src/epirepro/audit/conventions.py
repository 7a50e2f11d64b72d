"""Other valid meanings of R0. All cross 1 together."""

from typing import NamedTuple

import numpy as np

from epirepro.analysis.point import Point
from epirepro.analysis.roots import conservation_laws
from epirepro.errors import Uncheckable
from epirepro.paper import syntax
from epirepro.paper.records import Paper
from epirepro.paper.scope import R0
from epirepro.paper.syntax import Node

OWN_R0 = syntax.field(syntax.name("own"), "R0")
INFLOWS_R0 = syntax.field(syntax.name("inflows"), "R0")


class Convention(NamedTuple):
    replaced: Node
    meant: Node
    text: str


def conventions(paper: Paper) -> list[Convention]:
    square, root = Node("^", (R0, syntax.number(2))), syntax.call("sqrt", R0)
    found = [
        Convention(R0, square, "the square of the standard R0"),
        Convention(R0, root, "the square root of the standard R0"),
        Convention(
            R0, INFLOWS_R0, "the R0 that counts every inflow of an infected compartment as new infection"
        ),
    ]
    if paper.equations.own_new_infections:
        found.insert(0, Convention(R0, OWN_R0, "the R0 of the paper's own F and V, not the standard one"))
        found.append(Convention(OWN_R0, R0, "the standard R0, not that of the paper's own F and V"))
    return found


def everyone_susceptible(point: Point) -> dict[str, float]:
    """Initial values with each closed population all in its largest uninfected compartment."""
    model = point.model
    changes: dict[str, float] = {}
    try:
        start, healthy = np.array(point.initial), model.healthy
        laws = [] if model.equations.disease_free else conservation_laws(point, tuple(range(len(start))))
    except Uncheckable:
        return {}
    for _, weights in sorted(
        laws, key=lambda law: sum(map(bool, law[1]))
    ):  # a whole population overrides a counter
        members = [at for at, weight in enumerate(weights) if weight != 0]
        if all(weights[at] == 1 for at in members) and (pool := [at for at in members if at in healthy]):
            changes |= {model.compartments[at]: 0.0 for at in members}
            changes[model.compartments[max(pool, key=lambda at: start[at])]] = float(start[members].sum())
    return changes if any(point.values[name] != value for name, value in changes.items()) else {}
