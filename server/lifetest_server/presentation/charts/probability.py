"""A fit on probability paper."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from lifetest.results.common import Estimate
from lifetest.results.empirical import GetPlotPointsResponse
from lifetest.results.fitting import Bounds, FitResponse
from lifetest_server.basics.arrays import Floats
from lifetest_server.presentation import wording
from lifetest_server.presentation.charts import canvas
from lifetest_server.presentation.charts.paper import Paper
from lifetest_server.presentation.document import Chart

INCHES = (5.8, 3.8)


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
    return Chart(
        f"{wording.label(paper.family.name)} probability plot", f"{_about_points(plotted)} {method}", draw, INCHES
    )


def curved_plot(
    paper: Paper,
    plotted: GetPlotPointsResponse,
    line: Mapping[float, float],
    reliability: Sequence[Estimate],
    bounds: Bounds | None,
    name: str,
    time_unit: str,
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
    return Chart(f"{wording.label(paper.family.name)} probability plot", _about_points(plotted) + method, draw, INCHES)


def _on_paper(fractions: ArrayLike) -> Floats:
    """A fraction of 0 or 1 lies infinitely far off the paper."""
    clipped: Floats = np.clip(fractions, 1e-300, 1 - 1e-16)
    return clipped


def _about_points(plotted: GetPlotPointsResponse) -> str:
    if not plotted.points:
        return " ".join(["There is no failure to plot.", *plotted.notes])
    ranked = plotted.points[0].rank is not None
    return " ".join(["Failures are at Benard's median ranks, adjusted for any suspensions."] * ranked + plotted.notes)
