"""Shipments and their returns, and the chance of a return in each of a shipment's periods."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cached_property

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.prose import counted, figure, ordinal
from lifetest_server.distributions.model import LifeModel
from lifetest_server.samples.limits import UNITS


class ReturnsDated(StrEnum):
    THROUGHOUT = auto()
    WITHIN = auto()
    END = auto()


@dataclass(frozen=True)
class Shipment:
    name: str = ""
    units: int = 0
    returns: Sequence[int] = ()


@dataclass(frozen=True)
class Dating:
    """Turns a life distribution into the share of a shipment that is back after each of its periods."""

    dated: ReturnsDated
    starts_next: bool
    length: float

    @property
    def last_period(self) -> float:
        """The last one in which a return can be under warranty."""
        if math.isinf(self.length):
            return math.inf
        if self.dated == ReturnsDated.END:
            return math.floor(self.length)
        return math.ceil(self.length) + (self.dated == ReturnsDated.THROUGHOUT and not self.starts_next)

    def averaging(self, periods: int) -> tuple[Floats, Floats]:
        """Ages, and for each period from 0 the weights with which the distribution function there is averaged.

        A unit that was sold at a uniform moment is, at the end of its k-th period, of a uniform age from k - 1 to k.
        """
        ends = np.arange(1.0, periods + 1)
        if self.dated != ReturnsDated.THROUGHOUT:
            covered = self.last_period if self.dated == ReturnsDated.END else self.length
            return np.minimum(ends, covered), np.eye(periods + 1, periods, -1)
        parts = [self._within(end - 1 + self.starts_next) for end in ends]
        weights = np.zeros((periods + 1, sum(len(ages) for ages, _ in parts)))
        start = 0
        for row, (ages, shares) in enumerate(parts, start=1):
            weights[row, start : (start := start + len(ages))] = shares
        return np.concatenate([ages for ages, _ in parts]), weights

    def _within(self, start: float) -> tuple[Floats, Floats]:
        width = min(self.length - start, 1.0)
        if width <= 0:
            return np.array([self.length]), np.ones(1)
        nodes, weights = np.polynomial.legendre.leggauss(14 if start == 0 else 5 if start < 4 else 3)
        nodes, weights = (nodes + 1) / 2, weights / 2
        if start == 0:
            # A distribution function may rise as a small power of the age, which this substitution smooths.
            nodes, weights = nodes**3, 3 * nodes**2 * weights
        ages, shares = start + width * nodes, width * weights
        return (ages, shares) if width == 1 else (np.append(ages, self.length), np.append(shares, 1 - width))


@dataclass(frozen=True)
class Chances:
    """For so many periods of a shipment's life."""

    dating: Dating
    periods: int

    @cached_property
    def _averaging(self) -> tuple[Floats, Floats]:
        return self.dating.averaging(self.periods)

    @property
    def work(self) -> int:
        return len(self._averaging[0])

    def of(self, model: LifeModel) -> tuple[Floats, Floats]:
        """The chance to come back in each period, and to be out still after each, from 0. The periods come last."""
        ages, weights = self._averaging
        log_out = model.log_reliability(ages)
        back, out = -np.expm1(log_out) @ weights.T, np.exp(log_out) @ weights.T
        out[..., 0] = 1.0
        # Of the two differences, that of the smaller numbers keeps its digits.
        return np.maximum(np.where(back[..., 1:] < 0.5, np.diff(back), -np.diff(out)), 0.0), out


@dataclass(frozen=True)
class Chart:
    names: list[str]
    units: Floats
    returns: Floats  # (shipments, periods), with 0 beyond a shipment's latest
    seen: Integers  # each shipment's periods so far
    dating: Dating

    @classmethod
    def checked(cls, shipments: Sequence[Shipment], dating: Dating) -> "Chart":
        periods = max((len(shipment.returns) for shipment in shipments), default=0)
        if not periods:
            raise InvalidInputError("give at least one shipment, with its returns in each period", "shipments")
        limits.WARRANTY_PERIODS.check(max(periods, len(shipments)), "shipments")
        names = [shipment.name or str(number) for number, shipment in enumerate(shipments, start=1)]
        returns = np.zeros((len(shipments), periods))
        for name, shipment, row in zip(names, shipments, returns, strict=True):
            with within(f"shipments[{name}]"):
                _check(shipment)
            _check_covered(name, shipment, dating)
            row[: len(shipment.returns)] = shipment.returns
        units = np.array([shipment.units for shipment in shipments], dtype=float)
        UNITS.check(float(units.sum()), "shipments")
        return cls(names, units, returns, np.array([len(shipment.returns) for shipment in shipments]), dating)

    @property
    def periods(self) -> int:
        return int(self.returns.shape[1])

    @cached_property
    def still_out(self) -> Floats:
        out: Floats = self.units - self.returns.sum(axis=1)
        return out

    @cached_property
    def at_risk(self) -> Floats:
        """Each shipment's units that were out at the start of each of its periods."""
        out = self.units[:, None] - np.cumsum(self.returns, axis=1) + self.returns
        return np.where(np.arange(self.periods) < self.seen[:, None], out, 0.0)

    @property
    def out_by_period(self) -> Floats:
        """The units that are still out, by the periods that they have been seen for, from 0."""
        return np.bincount(self.seen, self.still_out, self.periods + 1).astype(float)


def _check(shipment: Shipment) -> None:
    units, returned = checks.non_negative(shipment.units, "units"), 0
    for period, count in enumerate(checks.each(checks.non_negative, shipment.returns, "returns"), start=1):
        if (returned := returned + count) > units:
            problem = (
                f"reach {returned:,} in its {ordinal(period)} period, but only {counted(units, 'unit')} were shipped"
            )
            raise InvalidInputError(problem, "returns")


def _check_covered(name: str, shipment: Shipment, dating: Dating) -> None:
    for period, count in enumerate(shipment.returns, start=1):
        if count and period > dating.last_period:
            raise InvalidInputError(
                f"shipment {name} has {counted(count, 'return')} in its {ordinal(period)} period, after a warranty of "
                f"{figure(dating.length)} has run out. Give a longer one, or write 0 for returns not covered",
                "warranty_length",
            )
