"""Results that diagrams and Markov models share."""

import math
from dataclasses import dataclass

from lifetest_server.basics.arrays import Floats


@dataclass(frozen=True)
class SystemPoint:
    time: float
    reliability: float
    unreliability: float
    density: float | None
    hazard: float | None
    availability: float | None
    lower_bound: float | None = None
    upper_bound: float | None = None


@dataclass(frozen=True)
class Uptime:
    availability: float | None = None
    unavailability: float | None = None
    failure_frequency: float | None = None
    mean_up_time: float | None = None
    mean_down_time: float | None = None


def uptime(up: float, down: float, frequency: float) -> Uptime:
    means = (up / frequency, down / frequency) if frequency > 0 else (None, None)
    return Uptime(min(up, 1.0), min(down, 1.0), frequency, *means)


def points_of(times: Floats, rows: Floats, availability: Floats | None) -> list[SystemPoint]:
    """`rows` are the reliability, the unreliability and the density."""
    up = [None] * len(times) if availability is None else availability.clip(0, 1).tolist()
    points = []
    for time, (works, fails, density), available in zip(times.tolist(), rows.T.tolist(), up, strict=True):
        known = not math.isnan(density)
        hazard = density / works if known and works > 1e-280 else None
        points.append(
            SystemPoint(time, min(works, 1.0), min(fails, 1.0), density if known else None, hazard, available)
        )
    return points
