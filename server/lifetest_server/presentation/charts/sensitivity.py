"""A plan's true risks against the true Weibull shape."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lifetest.results.plan import Plan
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.document import Chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PARTIES = (("consumer", canvas.RED, "o-"), ("producer", canvas.BLUE, "s--"))


def risks_by_shape(plan: Plan) -> Chart:
    def draw(axes: Axes) -> None:
        for party, colour, style in _PARTIES:
            if (stated := getattr(plan, f"{party}_risk")) is None:
                continue
            risks = {row.shape: getattr(row, f"{party}_risk") for row in plan.sensitivity}
            # Over a range, the stated risk belongs to no one shape.
            risks |= {} if plan.shape_range else {plan.shape or 1.0: stated}
            shapes, values = zip(*sorted(risks.items()), strict=True)
            axes.plot(shapes, values, style, color=colour, markersize=4.5, label=f"{party.title()}'s", clip_on=False)
        if plan.shape_range:
            axes.axvspan(*plan.shape_range, color=canvas.GREEN, alpha=0.13, linewidth=0, label="Allowed for")
        else:
            axes.axvline(plan.shape or 1.0, color=canvas.MUTED, linestyle=":", label="Assumed")
        axes.set(xlabel="True Weibull shape", ylabel="True risk", ylim=(0, min(1.02, 1.15 * axes.dataLim.ymax) or 1))
        canvas.few_ticks(axes.xaxis)
        canvas.percent_ticks(axes.yaxis)
        canvas.legend_below(axes, 3)

    caption = "Below a shape of 1 units fail early, and above it they wear out. Only the dots are computed."
    return Chart("Risks at other shapes", caption, draw, canvas.HALF_PAGE)
