"""A run's log as life data."""

import math
from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from lifetest_server.analysis.repairable.histories import History
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.basics.scheme import Failed, Stop
from lifetest_server.runs.events import BREAKS, EventKind, when
from lifetest_server.runs.timeline import Timeline
from lifetest_server.runs.unit_log import UnitState
from lifetest_server.runs.verdict import Verdict
from lifetest_server.samples.life_data import LifeData, Stopping, StopRule


def ended_at_a_failure(timeline: Timeline) -> bool:
    """Whether the log ends at a failure that was bound to end the test."""
    state, plan = timeline.progress, timeline.setup.plan
    if not state.failures:
        return False
    if timeline.setup.failed is Failed.LEFT_OUT and state.failures == len(timeline.setup.units):
        return True
    decision = state.decision
    ends_at_one = decision is not None and (decision.verdict == Verdict.REJECT or bool(plan and plan.failures))
    if decision is not None and ends_at_one and math.isclose(decision.total_time, state.total, rel_tol=1e-12):
        return True
    # Any other test that was accepted had ended before this failure.
    goes_on = plan is not None and (decision is None or plan.parsed_scheme.by_failures_alone)
    counted_out = plan is not None and goes_on and state.failures == plan.reject_failures
    return counted_out and timeline.bench.failure(state.failures)[1] == state.total


def run_life_data(timeline: Timeline) -> LifeData:
    """Each replacement, repair or restart begins a new life. One that is unfinished, or that ended in a failure
    which is not relevant, is a suspension.
    """
    setup = timeline.setup
    if setup.failed is None:
        raise NotApplicableError("a run of pass/fail trials has no lives; estimate a proportion instead", "run_id")
    if gaps := sorted(key for key, entry in timeline.bench.gaps.items() if entry.kind not in BREAKS):
        event = timeline.events[gaps[0].event_id]
        lacking = "failure or withdrawal" if event.kind == EventKind.RESTART else "start or restart"
        place = f"unit {event.unit}'s {event.kind}{when(event, setup)}"
        raise NotApplicableError(f"the log lacks a {lacking} before {place}, so a life is unknown; record it", "run_id")
    rows = [life for unit in timeline.bench.serials for life in _lives(timeline, unit)]
    if not rows:
        raise NotApplicableError("the run has no time on test yet", "run_id")
    ages, failed = (np.array(column) for column in zip(*rows, strict=True))
    return LifeData(
        ages, np.where(failed, ages, math.inf), stopping=_stopping(timeline, len(rows)), time_unit=setup.time_unit
    )


def run_histories(timeline: Timeline) -> list[History]:
    """Under M, each unit's failures in its own time in operation."""
    histories = []
    for unit in timeline.bench.serials if timeline.setup.failed is Failed.REPAIRED else ():
        lives = list(_lives(timeline, unit))
        ages = list(accumulate(age for age, _ in lives))
        if ages and ages[-1] > 0:
            histories.append(
                History(unit, [age for age, (_, failed) in zip(ages, lives, strict=True) if failed], ages[-1])
            )
    return histories


def _lives(timeline: Timeline, unit: str) -> Iterator[tuple[float, bool]]:
    bench, born = timeline.bench, 0.0
    log = bench.logs.get(unit)
    running = log is None or log.starts_running
    for entry in log.entries if log else ():
        if entry.change is None or entry.kind in BREAKS or (running and entry.kind == EventKind.START):
            continue
        age = bench.age_by(entry)
        if running and (entry.counts or age > born):
            yield age - born, entry.counts
        born, running = age, entry.state == UnitState.RUNNING
    if running and (age := bench.age(unit)) > born:
        yield age - born, False


def _stopping(timeline: Timeline, lives: int) -> Stopping:
    plan, state = timeline.setup.plan, timeline.progress
    if plan and plan.is_staged:
        return Stopping(StopRule.SEQUENTIAL)
    by_failure = ended_at_a_failure(timeline)
    if plan and timeline.boundaries.end and plan.duration and plan.reject_failures:
        oldest = max(age for age, _ in timeline.bench.ages())
        within = oldest <= plan.duration * (1 + 1e-9) and state.failures <= plan.reject_failures
        finished = by_failure or oldest >= plan.duration * (1 - 1e-9)
        if plan.parsed_scheme.stop is Stop.TIME_OR_FAILURES and within and finished:
            return Stopping(StopRule.TIME_OR_FAILURES, max(plan.duration, oldest), plan.reject_failures)
    renewed = timeline.setup.failed is not Failed.LEFT_OUT
    positions = len(timeline.setup.units) if renewed and by_failure and lives >= len(timeline.setup.units) else None
    return Stopping(StopRule.FAILURES if by_failure else StopRule.TIME, positions=positions)
