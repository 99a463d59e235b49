"""Times to failure from measurements of wear or drift."""

from functools import cached_property

from lifetest.results.field import FitDegradationResponse
from lifetest.results.fitting import FitResponse
from lifetest.v1 import common_pb2, fitting_pb2, goodness_pb2
from lifetest_server.basics.prose import counted
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.degradation import degradation_chart
from lifetest_server.presentation.document import Chart, Column, Fingerprint, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.presenter import UNDEFINED, Charts, Presenter, Tables
from lifetest_server.presentation.wording import a_fit, bounds_method, brief, headed, in_full, words

_LINES = {
    "linear": "value = intercept + slope t",
    "exponential": "ln value = intercept + slope t",
    "power": "ln value = intercept + slope ln t",
    "logarithmic": "value = intercept + slope ln t",
    "square_root": "value = intercept + slope √t",
}


class Degradation(Presenter):
    kind = "Degradation analysis"
    answer: FitDegradationResponse

    def summary(self) -> Summary:
        found, life = self.answer, self._life
        reaching = sum(unit.time is not None for unit in found.units)
        share = f"{reaching:,} of {counted(len(found.units), 'unit')}"
        drift = f"The fitted {words(found.drift)} drift reaches the limit of {in_full(self.request.limit)} in {share}."
        figures: list[KeyFigure | None] = [
            KeyFigure("Units that reach the limit", in_full(reaching), f"of {len(found.units):,}")
        ]
        if isinstance(life, str):
            return Summary(drift, figures, [self._drifts()], [*found.notes, life], found.assumptions)
        assert life.bounds and life.model
        confidence, family = Confidence.of(life.bounds), life.model.distribution
        lead = parts.lead_estimate(life.quantiles, [], self.unit, False)
        estimates = estimate_table(parts.named_estimates(life), confidence, bounds_method(life.bounds), family)
        return Summary(
            f"{lead.sentence(confidence)}, by {a_fit(family)} to the times at which the limit is reached. {drift}",
            [lead.figure(confidence), *figures],
            [estimates],
            [*found.notes, *life.notes],
            [*found.assumptions, *life.assumptions],
        )

    def charts(self) -> Charts:
        return {"degradation": self._chart}

    def tables(self) -> Tables:
        return {"estimates": self._drifts, "data": self._measurements}

    def details(self) -> list[Section]:
        line = f"Each unit's line is fitted by least squares: {_LINES[self.answer.drift or 'linear']}."
        return [
            Section("Drift of each unit", [line, None if isinstance(self._life, str) else self._drifts()]),
            *super().details(),
            Section("Data", [self._measurements()]),
        ]

    def fingerprint(self) -> Fingerprint:
        return parts.data_fingerprint(self._measurements())

    @cached_property
    def _life(self) -> FitResponse | str:
        """The recommended family's fit to the times, or why they have none."""
        data = self.answer.to_message().data
        try:
            family = (
                self.ask(goodness_pb2.RankDistributionsRequest(data=data, skip_tests=True)).to_message().recommended
            )
            if family in (common_pb2.DISTRIBUTION_EXPONENTIAL, common_pb2.DISTRIBUTION_RAYLEIGH):
                return "Too few units reach the limit to show how their lives are spread."
            options = fitting_pb2.FitOptions(distribution=family, quantiles=parts.USUAL_QUANTILES)
            fit: FitResponse = self.ask(fitting_pb2.FitRequest(data=data, options=options))
        except UNDEFINED as refusal:
            return f"The times have no life distribution: {refusal.problem}"
        return fit if fit.model else "The times have no life distribution, since no unit reaches the limit."

    def _chart(self) -> Chart:
        return degradation_chart(self.answer, self.given.paths, self.request.limit, self.unit)

    def _drifts(self) -> Table:
        columns = [
            Column("unit", "Unit", str),
            Column("intercept", "Intercept"),
            Column("slope", "Slope"),
            Column("r_squared", "R²"),
            Column("time", headed("Reaches the limit at", self.unit)),
        ]
        table = Table.of(self.answer.units, columns, most_shown=limits.REPORT_ROWS.most)
        errors = self.answer.to_message().data.time_errors
        if not any(errors):
            return table
        rows = [
            [*row, None if unit.time is None else error]
            for row, unit, error in zip(table.rows, self.answer.units, errors, strict=True)
        ]
        caption = "A fit made here allows for these errors. One of the times alone, as from a CSV, would not."
        columns = [*table.columns, Column("time_error", "Its standard error", brief)]
        return Table(columns, rows, caption, table.most_shown)

    def _measurements(self) -> Table:
        rows = [
            [unit.unit, time, value]
            for unit, path in zip(self.answer.units, self.request.paths, strict=True)
            for time, value in zip(path.times, path.values, strict=True)
        ]
        columns = [
            Column("unit", "Unit", str),
            Column("time", headed("Time", self.unit), in_full),
            Column("value", "Value", in_full),
        ]
        return Table(columns, rows, most_shown=limits.REPORT_ROWS.most)
