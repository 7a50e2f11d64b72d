"""Printed formulas against the equations, as functions: at seeded random points, in 50 digits."""

import contextlib
import itertools
import random
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from epirepro.analysis.closed_form import ClosedForms
from epirepro.analysis.endemic import endemic, find_endemic
from epirepro.analysis.point import Point
from epirepro.analysis.quantities import Frame, evaluate
from epirepro.audit.conventions import conventions, everyone_susceptible
from epirepro.audit.differences import Difference, find_difference
from epirepro.audit.numbers import best_pairs, is_unordered
from epirepro.audit.outcome import (
    DISCREPANT,
    MAJOR,
    MINOR,
    REPRODUCED,
    UNCHECKABLE,
    Cause,
    Element,
    label,
    positions,
    sentence,
)
from epirepro.audit.sampling import Sampler
from epirepro.audit.statements import holds
from epirepro.errors import Uncheckable
from epirepro.model.arithmetic import precise
from epirepro.paper.printing import to_text
from epirepro.paper.records import Claim
from epirepro.paper.scope import MEASURES
from epirepro.paper.syntax import Node

POINTS, FEWEST_POINTS = 8, 3
MOST_TRIES = 60


def implied_state(quantity: Node, notation: dict[str, Node]) -> Node:
    """The state in which a formula's bare compartments are read."""
    for part in quantity.walk():
        if part.op == "state":
            return part
        if part.op == "field" and part.args[0].op == "name":
            return Node("state", text="dfe")
        if (
            part.op == "name"
            and part.text in notation
            and (found := implied_state(notation[part.text], notation)).text != "any"
        ):
            return found
    return Node("state", text="any")


@dataclass
class _Sample:
    frame: Frame
    derived: list[Any]
    printed: list[Any]


class FormulaCheck:
    def __init__(self, frame: Frame, claim: Claim, quantity: Node, sampler: Sampler) -> None:
        self.frame, self.claim, self.quantity, self.sampler = frame, claim, quantity, sampler
        self.paper = frame.engine.paper
        self.state = implied_state(quantity, self.paper.notation)
        nodes = [quantity, *(formula.node for formula in claim.formulas)]
        nodes += [node for name, node in self.paper.notation.items() if any(name in n.names() for n in nodes)]
        calls = set().union(*(node.calls() for node in nodes))
        in_floats = bool(calls & {*MEASURES, "sensitivity"}) or any("Rt" in node.names() for node in nodes)
        # The rest is exact but for R0, which has 30 digits, and eigenvalues, which may have 15.
        self.relative, self.absolute = (
            (1e-5, 1e-9) if in_floats else (1e-10, 1e-14) if "eigenvalues" in calls else (1e-17, 1e-22)
        )
        self.samples: list[_Sample] = []

    def same(self, left: Any, right: Any) -> bool:
        return (
            left is not None
            and abs(left - right) <= self.relative * max(abs(left), abs(right)) + self.absolute
        )

    def elements(self) -> list[Element]:
        places = positions(self.claim.shape)
        try:
            self._collect()
        except Uncheckable as reason:
            return [
                Element(formula.text, UNCHECKABLE, position=label(place), detail=sentence(reason))
                for formula, place in zip(self.claim.formulas, places, strict=True)
            ]
        wrong = [
            not all(self.same(s.derived[at], s.printed[at]) for s in self.samples)
            for at in range(len(places))
        ]
        if any(wrong) and (other := self._other_reading()):
            wrong = [False] * len(wrong)
        else:
            other = ""
        agreement = f"equal at {len(self.samples)} random points"
        return [
            self._discrepancy(at, place)
            if wrong[at]
            else Element(formula.text, REPRODUCED, agreement, label(place), detail=other)
            for at, (formula, place) in enumerate(zip(self.claim.formulas, places, strict=True))
        ]

    def _framed(self, point: Point, seed: int) -> Frame:
        dice = random.Random(seed)
        variables: dict[str, Any] = {
            name: precise(round(dice.uniform(0.1, 2), 5)) for name in self.claim.variables
        }
        variables["any"] = [
            precise(round(dice.uniform(0.05, 0.9) / len(point.model.states), 6)) for _ in point.model.states
        ]
        return replace(self.frame, point=point.lifted(precise), state=self.state, variables=variables)

    def _branch(self, point: Point) -> Any:
        """With several strains, a formula is for one kind of endemic state."""
        if self.state.text != "endemic":
            return None
        try:
            count = len(find_endemic(point).found) if self.state.args else 0
            state = endemic(point, self.frame.whole(self.state.args[0]) if self.state.args else 1)
            return count, [state[at] > 0 for at in point.model.infected]
        except Uncheckable:
            return None

    def _sample(self, frame: Frame) -> _Sample:
        derived = np.ravel(evaluate(frame, self.quantity)).tolist()
        printed = [evaluate(frame, formula.node) for formula in self.claim.formulas]
        if any(np.ndim(value) for value in printed):
            raise Uncheckable("a formula is one expression for each entry; enter a vector as a YAML list")
        if is_unordered(self.quantity):
            costs = [
                [float(abs(p - d) / (abs(p) + abs(d) + 1e-30)) + 100 * (not self.same(d, p)) for d in derived]
                for p in printed
            ]
            pairs = best_pairs(np.array(costs))
            derived = [derived[pairs[at]] if at in pairs else None for at in range(len(printed))]
        if len(derived) != len(printed):
            raise Uncheckable(
                f"the quantity has {len(derived)} entries, and {len(printed)} are entered as printed"
            )
        return _Sample(frame, derived, printed)

    def _collect(self) -> None:
        reason: object = "no sampled point meets its condition"
        branch = self._branch(self.frame.point)
        for seed, point in enumerate(
            itertools.islice(self.sampler, MOST_TRIES * (4 if self.claim.whenever else 1))
        ):
            try:
                applies = self.claim.whenever is None or holds(self.frame.on(point), self.claim.whenever)
                if applies and branch in (None, self._branch(point)):
                    self.samples.append(self._sample(self._framed(point, seed)))
            except Uncheckable as error:
                reason = error
            if len(self.samples) == POINTS:
                return
        if len(self.samples) < FEWEST_POINTS:
            evaluate(
                self._framed(self.frame.point, 0), self.quantity
            )  # a reason in the paper's own values is better
            raise Uncheckable(reason)

    def _other_reading(self) -> str:
        """A reading under which the formula is right, where the quantity leaves room for one."""
        pairs = [pair for sample in self.samples for pair in zip(sample.derived, sample.printed, strict=True)]
        if self.quantity.text == "charpoly" and all(d is not None and self.same(-d, p) for d, p in pairs):
            return "It is det(J − λI), which has the same roots as det(λI − J)."
        if self.state.text != "any" and (full := everyone_susceptible(self.frame.point)):
            with contextlib.suppress(Uncheckable):
                others = [
                    self._sample(self._framed(s.frame.point.plain.changed(full), 0)) for s in self.samples
                ]
                if all(self.same(d, p) for s in others for d, p in zip(s.derived, s.printed, strict=True)):
                    return "It takes the whole closed population as susceptible, the initial cases included."
        return ""

    def _discrepancy(self, at: int, place: tuple[int, ...]) -> Element:
        formula = self.claim.formulas[at]
        element = Element(formula.text, DISCREPANT, position=label(place), severity=MAJOR)
        frames, derived = [s.frame for s in self.samples], [s.derived[at] for s in self.samples]
        if derived[0] is None:
            element.detail = "The model has fewer eigenvalues than are printed."
            return element
        difference: Difference | None = None
        if meant := self._convention(at):
            text = f"The formula is {meant}: another valid convention, not an error."
            element.cause, element.severity = (
                Cause("convention", text, f"Equal at {len(frames)} random points."),
                MINOR,
            )
        else:
            others = [f.node for claim in self.paper.claims for f in claim.formulas]
            difference = find_difference(formula.node, frames, derived, others, self.same)
        rough = {name: np.array(value, dtype=float).tolist() for name, value in frames[0].variables.items()}
        closed = ClosedForms(replace(frames[0], point=frames[0].point.plain, variables=rough))
        exact = None if is_unordered(self.quantity) else closed.formula(self.quantity, self._entry(place))
        options = [node for node in (difference and difference.corrected, exact) if node]
        # The mended formula is easier to compare with the printed one, unless it is far longer.
        element.derived = min(
            options, key=lambda node: len([*node.walk()]) * (2 if node is exact else 1), default=None
        )
        element.computed = to_text(element.derived) if element.derived else "a different function"
        element.detail = " ".join(filter(None, [difference and difference.text, self._at_own_values(at)]))
        return element

    def _entry(self, place: tuple[int, ...]) -> tuple[int, ...]:
        rank = np.ndim(evaluate(self.samples[0].frame, self.quantity))
        return place if len(place) == rank else (0,) * rank

    def _convention(self, at: int) -> str:
        for convention in conventions(self.frame.point.model):
            node = self.quantity.replace({convention.replaced: convention.meant})
            with contextlib.suppress(Uncheckable):
                if node != self.quantity and all(
                    self.same(np.ravel(evaluate(s.frame, node))[at], s.printed[at]) for s in self.samples
                ):
                    return convention.text
        return ""

    def _at_own_values(self, at: int) -> str:
        if self.claim.variables or self.state.text == "any":
            return ""
        try:
            sample = self._sample(self._framed(self.frame.point, 0))
            printed, derived = float(sample.printed[at]), float(sample.derived[at])
        except (Uncheckable, TypeError):
            return ""
        if abs(printed - derived) <= 1e-12 * abs(derived):
            return "The two are equal at the paper's own values, but not in general."
        return f"At the paper's values the formula gives {printed:.7g}, and the equations {derived:.7g}."
