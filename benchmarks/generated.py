"""Invented papers whose numbers are worked out without epirepro: by closed forms and plain SciPy."""

import csv
import math
import random
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml
from scipy.integrate import odeint, solve_ivp
from scipy.optimize import fsolve

Values = dict[str, float]
RANGES = {
    "Lambda": (5, 60),
    "beta": (0.3, 0.95),
    "gamma": (0.05, 0.25),
    "sigma": (0.1, 0.5),
    "mu": (0.004, 0.03),
    "delta": (0.005, 0.05),
    "omega": (0.005, 0.06),
    "nu": (0.002, 0.02),
    "eps": (0.05, 0.4),
    "k": (0.002, 0.02),
    "q": (0.02, 0.1),
    "a": (0.3, 0.9),
    "g": (0.05, 0.15),
    "m": (1.5, 4),
    "c": (2, 6),
}
UNTIL = 200


class Family(NamedTuple):
    """Written so that Python can evaluate it too. N is the sum of the compartments."""

    equations: dict[str, str]
    infected: list[str]
    r0: str
    dfe: dict[str, str]
    initial: Values
    endemic: bool = True


FAMILIES = {
    "sirs": Family(
        {
            "S": "Lambda - beta*S*I/N - mu*S + omega*R",
            "I": "beta*S*I/N - (gamma + mu + delta)*I",
            "R": "gamma*I - (omega + mu)*R",
        },
        ["I"],
        "beta/(gamma + mu + delta)",
        {"S": "Lambda/mu"},
        {"S": 990, "I": 10, "R": 0},
    ),
    "seir": Family(
        {
            "S": "Lambda - beta*S*I/N - (nu + mu)*S",
            "E": "beta*S*I/N - (sigma + mu)*E",
            "I": "sigma*E - (gamma + mu)*I",
            "R": "gamma*I + nu*S - mu*R",
        },
        ["E", "I"],
        "beta*sigma*mu/((sigma + mu)*(gamma + mu)*(nu + mu))",
        {"S": "Lambda/(nu + mu)", "R": "nu*Lambda/(mu*(nu + mu))"},
        {"S": 980, "E": 12, "I": 8, "R": 0},
    ),
    "leaky": Family(
        {
            "S": "mu - beta*S*I - (nu + mu)*S + omega*V",
            "V": "nu*S - eps*beta*V*I - (omega + mu)*V",
            "I": "beta*(S + eps*V)*I - (gamma + mu)*I",
            "R": "gamma*I - mu*R",
        },
        ["I"],
        "beta*(omega + mu + eps*nu)/((omega + mu + nu)*(gamma + mu))",
        {"S": "(omega + mu)/(omega + mu + nu)", "V": "nu/(omega + mu + nu)"},
        {"S": 0.9, "V": 0.08, "I": 0.02, "R": 0},
    ),
    "saturated": Family(
        {
            "S": "Lambda - beta*S*I/(1000*(1 + k*I)) - mu*S + gamma*I",
            "I": "beta*S*I/(1000*(1 + k*I)) - (gamma + mu + delta)*I",
        },
        ["I"],
        "beta*Lambda/(1000*mu*(gamma + mu + delta))",
        {"S": "Lambda/mu"},
        {"S": 950, "I": 15},
    ),
    "vector": Family(
        {"X": "m*a*beta*Y*(1 - X) - gamma*X", "Y": "a*eps*X*(1 - Y) - g*Y"},
        ["X", "Y"],
        "(m*a*a*beta*eps/(gamma*g))**0.5",
        {},
        {"X": 0.01, "Y": 0.002},
    ),
    "quarantine": Family(
        {
            "S": "Lambda - c*eps*S*I/(N - Q) - mu*S",
            "I": "c*eps*S*I/(N - Q) - (gamma + q + mu)*I",
            "Q": "q*I - (sigma + mu)*Q",
            "R": "gamma*I + sigma*Q - mu*R",
        },
        ["I", "Q"],
        "c*eps/(gamma + q + mu)",
        {"S": "Lambda/mu"},
        {"S": 1500, "I": 5, "Q": 0, "R": 0},
    ),
    "closed": Family(
        {
            "S": "-beta*S*I/N",
            "E": "beta*S*I/N - sigma*E",
            "I": "sigma*E - (gamma + delta)*I",
            "R": "gamma*I",
            "D": "delta*I",
        },
        ["E", "I"],
        "beta/(gamma + delta)",
        {},
        {"S": 9970, "E": 20, "I": 10, "R": 0, "D": 0},
        endemic=False,
    ),
}


def parameters_of(family: Family) -> list[str]:
    used = {name for text in family.equations.values() for name in compile(text, "", "eval").co_names}
    return [name for name in RANGES if name in used]


def draw_values(family: Family, dice: random.Random, digits: int = 2) -> Values:
    while True:
        values = {name: float(f"{dice.uniform(*RANGES[name]):.{digits}g}") for name in parameters_of(family)}
        if 1.4 < Oracle(family, values).r0() < 8 and len(set(values.values())) == len(values):
            return values


class Oracle:
    """`values` may also replace initial values, under the compartment's name."""

    def __init__(self, family: Family, values: Values) -> None:
        self.family, self.values, self.names = family, values, list(family.equations)
        self.start = [values.get(name, family.initial[name]) for name in self.names]
        self._code = compile(f"[{', '.join(family.equations.values())}]", "", "eval")
        self._run: Any = None
        self._endemic: Any = None

    def rates(self, state: Any) -> np.ndarray:
        return np.array(
            eval(self._code, self.values | dict(zip(self.names, state, strict=True)) | {"N": sum(state)})
        )

    def r0(self, **changed: complex) -> Any:
        return eval(self.family.r0, {**self.values, **changed})

    def endemic(self) -> np.ndarray:
        if self._endemic is None:
            settled = odeint(
                lambda x, _: self.rates(x),
                self.start,
                np.linspace(0, 5000, 50),
                mxstep=50000,
                atol=1e-30,
                rtol=1e-9,
            )[-1]
            self._endemic = fsolve(self.rates, settled, xtol=1e-13, full_output=True)[0]
        return self._endemic

    def eigenvalues(self, state: np.ndarray) -> np.ndarray:
        return np.linalg.eigvals(
            np.array([self.rates(state + 1e-30j * unit).imag / 1e-30 for unit in np.eye(len(state))])
        )

    def run(self) -> Any:
        if self._run is None:
            at = self.names.index(self.family.infected[0])
            turn = lambda _, x: self.rates(x)[at]  # noqa: E731
            self._run = solve_ivp(
                lambda _, x: self.rates(x),
                (0, UNTIL),
                self.start,
                "DOP853",
                rtol=1e-12,
                atol=1e-16,
                dense_output=True,
                events=turn,
            )
        return self._run

    def quantity(self, text: str) -> float:
        kind, _, rest = text.replace("(", ".").rstrip(")").partition(".")
        if kind == "R0":
            return float(self.r0())
        if kind == "dfe":
            return float(eval(self.family.dfe[rest], dict(self.values)))
        if kind == "endemic":
            return float(self.endemic()[self.names.index(rest)])
        if kind == "sensitivity":
            name = rest.split(", ")[1]
            return float(self.r0(**{name: self.values[name] * (1 + 1e-30j)}).imag / 1e-30 / self.r0())
        if kind == "min":
            return float(self.eigenvalues(self.endemic()).real.min())
        at = self.names.index(rest.split(",")[0])
        if kind == "at":
            return float(self.run().sol(float(rest.split(",")[1]))[at])
        time = max([0, *self.run().t_events[0], UNTIL], key=lambda t: self.run().sol(t)[at])
        return float(time if kind == "peak_time" else self.run().sol(time)[at])


def quantities_of(family: Family, simulated: bool) -> list[str]:
    found = [f"dfe.{name}" for name in family.dfe]
    found += [
        f"sensitivity(R0, {name})"
        for name in parameters_of(family)
        if name in compile(family.r0, "", "eval").co_names
    ][-3:]
    if family.endemic:
        found += [*(f"endemic.{name}" for name in family.equations), "min(real(eigenvalues(endemic)))"]
    if simulated or not family.endemic:
        first, case = next(iter(family.equations)), family.infected[0]
        found += [f"at({first}, 25)", f"at({case}, 15)"]
        found += [] if family.endemic else [f"peak({case})", f"peak_time({case})", "at(D, 60)"]
    return found


def printed(value: float, digits: int) -> str:
    return (
        f"{value:.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"
        if 1e-4 < abs(value) < 10**digits
        else f"{value:.{digits - 1}e}"
    )


@dataclass
class Manuscript:
    family: Family
    columns: dict[str, Values]
    initial: Values
    claims: list[dict[str, Any]] = field(default_factory=list)

    def write(self, folder: Path) -> Path:
        folder.mkdir(parents=True)
        model: dict[str, Any] = {"equations": self.family.equations, "infected": self.family.infected}
        model["definitions"] = {"N": " + ".join(self.family.equations)}
        paper = {
            "format": 1,
            "title": f"Generated paper {folder.name}",
            "model": model,
            "until": UNTIL,
            "decimal": ".",
        }
        for name, content in (("paper.yaml", paper), ("claims.yaml", self.claims)):
            (folder / name).write_text(yaml.safe_dump(content, sort_keys=False))
        for name, columns in (("parameters.csv", self.columns), ("initial.csv", {"value": self.initial})):
            with (folder / name).open("w", newline="") as file:
                rows = [
                    [key, *(f"{column[key]:.10g}" for column in columns.values())]
                    for key in next(iter(columns.values()))
                ]
                csv.writer(file).writerows([["name", *columns], *rows])
        return folder
