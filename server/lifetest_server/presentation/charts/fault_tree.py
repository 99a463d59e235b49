"""A fault tree, from the top down. The inputs of a gate that are not drawn further stand in one column."""

from __future__ import annotations

import textwrap
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from lifetest.results.fault_tree import EvaluateFaultTreeRequest, Gate
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.document import Chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# In inches.
_COLUMN, _LEVEL, _ROW, _BOX, _TALL = 1.12, 0.98, 0.46, 0.98, 0.38
_MOST_COLUMNS, _MOST_LEVELS, _MOST_ROWS = 6, 5, 6
_LINE: dict[str, Any] = {"color": canvas.INK, "linewidth": 0.9}
# The outlines of the gates, in their own widths: a start, then quadratic curves.
_AND = [(-1, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (1, -1), (0, -1), (-1, -1)]
_OR = [(-1, -1), (-1.1, 0.6), (0, 1.1), (1.1, 0.6), (1, -1), (0, -0.4), (-1, -1)]


@dataclass
class _Node:
    gate: Gate
    level: int
    ends: list[str]
    branches: list[_Node] = field(default_factory=list)

    @property
    def columns(self) -> int:
        return bool(self.ends) + sum(branch.columns for branch in self.branches)

    def placed(self, left: float) -> Iterator[tuple[_Node, float]]:
        """Each gate, and the middle of its columns."""
        yield self, left + self.columns * _COLUMN / 2
        left += _COLUMN * bool(self.ends)
        for branch in self.branches:
            yield from branch.placed(left)
            left += branch.columns * _COLUMN


def fault_tree(tree: EvaluateFaultTreeRequest, top: str) -> Chart:
    gates = {gate.name: gate for gate in tree.gates}
    labels = {item.name: item.label or item.name for item in tree.gates} | {
        it.name: it.label or it.name for it in tree.events
    }
    root = _opened(gates, top)
    nodes = list(root.placed(0.0))
    depth = max(_LEVEL * (node.level + 1) + _ROW * min(len(node.ends), _MOST_ROWS) for node, _ in nodes)

    def draw(axes: Axes) -> None:
        for node, x in nodes:
            y, left = -_LEVEL * node.level, x - node.columns * _COLUMN / 2
            _box(axes, x, y, labels[node.gate.name], "gate")
            _symbol(axes, x, y - 0.43, node.gate)
            drops = [at for other, at in nodes if any(other is branch for branch in node.branches)]
            bus, spine = y - 0.68, left + 0.03
            axes.plot([x, x], [y, bus], **_LINE)
            axes.plot([min([x, *drops, *[spine] * bool(node.ends)]), max([x, *drops])], [bus, bus], **_LINE)
            for at in drops:
                axes.plot([at, at], [bus, y - _LEVEL], **_LINE)
            shown = node.ends if len(node.ends) <= _MOST_ROWS else [*node.ends[: _MOST_ROWS - 1], None]
            for row, name in enumerate(shown):
                height, middle = y - _LEVEL - _ROW * row, left + _COLUMN / 2 + 0.04
                axes.plot([spine, spine, middle], [bus, height, height], **_LINE)
                text = f"and {len(node.ends) - row:,} more" if name is None else labels.get(name, name)
                _box(axes, middle, height, text, "event" if name and name not in gates else "transfer")
        axes.set(xlim=(-0.05, root.columns * _COLUMN + 0.1), ylim=(0.2 - depth, 0.25), aspect="equal")
        axes.set_axis_off()

    caption = (
        "A rounded box is a basic event, and a name shown twice is one event. A dashed box stands for gates that are "
        "drawn elsewhere or have no room; make one the top to see it."
    )
    return Chart("Fault tree", caption, draw, (max(root.columns * _COLUMN + 0.25, 2.4), depth + 0.4))


def _opened(gates: dict[str, Gate], top: str) -> _Node:
    """Level by level, each gate once, for as long as there is room."""
    root = _Node(gates[top], 0, list(gates[top].inputs))
    waiting, drawn = deque([root]), {top}
    while waiting:
        node = waiting.popleft()
        for name in [name for name in node.ends if name in gates and node.level + 1 < _MOST_LEVELS]:
            if name not in drawn and root.columns + (len(node.ends) > 1) <= _MOST_COLUMNS:
                drawn.add(name)
                node.ends.remove(name)
                node.branches.append(_Node(gates[name], node.level + 1, list(gates[name].inputs)))
                waiting.append(node.branches[-1])
    return root


def _box(axes: Axes, x: float, y: float, text: str, look: str) -> None:
    from matplotlib.patches import FancyBboxPatch

    style = "round,pad=0,rounding_size=0.17" if look == "event" else "square,pad=0"
    colours: dict[str, Any] = {"facecolor": "#eef3f8" if look == "event" else "white", "edgecolor": canvas.BLUE}
    corner, dashes = (x - _BOX / 2, y - _TALL / 2), "--" if look == "transfer" else "-"
    axes.add_patch(
        FancyBboxPatch(corner, _BOX, _TALL, boxstyle=style, linestyle=dashes, linewidth=0.9, zorder=3, **colours)
    )
    lines = textwrap.wrap(text, 16, max_lines=3, placeholder="…")
    axes.text(
        x, y, "\n".join(lines), ha="center", va="center", fontsize=7 if lines[2:] else 7.5, linespacing=1.0, zorder=4
    )


def _symbol(axes: Axes, x: float, y: float, gate: Gate) -> None:
    from matplotlib.patches import Circle, PathPatch
    from matplotlib.path import Path

    look: dict[str, Any] = {"facecolor": "white", "edgecolor": canvas.INK, "linewidth": 0.9, "zorder": 3}
    outline = [(x + 0.19 * across, y + 0.16 * up) for across, up in (_AND if gate.kind == "and" else _OR)]
    path = Path(outline, [Path.MOVETO] + [Path.CURVE3] * (len(outline) - 1))
    axes.add_patch(Circle((x, y), 0.16, **look) if gate.kind == "not" else PathPatch(path, **look))
    word = f"{gate.k}/{len(gate.inputs)}" if gate.kind == "k_of_n" else (gate.kind or "").upper()
    axes.text(x, y, word, ha="center", va="center", fontsize=6.5, zorder=4)
