"""Where a plan accepts and rejects, and a run's way between the two."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from lifetest_server.planning.sequential.walk import Table
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.document import Chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Staircase:
    steps: Sequence[float]  # the clock at each failure, or at the first so many
    clock: float
    failures: int
    decision: tuple[float, int] | None


def boundary_chart(limits: Table | None, clock_heading: str, staircase: Staircase | None = None) -> Chart:
    def draw(axes: Axes) -> None:
        longest = max(limits.accept[-1] if limits else 0, staircase.clock if staircase else 0) or 1
        most = max(len(limits.accept) if limits else 1, staircase.failures if staircase else 0)
        right, top = 1.16 * longest, 1.08 * most + 0.7
        if limits:
            _draw_regions(axes, limits, right, top)
        if staircase:
            _draw_staircase(axes, staircase)
            canvas.legend_below(axes)
        axes.set(xlabel=clock_heading, ylabel="Failures", xlim=(0, right), ylim=(-0.5, top))
        canvas.whole_ticks(axes.yaxis)
        (canvas.whole_ticks if limits and limits.trials else canvas.few_ticks)(axes.xaxis)

    caption = "The test moves right as it runs, and up at each failure."
    if limits is None:
        return Chart("Failures so far", caption, draw)
    return Chart("Decision boundaries", f"{caption} The first shaded region that it reaches decides.", draw)


def _draw_regions(axes: Axes, limits: Table, right: float, top: float) -> None:
    """Each number of failures is a band of height 1, so a step lands inside a region and not on its edge."""
    rows = len(limits.accept)
    edges = np.repeat(np.arange(rows + 1) - 0.5, 2)[1:-1]
    accept, reject = np.repeat(limits.accept, 2), np.repeat(limits.reject, 2)
    regions = (
        ("Accept", canvas.GREEN, [*accept, right, right], [*edges, edges[-1], edges[0]], (0.99, 0.03), "right"),
        (
            "Reject",
            canvas.RED,
            [0, *reject, right, right, 0],
            [edges[0], *edges, edges[-1], top, top],
            (0.015, 0.95),
            "left",
        ),
    )
    for name, colour, across, up, corner, side in regions:
        axes.fill(across, up, color=colour, alpha=0.13, linewidth=0, gid=name.lower())
        axes.text(*corner, name, color=colour, weight="bold", ha=side, transform=axes.transAxes)
    axes.plot(accept, edges, color=canvas.GREEN)
    start = max(int(np.argmax(np.append(reject, 1) > 0)) - 1, 0)
    axes.plot([*reject[start:], accept[-1]], [*edges[start:], edges[-1]], color=canvas.RED)


def _draw_staircase(axes: Axes, staircase: Staircase) -> None:
    def steps(count: int, end: float) -> tuple[list[float], list[int]]:
        known = staircase.steps[:count]
        if len(known) < count:
            return [0, *known], list(range(len(known) + 1))
        return [0, *known, end], [*range(count + 1), count]

    now = (staircase.clock, staircase.failures)
    end, count = staircase.decision or now
    # Not clipped, so that a run which has only just begun shows on the axis.
    axes.step(*steps(count, end), where="post", color=canvas.INK, label="This run", zorder=4, clip_on=False)
    if (end, count) != now:
        later = steps(staircase.failures, staircase.clock)
        axes.step(*later, where="post", color=canvas.MUTED, linestyle=":", label="After the decision", zorder=3)
    marker, name = ("D", "Decision") if staircase.decision else ("o", "Now")
    axes.plot([end], [count], marker, color=canvas.INK, markersize=6, label=name, zorder=5, clip_on=False)
