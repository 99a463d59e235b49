"""Units' measurements, and their drift to a limit."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from lifetest.results.field import FitDegradationResponse, UnitDrift
from lifetest.results.unit_data import DegradationPath
from lifetest_server.basics.arrays import Floats
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.document import Chart
from lifetest_server.presentation.wording import headed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PATHS = 200
_MOST_POINTS = 200
# The chart ends at this multiple of the time observed, so that one slow unit can't squeeze the rest.
_FARTHEST = 4


def degradation_chart(
    fit: FitDegradationResponse, paths: Sequence[DegradationPath], limit: float, time_unit: str
) -> Chart:
    shown = list(zip(paths, fit.units, strict=True))[:_MOST_PATHS]
    observed = max(max(path.times) for path, _ in shown)
    end = 1.04 * min(max(observed, *(unit.time or 0 for _, unit in shown)), _FARTHEST * observed)

    def draw(axes: Axes) -> None:
        for (path, unit), colour in zip(shown, cycle(canvas.COLOURS)):
            step = 1 + len(path.times) // _MOST_POINTS
            axes.plot(path.times[::step], path.values[::step], "o", color=colour, markersize=2.8)
            first, last = min(path.times), max(path.times)
            for start, stop, dash in ((first, last, "-"), (last, max(last, min(unit.time or 0, end)), ":")):
                times = np.linspace(start, stop, 40)
                axes.plot(times, _drifted(unit, fit.drift, times), dash, color=colour, linewidth=1)
        for look, name in (("o", "Measured"), ("-", "Fitted"), (":", "Extrapolated")):
            axes.plot([], [], look, color=canvas.MUTED, markersize=3, linewidth=1, label=name)
        axes.axhline(limit, color=canvas.RED, linewidth=1.2, label="Limit")
        times_found = [unit.time for _, unit in shown if unit.time]
        axes.plot(times_found, [limit] * len(times_found), "x", color=canvas.INK, markersize=5, label="Failure")
        axes.set(xlabel=headed("Time", time_unit), ylabel="Measured value", xlim=(0, end))
        canvas.few_ticks(axes.xaxis)
        canvas.legend_below(axes, 5)

    caption = "Each unit's drift is fitted by itself, and the unit fails where its line reaches the limit."
    cut = f" The first {_MOST_PATHS} of {len(paths):,} units are drawn." * (len(paths) > _MOST_PATHS)
    return Chart("Degradation paths", caption + cut, draw, (5.8, 3.8))


def _drifted(unit: UnitDrift, drift: str | None, times: Floats) -> Floats:
    """The lines that the Drift enum defines."""
    clock = np.log(times) if drift in ("power", "logarithmic") else np.sqrt(times) if drift == "square_root" else times
    line = unit.intercept + unit.slope * clock
    return np.exp(line) if drift in ("exponential", "power") else line
