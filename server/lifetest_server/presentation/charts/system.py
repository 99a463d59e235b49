"""A system's reliability and availability over time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from lifetest.results.diagram import SystemPoint
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.document import Chart
from lifetest_server.presentation.wording import headed

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def reliability_chart(points: Sequence[SystemPoint], mttf: float | None, time_unit: str) -> Chart:
    def draw(axes: Axes) -> None:
        axes.plot([point.time for point in points], [point.reliability for point in points], color=canvas.BLUE)
        if mttf and mttf < points[-1].time:
            axes.axvline(mttf, color=canvas.MUTED, linestyle=":", linewidth=1.2, label="MTTF")
            axes.legend()
        axes.set(ylabel="Reliability", ylim=(0, 1.02))
        _label(axes, points, time_unit)

    return Chart(
        "Reliability", "The chance of no system failure so far, when nothing is repaired.", draw, canvas.HALF_PAGE
    )


def availability_chart(points: Sequence[SystemPoint], steady: float | None, time_unit: str) -> Chart:
    def draw(axes: Axes) -> None:
        axes.plot([point.time for point in points], [point.availability or 0 for point in points], color=canvas.BLUE)
        if steady is not None:
            axes.axhline(steady, color=canvas.MUTED, linestyle=":", linewidth=1.2, label="Steady state")
            axes.legend()
        axes.set(ylabel="Availability")
        _label(axes, points, time_unit)

    caption = "The chance of being up, with repair, for a system that starts new. Planned outage is not counted."
    return Chart("Availability", caption, draw, canvas.HALF_PAGE)


def _label(axes: Axes, points: Sequence[SystemPoint], time_unit: str) -> None:
    axes.set(xlabel=headed("Time", time_unit), xlim=(0, points[-1].time))
    canvas.few_ticks(axes.xaxis)
    canvas.percent_ticks(axes.yaxis)
