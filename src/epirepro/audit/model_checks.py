"""Checks of the equations themselves, which need no claim."""

import contextlib
import functools
import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import sympy

from epirepro.analysis.disease_free import disease_free, is_balanced
from epirepro.analysis.endemic import endemic
from epirepro.analysis.engine import Engine
from epirepro.analysis.point import Point
from epirepro.analysis.simulation import simulate
from epirepro.errors import Uncheckable
from epirepro.model.arithmetic import FAILURES
from epirepro.model.compact import compact_expression
from epirepro.model.flows import Flow, flows
from epirepro.model.symbolic import Expr
from epirepro.model.terms import expand, is_remainder, multiplied_out, numerator_symbols
from epirepro.paper.printing import to_text
from epirepro.paper.scope import uses

_DEATH = re.compile(r"death|mortal|\bdie|fatal|kill|cull|decay|clear|emigr|remov|life|exit|leav", re.I)
_DEATH_SYMBOL = re.compile(r"(mu|d|delta|alpha)(_|\d|$)")
_TRANSFER = re.compile(r"recover|progress|vaccin|incubat|waning|immunity|quarant|isolat|hospital", re.I)


class Finding(NamedTuple):
    check: str
    text: str


def _written(engine: Engine, rate: Expr) -> str:
    return to_text(compact_expression(rate, engine.model.states))


def lost_flows(engine: Engine) -> Iterator[Finding]:
    """The equations cannot tell a death from a lost flow, so only what cannot well be a death is named."""
    model, states = engine.model, frozenset(engine.model.states)
    if any(is_remainder(part, states) for part in model.definitions.values()):
        return  # an eliminated compartment takes up whatever the others lose
    every = flows(model)
    exits = [
        (flow.source, piece, part)
        for flow in every
        if flow.source and not flow.target
        for coefficient, part in expand(flow.rate, states)
        for piece in sympy.Add.make_args(multiplied_out(coefficient))
    ]
    shared = Counter(piece for _, piece, _ in exits)
    lost: dict[str, Expr] = {}
    for source, piece, part in exits:
        described = " ".join(
            engine.paper.notes.get(s.name, {}).get("description", "") for s in piece.free_symbols
        )
        diverted = part != 1 and sympy.Symbol(source) not in part.free_symbols  # births that go elsewhere
        if shared[piece] > 1 or diverted or _DEATH.search(described):
            continue
        if (
            not _TRANSFER.search(described)
            and part in states
            and all(_DEATH_SYMBOL.match(s.name) for s in piece.free_symbols)
        ):
            continue
        dies_already = any(other == source and shared[rate] > 1 for other, rate, _ in exits)
        is_healthy = engine.paper.equations.infected and source not in engine.paper.equations.infected
        if (
            _TRANSFER.search(described)
            or (dies_already and is_healthy)
            or _is_no_death(engine, every, source, part)
        ):
            lost[source] = lost.get(source, 0) + piece * part
    for source, rate in lost.items():
        yield Finding(
            "flow",
            f"{_written(engine, rate)} leaves {source} and arrives in no compartment. "
            "That is harmless only if it is a death, or its target was left out on purpose.",
        )


def _is_no_death(engine: Engine, every: list[Flow], source: str, part: Expr) -> bool:
    model, infected = engine.model, engine.paper.equations.infected
    met = {symbol.name for symbol in numerator_symbols(part)} - {source}
    by_contact = source not in infected and not met.isdisjoint(infected)
    arrivals = (f.rate for f in every if not f.source and f.target not in (source, *infected))
    turns_up = any(term.part == part for rate in arrivals for term in expand(rate, frozenset(model.states)))
    start = engine.point(engine.paper.default).values
    never_filled = any(
        start.get(name) == 0 and all(f.target != name for f in every) for name in model.compartments
    )
    return by_contact or (turns_up and part != 1) or never_filled


def totals(engine: Engine) -> Iterator[Finding]:
    """A total that the paper states, that a parameter holds, or that fractions imply."""
    said = set()
    for run in engine.paper.runs:
        if run.role == "sweep":
            continue
        point = engine.point(run.name)
        with contextlib.suppress(Uncheckable, *FAILURES):
            for key, text in _total_findings(engine, point):
                if key not in said:
                    said.add(key)
                    yield Finding("total", text)


@functools.lru_cache(maxsize=1)
def _people(engine: Engine) -> list[int]:
    """All compartments but counters, such as cumulative cases, which take nobody from another."""
    model, fed = engine.model, {flow.target for flow in flows(engine.model) if flow.source}
    return [at for at, name in enumerate(model.compartments) if at in model.active or name in fed]


def _expected_total(engine: Engine, point: Point) -> tuple[float, str] | None:
    model, stated = engine.model, engine.paper.equations.total
    if stated:
        return point.values.evaluate(stated), to_text(stated)
    states = frozenset(model.states)
    if any(
        is_remainder(part, states) for rate in model.rates for part in rate.atoms(sympy.Add) if part != rate
    ):
        return None
    start = sum(point.initial[at] for at in _people(engine))
    divisors = {
        p.base.name for rate in model.rates for p in rate.atoms(sympy.Pow) if p.exp == -1 and p.base.is_Symbol
    }
    for name in model.parameters:
        if name in divisors and math.isclose(point.values.get(name), start, rel_tol=1e-3):
            return point.values[name], name
    return (1.0, "1") if 0.8 < start < 1.25 and max(point.initial) <= 1 < len(model.states) else None


def _total_findings(engine: Engine, point: Point) -> Iterator[tuple[object, str]]:
    expected = _expected_total(engine, point)
    if expected is None:
        return
    (total, name), scenario = expected, point.scenario.name
    # What the paper does not state, we only suppose; so it is said less firmly, and only if plain.
    stated = engine.paper.equations.total is not None
    tolerance = 1e-5 if stated else 1e-3
    goal = (
        name if stated else "1, as fractions would" if name == "1" else f"{name}, as a whole population would"
    )
    people = _people(engine)
    start = sum(point.initial[at] for at in people) if point.has_initial else math.nan
    if abs(start - total) > tolerance * total:
        yield start, f"The initial values add up to {start:.6g}, not {goal}."
    cases = sum(point.values.get(name) for name in engine.paper.equations.infected)
    for label, find in (("disease-free", disease_free), ("endemic", lambda p: endemic(p, 1))):
        with contextlib.suppress(Uncheckable):
            size = sum(find(point)[at] for at in people)
            # A closed population keeps its initial total, less the cases that the disease-free state drops.
            inherited = math.isclose(size, start) or math.isclose(size, start - cases)
            if abs(size - total) > tolerance * total and not inherited:
                yield (
                    round(size / total, 9),
                    f"In {scenario} the {label} state adds up to {size:.6g}, not {goal}.",
                )
    if point.has_initial and point.scenario.until:
        sums = simulate(point).nodes.state[people].sum(axis=0)
        if np.ptp(sums) > tolerance * total:
            change = _written(engine, sympy.Add(*(engine.model.rates[at] for at in people)))
            rate = f": its rate of change is {change}" if len(change) < 80 else ""
            text = f"The total does not stay constant at {goal}{rate}."
            yield "drift", f"{text} In {scenario} it goes from {sums[0]:.6g} to {sums[-1]:.6g}."


def negative_compartments(engine: Engine) -> Iterator[Finding]:
    """A compartment that is still drained when it is empty."""
    model, dice, states = engine.model, np.random.default_rng(0), frozenset(engine.model.states)
    remainders = [
        part
        for rate in model.rates
        for part in rate.atoms(sympy.Add)
        if part != rate and is_remainder(part, states)
    ]
    room = model.compile(remainders).using()
    found: dict[str, str] = {}
    for run in engine.paper.runs:
        point = engine.point(run.name)
        with contextlib.suppress(Uncheckable):
            size = sum(map(abs, point.initial)) if point.has_initial else 1.0
            for at, name in enumerate(model.compartments if run.role == "column" else ()):
                for state in dice.dirichlet([0.3] * len(states), 12) * size * dice.uniform(0, 1, (12, 1)):
                    state[at] = 0
                    with contextlib.suppress(*FAILURES):
                        rates = point.rates(state)
                        if (
                            rates[at] < -1e-12 * max(map(abs, rates))
                            and min(room(point.t, state.tolist(), point.p), default=0) >= 0
                        ):
                            found.setdefault(
                                name,
                                f"{name} can turn negative: in {run.name} it can fall while it is empty.",
                            )
            nodes = simulate(point).nodes
            for name, values in zip(model.compartments, nodes.state, strict=True):
                below = values < -1e-8 * np.abs(values).max()
                if below.any() and "does turn" not in found.get(name, ""):
                    found[name] = (
                        f"{name} does turn negative in {run.name}, near t = {nodes.t[below][0]:.3g}."
                    )
    for name in model.compartments:
        if name in found:
            yield Finding("negative", found[name])


def parameters(engine: Engine) -> Iterator[Finding]:
    paper, model = engine.paper, engine.model
    values = [pair for run in paper.scenarios.values() for pair in run.values.items()]
    values += [pair for run in paper.runs for step in run.schedule.values() for pair in step.items()]
    sources = [*((name, value.node) for name, value in values), *paper.equations.definitions.items()]
    declared = [
        name
        for node in (*paper.equations.disease_free.values(), paper.equations.total)
        for name in uses(node)
    ]
    used = {*model.needed, *model.compartments, *declared}
    while more := {other for name, node in sources if name in used for other in uses(node)} - used:
        used |= more
    if unused := [name for name in model.parameters if name not in used]:
        yield Finding("parameter", f"No equation uses {', '.join(unused)}.")
    if missing := list(dict.fromkeys(name for name, value in values if value.node is None)):
        yield Finding("parameter", f"The paper gives no value for {', '.join(missing)}.")
    with contextlib.suppress(Uncheckable):
        if paper.equations.disease_free and not is_balanced(engine.point(paper.default)):
            yield Finding(
                "equilibrium",
                "The declared disease-free state is not an equilibrium. R0 is taken there all the same.",
            )
