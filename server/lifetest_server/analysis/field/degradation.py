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
_KNOWN_ERRORS = (
    "The times are estimates. They carry their standard errors, and a fit's bounds allow for those "
    "if every unit reaches the limit."
)
_UNKNOWN_ERRORS = (
    "The times are estimates, and two measurements a unit can't show their error. A fit treats them as observed, "
    "so it overstates the spread of life if the measurements are noisy."
)


class Drift(StrEnum):
    LINEAR = auto()
    EXPONENTIAL = auto()
    POWER = auto()
    LOGARITHMIC = auto()
    SQUARE_ROOT = auto()


LOG_OF_VALUE = (Drift.EXPONENTIAL, Drift.POWER)
LOG_OF_TIME = (Drift.POWER, Drift.LOGARITHMIC)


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
    assumptions: list[str]


def fit_degradation(
    paths: Sequence[DegradationPath] = (), limit: float | None = None, drift: Drift = Drift.LINEAR, time_unit: str = ""
) -> Degradation:
    checks.given(paths or None, "paths")
    target = math.log(checks.positive(limit, "limit")) if drift in LOG_OF_VALUE else checks.finite(limit, "limit")
    points = []
    for number, path in enumerate(paths, start=1):
        with within(f"paths[{path.unit or number}]"):
            points.append(straightened(path, drift))
    # Failure lies on the other side of the limit from where most units start.
    direction = np.sign(target - np.median([y[x.argmin()] for x, y in points]))
    if direction == 0:
        raise InvalidInputError("is where the units start, so it marks no failure", "limit")
    units, rows = [], []
    for number, (path, (x, y)) in enumerate(zip(paths, points, strict=True), start=1):
        (xx, xy), (_, yy) = np.cov(x, y, bias=True)
        slope = float(xy / xx)
        intercept = float(y.mean() - slope * x.mean())
        time = time_at((target - intercept) / slope, drift) if direction * slope > 0 else math.inf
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
    errors = _time_errors(points, units, target, drift)
    data = LifeData(lower, upper, time_unit=time_unit, time_errors=errors)
    notes = [*_notes(paths, units, lower, upper), _UNKNOWN_ERRORS if errors is None else _KNOWN_ERRORS]
    assumptions = [
        f"Each unit's drift is {drift.replace('_', ' ')}, and stays so until it reaches the limit.",
        "The errors of measurement are independent, and of one size for all units on the scale of the line.",
    ]
    return Degradation(units, data, drift, notes, assumptions)


def _time_errors(
    points: Sequence[tuple[Floats, Floats]], units: Sequence[UnitDrift], target: float, drift: Drift
) -> Floats | None:
    """The standard error of each time by the delta method, from the scatter about all the lines together."""
    if not (freedom := sum(len(x) - 2 for x, _ in points)):
        return None
    lines = list(zip(points, units, strict=True))
    variance = sum(((y - unit.intercept - unit.slope * x) ** 2).sum() for (x, y), unit in lines) / freedom
    errors = np.zeros(len(units))
    for row, ((x, _), unit) in enumerate(lines):
        if unit.time is not None:
            reached = (target - unit.intercept) / unit.slope
            error = np.sqrt(variance * (1 + (reached - x.mean()) ** 2 / x.var()) / len(x)) / abs(unit.slope)
            errors[row] = error * (
                unit.time if drift in LOG_OF_TIME else 2 * reached if drift == Drift.SQUARE_ROOT else 1
            )
    return np.fmin(errors, LARGEST_TIME)


def straightened(path: DegradationPath, drift: Drift) -> tuple[Floats, Floats]:
    times = np.array(checks.each(checks.non_negative, path.times, "times"))
    values = np.array(checks.each(checks.finite, path.values, "values"))
    if len(values) != len(times):
        raise InvalidInputError(f"has {len(values)} entries, but times has {len(times)}", "values")
    used = times > 0 if drift in LOG_OF_TIME else times >= 0
    if drift in LOG_OF_VALUE:
        refuse_rows(used & (values <= 0), "values", f"{drift} drift needs values above 0, got {{}}", values)
    x = on_line(times[used], drift)
    if len(np.unique(x)) < 2:
        raise InvalidInputError(
            "a drift needs measurements at two different times" + " after 0" * (drift in LOG_OF_TIME), "times"
        )
    return x, np.log(values[used]) if drift in LOG_OF_VALUE else values[used]


def on_line(times: Floats, drift: Drift) -> Floats:
    return np.log(times) if drift in LOG_OF_TIME else np.sqrt(times) if drift == Drift.SQUARE_ROOT else times


def time_at(x: Numeric, drift: Drift) -> float:
    if drift in LOG_OF_TIME:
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
    return [f"For {counted(count, 'unit')} {text}." for count, text in cases if count]
