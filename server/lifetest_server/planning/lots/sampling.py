"""The laws of the defectives in a sample, and the smallest single sample that holds two risks."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Numeric
from lifetest_server.basics.roots import least_whole
from lifetest_server.planning import limits
from lifetest_server.planning.plan import Sampling
from lifetest_server.planning.requirement import Risks


class SamplingLaw(ABC):
    """`drawn` and `found` describe an earlier sample, which matters only in a finite lot."""

    @property
    def largest(self) -> int:
        return limits.UNITS.most

    @abstractmethod
    def at_most(
        self, count: Numeric, size: Numeric, level: float, drawn: Numeric = 0, found: Numeric = 0
    ) -> Numeric: ...

    @abstractmethod
    def more_than(
        self, count: Numeric, size: Numeric, level: float, drawn: Numeric = 0, found: Numeric = 0
    ) -> Numeric: ...

    def exactly(self, count: Numeric, size: Numeric, level: float, drawn: Numeric = 0, found: Numeric = 0) -> Numeric:
        """As a difference of whichever tails are the smaller."""
        given = (size, level, drawn, found)
        below = self.at_most(count, *given)
        from_above = self.more_than(count - 1, *given) - self.more_than(count, *given)
        return np.where(below < 0.5, below - self.at_most(count - 1, *given), from_above)


class BinomialSampling(SamplingLaw):
    def at_most(self, count: Numeric, size: Numeric, level: float, drawn: Numeric = 0, found: Numeric = 0) -> Numeric:
        inside = special.betaincc(np.maximum(count + 1, 1), np.maximum(size - count, 1), level)
        return np.where(count < 0, 0.0, np.where(count >= size, 1.0, inside))

    def more_than(self, count: Numeric, size: Numeric, level: float, drawn: Numeric = 0, found: Numeric = 0) -> Numeric:
        inside = special.betainc(np.maximum(count + 1, 1), np.maximum(size - count, 1), level)
        return np.where(count < 0, 1.0, np.where(count >= size, 0.0, inside))


class PoissonSampling(SamplingLaw):
    def at_most(self, count: Numeric, size: Numeric, level: float, drawn: Numeric = 0, found: Numeric = 0) -> Numeric:
        return np.where(count < 0, 0.0, special.gammaincc(np.maximum(count + 1, 1), size * level))

    def more_than(self, count: Numeric, size: Numeric, level: float, drawn: Numeric = 0, found: Numeric = 0) -> Numeric:
        return np.where(count < 0, 1.0, special.gammainc(np.maximum(count + 1, 1), size * level))


@dataclass(frozen=True)
class HypergeometricSampling(SamplingLaw):
    lot_size: int

    @property
    def largest(self) -> int:
        return self.lot_size

    def at_most(self, count: Numeric, size: Numeric, level: float, drawn: Numeric = 0, found: Numeric = 0) -> Numeric:
        return self._tails(count, size, level, drawn, found)[0]

    def more_than(self, count: Numeric, size: Numeric, level: float, drawn: Numeric = 0, found: Numeric = 0) -> Numeric:
        return self._tails(count, size, level, drawn, found)[1]

    def whole(self, fractions: tuple[float, float]) -> tuple[float, float]:
        """The worst acceptable and the best rejectable lot, since defectives come in whole numbers."""
        good, bad = (fraction * self.lot_size for fraction in fractions)
        return math.floor(good * (1 + 1e-12)) / self.lot_size, math.ceil(bad * (1 - 1e-12)) / self.lot_size

    def _tails(
        self, count: Numeric, size: Numeric, level: float, drawn: Numeric, found: Numeric
    ) -> tuple[Numeric, ...]:
        """The smaller tail, summed outwards from `count`. SciPy's own is a hundred times slower for usual lots."""
        from scipy.stats import binom

        left = self.lot_size - drawn
        urn = (count, size, left, np.clip(round(level * self.lot_size) - found, 0, left))
        count, size, left, bad = (array[..., None] for array in np.broadcast_arrays(*map(np.float64, urn)))
        share = size / np.maximum(left, 1)
        lower = count < bad * share
        first = np.where(lower, count, count + 1)
        terms = binom.pmf([first, size - first, size], [bad, left - bad, left], share)
        steps = np.arange(9 * math.isqrt(int(max(count.max(initial=0), 0))) + 25)
        x = np.where(lower, first - steps - 1, first + steps)
        rising, falling = np.maximum((bad - x) * (size - x), 0), np.maximum((x + 1) * (left - bad - size + x + 1), 0)
        ratios = np.where(lower, falling / np.maximum(rising, 1), rising / np.maximum(falling, 1))
        head = terms[0] * terms[1] / terms[2]
        tail = np.where(head > 0, head * (1 + np.cumprod(ratios, axis=-1).sum(axis=-1, keepdims=True)), 0.0)
        return np.where(lower, tail, 1 - tail)[..., 0], np.where(lower, 1 - tail, tail)[..., 0]


def sampling_law(sampling: Sampling | None, lot_size: int | None) -> SamplingLaw:
    if sampling == Sampling.HYPERGEOMETRIC and lot_size:
        return HypergeometricSampling(lot_size)
    return PoissonSampling() if sampling == Sampling.POISSON else BinomialSampling()


def smallest_sample(
    law: SamplingLaw, levels: tuple[float, float], risks: Risks, first_count: int = 0
) -> tuple[int, int] | None:
    """The size and the acceptance number, or None if the limits allow none.

    The size that the consumer needs grows with the acceptance number, so the first number at which the
    producer is safe too gives the smallest sample.
    """
    good, bad = levels
    start, block = first_count, 8
    while start < limits.FAILURES.most:
        counts = np.arange(start, min(start + block, limits.FAILURES.most))
        sizes = _sizes_for_consumer(law, counts, bad, risks.consumer)
        possible = sizes <= law.largest
        holds = possible & (law.more_than(counts, np.minimum(sizes, law.largest), good) <= risks.producer)
        if holds.any():
            return int(sizes[holds.argmax()]), int(counts[holds.argmax()])
        if not possible.all():
            break
        start, block = start + block, 2 * block
    return None


def _sizes_for_consumer(law: SamplingLaw, counts: Numeric, bad: float, risk: float) -> Numeric:
    # The Poisson law needs the most, which keeps the search short.
    most = np.minimum(np.ceil(special.gammainccinv(counts + 1, risk) / max(bad, 1e-300)) + counts + 2, law.largest)
    sizes = least_whole(lambda size: law.at_most(counts, size, bad) <= risk, 1, most)
    return np.where(sizes > most, law.largest + 1, sizes)
