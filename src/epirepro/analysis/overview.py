"""Everything that is computed for a scenario, whether or not the paper asks for it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from epirepro.analysis.disease_free import disease_free, is_balanced
from epirepro.analysis.endemic import find_endemic
from epirepro.analysis.phases import phases
from epirepro.analysis.point import Point
from epirepro.analysis.quantities import Frame, evaluate
from epirepro.analysis.stability import Spectrum, spectrum
from epirepro.errors import Uncheckable
from epirepro.model.arithmetic import FAILURES
from epirepro.paper import syntax
from epirepro.paper.syntax import Node


class State(NamedTuple):
    name: str
    values: list[float]
    jacobian: np.ndarray
    spectrum: Spectrum
    stable: bool | None


def attempt(frame: Frame, node: Node) -> Any:
    try:
        return evaluate(frame, node)
    except Uncheckable:
        return None


def steady_frames(frame: Frame) -> list[tuple[float, Frame]]:
    """One for each phase, with its start. A model that has no phases is left to give its own reasons."""
    try:
        return [(phase.start, frame.on(phase.point)) for phase in phases(frame.point)]
    except Uncheckable:
        return [(0.0, frame)]


def equilibria(point: Point) -> tuple[list[State], list[str]]:
    """The states, and why any are or may be missing."""
    found, remarks, balanced = {}, [], True
    try:
        found["dfe"], balanced = disease_free(point), is_balanced(point)
    except (Uncheckable, *FAILURES) as reason:
        remarks.append(str(reason))
    try:
        search = find_endemic(point)
        found |= {f"endemic[{k}]": one.state.tolist() for k, one in enumerate(search.found, 1)}
        remarks += [f"the search for endemic states is not exhaustive because {search.shortfall}"] * bool(
            search.shortfall
        )
    except Uncheckable as reason:
        remarks.append(str(reason))
    states = []
    for name, values in found.items():
        try:
            modes, matrix = spectrum(point, values), point.jacobian(np.nan_to_num(values))
            states.append(
                State(name, values, matrix, modes, modes.stable if balanced or name != "dfe" else None)
            )
        except FAILURES:
            remarks.append(f"the equations have no derivative at {name}")
    return states, list(dict.fromkeys(remarks))


def indices(frame: Frame, quantity: Node) -> Iterator[tuple[str, float]]:
    """For each parameter, where the quantity has them."""
    for name in frame.point.model.parameters:
        index = attempt(frame, syntax.call("sensitivity", quantity, Node("string", text=name)))
        if index is not None:
            yield name, index
