"""The points of a probability plot, and estimates that come without bounds."""

from lifetest.results.common import LifeModel
from lifetest.results.empirical import EstimateParametersResponse, GetPlotPointsResponse
from lifetest.v1 import empirical_pb2
from lifetest_server.basics.prose import counted
from lifetest_server.presentation.charts.groups import Group, grouped_plot
from lifetest_server.presentation.charts.paper import Paper
from lifetest_server.presentation.document import Chart, Column, Facts, KeyFigure, Summary, Table
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects import plotting
from lifetest_server.presentation.subjects.presenter import Charts, Tables
from lifetest_server.presentation.subjects.sample import OfSample
from lifetest_server.presentation.wording import b_life, chance, described, in_full, label, unit_of, with_unit, words


class _Plotted(OfSample):
    @property
    def family(self) -> str:
        return str(self.given.distribution or "weibull")

    def plot(self, name: str, model: LifeModel | None) -> Chart:
        request = empirical_pb2.GetPlotPointsRequest(
            data=self.request.data,
            distribution=self.request.distribution,
            plotting_position=self.request.plotting_position,
        )
        points = self.ask(request).points
        paper = Paper.around(self.family, points)
        group = Group(name, points, plotting.line_of(self.ask, model, paper))
        subtitle = f"{described(model, self.unit)}. " if model else ""
        caption = "Failures that follow the family lie near a straight line."
        return grouped_plot(paper, [group], self.unit, caption, f"{subtitle}{parts.tally_of(self.request.data)}.")


class PlotPoints(_Plotted):
    kind = "Probability plot"
    answer: GetPlotPointsResponse

    def summary(self) -> Summary:
        points = self.answer.points
        headline = "No unit failed, so there is no point to plot."
        if points:
            last = f"{chance(points[-1].probability)} failed by {with_unit(points[-1].time, self.unit, 10)}"
            headline = f"The plot has {counted(len(points), 'point')}, up to {last}."
        return Summary(headline, [KeyFigure("Points", in_full(len(points)))], [self._points()], self.answer.notes)

    def charts(self) -> Charts:
        return {"probability": lambda: self.plot("Failures", None)}

    def tables(self) -> Tables:
        return {"plot_points": self._points, "data": self.data_table}

    def _points(self) -> Table:
        return plotting.points_table(self.answer, self.family, self.unit)


class OtherEstimator(_Plotted):
    kind = "Parameters without bounds"
    answer: EstimateParametersResponse

    def summary(self) -> Summary:
        found = self.answer
        assert found.model
        method = "corrected maximum likelihood" if found.estimator == "bias_corrected" else words(found.estimator)
        method += " with a given shape" * self.request.HasField("known_shape")
        figures = [
            KeyFigure(label(name), with_unit(value, unit_of(name, self.unit)))
            for name, value in found.model.parameters.items()
            if name != "mean"
        ]
        facts = [("Correlation", with_unit(found.correlation, "")), ("Bias factor", with_unit(found.correction, ""))]
        return Summary(
            f"By {method}, the distribution is {described(found.model, self.unit)}. This method gives no bounds.",
            [*figures, KeyFigure("Mean life", with_unit(found.mean, self.unit))],
            [
                Facts(
                    [*((f"{b_life(it.probability)} life", with_unit(it.time, self.unit)) for it in found.lives), *facts]
                )
            ],
            found.notes,
            found.assumptions,
        )

    def charts(self) -> Charts:
        return {"probability": lambda: self.plot(label(self.answer.estimator), self.answer.model)}

    def tables(self) -> Tables:
        return {"estimates": self._estimates, "data": self.data_table}

    def _estimates(self) -> Table:
        assert self.answer.model
        rows = list(({"mean": self.answer.mean} | self.answer.model.parameters).items())
        rows += [(b_life(life.probability).lower(), life.time) for life in self.answer.lives]
        about = {"distribution": self.family, "estimator": self.answer.estimator}
        return Table([Column("quantity", "Quantity", str), Column("value", "Estimate")], rows, about=about)
