"""What repair histories show: the MTBF, whether it is constant, and how failures add up with age."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.analysis import limits
from lifetest_server.analysis.repairable.histories import Fleet, History
from lifetest_server.analysis.repairable.power_law import PowerLaw, fit_power_law
from lifetest_server.analysis.repairable.trend import Trend, TrendTest, reversals
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Level, Sides
from lifetest_server.inference.counts import expected_count_ends, reciprocal
from lifetest_server.samples.life_data import LifeData

_MOST_STEPS = 2_000
_MOST_FOR_REVERSALS = 10_000
# With fewer units, their scatter is too poor a guide to the variance.
_UNITS_FOR_SCATTER = 5


@dataclass(frozen=True)
class FlowRow:
    start: float
    end: float
    failures: int
    total_time: float
    flow: float


@dataclass(frozen=True)
class Repairs:
    summary: str
    units: int
    failures: int
    total_time: float
    mtbf: Estimate
    trend: bool
    laplace: TrendTest | None
    mil_hdbk_189: TrendTest | None
    reversals: int | None
    power_law: PowerLaw | None
    mean_cumulative: list[Estimate]
    flow: list[FlowRow]
    gaps: LifeData
    confidence: float
    notes: list[str]


def analyze_repairs(
    histories: Sequence[History] = (),
    width: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
    time_unit: str = "",
) -> Repairs:
    fleet, level = Fleet.checked(histories), Level(confidence, sides)
    failures, total, units = fleet.failures, float(fleet.ends.sum()), len(fleet.ends)
    least, most = expected_count_ends(failures, all(fleet.by_failure), level.tail)
    free, ends = fleet.free_failures()
    trend = Trend.of(free, ends) if len(free) else None
    notes, power_law = [], None
    try:
        power_law = fit_power_law(fleet, level)
    except NoFiniteEstimateError:
        notes.append("The power law has no finite estimate: it needs a failure before the end of observation.")
    if trend and trend.found:
        notes.append("With a trend, the pooled MTBF and a fit of the gaps mislead; use the power law's present MTBF.")
    if failures and (fleet.ends >= np.concatenate(fleet.times).max()).sum() < _UNITS_FOR_SCATTER:
        notes.append(
            f"Where fewer than {_UNITS_FOR_SCATTER} units are watched, the bounds of the mean cumulative function "
            "assume Poisson failures."
        )
    return Repairs(
        trend.summary if trend else "There are too few failures to test for a trend.",
        units,
        failures,
        total,
        level.estimate(total * reciprocal(failures), (total / most, total * reciprocal(least))),
        bool(trend and trend.found),
        trend.laplace if trend else None,
        trend.mil_hdbk_189 if trend else None,
        reversals(fleet.times[0]) if units == 1 and failures <= _MOST_FOR_REVERSALS else None,
        power_law,
        _mean_cumulative(fleet, level) if failures else [],
        _flow(fleet, float(fleet.ends.max()) / 10 if width is None else checks.positive(width, "width")),
        fleet.gaps(time_unit),
        confidence,
        notes,
    )


def _mean_cumulative(fleet: Fleet, level: Level) -> list[Estimate]:
    """Nelson's estimate. The variance is Lawless and Nadeau's, from the scatter between units, and
    Poisson once too few are left. The bounds are on the log scale, with Student's t for the units watched."""
    times, counts = np.unique(np.concatenate(fleet.times), return_counts=True)
    watched = len(fleet.ends) - np.searchsorted(np.sort(fleet.ends), times)
    mean, poisson = np.cumsum(counts / watched), np.cumsum(counts / watched**2)
    shown = np.unique(np.linspace(0, len(times) - 1, min(len(times), _MOST_STEPS)).round().astype(np.intp))
    # Units only leave, so the steps with enough of them come first.
    crowded = int((watched >= _UNITS_FOR_SCATTER).sum())
    variance, multiple = poisson[shown], -special.ndtri(level.tail)
    if crowded:
        until = np.minimum(shown, crowded - 1)
        scatter = _scatter(fleet, times, watched, poisson, until) * watched[until] / (watched[until] - 1)
        variance = scatter + poisson[shown] - poisson[until]
        multiple = -special.stdtrit(watched[until] - 1, level.tail)
    errors = np.sqrt(variance)
    factors = np.exp(multiple * errors / mean[shown])
    return [
        level.estimate(value, (value / factor, value * factor), standard_error=error, time=time)
        for time, value, error, factor in zip(
            *(a.tolist() for a in (times[shown], mean[shown], errors, factors)), strict=True
        )
    ]


def _scatter(fleet: Fleet, times: Floats, watched: Numeric, expected: Floats, shown: Numeric) -> Floats:
    """The sum over units of their squared departure from the mean, each step weighted by 1/watched."""
    total, due = np.zeros(len(shown)), np.append(0.0, expected)
    for own, end in zip(fleet.times, fleet.ends, strict=True):
        seen = np.append(0.0, np.cumsum(1 / watched[np.searchsorted(times, own)]))
        until = np.minimum(shown + 1, np.searchsorted(times, end, side="right"))
        total += (seen[np.searchsorted(own, times[shown], side="right")] - due[until]) ** 2
    return total


def _flow(fleet: Fleet, width: float) -> list[FlowRow]:
    last = float(fleet.ends.max())
    limits.CELLS.check(last / width - 1e-9, "width", "Use a larger width.")
    edges = np.append(width * np.arange(max(math.ceil(last / width - 1e-9), 1)), last)
    failures = np.diff(np.searchsorted(np.sort(np.concatenate(fleet.times)), edges, side="right"))
    exposure = np.diff([np.minimum(fleet.ends, edge).sum() for edge in edges])
    columns = (edges[:-1], edges[1:], failures, exposure, failures / exposure)
    return [FlowRow(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]
