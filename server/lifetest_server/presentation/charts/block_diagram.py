"""A system's reliability block diagram."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from lifetest.results.diagram import Block, Standby
from lifetest_server.basics.prose import counted
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.charts.network import network_shape
from lifetest_server.presentation.charts.shapes import Shape, framed, in_parallel, in_rows, in_series, item
from lifetest_server.presentation.document import Chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROW_INCHES = 6.0
# More copies than this are drawn as one, in a frame that gives their number.
_MOST_COPIES = 3
_LOOKS: dict[str, dict[str, Any]] = {
    "item": {"facecolor": "#eef3f8", "edgecolor": canvas.BLUE, "zorder": 3},
    "gate": {"facecolor": "white", "edgecolor": canvas.INK, "zorder": 3, "boxstyle": "round,pad=0,rounding_size=0.13"},
    "frame": {"facecolor": "none", "edgecolor": canvas.MUTED, "linestyle": ":"},
}


def block_diagram(system: Block) -> Chart:
    layout = _Layout()
    parts = layout.parts(system.series.blocks, "in series") if system.series else [layout.shape(system)]
    whole = in_rows(parts, _ROW_INCHES)
    width, top, bottom = max(whole.width + 0.2, 2.4), whole.above + 0.1, -whole.below - 0.1

    def draw(axes: Axes) -> None:
        from matplotlib.patches import FancyBboxPatch

        for wire in whole.wires:
            axes.plot(*zip(*wire, strict=True), color=canvas.INK, linewidth=0.9)
        for box in whole.boxes:
            look = {"boxstyle": "square,pad=0", "linewidth": 0.9, **_LOOKS[box.look]}
            axes.add_patch(FancyBboxPatch(box.corner, box.width, box.height, **look))
        for (x, y), text in whole.texts:
            axes.text(x, y, text, ha="center", va="center", fontsize=8, zorder=4)
        axes.plot(*zip(*whole.junctions, strict=True), "o", color=canvas.INK, markersize=3.5)
        axes.set(xlim=(-0.1, width - 0.1), ylim=(bottom, top))
        axes.set_axis_off()

    caption = (
        "The system works while working blocks join its two ends. A name shown twice is one item, but each of "
        "several copies has items of its own. Wires that cross without a dot are not joined."
    )
    return Chart("Block diagram", caption, draw, (width + 0.1, top - bottom + 0.35))


class _Layout:
    def __init__(self) -> None:
        self._items = 0

    def shape(self, block: Block, copy: str = "") -> Shape:
        """`copy` numbers a copy of the block, as its components' names do."""
        if block.component:
            return self._item(block.component.name + copy)
        if block.series:
            return in_series(self.parts(block.series.blocks, "in series", copy))
        if block.parallel:
            return in_parallel(self.parts(block.parallel.blocks, "in parallel", copy))
        if vote := block.k_of_n:
            gate = item(f"{vote.k:,} of {sum(part.count or 1 for part in vote.blocks):,}", "gate")
            voter = [self.shape(vote.voter, copy)] if vote.voter else []
            return in_series([in_parallel(self.parts(vote.blocks, "in the vote", copy)), gate, *voter])
        if network := block.network:
            links = [(link.start, link.end, self.shape(link.block, copy)) for link in network.links if link.block]
            return network_shape(network.source, network.sink, links)
        assert block.standby
        return self._standby(block.standby, copy)

    def parts(self, blocks: Sequence[Block], arrangement: str, copy: str = "") -> list[Shape]:
        shapes = []
        for block in blocks:
            if (block.count or 1) > _MOST_COPIES:
                shapes.append(framed(self.shape(block, copy), f"{block.count:,} copies {arrangement}"))
            elif block.count:
                shapes += [self.shape(block, f"{copy}#{number + 1}") for number in range(block.count)]
            else:
                shapes.append(self.shape(block, copy))
        return shapes

    def _standby(self, group: Standby, copy: str) -> Shape:
        units = [self._item(unit.name + copy) for unit in group.units]
        spares = [self._item(f"{counted(group.spares, 'like spare')}")] if group.spares else []
        name = f"{group.name}{copy}: standby" if group.name else "Standby"
        needed = f"{group.needed or 1:,} of {len(group.units) + group.spares:,} needed"
        return framed(in_parallel(units + spares), f"{name}, {needed}")

    def _item(self, name: str) -> Shape:
        self._items += 1
        if self._items > limits.DIAGRAM_BLOCKS.most:
            raise limits.DIAGRAM_BLOCKS.exceeded("the diagram is too large to draw", "system")
        return item(name)
