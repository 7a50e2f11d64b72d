"""A paper with its model, derived once."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from epirepro.analysis.point import Point
from epirepro.errors import BadInput, Place
from epirepro.model.model import Model
from epirepro.paper.load import scope_of
from epirepro.paper.records import Paper, Value
from epirepro.paper.syntax import Node


class Engine:
    def __init__(self, paper: Paper) -> None:
        self.paper = paper
        self._points: dict[str, Point] = {}
        self._promoted: dict[str, Model] = {}

    @cached_property
    def model(self) -> Model:
        return Model(self.paper.equations, self.paper.scenarios[self.paper.default])

    def point(self, scenario: str) -> Point:
        if scenario not in self._points:
            self._points[scenario] = Point(self.model, self.paper.scenarios[scenario])
        return self._points[scenario]

    def read(self, expression: str, scenario: str | None = None, kind: str = "quantity") -> tuple[Node, str]:
        """An expression and a scenario's name that come from outside the paper's files."""
        scope, place = scope_of(self.paper), Place(self.paper.id)
        node: Any = scope.expression(expression, place, kind)
        name = self.paper.default if scenario is None else scope.scenario(scenario, place)
        if scope.problems:
            raise BadInput(scope.problems)
        return node, str(name)

    def as_parameter(self, point: Point, name: str) -> Point:
        """The same point, in a model where a constant definition is a parameter and so can be varied."""
        equations = self.paper.equations
        value = Value(name, equations.definitions[name], None, Place(self.paper.id))
        scenario = replace(point.scenario, values=point.scenario.values | {name: value})
        if name not in self._promoted:
            others = {other: node for other, node in equations.definitions.items() if other != name}
            promoted = replace(equations, definitions=others, parameters=(*equations.parameters, name))
            self._promoted[name] = Model(promoted, scenario)
        return Point(self._promoted[name], scenario, point.changes, time=point.time)
