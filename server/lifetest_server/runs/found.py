"""Places a failure that has only the date of the read-out at which it was found.

Left at that date, it would come half a stretch late on average, which doubles the consumer's risk. Its own meter
says how far through the stretch it got: at the pace of its last stretch, or else at that of the other units in this.
"""

from bisect import bisect_left
from statistics import fmean

from lifetest_server.runs.bench import Bench
from lifetest_server.runs.events import Event, EventKind, Key
from lifetest_server.runs.meter import Meter

_DAY = 24.0
_HALVINGS = 40


def read_out_paces(bench: Bench, day: float) -> dict[str, float]:
    """The gain per hour of the stand, up to that day's reading, of each unit that has one."""
    paces = {}
    for unit, meter in bench.meters.items():
        start, end = (meter.index(Key(position)) for position in (day, day + _DAY))
        at = next((at for at in range(start, end) if meter.readings[at].kind == EventKind.READING), None)
        if at is not None:
            paces[unit] = _pace(bench, meter, at)
    return paces


def found_position(bench: Bench, failure: Event, day: float, paces: dict[str, float]) -> float:
    """`day` is the position of its date. With no other unit read on that day, it is the day of the failure itself."""
    meter, others = bench.meters[failure.unit], [pace for unit, pace in paces.items() if unit != failure.unit]
    at = bisect_left(meter.readings, day, key=lambda reading: reading.dated_position)
    since, value = _known_before(bench, meter, at)
    gain, own = (failure.time or 0.0) - value, _pace(bench, meter, at - 1) if at else 0.0
    pace = own or fmean([pace for pace in others if pace] or [0.0])
    if not others or not pace or gain < 0 or since >= day:
        return day
    wanted, early, late = bench.stand.worked(since) + gain / pace, since, day
    for _ in range(_HALVINGS):
        middle = (early + late) / 2
        early, late = (early, middle) if bench.stand.worked(middle) >= wanted else (middle, late)
    return late


def _known_before(bench: Bench, meter: Meter, at: int) -> tuple[float, float]:
    """The position and the value of the reading before this place."""
    reading = meter.readings[at - 1] if at else None
    return (max(reading.dated_position, bench.origin), reading.key.meter) if reading else (bench.origin, meter.start)


def _pace(bench: Bench, meter: Meter, at: int) -> float:
    """Up to this reading; 0 where it says nothing of the unit's pace."""
    reading = meter.readings[at]
    while (
        at and meter.readings[at - 1].event.by_day and meter.readings[at - 1].dated_position == reading.dated_position
    ):
        at -= 1
    since, value = _known_before(bench, meter, at)
    hours = bench.stand.worked(reading.dated_position) - bench.stand.worked(since)
    return max(reading.key.meter - value, 0.0) / hours if hours > 0 and reading.kind == EventKind.READING else 0.0
