"""The state of a test after each event, and the first boundary that it crosses."""

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple

from lifetest_server.planning.plan import Ageing
from lifetest_server.runs.boundaries import Boundaries

# A total this close to a boundary has reached it: a duration printed to ten digits is within it.
_SLACK = 1e-9


class Verdict(StrEnum):
    CONTINUE = auto()
    ACCEPT = auto()
    REJECT = auto()


@dataclass(frozen=True)
class Decision:
    verdict: Verdict
    time: float
    total_time: float
    failure_count: int


class Progress(NamedTuple):
    running: int
    time: float = 0.0
    total: float = 0.0  # time on test, or trials
    failures: int = 0
    credit: float = 0.0  # see Boundaries.end
    decision: Decision | None = None


def after_timed_event(
    state: Progress, time: float, change: int, fails: bool, boundaries: Boundaries, ageing: Ageing
) -> Progress:
    """Run on to `time`, and then apply the event. A failure exactly on the accept boundary still counts."""
    clock = ageing.clock(time)
    total = state.total + state.running * (clock - ageing.clock(state.time))
    decision = state.decision
    if decision is None and time > state.time:
        decision = accepted_now(state, boundaries)
        needed = boundaries.accepts_at(state.failures) - state.credit
        if decision is None and total > needed + _SLACK * (needed + state.credit):
            crossing = ageing.time(ageing.clock(state.time) + (needed - state.total) / state.running)
            decision = Decision(Verdict.ACCEPT, crossing, needed, state.failures)
    failures = state.failures + fails
    if decision is None and fails and boundaries.rejects(failures, total):
        decision = Decision(Verdict.REJECT, time, total, failures)
    credit = state.credit + fails * max(boundaries.end - clock, 0.0)
    return Progress(state.running + change, time, total, failures, credit, decision)


def after_trial(state: Progress, time: float, fails: bool, boundaries: Boundaries) -> Progress:
    trials, failures, decision = state.total + 1, state.failures + fails, state.decision
    if decision is None and fails and boundaries.rejects(failures, trials):
        decision = Decision(Verdict.REJECT, time, trials, failures)
    elif decision is None and trials >= boundaries.accepts_at(failures):
        decision = Decision(Verdict.ACCEPT, time, trials, failures)
    return Progress(0, time, trials, failures, 0.0, decision)


def accepted_now(state: Progress, boundaries: Boundaries) -> Decision | None:
    """Acceptance exactly at the state's time, which is known only once all events at that time are in."""
    if state.total + state.credit >= boundaries.accepts_at(state.failures) * (1 - _SLACK):
        return Decision(Verdict.ACCEPT, state.time, state.total, state.failures)
    return None
