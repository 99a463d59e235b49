"""What repair histories show: the MTBF, whether it is constant, and how failures add up with age."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.analysis.repairable.equal_rates import EqualRatesTest, compare_rates
from lifetest_server.analysis.repairable.grouped import GroupedFit, IntervalCounts, IntervalTest
from lifetest_server.analysis.repairable.histories import Fleet, History
from lifetest_server.analysis.repairable.mean_cumulative import mean_cumulative
from lifetest_server.analysis.repairable.power_law import PowerLaw, fit_power_law
from lifetest_server.analysis.repairable.scatter import fleet_count_ends
from lifetest_server.analysis.repairable.trend import FEW_FAILURES, Trend, TrendTest, checked_for_trend, reversals
from lifetest_server.basics import checks
from lifetest_server.basics.assumptions import INDEPENDENT, LEVEL, checked
from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Exactness, Level, Sides
from lifetest_server.basics.prose import p_clause
from lifetest_server.inference.counts import expected_count_ends, reciprocal
from lifetest_server.samples.life_data import LifeData

_MOST_FOR_REVERSALS = 10_000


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
    gaps: LifeData | None
    confidence: float
    notes: list[str]
    assumptions: list[str]
    equal_rates_mtbf: Estimate
    equal_rates: EqualRatesTest | None
    interval_trend: IntervalTest | None = None
    fit_test: IntervalTest | None = None


def analyze_repairs(
    histories: Sequence[History] = (),
    width: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
    time_unit: str = "",
    grouped: IntervalCounts | None = None,
) -> Repairs:
    if grouped is not None:
        checks.unused("beside counts by interval", histories=histories or None, width=width)
        return _from_counts(grouped, Level(confidence, sides))
    fleet, level = Fleet.checked(histories), Level(confidence, sides)
    failures, total, units = fleet.failures, float(fleet.ends.sum()), len(fleet.ends)
    by_failure = all(fleet.by_failure)
    free, ends = fleet.free_failures()
    trend = Trend.of(free, ends) if len(free) else None
    notes, power_law = [], None
    try:
        power_law = fit_power_law(fleet, level)
    except NoFiniteEstimateError:
        notes.append("The power law has no finite estimate: it needs a failure before the end of observation.")
    if trend and trend.found:
        notes.append("With a trend, the pooled MTBF and a fit of the gaps mislead; use the power law's present MTBF.")
    equal_rates = compare_rates(fleet, power_law.shape.value if power_law and trend and trend.found else 1.0)
    if equal_rates and equal_rates.p_value <= LEVEL:
        notes.append(
            f"The units' rates differ ({p_clause(equal_rates.p_value)}). The pooled MTBF's bounds allow for that, "
            "but those of the equal-rates MTBF and of the power law's present MTBF are too narrow."
        )
    return Repairs(
        trend.summary if trend else "There are too few failures to test for a trend.",
        units,
        failures,
        total,
        _mtbf(fleet, fleet_count_ends(fleet, level.tail), level, by_failure and units == 1),
        bool(trend and trend.found),
        trend.laplace if trend else None,
        trend.mil_hdbk_189 if trend else None,
        reversals(fleet.times[0]) if units == 1 and failures <= _MOST_FOR_REVERSALS else None,
        power_law,
        mean_cumulative(fleet, level) if failures else [],
        _flow(fleet, float(fleet.ends.max()) / 10 if width is None else checks.positive(width, "width")),
        fleet.gaps(time_unit),
        confidence,
        notes,
        _assumptions(fleet, trend, equal_rates),
        _mtbf(fleet, expected_count_ends(failures, by_failure, level.tail), level, by_failure),
        equal_rates,
    )


def _from_counts(grouped: IntervalCounts, level: Level) -> Repairs:
    failures, end, starts = sum(grouped.failures), grouped.ends[-1], [0.0, *grouped.ends]
    power_law = trend = fit_test = None
    try:
        fit = GroupedFit.of(grouped)
        (power_law, notes), trend, fit_test = fit.power_law(level), fit.trend_test(), fit.fit_test()
        summary = _about_counts(trend, power_law.shape.value, failures)
    except NoFiniteEstimateError as why:
        summary, notes = "These counts allow no test for a trend.", [f"The power law has no estimate: {why.problem}."]
    found, totals = bool(trend and trend.p_value <= LEVEL), zip(grouped.ends, accumulate(grouped.failures), strict=True)
    least, most = expected_count_ends(failures, False, level.tail)
    conservative = partial(level.estimate, exactness=Exactness.CONSERVATIVE)
    mtbf = conservative(end * reciprocal(failures), (end * reciprocal(most), end * reciprocal(least)))
    weak = failures < FEW_FAILURES
    return Repairs(
        *(summary, 1, failures, end, mtbf, found, None, None, None, power_law),
        [conservative(total, expected_count_ends(total, False, level.tail), time=time) for time, total in totals],
        [FlowRow(a, b, n, b - a, n / (b - a)) for a, b, n in zip(starts, grouped.ends, grouped.failures, strict=False)],
        None,
        level.confidence,
        [*notes, *["With a trend, the pooled MTBF misleads; use the power law's present MTBF."] * found],
        [
            "Failures come as a Poisson process, and the intervals were set without regard to them.",
            checked(
                "The pooled MTBF takes the rate not to change.",
                trend.p_value if trend else None,
                "likelihood ratio",
                weak,
            ),
            checked("The rate follows a power law.", fit_test.p_value if fit_test else None, "chi-square test", weak),
        ],
        *(mtbf, None, trend, fit_test),
    )


def _about_counts(trend: IntervalTest, shape: float, failures: int) -> str:
    if trend.p_value <= LEVEL:
        return f"Failures are coming {'slower' if shape < 1 else 'faster'} with time ({p_clause(trend.p_value)})."
    few = " The failures are too few to show that the MTBF is constant." * (failures < FEW_FAILURES)
    return f"No trend is found at the 5% level ({p_clause(trend.p_value)}).{few}"


def _mtbf(fleet: Fleet, count_ends: tuple[float, float], level: Level, exact: bool) -> Estimate:
    total, (least, most) = float(fleet.ends.sum()), count_ends
    exactness = Exactness.EXACT if exact else Exactness.CONSERVATIVE
    ends = (total * reciprocal(most), total * reciprocal(least))
    return level.estimate(total * reciprocal(fleet.failures), ends, exactness=exactness)


def _assumptions(fleet: Fleet, trend: Trend | None, equal_rates: EqualRatesTest | None) -> list[str]:
    found = [
        INDEPENDENT if len(fleet.ends) > 1 else "The results are about this one unit; others may differ from it.",
        "Ages count only time in operation, and when a unit's observation ended says nothing of its rate.",
        checked_for_trend("The pooled MTBF takes the failure rate not to change with age.", trend),
        "The tests and the power law take a repair to leave a unit as it was just before the failure.",
    ]
    if len(fleet.ends) == 1:
        return [*found, "The bounds of the mean cumulative function take the failures to be a Poisson process."]
    claim = "The power law and the equal-rates MTBF take all units to fail at one rate."
    weak = fleet.failures < max(FEW_FAILURES, 2 * len(fleet.ends))
    scatter = "The bounds of the pooled MTBF and the mean cumulative function allow for rates that differ as these do."
    if not fleet.failures:
        scatter = "With no failure, nothing shows how far the units differ, so the bound takes their rates to be equal."
    found += [checked(claim, equal_rates.p_value if equal_rates else None, "likelihood-ratio test", weak), scatter]
    if any(fleet.by_failure):
        found.append(
            "A unit whose observation ends at a failure is watched the longer, the more seldom it fails. If rates "
            "differ, the pooled MTBF then leans to the mean of the units' MTBFs, which is above that of a fleet that "
            "runs equal hours, and the mean cumulative function falls short once such units have left. Its upper "
            "bound allows for that."
        )
    return found


def _flow(fleet: Fleet, width: float) -> list[FlowRow]:
    last = float(fleet.ends.max())
    limits.CELLS.check(last / width - 1e-9, "width", "Use a larger width.")
    edges = np.append(width * np.arange(max(math.ceil(last / width - 1e-9), 1)), last)
    failures = np.diff(np.searchsorted(np.sort(np.concatenate(fleet.times)), edges, side="right"))
    exposure = np.diff([np.minimum(fleet.ends, edge).sum() for edge in edges])
    columns = (edges[:-1], edges[1:], failures, exposure, failures / exposure)
    return [FlowRow(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]
