"""Turnbull's nonparametric maximum-likelihood estimate, for any censoring and truncation.

lifelines has one too, but it takes intervals as closed, so that neighbouring inspections overlap, and it
knows no delayed entry. Here each round of the self-consistency iteration is a few running sums.
"""

from dataclasses import dataclass

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.samples.life_data import Kinds

_WORK = 100_000_000
_MOST_ROUNDS = 20_000


@dataclass(frozen=True)
class Masses:
    """The chance of failing in each (start, end]; the last may be open-ended."""

    starts: Floats
    ends: Floats
    chances: Floats
    converged: bool


def turnbull(kinds: Kinds) -> Masses:
    exact, before, intervals, suspended = kinds.failures, kinds.failures_before, kinds.intervals, kinds.suspensions
    assert intervals.ends is not None
    # An exact failure is the interval that starts just below it.
    lower = np.concatenate(
        (np.nextafter(exact.times, -np.inf), np.zeros(len(before)), intervals.times, suspended.times)
    )
    upper = np.concatenate((exact.times, before.times, intervals.ends, np.full(len(suspended), np.inf)))
    counts = np.concatenate((exact.counts, before.counts, intervals.counts, suspended.counts))
    limits.STEPS.check(len(counts), "data")
    windows = kinds.windows
    assert windows.ends is not None
    starts, ends = _innermost(
        np.concatenate((lower, windows.ends[windows.ends < upper.max()])),
        np.concatenate((upper, kinds.entries.times, windows.times[windows.times > 0])),
    )
    opened, closed = (np.searchsorted(ends, ages, side="right") for ages in (windows.times, windows.ends))
    first, last = np.searchsorted(starts, lower), np.searchsorted(ends, upper, side="right")
    entered = np.searchsorted(ends, kinds.entries.times, side="right")
    size = len(starts)

    def improved(chances: Floats) -> Floats:
        running = np.append(0.0, np.cumsum(chances))
        pull = _spread(first, last, counts / (running[last] - running[first]), size)
        # Each late entrant stands for the unseen units that failed before it entered.
        pull += _spread(np.zeros_like(entered), entered, kinds.entries.counts / (1 - running[entered]), size)
        if windows:
            # And each listed failure for the unseen units that failed outside its window.
            unseen = windows.counts / (running[closed] - running[opened])
            pull += unseen.sum() - _spread(opened, closed, unseen, size)
        weights: Floats = chances * np.maximum(pull, 0.0)
        return weights / float(weights.sum())

    def log_likelihood(chances: Floats) -> float:
        running = np.append(0.0, np.cumsum(chances))
        seen = kinds.entries.counts @ np.log1p(-running[entered]) + windows.counts @ np.log(
            running[closed] - running[opened]
        )
        return float(counts @ np.log(running[last] - running[first]) - seen)

    chances = np.full(size, 1 / size)
    for _ in range(min(_MOST_ROUNDS, _WORK // (5 * len(counts)))):
        once = improved(chances)
        twice = improved(once)
        step, bend = once - chances, twice - 2 * once + chances
        if np.abs(step).max() < 1e-11:
            return Masses(np.where(np.isin(ends, exact.times), ends, starts), ends, twice, converged=True)
        # Varadhan and Roland's squared extrapolation, kept only if it does better than the two plain steps.
        stretch = max(1.0, float(np.sqrt(step @ step / max(bend @ bend, 1e-300))))
        leap = np.maximum(chances + 2 * stretch * step + stretch**2 * bend, twice / 100)
        leap = improved(leap / leap.sum())
        chances = leap if log_likelihood(leap) >= log_likelihood(twice) else twice
    return Masses(np.where(np.isin(ends, exact.times), ends, starts), ends, chances, converged=False)


def _innermost(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The intervals that run from a lower end to the next upper end, with no other end between."""
    lower, upper = np.unique(lower), np.unique(upper)
    ends = np.unique(upper[np.searchsorted(upper, lower, side="right")])
    return lower[np.searchsorted(lower, ends) - 1], ends


def _spread(first: Integers, last: Integers, amounts: Floats, size: int) -> Floats:
    """For each position, the sum of the amounts whose range [first, last) holds it."""
    changes = np.bincount(first, amounts, size + 1) - np.bincount(last, amounts, size + 1)
    return np.cumsum(changes[:size], dtype=float)
