"""The points of a probability plot, and the line that is drawn through them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lifetest.result import wrap
from lifetest.results.common import LifeModel
from lifetest.results.empirical import GetPlotPointsResponse
from lifetest.v1 import common_pb2, distribution_pb2, empirical_pb2, life_data_pb2
from lifetest_server.basics.assumptions import unseen_note
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.paper import LINE_POINTS, Paper
from lifetest_server.presentation.document import Column, Table
from lifetest_server.presentation.subjects.presenter import Ask
from lifetest_server.presentation.wording import chance, headed, in_full

# Each share of the units that can fail, with its life.
Population = Sequence[tuple[float, LifeModel | None]]


def plot_points(
    ask: Ask, data: life_data_pb2.LifeData, family: "common_pb2.Distribution.ValueType", drawn: Population = ()
) -> GetPlotPointsResponse:
    """`drawn` is the model that the plot shows, where that is not the family's own fit to these data."""
    request = empirical_pb2.GetPlotPointsRequest(data=data, distribution=family)
    first, last = max(min(data.entry, default=0.0), 0.0), max(data.seen_until, default=np.inf)
    if (first > 0 or last < np.inf) and drawn and all(model for _, model in drawn):
        before = failed_by(ask, drawn, [first])[0] if first else 0.0
        response = _within(
            ask, request, first, last, (before, failed_by(ask, drawn, [last])[0] if last < np.inf else 1.0)
        )
    else:
        response = ask(request).to_message()
    points: GetPlotPointsResponse = wrap(response)
    return points


def points_table(plotted: GetPlotPointsResponse, family: str, unit: str = "") -> Table:
    columns = [
        Column("time", headed("Time", unit), in_full),
        Column("rank", "Adjusted rank"),
        Column("probability", "Fraction failed", chance),
        Column("x", ""),
        Column("y", ""),
    ]
    table = Table.of(plotted.points, columns, most_shown=limits.REPORT_ROWS.most)
    return replace(table, about={"distribution": family})


def entry_remark(data: life_data_pb2.LifeData) -> str:
    """For a plot of several groups."""
    remark = " Where no unit was seen from new, the points start from the fraction that their line has failed by then."
    return remark * any(entry > 0 for entry in data.entry)


def failed_by(ask: Ask, population: Population, times: Sequence[float]) -> list[float]:
    failed = np.zeros(len(times))
    for share, model in population:
        assert model
        request = distribution_pb2.EvaluateDistributionRequest(model=model.to_message(), times=times)
        failed += share * np.array([point.unreliability for point in ask(request).points])
    return [float(fraction) for fraction in failed]


def line_of(ask: Ask, model: LifeModel | None, paper: Paper) -> list[float]:
    if model is None:
        return []
    request = distribution_pb2.EvaluateDistributionRequest(
        model=model.to_message(), quantiles=paper.fractions(LINE_POINTS)
    )
    return [life.time for life in ask(request).lives]


def _within(
    ask: Ask, request: empirical_pb2.GetPlotPointsRequest, first: float, last: float, failed: tuple[float, float]
) -> empirical_pb2.GetPlotPointsResponse:
    """The data show only fractions of those that fail within these ages. The model says how many those are."""
    data = request.data
    # Counting the first to enter as new, and the last limit as none, gives those fractions.
    if data.entry:
        data.lower[:] = [max(lower, own) for lower, own in zip(data.lower, data.entry, strict=True)]
    data.entry[:] = [own * (own > first) for own in data.entry]
    data.seen_until[:] = [own if own < last else np.inf for own in data.seen_until]
    response: empirical_pb2.GetPlotPointsResponse = ask(request).to_message()
    for point in response.points:
        point.probability = min(failed[0] + (failed[1] - failed[0]) * point.probability, 1 - 1e-12)
    response.notes.append(unseen_note(first, last, failed, "the model", data.time_unit))
    return response
