"""A distribution with given parameters."""

import numpy as np

from lifetest.results.distribution import DistributionPoint, EvaluateDistributionResponse
from lifetest.v1 import distribution_pb2
from lifetest_server.presentation.charts.curves import over_time
from lifetest_server.presentation.document import Chart, Column, KeyFigure, Summary, Table
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import b_life, chance, described, headed, in_full, with_unit

_CURVE_POINTS = 120


class GivenDistribution(Presenter):
    kind = "Life distribution"
    answer: EvaluateDistributionResponse

    def summary(self) -> Summary:
        found, unit = self.answer, self.request.time_unit
        assert found.model
        claim = f"half the units fail by {with_unit(found.median, unit)}"
        if found.points:
            age = with_unit(found.points[0].time, unit, 10)
            claim = f"{chance(found.points[0].reliability)} of the units survive to {age}"
        elif found.lives:
            claim = (
                f"{chance(found.lives[0].probability, 8)} of the units fail by {with_unit(found.lives[0].time, unit)}"
            )
        figures = [
            KeyFigure("Mean life", with_unit(found.mean, unit)),
            KeyFigure("Median life", with_unit(found.median, unit)),
            KeyFigure("Standard deviation", with_unit(found.sd, unit)),
        ]
        lives = [
            Column("probability", "Life", b_life),
            Column("reliability", "Reliability", lambda share: chance(share, 8)),
            Column("time", headed("Age", unit)),
        ]
        return Summary(
            f"Under this distribution ({described(found.model, unit)}), {claim}.",
            figures,
            [self._points(), Table.of(found.lives, lives)],
            found.notes,
            assumptions=["The parameters are taken as known, so the results have no confidence bounds."],
        )

    def charts(self) -> Charts:
        return {
            "reliability": lambda: self._curve("Reliability", "The chance of surviving to each age."),
            "hazard": lambda: self._curve("Hazard", "The failure rate of the units that have survived to each age."),
        }

    def tables(self) -> Tables:
        return {"points": self._points}

    def _points(self) -> Table:
        columns = [
            Column("time", headed("Time", self.request.time_unit), in_full),
            Column("reliability", "Reliability", chance),
            Column("unreliability", "Failed by then", chance),
            Column("density", "Density"),
            Column("hazard", "Hazard"),
            Column("expected_failures", "Expected failures"),
        ]
        return Table.of(self.answer.points, columns)

    def _curve(self, quantity: str, caption: str) -> Chart:
        assert self.answer.model
        request = distribution_pb2.EvaluateDistributionRequest(model=self.request.model, quantiles=[0.99])
        end = self.ask(request).lives[0].time
        request.times[:] = np.linspace(0, end if 0 < end < np.inf else 1.0, _CURVE_POINTS)[1:].tolist()
        points: list[DistributionPoint] = self.ask(request).points
        values = [getattr(point, quantity.lower()) for point in points]
        unit = self.request.time_unit
        return over_time(quantity, caption, request.times, values, unit, subtitle=described(self.answer.model, unit))
