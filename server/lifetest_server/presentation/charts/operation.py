"""How plans behave at each true level of quality."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING

from lifetest.results.plan import OperatingPoint, Plan
from lifetest_server.presentation import plan_terms
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.document import Chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Curve:
    name: str
    points: Sequence[OperatingPoint]
    # The acceptable and the rejectable level.
    marks: Sequence[OperatingPoint] = ()


def operating_characteristic(plans: Sequence[Plan], names: Sequence[str] = ()) -> Chart:
    return acceptance_chart(_curves(plans, names), plan_terms.level_heading(plans[0]))


def acceptance_chart(curves: Sequence[Curve], level_heading: str) -> Chart:
    def draw(axes: Axes) -> None:
        _draw(axes, curves, lambda point: point.accept_probability)
        axes.set(xlabel=level_heading, ylabel="Chance of acceptance", ylim=(0, 1.02))
        canvas.percent_ticks(axes.yaxis)

    caption = "The chance that a product is accepted, at each true level." + _about_marks(curves)
    return Chart("Operating characteristic", caption, draw, _inches(curves))


def expected_time(plans: Sequence[Plan], names: Sequence[str] = ()) -> Chart:
    curves, first = _curves(plans, names), plans[0]

    def draw(axes: Axes) -> None:
        _draw(axes, curves, length_to_verdict)
        axes.set(xlabel=plan_terms.level_heading(first), ylabel=plan_terms.total_heading(first))
        axes.set_ylim(0, 1.08 * axes.dataLim.ymax)

    title = "Expected trials" if plan_terms.counts_trials(first) else "Expected time"
    title = f"Expected {plan_terms.total_name(first).lower()}" if plan_terms.has_shape(first) else title
    caption = "The mean length of the test until its verdict, at each true level." + _about_marks(curves)
    return Chart(title, caption, draw, _inches(curves))


def _curves(plans: Sequence[Plan], names: Sequence[str]) -> list[Curve]:
    names = names or [plan_terms.plan_name(plan) for plan in plans]
    return [
        Curve(name, plan.curve, [point for point in (plan.at_acceptable, plan.at_rejectable) if point])
        for name, plan in zip(names, plans, strict=True)
    ]


def _inches(curves: Sequence[Curve]) -> tuple[float, float]:
    """Taller by the legend's rows."""
    width, height = canvas.HALF_PAGE
    return width, height + 0.15 * (len(curves) - 1)


def _about_marks(curves: Sequence[Curve]) -> str:
    return " Dots mark the levels of the requirement." * any(curve.marks for curve in curves)


def length_to_verdict(point: OperatingPoint) -> float:
    """Plans are compared as a run follows them: none goes on after its verdict."""
    trials = point.expected_trials_to_verdict or point.expected_trials
    return trials or point.expected_time_to_verdict or point.expected_total_time or point.expected_duration or 0.0


def _level(point: OperatingPoint) -> float:
    return point.mtbf or point.fraction or 0.0


def _draw(axes: Axes, curves: Sequence[Curve], height: Callable[[OperatingPoint], float]) -> None:
    for curve, colour, dash in zip(curves, cycle(canvas.COLOURS), cycle(canvas.DASHES)):
        points = sorted([*curve.points, *curve.marks], key=_level)
        axes.plot([_level(p) for p in points], [height(p) for p in points], dash, color=colour, label=f" {curve.name}")
        axes.plot([_level(p) for p in curve.marks], [height(p) for p in curve.marks], "o", color=colour, markersize=4.5)
    low, high = axes.dataLim.intervalx
    if 0 < 12 * low < high:
        canvas.log_scale(axes, "x", low, high)
    else:
        canvas.few_ticks(axes.xaxis)
    if curves[0].points[0].mtbf is None:
        canvas.percent_ticks(axes.xaxis)
    if len(curves) > 1:
        canvas.legend_below(axes, 2 if max(len(curve.name) for curve in curves) < 22 else 1)
