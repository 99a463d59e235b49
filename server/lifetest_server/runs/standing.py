"""Where a run stands: its totals, how far each verdict is, and what its reader should know."""

from dataclasses import dataclass
from itertools import count, islice

import numpy as np

from lifetest_server.analysis.repairable.trend import Trend
from lifetest_server.prose import counted, figure, rounded_up
from lifetest_server.runs.events import EventKind
from lifetest_server.runs.progress import Decision, Verdict
from lifetest_server.runs.timeline import Timeline
from lifetest_server.scheme import Failed

_MOST_NOTES = 3
_MOST_FOR_TREND = 10_000


@dataclass(frozen=True)
class Standing:
    summary: str
    verdict: Verdict
    total_time: float
    failure_count: int
    trials: int | None
    time: float
    running_units: int
    time_to_accept: float | None
    duration_to_accept: float | None
    failures_to_reject: int | None
    decision: Decision | None


def standing(timeline: Timeline, time_unit: str = "") -> Standing:
    state, boundaries, ageing = timeline.progress, timeline.boundaries, timeline.setup.ageing
    trials = timeline.setup.failed is None
    needed = duration = to_reject = None
    if state.decision is None and timeline.setup.plan is not None:
        needed = boundaries.accepts_at(state.failures) - state.credit - state.total
        to_reject = next(
            more for more in count(1) if boundaries.rejects(state.failures + more, state.total + more * trials)
        )
        if state.running:
            duration = ageing.time(ageing.clock(state.time) + needed / state.running) - state.time

    def amount(total: float) -> str:
        unit = f" {time_unit}".rstrip() if ageing.shape == 1 else f" {time_unit or 'time'}^{ageing.shape:g}"
        return counted(total, "trial") if trials else f"{figure(total, 6)}{unit} on test"

    summary = f"{counted(state.failures, 'failure')} in {amount(state.total)}."
    if decision := state.decision:
        total = rounded_up(decision.total_time) if decision.verdict == Verdict.ACCEPT else decision.total_time
        crossed = f"{counted(decision.failure_count, 'failure')} in {amount(decision.total_time if trials else total)}"
        summary = f"{decision.verdict.capitalize()}: the boundary was crossed with {crossed}."
    elif needed is not None and to_reject is not None:
        summary = (
            f"Continue: {summary} Another {amount(rounded_up(needed))} without a failure would accept; "
            f"{counted(to_reject, 'more failure')} now would reject."
        )
    return Standing(
        summary,
        timeline.verdict,
        0.0 if trials else state.total,
        state.failures,
        int(state.total) if trials else None,
        state.time,
        state.running,
        needed,
        duration,
        to_reject,
        state.decision,
    )


def log_notes(timeline: Timeline) -> list[str]:
    notes = []
    for event in timeline.first_gaps(_MOST_NOTES):
        place = f"Unit {event.unit} has a {event.kind} at {figure(event.time or 0, 10)}"
        if event.kind == EventKind.RESTART:
            notes.append(f"{place}, but no failure or withdrawal before it. It counts as running until that is logged.")
        else:
            notes.append(f"{place}, but no restart before it. The failure counts; the time before it does not, yet.")
    for event in islice(timeline.repeats.values(), _MOST_NOTES):
        notes.append(
            f"Unit {event.unit} has two failures at {figure(event.time or 0, 10)}, and both count. "
            f"If they are one, void {event.event_id!r}."
        )
    return notes


def run_notes(timeline: Timeline) -> list[str]:
    notes, plan, state = log_notes(timeline), timeline.setup.plan, timeline.progress
    if timeline.setup.failed in (Failed.LEFT_OUT, Failed.REPAIRED):
        voided = (timeline.events[event_id] for event_id in sorted(timeline.voided))
        last = {
            event.unit: timeline.units[event.unit].entries[-1] for event in voided if event.kind == EventKind.FAILURE
        }
        still_running = (unit for unit, entry in last.items() if entry.voided and entry.runs_after)
        notes += [
            f"A failure of unit {unit} is void, so the unit counts as running. If it did stop, record a withdrawal."
            for unit in islice(still_running, _MOST_NOTES)
        ]
    if timeline.setup.failed is Failed.REPAIRED and (trend := _trend(timeline)) and trend.found:
        notes.append(f"{trend.summary} The plan's risks and the MTBF's bounds rest on a constant one.")
    if plan is None or timeline.setup.failed is None:
        return notes
    if timeline.boundaries.end and state.running + state.failures < len(timeline.setup.units):
        notes.append(
            "Units were withdrawn, so the others must make up their time. That keeps the consumer's risk, "
            "but raises the producer's above the plan's: markedly so if they left early."
        )
    if plan.ageing.acceleration_factor != 1:
        notes.append(
            f"The MTBF is that in use: {figure(plan.ageing.acceleration_factor)} times that on test. "
            "Times, and any fit of the run's data, are on the test clock."
        )
    if state.decision is None and not state.running and timeline.setup.failed is Failed.LEFT_OUT:
        notes.append("No unit is left running, so the test can't reach a verdict.")
    return notes


def _trend(timeline: Timeline) -> Trend | None:
    """At a constant rate, failures are uniform over the total time on test."""
    totals, state = np.array(timeline.failure_totals(_MOST_FOR_TREND)), timeline.progress
    end = state.total if len(totals) == state.failures else totals[-1]
    inside = totals[(totals > 0) & (totals < end)]
    return Trend.of(inside, np.full(len(inside), end)) if len(inside) > 2 else None
