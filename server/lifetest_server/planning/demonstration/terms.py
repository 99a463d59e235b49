"""What a demonstration is asked, and what it answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from lifetest_server.basics import checks
from lifetest_server.planning import limits
from lifetest_server.planning.plan import Ageing, Plan
from lifetest_server.planning.requirement import checked_ageing, mean_life


@dataclass(frozen=True)
class DemonstrationRequest:
    mtbf: float | None = None
    reliability: float | None = None
    mission_time: float | None = None
    confidence: float | None = None
    failures: int = 0
    units: int | None = None
    duration: float | None = None
    total_time: float | None = None
    shape: float | None = None
    acceleration_factor: float | None = None
    better_mtbf: float | None = None
    better_reliability: float | None = None
    prior_failures: float | None = None
    prior_time: float | None = None
    producer_risk: float | None = None
    time_unit: str = ""
    shape_range: Sequence[float] = ()
    sensitivity_shapes: Sequence[float] = ()
    round_to: float | None = None

    def __post_init__(self) -> None:
        limits.FAILURES.check(checks.non_negative(self.failures, "failures") + 1, "failures")
        for name in ("mtbf", "mission_time", "units", "duration", "total_time", "better_mtbf"):
            if getattr(self, name) is not None:
                checks.positive(getattr(self, name), name)
        for name in ("reliability", "confidence", "better_reliability"):
            if getattr(self, name) is not None:
                checks.fraction(getattr(self, name), name)
        if self.producer_risk is not None:
            checks.fraction(self.producer_risk, "producer_risk", 0.5)
            others = ("confidence", "prior_failures", "better_mtbf", "better_reliability")
            checks.unused("with a producer_risk", **{name: getattr(self, name) for name in others})
        if self.bayesian:
            checks.positive(self.prior_failures, "prior_failures")
            checks.non_negative(self.prior_time, "prior_time")
        if self.shape is not None or self.shape_range or self.success_run:
            names = ("total_time", "prior_failures", "prior_time")
            checks.unused("without exponential lives", **{name: getattr(self, name) for name in names})
        if self.success_run:
            checks.unused(
                "to a success run", acceleration_factor=self.acceleration_factor, better_mtbf=self.better_mtbf
            )

    @property
    def bayesian(self) -> bool:
        return self.prior_failures is not None or self.prior_time is not None

    @property
    def success_run(self) -> bool:
        times = (self.mtbf, self.mission_time, self.duration, self.total_time, self.shape)
        return all(time is None for time in times) and not self.shape_range

    @property
    def ageing(self) -> Ageing:
        return checked_ageing(self.shape, self.acceleration_factor)

    def scale(self, mtbf: float | None, reliability: float | None, name: str) -> float | None:
        """A level as a mean life on the test's clock. In a success run, a trial is one unit of time."""
        if reliability is None:
            return None if mtbf is None else float(self.ageing.scale(mtbf))
        checks.unused("beside an MTBF", **{name: mtbf and reliability})
        mission = 1.0 if self.success_run else checks.positive(self.mission_time, "mission_time")
        return float(self.ageing.scale(mean_life(mission, reliability, self.ageing.shape)))


@dataclass(frozen=True)
class Demonstration:
    summary: str
    failures: int
    confidence: float
    units: int | None = None
    duration: float | None = None
    total_time: float | None = None
    mtbf: float | None = None
    reliability: float | None = None
    scale: float | None = None
    posterior_probability: float | None = None
    pass_probability: float | None = None
    notes: list[str] = field(default_factory=list)
    plan: Plan | None = None
    assumptions: list[str] = field(default_factory=list)
