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

    def times_at(self, reliabilities: Floats) -> Floats:
        """When the reliability first falls below each level: 0 if it starts there, infinite if it never does."""
        levels = reliabilities[:, None]

        def passed(chances: Floats) -> Floats:
            count: Floats = np.where(levels > 0.5, chances[1] <= 1 - levels, chances[0] >= levels).sum(axis=1)
            return count

        first = passed(self._scan[:, None])
        width = float(_LOG_TIMES[1] - _LOG_TIMES[0])
        low = _LOG_TIMES[0] + width * (first - 1)
        for _ in range(_ROUNDS if len(levels) else 0):
            width /= _SECTIONS
            times = np.exp(low[:, None] + width * np.arange(1, _SECTIONS))
            low = low + width * passed(self.chances(times.ravel()).reshape(2, *times.shape))
        return np.where(first == 0, 0.0, np.where(first == len(_LOG_TIMES), np.inf, np.exp(low + width / 2)))
