"""Each unit of a run, with its time and its failures."""

from dataclasses import dataclass

from lifetest_server.runs.events import EventKind
from lifetest_server.runs.timeline import Timeline
from lifetest_server.runs.unit_log import UnitState

_MOST_UNITS = 10_000


@dataclass(frozen=True)
class UnitRecord:
    unit: str
    state: UnitState
    time_on_test: float
    failure_count: int
    non_relevant_count: int
    meter: float | None
    replaces: str


def unit_records(timeline: Timeline) -> list[UnitRecord]:
    serials = timeline.bench.serials[:_MOST_UNITS] if timeline.setup.failed else []
    return [_record(timeline, unit) for unit in serials]


def _record(timeline: Timeline, unit: str) -> UnitRecord:
    bench = timeline.bench
    log, meter = bench.logs.get(unit), bench.meters.get(unit)
    entries, state = (log.entries, log.last.state) if log else ([], UnitState.RUNNING)
    if state == UnitState.RUNNING and not (bench.stand.last.at_work and (log is None or log.last.at_work)):
        state = UnitState.PAUSED
    failures = [entry.counts for entry in entries if entry.kind == EventKind.FAILURE and not entry.voided]
    return UnitRecord(
        unit,
        state,
        bench.age(unit),
        sum(failures),
        len(failures) - sum(failures),
        (meter.readings[-1].key.meter if meter.readings else meter.start or None) if meter else None,
        next((entry.event.unit for entry in reversed(entries) if entry.event.replacement == unit), ""),
    )
