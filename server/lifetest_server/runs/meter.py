"""One unit's meter: its readings in order of time, and the age that they credit it with."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from lifetest_server.runs.events import Event, EventKind, Key
from lifetest_server.runs.unit_log import UnitLog, UnitState


class Reading(NamedTuple):
    """Any event that says what the meter read."""

    key: Key
    kind: EventKind
    event: Event

    @property
    def dated_position(self) -> float:
        """Where its date puts it, also if it is a failure that was only found then."""
        return self.key.position if self.event.at is None else self.event.at / 3600

    @property
    def sets_meter(self) -> bool:
        """A unit that starts or restarts may bring another meter, so it need not go on from the last reading."""
        return self.kind in (EventKind.START, EventKind.RESTART)


class Meter:
    """The gain between two readings is spread evenly over the time that the unit was at work between them."""

    def __init__(self, log: UnitLog, start: float) -> None:
        self._log, self.start = log, start
        self.readings: list[Reading] = []
        self._ages: list[float] = []  # at each of the first so many readings
        self._withheld: list[int] = []

    @property
    def age(self) -> float:
        return self._known_ages()[-1] if self.readings else 0.0

    @property
    def withheld(self) -> Reading | None:
        """The latest reading at which the meter had run on while the log has the unit stopped."""
        self._known_ages()
        return self.readings[self._withheld[-1]] if self._withheld else None

    def add(self, reading: Reading) -> None:
        self.readings.insert(self.index(reading.key), reading)

    def remove(self, key: Key) -> None:
        del self.readings[self.index(key)]

    def is_set_back(self, key: Key) -> bool:
        """Whether this event has a reading, and a lower one than the event before it."""
        at = self.index(key)
        return (
            0 < at < len(self.readings) and self.readings[at].key == key and key.meter < self.readings[at - 1].key.meter
        )

    def index(self, key: Key) -> int:
        return bisect_left(self.readings, key, key=lambda reading: reading.key)

    def forget_from(self, position: float) -> float:
        """Something has changed at this position. Returns the position from which ages may have changed."""
        kept = self.index(Key(position))
        del self._ages[kept:]
        del self._withheld[bisect_left(self._withheld, kept) :]
        return self._place_before(kept)[0]

    def age_by(self, key: Key) -> float:
        """At the last reading up to this event, or at the event's own."""
        count = bisect_right(self.readings, key, key=lambda reading: reading.key)
        return self._known_ages()[count - 1] if count else 0.0

    def age_at(self, position: float, origin: float) -> float:
        """Nothing is credited beyond the latest reading. `origin` is where the test began."""
        ages = self._known_ages()
        count = bisect_right(self.readings, position, key=lambda reading: reading.key.position)
        age = ages[count - 1] if count else 0.0
        if count == len(ages) or ages[count] == age:
            return age
        since = self._log.worked(max(self._place_before(count)[0], origin))
        span = self._log.worked(self.readings[count].key.position) - since
        return age + (ages[count] - age) * max(self._log.worked(position) - since, 0.0) / span if span > 0 else age

    def is_unread(self, position: float, origin: float) -> bool:
        """Whether the unit was at work between its latest reading and this position."""
        latest = max(self._place_before(len(self.readings))[0], origin)
        return latest < position and self._log.worked(position) > self._log.worked(latest)

    def position_of(self, value: float, origin: float) -> float | None:
        """Where the meter showed this value, if it has since been read at a higher one."""
        at = len(self.readings)
        while at and self.readings[at - 1].key.meter > value and not self.readings[at - 1].sets_meter:
            at -= 1
        position, meter = self._place_before(at)
        if at == len(self.readings) or meter > value:
            return None
        position, after = max(position, origin), self.readings[at].key
        return position + (after.position - position) * (value - meter) / (after.meter - meter)

    def _place_before(self, at: int) -> tuple[float, float]:
        return (self.readings[at - 1].key.position, self.readings[at - 1].key.meter) if at else (0.0, self.start)

    def _known_ages(self) -> list[float]:
        ages, log = self._ages, self._log
        for at in range(len(ages), len(self.readings)):
            (position, meter), (key, kind, _) = self._place_before(at), self.readings[at]
            gain = 0.0 if kind == EventKind.START else max(key.meter - meter, 0.0)
            if position == key.position:
                ran = log.before(key).state == UnitState.RUNNING
            else:
                ran = log.worked(key.position) > log.worked(position)
            if gain and not ran and kind not in (EventKind.RESTART, EventKind.RESUME):
                self._withheld.append(at)
            ages.append((ages[-1] if at else 0.0) + gain * ran)
        return ages
