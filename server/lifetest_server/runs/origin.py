"""When a test on meters began, if nobody said: where the first readings, traced back, come to no age."""

from collections.abc import Iterable
from statistics import fmean, linear_regression

from lifetest_server.runs.events import EventKind
from lifetest_server.runs.meter import Meter

# Of each meter: perhaps its start, and two more.
READINGS_USED = 3
# In hours, where the readings give no pace. It matters only that a start comes before them.
USUAL_FIRST_STRETCH = 168.0
_INSTANT = 1e-3


def estimated_origin(meters: Iterable[Meter]) -> float:
    firsts, gained, spanned = [], 0.0, 0.0
    for meter in meters:
        early = meter.readings[:READINGS_USED]
        if any(reading.kind == EventKind.START and reading.key.position for reading in early):
            continue
        points = [(reading.dated_position, meter.age_by(reading.key)) for reading in early if reading.key.position]
        firsts += points[:1]
        if len(points) > 1 and not any(reading.event.by_day and reading.event.is_failure for reading in early):
            gained, spanned = gained + points[1][1] - points[0][1], spanned + points[1][0] - points[0][0]
    if not firsts:
        return 0.0
    positions, ages = zip(*firsts, strict=True)
    earliest, spread = min(positions), max(positions) - min(positions)
    # Until units have been read twice, those that failed before the first read-out give the pace.
    pace = gained / spanned if spanned else linear_regression(positions, ages).slope if spread else 0.0
    if pace <= 0:
        return max(earliest - (spread or USUAL_FIRST_STRETCH), 0.0)
    return max(min(fmean(positions) - fmean(ages) / pace, earliest - _INSTANT), 0.0)
