"""What can be said of a number that has no established cause."""

import math
from collections.abc import Iterator

from epirepro.audit.causes import fitting
from epirepro.audit.causes.inputs import Edit, Input
from epirepro.audit.causes.worlds import Item, Laboratory, World
from epirepro.audit.numbers import follows_trajectory, gives_digits, window
from epirepro.audit.print_checks import unpaired

MOST_SHOWN = 8


def leads(lab: Laboratory, inputs: list[Input], world: World, item: Item) -> Iterator[str]:
    value = lab.value(world, item)
    base = "with the established changes, " if lab.changes(world, item.claim.scenario) else ""
    if (
        item.at in unpaired(item.claim)
        and value is not None
        and gives_digits(item.printed._replace(imaginary=None), value)
    ):
        yield f"{base}its real part follows, and the eigenvalue is real; the printed imaginary part has no conjugate."
        return
    done = {edit.input.name for edit in world.edits}
    reaching = [
        changed
        for changed in inputs
        if changed.whole
        and changed.value
        and changed.name not in done
        and lab.changes(World((Edit(changed, 1.0),)), item.claim.scenario)
    ]
    simulated = follows_trajectory(item.claim.node)
    ladder = fitting.SHORT_LADDER if simulated else fitting.LADDER[4:15]
    rounded = [changed for changed in reaching if _is_rounded(changed)]
    ends = [[world.edited(Edit(c, c.value + side * _half_unit(c))) for side in (-1, 1)] for c in rounded]
    worlds = [rung for changed in reaching for rung in fitting.rungs(world, changed, ladder)]
    mode = lab.screen([*worlds, *(end for pair in ends for end in pair)], [item.claim])

    needed = []
    for changed in reaching:
        for a, b, guess in fitting.crossings(lab, world, changed, item, ladder, mode)[:1]:
            root = (
                changed.value * math.exp(guess)
                if simulated
                else fitting.solve_between(lab, world, changed, item, a, b)
            )
            if root and math.isfinite(root):
                name = changed.name + "(0)" * (changed.name in lab.engine.model.position)
                needed.append(
                    (
                        round(abs(math.log(root / changed.value)), 3),
                        f"{name} ≈ {root:.2g}" if simulated else f"{name} = {root:.6g}",
                    )
                )
    if needed:
        listed = ", ".join(text for _, text in sorted(needed)[:MOST_SHOWN])
        yield f"{base}any one of these alone would fit this one number: {listed}."
    if value is not None and rounded:
        yield from _rounding(lab, world, item, ends, mode)


def _is_rounded(changed: Input) -> bool:
    number = changed.printed.number
    return bool(number and (number.unit < 1 or number.digits > 1))


def _half_unit(changed: Input) -> float:
    return changed.printed.number.unit / 2 if changed.printed.number else 0.0


def _rounding(lab: Laboratory, world: World, item: Item, ends: list[list[World]], mode: str) -> Iterator[str]:
    """Moves every input to the end of its rounding interval that lowers the number, then to the other."""
    lowest, highest, reached = world, world, [lab.value(world, item).real]
    for pair in ends:
        values = [lab.value(end, item, mode) for end in pair]
        if None not in values:
            reached += [value.real for value in values]
            down, up = pair if values[0].real <= values[1].real else pair[::-1]
            lowest, highest = lowest.edited(down.edits[-1]), highest.edited(up.edits[-1])
    reached += [value.real for end in (lowest, highest) if (value := lab.value(end, item)) is not None]
    low, high = min(reached), max(reached)
    if low != high:
        least, most = window(item.printed.real)
        reaches = "could" if low <= most and least <= high else "could not"
        digits = (
            max(4, min(9, math.ceil(-math.log10(abs(high - low) / abs(high) + 1e-12)) + 2)) if high else 4
        )
        span = f"{low:.{digits}g} to {high:.{digits}g}"
        yield f"rounding of the printed inputs spans {span}, so it {reaches} reach the printed value."
