"""Lays out a two-terminal network: its junctions in a line, and longer links as arches above and below it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from lifetest_server.presentation.charts.shapes import GAP, Shape

Link = tuple[str, str, Shape]


@dataclass(frozen=True)
class _Placed:
    left: int
    right: int
    row: int  # 0 is the line of junctions, and rows above it are positive
    shape: Shape


def network_shape(source: str, sink: str, links: Sequence[Link]) -> Shape:
    order = _order(source, sink, links)
    placed: list[_Placed] = []
    spans = [
        (min(order[start], order[end]), max(order[start], order[end]), shape)
        for start, end, shape in links
        if start != end
    ]
    for left, right, shape in sorted(spans, key=lambda span: (span[1] - span[0], span[0])):
        placed.append(_Placed(left, right, _row(left, right, placed), shape))
    gaps = [
        max((link.shape.width for link in placed if link.left == gap), default=0) + 3 * GAP
        for gap in range(len(order) - 1)
    ]
    columns, heights = [0.0, *accumulate(gaps)], _heights(placed)
    whole = Shape(junctions=[(x, 0) for x in columns])
    for link in placed:
        start, end, y = columns[link.left], columns[link.right], heights[link.row]
        # A block stands in the first gap of its span, so that no other junction's wire can pass through it.
        x = start + (gaps[link.left] - link.shape.width) / 2
        whole.place(link.shape, x, y)
        whole.join((start, 0), (start, y), (x, y))
        whole.join((x + link.shape.width, y), (end, y), (end, 0))
        whole.junctions += [(start, y), (end, y)]
    return whole


def _order(source: str, sink: str, links: Sequence[Link]) -> dict[str, int]:
    """Breadth first from the source, with the sink last."""
    neighbours = defaultdict(list)
    for start, end, _ in links:
        neighbours[start].append(end)
        neighbours[end].append(start)
    found = [source]
    for junction in found:
        found += [other for other in dict.fromkeys(neighbours[junction]) if other not in found]
    names = [name for name in dict.fromkeys([*found, *neighbours]) if name != sink]
    return {name: place for place, name in enumerate([*names, sink])}


def _row(left: int, right: int, placed: Sequence[_Placed]) -> int:
    """The nearest free row, on the side where the link crosses the fewest others."""
    overlapping = [link for link in placed if link.left < right and left < link.right]
    if right - left == 1 and not overlapping:
        return 0

    def cost(side: int) -> tuple[int, int]:
        same_side = [link for link in overlapping if link.row * side > 0]
        crossings = sum(link.left < left or link.right > right for link in same_side)
        return crossings, 1 + max((abs(link.row) for link in same_side), default=0)

    side = min((1, -1), key=cost)
    return side * cost(side)[1]


def _heights(placed: Sequence[_Placed]) -> dict[int, float]:
    def reach(row: int, side: int) -> float:
        shapes = [link.shape for link in placed if link.row == row]
        return max((shape.above if side > 0 else shape.below for shape in shapes), default=0.0)

    heights = {0: 0.0}
    for row in sorted({link.row for link in placed} - {0}, key=abs):
        side = 1 if row > 0 else -1
        heights[row] = heights[row - side] + side * (reach(row - side, side) + GAP + reach(row, -side))
    return heights
