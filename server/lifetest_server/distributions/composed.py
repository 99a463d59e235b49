"""Life laws that are made of others. Like a family's, their parameters may be columns, for many laws at once."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric, log1mexp
from lifetest_server.basics.prose import percent
from lifetest_server.distributions.lifetime import Lifetime, means_of
from lifetest_server.distributions.model import LifeModel

# A quantile is sought as the sign and the logarithm of its multiple of this.
_SMALLEST, _WIDEST, _HALVINGS = 1e-110, 510.0, 62


@dataclass(frozen=True)
class Composed(ABC):
    parts: tuple["Life", ...]

    @abstractmethod
    def log_reliability(self, time: Numeric) -> Numeric: ...

    @abstractmethod
    def hazard(self, time: Numeric) -> Numeric: ...

    def with_parts(self, change: Callable[["Life"], "Life"]) -> Self:
        return replace(self, parts=tuple(map(change, self.parts)))

    def reliability(self, time: Numeric) -> Numeric:
        return np.exp(self.log_reliability(time))

    def unreliability(self, time: Numeric) -> Numeric:
        return -np.expm1(self.log_reliability(time))

    def density(self, time: Numeric) -> Numeric:
        reliability = self.reliability(time)
        return np.where(reliability > 0, self.hazard(time) * reliability, 0.0)

    def quantile(self, probability: Numeric) -> Numeric:
        return self.life_at(np.log1p(-probability))

    def life_at(self, log_reliability: Numeric) -> Numeric:
        """By bisection. It is infinite where so many never fail."""

        def age(u: Numeric) -> Numeric:
            return np.sign(u) * _SMALLEST * np.expm1(np.abs(u))

        low, width = np.float64(-_WIDEST), 2 * _WIDEST
        for _ in range(_HALVINGS):
            width /= 2
            low = low + width * (self.log_reliability(age(low + width)) > log_reliability)
        return np.where(low > _WIDEST - 1e-6, np.inf, np.where(np.abs(low) < 1e-6, 0.0, age(low + width)))

    @property
    def mean(self) -> Numeric:
        return self._moments[0]

    @property
    def variance(self) -> Numeric:
        return self._moments[1]

    @cached_property
    def _moments(self) -> tuple[Numeric, Numeric]:
        if np.ndim(self.log_reliability(1.0)):
            return means_of(self.reliability)[:, None], math.nan

        def moment(order: int) -> float:
            above = Lifetime(lambda x: _both(self.log_reliability(x ** (1 / order)))).mean()
            below = Lifetime(lambda x: _both(self.log_reliability(-(x ** (1 / order))))[::-1]).mean()
            return above - below if order % 2 else above + below

        mean = moment(1)
        return mean, max(moment(2) - mean**2, 0.0) if mean < math.inf else math.inf


Life = LifeModel | Composed


def _both(log_reliability: Floats) -> Floats:
    return np.array((np.exp(log_reliability), -np.expm1(log_reliability)))


def constant_rate(life: Life) -> Numeric | None:
    """Its failure rate, if that never changes."""
    if isinstance(life, LifeModel):
        exponential = life.family.name in ("exponential", "weibull", "gamma") and np.all(life.shape == 1)
        return np.exp(-life.mu) if exponential and not np.any(life.threshold) else None
    rates = [constant_rate(part) for part in life.parts]
    if not isinstance(life, Competing | Stressed | Named) or any(rate is None for rate in rates):
        return None
    if isinstance(life, Stressed):
        return None if life.threshold else np.asarray(rates[0]) * life.time_factor * life.hazard_factor
    return sum(rate for rate in rates if rate is not None)


@dataclass(frozen=True)
class Named(Composed):
    """Its one part, unchanged. A subclass says where that came from."""

    def log_reliability(self, time: Numeric) -> Numeric:
        return self.parts[0].log_reliability(time)

    def hazard(self, time: Numeric) -> Numeric:
        return self.parts[0].hazard(time)

    def life_at(self, log_reliability: Numeric) -> Numeric:
        return self.parts[0].life_at(log_reliability)

    @cached_property
    def _moments(self) -> tuple[Numeric, Numeric]:
        return self.parts[0].mean, self.parts[0].variance


@dataclass(frozen=True)
class Mixture(Composed):
    """Where the shares add up to less than 1, the rest of the units never fail."""

    shares: tuple[Numeric, ...]

    @property
    def immune(self) -> Numeric:
        rest = 1 - sum(self.shares)
        return rest * (rest > 1e-9)

    def _logs(self, time: Numeric) -> Floats:
        logs = [np.log(share) + part.log_reliability(time) for share, part in zip(self.shares, self.parts, strict=True)]
        return np.array(np.broadcast_arrays(*logs, np.log(self.immune)))

    def log_reliability(self, time: Numeric) -> Numeric:
        failed = sum(share * part.unreliability(time) for share, part in zip(self.shares, self.parts, strict=True))
        return np.where(failed < 0.5, np.log1p(-failed), special.logsumexp(self._logs(time), axis=0))

    def hazard(self, time: Numeric) -> Numeric:
        survivors = special.softmax(np.maximum(self._logs(time), -1e300), axis=0)
        return sum(
            np.where(it > 0, it * part.hazard(time), 0.0) for it, part in zip(survivors, self.parts, strict=False)
        )

    @cached_property
    def _moments(self) -> tuple[Numeric, Numeric]:
        if np.any(self.immune):
            return math.inf, math.inf
        pairs = list(zip(self.shares, self.parts, strict=True))
        mean = sum(share * part.mean for share, part in pairs)
        variance = sum(share * (part.variance + (part.mean - mean) ** 2) for share, part in pairs)
        return mean, np.where(np.isinf(mean), np.inf, variance)


@dataclass(frozen=True)
class Competing(Composed):
    """Independent failure modes, of which the first ends the life."""

    def log_reliability(self, time: Numeric) -> Numeric:
        return sum(part.log_reliability(time) for part in self.parts)

    def hazard(self, time: Numeric) -> Numeric:
        return sum(part.hazard(time) for part in self.parts)


@dataclass(frozen=True)
class Truncated(Composed):
    """Given that the life is above 0."""

    def log_reliability(self, time: Numeric) -> Numeric:
        return self.parts[0].log_reliability(np.maximum(time, 0.0)) - self.parts[0].log_reliability(0.0)

    def hazard(self, time: Numeric) -> Numeric:
        return np.where(np.asarray(time) < 0, 0.0, self.parts[0].hazard(time))

    def life_at(self, log_reliability: Numeric) -> Numeric:
        return np.maximum(self.parts[0].life_at(log_reliability + self.parts[0].log_reliability(0.0)), 0.0)


@dataclass(frozen=True)
class Stressed(Composed):
    """R(t) = the part's R(time_factor (t - threshold)), to the power hazard_factor."""

    time_factor: float = 1.0
    hazard_factor: float = 1.0
    threshold: float = 0.0

    def log_reliability(self, time: Numeric) -> Numeric:
        return self.hazard_factor * self.parts[0].log_reliability(self.time_factor * (time - self.threshold))

    def hazard(self, time: Numeric) -> Numeric:
        return self.hazard_factor * self.time_factor * self.parts[0].hazard(self.time_factor * (time - self.threshold))

    def life_at(self, log_reliability: Numeric) -> Numeric:
        return self.threshold + self.parts[0].life_at(log_reliability / self.hazard_factor) / self.time_factor


@dataclass(frozen=True)
class Uniform(Composed):
    start: float
    end: float

    def log_reliability(self, time: Numeric) -> Numeric:
        return log1mexp(np.log(np.clip((time - self.start) / np.float64(self.end - self.start), 0.0, 1.0)))

    def hazard(self, time: Numeric) -> Numeric:
        return np.where(np.asarray(time) < self.start, 0.0, 1 / np.maximum(self.end - time, 0.0))

    def life_at(self, log_reliability: Numeric) -> Numeric:
        return self.start - (self.end - self.start) * np.expm1(log_reliability)

    @cached_property
    def _moments(self) -> tuple[Numeric, Numeric]:
        return (self.start + self.end) / 2, (self.end - self.start) ** 2 / 12


def from_zero(life: Life) -> Life:
    """The life of a unit that works when new. Some families put a little of their mass below 0."""
    return Truncated((life,)) if np.any(life.unreliability(0.0) > 0) else life


def below_zero_note(life: Life) -> list[str]:
    early = float(life.unreliability(0.0))
    advice = "Set `truncated` to leave those out, or use a family of positive lives."
    return [f"This law has {percent(early, 3)} of the units fail before time 0. {advice}"] * (early > 1e-6)


def rate_or_model(rate: float | None, model: Life | None) -> Life:
    if model is None:
        return LifeModel.exponential(checks.positive(rate, "rate"))
    checks.unused("beside a model", rate=rate)
    return model
