"""Tests that demonstrate a reliability or an MTBF, solved for whichever quantity is missing.

Every case is one relation between units, the exposure of each in target mean lives, and the chance of
passing: Poisson in their product for exponential lives with replacement, and otherwise binomial.
"""

import math
from dataclasses import dataclass, field, replace

from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.prose import figure, percent
from lifetest_server.basics.roots import least_whole
from lifetest_server.planning import limits
from lifetest_server.planning.assumptions import acceleration, life_law
from lifetest_server.planning.evaluation import evaluate
from lifetest_server.planning.fixed.counting import POISSON, SAFE, Counting
from lifetest_server.planning.plan import Ageing, Plan, PlanKind, Terms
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
        if self.shape is not None or self.success_run:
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
        return all(time is None for time in (self.mtbf, self.mission_time, self.duration, self.total_time, self.shape))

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


@dataclass(frozen=True)
class _Sized:
    units: int | None
    length: float  # total time, or each unit's time on the Weibull clock
    scale: float


def plan_demonstration(request: DemonstrationRequest) -> Demonstration:
    target = request.scale(request.mtbf, request.reliability, "reliability")
    exponential = request.shape is None and not request.success_run
    sized = (_size_exponential if exponential else _size_binomial)(request, target)
    limits.UNITS.check(sized.units or 0, "units", "Test for longer, or demonstrate less.")
    law, ageing, rejects = POISSON if exponential else Counting(sized.units), request.ageing, request.failures + 1
    better = request.scale(request.better_mtbf, request.better_reliability, "better_reliability")
    if better is not None and better <= sized.scale:
        raise InvalidInputError(
            "must be better than the target", "better_mtbf" if request.better_mtbf else "better_reliability"
        )
    mission = 1.0 if request.success_run else request.mission_time
    result = Demonstration(
        "",
        request.failures,
        float(law.reached(rejects, sized.length / sized.scale)),
        sized.units,
        mtbf=None if request.success_run else ageing.mtbf(sized.scale),
        reliability=mission and math.exp(-ageing.clock(mission / ageing.acceleration_factor) / sized.scale),
        scale=request.shape and ageing.time(sized.scale) * ageing.acceleration_factor,
        pass_probability=better and float(law.not_reached(rejects, sized.length / better)),
    )
    if exponential:
        result = replace(result, total_time=sized.length, duration=sized.units and sized.length / sized.units)
    elif not request.success_run:
        result = replace(result, duration=ageing.time(sized.length))
    if request.bayesian:
        posterior = POISSON.reached(_posterior_shape(request), (sized.length + _prior_time(request)) / sized.scale)
        result = replace(result, posterior_probability=float(posterior))
    plan = _as_plan(request, result, sized, better) if sized.length > 0 else None
    result = replace(result, assumptions=_assumptions(request, plan))
    return replace(result, summary=_summary(request, result, plan), notes=_notes(request, result), plan=plan)


def _size_exponential(request: DemonstrationRequest, scale: float | None) -> _Sized:
    units, duration, total = request.units, request.duration, request.total_time
    if units is not None and duration is not None:
        checks.unused("beside units and duration", total_time=total)
        total = units * duration
    chance = _chance_of_failing(request, target=scale, total_time=total)
    exposure = float(special.gammaincinv(_posterior_shape(request), chance or 0.5))
    if total is None:
        assert scale is not None
        total = max(scale * exposure * (1 - SAFE if request.producer_risk else 1 + SAFE) - _prior_time(request), 0.0)
    if units is None and duration is not None and total > 0:
        units = math.floor(total / duration) if request.producer_risk else math.ceil(total / duration)
        if not units:
            raise NoSuchPlanError(f"even one unit may run only {figure(total)} at this producer's risk", "duration")
        total = units * duration
    return _Sized(units, total, scale or (total + _prior_time(request)) / exposure)


def _size_binomial(request: DemonstrationRequest, scale: float | None) -> _Sized:
    units, rejects = request.units, request.failures + 1
    length = 1.0 if request.success_run else request.duration and request.ageing.clock(request.duration)
    chance = _chance_of_failing(
        request, target=scale, units=units, **({} if request.success_run else {"duration": length})
    )
    if units is None:
        assert scale is not None and length is not None
        exposure = length / scale
        units = int(least_whole(lambda n: Counting(n).reached(rejects, exposure) >= chance, rejects, limits.UNITS.most))
        units -= request.producer_risk is not None
    if units < rejects:
        raise NoSuchPlanError(f"a test that allows {request.failures:,} failures needs more units than that", "units")
    exposure = float(Counting(units).exposure_reached(rejects, chance or 0.5))
    if length is None:
        assert scale is not None
        length = scale * exposure * (1 - SAFE if request.producer_risk else 1 + SAFE)
    return _Sized(units, length, scale or length / exposure)


def _chance_of_failing(request: DemonstrationRequest, **quantities: float | None) -> float | None:
    """For a product at the target; None if that is the one thing to solve for."""
    chance = request.producer_risk or request.confidence
    named = {("mtbf or reliability" if name == "target" else name): value for name, value in quantities.items()}
    named["confidence"] = chance
    missing = [name for name, value in named.items() if value is None]
    if len(missing) != 1:
        left_out = " and ".join(missing) or "nothing"
        raise InvalidInputError(f"leave out exactly one of: {', '.join(named)}. This request leaves out {left_out}")
    return chance


def _posterior_shape(request: DemonstrationRequest) -> float:
    """The classical bound is the posterior's under a prior of one failure in no time."""
    return request.failures + (request.prior_failures or 1.0)


def _prior_time(request: DemonstrationRequest) -> float:
    return (request.prior_time or 0.0) / request.ageing.acceleration_factor


def _as_plan(request: DemonstrationRequest, result: Demonstration, sized: _Sized, better: float | None) -> Plan:
    scales = (sized.scale, None) if request.producer_risk else (better, sized.scale)
    plan = Plan(units=result.units, reject_failures=request.failures + 1, requested_producer_risk=request.producer_risk)
    if request.confidence and not request.bayesian:
        plan = replace(plan, requested_consumer_risk=min(1 - request.confidence, 1 - 1e-15))
    if request.success_run or (request.mission_time and request.mtbf is None):
        plan = replace(plan, stated_as=Terms.RELIABILITY, mission_time=request.mission_time)
    if request.success_run:
        good, bad = (scale and -math.expm1(-1 / scale) for scale in scales)
        return evaluate(replace(plan, kind=PlanKind.ATTRIBUTE, acceptable_fraction=good, rejectable_fraction=bad))
    good, bad = (scale and request.ageing.mtbf(scale) for scale in scales)
    timed = replace(
        plan,
        kind=PlanKind.FIXED,
        scheme="NRT" if request.shape is None else "NUT",
        duration=result.duration,
        total_time=result.total_time,
        acceptable_mtbf=good,
        rejectable_mtbf=bad,
        shape=request.shape,
        acceleration_factor=request.acceleration_factor,
        time_unit=request.time_unit,
    )
    return evaluate(timed)


def _summary(request: DemonstrationRequest, result: Demonstration, plan: Plan | None) -> str:
    unit = f" {request.time_unit}".rstrip()
    if result.reliability is None or request.mtbf is not None:
        claim = f"{'an MTBF' if request.shape is None else 'a mean life'} of at least {figure(result.mtbf or 0)}{unit}"
    else:
        mission = f" at {figure(request.mission_time)}{unit}" if request.mission_time else ""
        claim = f"a reliability of at least {percent(result.reliability, 5)}{mission}"
    if request.producer_risk:
        return (
            f"This test bounds only the producer's risk: a product with {claim} fails it "
            f"at most {percent(result.confidence)} of the time."
        )
    if result.posterior_probability is None:
        return f"Passing this test demonstrates {claim} with {percent(result.confidence, 4)} confidence."
    subject = "After passing this test" if plan else "No test is needed: from the prior alone"
    return f"{subject}, the probability of {claim} is at least {percent(result.posterior_probability, 4)}."


def _assumptions(request: DemonstrationRequest, plan: Plan | None) -> list[str]:
    found = list(plan.assumptions) if plan else [life_law(request.ageing), *acceleration(request.ageing)]
    if request.bayesian:
        found.append(
            f"Earlier knowledge of the failure rate is a gamma prior, worth {figure(request.prior_failures or 0)} "
            f"failures in a time of {figure(request.prior_time or 0)}."
        )
    return found


def _notes(request: DemonstrationRequest, result: Demonstration) -> list[str]:
    if request.producer_risk:
        return [
            "It does not protect the consumer: passing demonstrates that level "
            f"with only {percent(result.confidence)} confidence."
        ]
    if request.bayesian:
        return [
            f"That probability rests on the prior. Without it, the test gives {percent(result.confidence)} confidence."
        ]
    return []
