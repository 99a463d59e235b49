"""A warranty chart from its fit to its forecast."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.analysis.life.result import Fit
from lifetest_server.analysis.warranty import checks as chart_checks
from lifetest_server.analysis.warranty.chart import Chances, Chart, Dating, ReturnsDated, Shipment
from lifetest_server.analysis.warranty.fit import bounded, solved
from lifetest_server.analysis.warranty.forecast import LEAST_TAIL, Forecaster, Prediction
from lifetest_server.basics import checks
from lifetest_server.basics.assumptions import LEVEL, checked
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.estimate import Exactness, Level
from lifetest_server.basics.prose import counted, figure, listed, percent
from lifetest_server.fitting.fitter import Solution

_TRUSTED_RETURNS, _MOST_NAMED = 15, 5
_DATINGS = {
    ReturnsDated.THROUGHOUT: "Units are taken to be sold evenly through each period, and to come back on any day.",
    ReturnsDated.WITHIN: "Units are taken to be sold on a period's first day, and to come back on any day.",
    ReturnsDated.END: "Units are taken to be sold on a period's first day, and to come back on a last one.",
}
_IN_SERVICE = (
    "A unit goes into service when it is shipped, and is returned when it fails. A returned unit leaves the count, so "
    "failures of replacements are not forecast."
)


@dataclass(frozen=True)
class ReturnsForecast:
    period: int
    expected: float
    lower: float
    upper: float
    exactness: Exactness
    cost: float | None = None
    lower_cost: float | None = None
    upper_cost: float | None = None


@dataclass(frozen=True)
class ShipmentOutlook:
    name: str
    units: int
    forecast: ReturnsForecast
    returned: int = 0
    expected_so_far: float | None = None
    p_value: float | None = None
    worse: bool = False


@dataclass(frozen=True)
class ReturnsAtAge:
    period: int
    at_risk: int
    returned: int
    expected: float


@dataclass(frozen=True)
class Warranty:
    summary: str
    fit: Fit
    returns_dated: ReturnsDated
    total: ReturnsForecast
    forecast: list[ReturnsForecast]
    shipments: list[ShipmentOutlook]
    least_p_value: float | None
    by_age: list[ReturnsAtAge]
    notes: list[str]
    assumptions: list[str]


def analyze_warranty(
    shipments: Sequence[Shipment] = (),
    returns_start_next: bool = False,
    returns_dated: ReturnsDated = ReturnsDated.THROUGHOUT,
    periods: int = 12,
    warranty_length: float = math.inf,
    future_shipments: Sequence[int] = (),
    cost_per_return: float | None = None,
    time_unit: str = "",
    **of_the_fit: Any,
) -> Warranty:
    options = FitOptions(**of_the_fit)
    limits.WARRANTY_PERIODS.check(checks.at_least(periods, 1, "periods"), "periods")
    if len(checks.each(checks.non_negative, future_shipments, "future_shipments")) > periods:
        raise InvalidInputError(f"go beyond the {counted(periods, 'period')} forecast; give more", "future_shipments")
    if warranty_length != math.inf:
        checks.positive(warranty_length, "warranty_length")
    if cost_per_return is not None:
        checks.positive(cost_per_return, "cost_per_return")
    chart = Chart.checked(shipments, Dating(ReturnsDated(returns_dated), returns_start_next, warranty_length))
    solution = solved(chart, options)
    fit, by_age = bounded(chart, solution, options, time_unit), _by_age(chart, solution)
    trusted = fit.sample.failures >= _TRUSTED_RETURNS and chart.dating.dated != ReturnsDated.END
    trusted = trusted and options.level.tail >= LEAST_TAIL

    def priced(prediction: Prediction, period: int = 0) -> ReturnsForecast:
        counts = prediction.expected, prediction.lower, prediction.upper
        costs = [cost_per_return * count for count in counts] if cost_per_return else []
        return ReturnsForecast(period, *counts, Exactness.CONSERVATIVE if trusted else Exactness.APPROXIMATE, *costs)

    generator = options.simulation.generator(1)
    whole, by_period, by_shipment = Forecaster(
        chart, solution, periods, future_shipments, options.level, generator
    ).predictions()
    outlooks, total = _outlooks(chart, future_shipments, [priced(it) for it in by_shipment]), priced(whole)
    least = min((it.p_value for it in outlooks if it.p_value is not None), default=None)
    returned, expected, at_risk = np.array([(age.returned, age.expected, age.at_risk) for age in by_age], dtype=float).T
    misfit = chart_checks.misfit_p_value(returned, expected, at_risk, solution.parameter_count)
    assumptions = [
        _DATINGS[chart.dating.dated],
        checked(f"Returns by age follow the {options.family.label} distribution.", misfit, "chi-square test"),
        checked("No shipment is worse than the others.", least, "each against the rest"),
        _IN_SERVICE,
    ]
    return Warranty(
        _summary(total, periods, outlooks, options.level, time_unit),
        fit,
        chart.dating.dated,
        total,
        [priced(prediction, period) for period, prediction in enumerate(by_period, start=1)],
        outlooks,
        least,
        by_age,
        [*fit.notes, *_notes(chart, periods, misfit, least)],
        assumptions + fit.assumptions[1:],
    )


def _by_age(chart: Chart, solution: Solution) -> list[ReturnsAtAge]:
    back, out = Chances(chart.dating, chart.periods).of(solution.model)
    at_risk = chart.at_risk.sum(axis=0)
    rows = zip(at_risk, chart.returns.sum(axis=0), at_risk * back / np.maximum(out[:-1], 1e-300), strict=True)
    return [ReturnsAtAge(period, int(n), int(seen), float(due)) for period, (n, seen, due) in enumerate(rows, start=1)]


def _outlooks(chart: Chart, future: Sequence[int], forecasts: Sequence[ReturnsForecast]) -> list[ShipmentOutlook]:
    expected, p_values = chart_checks.against_the_rest(chart)
    rows = zip(
        chart.names, chart.units, forecasts, chart.returns.sum(axis=1), expected, p_values.tolist(), strict=False
    )
    shipped = [
        ShipmentOutlook(name, int(units), forecast, int(back), float(due), None if math.isnan(p) else p, p <= LEVEL)
        for name, units, forecast, back, due, p in rows
    ]
    coming = enumerate(zip(future, forecasts[len(shipped) :], strict=True), start=1)
    return shipped + [ShipmentOutlook(f"future {number}", *of_it) for number, of_it in coming]


def _summary(total: ReturnsForecast, periods: int, outlooks: Sequence[ShipmentOutlook], level: Level, unit: str) -> str:
    span = level.span(f"{total.lower:,.0f}", f"{total.upper:,.0f}")
    ahead = f"{periods:,} {unit or 'periods'}" if periods > 1 else unit.removesuffix("s") or "period"
    expected, confidence = figure(total.expected, 4), percent(level.confidence)
    text = f"{expected} returns are expected in the next {ahead}: {span} with {confidence} confidence."
    text += f" They would cost {figure(total.cost or 0, 4)}." * bool(total.cost)
    worse = [it.name for it in sorted(outlooks, key=lambda it: it.p_value or 0) if it.worse]
    named = worse[:_MOST_NAMED] + [f"{len(worse) - _MOST_NAMED} more"] * (len(worse) > _MOST_NAMED)
    if worse:
        text += f" Shipment{'s' * bool(worse[1:])} {listed(named)} {'do' if worse[1:] else 'does'} worse than the rest."
    return text


def _notes(chart: Chart, periods: int, misfit: float | None, least: float | None) -> list[str]:
    notes = []
    if misfit is not None and misfit <= LEVEL / 5:
        notes.append("The fit misses the returns at some ages, so the forecast may miss too. Try another family.")
    if least is not None and least <= LEVEL:
        notes.append("The forecast takes all shipments as alike. To forecast a worse one, analyse it by itself.")
    oldest = min(chart.periods + periods, chart.dating.last_period)
    if oldest > 2 * chart.periods:
        notes.append(
            f"The forecast reaches a shipment's period {oldest:,.0f}, and none has been seen beyond its period "
            f"{chart.periods:,}. It rests on the family holding that far."
        )
    return notes
