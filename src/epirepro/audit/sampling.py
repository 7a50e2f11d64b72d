"""Seeded points of the parameter space at which the model still makes sense."""

import contextlib
import itertools
import math
import random
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from epirepro.analysis.disease_free import disease_free
from epirepro.analysis.point import Point
from epirepro.analysis.reproduction import basic_number
from epirepro.analysis.roots import conservation_laws
from epirepro.audit.conventions import closed_populations
from epirepro.errors import Uncheckable
from epirepro.model.arithmetic import FAILURES, slope_of
from epirepro.model.symbolic import TIME, Power, Step
from epirepro.paper.scope import uses
from epirepro.paper.syntax import Node

MOST_DRAWS = 320
CAUTIOUS_EVERY = 4


class Sampler:
    """Draws keep what a model relies on: the sign of each parameter and of each bracket such as
    (1 - p), the totals that are conserved, and the values that follow from others."""

    def __init__(
        self, base: Point, given: Mapping[str, Node], ranges: Mapping[str, tuple[float, float]]
    ) -> None:
        self.base, self.model, self.given, self.ranges = base, base.model, dict(given), ranges
        self._dice = random.Random(0)
        self._points: list[Point] = []
        self._draws = 0
        values = base.scenario.values
        free = [n for n in self.model.parameters if n not in given and not uses(values[n].node)]
        self.centre = {name: base.values.get(name) for name in free}
        switched_off = [name for name in base.scenario.fixed if self.centre.get(name) == 0]
        for name in (*switched_off, *self._totals()):
            self.centre.pop(name, None)
        self._exponents = {
            symbol.name
            for rate in self.model.rates
            for power in rate.atoms(sympy.Pow, Power)
            for symbol in power.args[1].free_symbols
        }
        self._guards = self.model.compile(self._brackets()).using()
        self._signs = self._signs_at(
            base.changed({n: 0.1 for n, value in self.centre.items() if math.isnan(value)})
        )
        self._tied = self._ties()
        self._populations = self._present(base)

    def __iter__(self) -> Iterator[Point]:
        for position in itertools.count():
            while position >= len(self._points) and self._draws < MOST_DRAWS:
                self._draws += 1
                point = self._draw(cautious=self._draws % CAUTIOUS_EVERY == 0)
                if point and self._present(point) >= self._populations:
                    self._points.append(point)
            if position >= len(self._points):
                return
            yield self._points[position]

    def _present(self, point: Point) -> set[object]:
        """What marks the disease-free state: who is there, and which factors such as (1 - S/K) vanish.

        A formula for a model with mosquitoes says nothing of values at which they die out.
        """
        try:
            state = np.nan_to_num(disease_free(point)).tolist()
            parts = [factor(point.t, state, point.p) for factor in self._factors]
        except (Uncheckable, *FAILURES):
            return set()
        vanished = {
            ("factor", k) for k, terms in enumerate(parts) if abs(sum(terms)) < 1e-9 * max(map(abs, terms))
        }
        return {*vanished, *(at for at, size in enumerate(state) if size > 0)}

    @cached_property
    def _factors(self) -> list[Any]:
        rates = [] if self.model.healthy_is_linear else self.model.healthy_rates
        factors = {f for rate in rates for product in rate.atoms(sympy.Mul) for f in product.args if f.is_Add}
        return [
            self.model.compile(f.args).using() for f in sorted(factors, key=str) if f.has(*self.model.states)
        ]

    def _laws(self, point: Point) -> list[Any]:
        try:
            return conservation_laws(point, tuple(range(len(self.model.states))))
        except Uncheckable:
            return []

    def _totals(self) -> list[str]:
        """Parameters that are the size of a closed population, and so cannot vary apart from it."""
        start = [self.base.values.get(name) for name in self.model.compartments]
        groups = closed_populations(self.base)
        cases = [self.model.position[name] for name in self.model.equations.infected]
        sizes = [
            sum(start[at] for at in group if at not in without) for group in groups for without in ((), cases)
        ]
        return [
            n for n, value in self.centre.items() if value > 1 and any(math.isclose(value, s) for s in sizes)
        ]

    def _ties(self) -> list[list[str]]:
        """Equal parameters, such as birth and death rates, on whose equality a conserved total rests."""
        groups = defaultdict(list)
        for name, value in self.centre.items():
            groups[value].append(name)
        laws = len(self._laws(self.base))
        tied = []
        for value, names in groups.items() if laws else ():
            needed = [
                n
                for n in names
                if len(names) > 1 and value and len(self._laws(self.base.changed({n: value * 1.01}))) < laws
            ]
            tied += [needed] if len(needed) > 1 else []
        return tied

    def _brackets(self) -> list[Any]:
        steps = {step: sympy.Dummy() for rate in self.model.rates for step in rate.atoms(Step)}
        moving = {*self.model.states, TIME, *steps.values()}
        sums = {part for rate in self.model.rates for part in rate.xreplace(steps).atoms(sympy.Add)}
        brackets = [
            s
            for s in sums
            if not s.free_symbols & moving and len({a.could_extract_minus_sign() for a in s.args}) > 1
        ]
        symbols = [sympy.Symbol(name) for name in self.model.parameters if name in self.model.used]
        return [*sorted(brackets, key=str), *symbols]

    def _signs_at(self, point: Point) -> list[bool] | None:
        try:
            return [value >= 0 for value in self._guards(0.0, [], point.p)]
        except (Uncheckable, *FAILURES):
            return None

    def _between(self, low: float, high: float) -> float:
        return math.exp(self._dice.uniform(math.log(low), math.log(high)))

    def _value(self, name: str, cautious: bool) -> float:
        centre = self.centre[name]
        if name in self._exponents and centre >= 1 and centre.is_integer():
            return centre + (0 if cautious else self._dice.choice((0, 1)))
        if name in self.ranges and cautious:
            return self._dice.uniform(*self.ranges[name])
        if math.isnan(centre) or (centre == 0 and not cautious):
            return self._between(0.01, 0.5)
        if cautious or abs(centre) >= 1 or name in self._exponents:
            return centre * self._between(1 / 3, min(3, 1 / abs(centre)) if 0 < abs(centre) < 1 else 3)
        return math.copysign(self._between(0.01, 0.95), centre)

    def _point(self, values: dict[str, float]) -> Point | None:
        for first, *others in self._tied:
            values |= dict.fromkeys(others, values[first])
        rounded = {name: float(f"{value:.5g}") for name, value in values.items()}
        point = self.base.changed(rounded | self.given, warm=self.model.is_large)
        signs = self._signs_at(point)
        return point if signs is not None and signs == (self._signs or [True] * len(signs)) else None

    def _draw(self, cautious: bool) -> Point | None:
        """Near the paper's values if cautious, else anywhere; then mostly steered to an R0 either side of 1."""
        for _ in range(30):
            values = {name: self._value(name, cautious) for name in self.centre}
            if point := self._point(values):
                break
        else:
            return None
        target = self._between(0.02, 2.5) * self._dice.choice((-1, 1))
        if self._draws % 5 == 0:
            return point
        with contextlib.suppress(Uncheckable):
            number = basic_number(point.lifted(seeds=self.model.parameters), "ngm")
            slopes = np.broadcast_to(slope_of(number), len(self.model.parameters)) / (
                float(number) or math.inf
            )
            locked = {name for names in self._tied for name in names} | self._exponents
            levers = [
                (n, s)
                for n, s in zip(self.model.parameters, slopes, strict=True)
                if n in values and n not in locked and s > 0.3
            ]
            self._dice.shuffle(levers)
            for name, slope in sorted(levers, key=lambda lever: -round(lever[1], 1)):
                shift = min(max((target - math.log(float(number))) / slope, -60), 60)
                if steered := self._point(values | {name: values[name] * math.exp(shift)}):
                    return steered
        return point


def describe(point: Point) -> str:
    return ", ".join(
        f"{name} = {value:.5g}" for name, value in point.changes.items() if not isinstance(value, Node)
    )
