"""The forecast for one unit."""

import math

from lifetest.results.single_units import ForecastUnitResponse
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.diagnosis import unit_forecast
from lifetest_server.presentation.document import Chart, Column, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.inputs import stated_inputs, stated_table
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import chance, headed, in_full, number, with_unit

_MOST_CHARTS = 6


class UnitForecast(Presenter):
    kind = "Forecast for one unit"
    answer: ForecastUnitResponse

    @property
    def _level(self) -> str:
        return chance(self.given.confidence or DEFAULT_CONFIDENCE, 8)

    def summary(self) -> Summary:
        found, unit = self.answer, self.unit
        assert found.crossing
        several = len(found.parameters) > 1
        crossing = (max if self.request.last_crossing else min)(found.parameters, key=lambda it: it.crossing)
        named = several and crossing.crossing < math.inf
        figures = [
            KeyFigure("Replace by the age", with_unit(found.crossing.lower, unit), f"{self._level} lower bound"),
            KeyFigure("Time left", with_unit(found.remaining, unit), "from the last reading"),
            KeyFigure("Bound set by", found.governing) if several else None,
            KeyFigure("Expected crossing", with_unit(found.crossing.value, unit), f"of {crossing.name}" * named),
            KeyFigure("Extrapolation", f"{number(found.extrapolation, 2)} ×", "the span of the readings")
            if found.extrapolation < math.inf
            else None,
        ]
        return Summary(found.summary, figures, [self._parameters()], found.notes, found.assumptions)

    def charts(self) -> Charts:
        return {"unit_forecast": lambda: self._chart(self.answer.governing)}

    def tables(self) -> Tables:
        return {"results": self._parameters, "data": self._readings}

    def details(self) -> list[Section]:
        others = [it.name for it in self.answer.parameters if it.name != self.answer.governing]
        lines = [
            Column("name", "Parameter", str),
            Column("intercept", "Intercept"),
            Column("slope", "Slope"),
            Column("residual_sd", "Scatter"),
        ]
        return [
            Section("", [self._chart(name) for name in others[:_MOST_CHARTS]]),
            Section(
                "The lines", [Table.of(self.answer.parameters, lines, "On the scale on which each drift is straight.")]
            ),
            Section("Inputs", [stated_inputs(self.request), stated_table(self.request.limits), self._readings()]),
        ]

    def _chart(self, name: str) -> Chart:
        found = next(it for it in self.answer.parameters if it.name == name)
        path = next((it for it in self.given.paths if it.unit == name), self.given.paths[0])
        bound = found.earliest_reading if self.request.for_reading else found.earliest
        return unit_forecast(
            found, path, bound, "Band" if self.request.last_crossing else f"{self._level} band", self.unit
        )

    def _parameters(self) -> Table:
        columns = [
            Column("name", "Parameter", str),
            Column("limit", "Limit", in_full),
            Column("crossing", headed("Crossing", self.unit)),
            Column("earliest", "Lower bound"),
            Column("earliest_reading", "For a single reading"),
        ]
        return Table.of(self.answer.parameters, columns)

    def _readings(self) -> Table:
        columns = [
            Column("parameter", "Parameter", str),
            Column("time", headed("Age", self.unit), in_full),
            Column("value", "Value", in_full),
        ]
        rows = [
            [path.unit, *pair] for path in self.request.paths for pair in zip(path.times, path.values, strict=False)
        ]
        return Table(columns, rows, most_shown=limits.REPORT_ROWS.most)
