"""A paper's equations, with everything that can be derived from them before any value is known."""

import itertools
import math
import sys
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import sympy

from epirepro.errors import Uncheckable
from epirepro.model.codegen import Compiled, CompiledMatrix
from epirepro.model.infections import gains_of, infer_new_infections
from epirepro.model.symbolic import TIME, ZERO, Equal, Expr, Less, Step, to_sympy
from epirepro.model.terms import expand
from epirepro.model.values import Values
from epirepro.paper.records import Equations, Scenario
from epirepro.paper.syntax import Node

# SymPy takes a dozen frames for each level of an expression, and input may have 400 levels.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 10_000))
MOST_GAINS = 5


class Split(NamedTuple):
    """The infected equations as new infections less transitions, and the Jacobians of the two."""

    new_infections: list[Expr]
    F: CompiledMatrix
    V: CompiledMatrix


class Model:
    """Each part is derived on first use, and once."""

    def __init__(self, equations: Equations, default: Scenario) -> None:
        self.equations = equations
        self.compartments = equations.compartments
        self.parameters = equations.parameters
        self.position = {name: at for at, name in enumerate(self.compartments)}
        self.states = [sympy.Symbol(name) for name in self.compartments]
        self.definitions: dict[str, Expr] = {}
        for name, node in equations.definitions.items():
            self.definitions[name] = self.symbolic(node)
        self.rates = [self.symbolic(node) for node in equations.rates.values()]
        self._inputs = {TIME: "t"} | {state: f"x[{at}]" for at, state in enumerate(self.states)}
        self._inputs |= {sympy.Symbol(name): f"p[{at}]" for at, name in enumerate(self.parameters)}
        values = Values(equations, default.values, {})
        known = ((sympy.Symbol(name), values.get(name)) for name in self.parameters)
        self.typical = {symbol: value for symbol, value in known if math.isfinite(value)}
        self.elimination_gave_up = False
        self._splits: dict[str, Split] = {}

    @property
    def is_large(self) -> bool:
        """Searches and samples are cut down for such a model, and formulas are not sought."""
        return len(self.states) > 12

    def symbolic(self, node: Node) -> Expr:
        return to_sympy(node, self.definitions)

    def compile(self, expressions: Sequence[Expr]) -> Compiled:
        return Compiled(expressions, self._inputs)

    @cached_property
    def rhs(self) -> Compiled:
        return self.compile(self.rates)

    @cached_property
    def jacobian(self) -> CompiledMatrix:
        return CompiledMatrix(_derivatives(self.rates, self.states), self._inputs)

    @cached_property
    def used(self) -> frozenset[str]:
        """The names that the rates depend on."""
        return frozenset(symbol.name for rate in self.rates for symbol in rate.free_symbols)

    @cached_property
    def needed(self) -> frozenset[str]:
        """The names without which nothing can be simulated."""
        return self.used | {symbol.name for expr in self._event_expressions for symbol in expr.free_symbols}

    @cached_property
    def accumulators(self) -> list[int]:
        """Compartments that act on none, such as the dead."""
        idle = set(self.compartments) - self.used - set(self.equations.infected)
        return [at for at, name in enumerate(self.compartments) if name in idle]

    @cached_property
    def active(self) -> list[int]:
        return [at for at in range(len(self.states)) if at not in self.accumulators]

    @cached_property
    def infected(self) -> list[int]:
        if not self.equations.infected:
            raise Uncheckable(
                "the infected compartments are not named; list them as `infected` under `model`"
            )
        return [self.position[name] for name in self.equations.infected]

    @cached_property
    def healthy(self) -> list[int]:
        return [at for at in range(len(self.states)) if at not in self.infected]

    @cached_property
    def healthy_rates(self) -> list[Expr]:
        """Every rate, with nobody infected."""
        emptied = {self.states[at]: ZERO for at in self.infected}
        return [rate.xreplace(emptied) for rate in self.rates]

    @cached_property
    def healthy_is_linear(self) -> bool:
        rates = [self.healthy_rates[at] for at in self.healthy]
        return not any(
            entry.has(*self.states) for row in _derivatives(rates, self.states) for entry in row
        ) and not any(step.has(*self.states) for rate in rates for step in rate.atoms(Step))

    @cached_property
    def healthy_system(self) -> tuple[Compiled, CompiledMatrix]:
        """The rates and their Jacobian with nobody infected. Unlike the full ones, they hold at zero."""
        entries = _derivatives(self.healthy_rates, self.states)
        return self.compile(self.healthy_rates), CompiledMatrix(entries, self._inputs)

    @cached_property
    def standard_split(self) -> Split:
        if self.equations.new_infections:
            return self._declared_split(self.equations.new_infections)
        rates = dict(zip(self.states, self.rates, strict=True))
        new = infer_new_infections(rates, [self.states[at] for at in self.infected], self.typical)
        if all(rate == 0 for rate in new):
            raise Uncheckable("no inflow looks like new infection; state `new_infections` under `model`")
        return self._split(new)

    @cached_property
    def own_split(self) -> Split:
        if not self.equations.own_new_infections:
            raise Uncheckable(
                "the paper's own F and V are not entered; add `own_new_infections` under `model`"
            )
        return self._declared_split(self.equations.own_new_infections)

    def split(self, which: str) -> Split:
        """ngm, own, or one of `other_splits`."""
        if which in ("ngm", "own"):
            return self.own_split if which == "own" else self.standard_split
        if which not in self._splits:
            self._splits[which] = self._split(self.other_splits[which])
        return self._splits[which]

    @cached_property
    def other_splits(self) -> dict[str, list[Expr]]:
        """Other choices of which inflows are new infections: every one, if they are few."""
        infected, states = [self.states[at] for at in self.infected], frozenset(self.states)
        gains = [
            (at, t.rate)
            for at in self.infected
            for t in gains_of(self.rates[at], states, infected, self.typical)
        ]
        sizes = range(len(gains), 0 if len(gains) <= MOST_GAINS else len(gains) - 1, -1)
        subsets = [subset for size in sizes for subset in itertools.combinations(gains, size)]
        choices = [
            [sympy.Add(*(rate for to, rate in subset if to == at)) for at in self.infected]
            for subset in subsets
        ]
        return {
            f"split{k}": new for k, new in enumerate(choices) if new != self.standard_split.new_infections
        }

    def _declared_split(self, inflows: dict[str, Node]) -> Split:
        names = [self.compartments[at] for at in self.infected]
        return self._split([self.symbolic(inflows[name]) if name in inflows else ZERO for name in names])

    def _split(self, new: list[Expr]) -> Split:
        gains = _derivatives(new, [self.states[at] for at in self.infected])
        whole = self.jacobian.entries
        losses = [
            [gains[i][j] - whole[row][column] for j, column in enumerate(self.infected)]
            for i, row in enumerate(self.infected)
        ]
        return Split(new, CompiledMatrix(gains, self._inputs), CompiledMatrix(losses, self._inputs))

    @cached_property
    def per_case_split(self) -> Split:
        """F and V away from the disease-free state: the rates for each case, at the present crowding."""
        new = self.standard_split.new_infections
        transitions = [gain - self.rates[at] for gain, at in zip(new, self.infected, strict=True)]
        return Split(
            new, *(CompiledMatrix(self._per_case(rates), self._inputs) for rates in (new, transitions))
        )

    def _per_case(self, rates: list[Expr]) -> list[list[Expr]]:
        infected = [self.states[at] for at in self.infected]
        matrix = [[ZERO] * len(infected) for _ in infected]
        for i, rate in enumerate(rates):
            for term in expand(rate, frozenset(self.states)):
                bases = [factor.as_base_exp() for factor in sympy.Mul.make_args(term.part)]
                cases = [
                    infected.index(base)
                    for base, exponent in bases
                    if base in infected and exponent.is_positive
                ]
                for j in [i if i in cases else cases[0]] if cases else range(len(infected)):
                    matrix[i][j] += term.rate / infected[j] if cases else term.rate.diff(infected[j])
        return matrix

    @cached_property
    def _event_expressions(self) -> list[Expr]:
        events = self.equations.events
        return [self.symbolic(node) for event in events for node in (event.when, *event.assignments.values())]

    @cached_property
    def triggers(self) -> Compiled:
        return self.compile([self.symbolic(event.when) for event in self.equations.events])

    @cached_property
    def jumps(self) -> list[Compiled]:
        return [
            self.compile([*map(self.symbolic, event.assignments.values())]) for event in self.equations.events
        ]

    @cached_property
    def switches(self) -> Compiled | None:
        """The parts that jump at times which the state has no say in."""
        steps = {step for expr in (*self.rates, *self._event_expressions) for step in expr.atoms(Step)}
        timed = {step for step in steps if step.has(TIME) and not step.has(*self.states)}
        crossings = {Less(*step.args) if isinstance(step, Equal) else step for step in timed}
        return self.compile(sorted(crossings, key=str)) if crossings else None

    @cached_property
    def is_forced(self) -> bool:
        """Whether t acts other than by switching."""
        steps = {
            step: sympy.Dummy()
            for rate in self.rates
            for step in rate.atoms(Step)
            if not step.has(*self.states)
        }
        return any(rate.xreplace(steps).has(TIME) for rate in self.rates)

    @cached_property
    def changes_with_time(self) -> bool:
        changed = {name for event in self.equations.events for name in event.assignments}
        return "t" in self.used or bool(changed & {*self.used, *self.compartments})


def _derivatives(expressions: Sequence[Expr], symbols: Sequence[Expr]) -> list[list[Expr]]:
    rows = []
    for expr in expressions:
        terms = [(term, term.free_symbols) for term in sympy.Add.make_args(expr)]
        rows.append([sympy.Add(*(term.diff(s) for term, free in terms if s in free)) for s in symbols])
    return rows
