"""How a test stopped, worked out far enough that a simulation can repeat it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import figure
from lifetest_server.samples.designs import Censoring, InspectedOnce, Progressive, Replaced, Scheduled, Watched
from lifetest_server.samples.exits import exit_law, product_limit
from lifetest_server.samples.individual import individual
from lifetest_server.samples.life_data import Kinds, LifeData, Stopping, StopRule
from lifetest_server.samples.rounding import Grid, grid_of, tidied, within_steps

# From this many failures it no longer matters whether a failure or the clock ended the test.
_MANY_FAILURES = 500
# A stop so soon after a failure that only this share of another was due is taken as a stop at that failure.
_SOON = 0.15
# Up to this many standard deviations to the step, rounded failures are repeated as if they were timed exactly.
# A schedule can't stop at a failure, which matters more than a step of some size.
_FINE, _FINE_AT_A_FAILURE = 0.15, 0.5
_MOST_STEPS = 200


@dataclass(frozen=True)
class Sample:
    units: int
    failures: int
    suspensions: int
    stop_rule: StopRule
    stop_rule_assumed: bool
    time_unit: str
    resolution: float | None = None
    resolution_assumed: bool = False

    def as_stated(self) -> "Sample":
        """Without a resolution that was only inferred, for an analysis that does not use it."""
        return replace(self, resolution=None, resolution_assumed=False) if self.resolution_assumed else self


def describe(data: LifeData, kinds: Kinds) -> Sample:
    """The sample's counts and its stopping rule, as given or else as the rows suggest."""
    rule, grid = data.stopping.rule, grid_of(data)
    kinds = data.kinds() if grid else kinds
    _check_stopping(data.stopping, kinds)
    if not kinds.right_censored_only:
        rule = StopRule.INSPECTIONS
    elif rule is None:
        rule = rule_seen(kinds) or StopRule.COMPLETE
    units = data.units
    sample = Sample(units, kinds.failed, units - kinds.failed, rule, data.stopping.rule is None, data.time_unit)
    return replace(sample, resolution=grid.step, resolution_assumed=grid.assumed) if grid else sample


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
    """The design to repeat, in the data's own unit of time. `kinds` are the rows as the likelihood takes them."""
    if data.rounding is not None and (grid := grid_of(data)):
        return _rounded(data, grid, sample)
    if kinds.entries or kinds.windows:
        return individual(data)
    if not kinds.right_censored_only:
        return _inspected(kinds, data.stopping) or individual(data)
    return _ended_by_failures(kinds, sample, data.stopping) or _watched(kinds, sample.stop_rule, data.stopping)


def _watched(kinds: Kinds, rule: StopRule, stopping: Stopping) -> Watched:
    units, exits = kinds.failed + kinds.suspensions.total, kinds.suspensions.times
    seen, limit = rule_seen(kinds), stopping.time or math.inf
    if seen == StopRule.RANDOM or (seen and rule == StopRule.RANDOM):
        return Watched(units, units, *exit_law(kinds.failures, kinds.suspensions))
    if rule == StopRule.TIME_OR_FAILURES:
        return Watched(units, min(stopping.failures or units, units), np.array([limit]), np.ones(1))
    if rule == StopRule.FAILURES and seen != StopRule.TIME:
        return Watched(units, kinds.failed, np.array([math.inf]), np.ones(1))
    return Watched(
        units, units, exits if seen else np.array([limit if rule == StopRule.TIME else math.inf]), np.ones(1)
    )


def _ended_by_failures(kinds: Kinds, sample: Sample, stopping: Stopping) -> Progressive | Replaced | None:
    """The design of a test that failures ended, unless all its survivors simply left at the last of them."""
    failures, suspensions = kinds.failures, kinds.suspensions
    if not (1 < kinds.failed < _MANY_FAILURES and suspensions) or rule_seen(kinds) == StopRule.FAILURES:
        return None
    removed_at_failures = bool(np.isin(suspensions.times, failures.times).all())
    positions = stopping.positions or _positions_seen(kinds)
    if sample.stop_rule_assumed:
        # Times that are tied among themselves tie with suspensions by chance.
        progressive = removed_at_failures and failures.total == len(failures)
        if not (progressive or positions == suspensions.total + 1 or _stopped_soon(kinds)):
            return None
    elif not ended_at_a_failure(sample, stopping):
        return None
    if positions and positions + kinds.failed >= sample.units > positions:
        return Replaced(positions, kinds.failed)
    # Each suspension is counted with the failure before it.
    before = np.append(0.0, np.cumsum(failures.counts))[np.searchsorted(failures.times, suspensions.times, "right")]
    removals = np.bincount(before.astype(np.intp), suspensions.counts, kinds.failed + 1)[1:].astype(int).tolist()
    return Progressive(kinds.failed + sum(removals), tuple(removals), removed_at_failures)


def _positions_seen(kinds: Kinds) -> int | None:
    """The positions of a test with replacement that a failure ended, if the lives add up to their time on test."""
    failures, suspensions = kinds.failures, kinds.suspensions
    duration = max(failures.times[-1], suspensions.times[-1])
    lived = float(failures.times @ failures.counts + suspensions.times @ suspensions.counts)
    positions = suspensions.total + 1
    replaced = failures.total > 1 and suspensions.times[0] < duration
    return positions if replaced and abs(lived - positions * duration) < 1e-3 * duration else None


def _stopped_soon(kinds: Kinds) -> bool:
    """Whether the survivors left so soon after the last failure that it, and not the clock, may have ended the test.

    The time that they ran on is set against the usual time on test between two of the later failures.
    """
    failures, suspensions = kinds.failures, kinds.suspensions
    last, middle = failures.times[-1], (len(failures) - 2) // 2
    outlasting = suspensions.times >= last
    if len(failures) < 2 or not (suspensions.counts[outlasting].sum() > 1 or suspensions.times[-1] == last):
        return False

    def time_on_test_after(start: float) -> float:
        return sum(float(tally.counts @ np.maximum(tally.times - start, 0.0)) for tally in (failures, suspensions))

    after = time_on_test_after(last)
    usual = (time_on_test_after(failures.times[middle]) - after) / failures.counts[middle + 1 :].sum()
    return bool(after <= _SOON * usual)


def _rounded(data: LifeData, grid: Grid, sample: Sample) -> Censoring:
    """A fine step leaves the design as it was. A coarse one makes it a schedule of inspections."""
    timed = data.kinds()
    finest = 0.0 if timed.suspensions else _FINE
    if timed.suspensions and not sample.stop_rule_assumed and sample.stop_rule == StopRule.FAILURES:
        finest = _FINE_AT_A_FAILURE
    if not grid.crowded or grid.coarseness <= finest:
        return censoring_of(replace(data, resolution=0.0, rounding=None), timed, sample)
    inspected = as_inspected(data, grid)
    return censoring_of(inspected, inspected.kinds(), sample)


def as_inspected(data: LifeData, grid: Grid) -> LifeData:
    """Rounded times as what was found at an inspection after every step, including those that found nothing."""
    stepped, timed = within_steps(data, grid), data.lower == data.upper
    first, last = stepped.upper[timed].min(), stepped.upper[timed].max()
    # Had a life been longer than any seen, a test without survivors would have waited for it.
    end = stepped.lower.max() if data.kinds().suspensions else 1.5 * last
    earlier = int(stepped.lower[timed].min() / grid.step + 0.25)
    steps = np.arange(-min(earlier, _MOST_STEPS), min((end - first) / grid.step + 1e-6, _MOST_STEPS))
    edges = tidied(first + grid.step * steps, grid.step)
    return replace(stepped, stopping=Stopping(inspection_times=edges[edges > 0].tolist()))


def _check_stopping(stopping: Stopping, kinds: Kinds) -> None:
    rule, field = stopping.rule, "data.stopping"
    if rule is None and (stopping.time is not None or stopping.failures is not None):
        raise InvalidInputError("is required when a stop time or a failure limit is given", f"{field}.rule")
    if stopping.positions is not None:
        lives = kinds.failed + kinds.suspensions.total
        if checks.positive(stopping.positions, f"{field}.positions") > lives:
            problem = f"is {stopping.positions:,}, but the rows hold {lives:,} lives; give each position's last one too"
            raise InvalidInputError(problem, f"{field}.positions")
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


def _inspected(kinds: Kinds, stopping: Stopping) -> Scheduled | InspectedOnce | None:
    """The schedule that all units share, if they do."""
    if kinds.failures:
        return None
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
        shares, stays = product_limit(leaving, present)
        shares[-1] += stays
        return Scheduled(units, times, shares)
    if intervals:
        return None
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
