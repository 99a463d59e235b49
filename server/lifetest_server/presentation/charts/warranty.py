"""Warranty returns by period, and by age."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from lifetest.results.warranty import ReturnsAtAge, ReturnsForecast
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.document import Chart
from lifetest_server.presentation.wording import headed

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def returns_by_period(past: Sequence[float], forecast: Sequence[ReturnsForecast], level: str, unit: str) -> Chart:
    """`past` ends with the latest period."""

    def draw(axes: Axes) -> None:
        periods, expected, lower, upper = np.array([(it.period, it.expected, it.lower, it.upper) for it in forecast]).T
        top = 1.08 * max(*past, min(upper.max(), 4 * expected.max()), 1)
        axes.bar(np.arange(1 - len(past), 1), past, color=canvas.MUTED, label="Returned")
        axes.bar(periods, expected, color=canvas.BLUE, alpha=0.55, label="Expected")
        axes.vlines(periods, lower, np.minimum(upper, top), color=canvas.INK, linewidth=0.9, label=level)
        axes.set(xlabel=headed("Periods from now", unit), ylabel="Returns", ylim=(0, top))
        axes.grid(False, axis="x")
        canvas.whole_ticks(axes.yaxis)
        canvas.whole_ticks(axes.xaxis)
        canvas.legend_below(axes, 3)

    return Chart("Returns by period", "Each interval holds for its period by itself.", draw, canvas.HALF_PAGE)


def returns_by_age(ages: Sequence[ReturnsAtAge], family: str, unit: str) -> Chart:
    def draw(axes: Axes) -> None:
        periods, at_risk, *counts = np.array([(it.period, it.at_risk, it.returned, it.expected) for it in ages]).T
        seen, fitted = (1 - np.cumprod(1 - count / np.maximum(at_risk, 1)) for count in counts)
        axes.plot(periods, seen, "o", color=canvas.INK, markersize=4 if len(ages) < 40 else 2, label="Returned")
        axes.plot(periods, fitted, color=canvas.BLUE, label=f"{family} fit")
        axes.set(xlabel=headed("A shipment's period", unit), ylabel="Share returned")
        axes.set_ylim(0, 1.08 * axes.dataLim.ymax)
        canvas.whole_ticks(axes.xaxis)
        canvas.percent_ticks(axes.yaxis)
        canvas.legend_below(axes)

    return Chart("Returns by age", "All shipments together, up to each period of their own.", draw, canvas.HALF_PAGE)
