"""Times to failure from degradation: each unit's drift is a straight line on some scale."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.prose import counted
from lifetest_server.samples.life_data import LARGEST_TIME, SMALLEST_TIME, LifeData, refuse_rows

_FAR = 3.0


class Drift(StrEnum):
    LINEAR = auto()
    EXPONENTIAL = auto()
    POWER = auto()
    LOGARITHMIC = auto()
    SQUARE_ROOT = auto()


_LOG_OF_VALUE = (Drift.EXPONENTIAL, Drift.POWER)
_LOG_OF_TIME = (Drift.POWER, Drift.LOGARITHMIC)


@dataclass(frozen=True)
class DegradationPath:
    unit: str = ""
    times: Sequence[float] = ()
    values: Sequence[float] = ()


@dataclass(frozen=True)
class UnitDrift:
    unit: str
    intercept: float
    slope: float
    r_squared: float
    time: float | None


@dataclass(frozen=True)
class Degradation:
    units: list[UnitDrift]
    data: LifeData
    drift: Drift
    notes: list[str]


def fit_degradation(
    paths: Sequence[DegradationPath] = (), limit: float | None = None, drift: Drift = Drift.LINEAR, time_unit: str = ""
) -> Degradation:
    checks.given(paths or None, "paths")
    target = math.log(checks.positive(limit, "limit")) if drift in _LOG_OF_VALUE else checks.finite(limit, "limit")
    points = []
    for number, path in enumerate(paths, start=1):
        with within(f"paths[{path.unit or number}]"):
            points.append(_straightened(path, drift))
    # Failure lies on the other side of the limit from where most units start.
    direction = np.sign(target - np.median([y[x.argmin()] for x, y in points]))
    if direction == 0:
        raise InvalidInputError("is where the units start, so it marks no failure", "limit")
    units, rows = [], []
    for number, (path, (x, y)) in enumerate(zip(paths, points, strict=True), start=1):
        (xx, xy), (_, yy) = np.cov(x, y, bias=True)
        slope = float(xy / xx)
        intercept = float(y.mean() - slope * x.mean())
        time = _time_at((target - intercept) / slope, drift) if direction * slope > 0 else math.inf
        failed_at_once = time < SMALLEST_TIME or (
            time == math.inf and direction * (intercept + slope * x.min() - target) >= 0
        )
        first = min(t for t in path.times if t > 0)
        reached = None if failed_at_once or time > LARGEST_TIME else time
        rows.append(
            (-math.inf, first) if failed_at_once else (reached, reached) if reached else (max(path.times), math.inf)
        )
        units.append(
            UnitDrift(path.unit or str(number), intercept, slope, min(xy * xy / (xx * yy), 1.0) if yy else 1.0, reached)
        )
    lower, upper = np.array(rows).T
    return Degradation(units, LifeData(lower, upper, time_unit=time_unit), drift, _notes(paths, units, lower, upper))


def _straightened(path: DegradationPath, drift: Drift) -> tuple[Floats, Floats]:
    times = np.array(checks.each(checks.non_negative, path.times, "times"))
    values = np.array(checks.each(checks.finite, path.values, "values"))
    if len(values) != len(times):
        raise InvalidInputError(f"has {len(values)} entries, but times has {len(times)}", "values")
    used = times > 0 if drift in _LOG_OF_TIME else times >= 0
    if drift in _LOG_OF_VALUE:
        refuse_rows(used & (values <= 0), "values", f"{drift} drift needs values above 0, got {{}}", values)
    x = np.log(times[used]) if drift in _LOG_OF_TIME else np.sqrt(times) if drift == Drift.SQUARE_ROOT else times
    if len(np.unique(x)) < 2:
        raise InvalidInputError(
            "a drift needs measurements at two different times" + " after 0" * (drift in _LOG_OF_TIME), "times"
        )
    return x, np.log(values[used]) if drift in _LOG_OF_VALUE else values[used]


def _time_at(x: Numeric, drift: Drift) -> float:
    if drift in _LOG_OF_TIME:
        return float(np.exp(x))
    return float(np.square(max(x, 0.0)) if drift == Drift.SQUARE_ROOT else x)


def _notes(paths: Sequence[DegradationPath], units: Sequence[UnitDrift], lower: Floats, upper: Floats) -> list[str]:
    far = sum((unit.time or 0) > _FAR * max(path.times) for unit, path in zip(units, paths, strict=True))
    cases = (
        (far, f"the limit is reached beyond {_FAR:g} times the time observed, which is a far extrapolation"),
        (
            int((upper == np.inf).sum()),
            "the drift leads away from the limit; that is entered as a suspension at the last measurement",
        ),
        (
            int((lower == -np.inf).sum()),
            "the limit was passed from the start; that is entered as a failure before the first measurement",
        ),
    )
    notes = [f"For {counted(count, 'unit')} {text}." for count, text in cases if count]
    return [
        *notes,
        "The times are estimates. A fit treats them as observed, so its bounds leave out the lines' own error.",
    ]
