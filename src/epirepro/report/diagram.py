"""Draws a compartment diagram. Lengths are in inches, so that text can be measured against them."""

import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from epirepro.report.style import INK

LABEL_SIZE, NAME_SIZE = 10.5, 15
LONGEST_LABEL = 2.6
STUB = 0.42
GAP = 0.05


class Box(NamedTuple):
    centre: np.ndarray
    half: np.ndarray

    def covers(self, points: np.ndarray, margin: float = 0.0) -> np.ndarray:
        return (np.abs(points - self.centre) < self.half + margin).all(axis=-1)


class Arrangement(NamedTuple):
    nodes: dict[str, Box]
    arrows: list[np.ndarray]
    labels: list[Box]
    clashes: int


def _half_size(text: str, size: float) -> np.ndarray:
    width, height, _ = text_to_path.get_text_width_height_descent(
        text, FontProperties(size=size), "$" in text
    )
    return np.array([width, max(height, size)]) / 72 / 2


def arrange(layout: dict[str, Any]) -> tuple[Arrangement, list[str], list[str]]:
    """Spreads the diagram out until nothing overlaps. A label too long for an arrow goes in a key below."""
    texts, key = [], []
    for flow in layout["flows"]:
        if len(flow["label"]) > 400 or 2 * _half_size(flow["label"], LABEL_SIZE)[0] > LONGEST_LABEL:
            rate = flow["label"] if len(flow["label"]) < 700 else "see the equations"
            key.append(f"({len(key) + 1})  {rate}")
            texts.append(f"({len(key)})")
        else:
            texts.append(flow["label"])
    sizes = [_half_size(text, LABEL_SIZE) for text in texts]
    half = np.array(
        [max(0.3, max(_half_size(node["label"], NAME_SIZE)[0] for node in layout["nodes"]) + 0.12), 0.26]
    )
    cells = {node["name"]: np.array(node["cell"]) for node in layout["nodes"]}
    room = np.full(max(cell[0] for cell in cells.values()) + 1, 0.9)
    for flow, size in zip(layout["flows"], sizes, strict=True):
        if (
            flow["source"]
            and flow["target"]
            and abs(cells[flow["source"]][0] - cells[flow["target"]][0]) == 1
        ):
            column = max(cells[flow["source"]][0], cells[flow["target"]][0])
            room[column] = max(room[column], 2 * size[0] + 0.3)
    attempts = []
    for spread in (1.0, 1.15, 1.35, 1.6, 2.0):
        xs = np.cumsum(room * spread + 2 * half[0])
        nodes = {name: Box(np.array([xs[x], -y * 1.55 * spread]), half) for name, (x, y) in cells.items()}
        attempts.append(_Router(nodes).route(layout["flows"], sizes))
        if not attempts[-1].clashes:
            break
    return min(attempts, key=lambda attempt: attempt.clashes), texts, key


class _Router:
    def __init__(self, nodes: dict[str, Box]) -> None:
        self.nodes = nodes
        self.boxes = list(nodes.values())
        self.ink = np.empty((0, 2))

    def _clashes(self, box: Box) -> int:
        centres, halves = (np.array(part) for part in zip(*self.boxes, strict=True))
        overlaps = (np.abs(centres - box.centre) < halves + box.half + 1.6 * GAP).all(axis=1)
        return int(overlaps.sum()) + bool(box.covers(self.ink, GAP / 2).any())

    def _blocked(self, line: np.ndarray) -> int:
        return sum(bool(box.covers(line, 0.015).any()) for box in self.boxes)

    def _link(self, source: Box, target: Box, two_way: bool) -> np.ndarray:
        along = target.centre - source.centre
        normal = np.array([-along[1], along[0]]) / np.hypot(*along)
        share = np.linspace(0, 1, 160)[:, None]
        options = []
        for bend in (0, 0.6, -0.6, 1.0, -1.0):
            line = source.centre + share * along + normal * (4 * bend * share * (1 - share) + 0.1 * two_way)
            options.append(line[~source.covers(line, 0.03) & ~target.covers(line, 0.03)])
        return min(options, key=self._blocked)

    def _beside(self, line: np.ndarray, half: np.ndarray) -> tuple[int, Box]:
        options = []
        for share in (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8):
            at = int(share * (len(line) - 1))
            along = line[at + 1] - line[at]
            normal = np.array([-along[1], along[0]]) / np.hypot(*along)
            normal *= -1 if (round(normal[1], 6), normal[0]) < (0, 0) else 1
            for side in (normal, -normal):
                box = Box(line[at] + side * (np.abs(side) @ half + GAP), half)
                options.append((self._clashes(box), box))
                if not options[-1][0]:
                    return options[-1]
        return min(options, key=lambda option: option[0])

    def _stub(self, node: Box, half: np.ndarray, inward: bool) -> tuple[int, np.ndarray, Box]:
        """An arrow from or to the outside, with its label at the far end."""
        outer = 90 if node.centre[1] == 0 and any(box.centre[1] < -1 for box in self.nodes.values()) else 270
        angles = (
            (180, 90, 135, 270, 225, 45, 315, 0)
            if inward
            else (outer, 360 - outer, 315, 225, 45, 135, 0, 180, 295, 245, 65, 115)
        )
        options = []
        for angle in map(math.radians, angles):
            direction = np.array([math.cos(angle), math.sin(angle)])
            line = node.centre + np.linspace(0, node.half.sum() + STUB + 0.1, 120)[:, None] * direction
            line = line[~node.covers(line, 0.03)]
            line = line[np.hypot(*(line - line[0]).T) < STUB]
            box = Box(line[-1] + np.round(direction * 1.1) * (half + GAP), half)
            touching = bool(len(self.ink)) and np.hypot(*(self.ink[:, None] - line[::4]).T).min() < 0.09
            options.append(
                (self._clashes(box) + self._blocked(line) + touching, line[::-1] if inward else line, box)
            )
            if not options[-1][0]:
                break
        return min(options, key=lambda option: option[0])

    def route(self, flows: list[dict[str, Any]], sizes: list[np.ndarray]) -> Arrangement:
        pairs = [(flow["source"], flow["target"]) for flow in flows]
        arrows = {
            at: self._link(self.nodes[s], self.nodes[t], (t, s) in pairs)
            for at, (s, t) in enumerate(pairs)
            if s and t
        }
        self.ink = np.vstack([self.ink, *arrows.values()])
        labels, clashes = {}, sum(map(self._blocked, arrows.values()))
        for at in sorted(
            range(len(flows)), key=lambda at: (at not in arrows, bool(pairs[at][0]), -sizes[at][0])
        ):
            if at in arrows:
                count, labels[at] = self._beside(arrows[at], sizes[at])
            else:
                source, target = pairs[at]
                count, arrows[at], labels[at] = self._stub(
                    self.nodes[source or target], sizes[at], not source
                )
                self.ink = np.vstack([self.ink, arrows[at]])
            self.boxes.append(labels[at])
            clashes += count
        order = range(len(flows))
        return Arrangement(self.nodes, [arrows[at] for at in order], [labels[at] for at in order], clashes)


def draw_diagram(layout: dict[str, Any]) -> Figure:
    (nodes, arrows, labels, _), texts, key = arrange(layout)
    corners = np.vstack(
        [*arrows, *(box.centre + side * box.half for box in (*nodes.values(), *labels) for side in (-1, 1))]
    )
    low, high = corners.min(axis=0) - 0.15, corners.max(axis=0) + 0.15
    key_lines = []
    for text in key:
        half = _half_size(text, LABEL_SIZE)
        key_lines.append((low[0] + 0.15, low[1] - half[1], text))
        low[1], high[0] = low[1] - 2 * half[1] - 0.12, max(high[0], low[0] + 2 * half[0] + 0.3)
    figure = Figure(figsize=tuple(high - low))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.axis("off")
    for node in layout["nodes"]:
        centre, half = nodes[node["name"]]
        face, edge, width = ("#FBE3D3", "#D55E00", 2.4) if node["infected"] else ("#E1EFF8", "#0072B2", 1.1)
        corner, size = centre - half + 0.06, 2 * half - 0.12
        axes.add_patch(
            FancyBboxPatch(
                tuple(corner), size[0], size[1], boxstyle="round,pad=0.06", fc=face, ec=edge, lw=width
            )
        )
        axes.text(centre[0], centre[1], node["label"], ha="center", va="center", fontsize=NAME_SIZE)
    for line, (centre, _), text in zip(arrows, labels, texts, strict=True):
        shaft = np.vstack([line[np.hypot(*(line - line[-1]).T) > 0.14], line[-1]])
        axes.add_patch(
            FancyArrowPatch(path=Path(shaft), arrowstyle="-|>", mutation_scale=13, color=INK, lw=1.1)
        )
        axes.text(centre[0], centre[1], text, ha="center", va="center", fontsize=LABEL_SIZE)
    for x, y, text in key_lines:
        axes.text(x, y, text, va="center", fontsize=LABEL_SIZE)
    return figure
