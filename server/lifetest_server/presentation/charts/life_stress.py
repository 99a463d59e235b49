"""Life against each stress of an accelerated test."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from lifetest.results.accelerated import FitAcceleratedResponse, Stress
from lifetest.v1 import life_data_pb2
from lifetest_server.basics.temperature import TemperatureUnit, temperature_unit, unit_stated_in
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.document import Chart
from lifetest_server.presentation.wording import headed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 2_000
_THERMAL = ("arrhenius", "eyring")
_POWERS = ("power", "coffin_manson")


def stress_name(stress: Stress) -> str:
    return stress.name or stress.law or ""


def stress_heading(stress: Stress) -> str:
    return headed(stress_name(stress), unit_symbol(stress))


def unit_symbol(stress: Stress) -> str:
    """A temperature's unit, unless its name already says it."""
    known = stress.law in _THERMAL or stress.temperature_unit
    return _unit(stress).symbol if known and not unit_stated_in(stress.name) else ""


def _unit(stress: Stress) -> TemperatureUnit:
    return temperature_unit(stress.temperature_unit, stress.name)


def life_stress_plot(fit: FitAcceleratedResponse, stresses: Sequence[Stress], data: life_data_pb2.LifeData) -> Chart:
    alone = len(stresses) == 1 and not (fit.factors or fit.equivalent)

    def draw(*panels: Axes) -> None:
        for axes, stress in zip(panels, stresses, strict=True):
            _draw_curves(axes, fit, stress)
            if alone:
                _draw_units(axes, stress, data)
            _scale(axes, stress, FAMILIES[Distribution(fit.distribution or "weibull")].log_time)
            axes.set(xlabel=stress_heading(stress), ylabel=headed("Life", data.time_unit))
        canvas.legend_below(panels[0], 5)

    others = "stresses and factors" if fit.factors else "stresses"
    held = "values in use" if fit.model else "means" + " and reference levels" * bool(fit.factors)
    caption = "The band is the spread of lives under the fitted model, not a confidence band. " + (
        "A failure found at an inspection is drawn at that inspection."
        if alone
        else "The stress changed, so no unit has a place here."
        if fit.equivalent
        else f"The other {others} are held at their {held}, so the units tested are not drawn."
    )
    return Chart(
        "Life against stress", caption, draw, (5.8, 3.8 if alone else 0.5 + 2.3 * len(stresses)), len(stresses)
    )


def _draw_curves(axes: Axes, fit: FitAcceleratedResponse, stress: Stress) -> None:
    curve = [(p.value, p.b10, p.median, p.b90) for p in fit.curve if p.stress == stress_name(stress)]
    values, low, median, high = np.array(curve).T
    axes.plot(values, median, color=canvas.BLUE, label="Median")
    axes.fill_between(values, low, high, color=canvas.BLUE, alpha=0.12, linewidth=0, label="B10 to B90")
    if stress.use_value is not None:
        axes.axvline(stress.use_value, color=canvas.MUTED, linestyle=":", linewidth=1.2, label="In use")


def _draw_units(axes: Axes, stress: Stress, data: life_data_pb2.LifeData) -> None:
    values, lower, upper = np.array([stress.values, data.lower, data.upper])[
        :, :: math.ceil(len(data.lower) / _MOST_POINTS)
    ]
    failed = np.isfinite(upper)
    axes.plot(values[failed], upper[failed], "o", color=canvas.INK, markersize=4, label="Failures")
    if not failed.all():
        axes.plot(
            values[~failed],
            lower[~failed],
            "^",
            color=canvas.COLOURS[1],
            markersize=5.5,
            fillstyle="none",
            label="Suspensions",
        )


def _scale(axes: Axes, stress: Stress, log_life: bool) -> None:
    """Each law is drawn on the scales on which it is straight, or nearly so."""
    if log_life:
        canvas.log_scale(axes, "y", axes.dataLim.minposy / 1.4, min(axes.dataLim.ymax, 1e300) * 1.4)
    low, high = axes.dataLim.intervalx
    if stress.law in _POWERS:
        margin = (high / low) ** 0.04
        canvas.log_scale(axes, "x", low / margin, high * margin)
    elif stress.law in _THERMAL:
        unit = _unit(stress)
        # Matplotlib tries the scale at 0, which in kelvins has no reciprocal.
        reciprocal = (lambda t: -1 / np.maximum(unit.to_kelvins(t), 1e-9), lambda x: unit.from_kelvins(-1 / x))
        axes.set_xscale("function", functions=reciprocal)
        kelvin = unit.to_kelvins(np.array([low, high]))
        axes.set_xlim(*unit.from_kelvins(kelvin * (kelvin / kelvin[::-1]) ** 0.04))
        canvas.plain_ticks(axes.xaxis)
