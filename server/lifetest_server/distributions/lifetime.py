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
# Many curves begin with so many panels, which reach this far either way in the log of time.
_PANELS, _SPAN = 8, 10.0
# A panel is halved while its error is this share of the means, and none is added for so small a share of the curves.
_MOST_HALVED, _ROUGH, _FEW = 16, 2e-3, 0.005
_NODES = (1 - np.cos(np.linspace(0, math.pi, 9))) / 2
# Clenshaw and Curtis's weights, for all those nodes and for every other one.
_FINE, _COARSE = (
    np.linalg.solve(np.vander(nodes, increasing=True).T, 1 / np.arange(1, len(nodes) + 1))
    for nodes in (_NODES, _NODES[::2])
)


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
    """The means of many like curves, (curves, times), on shared panels. `sketch` gives a few of them at less cost.

    Panels in the log of time are added while the curves go on, and halved where their two rules disagree. A curve that
    outlasts them has its tail added as a power of time, which may make it infinite.
    """

    def typical(times: Floats) -> Floats:
        works = np.median((sketch or reliabilities)(times), axis=0)
        return np.array((works, 1 - works))

    if (lasting := np.ravel(reliabilities(np.exp(_LOG_TIMES[-1:])))).min() > 1e-12:
        return np.full(len(lasting), math.inf)
    start = float(typical(np.zeros(1))[0, 0])
    marks = np.log(Lifetime(typical).times_at(start * np.array([0.85, 0.5, 0.15]), rounds=5))
    early, middle, late = np.clip(marks, _LOG_TIMES[0], _LOG_TIMES[-1])
    width = min(max(float(min(middle - early, late - middle)), 1e-6), 3.0) if np.isfinite(marks[1]) else 3.0
    steps = np.linspace(-1, 1, _PANELS + 1) * math.asinh(_SPAN * max(width, 1) / (3 * width))
    edges = (middle if np.isfinite(marks[1]) else 0.0) + 3 * width * np.sinh(steps)

    def measured(starts: Floats, widths: Floats) -> tuple[Floats, Floats, Floats]:
        """Each panel's area and error, and the tail after the last."""
        times = np.exp(starts[:, None] + widths[:, None] * _NODES)
        heights = reliabilities(times.ravel()).reshape(-1, *times.shape) * times
        before, last = heights[:, -1, -2:].T
        decay = np.log(before / last) / (widths[-1] * (1 - _NODES[-2]))
        areas = widths * (heights @ _FINE)
        tail = np.where(last > 0, last / np.maximum(decay - 1e-9, 0.0), 0.0)
        return areas, np.abs(areas - widths * (heights[..., ::2] @ _COARSE)), tail

    starts, widths = edges[:-1], np.diff(edges)
    areas, errors, tail = measured(starts, widths)
    while (end := starts[-1] + widths[-1]) < _LOG_TIMES[-1] and np.mean(tail > 1e-4 * areas.sum(axis=1)) > _FEW:
        starts, widths = (
            np.append(starts, end),
            np.append(widths, min(max(2 * widths[-1], _SPAN), _LOG_TIMES[-1] - end)),
        )
        *more, tail = measured(starts[-1:], widths[-1:])
        areas, errors = np.hstack((areas, more[0])), np.hstack((errors, more[1]))
    rest = tail + np.ravel(reliabilities(np.exp(edges[:1]))) * np.exp(edges[0])
    for _ in range(_MOST_HALVED):
        shares = np.quantile(np.nan_to_num(errors / (areas.sum(axis=1) + rest)[:, None]), 0.9, axis=0)
        if shares[at := int(shares.argmax())] < _ROUGH:
            break
        halves = starts[at] + np.array([0, widths[at] / 2]), np.full(2, widths[at] / 2)
        starts, widths, areas, errors = (
            np.concatenate((np.delete(old, at, axis=-1), new), axis=-1)
            for old, new in zip((starts, widths, areas, errors), (*halves, *measured(*halves)[:2]), strict=True)
        )
    means: Floats = areas.sum(axis=1) + rest
    return means
