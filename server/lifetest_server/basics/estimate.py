"""An estimate with bounds, and the confidence level that is asked of them."""

import math
from dataclasses import dataclass
from enum import StrEnum, auto

from lifetest_server.basics import checks

DEFAULT_CONFIDENCE = 0.9


class Sides(StrEnum):
    TWO_SIDED = auto()
    LOWER = auto()
    UPPER = auto()


class Exactness(StrEnum):
    EXACT = auto()
    CONSERVATIVE = auto()
    APPROXIMATE = auto()


@dataclass(frozen=True)
class Estimate:
    value: float
    lower: float | None = None
    upper: float | None = None
    standard_error: float | None = None
    probability: float | None = None
    time: float | None = None
    exactness: Exactness | None = None


@dataclass(frozen=True)
class Level:
    confidence: float = DEFAULT_CONFIDENCE
    sides: Sides = Sides.TWO_SIDED

    def __post_init__(self) -> None:
        checks.fraction(self.confidence, "confidence")

    @property
    def tail(self) -> float:
        """The chance that one bound misses."""
        return (1 - self.confidence) / (2 if self.sides == Sides.TWO_SIDED else 1)

    def span(self, lower: str, upper: str) -> str:
        """The bounds that were asked for, in words."""
        one_sided = {Sides.LOWER: f"at least {lower}", Sides.UPPER: f"at most {upper}"}
        return one_sided.get(self.sides, f"from {lower} to {upper}")

    def estimate(
        self,
        value: float,
        ends: tuple[float, float],
        extent: tuple[float, float] = (0.0, math.inf),
        standard_error: float | None = None,
        probability: float | None = None,
        time: float | None = None,
        exactness: Exactness = Exactness.APPROXIMATE,
    ) -> Estimate:
        """An estimate whose unwanted bound, if one-sided, is the end of the quantity's range."""
        lower = extent[0] if self.sides == Sides.UPPER else float(ends[0])
        upper = extent[1] if self.sides == Sides.LOWER else float(ends[1])
        return Estimate(float(value), lower, upper, standard_error, probability, time, exactness)
