"""Estimates from the summary of a test: counts and totals, with bounds in closed form."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from scipy import special

from lifetest_server.analysis.life.summary_checks import (
    CONSTANT_RATE,
    EXPONENTIAL_REPAIRS,
    Check,
    constant_rate,
    exponential_repairs,
    totals_at_failures,
)
from lifetest_server.basics import checks
from lifetest_server.basics.assumptions import INDEPENDENT
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Exactness, Level, Sides
from lifetest_server.basics.prose import figure
from lifetest_server.basics.scheme import Scheme, Stop
from lifetest_server.inference.counts import expected_count_ends, fraction_ends, reciprocal

_HOURS = {"s": 1 / 3600, "sec": 1 / 3600, "second": 1 / 3600, "min": 1 / 60, "minute": 1 / 60, "d": 24.0, "day": 24.0}
_HOURS |= {"wk": 168.0, "week": 168.0, "month": 730.5, "y": 8766.0, "yr": 8766.0, "year": 8766.0}
_UNIT = (0.0, 1.0)
_TRIALS = (
    "Trials are independent, and each has the same chance of failing.",
    "The number of trials was fixed beforehand, and did not depend on how they went.",
)
_STEADY = "The availability is that of the long run, with repair times independent of the times to failure."


@dataclass(frozen=True)
class Summary:
    scheme: str = ""
    units: int | None = None
    failure_times: Sequence[float] = ()
    failures: int | None = None
    duration: float | None = None
    total_time: float | None = None
    stop_failures: int | None = None
    repair_times: Sequence[float] = ()
    times: Sequence[float] = ()
    confidence: float = DEFAULT_CONFIDENCE
    sides: Sides = Sides.TWO_SIDED
    acceleration_factor: float = 1.0
    time_unit: str = ""

    @property
    def per_fit(self) -> float:
        """What turns a rate into FIT. A unit that is no span of time, such as a cycle, stands for an hour."""
        unit = self.time_unit.strip().casefold()
        return 1e9 / _HOURS.get(unit, _HOURS.get(unit.removesuffix("s"), 1.0))


@dataclass(frozen=True)
class RateEstimate:
    scheme: str
    failures: int
    total_time: float | None
    rate: Estimate
    rate_fit: Estimate
    mtbf: Estimate
    reliability: list[Estimate]
    confidence: float
    exactness: Exactness
    upper_rate_fit: float = math.inf
    lower_mtbf: float = 0.0
    unbiased_rate: float | None = None
    unbiased_rate_fit: float | None = None
    mttr: Estimate | None = None
    availability: Estimate | None = None
    notes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class ProportionEstimate:
    reliability: Estimate
    fraction: Estimate
    confidence: float
    assumptions: list[str]
    exactness: Exactness = Exactness.CONSERVATIVE


@dataclass(frozen=True)
class AvailabilityEstimate:
    availability: Estimate
    confidence: float
    exactness: Exactness
    assumptions: list[str]


def estimate_proportion(
    trials: int = 0, failures: int = 0, confidence: float = DEFAULT_CONFIDENCE, sides: Sides = Sides.TWO_SIDED
) -> ProportionEstimate:
    level = Level(confidence, sides)
    if checks.non_negative(failures, "failures") > checks.positive(trials, "trials"):
        raise InvalidInputError(f"{failures:,} is more than the {trials:,} trials", "failures")
    passed, failed = (
        level.estimate(
            count / trials, fraction_ends(count, trials, level.tail), _UNIT, exactness=Exactness.CONSERVATIVE
        )
        for count in (trials - failures, failures)
    )
    return ProportionEstimate(passed, failed, confidence, list(_TRIALS))


def estimate_availability(
    mtbf: float | None = None,
    mttr: float | None = None,
    failures: int = 0,
    repairs: int | None = None,
    time_stopped: bool = False,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
) -> AvailabilityEstimate:
    """The observed MTTR/MTBF over the true one is F on twice the repairs and twice the failures."""
    level, ratio = Level(confidence, sides), checks.positive(mttr, "mttr") / checks.positive(mtbf, "mtbf")
    checks.positive(failures, "failures")
    repairs = failures if repairs is None else checks.positive(repairs, "repairs")
    most = failures + time_stopped
    worst = ratio * most / failures / special.fdtri(2 * repairs, 2 * most, level.tail)
    best = ratio * special.fdtri(2 * failures, 2 * repairs, level.tail)
    exactness = Exactness.CONSERVATIVE if time_stopped else Exactness.EXACT
    availability = level.estimate(1 / (1 + ratio), (1 / (1 + worst), 1 / (1 + best)), _UNIT, exactness=exactness)
    assumptions = [f"{claim} A mean can't show whether that is so." for claim in (CONSTANT_RATE, EXPONENTIAL_REPAIRS)]
    return AvailabilityEstimate(availability, confidence, exactness, [*assumptions, _STEADY])


def estimate_rate(summary: Summary) -> RateEstimate:
    factor = checks.positive(summary.acceleration_factor, "acceleration_factor")
    result = _estimate_rate(summary)
    bounded = result if summary.sides == Sides.UPPER else _estimate_rate(replace(summary, sides=Sides.UPPER))
    most = bounded.rate.upper or math.inf
    accelerated = (
        f"Units aged {figure(factor, 10)} times faster on test than in use, and that factor is taken as known. The "
        "total time is on the test's clock; the rate, the MTBF and the reliability are those in use."
    )
    assumptions = result.assumptions + [accelerated] * (factor != 1)
    return replace(result, upper_rate_fit=most * summary.per_fit, lower_mtbf=1 / most, assumptions=assumptions)


def _estimate_rate(summary: Summary) -> RateEstimate:
    scheme, level = Scheme.parse(summary.scheme), Level(summary.confidence, summary.sides)
    failures = _failure_count(summary, scheme)
    by_failure = _ended_at_a_failure(summary, scheme, failures)
    if scheme.binomial and failures and not (summary.failure_times or summary.total_time or by_failure):
        return _from_a_count(summary, scheme, failures, level)
    total = _total_time(summary, scheme, failures, by_failure)
    least, most = expected_count_ends(failures, by_failure, level.tail)
    exactness = Exactness.EXACT if scheme.by_failures_alone else Exactness.CONSERVATIVE
    result = _result(summary, scheme, failures, total, (failures / total, least / total, most / total), exactness)
    if scheme.binomial or (scheme.stop is Stop.TOTAL_TIME and not scheme.renews) or (by_failure and failures == 1):
        result = replace(result, notes=[f"No unbiased estimate of the rate is known for this {scheme.code} test."])
    else:
        unbiased = (failures - by_failure) / total / summary.acceleration_factor
        result = replace(result, unbiased_rate=unbiased, unbiased_rate_fit=unbiased * summary.per_fit)
    totals = totals_at_failures(scheme, summary.units, summary.failure_times, summary.repair_times)
    result = _with_check(result, constant_rate(totals, total, failures))
    if not summary.repair_times:
        return result
    result = _with_check(result, exponential_repairs(summary.repair_times))
    repairs, downtime = len(summary.repair_times), math.fsum(summary.repair_times)
    fewest, most = expected_count_ends(repairs, True, level.tail)
    steady = estimate_availability(
        summary.acceleration_factor * total / failures,
        downtime / repairs,
        failures,
        repairs,
        not by_failure,
        level.confidence,
        level.sides,
    )
    mttr = level.estimate(
        downtime / repairs, (downtime / most, downtime * reciprocal(fewest)), exactness=Exactness.EXACT
    )
    return replace(result, mttr=mttr, availability=steady.availability, assumptions=[*result.assumptions, _STEADY])


def _with_check(result: RateEstimate, check: Check) -> RateEstimate:
    return replace(result, assumptions=[*result.assumptions, check.assumption], notes=[*result.notes, *check.notes])


def _failure_count(summary: Summary, scheme: Scheme) -> int:
    checks.each(checks.non_negative, summary.failure_times, "failure_times")
    checks.each(checks.positive, summary.repair_times, "repair_times")
    failures = (
        len(summary.failure_times) if summary.failures is None else checks.non_negative(summary.failures, "failures")
    )
    if summary.failure_times and failures != len(summary.failure_times):
        raise InvalidInputError(f"is {failures}, but {len(summary.failure_times)} failure times are given", "failures")
    if summary.units is not None and checks.positive(summary.units, "units") < failures and not scheme.renews:
        raise InvalidInputError(
            f"{failures:,} is more than the {summary.units:,} units, and none was replaced", "failures"
        )
    if scheme.stop is Stop.ALL_FAILED and summary.units not in (None, failures):
        raise InvalidInputError(f"under NUN all {summary.units:,} units fail, but {failures:,} did", "failures")
    if len(summary.repair_times) > failures * scheme.renews:
        raise InvalidInputError("there can be one per failure, and none under a U scheme", "repair_times")
    return failures


def _ended_at_a_failure(summary: Summary, scheme: Scheme, failures: int) -> bool:
    if scheme.stop in (Stop.TIME_OR_FAILURES, Stop.TOTAL_TIME_OR_FAILURES):
        if failures > checks.positive(summary.stop_failures, "stop_failures"):
            raise InvalidInputError(f"is {summary.stop_failures}, but {failures} failures are given", "stop_failures")
        return failures == summary.stop_failures
    checks.unused(f"to {scheme.code}", stop_failures=summary.stop_failures)
    if scheme.by_failures_alone and not failures:
        raise InvalidInputError(f"{scheme.code} ends at a failure, but none is given", "failures")
    return scheme.by_failures_alone


def _total_time(summary: Summary, scheme: Scheme, failures: int, by_failure: bool) -> float:
    if summary.total_time is not None:
        checks.unused("beside a total_time", duration=summary.duration)
        return checks.positive(summary.total_time, "total_time")
    units, times = (
        checks.given(summary.units or (failures if scheme.stop is Stop.ALL_FAILED else None), "units"),
        summary.failure_times,
    )
    end = max(times) if by_failure and times else checks.positive(summary.duration, "duration")
    if times and summary.duration is not None and max(times) > summary.duration:
        raise InvalidInputError(f"{figure(max(times))} is after the end, {figure(summary.duration)}", "failure_times")
    if scheme.renews:
        total = units * end - _downtime(summary, failures, by_failure, end)
    elif len(times) < failures:
        raise InvalidInputError(f"are required under {scheme.code}, unless total_time is given", "failure_times")
    else:
        total = math.fsum(times) + (units - failures) * end
    if not total > 0:
        raise InvalidInputError("the failures and repairs leave no time on test", "failure_times")
    return total


def _downtime(summary: Summary, failures: int, by_failure: bool, end: float) -> float:
    """The part of the repairs that fell within the test."""
    if summary.failure_times:
        pairs = zip(summary.failure_times, summary.repair_times, strict=False)
        return math.fsum(min(repair, end - time) for time, repair in pairs)
    return math.fsum(summary.repair_times[: failures - by_failure])


def _from_a_count(summary: Summary, scheme: Scheme, failures: int, level: Level) -> RateEstimate:
    """Without their times, the failures by the end of an NUT test are a binomial count."""
    units, duration = checks.given(summary.units, "units"), checks.positive(summary.duration, "duration")
    fractions = (failures / units, *fraction_ends(failures, units, level.tail))
    value, least, most = (-math.log1p(-fraction) / duration if fraction < 1 else math.inf for fraction in fractions)
    result = _result(summary, scheme, failures, None, (value, least, most), Exactness.CONSERVATIVE)
    result = _with_check(result, constant_rate(None, duration, failures))
    return replace(result, notes=["No failure times are given, so the estimate rests on the binomial count alone."])


def _result(
    summary: Summary,
    scheme: Scheme,
    failures: int,
    total: float | None,
    rates: tuple[float, float, float],
    exactness: Exactness,
) -> RateEstimate:
    level, fit = Level(summary.confidence, summary.sides), summary.per_fit
    rate, least, most = (on_test / summary.acceleration_factor for on_test in rates)

    def survives(at_rate: float, time: float) -> float:
        return math.exp(-at_rate * time) if time else 1.0

    return RateEstimate(
        scheme.code,
        failures,
        total,
        level.estimate(rate, (least, most), exactness=exactness),
        level.estimate(rate * fit, (least * fit, most * fit), exactness=exactness),
        level.estimate(reciprocal(rate), (reciprocal(most), reciprocal(least)), exactness=exactness),
        [
            level.estimate(
                survives(rate, time),
                (survives(most, time), survives(least, time)),
                _UNIT,
                time=time,
                exactness=exactness,
            )
            for time in checks.each(checks.non_negative, summary.times, "times")
        ],
        level.confidence,
        exactness,
        assumptions=[INDEPENDENT],
    )
