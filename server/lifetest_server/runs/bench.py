"""The stand and its units: each one's log and meter, and from those their ages and the total time on test."""

import math
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from lifetest_server.basics.scheme import Failed
from lifetest_server.runs.events import Event, EventKind, Key
from lifetest_server.runs.meter import Meter, Reading
from lifetest_server.runs.origin import READINGS_USED, estimated_origin
from lifetest_server.runs.setup import Setup
from lifetest_server.runs.sweep import Sweep
from lifetest_server.runs.unit_log import Entry, Rules, UnitLog


class Placed(NamedTuple):
    """An event at its position in the run's time, as it stands after any void or reclassification."""

    event: Event
    position: float
    voided: bool = False
    relevant: bool = True


class Bench:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.stand = UnitLog(Rules())
        trials = setup.failed is None
        self.sweep = Sweep(0 if trials else len(setup.units), None if trials else setup.ageing, self.stand.worked)
        # Only the units that something has happened to, except on meters.
        self.logs: dict[str, UnitLog] = {}
        self.meters: dict[str, Meter] = {}
        self.lagging: set[str] = set()
        self.gaps: dict[Key, Entry] = {}
        self.repeats: dict[Key, Entry] = {}
        self._dated = False
        self._rules = Rules(self.stand.worked, setup.runs_on_after_failure, setup.failed is not Failed.LEFT_OUT)
        self._late = frozenset(setup.keeping.late_units)
        self._changed: dict[str, float] = {}  # the earliest position, by unit; "" is the stand
        self._changed_from = math.inf
        self._origin: float | None = None
        for unit in setup.units if setup.on_meters else self._late:
            self._log(unit)
            self._changed[unit] = 0.0

    @property
    def dated(self) -> bool:
        """Whether positions on meters are moments, and not only places in the log."""
        return self._dated

    @dated.setter
    def dated(self, dated: bool) -> None:
        if dated != self._dated:
            self._dated, self._origin, self._changed_from = dated, None, 0.0

    @property
    def origin(self) -> float:
        """The position at which the test began."""
        if self._origin is None:
            start = self.setup.keeping.start if self.setup.on_meters else None
            known = start.timestamp() / 3600 if start else 0.0
            self._origin = estimated_origin(self.meters.values()) if self.dated and not start else known
        return self._origin

    @property
    def ages_alike(self) -> bool:
        """Whether the sweep's totals hold. Under a constant rate a unit's own age doesn't matter to them."""
        return not self.setup.on_meters and (self.setup.ageing.shape == 1 or not self.lagging)

    @property
    def serials(self) -> list[str]:
        """The units that the run began with, and then their replacements as they came."""
        later = [(log.entries[0].key, unit) for unit, log in self.logs.items() if log.entries]
        return [*self.setup.units, *(unit for _, unit in sorted(later) if unit not in self.setup.known_units)]

    def put(self, placed: Placed) -> None:
        event = placed.event
        for key, kind in self._parts(placed):
            if kind == EventKind.TRIAL:
                self._mark(key, 0 if placed.relevant else None, not event.passed)
            elif kind in (EventKind.CLOCK, EventKind.READING):
                self._mark(key, 0)
            else:
                counts = kind == EventKind.FAILURE and placed.relevant and not placed.voided
                self._log(key.unit).add(Entry(key, kind, event, placed.voided, counts))
            if self._reads_meter(placed, key):
                self._log(key.unit)
                self.meters[key.unit].add(Reading(key, kind, event))
            self._touch(key, kind)

    def take(self, placed: Placed) -> None:
        for key, kind in self._parts(placed):
            self._mark(key, None)
            if kind not in (EventKind.TRIAL, EventKind.CLOCK, EventKind.READING):
                self._log(key.unit).remove(key)
                self.gaps.pop(key, None)
                self.repeats.pop(key, None)
            if self._reads_meter(placed, key):
                self.meters[key.unit].remove(key)
            self._touch(key, kind)

    def settle(self) -> tuple[float, list[str]]:
        """Work out what was put and taken. Returns the position from which totals changed, and for which units."""
        changed, self._changed = self._changed, {}
        entries = [entry for unit in changed for entry in self._log(unit).settle()]
        for entry in sorted(entries, key=lambda entry: entry.key):
            # A restart reaches back to the failure before it.
            if self._mark_entry(entry):
                changed[entry.key.unit] = min(changed[entry.key.unit], entry.key.position)
        if (paused_from := changed.pop("", None)) is not None:
            for unit, log in self.logs.items():
                log.forget_from(paused_from)
                changed[unit] = min(changed.get(unit, math.inf), paused_from)
        for unit, position in changed.items():
            log = self.logs[unit]
            (self.lagging.add if log.lags else self.lagging.discard)(unit)
            starts_short = unit in self.setup.known_units and not log.starts_running
            from_the_start = self._mark(Key(0.0, unit=unit), -1 if starts_short else None)
            if meter := self.meters.get(unit):
                self._meter_changed(meter, 0.0 if from_the_start else position)
        # A void of the latest event takes back the time since the one before it.
        changed_from, self._changed_from = min(self._changed_from, self.sweep.last.position), math.inf
        return changed_from, list(changed)

    def age(self, unit: str, position: float | None = None) -> float:
        """The time that the unit is credited with, by this position or in all."""
        if meter := self.meters.get(unit):
            return meter.age if position is None else meter.age_at(position, self.origin)
        return self.logs.get(unit, self.stand).worked(self.sweep.last.position if position is None else position)

    def age_by(self, entry: Entry) -> float:
        meter = self.meters.get(entry.key.unit)
        return meter.age_by(entry.key) if meter else self.age(entry.key.unit, entry.key.position)

    def ages(self, position: float | None = None) -> list[tuple[float, int]]:
        """Each age, with the number of units that have it."""
        ages = [(self.age(unit, position), 1) for unit in self.logs]
        untouched = len(self.setup.units) - sum(unit in self.setup.known_units for unit in self.logs)
        return [*ages, (self.age("", position), untouched)] if untouched else ages

    def ages_on_test(self) -> list[tuple[float, int]]:
        """The same of the units that have not stopped, whether or not they are at work just now."""
        ages = self.ages()
        stopped = [log.last.stopped_by is not None for log in self.logs.values()]
        return [age for age, stop in zip_longest(ages, stopped) if not stop]

    def total(self, position: float | None = None) -> float:
        """On the plan's clock, added up unit by unit."""
        clock = self.setup.ageing.clock
        return math.fsum(count * clock(age) for age, count in self.ages(position))

    def failure(self, count: int) -> tuple[Key, float]:
        """The failure with this number, from 1, and the total by then."""
        key, tally = self.sweep.failure(count)
        return key, tally.total if self.ages_alike else self.total(key.position)

    def unread(self, position: float) -> list[str]:
        """The units whose ages at this position are not yet known."""
        return [unit for unit, meter in self.meters.items() if meter.is_unread(position, self.origin)]

    def readings_of(self, placed: Placed) -> list[tuple[Meter, int]]:
        """The meter that the event reads, if any, and its place among that meter's readings."""
        keys = [key for key, _ in self._parts(placed) if self._reads_meter(placed, key)]
        return [(self.meters[key.unit], self.meters[key.unit].index(key)) for key in keys]

    def _parts(self, placed: Placed) -> Iterator[tuple[Key, EventKind]]:
        """What the event is to its own unit, and to one that it brings in."""
        event, setup = placed.event, self.setup
        if placed.voided and event.kind != EventKind.FAILURE:
            return
        kind, meter = event.kind, event.time if setup.on_meters else None
        start = setup.keeping.start
        if kind == EventKind.READING and start and event.at == start.timestamp():
            kind = EventKind.START
        swapped = bool(event.replacement) and kind == EventKind.RESTART
        yield Key.of(placed.position, kind, None if swapped else meter, event.unit, event.event_id), kind
        if event.replacement and not placed.voided:
            incoming = Key.of(placed.position, EventKind.START, meter if swapped else None, "", event.event_id)
            yield incoming._replace(unit=event.replacement), EventKind.START

    def _reads_meter(self, placed: Placed, key: Key) -> bool:
        event = placed.event
        if not self.setup.on_meters or event.time is None or placed.voided:
            return False
        return key.unit == (event.replacement if event.replacement and event.kind == EventKind.RESTART else event.unit)

    def _log(self, unit: str) -> UnitLog:
        if unit and unit not in self.logs:
            self.logs[unit] = UnitLog(self._rules, unit in self._late or unit not in self.setup.known_units)
            if self.setup.on_meters:
                self.meters[unit] = Meter(self.logs[unit], self.setup.keeping.meter_starts.get(unit, 0.0))
                self.logs[unit].swaps_meter = self.meters[unit].is_set_back
        return self.logs[unit] if unit else self.stand

    def _touch(self, key: Key, kind: EventKind) -> None:
        if kind == EventKind.READING:
            self.logs[key.unit].reading_changed(key)
        if kind not in (EventKind.TRIAL, EventKind.CLOCK):
            self._changed[key.unit] = min(key.position, self._changed.get(key.unit, math.inf))
        self._changed_from = min(self._changed_from, key.position)

    def _meter_changed(self, meter: Meter, position: float) -> None:
        self._changed_from = min(self._changed_from, meter.forget_from(position))
        if meter.index(Key(position)) < READINGS_USED and not self.setup.keeping.start:
            self._origin, self._changed_from = None, 0.0

    def _mark(self, key: Key, change: int | None, fails: bool = False) -> bool:
        if changed := self.sweep.mark(key, change, fails):
            self._changed_from = min(self._changed_from, key.position)
        return changed

    def _mark_entry(self, entry: Entry) -> bool:
        key = entry.key
        for doubtful, applies in (
            (self.gaps, entry.lacks_predecessor),
            (self.repeats, entry.seems_repeated and not entry.voided),
        ):
            if applies:
                doubtful[key] = entry
            else:
                doubtful.pop(key, None)
        # The stand's pauses act through its time, and not through the number of units at work.
        return self._mark(key, entry.change if key.unit else 0, entry.counts)
