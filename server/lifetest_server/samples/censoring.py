"""How a test stopped, worked out far enough that a simulation can repeat it."""

import math
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, NotApplicableError
from lifetest_server.basics.prose import figure
from lifetest_server.samples.life_data import Kinds, LifeData, Stopping, StopRule


@dataclass(frozen=True)
class Sample:
    units: int
    failures: int
    suspensions: int
    stop_rule: StopRule
    stop_rule_assumed: bool
    time_unit: str


@dataclass(frozen=True)
class Watched:
    """Failures are seen as they happen. Each unit leaves at one of `exits`, with the chances `shares`,
    and the whole test ends at the `stop_failures`-th failure."""

    units: int
    stop_failures: int
    exits: Floats
    shares: Floats

    @property
    def stops_by_count(self) -> bool:
        return bool(self.exits[0] == math.inf)


@dataclass(frozen=True)
class Scheduled:
    """All units are inspected at `times`. Each leaves after one of them, with the chances `shares`."""

    units: int
    times: Floats
    shares: Floats


@dataclass(frozen=True)
class InspectedOnce:
    """`counts` units are inspected at each of `times`, and never again."""

    units: int
    times: Floats
    counts: Floats


Censoring = Watched | Scheduled | InspectedOnce


def describe(data: LifeData, kinds: Kinds) -> Sample:
    """The sample's counts and its stopping rule, as given or else as the rows suggest."""
    rule = data.stopping.rule
    _check_stopping(data.stopping, kinds)
    if not kinds.right_censored_only:
        rule = StopRule.INSPECTIONS
    elif rule is None:
        rule = rule_seen(kinds) or StopRule.COMPLETE
    units = data.units
    return Sample(units, kinds.failed, units - kinds.failed, rule, data.stopping.rule is None, data.time_unit)


def rule_seen(kinds: Kinds) -> StopRule | None:
    """The rule that the suspensions suggest, if there are any."""
    exits, last_failure = kinds.suspensions.times, kinds.failures.times[-1] if kinds.failures else -math.inf
    return apparent_rule(exits[0], exits[-1], last_failure) if len(exits) else None


def apparent_rule(first_suspension: float, last_suspension: float, last_failure: float) -> StopRule:
    if first_suspension != last_suspension or last_suspension < last_failure:
        return StopRule.RANDOM
    return StopRule.FAILURES if last_suspension == last_failure else StopRule.TIME


def ended_at_a_failure(sample: Sample, stopping: Stopping) -> bool:
    if sample.stop_rule == StopRule.TIME_OR_FAILURES:
        return sample.failures == stopping.failures
    return sample.stop_rule in (StopRule.COMPLETE, StopRule.FAILURES)


def censoring_of(data: LifeData, kinds: Kinds, sample: Sample) -> Censoring:
    """The design to repeat. Raises when the rows don't reveal one."""
    if kinds.entries:
        raise NotApplicableError("delayed entry can't be repeated in a simulation, as the units never seen are unknown")
    if not kinds.right_censored_only:
        return _inspected(kinds, data.stopping)
    units, exits = kinds.failed + kinds.suspensions.total, kinds.suspensions.times
    rule, stopping = sample.stop_rule, data.stopping
    seen = rule_seen(kinds)
    limit = stopping.time or math.inf
    if seen == StopRule.RANDOM or (seen and rule == StopRule.RANDOM):
        return Watched(units, units, *_exit_law(kinds))
    if rule == StopRule.TIME_OR_FAILURES:
        return Watched(units, min(stopping.failures or units, units), np.array([limit]), np.ones(1))
    if rule == StopRule.FAILURES and seen != StopRule.TIME:
        return Watched(units, kinds.failed, np.array([math.inf]), np.ones(1))
    return Watched(
        units, units, exits if seen else np.array([limit if rule == StopRule.TIME else math.inf]), np.ones(1)
    )


def _check_stopping(stopping: Stopping, kinds: Kinds) -> None:
    rule, field = stopping.rule, "data.stopping"
    if rule is None and (stopping.time is not None or stopping.failures is not None):
        raise InvalidInputError("is required when a stop time or a failure limit is given", f"{field}.rule")
    checks.each(checks.positive, stopping.inspection_times, f"{field}.inspection_times")
    if stopping.time is not None or rule == StopRule.TIME_OR_FAILURES:
        limit = checks.positive(stopping.time, f"{field}.time")
        latest = max((float(t.times[-1]) for t in (kinds.failures, kinds.suspensions) if t), default=0.0)
        if latest > limit:
            raise InvalidInputError(f"is {figure(limit)}, but a row is at {figure(latest)}", f"{field}.time")
    if stopping.failures is not None or rule == StopRule.TIME_OR_FAILURES:
        most = checks.positive(stopping.failures, f"{field}.failures")
        if kinds.failed > most or (rule == StopRule.FAILURES and kinds.failed != most):
            raise InvalidInputError(f"is {most}, but the rows hold {kinds.failed} failures", f"{field}.failures")
    if rule == StopRule.COMPLETE and kinds.suspensions:
        raise InvalidInputError("is complete, but the rows hold suspensions", f"{field}.rule")
    if rule == StopRule.FAILURES and not kinds.failed:
        raise InvalidInputError("says that a failure stopped the test, but the rows hold none", f"{field}.rule")
    if rule == StopRule.INSPECTIONS and kinds.failures:
        problem = (
            "is inspections, but some failures have exact times; give each as the interval between two inspections"
        )
        raise InvalidInputError(problem, f"{field}.rule")


def _exit_law(kinds: Kinds) -> tuple[Floats, Floats]:
    """The product-limit estimate of the law of the exit times, with the roles of failure and exit swapped."""
    exits, leaving = kinds.suspensions.times, kinds.suspensions.counts
    failed_by = np.append(0.0, np.cumsum(kinds.failures.counts))[np.searchsorted(kinds.failures.times, exits, "right")]
    present = np.cumsum(leaving[::-1])[::-1] + kinds.failed - failed_by
    shares, stays = _product_limit(leaving, present)
    return (np.append(exits, math.inf), np.append(shares, stays)) if stays > 0 else (exits, shares)


def _product_limit(leaving: Floats, present: Floats) -> tuple[Floats, float]:
    staying = np.cumprod(1 - leaving / np.maximum(present, 1))
    return -np.diff(staying, prepend=1.0), float(staying[-1])


def _inspected(kinds: Kinds, stopping: Stopping) -> Scheduled | InspectedOnce:
    if kinds.failures:
        raise NotApplicableError("the rows mix exact and inspected failures, so they show no one schedule to repeat")
    intervals, before, suspensions = kinds.intervals, kinds.failures_before, kinds.suspensions
    assert intervals.ends is not None
    units = kinds.failed + suspensions.total
    times = np.unique(
        np.concatenate((intervals.times, intervals.ends, before.times, suspensions.times, stopping.inspection_times))
    )
    one_cell_each = np.array_equal(np.searchsorted(times, intervals.times) + 1, np.searchsorted(times, intervals.ends))
    if one_cell_each and (before.times == times[0]).all():
        found, leaving = inspection_counts(kinds, times)
        present = units - np.cumsum(found) - np.cumsum(leaving) + leaving
        shares, stays = _product_limit(leaving, present)
        shares[-1] += stays
        return Scheduled(units, times, shares)
    if intervals:
        raise NotApplicableError("the intervals overlap, so they show no one inspection schedule to repeat")
    times = np.union1d(before.times, suspensions.times)
    found, leaving = inspection_counts(kinds, times)
    return InspectedOnce(units, times, found + leaving)


def inspection_counts(kinds: Kinds, times: Floats) -> tuple[Floats, Floats]:
    """The units found failed at each inspection, and those that left after it in working order."""

    def at(found: Floats | None, counts: Floats) -> Floats:
        assert found is not None
        return np.bincount(np.searchsorted(times, found), counts, len(times)).astype(float)

    found = at(kinds.failures_before.times, kinds.failures_before.counts) + at(
        kinds.intervals.ends, kinds.intervals.counts
    )
    return found, at(kinds.suspensions.times, kinds.suspensions.counts)
