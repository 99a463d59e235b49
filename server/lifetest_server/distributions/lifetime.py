"""The mean and the quantiles of any falling reliability curve, from a few calls on many times at once."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.quadrature import integral

_LOG_TIMES = np.linspace(-250, 250, 101)
_SECTIONS, _ROUNDS = 32, 9
# Many curves share a grid of so many points, which reaches this far either way in the log of time.
_GRID_POINTS, _GRID_SPAN = 100, 10.0


@dataclass(frozen=True)
class Lifetime:
    chances: Callable[[Floats], Floats]  # times -> reliability and unreliability

    @cached_property
    def _scan(self) -> Floats:
        return self.chances(np.exp(_LOG_TIMES))

    def mean(self, until: float = math.inf) -> float:
        """The integral of the reliability, taken over the log of time so that no scale is assumed."""
        heights = self._scan[0] * np.exp(_LOG_TIMES)
        if not heights.any():
            return 0.0
        tail = 0.0
        if until == math.inf and heights[-1] > 1e-13 * heights.max():
            # Only a tail that falls as a power of time gets here, and its integral has a closed form.
            decay = math.log(heights[-2] / heights[-1]) / (_LOG_TIMES[1] - _LOG_TIMES[0])
            if decay < 1e-9:
                return math.inf
            tail = heights[-1] / decay
        within = np.log(until) > _LOG_TIMES
        matters = np.flatnonzero(within & (heights > 1e-13 * heights[within].max(initial=0.0)))
        edges = np.minimum(_LOG_TIMES[max(matters[0] - 1, 0) : matters[-1] + 2], np.log(until))
        return float(integral(lambda x: self.chances(np.exp(x))[0] * np.exp(x), edges) + tail)

    def times_at(self, reliabilities: Floats, rounds: int = _ROUNDS) -> Floats:
        """When the reliability first falls below each level: 0 if it starts there, infinite if it never does."""
        levels = reliabilities[:, None]

        def passed(chances: Floats) -> Floats:
            count: Floats = np.where(levels > 0.5, chances[1] <= 1 - levels, chances[0] >= levels).sum(axis=1)
            return count

        first = passed(self._scan[:, None])
        width = float(_LOG_TIMES[1] - _LOG_TIMES[0])
        low = _LOG_TIMES[0] + width * (first - 1)
        for _ in range(rounds if len(levels) else 0):
            width /= _SECTIONS
            times = np.exp(low[:, None] + width * np.arange(1, _SECTIONS))
            low = low + width * passed(self.chances(times.ravel()).reshape(2, *times.shape))
        return np.where(first == 0, 0.0, np.where(first == len(_LOG_TIMES), np.inf, np.exp(low + width / 2)))


def means_of(reliabilities: Callable[[Floats], Floats], sketch: Callable[[Floats], Floats] | None = None) -> Floats:
    """The means of many like curves, (curves, times), on one grid. `sketch` gives a few of them at less cost.

    The trapezoid rule in the log of time converges very fast. A curve that outlasts the grid has its tail added as a
    power of time, which may make it infinite.
    """

    def typical(times: Floats) -> Floats:
        works = np.median((sketch or reliabilities)(times), axis=0)
        return np.array((works, 1 - works))

    start = float(typical(np.zeros(1))[0, 0])
    early, middle, late = np.log(Lifetime(typical).times_at(start * np.array([0.85, 0.5, 0.15]), rounds=3))
    if not np.isfinite(middle):
        return np.full(len(reliabilities(np.ones(1))), math.inf if middle > 0 else 0.0)
    width = min(max(float(min(middle - early, late - middle)), 1e-3), 3.0)
    steps = np.linspace(-1, 1, _GRID_POINTS) * math.asinh(_GRID_SPAN * max(width, 1) / (3 * width))
    times = np.exp(middle + 3 * width * np.sinh(steps))
    heights = reliabilities(times) * times
    decay = np.log(heights[:, -2] / heights[:, -1]) / math.log(times[-1] / times[-2])
    tail = np.where(heights[:, -1] > 1e-9 * heights.max(axis=1), heights[:, -1] / np.maximum(decay - 1e-9, 0.0), 0.0)
    means: Floats = np.trapezoid(heights * 3 * width * np.cosh(steps), steps, axis=1) + tail
    return means
