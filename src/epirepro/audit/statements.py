"""Statements about one run, and theorems about all parameter values."""

import contextlib
from typing import Any

import numpy as np

from epirepro.analysis.endemic import find_endemic
from epirepro.analysis.linearisation import spectrum_at
from epirepro.analysis.quantities import Frame, evaluate
from epirepro.audit.outcome import CONCLUSION, DISCREPANT, MINOR, REPRODUCED, UNCHECKABLE, Element, sentence
from epirepro.audit.sampling import Sampler, describe
from epirepro.errors import Absent, Uncheckable
from epirepro.files import number_text
from epirepro.paper import syntax
from epirepro.paper.printing import to_text
from epirepro.paper.records import Claim
from epirepro.paper.syntax import COMPARISONS, Node

THEOREM_POINTS, THEOREM_POINTS_IF_LARGE = 50, 15
_CONDITIONS = ("stable", "always", "increasing", "decreasing")


def holds(frame: Frame, condition: Node) -> bool:
    """A statement about something that is shown not to exist is false."""
    if condition.op in ("and", "or"):
        return (all if condition.op == "and" else any)(holds(frame, part) for part in condition.args)
    try:
        value = np.asarray(evaluate(frame, condition))
    except Absent:
        if condition.op == "not" or "first" in condition.calls():
            raise
        return False
    if not np.isin(value, (0, 1)).all():
        raise Uncheckable(f"{to_text(condition)} is a number, not a condition; compare it with something")
    return bool(value.all())


def _judged(claim: Claim, true: bool, computed: Any, detail: str) -> Element:
    severity = None if true else MINOR if claim.aside else CONCLUSION
    return Element("true", REPRODUCED if true else DISCREPANT, computed, severity=severity, detail=detail)


def check_statement(frame: Frame, claim: Claim, node: Node) -> Element:
    try:
        true = holds(frame, node)
        if not true and "count" in node.calls() and (shortfall := _shortfall(frame)):
            raise Uncheckable(f"the search for endemic states is not exhaustive because {shortfall}")
    except Uncheckable as reason:
        return Element("true", UNCHECKABLE, detail=sentence(reason))
    return _judged(claim, true, true, "" if true else why_not(frame, node))


def _shortfall(frame: Frame) -> str:
    """Matters only where no state was found: any that is found does exist."""
    with contextlib.suppress(Uncheckable):
        search = find_endemic(frame.steady())
        return "" if search.found else search.shortfall
    return ""


def _shown(frame: Frame, node: Node) -> str:
    value = evaluate(frame, node)
    return ", ".join(
        number_text(x if isinstance(x, complex) else float(x), 6) for x in np.ravel(value).tolist()
    )


def why_not(frame: Frame, condition: Node) -> str:
    """The numbers that make a false condition false."""
    try:
        if condition.op in ("and", "or"):
            return " ".join(
                dict.fromkeys(why_not(frame, part) for part in condition.args if not holds(frame, part))
            )
        if condition.op in COMPARISONS:
            sides = [side for side in condition.args if syntax.constant(side) is None]
            return " and ".join(f"{to_text(side)} is {_shown(frame, side)}" for side in sides) + "."
        if condition.text == "always":
            inner = condition.args[0]
            start = evaluate(frame, syntax.call("first", Node("not", (inner,))))
            later = Node(
                "and", (Node(">", (syntax.name("t"), syntax.number(repr(start * (1 + 1e-6) + 1e-9)))), inner)
            )
            with contextlib.suppress(Absent):
                return f"It fails from t = {start:.4g} to t = {evaluate(frame, syntax.call('first', later)):.4g}."
            return f"It fails from t = {start:.4g} on."
        if condition.text == "stable":
            leading = syntax.call("max", syntax.call("real", syntax.call("eigenvalues", condition.args[0])))
            return f"An eigenvalue has the real part {_shown(frame, leading)}."
        if condition.text in _CONDITIONS:
            return f"The values are {_shown(frame, condition.args[0])}."
    except Uncheckable as reason:
        return sentence(reason)
    return ""


def applicability(frame: Frame, claim: Claim) -> str:
    """Whether the paper's own parameters meet a theorem's condition."""
    if claim.whenever is None:
        return ""
    met: dict[bool, list[str]] = {True: [], False: []}
    for run in frame.engine.paper.runs:
        if run.role == "column" or run.name == claim.scenario:
            with contextlib.suppress(Uncheckable):
                met[holds(Frame.of(frame.engine, run.name), claim.whenever)].append(run.name)
    parts = [
        f"{word} in {', '.join(met[key])}" for key, word in ((True, "met"), (False, "not met")) if met[key]
    ]
    return f"With the paper's own values its condition is {' and '.join(parts)}." if parts else ""


def check_theorem(frame: Frame, claim: Claim, node: Node, condition: Node, sampler: Sampler) -> Element:
    held, reason = 0, "no sampled point meets its condition"
    own = [] if claim.given else [frame.point]
    for point in (point for points in (own, sampler) for point in points):
        sample = frame.on(point)
        try:
            if not holds(sample, condition):
                continue
            true = holds(sample, node)
            if not true and (_shortfall(sample) if "count" in node.calls() else _is_borderline(sample, node)):
                continue
        except Uncheckable as error:
            reason = str(error)
            continue
        if not true:
            where = describe(point) or "the paper's own values"
            detail = f"Counterexample: {where}. {why_not(sample, node)} {applicability(frame, claim)}"
            return _judged(claim, False, "counterexample", " ".join(detail.split()))
        held += 1
        if held == (THEOREM_POINTS_IF_LARGE if point.model.is_large else THEOREM_POINTS):
            break
    if not held:
        return Element(
            "true", UNCHECKABLE, detail=f"{sentence(reason)} {applicability(frame, claim)}".strip()
        )
    return _judged(claim, True, f"held at {held} points", applicability(frame, claim))


def _is_borderline(frame: Frame, node: Node) -> bool:
    """An eigenvalue within rounding of zero decides nothing."""
    with contextlib.suppress(Absent):
        spectra = [
            spectrum_at(frame, part.args[0])
            for part in node.walk()
            if part.op == "call" and part.text == "stable"
        ]
        return any(abs(s.leading) <= 1e-12 * max(map(abs, s.values)) for s in spectra)
    return False
