"""What is asked of a method of bounds, and what it gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import Self

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.estimate import Exactness, Level, Sides
from lifetest_server.fitting.fitter import Solution
from lifetest_server.inference.quantities import Quantity
from lifetest_server.inference.wald import Linearised, linearise


class IntervalMethod(StrEnum):
    AUTO = auto()
    WALD = auto()
    LIKELIHOOD = auto()
    CHI_SQUARE = auto()
    PIVOTAL = auto()
    BOOTSTRAP = auto()
    BINOMIAL = auto()


@dataclass(frozen=True)
class Bounds:
    confidence: float
    sides: Sides
    method: IntervalMethod
    exactness: Exactness = Exactness.APPROXIMATE
    replicates: int | None = None
    replicates_without_estimate: int | None = None


@dataclass(frozen=True)
class Ends:
    working: Floats  # (quantities, 2, samples)
    bounds: Bounds
    notes: tuple[str, ...] = ()
    approximate: frozenset[int] = frozenset()  # the quantities for which `bounds.exactness` does not hold

    def exactness(self, row: int) -> Exactness:
        return Exactness.APPROXIMATE if row in self.approximate else self.bounds.exactness

    def doubted(self, *notes: str) -> Self:
        bounds = replace(self.bounds, exactness=Exactness.APPROXIMATE)
        return replace(self, bounds=bounds, notes=(*self.notes, *notes))


@dataclass(frozen=True)
class Question:
    """A fit's quantities, to be bounded at a level."""

    solution: Solution
    quantities: Sequence[Quantity]
    linear: Linearised
    level: Level

    @classmethod
    def of(cls, solution: Solution, quantities: Sequence[Quantity], level: Level) -> Self:
        return cls(solution, quantities, linearise(solution, quantities), level)

    def part(self, rows: Sequence[int]) -> Self:
        linear = Linearised(*(column[list(rows)] for column in vars(self.linear).values()))
        return replace(self, quantities=[self.quantities[row] for row in rows], linear=linear)

    @property
    def normal_roots(self) -> Floats:
        z = special.ndtri(self.level.tail)
        return np.array((z, -z))

    def bounds(self, method: IntervalMethod) -> Bounds:
        return Bounds(self.level.confidence, self.level.sides, method)
