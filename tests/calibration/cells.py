"""A cell of the table: running it from fixed seeds, and judging its rates against its target."""

import math
import time
import zlib
from collections import Counter
from dataclasses import dataclass

import grpc
import numpy as np

from lifetest import LifetestError
from tests.calibration.checks import Simulator
from tests.calibration.descriptors import shortest

NOMINAL = 0.05
_FAULTS = (grpc.StatusCode.INTERNAL, grpc.StatusCode.UNKNOWN)


@dataclass(frozen=True)
class Target:
    """The range of each tail, or of a test's level. A statement labelled conservative has no floor."""

    floor: float
    ceiling: float

    def __str__(self):
        return f"{100 * self.floor:.0f} to {100 * self.ceiling:.0f}"


FIVE = Target(0.03, 0.07)
AT_MOST_SIX = Target(0, 0.06)
AT_MOST_SEVEN = Target(0, 0.07)
AT_MOST_EIGHT = Target(0, 0.08)
# For a one-sided bound at 90%.
TEN, AT_MOST_TWELVE = Target(0.08, 0.12), Target(0, 0.12)


@dataclass(frozen=True)
class Cell:
    model: str
    simulator: Simulator
    samples: int
    target: Target = FIVE
    short: int = 0  # its samples in the short version

    def __str__(self):
        return f"{self.model}: {self.simulator.design}"

    @property
    def fields(self):
        return {shortest(check.path) for check in self.simulator.checks}


@dataclass(frozen=True)
class Rates:
    """How often one statement was wrong, among the samples that made it."""

    label: str
    rates: tuple
    samples: int
    conservative: float  # the share of them that were labelled so
    target: Target

    @classmethod
    def of(cls, label, readings, target):
        if not readings:
            return cls(label, (), 0, 0.0, target)
        errors, conservative = zip(*readings, strict=True)
        rates = tuple(np.mean(errors, axis=0).tolist())
        return cls(label, rates, len(readings), float(np.mean(conservative)), target)

    def __str__(self):
        return " / ".join(f"{100 * rate:.1f}" for rate in self.rates) or "never stated"

    @property
    def allowed(self):
        return Target(self.target.floor * (1 - self.conservative), self.target.ceiling)

    @property
    def met(self):
        """Allowing two standard errors at each end of the target."""
        if not self.samples:
            return False
        floor, ceiling = self.allowed.floor, self.allowed.ceiling
        return all(floor - 2 * self._error(floor) <= rate <= ceiling + 2 * self._error(ceiling) for rate in self.rates)

    @property
    def badness(self):
        """Orders statements: those that miss the target, and then by the distance from 5% on a side that counts."""
        low = [NOMINAL * (1 - self.conservative) - rate for rate in self.rates if self.target.floor]
        return not self.met, max([*low, *(rate - NOMINAL for rate in self.rates)], default=1)

    def _error(self, rate):
        return math.sqrt(rate * (1 - rate) / self.samples)


@dataclass(frozen=True)
class Measurement:
    model: str
    design: str
    drawn: int
    left_out: Counter  # samples, by the reason
    faults: Counter  # those of them on which the server broke, by the message
    statements: list
    seconds: float

    @property
    def used(self):
        return self.drawn - self.left_out.total()

    @property
    def worst(self):
        return max(self.statements, key=lambda rates: rates.badness)

    @property
    def met(self):
        """Rates from under half of the samples would say little about the design."""
        return not self.faults and 2 * self.used >= self.drawn and self.worst.met


def measure(client, cell, samples):
    """A sample's seed is its number and the cell's name, so fewer samples are the first of the full set."""
    checks, started = cell.simulator.checks, time.process_time()
    readings, left_out, faults = [[] for _ in checks], Counter(), Counter()
    for number in range(samples):
        try:
            answer = cell.simulator.ask(client, np.random.default_rng([zlib.crc32(str(cell).encode()), number]))
        except LifetestError as error:
            left_out[error.reason] += 1
            if error.code in _FAULTS:
                faults[error.message] += 1
            continue
        response, hidden = answer if isinstance(answer, tuple) else (answer, None)
        found = [check.read(response, hidden) for check in checks]
        if not any(found):
            left_out["nothing stated"] += 1
        for kept, reading in zip(readings, found, strict=True):
            if reading:
                kept.append(reading)
    statements = [Rates.of(check.label, kept, cell.target) for check, kept in zip(checks, readings, strict=True)]
    seconds = time.process_time() - started
    return Measurement(cell.model, cell.simulator.design, samples, left_out, faults, statements, seconds)
