"""A planned growth curve, with the test so far."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from lifetest.results.growth import PlanGrowthResponse
from lifetest.results.repairable import AnalyzeRepairsResponse
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.document import Chart
from lifetest_server.presentation.wording import headed

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def growth_chart(plan: PlanGrowthResponse, initial_mtbf: float, time_unit: str, level: str) -> Chart:
    def draw(axes: Axes) -> None:
        times, mtbfs = [point.time for point in plan.curve], [point.mtbf for point in plan.curve]
        axes.plot([0, times[0], *times], [initial_mtbf, initial_mtbf, *mtbfs], color=canvas.BLUE, label="Planned")
        if plan.observed:
            _draw_observed(axes, plan.observed, 3 * plan.final_mtbf, level)
            canvas.legend_below(axes, 2)
        axes.set(xlabel=headed("Test time", time_unit), ylabel=headed("MTBF", time_unit))
        axes.set(xlim=(0, 1.03 * axes.dataLim.xmax), ylim=(0, 1.08 * axes.dataLim.ymax))
        canvas.few_ticks(axes.xaxis)

    caption = "The step is the end of the first phase, when the first fixes go in."
    if plan.observed:
        caption += " The mean so far counts the early failures too, so it lags behind a growing MTBF."
    return Chart("Reliability growth", caption, draw)


def _draw_observed(axes: Axes, observed: AnalyzeRepairsResponse, top: float, level: str) -> None:
    means = [(step.time, min((step.time or 0) / step.value, top)) for step in observed.mean_cumulative if step.value]
    axes.plot(
        *np.array(means, dtype=float).reshape(-1, 2).T, "o", color=canvas.MUTED, markersize=3.5, label="Mean so far"
    )
    if (law := observed.power_law) and law.shape and (now := law.present_mtbf):
        times, colour = observed.total_time * np.linspace(0.02, 1, 80), canvas.COLOURS[1]
        fitted = now.value * (times / observed.total_time) ** (1 - law.shape.value)
        axes.plot(times, np.where(fitted < top, fitted, np.nan), "--", color=colour, label="Power law fit")
        axes.vlines(observed.total_time, min(now.lower or 0, top), min(now.upper or top, top), colour, label=level)
