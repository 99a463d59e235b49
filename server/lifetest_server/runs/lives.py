"""A run's log as life data."""

import math
from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from lifetest_server.analysis.life_data import LifeData, Stopping, StopRule
from lifetest_server.analysis.repairable.histories import History
from lifetest_server.errors import NotApplicableError
from lifetest_server.prose import figure
from lifetest_server.runs.events import EventKind
from lifetest_server.runs.progress import Verdict
from lifetest_server.runs.timeline import Timeline
from lifetest_server.scheme import Failed, Stop


def ended_at_a_failure(timeline: Timeline) -> bool:
    """Whether the log ends at a failure that was bound to end the test."""
    state, plan = timeline.progress, timeline.setup.plan
    if not state.failures:
        return False
    if timeline.setup.failed is Failed.LEFT_OUT and state.failures == len(timeline.setup.units):
        return True
    last = state.decision is not None and state.decision.verdict == Verdict.REJECT and state.decision.time == state.time
    counted_out = plan is not None and state.failures == plan.reject_failures
    return last or (counted_out and timeline.total_at_failure(state.failures) == state.total)


def run_life_data(timeline: Timeline, time_unit: str) -> LifeData:
    """Each replacement, repair or restart begins a new life, and an unfinished one is a suspension."""
    if timeline.setup.failed is None:
        raise NotApplicableError("a run of pass/fail trials has no lives; estimate a proportion instead", "run_id")
    if timeline.gaps:
        event = timeline.first_gaps(1)[0]
        lacking = "failure or withdrawal" if event.kind == EventKind.RESTART else "restart"
        place = f"unit {event.unit}'s {event.kind} at {figure(event.time or 0, 10)}"
        raise NotApplicableError(f"the log lacks a {lacking} before {place}, so a life is unknown; record it", "run_id")
    rows = [life for unit in timeline.setup.units for life in _lives(timeline, unit)]
    if not rows:
        raise NotApplicableError("the run has no time on test yet", "run_id")
    ages, failed = (np.array(column) for column in zip(*rows, strict=True))
    return LifeData(ages, np.where(failed, ages, math.inf), stopping=_stopping(timeline), time_unit=time_unit)


def run_histories(timeline: Timeline) -> list[History]:
    """Under M, each unit's failures in its own time in operation."""
    histories = []
    for unit in timeline.setup.units if timeline.setup.failed is Failed.REPAIRED else ():
        lives = list(_lives(timeline, unit))
        ages = list(accumulate(age for age, _ in lives))
        if ages and ages[-1] > 0:
            histories.append(
                History(unit, [age for age, (_, failed) in zip(ages, lives, strict=True) if failed], ages[-1])
            )
    return histories


def _lives(timeline: Timeline, unit: str) -> Iterator[tuple[float, bool]]:
    born, running, now = 0.0, True, timeline.time
    for entry in timeline.units[unit].entries if unit in timeline.units else ():
        if entry.change is None:
            continue
        time, failed = entry.event.time or 0.0, entry.event.kind == EventKind.FAILURE and not entry.voided
        if running and (failed or time > born):
            yield time - born, failed
        born, running = time, entry.runs_after
    if running and now > born:
        yield now - born, False


def _stopping(timeline: Timeline) -> Stopping:
    plan, state = timeline.setup.plan, timeline.progress
    if plan and plan.is_staged:
        return Stopping(StopRule.SEQUENTIAL)
    by_failure = ended_at_a_failure(timeline)
    if plan and timeline.boundaries.end and plan.duration and plan.reject_failures:
        within = state.time <= plan.duration * (1 + 1e-9) and state.failures <= plan.reject_failures
        finished = by_failure or state.time >= plan.duration * (1 - 1e-9)
        if plan.parsed_scheme.stop is Stop.TIME_OR_FAILURES and within and finished:
            return Stopping(StopRule.TIME_OR_FAILURES, max(plan.duration, state.time), plan.reject_failures)
    return Stopping(StopRule.FAILURES if by_failure else StopRule.TIME)
