"""How often the search names the planted cause, and how often it invents one.

python -m benchmarks.causes [PAPERS_OF_EACH_FAULT [FIRST_SEED]]
"""

import math
import multiprocessing
import re
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.planted import CONTROLS, FAULTS, Planted, plant
from epirepro.analysis.engine import Engine
from epirepro.audit.check import audit
from epirepro.audit.outcome import Element
from epirepro.paper.load import load_paper


class Trial(NamedTuple):
    kind: str
    seed: int
    identifiable: bool
    discrepant: bool
    right: bool
    false: bool


def _named(element: Element, planted: Planted) -> set[str] | None:
    """The planted values that a cause names, or None if it names something else instead."""
    assert element.cause
    text, truth = element.cause.text, planted.truth
    stated = re.findall(r"(\w+)(?:\(0\))? = ([-\d.e]*\d)", text)
    pairs = re.findall(r"values of (\w+) and (\w+) swapped", text)
    found = {
        name for name, value in stated if math.isclose(float(value), truth.get(name, math.nan), rel_tol=0.02)
    }
    found |= {name for pair in pairs if set(pair) == set(truth) for name in pair}
    return found if found and ("cannot tell" in text or set(element.changes) <= set(truth)) else None


def trial(kind: str, seed: int) -> Trial:
    planted = plant(kind, seed)
    with tempfile.TemporaryDirectory() as scratch:
        outcomes = audit(Engine(load_paper(planted.manuscript.write(Path(scratch) / "paper"))), 0.1).outcomes
    found: set[str] = set()
    false = False
    for outcome in outcomes:
        element = outcome.elements[0]
        if not element.cause:
            continue
        if (
            element.cause.kind == planted.misprinted.get(outcome.claim.id)
            or element.cause.kind == kind == "convention"
        ):
            found.add(kind)
        elif names := _named(element, planted):
            found |= names
        else:
            false = True
    right = not false and found >= set(planted.truth or [kind])
    return Trial(
        kind, seed, planted.identifiable, any(o.verdict == "discrepant" for o in outcomes), right, false
    )


def main(each: int = 20, first: int = 0) -> None:
    jobs = [(kind, seed) for kind in FAULTS for seed in range(first, first + each)]
    jobs += [(kind, seed) for kind in CONTROLS for seed in range(first, first + 5 * each)]
    with multiprocessing.Pool() as pool:
        trials = pool.starmap(trial, jobs, chunksize=2)
    print(
        "| planted | papers | identifiable | right cause, of those | right cause, of the rest "
        "| false cause | any discrepancy |"
    )
    print("| --- " * 7 + "|")
    for name, kinds in [
        *((kind, [kind]) for kind in FAULTS),
        ("**all faults**", list(FAULTS)),
        *((kind, [kind]) for kind in CONTROLS),
    ]:
        own = [t for t in trials if t.kind in kinds]
        known, rest = [t for t in own if t.identifiable], [t for t in own if not t.identifiable]
        faults = (
            [len(known), sum(t.right for t in known), sum(t.right for t in rest)]
            if name not in CONTROLS
            else ["–"] * 3
        )
        cells = [
            name.replace("_", " "),
            len(own),
            *faults,
            sum(t.false for t in own),
            sum(t.discrepant for t in own),
        ]
        print("| " + " | ".join(map(str, cells)) + " |")
    print(
        "\nMissed:", [(t.kind, t.seed) for t in trials if t.kind in FAULTS and t.identifiable and not t.right]
    )
    print("False:", [(t.kind, t.seed) for t in trials if t.false])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
