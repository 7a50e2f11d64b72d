"""Generated papers with a known fault, or with none."""

import itertools
import math
import random
from decimal import Decimal
from typing import NamedTuple

from benchmarks.generated import FAMILIES, Manuscript, Oracle, Values, draw_values, printed, quantities_of

INPUT_FAULTS = (
    "value",
    "few_digits",
    "power_of_ten",
    "transposed",
    "other_row",
    "other_column",
    "initial",
    "swap",
    "second_change",
)
RESULT_FAULTS = ("convention", "result_sign", "result_power_of_ten", "repeated_row")
FAULTS = INPUT_FAULTS + RESULT_FAULTS
CONTROLS = ("correct", "disturbed")


class Planted(NamedTuple):
    """`truth` holds the values that were really used; `misprinted` the claims whose result was altered."""

    manuscript: Manuscript
    truth: Values
    misprinted: dict[str, str]
    identifiable: bool


def plant(kind: str, seed: int) -> Planted:
    dice = random.Random(f"{kind} {seed}")
    while (planted := _attempt(kind, dice)) is None:
        pass
    return planted


def _misprint_input(kind: str, true: Values, other: Values, initial: Values, dice: random.Random) -> Values:
    """The wrong values that the paper prints."""
    name, partner = dice.sample(list(true), 2)
    value = true[name]
    if kind == "initial":
        name = dice.choice([name for name, size in initial.items() if size])
        return {name: float(f"{initial[name] * dice.choice((0.1, 0.6, 1.5, 10)):.3g}")}
    if kind == "swap":
        return {name: true[partner], partner: value}
    sign, digits, exponent = Decimal(repr(value)).normalize().as_tuple()
    at = dice.randrange(max(len(digits) - 1, 1))
    wrong = {
        "few_digits": float(f"{value:.{dice.choice((1, 2))}g}"),
        "power_of_ten": float(f"{value * 10.0 ** dice.choice((-2, -1, 1, 2)):.6g}"),
        "transposed": float(
            Decimal((sign, (*digits[:at], *digits[at : at + 2][::-1], *digits[at + 2 :]), int(exponent)))
        ),
        "other_row": true[partner],
        "other_column": other[name],
    }
    return {name: wrong.get(kind, float(f"{value * dice.uniform(1.08, 1.7) ** dice.choice((-1, 1)):.2g}"))}


def _attempt(kind: str, dice: random.Random) -> Planted | None:
    family = FAMILIES[dice.choice(list(FAMILIES))]
    true = draw_values(family, dice, 3 if kind in ("few_digits", "transposed") else 2)
    other = draw_values(family, dice)
    wrong = _misprint_input(kind, true, other, family.initial, dice) if kind in INPUT_FAULTS else {}
    truth = {name: (true | family.initial)[name] for name in wrong}
    columns = {"main": true | {name: value for name, value in wrong.items() if name in true}}
    columns |= {"other": other} if kind == "other_column" else {}
    initial = family.initial | {name: value for name, value in wrong.items() if name in family.initial}
    manuscript = Manuscript(family, columns, initial)

    pool = quantities_of(family, simulated=kind == "initial" or dice.random() < 0.25)
    chosen = ["R0", *dice.sample(pool, dice.randint(4, min(8, len(pool))))]
    groups = {"Table 2": (chosen, true)}
    if kind == "second_change":
        name = dice.choice([name for name in true if name not in wrong])
        truth[name] = float(f"{true[name] * dice.uniform(1.08, 1.3):.2g}")
        groups["Table 3"] = (dice.sample(pool, 5), true | {name: truth[name]})
    digits, shown = dice.randint(3, 6), Oracle(family, columns["main"] | initial)
    power = dice.choice((2, 0.5))
    information = []
    for where, (quantities, used) in groups.items():
        oracle, gaps = Oracle(family, used), []
        if oracle.r0() < 1.2:
            return None
        for quantity in quantities:
            value = oracle.quantity(quantity)
            reference = Oracle(family, true) if where == "Table 3" else shown
            exists = reference.r0() > 1 or "endemic" not in quantity
            before = reference.quantity(quantity) if exists else 0.0
            if kind == "convention" and "R0" in quantity:
                value = value**power if quantity == "R0" else value * power
            if kind == "disturbed" and dice.random() < 0.7:
                value *= dice.uniform(1.02, dice.choice((1.1, 1.5, 3))) ** dice.choice((-1, 1))
            if not abs(value) > 1e-9:
                return None
            unit = 10.0 ** (math.floor(math.log10(abs(value))) - digits + 1)
            gaps.append(min(math.log10(max(abs(value - before) / unit, 1)), digits))
            manuscript.claims.append(
                {
                    "id": f"c{len(manuscript.claims)}",
                    "where": where,
                    "quantity": quantity,
                    "printed": printed(value, digits),
                }
            )
        information.append([gap for gap in gaps if gap > 0.3])
    if kind in INPUT_FAULTS and not all(information):
        return None
    # Judged from the print alone: two numbers or more are off, in six digits or more between them.
    identifiable = all(len(gaps) >= 2 and sum(gaps) >= 6 for gaps in information)
    misprinted = {}
    if kind in RESULT_FAULTS[1:] or (
        kind in INPUT_FAULTS and dice.random() < 0.15 and min(map(len, information)) > 4
    ):
        misprinted = _misprint_result(kind if kind in RESULT_FAULTS else "result_sign", manuscript, dice)
    return (
        Planted(manuscript, truth, misprinted, identifiable or kind in RESULT_FAULTS)
        if misprinted or kind not in RESULT_FAULTS[1:]
        else None
    )


def _misprint_result(kind: str, manuscript: Manuscript, dice: random.Random) -> dict[str, str]:
    above, claim = dice.choice(list(itertools.pairwise(manuscript.claims)))
    value = Decimal(claim["printed"])
    text = {
        "result_sign": str(-value),
        "result_power_of_ten": f"{value.scaleb(dice.choice((-2, -1, 1, 3))):e}",
        "repeated_row": above["printed"],
    }[kind]
    if abs(Decimal(text) / value - 1) < 0.1:
        return {}
    claim["printed"] = text
    return {claim["id"]: kind.removeprefix("result_")}
