"""A fit on probability paper."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from lifetest.results.common import Estimate
from lifetest.results.empirical import GetPlotPointsResponse
from lifetest.results.fitting import Bounds, FitResponse
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.prose import counted
from lifetest_server.presentation import wording
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.charts.paper import Paper
from lifetest_server.presentation.document import Chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INCHES = (5.8, 4.0)


def probability_plot(paper: Paper, plotted: GetPlotPointsResponse, fit: FitResponse, family: str) -> Chart:
    """`fit` holds B-lives from the bottom of the paper to its top."""
    assert fit.sample and fit.bounds
    lives, unit, level = fit.quantiles, fit.sample.time_unit, wording.level(fit.bounds)

    def draw(axes: Axes) -> None:
        line = [life.value if fit.model else life.lower or 0.0 for life in lives]
        paper.rule(axes, plotted.points, line, unit)
        if plotted.points:
            paper.points(axes, plotted.points, label="Failures")
        if fit.model:
            paper.line(axes, line, [life.probability or 0 for life in lives], label=f"{wording.label(family)} fit")
        paper.band(axes, lives, level)
        canvas.legend_below(axes)

    method = f"The band holds for each B-life by itself: {wording.band_method(fit.bounds, lives)}"
    subtitle = f"{wording.described(fit.model, unit)}. " if fit.model else ""
    subtitle += f"{tally(fit.sample.units, fit.sample.failures)}."
    return Chart(title_of(paper), f"{_about_points(plotted)} {method}", draw, INCHES, subtitle=subtitle)


def title_of(paper: Paper) -> str:
    return f"{wording.label(paper.family.name)} probability plot"


def tally(units: int, failures: int) -> str:
    return f"{counted(failures, 'failure')}, {counted(units - failures, 'suspension')}"


def curved_plot(
    paper: Paper,
    plotted: GetPlotPointsResponse,
    line: Mapping[float, float],
    reliability: Sequence[Estimate],
    bounds: Bounds | None,
    name: str,
    time_unit: str,
    subtitle: str,
) -> Chart:
    """A model that is no straight line on any paper. `line` has its fraction failed at many times, in order."""
    times = list(line)
    limits = np.array([(it.upper, it.lower) for it in reliability], dtype=float).T
    fitted, (least, most) = _on_paper(list(line.values())), _on_paper(1 - limits)
    bounded = bounds if not np.isnan(least).all() else None

    def draw(axes: Axes) -> None:
        paper.rule(axes, plotted.points, [], time_unit, times)
        axes.set_xlim(times[0], times[-1])
        paper.points(axes, plotted.points, label="Failures")
        paper.line(axes, times, fitted.tolist(), label=name)
        if bounded:
            band = ([it.time or 0.0 for it in reliability], paper.height(least), paper.height(most))
            axes.fill_between(*band, color=canvas.BLUE, alpha=0.12, linewidth=0, label=wording.level(bounded))
        canvas.legend_below(axes)

    method = ""
    if bounded:
        method = (
            f" The band joins the bounds at {len(reliability)} times, and holds for each by itself: "
            f"{wording.band_method(bounded, reliability)}"
        )
    return Chart(title_of(paper), _about_points(plotted) + method, draw, INCHES, subtitle=subtitle)


def _on_paper(fractions: ArrayLike) -> Floats:
    """A fraction of 0 or 1 lies infinitely far off the paper."""
    clipped: Floats = np.clip(fractions, 1e-300, 1 - 1e-16)
    return clipped


def _about_points(plotted: GetPlotPointsResponse) -> str:
    if not plotted.points:
        return " ".join(["There is no failure to plot.", *plotted.notes])
    ranked = plotted.points[0].rank is not None
    return " ".join(["Failures are at Benard's median ranks, adjusted for any suspensions."] * ranked + plotted.notes)
