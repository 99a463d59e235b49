"""Stress against time on test, with the failures."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from lifetest.results.accelerated import FitAcceleratedRequest, ProfileStep
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.charts.life_stress import stress_heading, stress_name
from lifetest_server.presentation.document import Chart
from lifetest_server.presentation.wording import headed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMED = 8


def profile_plot(test: FitAcceleratedRequest) -> Chart:
    assert test.data
    changing, unit = [stress for stress in test.stresses if not stress.values], test.data.time_unit
    upper = np.array(test.data.upper)
    last = max(*test.data.lower, *upper[upper < np.inf])
    followed = np.array([name.strip() for name in test.unit_profiles] or [""] * len(upper))

    def draw(*panels: Axes) -> None:
        for axes, stress in zip(panels, changing, strict=True):
            steps = [step for step in test.profile if step.stress in ("", stress_name(stress))]
            names = list(dict.fromkeys(step.profile.strip() for step in steps))
            for name, colour, dash in zip(names, cycle(canvas.COLOURS), cycle(canvas.DASHES)):
                times, values = _corners([step for step in steps if step.profile.strip() == name], 1.05 * last)
                axes.plot(
                    times,
                    values,
                    color=colour,
                    linestyle=dash,
                    label=f" {name or 'Profile'}" * (len(names) <= _MOST_NAMED),
                )
                own = (followed == name) | (len(names) == 1) | (~np.isin(followed, names) & (not name))
                failures = upper[own & (upper < np.inf)]
                axes.plot(
                    failures, np.interp(failures * (1 - 1e-12), times, values), "o", color=canvas.INK, markersize=4
                )
            axes.set(xlabel=headed("Time on test", unit), ylabel=stress_heading(stress), xlim=(0, 1.05 * last))
            canvas.few_ticks(axes.xaxis)
        panels[0].plot([], [], "o", color=canvas.INK, markersize=4, label="Failures")
        canvas.legend_below(panels[0], 5)

    caption = "Each failure is drawn at the stress that its unit was under."
    return Chart("Stress profile", caption, draw, (5.8, 0.7 + 2.3 * len(changing)), len(changing))


def _corners(steps: Sequence[ProfileStep], endless: float) -> tuple[list[float], list[float]]:
    times, values, start = [], [], 0.0
    for step in steps:
        value, end = step.value or 0.0, max(endless, start) if step.end == np.inf else step.end or 0.0
        times += [start, end]
        values += [value if step.start_value is None else step.start_value, value]
        start = end
    return times, values
