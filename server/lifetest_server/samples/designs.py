"""The ways in which a test can be observed, each in enough detail that a simulation can repeat it."""

import math
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric


class Scale(Protocol):
    """The way between times and the standardised values on which a model works."""

    def standardise(self, time: Numeric) -> Numeric: ...

    def to_time(self, y: Numeric) -> Numeric: ...


class PlainTime:
    """The scale of a model that works on time itself."""

    def standardise(self, time: Numeric) -> Numeric:
        return time

    def to_time(self, y: Numeric) -> Numeric:
        return y


@dataclass(frozen=True)
class Watched:
    """Failures are seen as they happen. Each unit leaves at one of `exits`, with the chances `shares`,
    and the whole test ends at the `stop_failures`-th failure."""

    units: int
    stop_failures: int
    exits: Floats
    shares: Floats

    @property
    def stops_by_count(self) -> bool:
        return bool(self.exits[0] == math.inf)


@dataclass(frozen=True)
class Progressive:
    """`removals[i]` working units leave at the i-th failure, as under sudden death. It is `exact` if no unit
    ran on after the failure that it is counted with."""

    units: int
    removals: tuple[int, ...]
    exact: bool = True


@dataclass(frozen=True)
class Replaced:
    """A failed unit's position gets a new one at once, until the `stop_failures`-th failure."""

    positions: int
    stop_failures: int
    scale: Scale | None = None

    @property
    def units(self) -> int:
        return self.positions + self.stop_failures - 1


@dataclass(frozen=True)
class Scheduled:
    """All units are inspected at `times`. Each leaves after one of them, with the chances `shares`."""

    units: int
    times: Floats
    shares: Floats


@dataclass(frozen=True)
class InspectedOnce:
    """`counts` units are inspected at each of `times`, and never again."""

    units: int
    times: Floats
    counts: Floats


@dataclass(frozen=True)
class Individual:
    """Classes of like units. Each is seen from the age `entries` to `exits`, and inspected every `steps`,
    once at the age `anchors`. A step of 0 is a constant watch, and an entry of 0 is from new.
    Where `failed_only` is 1, the class holds only units that failed by their exit."""

    units: int
    counts: Floats
    entries: Floats
    exits: Floats
    steps: Floats
    anchors: Floats
    failed_only: Floats
    scale: Scale | None = None


Censoring = Watched | Progressive | Replaced | Scheduled | InspectedOnce | Individual


def ending_by(censoring: Censoring, age: float) -> Censoring:
    """The design with no unit kept beyond `age`, for a model in which some never fail."""
    if isinstance(censoring, Watched | Individual):
        return replace(censoring, exits=np.minimum(censoring.exits, age))
    return censoring


def ends_by_count(censoring: Censoring) -> bool:
    """Whether failures alone decide when units leave, so that the design has no time scale of its own."""
    return isinstance(censoring, Progressive) or (isinstance(censoring, Watched) and censoring.stops_by_count)
