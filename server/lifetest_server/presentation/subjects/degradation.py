"""Times to failure from measurements of wear or drift."""

from lifetest.result import wrap
from lifetest.results.field import FitDegradationResponse
from lifetest.results.fitting import FitResponse
from lifetest.v1 import field_pb2, fitting_pb2, goodness_pb2
from lifetest_server.basics.prose import counted
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.degradation import degradation_chart
from lifetest_server.presentation.document import Block, Callout, Chart, Column, Document, Notes, Section, Table
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects.estimates import estimate_table
from lifetest_server.presentation.subjects.presenter import Ask, Charts, Tables, unless_undefined
from lifetest_server.presentation.wording import bounds_method, brief, headed, in_full, words

_LINES = {
    "linear": "value = intercept + slope t",
    "exponential": "ln value = intercept + slope t",
    "power": "ln value = intercept + slope ln t",
    "logarithmic": "value = intercept + slope ln t",
    "square_root": "value = intercept + slope √t",
}


class Degradation:
    def __init__(self, request: field_pb2.FitDegradationRequest, ask: Ask) -> None:
        self._request, self._ask, self._unit = request, ask, request.time_unit
        self._fit: FitDegradationResponse = ask(request)

    def charts(self) -> Charts:
        return {"degradation": self._chart}

    def tables(self) -> Tables:
        return {"estimates": self._drifts, "data": self._measurements}

    def document(self) -> Document:
        fit, data = self._fit, self._measurements()
        reaching = sum(unit.time is not None for unit in fit.units)
        share = f"{reaching:,} of {counted(len(fit.units), 'unit')}"
        summary = f"The fitted {words(fit.drift)} drift reaches the limit of {in_full(self._request.limit)} in {share}."
        method = [
            f"Each unit's line is fitted by least squares: {_LINES[fit.drift or 'linear']}.",
            *fit.assumptions,
        ]
        sections = [
            Section("", [Callout(summary), Notes(fit.notes)]),
            Section("Inputs", [stated_inputs(self._request)]),
            Section("Drift of each unit", [self._chart(), self._drifts()]),
            Section("Life distribution", unless_undefined(self._lives)),
            Section("Method and assumptions", [Notes(method)]),
            Section("Data", [data]),
        ]
        return Document("Degradation analysis", sections, parts.data_fingerprint(data))

    def _lives(self) -> list[Block]:
        data = self._fit.to_message().data
        ranking = self._ask(goodness_pb2.RankDistributionsRequest(data=data, skip_tests=True))
        options = fitting_pb2.FitOptions(distribution=ranking.to_message().recommended, quantiles=parts.USUAL_QUANTILES)
        fit: FitResponse = self._ask(fitting_pb2.FitRequest(data=data, options=options))
        assert fit.bounds
        estimates = estimate_table(parts.named_estimates(fit), bounds_method(fit.bounds))
        return [ranking.summary, estimates, Notes([*fit.notes, *fit.assumptions])]

    def _chart(self) -> Chart:
        return degradation_chart(self._fit, wrap(self._request).paths, self._request.limit, self._unit)

    def _drifts(self) -> Table:
        columns = [
            Column("unit", "Unit", str),
            Column("intercept", "Intercept"),
            Column("slope", "Slope"),
            Column("r_squared", "R²"),
            Column("time", headed("Reaches the limit at", self._unit)),
        ]
        table = Table.of(self._fit.units, columns, most_shown=limits.REPORT_ROWS.most)
        errors = self._fit.to_message().data.time_errors
        if not any(errors):
            return table
        rows = [
            [*row, None if unit.time is None else error]
            for row, unit, error in zip(table.rows, self._fit.units, errors, strict=True)
        ]
        caption = "The bounds below allow for these errors. A fit of the times alone, as from a CSV, would not."
        columns = [*table.columns, Column("time_error", "Its standard error", brief)]
        return Table(columns, rows, caption, table.most_shown)

    def _measurements(self) -> Table:
        rows = [
            [unit.unit, time, value]
            for unit, path in zip(self._fit.units, self._request.paths, strict=True)
            for time, value in zip(path.times, path.values, strict=True)
        ]
        columns = [
            Column("unit", "Unit", str),
            Column("time", headed("Time", self._unit), in_full),
            Column("value", "Value", in_full),
        ]
        return Table(columns, rows, most_shown=limits.REPORT_ROWS.most)
