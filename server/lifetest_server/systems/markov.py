"""Continuous-time Markov chains.

Transition chances come from uniformisation and repeated squaring. Every term is positive, so tiny
chances keep their digits and stiff rates do no harm, as they would in a general matrix exponential.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest_server.basics.arrays import Flags, Floats

_TERMS = 30
_MOST_SQUARINGS = 800


@dataclass(frozen=True, eq=False)
class Chain:
    """It starts in state 0. The diagonal of `rates` is zero."""

    names: Sequence[str]
    down: Flags
    rates: Floats

    @cached_property
    def failure_rates(self) -> Floats:
        """From each state that is up, into those that are down."""
        flows: Floats = self.rates[:, self.down].sum(axis=1) * ~self.down
        return flows

    @cached_property
    def until_failure(self) -> "Chain":
        return Chain(self.names, self.down, self.rates * ~self.down[:, None])

    @property
    def long_run(self) -> Floats:
        chances: Floats = self._ladder[-1][0]
        return chances

    @property
    def mttf(self) -> float:
        """If each failure put the chain back at its start, failures would come once per MTTF."""
        if self.down[0]:
            return 0.0
        rates = self.until_failure.rates * ~self.down
        rates[1:, 0] += self.failure_rates[1:]
        frequency = float(Chain(self.names, self.down, rates).long_run @ self.failure_rates)
        return 1 / frequency if frequency else math.inf

    def at(self, times: Floats) -> Floats:
        """The chance of each state: (times, states)."""
        ladder = self._ladder
        steps, rest = np.divmod(np.minimum(times * self._pace, 2.0**1000), 1.0)
        start = np.zeros((len(times), len(self.down)))
        start[:, 0] = 1.0
        chances = self._advanced(start, rest[:, None])
        for power, matrix in enumerate(ladder):
            count = np.floor(steps / 2.0**power)
            if not count.any():
                break
            due = count > 0 if matrix is ladder[-1] else count % 2 == 1
            chances[due] = chances[due] @ matrix
        return chances

    @cached_property
    def _pace(self) -> float:
        return float(self.rates.sum(axis=1).max()) or 1.0

    @cached_property
    def _jumps(self) -> Floats:
        staying: Floats = np.diag(np.maximum(self._pace - self.rates.sum(axis=1), 0.0))
        return (self.rates + staying) / self._pace

    def _advanced(self, chances: Floats, steps: Floats | float) -> Floats:
        """Advance by up to one step of 1/pace: a Poisson number of jumps."""
        total, term = chances.copy(), chances
        for count in range(1, _TERMS):
            term = term @ self._jumps * (steps / count)
            total += term
        return _rows_to_one(total)

    @cached_property
    def _ladder(self) -> list[Floats]:
        """The chances over 1, 2, 4, ... steps, until they no longer change."""
        ladder = [self._advanced(np.eye(len(self.down)), 1.0)]
        while len(ladder) < _MOST_SQUARINGS:
            ladder.append(_rows_to_one(ladder[-1] @ ladder[-1]))
            if np.allclose(ladder[-1], ladder[-2], rtol=1e-12, atol=0.0):
                break
        return ladder


def _rows_to_one(chances: Floats) -> Floats:
    # Numbers this small are of no use, and slow the processor down.
    kept = np.where(chances < 1e-290, 0.0, chances)
    scaled: Floats = kept / kept.sum(axis=1, keepdims=True)
    return scaled
