"""Other valid meanings of R0. All cross 1 together."""

import contextlib
import itertools
from typing import NamedTuple

import numpy as np

from epirepro.analysis.point import Point
from epirepro.analysis.roots import conservation_laws
from epirepro.errors import Uncheckable
from epirepro.model.model import Model
from epirepro.model.symbolic import to_node
from epirepro.paper import syntax
from epirepro.paper.printing import to_text
from epirepro.paper.scope import R0
from epirepro.paper.syntax import Node

OWN_R0 = syntax.field(syntax.name("own"), "R0")


class Convention(NamedTuple):
    replaced: Node
    meant: Node
    text: str
    is_common: bool = True


def conventions(model: Model) -> list[Convention]:
    found = [
        Convention(R0, Node("^", (R0, syntax.number(2))), "the square of the standard R0"),
        Convention(R0, syntax.call("sqrt", R0), "the square root of the standard R0"),
    ]
    if model.equations.own_new_infections:
        found.insert(0, Convention(R0, OWN_R0, "the R0 of the paper's own F and V, not the standard one"))
        found.append(Convention(OWN_R0, R0, "the standard R0, not that of the paper's own F and V"))
    with contextlib.suppress(Uncheckable):
        for name, new in model.other_splits.items():
            counted = ", ".join(to_text(to_node(rate)) for rate in new if rate != 0)
            text = f"the R0 that counts {counted if len(counted) < 120 else 'other inflows'} as new infection"
            found.append(Convention(R0, syntax.field(syntax.name(name), "R0"), text, is_common=False))
    return found


def closed_populations(point: Point) -> list[list[int]]:
    """The sets of compartments whose plain sum never changes, the smallest first."""
    try:
        laws = [weights for _, weights in conservation_laws(point, tuple(range(len(point.model.states))))]
    except Uncheckable:
        return []
    sizes = range(1, len(laws) + 1) if len(laws) <= 6 else (1, len(laws))
    sums = (
        [*map(sum, zip(*some, strict=True))] for size in sizes for some in itertools.combinations(laws, size)
    )
    groups = [
        {at for at, w in enumerate(weights) if w == 1}
        for weights in sums
        if all(w in (0, 1) for w in weights)
    ]
    # Two populations side by side are not a third.
    return sorted((sorted(g) for g in groups if not any(a < g and g - a in groups for a in groups)), key=len)


def everyone_susceptible(point: Point) -> dict[str, float]:
    """Initial values with each closed population all in its largest uninfected compartment."""
    model = point.model
    if not point.has_initial or not model.equations.infected or model.equations.disease_free:
        return {}
    start = np.array([point.values.get(name) for name in model.compartments])
    changes: dict[str, float] = {}
    for members in closed_populations(point):  # a whole population comes last, and overrides a counter
        if pool := [at for at in members if at in model.healthy]:
            changes |= {model.compartments[at]: 0.0 for at in members}
            changes[model.compartments[max(pool, key=lambda at: start[at])]] = float(start[members].sum())
    return changes if any(point.values.get(name) != value for name, value in changes.items()) else {}
