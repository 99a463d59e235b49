"""A cost against what is chosen, with the cheapest choice and the cost of doing nothing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lifetest.results.prediction import CostPoint
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.document import Chart
from lifetest_server.presentation.wording import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A cost soars towards one end of its curve, which would flatten the rest.
_OVER_MARKS, _OVER_LOWEST = 1.2, 1.8
_SIZE = (5.0, 3.8)


@dataclass(frozen=True)
class Policy:
    name: str
    curve: Sequence[CostPoint]
    best: float | None  # None where doing nothing is as good
    least_cost: float | None


def cost_chart(
    choice: str,
    cost: str,
    policies: Sequence[Policy],
    nothing: tuple[str, float],
    *,
    own: tuple[str, float | None, float | None] = ("", None, None),
    by_ratio: bool = False,
    fitted: bool = False,
) -> Chart:
    """`choice` and `cost` name the axes. `own` is the name of the user's own choice, that choice, and its cost."""
    own_name, own_choice, own_cost = own

    def draw(axes: Axes) -> None:
        for policy, colour, dash, marker in zip(policies, canvas.COLOURS, canvas.DASHES, canvas.MARKERS, strict=False):
            choices, costs = zip(*((point.choice, point.cost) for point in policy.curve), strict=True)
            axes.plot(choices, costs, color=colour, linestyle=dash, label=policy.name)
            if policy.best and policy.least_cost:
                said = f"Least: {number(policy.least_cost)} at {number(policy.best)}"
                axes.plot(policy.best, policy.least_cost, marker, color=colour, label=said, clip_on=False)
        axes.axhline(nothing[1], color=canvas.MUTED, linestyle=":", label=f"{nothing[0]}: {number(nothing[1])}")
        if own_choice and own_cost:
            said = f"{own_name}: {number(own_cost)}"
            axes.plot(own_choice, own_cost, "^", color=canvas.RED, label=said, clip_on=False)
        lowest = [min(point.cost for point in policy.curve) for policy in policies]
        top = max(_OVER_MARKS * max(nothing[1], own_cost or 0), _OVER_LOWEST * max(lowest))
        axes.set(xlabel=choice, ylabel=cost, ylim=(0, top or 1))
        if by_ratio:
            canvas.log_scale(axes, "x", *axes.dataLim.intervalx)
        else:
            axes.set_xlim(0, min(policy.curve[-1].choice for policy in policies))
            canvas.few_ticks(axes.xaxis)
        canvas.legend_below(axes, 2)

    pays = any(policy.best for policy in policies)
    caption = "The dotted line is the cost of doing nothing" + ("." if pays else ", which no choice beats.")
    return Chart(
        "Cost", caption + " The curve follows the best fit, and does not show its error." * fitted, draw, _SIZE
    )
