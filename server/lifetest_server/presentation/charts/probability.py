"""A fit on probability paper."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from lifetest.results.common import Estimate
from lifetest.results.empirical import GetPlotPointsResponse
from lifetest.results.fitting import Bounds, FitResponse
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

    method = f"The band holds for each B-life by itself: {wording.bounds_method(fit.bounds)}"
    return Chart(
        f"{wording.label(paper.family.name)} probability plot", f"{_about_points(plotted)} {method}", draw, INCHES
    )


def curved_plot(
    paper: Paper,
    plotted: GetPlotPointsResponse,
    reliability: Sequence[Estimate],
    bounds: Bounds | None,
    name: str,
    time_unit: str,
) -> Chart:
    """A model that is no straight line on any paper, from its reliability at many times."""
    times = [estimate.time or 0.0 for estimate in reliability]
    survival = np.array([(it.value, it.upper, it.lower) for it in reliability], dtype=float).T
    # A fraction of 0 or 1 lies infinitely far off the paper.
    fitted, least, most = np.clip(1 - survival, 1e-300, 1 - 1e-16)
    bounded = bounds if not np.isnan(least).all() else None

    def draw(axes: Axes) -> None:
        paper.rule(axes, plotted.points, [], time_unit, times)
        axes.set_xlim(times[0], times[-1])
        paper.points(axes, plotted.points, label="Failures")
        paper.line(axes, times, fitted.tolist(), label=name)
        if bounded:
            band = (times, paper.height(least), paper.height(most))
            axes.fill_between(*band, color=canvas.BLUE, alpha=0.12, linewidth=0, label=wording.level(bounded))
        canvas.legend_below(axes)

    method = f" The band holds for each time by itself: {wording.bounds_method(bounded)}" if bounded else ""
    return Chart(f"{wording.label(paper.family.name)} probability plot", _about_points(plotted) + method, draw, INCHES)


def _about_points(plotted: GetPlotPointsResponse) -> str:
    if not plotted.points:
        return " ".join(["There is no failure to plot.", *plotted.notes])
    ranked = plotted.points[0].rank is not None
    return " ".join(["Failures are at Benard's median ranks, adjusted for any suspensions."] * ranked + plotted.notes)
