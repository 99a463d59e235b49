"""The plans that fit the units and the time that a lab has, or what could be shown instead."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, TypeVar

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, LimitExceededError, NoSuchPlanError
from lifetest_server.basics.prose import counted, figure, percent, rounded_up
from lifetest_server.basics.roots import least_whole
from lifetest_server.basics.scheme import Failed, Scheme
from lifetest_server.planning import limits
from lifetest_server.planning.claim import Quantity
from lifetest_server.planning.demonstration.design import plan_demonstration
from lifetest_server.planning.demonstration.terms import DemonstrationRequest
from lifetest_server.planning.evaluation import evaluate, true_risks
from lifetest_server.planning.finishing import finished
from lifetest_server.planning.fixed.rounding import rounded_duration, run_for
from lifetest_server.planning.fixed.trade_off import plan_fixed
from lifetest_server.planning.plan import Plan, PlanKind, Terms
from lifetest_server.planning.requirement import Requirement
from lifetest_server.planning.sequential.design import plan_sequential, plan_two_stage

T = TypeVar("T")
_WEEK = 168
_ROUNDED_FROM = 100
# A good product, where the caller names none, has this many times the life that is to be shown.
_BETTER = 2.0


@dataclass(frozen=True)
class PlanOption:
    name: str
    plan: Plan
    longest_duration: float


@dataclass(frozen=True)
class Suggestions:
    summary: str
    duration: float
    options: list[PlanOption] = field(default_factory=list)
    fewer_units: int | None = None
    units_needed: int | None = None
    duration_needed: float | None = None
    attainable: Plan | None = None


def suggest_plans(
    requirement: Requirement,
    confidence: float | None = None,
    units: int | None = None,
    weeks: float | None = None,
    hours_per_week: float | None = None,
    duration: float | None = None,
    scheme: str = "",
    round_to: float | None = None,
) -> Suggestions:
    limits.UNITS.check(checks.positive(units, "units"), "units")
    if checks.exactly_one(confidence=confidence, consumer_risk=requirement.consumer_risk) == "confidence":
        if not checks.fraction(confidence, "confidence") > 0.5:
            raise InvalidInputError(f"must be above 0.5, got {confidence:g}", "confidence")
        requirement = replace(requirement, consumer_risk=round(1 - (confidence or 0), 14))
    if checks.exactly_one(weeks=weeks, duration=duration) == "weeks":
        hours = _WEEK if hours_per_week is None else checks.at_least(hours_per_week, 1, "hours_per_week")
        if hours > _WEEK:
            raise InvalidInputError(f"must be at most {_WEEK}, got {hours:g}", "hours_per_week")
        if requirement.time_unit.strip().lower()[:1] not in ("", "h"):
            raise InvalidInputError(f"are counted in hours; give a duration in {requirement.time_unit}", "weeks")
        duration, requirement = checks.positive(weeks, "weeks") * hours, replace(requirement, time_unit="h")
    else:
        checks.unused("without weeks", hours_per_week=hours_per_week)
    available = checks.positive(duration, "duration")
    shaped = requirement.shape_range or requirement.shape not in (None, 1)
    failed = Scheme.on_total_time(scheme or ("U" if shaped else "R")).failed
    if shaped and failed is not Failed.LEFT_OUT:
        raise InvalidInputError("must be U with a Weibull shape, since replaced units differ in age", "scheme")
    step = 1.0 if round_to is None and available >= _ROUNDED_FROM else round_to
    return _Lab(requirement, units or 0, available, failed, step).suggestions()


def _attempt(design: Callable[[], T]) -> T | None:
    try:
        return design()
    except (NoSuchPlanError, LimitExceededError):
        return None


@dataclass(frozen=True)
class _Lab:
    requirement: Requirement
    units: int
    available: float
    failed: Failed
    step: float | None

    def suggestions(self) -> Suggestions:
        if not self._two_risks:
            checks.unused("without an acceptable level", producer_risk=self.requirement.producer_risk)
        options = sorted(self._acceptances(), key=self._mean_duration) if self._two_risks else self._demonstrations()
        needed = self._fewest_units
        if not options:
            return self._shortfall()
        best, fewer = options[0], needed if needed and needed < self.units else None
        summary = f"{counted(fewer, 'unit')} would do within {self._time(self.available)}. " if fewer else ""
        summary += (
            f"With {self._means}, {'the best plan is this' if options[1:] else 'one plan fits'}. {best.plan.rule}"
        )
        if not self._two_risks and best.plan.producer_risk is not None:
            passes = "at least " * bool(best.plan.shape_range) + percent(1 - best.plan.producer_risk, 2)
            summary += f" A product with twice the life passes it {passes} of the time."
        return Suggestions(summary, self.available, [replace(it, plan=finished(it.plan)) for it in options], fewer)

    @cached_property
    def _two_risks(self) -> bool:
        return self.requirement.states("acceptable")

    @property
    def _may_be_staged(self) -> bool:
        return self._two_risks and not self.requirement.shape_range

    @property
    def _means(self) -> str:
        return f"{counted(self.units, 'unit')} and {self._time(self.available)}"

    def _time(self, time: float) -> str:
        return f"{figure(time, 6)} {self.requirement.time_unit}".rstrip()

    def _shortest(self, units: int | None) -> Plan | None:
        """The shortest fixed plan on this many units."""
        if self._two_risks:
            return _attempt(lambda: plan_fixed(self.requirement, f"N{self.failed.value}T", units))
        return self._demonstration(units=units) if units else None

    def _rounded(self, plan: Plan) -> Plan:
        """In whole steps, where the time and the risks allow."""
        if self.step is None or plan.duration is None:
            return plan
        rounded = evaluate(run_for(plan, min(rounded_duration(plan.duration, self.step), self.available)))
        return plan if rounded.exceeds_risks else rounded

    @cached_property
    def _fewest_units(self) -> int | None:
        def fits(units: float) -> bool:
            plan = self._shortest(int(units))
            return plan is not None and (plan.duration or 0) <= self.available

        high = self.units
        while not fits(high):
            if (high := 4 * high) > limits.UNITS.most:
                return None
        return int(least_whole(fits, 1, high))

    @cached_property
    def _asked(self) -> DemonstrationRequest:
        need, form = self.requirement, self.requirement.form("rejectable")
        mtbf, reliability, mission = need.mtbf("rejectable"), None, None
        if form in ("reliability", "life"):
            mission = need.mission_time if form == "reliability" else need.rejectable_life
            reliability = need.rejectable_reliability or 1 - (need.life_fraction or 0)
        left_out = self.failed is Failed.LEFT_OUT and not need.shape_range
        return DemonstrationRequest(
            None if reliability else mtbf,
            reliability,
            mission,
            1 - checks.fraction(need.consumer_risk, "consumer_risk", 0.5),
            shape=(need.shape or 1.0) if left_out else None,
            acceleration_factor=need.acceleration_factor,
            time_unit=need.time_unit,
            shape_range=need.shape_range,
            sensitivity_shapes=need.sensitivity_shapes,
        )

    def _demonstration(self, **changes: Any) -> Plan | None:
        found = _attempt(lambda: plan_demonstration(replace(self._asked, **changes)))
        if found is None or found.plan is None:
            return None
        plan, need = replace(found.plan, scheme=f"N{self.failed.value}T"), self.requirement
        if need.form("rejectable") == "life":
            plan = replace(plan, stated_as=Terms.LIFE, life_fraction=need.life_fraction, mission_time=None)
        return evaluate(plan)

    def _with_better(self, plan: Plan) -> Plan:
        """What twice the life does to a reliability depends on the shape, so over a range there is no such level."""
        if plan.shape_range and plan.stated_as == Terms.RELIABILITY:
            return plan
        return evaluate(replace(plan, acceptable_mtbf=_BETTER * (plan.rejectable_mtbf or 0)))

    def _demonstrations(self) -> list[PlanOption]:
        """The more failures a test allows, the likelier a good product is to pass it."""
        fullest = self._demonstration(units=self.units, duration=self.available)
        most = (fullest.reject_failures or 0) - 1 if fullest else -1
        options = []
        for failures in sorted({count for count in (most, most // 2, 2, 1, 0) if 0 <= count <= most}, reverse=True):
            if plan := self._demonstration(units=self.units, failures=failures):
                plan = self._rounded(self._with_better(plan))
                name = f"Allow {counted(failures, 'failure')}" if failures else "Allow no failure"
                options.append(PlanOption(name, plan, plan.duration or 0.0))
        return options

    def _acceptances(self) -> Iterator[PlanOption]:
        fixed = self._shortest(self.units)
        if fixed and (fixed.duration or 0) <= self.available:
            fixed = self._rounded(fixed)
            yield PlanOption("Fixed", fixed, fixed.duration or 0.0)
        if not self._may_be_staged:
            return
        need, letter = self.requirement, self.failed.value
        for name, design in (("Two-stage", plan_two_stage), ("Sequential", plan_sequential)):
            plan = self._staged(partial(design, need, scheme=letter, units=self.units))
            if plan and name == "Sequential" and self._longest(plan) > self.available:
                limit = self._running(plan) * plan.ageing.clock(self.available)
                plan = self._staged(partial(plan_sequential, need, limit, scheme=letter, units=self.units))
            if plan and plan.kind != PlanKind.FIXED and self._longest(plan) <= self.available * (1 + 1e-9):
                yield PlanOption(name, plan, self._longest(plan))

    def _staged(self, design: Callable[[], Plan]) -> Plan | None:
        try:
            return _attempt(design)
        except InvalidInputError as refusal:
            # Without replacement there may be too few units for its failures.
            if refusal.field != "units":
                raise
            return None

    def _running(self, plan: Plan) -> int:
        """The fewest units that can be left running without a verdict."""
        return self.units - ((plan.reject_failures or 1) - 1) * (self.failed is Failed.LEFT_OUT)

    def _longest(self, plan: Plan) -> float:
        return float(plan.ageing.time((plan.total_time or 0) / self._running(plan)))

    @staticmethod
    def _mean_duration(option: PlanOption) -> float:
        good = option.plan.at_acceptable
        return (good.expected_total_time or math.inf) if good else math.inf

    def _shortfall(self) -> Suggestions:
        shortest, units = self._shortest(self.units), self._fewest_units
        least = shortest.duration if shortest else None
        duration = rounded_duration(least, self.step or 10.0 ** math.floor(math.log10(least) - 3)) if least else None
        remedies = [f"{self._time(duration)} with these units"] if duration else []
        remedies += [f"{counted(units, 'unit')} in this time"] if units else []
        attainable, offer = self._attainable()
        if not remedies and (smallest := self._shortest(None)) and smallest.duration:
            remedies = [f"{counted(smallest.units or 0, 'unit')} for {self._time(rounded_up(smallest.duration, 4))}"]
        takes = f" It would take {' or '.join(remedies)}" * bool(remedies)
        takes += f"{', or a little less with a sequential plan' * self._may_be_staged}." * bool(remedies)
        summary = f"No plan fits {self._means}.{takes} {offer}".rstrip()
        return Suggestions(summary, self.available, [], None, units, duration, attainable and finished(attainable))

    def _attainable(self) -> tuple[Plan | None, str]:
        means = {"units": self.units, "duration": self.available}
        if self._two_risks and (fullest := self._demonstration(**means)):
            # Without replacement, two levels are told apart best when about four fifths of the units fail.
            most = (fullest.reject_failures or 1) - 1
            fewer = [int(share * self.units) for share in (0.7, 0.8, 0.9) if self.failed is Failed.LEFT_OUT]
            counts = sorted({most, *(min(count, most) for count in fewer)})
            plans = [self._demonstration(units=self.units, failures=count) or fullest for count in counts]
            good, plan = min(((self._passable(plan), plan) for plan in plans), key=lambda offer: offer[0])
            plan = evaluate(replace(plan, acceptable_mtbf=good, requested_producer_risk=self.requirement.producer_risk))
            quantity = Quantity.of(plan)
            level = f"{quantity.name} of {quantity.written(quantity.value(good), 4)}"
            return (
                plan,
                f"They can show the requirement, but hold the producer's risk only for a better product: {level}.",
            )
        lower = self._demonstration(**means, mtbf=None, reliability=None)
        doubtful = self._demonstration(**means, confidence=None)
        shown = [plan.requirement for plan in (lower, doubtful) if plan and (plan.consumer_risk or 0) < 0.999]
        return lower, f"With no failure they would show: {'; or '.join(shown)}." * bool(shown)

    def _passable(self, plan: Plan) -> float:
        """The least mean life, in round figures, at which this plan holds the producer's risk."""
        good = plan.rejectable_mtbf or 0.0

        def holds(steps: float) -> bool:
            risk = true_risks(replace(plan, acceptable_mtbf=good * 1.001 ** float(steps)))[0]
            return (risk or 0) <= self.requirement.risks.producer

        return rounded_up(good * 1.001 ** float(least_whole(holds, 1, 60_000)), 4)
