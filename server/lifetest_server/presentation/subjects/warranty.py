"""Warranty returns."""

import numpy as np

from lifetest.results.warranty import AnalyzeWarrantyResponse, ReturnsForecast
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.warranty import returns_by_age, returns_by_period
from lifetest_server.presentation.document import (
    Block,
    Chart,
    Column,
    Fingerprint,
    KeyFigure,
    Section,
    SideBySide,
    Summary,
    Table,
)
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import bounds_method, chance, in_full, label, number, p_value, with_unit

_SHOWN_PERIODS = 12
_FORECAST = ("expected", "lower", "upper", "cost", "lower_cost", "upper_cost")
_HEADINGS = ("Expected returns", "From", "To", "Expected cost", "Cost from", "Cost to")


class Warranty(Presenter):
    kind = "Warranty returns"
    answer: AnalyzeWarrantyResponse

    @property
    def _confidence(self) -> Confidence:
        return Confidence.of(self.given)

    @property
    def _interval(self) -> str:
        return f"{chance(self._confidence.level, 8)} interval"

    def summary(self) -> Summary:
        found, total, fit = self.answer, self.answer.total, self.answer.fit
        assert total and fit and fit.sample
        costs = f"{self._interval}: {number(total.lower_cost or 0)} to {number(total.upper_cost or 0)}"
        figures = [
            KeyFigure(
                "Returns to come",
                number(total.expected),
                f"{self._interval}: {in_full(total.lower)} to {in_full(total.upper)}",
            ),
            KeyFigure("Their cost", with_unit(total.cost, ""), costs),
            *parts.parameter_figures(fit.parameters, self._confidence, self.unit)[:1],
            KeyFigure("Returned so far", in_full(fit.sample.failures), f"of {fit.sample.units:,} units"),
        ]
        results = [self._forecast(_SHOWN_PERIODS), self._shipments(only_worse=True), self._estimates()]
        return Summary(found.summary, figures, results, found.notes, found.assumptions)

    def charts(self) -> Charts:
        family, unit = label(self.given.distribution or "weibull"), self.unit
        return {"forecast": self._by_period, "returns_by_age": lambda: returns_by_age(self.answer.by_age, family, unit)}

    def main_chart(self) -> Block:
        return SideBySide([self.chart(kind) for kind in self.charts()])

    def tables(self) -> Tables:
        return {
            "forecast": self._forecast,
            "shipments": self._shipments,
            "estimates": self._estimates,
            "data": self._rows,
        }

    def details(self) -> list[Section]:
        options = type(self.request)()
        options.CopyFrom(self.request)
        options.ClearField("shipments")
        return [
            Section("Every period", [self._forecast() if len(self.answer.forecast) > _SHOWN_PERIODS else None]),
            Section("Shipments", [self._shipments()]),
            Section("Inputs", [stated_inputs(options)]),
            Section("Data", [self._rows()]),
        ]

    def fingerprint(self) -> Fingerprint:
        return parts.data_fingerprint(self._rows())

    def _by_period(self) -> Chart:
        past = np.zeros(len(self.answer.by_age))
        for shipment in self.request.shipments:
            past[len(past) - len(shipment.returns) :] += shipment.returns
        return returns_by_period(past.tolist(), self.answer.forecast, self._interval, self.unit)

    def _forecast_columns(self) -> list[Column]:
        return [Column(*names) for names in zip(_FORECAST, _HEADINGS, strict=True)][
            : 6 if self.given.cost_per_return else 3
        ]

    def _forecast_cells(self, forecast: ReturnsForecast | None) -> list[float | None]:
        return [getattr(forecast, column.name) for column in self._forecast_columns()]

    def _forecast(self, most_shown: int | None = None) -> Table:
        rows = [[it.period, *self._forecast_cells(it)] for it in self.answer.forecast]
        caption = f"Each {self._interval} allows for chance and for the error of the fit."
        columns = [Column("period", "Coming period"), *self._forecast_columns()]
        return Table(columns, rows, caption, most_shown, self._confidence.about(self.given.distribution or "weibull"))

    def _shipments(self, only_worse: bool = False) -> Table:
        own = [
            Column("name", "Shipment", str),
            Column("units", "Units", in_full),
            Column("returned", "Returned", in_full),
            Column("expected_so_far", "If like the rest"),
            Column("p_value", "p-value", p_value),
        ]
        coming = [] if only_worse else self._forecast_columns()[:4]
        rows = [
            [*(getattr(it, column.name) for column in own), *self._forecast_cells(it.forecast)[: len(coming)]]
            for it in self.answer.shipments
            if it.worse or not only_worse
        ]
        caption = (
            "Shipments that do worse than the rest. " * only_worse + "The p-values allow for how many were compared."
        )
        return Table([*own, *coming], rows, caption, about=self._confidence.about())

    def _estimates(self) -> Table:
        fit = self.answer.fit
        assert fit and fit.bounds
        family = self.given.distribution or "weibull"
        named = [row for row in parts.named_estimates(fit) if row[0] != "hazard"]
        return estimate_table(named, self._confidence, f"{label(family)} fit. {bounds_method(fit.bounds)}", family)

    def _rows(self) -> Table:
        """By age, which reads back as a chart."""
        periods = max(len(shipment.returns) for shipment in self.request.shipments)
        # A page has room for about a year.
        ages = [Column(str(age), str(age) * (age <= _SHOWN_PERIODS), in_full) for age in range(1, periods + 1)]
        rows = [
            [it.name or str(place), it.units, *it.returns, *[None] * (periods - len(it.returns))]
            for place, it in enumerate(self.request.shipments, start=1)
        ]
        caption = "Returns in each of a shipment's periods." + " The exported table has the later ones." * (
            periods > _SHOWN_PERIODS
        )
        columns = [Column("shipment", "Shipment", str), Column("shipped", "Shipped", in_full), *ages]
        return Table(columns, rows, caption, limits.REPORT_ROWS.most)
