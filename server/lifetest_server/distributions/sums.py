"""Lives that follow one another: sums, and the renewals of a unit that is replaced whenever it fails."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import NumericRangeError
from lifetest_server.distributions.composed import Composed, Life, constant_rate, from_zero
from lifetest_server.distributions.lattice import Curves, Lattice

_MOST_DOUBLINGS, _NOTHING = 60, 1e-40
# So many laws are convolved at once for a bound.
CONVOLVED_DRAWS = 1_500


def typical_life(lives: Sequence[Life]) -> float:
    """A time that moves with the unit of time, from which lattices are laid out."""
    ages = np.concatenate([np.ravel(life.life_at(-np.array([0.7, 1e-3]))) for life in lives])
    ages = ages[(ages > 0) & (ages < np.inf)]
    return float(np.median(ages)) if len(ages) else 1.0


@dataclass(frozen=True)
class Convolved(Composed):
    """A law that is built on a lattice, from `copies` or fewer lives of each of its parts."""

    @abstractmethod
    def on_lattice(self, origin: Lattice) -> Lattice: ...

    @property
    def copies(self) -> int:
        return len(self.parts)

    @cached_property
    def _curves(self) -> Curves:
        return Curves(lambda origin: self.on_lattice(origin).rows, typical_life(self.parts))

    def rows(self, time: Numeric) -> Floats:
        """Reliability, unreliability and density."""
        time = np.asarray(time, dtype=float)
        # One of the lives must take its share of the time, which ends the far tail where the lattice has only rounding.
        most = self.copies * sum(part.reliability(time / self.copies) for part in self.parts)
        started = (time > 0) & (self.parts[0].unreliability(time) > _NOTHING)
        # No lattice is built for times at which the answer is plain.
        wanted = np.reshape(started & (most > _NOTHING**7), (-1, *time.shape)).any(axis=0)
        works, fails, density = self._curves(np.where(wanted, time, self._curves.scale))
        works = np.where(started, np.minimum(works, np.minimum(most, 1.0)) * wanted, 1.0)
        return np.array((works, np.where(wanted, np.minimum(fails, 1.0), 1.0) * started, density * started * wanted))

    def log_reliability(self, time: Numeric) -> Numeric:
        works, fails, _ = self.rows(time)
        return np.where(fails < 0.5, np.log1p(-fails), np.log(works))

    def hazard(self, time: Numeric) -> Numeric:
        works, _, density = self.rows(time)
        return np.where(works > 0, density / works, np.inf)


@dataclass(frozen=True)
class Sum(Convolved):
    """Each life begins when the one before it ends, and counts only from 0."""

    def on_lattice(self, origin: Lattice) -> Lattice:
        total = origin
        for part in self._lives:
            total = total.then(origin.of(part.log_reliability))
        return total

    @cached_property
    def _lives(self) -> list[Life]:
        return [from_zero(part) for part in self.parts]

    @cached_property
    def _moments(self) -> tuple[Numeric, Numeric]:
        return sum(part.mean for part in self._lives), sum(part.variance for part in self._lives)


def renewals(life: Life) -> Curves:
    """The expected renewals by each time, twice, and their flow. Each round doubles the counts summed over."""
    life = from_zero(life)

    def solve(origin: Lattice) -> Floats:
        total = power = origin.of(life.log_reliability)
        for _ in range(_MOST_DOUBLINGS):
            total, power = total + total.then(power), power.then(power)
            if np.quantile(power.masses.sum(axis=-1), 0.99) < 1e-13:
                return total.rows[[1, 1, 2]]
        raise NumericRangeError("the time is too long beside the life for its renewals to be counted")

    return Curves(solve, typical_life([life]))


def renewal_rows(life: Life, times: Floats) -> Floats:
    """The expected renewals, and their flow."""
    rate = constant_rate(life)
    return renewals(life)(times)[1:] if rate is None else np.array((rate * times, rate + 0 * times))


def renewal_counts(life: Life, most: int) -> Curves:
    """The chances of at least 1, 2, ... `most` renewals by each time, after two rows that judge their accuracy."""
    life = from_zero(life)

    def solve(origin: Lattice) -> Floats:
        one, total, chances = origin.of(life.log_reliability), origin, list[Floats]()
        while len(chances) < most:
            total = total if total.is_spent else total.then(one)
            chances.append(total.masses.cumsum(axis=-1) - total.masses / 2)
        table = np.array(chances)
        return np.concatenate(([table[0], (table * (1 - table)).sum(axis=0)], table))

    return Curves(solve, typical_life([life]), 2**13)
