"""The mean cumulative function of repairable units."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from lifetest.results.repairable import AnalyzeRepairsResponse
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.document import Chart
from lifetest_server.presentation.wording import headed, number

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def mean_cumulative_chart(repairs: AnalyzeRepairsResponse, time_unit: str, level: str, by_interval: bool) -> Chart:
    if not repairs.mean_cumulative:
        raise NotApplicableError("there is no failure to draw")
    end, law = repairs.flow[-1].end, repairs.power_law
    steps = [(step.time, step.value, step.lower, step.upper) for step in repairs.mean_cumulative]
    times, values, lower, upper = np.array([*steps, (end, *steps[-1][1:])], dtype=float).T

    def draw(axes: Axes) -> None:
        # With few units the band would flatten the curve, so it may run off the top.
        top = 1.05 * np.clip(np.max(upper, where=np.isfinite(upper), initial=0), 1.15 * values[-1], 3 * values[-1])
        band = (times, lower, np.minimum(upper, top))
        if by_interval:
            # The count is known only at the intervals' ends.
            axes.plot(times, values, "o", color=canvas.INK, markersize=4, label="Observed", zorder=3)
            axes.vlines(*band, color=canvas.BLUE, linewidth=1, label=level)
        else:
            axes.step([0, *times], [0, *values], where="post", color=canvas.INK, lw=1.3, label="Observed", zorder=3)
            axes.fill_between(*band, step="post", color=canvas.BLUE, alpha=0.14, linewidth=0, label=level)
        if law and law.shape:
            ages = end * np.linspace(0, 1, 200) ** 2
            name = f"Power law, shape {number(law.shape.value, 3)}"
            axes.plot(ages, (ages / law.scale) ** law.shape.value, "--", color=canvas.COLOURS[1], label=name)
        axes.set(xlabel=headed("Age", time_unit), ylabel="Failures per unit", xlim=(0, 1.02 * end), ylim=(0, top))
        canvas.few_ticks(axes.xaxis)
        canvas.legend_below(axes)

    caption = (
        "A straight course means a constant MTBF; one that steepens means wear-out. "
        f"The bounds {'allow for units whose rates differ, and ' * (repairs.units > 1)}hold for each age by itself."
    )
    return Chart("Mean cumulative function", caption, draw)
