"""Continuous-time Markov chains.

Transition chances come from uniformisation and repeated squaring. Every term is positive, so tiny
chances keep their digits and stiff rates do no harm, as they would in a general matrix exponential.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest_server.basics.arrays import Flags, Floats, Numeric

_TERMS = 30
# Among drawn rates some are all but 0, and lie too far out to bear on a bound.
_MOST_SQUARINGS, _MOST_OF_MANY = 800, 80


@dataclass(frozen=True, eq=False)
class Chain:
    """It starts in state 0. The diagonal of `rates` is zero. A first axis of theirs makes it many chains at once."""

    names: Sequence[str]
    down: Flags
    rates: Floats

    @classmethod
    def of(cls, names: Sequence[str], down: Flags, moves: Sequence[tuple[int, int, Numeric]]) -> "Chain":
        """A rate may be a column, with a value for each chain."""
        chains = max((np.size(rate) for _, _, rate in moves), default=1)
        rates = np.zeros((chains, len(names), len(names)))
        for start, end, rate in moves:
            rates[:, start, end] += np.ravel(rate)
        return cls(names, down, rates if chains > 1 else rates[0])

    @cached_property
    def failure_rates(self) -> Floats:
        """From each state that is up, into those that are down."""
        flows: Floats = self.rates[..., self.down].sum(axis=-1) * ~self.down
        return flows

    @cached_property
    def until_failure(self) -> "Chain":
        return Chain(self.names, self.down, self.rates * ~self.down[:, None])

    @property
    def long_run(self) -> Floats:
        chances: Floats = self._ladder[-1][..., 0, :]
        return chances

    @property
    def mttf(self) -> Numeric:
        """If each failure put the chain back at its start, failures would come once per MTTF."""
        rates = self.until_failure.rates * ~self.down
        rates[..., 1:, 0] += self.failure_rates[..., 1:]
        return 0.0 if self.down[0] else 1 / np.vecdot(Chain(self.names, self.down, rates).long_run, self.failure_rates)

    def rows(self, chances: Floats) -> Floats:
        """From the states' chances, (times, states): those to be up and down, and the failures per unit of time."""
        return np.array(
            (chances @ ~self.down, chances @ self.down, np.vecdot(chances, self.failure_rates[..., None, :]))
        )

    def at(self, times: Floats) -> Floats:
        """The chance of each state: (times, states)."""
        ladder = self._ladder
        steps, rest = np.divmod(np.minimum(times * self._pace, 2.0**1000), 1.0)
        start = np.zeros((*self.rates.shape[:-2], len(times), len(self.down)))
        start[..., 0] = 1.0
        chances = self._advanced(start, rest[:, None])
        for power, matrix in enumerate(ladder):
            count = np.floor(steps / 2.0**power)
            if not count.any():
                break
            due = count > 0 if matrix is ladder[-1] else count % 2 == 1
            chances[..., due, :] = chances[..., due, :] @ matrix
        return chances

    @cached_property
    def _pace(self) -> float:
        return float(self.rates.sum(axis=-1).max()) or 1.0

    @cached_property
    def _jumps(self) -> Floats:
        staying = np.maximum(self._pace - self.rates.sum(axis=-1, keepdims=True), 0.0) * np.eye(len(self.down))
        jumps: Floats = (self.rates + staying) / self._pace
        return jumps

    def _advanced(self, chances: Floats, steps: Floats | float) -> Floats:
        """Advance by up to one step of 1/pace: a Poisson number of jumps."""
        total, term = chances, chances
        for count in range(1, _TERMS):
            term = term @ self._jumps * (steps / count)
            total = total + term
        return _rows_to_one(total)

    @cached_property
    def _ladder(self) -> list[Floats]:
        """The chances over 1, 2, 4, ... steps, until they no longer change."""
        ladder = [self._advanced(np.eye(len(self.down)), 1.0)]
        while len(ladder) < (_MOST_SQUARINGS if self.rates.ndim == 2 else _MOST_OF_MANY):
            ladder.append(_rows_to_one(ladder[-1] @ ladder[-1]))
            if np.allclose(ladder[-1], ladder[-2], rtol=1e-12, atol=0.0):
                break
        return ladder


def _rows_to_one(chances: Floats) -> Floats:
    # Numbers this small are of no use, and slow the processor down.
    kept = np.where(chances < 1e-290, 0.0, chances)
    scaled: Floats = kept / kept.sum(axis=-1, keepdims=True)
    return scaled
