"""What the sender of events and the reader of a run should know."""

from collections.abc import Iterator, Sequence
from itertools import islice

from lifetest_server.basics.prose import counted, figure, listed
from lifetest_server.basics.scheme import Failed
from lifetest_server.runs.events import Event, EventKind, when
from lifetest_server.runs.fit_verdict import FitJudge
from lifetest_server.runs.found import read_out_paces
from lifetest_server.runs.meter import Meter
from lifetest_server.runs.timeline import Timeline
from lifetest_server.runs.unit_log import Entry, UnitState
from lifetest_server.runs.verdict import AgeJudge, Decision, Verdict

_MOST_NOTES = 3
_MOST_NAMED = 12
_MOST_NEEDED = 1_000
_MOST_UNDATED = 10_000
# A reading may be dated by its day alone.
_DATING_SECONDS = 86_400
_LACKING = {
    EventKind.FAILURE: "no start or restart before it. The failure counts; the time before it does not, yet.",
    EventKind.RESTART: "no failure or withdrawal before it. It counts as running until that is logged.",
    EventKind.PAUSE: "no resume since its last pause. The time between them does not count, yet.",
    EventKind.RESUME: "no pause before it. It counts as running until that is logged.",
}


def readings_needed(timeline: Timeline) -> list[str]:
    """The units that have not been read since the failure that would reject, or else since the latest."""
    state, bench = timeline.progress, timeline.bench
    if state.decision or not state.failures or not timeline.boundaries.accept or timeline.boundaries.end:
        return []
    position = timeline.judge.pending
    return bench.unread(bench.sweep.failure(state.failures)[0].position if position is None else position)[
        :_MOST_NEEDED
    ]


def log_notes(timeline: Timeline) -> list[str]:
    """About the log itself. They cost the same however long it is, so every write can return them."""
    bench, setup = timeline.bench, timeline.setup
    notes = [_gap(timeline, entry) for entry in sorted(islice(bench.gaps.values(), _MOST_NOTES), key=lambda e: e.key)]
    notes += [
        f"Unit {entry.event.unit} has two failures{when(entry.event, setup)}, and both count. "
        f"If they are one, void {entry.event.event_id!r}."
        for entry in islice(bench.repeats.values(), _MOST_NOTES)
    ]
    notes += islice(_withheld(timeline), _MOST_NOTES)
    if needed := readings_needed(timeline):
        purpose = "The latest failure can be placed" if timeline.judge.pending is None else "The verdict can be given"
        notes.append(f"{purpose} once there is a reading, taken at or after that failure, of {_units(needed)}.")
    if stale := _stale_at_acceptance(timeline):
        notes.append(
            f"The acceptance needs no more time from {_units(stale)}, but assumes no failure since the last reading."
        )
    return notes


def _stale_at_acceptance(timeline: Timeline) -> list[str]:
    """The units that missed the latest read-out: never read, or not since another unit's last reading but one."""
    bench, decision = timeline.bench, timeline.progress.decision
    if decision is None or decision.verdict != Verdict.ACCEPT or decision.position is None:
        return []
    before = max((m.readings[-2].key.position for m in bench.meters.values() if len(m.readings) > 1), default=0.0)
    unread = ((unit, bench.meters[unit].readings) for unit in bench.unread(decision.position))
    return [unit for unit, readings in unread if not readings or readings[-1].key.position <= before]


def outrunning(timeline: Timeline, events: Sequence[Event] | None = None) -> list[str]:
    """Meters that gained more time than had passed, at these events or anywhere."""
    if not (timeline.setup.unit_seconds and timeline.bench.dated):
        return []
    if events is None:
        places = [(meter, at) for meter in timeline.bench.meters.values() for at in range(len(meter.readings))]
    else:
        placed = (timeline.placed[event.event_id] for event in events if event.event_id in timeline.placed)
        places = [place for item in placed for place in timeline.bench.readings_of(item)]
    return list(islice(filter(None, (_outran(timeline, *place) for place in places)), _MOST_NOTES))


def run_notes(timeline: Timeline) -> list[str]:
    notes, setup, state = [*outrunning(timeline), *log_notes(timeline)], timeline.setup, timeline.progress
    if setup.failed is not None and not setup.runs_on_after_failure:
        voided = (timeline.events[event_id] for event_id in sorted(timeline.voided))
        last = {event.unit: timeline.bench.logs[event.unit].last for event in voided if event.kind == EventKind.FAILURE}
        still_running = (unit for unit, entry in last.items() if entry.voided and entry.state == UnitState.RUNNING)
        notes += [
            f"A failure of unit {unit} is void, so the unit counts as running. If it did stop, record a withdrawal."
            for unit in islice(still_running, _MOST_NOTES)
        ]
    if setup.plan is None or setup.failed is None:
        return notes
    judge = timeline.judge
    if isinstance(judge, FitJudge):
        notes += _by_fit(timeline, judge)
    else:
        notes += _by_age(timeline, judge) if isinstance(judge, AgeJudge) else _on_meters(timeline)
    if setup.plan.time_unit and setup.time_unit != setup.plan.time_unit and setup.unit_seconds is None:
        notes.append(
            f"Its times in {setup.time_unit} are compared as they are with the plan's in {setup.plan.time_unit}."
        )
    if setup.ageing.acceleration_factor != 1 and not isinstance(judge, FitJudge):
        notes.append(
            f"The MTBF is that in use: {figure(setup.ageing.acceleration_factor)} times that on test. "
            "Times, and any fit of the run's data, are on the test clock."
        )
    if state.decision is None and setup.failed is Failed.LEFT_OUT and not timeline.bench.ages_on_test():
        notes.append("No unit is left running, so the test can't reach a verdict.")
    return notes


def _gap(timeline: Timeline, entry: Entry) -> str:
    subject = f"Unit {entry.key.unit}" if entry.key.unit else "The stand"
    place = f"{subject} has a {entry.kind}{when(entry.event, timeline.setup)}"
    if entry.kind == EventKind.FAILURE and entry.stopped_by and (successor := entry.stopped_by.event.replacement):
        return f"{place}, after {successor} replaced it. It counts; if it was {successor} that failed, correct it."
    return f"{place}, but {_LACKING[entry.kind]}"


def _withheld(timeline: Timeline) -> Iterator[str]:
    for unit, meter in timeline.bench.meters.items():
        if reading := meter.withheld:
            before = timeline.bench.logs[unit].before(reading.key)
            if not (before.stopped_by and timeline.setup.failed is Failed.LEFT_OUT):
                lacking = {UnitState.RUNNING: "resume", UnitState.NOT_STARTED: "start"}.get(before.state, "restart")
                yield (
                    f"The meter of unit {unit} went on to {figure(reading.key.meter, 10)} while the log has it "
                    f"stopped. That time is not credited until its {lacking} is logged."
                )


def _outran(timeline: Timeline, meter: Meter, at: int) -> str:
    setup, reading = timeline.setup, meter.readings[at]
    earlier, start = meter.readings[at - 1] if at else None, setup.keeping.start
    since = earlier.event.at if earlier else start.timestamp() if start else None
    if since is None or reading.event.at is None or reading.sets_meter or setup.unit_seconds is None:
        return ""
    gain, passed = reading.key.meter - (earlier.key.meter if earlier else meter.start), reading.event.at - since
    if gain * setup.unit_seconds <= passed + _DATING_SECONDS:
        return ""
    cause = (
        "is mistyped, void it" if earlier else "is mistyped, void it; if the meter did not start at 0, log its start"
    )
    return (
        f"The meter of unit {reading.key.unit} gained {figure(gain, 6)} {setup.time_unit} while only "
        f"{figure(passed / setup.unit_seconds, 4)} {setup.time_unit} passed, and all of it is credited. "
        f"If the {reading.event.kind}{when(reading.event, setup)} {cause}."
    )


def _by_fit(timeline: Timeline, judge: FitJudge) -> Iterator[str]:
    if timeline.progress.decision and judge.distinct_ages < judge.failures:
        yield "Some failures share an age. The plan's risks are those of exact ages, and hold only roughly for these."
    if not (left := len(judge.withdrawn)):
        return
    yield (
        f"{counted(left, 'unit')} left early, or had a failure that is not relevant. The fit allows for that, but "
        "both risks are then somewhat above the plan's."
    )
    if len(timeline.setup.units) - left < judge.failures:
        yield f"Too few units are left for the {judge.failures:,} failures that a verdict needs."


def _by_age(timeline: Timeline, judge: AgeJudge) -> Iterator[str]:
    finish, last = judge.finish, judge.sweep.last
    lost = len(timeline.setup.units) - last.at_work - last.failures
    if lost and (finish is None or timeline.setup.ageing.clock(finish.position) > timeline.boundaries.end * 1.000001):
        yield (
            "Units were withdrawn or had failures that are not relevant, so the others must make up their time. That "
            "keeps the consumer's risk, but raises the producer's above the plan's: markedly so if they left early."
        )
    if finish and timeline.progress.decision is None and (beyond := last.failures - finish.failures) > 0:
        yield f"The verdict leaves out {counted(beyond, 'failure')} at an age beyond the plan's duration."


def _on_meters(timeline: Timeline) -> Iterator[str]:
    bench, decision = timeline.bench, timeline.progress.decision
    if not timeline.setup.on_meters:
        return
    estimated = timeline.undated_failures(decision.failure_count + 1 if decision else _MOST_UNDATED)
    if undated := list(dict.fromkeys(event.unit for event in estimated if event.at is None)):
        yield (
            f"With no date, the failure of {_units(undated)} is placed by the order of the log, so the risks are "
            "approximate. A failure that was found at a read-out belongs before that read-out's readings."
        )
    if found := list(dict.fromkeys(event.unit for event in estimated if event.at is not None)):
        yield (
            f"The failure of {_units(found)} has only the date of a read-out, so it is taken as found there and "
            "placed by its own meter. The risks are approximate."
        )
    if bench.dated and not timeline.setup.keeping.start and bench.sweep.last.failures and bench.origin:
        first = bench.sweep.failure(1)[0].position
        if any(meter.readings and first < meter.readings[0].key.position for meter in bench.meters.values()):
            began = timeline.setup.keeping.local(3600 * bench.origin)
            yield (
                "A failure came before the first read-out, and the run was given no start. The readings suggest "
                f"{began:%Y-%m-%d %H:%M}; if that is wrong, log each unit's start."
            )
    if decision and decision.verdict == Verdict.ACCEPT and (unit := _failed_just_after(timeline, decision)):
        yield (
            f"The failure of unit {unit} follows the acceptance only by the time that it is dated. If it was found "
            "then and came earlier, void it, and log it again with the date of the read-out alone."
        )


def _failed_just_after(timeline: Timeline, decision: Decision) -> str:
    """The unit of the next failure, if that is dated at a read-out and the unit was last seen before the decision."""
    bench = timeline.bench
    if bench.sweep.last.failures <= decision.failure_count:
        return ""
    key = bench.sweep.failure(decision.failure_count + 1)[0]
    event, meter = timeline.events[key.event_id], bench.meters[key.unit]
    at = meter.index(key)
    unseen = not at or meter.readings[at - 1].key.position < (decision.position or 0.0)
    at_read_out = read_out_paces(bench, key.position - 12).keys() - {key.unit}
    return key.unit if unseen and at_read_out and event.at is not None and not event.by_day else ""


def _units(units: list[str]) -> str:
    shown = units[:_MOST_NAMED] + [f"{len(units) - _MOST_NAMED:,} more"] * (len(units) > _MOST_NAMED)
    return f"unit{'s' * (len(units) > 1)} {listed(shown)}"
