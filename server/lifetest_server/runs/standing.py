"""Where a run stands: its totals, and how far each verdict is."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from lifetest_server.basics.prose import counted, figure, ordinal, rounded_up
from lifetest_server.basics.roots import least_positive
from lifetest_server.runs.fit_verdict import FitJudge
from lifetest_server.runs.notes import readings_needed
from lifetest_server.runs.timeline import Timeline
from lifetest_server.runs.verdict import AgeJudge, Decision, Verdict

_MOST_STEPS = 10_000


@dataclass(frozen=True)
class Standing:
    summary: str
    verdict: Verdict
    total_time: float
    time_on_test: float | None
    failure_count: int
    trials: int | None
    time: float
    running_units: int
    time_to_accept: float | None
    duration_to_accept: float | None
    failures_to_reject: int | None
    readings_needed: list[str]
    age_reached: float | None


@dataclass(frozen=True)
class _ToGo:
    total: float | None = None
    duration: float | None = None
    failures: int | None = None


def standing(timeline: Timeline) -> Standing:
    state, judge, trials = timeline.progress, timeline.judge, timeline.setup.failed is None
    to_go = _ToGo()
    if state.decision is None and timeline.setup.plan is not None and not isinstance(judge, FitJudge):
        to_go = _ages_to_go(timeline, judge) if isinstance(judge, AgeJudge) else _total_to_go(timeline)
    needed = readings_needed(timeline)
    return Standing(
        _summary(timeline, to_go, len(needed)),
        timeline.verdict,
        0.0 if trials else state.total,
        None if trials else state.time_on_test,
        state.failures,
        int(state.total) if trials else None,
        state.time,
        state.running,
        to_go.total,
        to_go.duration,
        to_go.failures,
        needed,
        judge.age_reached if isinstance(judge, AgeJudge) and judge.age_reached < math.inf else None,
    )


def steps(timeline: Timeline) -> dict[str, list[float]]:
    """The staircase against the total and, under NUT, against age."""
    judge, ages = timeline.judge, []
    if isinstance(judge, AgeJudge):
        ages = [judge.sweep.failure(n + 1)[0].position for n in range(min(judge.sweep.last.failures, _MOST_STEPS))]
    return {"failure_totals": timeline.failure_totals(_MOST_STEPS), "failure_ages": ages}


def decided_at(timeline: Timeline, decision: Decision) -> str:
    """The date and time of the decision, where events are dated."""
    judge, position = timeline.judge, decision.position
    if isinstance(judge, AgeJudge) and (timeline.setup.on_calendar or timeline.bench.dated):
        position = judge.position_of(decision)
    seconds = None if position is None else timeline.seconds_at(position)
    return "" if seconds is None else timeline.setup.keeping.local(seconds).isoformat()


def _total_to_go(timeline: Timeline) -> _ToGo:
    state, boundaries, ageing = timeline.progress, timeline.boundaries, timeline.setup.ageing
    if timeline.judge.pending is not None:
        return _ToGo(failures=0)
    trials, needed = timeline.setup.failed is None, boundaries.accepts_at(state.failures) - state.total
    failures = next(more for more in count(1) if boundaries.rejects(state.failures + more, state.total + more * trials))
    if not state.running or ageing.shape == 1:
        return _ToGo(needed, needed / state.running if state.running else None, failures)
    ages = timeline.bench.ages_on_test()

    def suffices(more: float) -> bool:
        return sum(units * (ageing.clock(age + more) - ageing.clock(age)) for age, units in ages) >= needed

    longest = ageing.time(ageing.clock(max(age for age, _ in ages)) + needed)
    return _ToGo(needed, float(least_positive(suffices, 1e-12 * longest, longest)), failures)


def _ages_to_go(timeline: Timeline, judge: AgeJudge) -> _ToGo:
    finish, boundaries, clock = judge.finish, timeline.boundaries, timeline.setup.ageing.clock
    if finish is None:
        last = judge.sweep.last
        return _ToGo(boundaries.accept[0] - last.credit - last.total, None, len(boundaries.accept) - last.failures)
    short = (units * max(clock(finish.position) - clock(age), 0.0) for age, units in timeline.bench.ages_on_test())
    return _ToGo(math.fsum(short), finish.position - judge.age_reached, len(boundaries.accept) - finish.failures)


def _summary(timeline: Timeline, to_go: _ToGo, unread: int) -> str:
    state, setup, judge = timeline.progress, timeline.setup, timeline.judge
    trials = setup.failed is None

    def time(value: float) -> str:
        return f"{figure(value, 6)} {setup.time_unit}".rstrip()

    if isinstance(judge, FitJudge):
        return _by_fit(timeline, judge, time)
    if decision := state.decision:
        accepted = decision.verdict == Verdict.ACCEPT
        rounded = rounded_up if accepted else float
        if trials:
            place = f"in {counted(decision.total_time, 'trial')}"
        elif isinstance(judge, AgeJudge):
            place = f"by an age of {time(rounded(decision.time))}"
        elif setup.ageing.shape == 1:
            place = f"in {time(rounded(decision.total_time))} on test"
        else:
            # A sum of time^shape means nothing to a reader.
            each = rounded(setup.ageing.time(decision.total_time / len(setup.units)))
            place = f"in the equivalent of {time(each)} on each of {counted(len(setup.units), 'unit')}"
        failures = counted(decision.failure_count, "failure")
        return f"{decision.verdict.capitalize()}: the boundary was crossed with {failures} {place}."
    so_far = counted(state.total, "trial") if trials else f"{time(state.time_on_test)} on test"
    summary = f"{counted(state.failures, 'failure')} in {so_far}."
    if to_go.total is None or to_go.failures is None:
        waiting = f"That rejects unless the {counted(unread, 'unit')} still to be read had run long enough by then."
        return f"Waiting for readings: {summary} {waiting}" if judge.pending is not None else summary
    if trials:
        ahead = f"Another {counted(rounded_up(to_go.total), 'trial')} without a failure would accept"
    elif isinstance(judge, AgeJudge) and (finish := judge.finish):
        ahead = f"It accepts once every unit still on test has run for {time(rounded_up(finish.position))}"
    elif setup.ageing.shape == 1:
        ahead = f"Another {time(rounded_up(to_go.total))} on test without a failure would accept"
    elif to_go.duration is not None:
        ahead = f"Another {time(rounded_up(to_go.duration))} on each unit without a failure would accept"
    else:
        ahead = "No unit is running"
    return f"Continue: {summary} {ahead}; {counted(to_go.failures, 'more failure')} now would reject."


def _by_fit(timeline: Timeline, judge: FitJudge, time: Callable[[float], str]) -> str:
    state, last = timeline.progress, f"{ordinal(judge.failures)} failure"
    if decision := state.decision:
        side = "at least" if decision.verdict == Verdict.ACCEPT else "below"
        statistic = figure(judge.statistic, 5).replace("inf", "∞")
        return (
            f"{decision.verdict.capitalize()}: at the {last}, by an age of {time(decision.time)}, the statistic is "
            f"{statistic}, which is {side} k = {figure(judge.test.plan.k or 0.0, 9)}."
        )
    so_far = f"Continue: {counted(state.failures, 'failure')} in {time(state.time_on_test)} on test."
    if (end := judge.last_age) is None:
        return f"{so_far} The verdict comes at the {last}."
    if judge.too_tied:
        return f"{so_far} Too many share an age to show the spread of life. Void them, and log each at its true age."
    return f"{so_far} The verdict comes once every unit still on test has run for {time(rounded_up(end))}."
