"""A plan: the fields that define it, and the results that `evaluation` fills in."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

from lifetest_server.basics.arrays import Numeric
from lifetest_server.basics.estimate import Exactness
from lifetest_server.basics.scheme import Scheme
from lifetest_server.distributions.families import Distribution


class PlanKind(StrEnum):
    FIXED = auto()
    TWO_STAGE = auto()
    SEQUENTIAL = auto()
    ATTRIBUTE = auto()
    SEQUENTIAL_ATTRIBUTE = auto()
    UNKNOWN_SHAPE = auto()


class Sampling(StrEnum):
    BINOMIAL = auto()
    HYPERGEOMETRIC = auto()
    POISSON = auto()


class Terms(StrEnum):
    """How a requirement was stated, if not as an MTBF or a fraction defective."""

    RATE = auto()
    RELIABILITY = auto()
    LIFE = auto()


@dataclass(frozen=True)
class Stage:
    accept_failures: int = 0
    reject_failures: int = 0
    total_time: float | None = None
    units: int | None = None


@dataclass(frozen=True)
class Boundary:
    failures: int = 0
    reject_time: float | None = None
    accept_time: float | None = None
    reject_trials: int | None = None
    accept_trials: int | None = None


@dataclass(frozen=True)
class WaldLines:
    slope: float
    accept_intercept: float
    reject_intercept: float


@dataclass(frozen=True)
class OperatingPoint:
    accept_probability: float
    expected_failures: float
    mtbf: float | None = None
    fraction: float | None = None
    expected_total_time: float | None = None
    expected_duration: float | None = None
    expected_trials: float | None = None
    average_outgoing_quality: float | None = None
    average_total_inspection: float | None = None
    expected_time_to_verdict: float | None = None
    expected_trials_to_verdict: float | None = None


@dataclass(frozen=True)
class TradeOff:
    units: int
    duration: float
    reject_failures: int
    producer_risk: float
    consumer_risk: float
    cost: float | None
    chosen: bool


@dataclass(frozen=True)
class Sensitivity:
    shape: float | None
    units: int
    producer_risk: float | None
    consumer_risk: float | None
    acceleration_factor: float | None = None
    exactness: Exactness = Exactness.EXACT
    replicates: int | None = None
    expected_duration: float | None = None


@dataclass(frozen=True)
class RoundedDuration:
    step: float
    duration: float
    producer_risk: float | None
    consumer_risk: float | None
    exceeds_risks: bool


@dataclass(frozen=True)
class Ageing:
    """Known Weibull lives become exponential on the clock time^shape, which is where plans are worked out."""

    shape: float = 1.0
    acceleration_factor: float = 1.0

    def scale(self, mtbf: Numeric) -> Numeric:
        """The mean life on that clock, on test."""
        return (mtbf / (math.gamma(1 + 1 / self.shape) * self.acceleration_factor)) ** self.shape

    def mtbf(self, scale: Numeric) -> Numeric:
        return self.time(scale) * math.gamma(1 + 1 / self.shape) * self.acceleration_factor

    def clock(self, time: Numeric) -> Numeric:
        return time**self.shape

    def time(self, clock: Numeric) -> Numeric:
        return clock ** (1 / self.shape)


@dataclass(frozen=True)
class Plan:
    kind: PlanKind | None = None
    scheme: str = ""
    units: int | None = None
    duration: float | None = None
    total_time: float | None = None
    reject_failures: int | None = None
    requested_producer_risk: float | None = None
    requested_consumer_risk: float | None = None
    acceptable_mtbf: float | None = None
    rejectable_mtbf: float | None = None
    acceptable_fraction: float | None = None
    rejectable_fraction: float | None = None
    shape: float | None = None
    acceleration_factor: float | None = None
    failures_per_unit: int | None = None
    sampling: Sampling | None = None
    lot_size: int | None = None
    time_unit: str = ""
    stages: Sequence[Stage] = ()
    boundaries: Sequence[Boundary] = ()
    stated_as: Terms | None = None
    mission_time: float | None = None
    life_fraction: float | None = None
    shape_range: Sequence[float] = ()
    sensitivity_shapes: Sequence[float] = ()
    distribution: Distribution | None = None
    failures: int | None = None
    k: float | None = None
    planning_shape: float | None = None
    keeps_lives: bool = False
    standard: str = ""
    accept_failures: int | None = None

    rule: str = ""
    requirement: str = ""
    producer_risk: float | None = None
    consumer_risk: float | None = None
    exceeds_risks: bool = False
    mtbf_threshold: float | None = None
    expected_duration: float | None = None
    longest_time: float | None = None
    mean_expected_time: float | None = None
    average_outgoing_quality_limit: float | None = None
    wald_lines: WaldLines | None = None
    at_acceptable: OperatingPoint | None = None
    at_rejectable: OperatingPoint | None = None
    curve: Sequence[OperatingPoint] = ()
    trade_offs: Sequence[TradeOff] = ()
    notes: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    sensitivity: Sequence[Sensitivity] = ()
    acceleration_sensitivity: Sequence[Sensitivity] = ()
    rounded: Sequence[RoundedDuration] = ()
    fewer_units: int | None = None
    risk_error: float | None = None

    @property
    def counts_trials(self) -> bool:
        return self.kind in (PlanKind.ATTRIBUTE, PlanKind.SEQUENTIAL_ATTRIBUTE)

    @property
    def has_fractions(self) -> bool:
        """Whether its levels are fractions: defective, or failed by the mission time."""
        return self.counts_trials or self.kind == PlanKind.UNKNOWN_SHAPE

    @property
    def is_staged(self) -> bool:
        """Whether it may accept early: a two-stage, double or sequential plan."""
        return bool(self.boundaries or self.stages)

    @property
    def parsed_scheme(self) -> Scheme:
        return Scheme.parse(self.scheme)

    @property
    def ageing(self) -> Ageing:
        return Ageing(self.shape or 1.0, self.acceleration_factor or 1.0)

    @property
    def levels(self) -> tuple[float | None, float | None]:
        """The acceptable and the rejectable MTBF or fraction."""
        if self.has_fractions:
            return self.acceptable_fraction, self.rejectable_fraction
        return self.acceptable_mtbf, self.rejectable_mtbf
