"""The pieces of a block diagram and their places, in inches. A shape's wire enters and leaves at height 0."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

Point = tuple[float, float]

GAP = 0.14
_LETTER, _LINE = 0.066, 0.135


@dataclass(frozen=True)
class Box:
    corner: Point
    width: float
    height: float
    look: str  # "item", "gate" or "frame"


@dataclass
class Shape:
    width: float = 0.0
    above: float = 0.0
    below: float = 0.0
    wires: list[list[Point]] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    texts: list[tuple[Point, str]] = field(default_factory=list)
    junctions: list[Point] = field(default_factory=list)

    def place(self, part: "Shape", x: float, y: float) -> None:
        def moved(point: Point) -> Point:
            return point[0] + x, point[1] + y

        self.wires += [[moved(point) for point in wire] for wire in part.wires]
        self.boxes += [Box(moved(box.corner), box.width, box.height, box.look) for box in part.boxes]
        self.texts += [(moved(point), text) for point, text in part.texts]
        self.junctions += map(moved, part.junctions)
        self.width = max(self.width, x + part.width)
        self.above, self.below = max(self.above, part.above + y), max(self.below, part.below - y)

    def join(self, *points: Point) -> None:
        self.wires.append(list(points))
        self.width = max(self.width, *(x for x, _ in points))


def item(name: str, look: str = "item") -> Shape:
    lines = textwrap.wrap(name, 15, max_lines=4, placeholder="…") or [""]
    width, height = max(0.4, _letters(max(lines, key=len)) + 0.16), _LINE * len(lines) + 0.13
    box = Box((0, -height / 2), width, height, look)
    return Shape(width, height / 2, height / 2, [], [box], [((width / 2, 0), "\n".join(lines))])


def in_series(parts: Sequence[Shape]) -> Shape:
    whole = Shape()
    for part in parts:
        if whole.width:
            whole.join((whole.width, 0), (whole.width + GAP, 0))
        whole.place(part, whole.width, 0)
    return whole


def in_parallel(parts: Sequence[Shape]) -> Shape:
    if len(parts) == 1:
        return parts[0]
    whole, width = Shape(), max(part.width for part in parts) + 2 * GAP
    drops = [0.0, *accumulate(a.below + 0.07 + b.above for a, b in pairwise(parts))]
    for part, drop in zip(parts, drops, strict=True):
        left, y = (width - part.width) / 2, drops[-1] / 2 - drop
        whole.place(part, left, y)
        whole.join((0, 0), (0, y), (left, y))
        whole.join((left + part.width, y), (width, y), (width, 0))
    return whole


def framed(part: Shape, title: str) -> Shape:
    lines = textwrap.wrap(title, max(24, int(part.width / _LETTER)), max_lines=3, placeholder="…")
    width, heading = max(part.width, _letters(max(lines, key=len))) + 2 * GAP, _LINE * len(lines) + 0.12
    whole, left = Shape(width, part.above + heading, part.below + 0.08), (width - part.width) / 2
    whole.boxes.append(Box((0, -whole.below), width, whole.above + whole.below, "frame"))
    whole.texts.append(((width / 2, part.above + heading / 2), "\n".join(lines)))
    whole.place(part, left, 0)
    whole.join((0, 0), (left, 0))
    whole.join((left + part.width, 0), (width, 0))
    return whole


def in_rows(parts: Sequence[Shape], width: float) -> Shape:
    """A series between two terminals, broken into rows like a line of text."""
    rows: list[list[Shape]] = [[]]
    for part in parts:
        if rows[-1] and sum(other.width + GAP for other in rows[-1]) + part.width > width:
            rows.append([])
        rows[-1].append(part)
    whole, end = Shape(junctions=[(0, 0)]), (0.0, 0.0)
    for number, row in enumerate(map(in_series, rows)):
        turn = -whole.below - GAP
        y = turn - GAP - row.above if number else 0.0
        whole.join(end, *([(end[0], turn), (0, turn), (0, y)] if number else []), (2 * GAP, y))
        whole.place(row, 2 * GAP, y)
        end = (4 * GAP + row.width, y)
        whole.join((2 * GAP + row.width, y), end)
    whole.junctions.append(end)
    return whole


def _letters(text: str) -> float:
    """The room that a text takes; capitals are wider."""
    return _LETTER * (len(text) + 0.25 * sum(map(str.isupper, text)))
