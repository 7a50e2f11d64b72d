"""The changes worth testing in one round of the search."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from epirepro.audit.causes import fitting
from epirepro.audit.causes.evidence import MARGIN, Evidence, cost_of_value, distinct, gain, weigh
from epirepro.audit.causes.inputs import Edit, Input, slips
from epirepro.audit.causes.worlds import Item, Laboratory, World
from epirepro.audit.conventions import conventions, everyone_susceptible
from epirepro.audit.numbers import follows_trajectory, gives_digits, window
from epirepro.audit.outcome import Outcome
from epirepro.paper.printing import to_text
from epirepro.paper.syntax import Node

ANCHORS = 4
MOST_SWAPS = 600
MOST_SIMULATED = 600  # inputs × compartments


class Candidate(NamedTuple):
    kind: str
    text: str
    world: World
    cost: float
    affected: list[Item]
    names: tuple[str, ...] = ()


@dataclass
class Round:
    """Looks for one more change on top of `world`, to account for the `open` numbers.
    With `borrowed_only`, a name can only take a value that the paper prints for it elsewhere."""

    lab: Laboratory
    inputs: list[Input]
    world: World
    open: list[Item]
    wrong_formulas: list[Outcome]
    borrowed_only: bool = False

    @cached_property
    def before(self) -> dict[Item, Any]:
        return {item: self.lab.value(self.world, item) for item in self.open}

    @cached_property
    def exact(self) -> list[Item]:
        """The distinct numbers that were not read off a plot, the most telling first."""
        return [
            item
            for item in distinct(self.open, self.before)
            if not item.claim.about and gain(item, self.before[item])
        ]

    def weigh(self, candidate: Candidate, mode: str = "warm") -> tuple[list[Item], Evidence]:
        hits = [item for item in candidate.affected if self.lab.agrees(candidate.world, item, mode)]
        return hits, weigh(hits, candidate.affected, self.before, candidate.cost)

    def candidates(self) -> Iterator[Candidate]:
        if sum(gain(item, self.before[item]) for item in self.exact) < MARGIN:
            return
        yield from self._meanings()
        if self.borrowed_only:
            yield from self._borrowed()
            return
        for changed in sorted(self._slopes, key=self._influence, reverse=True):
            yield from self._with_its_cells(changed)
        yield from self._swaps()

    def _meanings(self) -> Iterator[Candidate]:
        options = [(c.replaced, c.meant, c.text) for c in conventions(self.lab.engine.paper)]
        for outcome in self.wrong_formulas:
            claim = outcome.claim
            parts = claim.node.args if claim.node and claim.node.op == "list" else (claim.node,)
            for part, formula, element in zip(parts, claim.formulas, outcome.elements, strict=False):
                if part and part.op == "field" and element.severity and not claim.variables:
                    options.insert(
                        0,
                        (part, formula.node, f"the paper's own formula for {to_text(part)} ({claim.where})"),
                    )
        taken = dict(self.world.meanings)

        def using(part: Node) -> list[Item]:
            return [item for item in self.open if item.claim.node and part in item.claim.node.walk()]

        options = [option for option in options if option[0] not in taken and using(option[0])]
        cost = math.log10(len(options) + 1)
        for replaced, meant, text in options:
            world = self.world._replace(meanings=(*self.world.meanings, (replaced, meant)))
            yield Candidate("convention", text, world, cost, using(replaced))
        if not self.world.everyone_susceptible and everyone_susceptible(
            self.lab.engine.point(self.open[0].claim.scenario)
        ):
            world = self.world._replace(everyone_susceptible=True)
            moved = [item for item in self.open if self.lab.value(world, item) != self.before[item]]
            yield Candidate(
                "convention", "a disease-free state with the whole population susceptible", world, cost, moved
            )

    @cached_property
    def _free(self) -> list[Input]:
        """The inputs that reach an open number's scenario and have not been changed yet."""
        done = {(edit.input.name, origin) for edit in self.world.edits for origin in edit.input.origins}
        claims = {item.claim for item in self.open}
        spanning = any(claim.node and claim.node.calls() & {"under", "across"} for claim in claims)
        scenarios = (
            list(self.lab.engine.paper.scenarios) if spanning else {claim.scenario for claim in claims}
        )
        return [
            changed
            for changed in self.inputs
            if (changed.name, changed.origins[0]) not in done
            and any(self.lab.changes(World((Edit(changed, 1.0),)), scenario) for scenario in scenarios)
        ]

    def _moved(self, changed: Input) -> dict[Item, float]:
        """The slope of each open number that an input moves. NaN stands for one that is not known."""
        moved = {item: math.nan for item in self.open if item.claim.about or item in self._too_dear}
        for item in [item for item in self.open if item not in moved]:
            slope = fitting.nudged(self.lab, self.world, changed, changed.value or 1e-6, item)
            noise = 1e-6 if follows_trajectory(item.claim.node) else 1e-10
            if slope is None or abs(slope) > noise * abs(self.before[item] or 0):
                moved[item] = math.nan if slope is None else slope
        return moved if any(item in moved for item in self._fittable) else {}

    @cached_property
    def _too_dear(self) -> set[Item]:
        """With very many inputs, simulated numbers only test what the other numbers suggest."""
        simulated = {item for item in self.open if follows_trajectory(item.claim.node)}
        dear = len(self._free) * len(self.lab.engine.model.states) > MOST_SIMULATED
        return simulated if dear and not simulated.issuperset(self.exact) else set()

    @cached_property
    def _fittable(self) -> list[Item]:
        return [item for item in self.exact if item not in self._too_dear]

    def _influence(self, changed: Input) -> float:
        """The strongest inputs go first, in case the work runs out."""
        shares = (
            abs(slope / (item.printed.real.value or 1)) for item, slope in self._slopes[changed].items()
        )
        return round(sum(share for share in shares if not math.isnan(share)), 2)

    @cached_property
    def _slopes(self) -> dict[Input, dict[Item, float]]:
        return {changed: moved for changed in self._free if changed.whole and (moved := self._moved(changed))}

    @cached_property
    def _search_cost(self) -> float:
        names = {changed.name for changed in self._slopes}
        return math.log10(sum(changed.name in names for changed in self._free))

    def _with_its_cells(self, changed: Input) -> Iterator[Candidate]:
        """Whatever one cell of a shared value explains, the whole of it explains too, if at a price."""
        found = list(self._fitted(changed, self._slopes[changed]))
        yield from found
        for part in self._free if found else ():
            if (
                part.name == changed.name
                and not part.whole
                and part.origins[0] in changed.origins
                and (moved := self._moved(part))
            ):
                yield from self._fitted(part, moved)

    def _ask(self, item: Item, moved: dict[Item, float]) -> float:
        """The change in the input's logarithm that a number calls for, to first order."""
        before = self.before[item]
        return math.nan if before is None else (item.printed.real.value - before.real) / moved[item]

    def _edit(
        self, changed: Input, value: float, reason: str, cost: float, affected: list[Item]
    ) -> Candidate:
        initial = changed.name in self.lab.engine.model.position
        text = f"{changed.name}{'(0)' * initial} = {value:.10g}, "
        text += f"where {changed.printed.text} is printed{changed.label(self.inputs)}"
        world = self.world.edited(Edit(changed, value))
        kind = "initial" if initial else "parameter"
        return Candidate(
            kind, f"{text} ({reason})" if reason else text, world, cost, affected, (changed.name,)
        )

    def _borrowed(self) -> Iterator[Candidate]:
        options = [
            (c, other)
            for c in self._free
            for other in self.inputs
            if c.whole and other.whole and other.name == c.name and other.value != c.value
        ]
        for changed, other in options:
            reason = f"its value in {other.place}"
            candidate = self._edit(changed, other.value, reason, math.log10(len(options)) + 0.5, self.open)
            if any(self.lab.agrees(candidate.world, item) for item in self.exact[:ANCHORS]):
                yield candidate

    def _anchors(self, moved: dict[Item, float]) -> list[Item]:
        """Numbers that ask for the same change as many others come first, then the most telling of each place."""
        usable = [item for item in self._fittable if item in moved]
        asks = {item: ask for item in usable if not math.isnan(ask := self._ask(item, moved))}

        def support(item: Item) -> float:
            return sum(
                gain(o, self.before[o])
                for o in asks
                if o != item and abs(asks[o] - asks[item]) < 0.1 * abs(asks[item])
            )

        agreed = sorted(
            (item for item in asks if support(item)),
            key=lambda item: -support(item) - gain(item, self.before[item]) * 1.01,
        )
        places = defaultdict(list)
        for item in usable:
            places[item.claim.where].append(item)
        in_turn = [item for row in itertools.zip_longest(*places.values()) for item in row if item]
        return list(dict.fromkeys([*agreed[:2], *in_turn]))[:ANCHORS]

    def _fitted(self, changed: Input, moved: dict[Item, float]) -> Iterator[Candidate]:
        lab = self.lab
        if not changed.value:
            options = list(slips(changed, self.inputs))
            for value, reason in options:
                yield self._edit(
                    changed, value, reason, self._search_cost + math.log10(len(options)), list(moved)
                )
            return
        covered: set[Item] = set()
        for tried, anchor in enumerate(self._anchors(moved)):
            if anchor in covered:
                continue
            simulated = follows_trajectory(anchor.claim.node)
            roots = [fitting.solve(lab, self.world, changed, anchor, 5.0 if simulated else 15.0)]
            if roots[0] is None and tried < 2:
                ladder = fitting.SHORT_LADDER if simulated else fitting.LADDER
                mode = lab.screen(fitting.rungs(self.world, changed, ladder), [anchor.claim])
                found = fitting.crossings(lab, self.world, changed, anchor, ladder, mode)
                roots = [
                    fitting.solve_between(lab, self.world, changed, anchor, a, b) for a, b, _ in found[:2]
                ]
            for root in filter(None, roots):
                yield from self._near(changed, moved, root, anchor, covered)

    def _near(
        self, changed: Input, moved: dict[Item, float], root: float, anchor: Item, covered: set[Item]
    ) -> Iterator[Candidate]:
        """The plainest values near a root that suit as many numbers as possible."""
        span = fitting.allowed(self.lab, self.world, changed, root, anchor)
        if span is None:
            return
        low, high = span
        shift, leeway = math.log(root / changed.value), (high - low) / abs(root)

        def may_suit(item: Item) -> bool:
            """Cheap tests first: most roots suit no number but their own."""
            unit = item.printed.real.unit
            if abs(shift) < 0.1 and abs(self._ask(item, moved) - shift) > abs(
                shift
            ) + leeway + 2 * unit / abs(moved[item]):
                return False
            value = self.lab.value(self.world.edited(Edit(changed, root)), item)
            reach = 2 * unit + 20 * leeway * (abs(moved[item]) + abs(item.printed.value))
            return value is not None and not abs(value.real - item.printed.real.value) > reach

        others = (item for item in self._fittable if item in moved and may_suit(item))
        spans = {anchor: span} | {
            i: s for i in others if (s := fitting.allowed(self.lab, self.world, changed, root, i))
        }
        edges = sorted({min(max(edge, low), high) for span in spans.values() for edge in span})

        def suited(value: float) -> list[Item]:
            return [item for item, (a, b) in spans.items() if a <= value <= b]

        middles = [(a + b) / 2 for a, b in itertools.pairwise(edges)] or [root]
        best = suited(
            max(middles, key=lambda value: sum(gain(item, self.before[item]) for item in suited(value)))
        )
        if not best:
            return
        covered.update(best)
        low, high = max(spans[item][0] for item in best), min(spans[item][1] for item in best)
        middle, slack = (low + high) / 2, 0.02 * (high - low) + 1e-12 * abs(high)
        search = self._search_cost
        fit = max(gain(item, self.before[item]) for item in best) + 0.3
        options = list(slips(changed, self.inputs))
        values = [
            (v, reason, math.log10(len(options)) + 0.3)
            for v, reason in options
            if low - slack <= v <= high + slack
        ][:1]
        plain: dict[float, int] = {}
        for digits in range(1, 12):
            value = float(f"{middle:.{digits}g}")
            if low - slack <= value <= high + slack and value and value != changed.value:
                plain.setdefault(value, digits)
        for value, digits in list(plain.items())[:3]:
            number = changed.printed.number
            short = number and window(number)[0] <= value <= window(number)[1]
            reasons = [reason for slip, reason in options if slip == value][:1] or ["too few digits"] * bool(
                short
            )
            values.append((value, "".join(reasons), cost_of_value(value, changed.value, digits)))
        for value, reason, cost in values:
            if weigh(best, list(moved), self.before, search + min(cost, fit)).margin > MARGIN - 1:
                yield self._edit(changed, value, reason, search + min(cost, fit), list(moved))

    def _swaps(self) -> Iterator[Candidate]:
        """Two rows' values exchanged, in one column or in all."""
        cells: dict[str, dict[str, Input]] = defaultdict(dict)
        for changed in self._free:
            for origin in changed.origins if changed.whole and changed.printed.number else ():
                cells[changed.name][origin] = changed._replace(origins=(origin,))
        moving, initial = {changed.name for changed in self._slopes}, self.lab.engine.model.position
        options = []
        for a, b in itertools.combinations(cells, 2):
            shared = [o for o in cells[a] if o in cells[b] and cells[a][o].value != cells[b][o].value]
            if shared and (a in initial) == (b in initial) and {a, b} & moving:
                for origins in [shared, *([origin] for origin in shared if len(shared) > 1)]:
                    edits = [
                        Edit(cells[x][o], cells[y][o].value) for o in origins for x, y in ((a, b), (b, a))
                    ]
                    place = "" if origins is shared else f" in {origins[0]}"
                    options.append(
                        ((a, b), f"the values of {a} and {b} swapped{place}", self.world.edited(*edits))
                    )
        options = options[:MOST_SWAPS]
        probes = sorted(self._fittable, key=lambda item: follows_trajectory(item.claim.node))[:3]
        mode = self.lab.screen([world for *_, world in options], [item.claim for item in probes])
        for names, text, world in options:
            values = ((item, self.lab.value(world, item, mode)) for item in probes)
            if any(
                v is not None and gives_digits(item.printed, v, 1e-4 if mode == "rough" else 1e-9)
                for item, v in values
            ):
                affected = [item for item in self.open if self.lab.value(world, item) != self.before[item]]
                yield Candidate("swap", text, world, math.log10(len(options)) + 0.3, affected, names)
