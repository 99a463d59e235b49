"""A fit on probability paper."""

from matplotlib.axes import Axes

from lifetest.results.empirical import GetPlotPointsResponse
from lifetest.results.fitting import FitResponse
from lifetest_server.reports import wording
from lifetest_server.reports.charts import canvas
from lifetest_server.reports.charts.paper import Paper
from lifetest_server.reports.document import Chart

INCHES = (5.8, 4.1)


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
        f"{wording.label(paper.family.name)} probability plot", f"{about_points(plotted)} {method}", draw, INCHES
    )


def about_points(plotted: GetPlotPointsResponse) -> str:
    if not plotted.points:
        return " ".join(["There is no failure to plot.", *plotted.notes])
    ranked = plotted.points[0].rank is not None
    return " ".join(["Failures are at Benard's median ranks, adjusted for any suspensions."] * ranked + plotted.notes)
