"""When one unit will cross a limit: where the one-sided confidence band of its own line reaches it (Fieller)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from lifetest_server.analysis.field.degradation import (
    LOG_OF_TIME,
    LOG_OF_VALUE,
    DegradationPath,
    Drift,
    on_line,
    straightened,
    time_at,
)
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate
from lifetest_server.basics.prose import figure, listed, percent
from lifetest_server.diagnosis import limits as sizes

_CURVE_POINTS, _FAR, _BENT = 60, 2.0, 0.02


@dataclass(frozen=True)
class ParameterLimit:
    name: str = ""
    minimum: float | None = None
    maximum: float | None = None
    drift: Drift = Drift.LINEAR


@dataclass(frozen=True)
class ForecastPoint:
    time: float
    value: float
    edge: float


@dataclass(frozen=True)
class ParameterForecast:
    name: str
    intercept: float
    slope: float
    residual_sd: float
    limit: float
    crossing: float
    earliest: float
    earliest_reading: float
    curve: Sequence[ForecastPoint] = ()


@dataclass(frozen=True)
class UnitForecast:
    summary: str
    crossing: Estimate
    remaining: float
    governing: str
    extrapolation: float
    parameters: list[ParameterForecast]
    notes: list[str]
    assumptions: list[str]


class _Line:
    def __init__(self, path: DegradationPath, drift: Drift, confidence: float) -> None:
        self.path, self.drift = path, drift
        self.x, self.y = straightened(path, drift)
        if len(self.x) < 3:
            raise InvalidInputError(
                "a bound needs three readings or more" + " after time 0" * (drift in LOG_OF_TIME), "times"
            )
        self.centre, self.level, self.spread = float(self.x.mean()), float(self.y.mean()), float(self.x.std())
        self.scores = (self.x - self.centre) / self.spread
        self.rise = float(self.scores @ (self.y - self.level)) / len(self.x)
        self.residuals = self.y - self.level - self.rise * self.scores
        self.sd = float(np.linalg.norm(self.residuals)) / math.sqrt(len(self.x) - 2)
        self.margin = float(special.stdtrit(len(self.x) - 2, confidence)) * self.sd / math.sqrt(len(self.x))

    def first_reach(self, limit: float, side: int, margin: float, noise: int = 0) -> float:
        """The age at which line + margin √(1 + noise + u²) rises to the limit, with u in standard deviations of x."""
        gap = side * ((math.log(limit) if self.drift in LOG_OF_VALUE else limit) - self.level)
        rise, floor = side * self.rise, 1 + noise
        if rise * self.scores.min() >= gap:
            return 0.0
        if rise + margin <= 0:
            return math.inf
        room = gap**2 + floor * (rise**2 - margin**2)
        if room < 0 or (gap <= 0 and rise <= margin):
            return 0.0
        # Of the two forms of the root, the one that does not cancel.
        reach = margin * math.sqrt(room)
        u = (
            (gap**2 - floor * margin**2) / (gap * rise + reach)
            if gap * rise > 0
            else (gap * rise - reach) / (rise**2 - margin**2)
        )
        return max(time_at(self.centre + self.spread * u, self.drift), 0.0)

    def curve(self, side: int, end: float, noise: int) -> list[ForecastPoint]:
        times = np.linspace(min(t for t in self.path.times if t or self.drift not in LOG_OF_TIME), end, _CURVE_POINTS)
        u = (on_line(times, self.drift) - self.centre) / self.spread
        rows: Floats = self.level + self.rise * u + np.outer([0, side], self.margin * np.sqrt(1 + noise + u**2))
        return [
            ForecastPoint(*row)
            for row in zip(
                times.tolist(), *(np.exp(rows) if self.drift in LOG_OF_VALUE else rows).tolist(), strict=True
            )
        ]

    @property
    def bends(self) -> bool:
        """Whether a square term explains too much of the scatter."""
        square = self.scores**2 - 1 - self.scores * np.mean(self.scores**3)
        if len(self.x) < 4 or np.linalg.norm(square) < 1e-6 or self.is_perfect:
            return False
        explained = float(square @ self.residuals / np.linalg.norm(square) / np.linalg.norm(self.residuals)) ** 2
        return bool(special.betainc((len(self.x) - 3) / 2, 0.5, max(1 - explained, 0.0)) < _BENT)

    @property
    def is_perfect(self) -> bool:
        return self.sd <= 1e-12 * float(np.abs(self.y).max())


def forecast_unit(
    paths: Sequence[DegradationPath] = (),
    limits: Sequence[ParameterLimit] = (),
    confidence: float = DEFAULT_CONFIDENCE,
    for_reading: bool = False,
    last_crossing: bool = False,
    time_unit: str = "",
) -> UnitForecast:
    checks.given(paths or None, "paths")
    sizes.PARAMETERS.check(len(checks.given(limits or None, "limits")), "limits")
    if checks.fraction(confidence, "confidence") < 0.5:
        raise InvalidInputError("must be at least one half, for a lower bound", "confidence")
    # The least of several bounds holds as each does. The greatest needs all to hold.
    each, lines, found = 1 - (1 - confidence) / (len(limits) if last_crossing else 1), [], []
    for number, limit in enumerate(limits, start=1):
        with within(f"limits[{limit.name or number}]"):
            path, ends = _path_of(limit, paths), _ends(limit)
        with within(f"paths[{path.unit or number}]"):
            lines.append(_Line(path, limit.drift, each))
        name = next((it for it in (path.unit, limit.name) if _is_name(it, paths)), "the parameter")
        found.append(_forecast(lines[-1], ends, name, for_reading))
    pick, bounds = max if last_crossing else min, [it.earliest_reading if for_reading else it.earliest for it in found]
    bound, crossing = pick(bounds), pick(it.crossing for it in found)
    governing, last = bounds.index(bound), max(max(line.path.times) for line in lines)
    seen = lines[governing].path.times
    reach = max(bound - max(seen), 0.0) / (max(seen) - min(seen))
    unused = [path.unit for path in paths if all(path is not line.path for line in lines)]
    notes = [f"These have no limit, and were not used: {listed(unused[:10])}."] if unused else []
    if _FAR < reach < math.inf:
        notes.append(
            f"The bound lies {figure(reach, 2)} times the span of the readings beyond the last one. It holds "
            "only if the drift keeps its form; read again sooner."
        )
    for it, line in zip(found, lines, strict=True):
        notes += [
            f"The readings of {it.name} bend away from the line, so the bound may be wrong. Try another form of drift."
        ] * line.bends
        notes += [
            f"The readings of {it.name} lie exactly on the line, so the bound allows for no error. They may be "
            "too coarse."
        ] * line.is_perfect
    return UnitForecast(
        _summary(found[governing].name, crossing, bound, last, confidence, f" {time_unit}".rstrip()),
        Estimate(crossing, bound, math.inf),
        max(bound - last, 0.0),
        found[governing].name,
        reach,
        found,
        notes,
        [
            f"The drift is {listed(sorted({it.drift.replace('_', ' ') for it in limits}))}, and stays so up to "
            "the limit. No other cause of failure is counted.",
            "The errors of the readings are independent, normal and of one size on the scale of the line. A "
            "value that wanders makes the bound too late.",
        ],
    )


def _is_name(text: str, paths: Sequence[DegradationPath]) -> bool:
    """A file's lone column of readings is read as the unit 1."""
    return bool(text) and not (text == "1" and len(paths) == 1)


def _path_of(limit: ParameterLimit, paths: Sequence[DegradationPath]) -> DegradationPath:
    found = [path for path in paths if path.unit.strip().casefold() == limit.name.strip().casefold()]
    if len(paths) == 1 and not (limit.name and _is_name(paths[0].unit, paths)):
        return paths[0]
    if len(found) != 1:
        raise InvalidInputError(
            f"must name one of the parameters: {listed([path.unit for path in paths[:20]])}", "name"
        )
    return found[0]


def _ends(limit: ParameterLimit) -> dict[int, float]:
    """By their side: 1 above, and -1 below."""
    check = checks.positive if limit.drift in LOG_OF_VALUE else checks.finite
    given = ((1, "maximum", limit.maximum), (-1, "minimum", limit.minimum))
    ends = {side: check(value, name) for side, name, value in given if value is not None}
    if not ends or ends.get(1, math.inf) <= ends.get(-1, -math.inf):
        raise InvalidInputError(
            "must be above the minimum" if ends else "is required, unless there is a minimum", "maximum"
        )
    return ends


def _forecast(line: _Line, ends: dict[int, float], name: str, for_reading: bool) -> ParameterForecast:
    count = len(line.x)
    reaches = {
        side: [line.first_reach(limit, side, *band) for band in ((0.0,), (line.margin,), (line.margin, count))]
        for side, limit in ends.items()
    }
    side, slope = min(reaches, key=lambda side: reaches[side][1 + for_reading]), line.rise / line.spread
    crossing, earliest, reading = np.min(list(reaches.values()), axis=0).tolist()
    found = ParameterForecast(
        name, line.level - slope * line.centre, slope, line.sd, ends[side], crossing, earliest, reading
    )
    last = max(line.path.times)
    end = max([last, *(min(time, 5 * max(earliest, last)) for time in (crossing, earliest) if time < math.inf)])
    return replace(found, curve=line.curve(side, 1.08 * end, count * for_reading))


def _summary(name: str, crossing: float, bound: float, last: float, confidence: float, unit: str) -> str:
    sure = f"with {percent(confidence, 8)} confidence"
    if bound == math.inf:
        return f"No crossing is in sight: {sure}, {name} does not move towards its limit."
    line = (
        f"The best estimate of the crossing is {figure(crossing, 4)}{unit}."
        if crossing < math.inf
        else "The best line never reaches it."
    )
    if bound <= last:
        return f"Replace it now: the readings don't show, {sure}, that {name} is still within its limit. {line}"
    return (
        f"Replace it by the age {figure(bound, 4)}{unit}, {figure(bound - last, 4)}{unit} after the last "
        f"reading: {sure}, {name} stays within its limit until then. {line}"
    )
