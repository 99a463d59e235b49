"""A demonstration as a plan: over a range of shapes, with a rounded duration, or with the most failures allowed."""

import math
from dataclasses import replace
from typing import Any

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.prose import counted, figure, percent, rounded_up
from lifetest_server.basics.roots import least_whole
from lifetest_server.planning import limits
from lifetest_server.planning.demonstration.solving import (
    Sized,
    posterior_shape,
    prior_time,
    size_binomial,
    size_exponential,
)
from lifetest_server.planning.demonstration.terms import Demonstration, DemonstrationRequest
from lifetest_server.planning.demonstration.wording import assumptions_of, notes_on, summary_of
from lifetest_server.planning.evaluation import evaluate
from lifetest_server.planning.fixed.counting import POISSON, Counting
from lifetest_server.planning.fixed.rounding import rounded_duration
from lifetest_server.planning.plan import Plan, PlanKind, Terms
from lifetest_server.planning.shapes.levels import Held, checked_range


def plan_demonstration(request: DemonstrationRequest) -> Demonstration:
    if request.shape_range:
        # A better product has to be held in the target's own terms.
        other = "better_reliability" if request.mtbf or not request.mission_time else "better_mtbf"
        names = ("shape", "producer_risk", other)
        checks.unused("beside this shape_range", **{name: getattr(request, name) for name in names})
    if _leaves_out_nothing(request):
        return _with_most_failures(request)
    result = _demonstration(request)
    if request.round_to is None:
        return result
    checks.unused("beside a producer_risk, which a longer test would exceed", round_to=request.producer_risk)
    if request.duration is not None or result.duration is None:
        raise InvalidInputError("applies where the units are given and their duration is solved for", "round_to")
    duration = rounded_duration(result.duration, request.round_to)
    return _as_asked(_demonstration(replace(request, duration=duration, total_time=None, confidence=None)), request)


def _leaves_out_nothing(request: DemonstrationRequest) -> bool:
    size = request.units and (request.duration or request.success_run)
    stated = (request.mtbf or request.reliability) and request.confidence and (size or request.total_time)
    return bool(stated) and not request.failures


def _with_most_failures(request: DemonstrationRequest) -> Demonstration:
    checks.unused("beside a duration", round_to=request.round_to)
    wanted = request.confidence or 0.0
    exponential = request.shape is None and not (request.shape_range or request.success_run)

    def allowing(failures: float) -> Demonstration:
        return _demonstration(replace(request, failures=int(failures), confidence=None), with_plan=False)

    def falls_short(failures: float) -> bool:
        found = allowing(failures)
        return (found.posterior_probability or found.confidence) < wanted * (1 - 1e-12)

    most = limits.FAILURES.most - 1 if exponential else min((request.units or 1), limits.FAILURES.most) - 1
    if (failures := int(least_whole(falls_short, 0, most)) - 1) < 0:
        raise NoSuchPlanError(_shortfall(request, allowing(0)), "units" if request.units else "total_time")
    return _as_asked(_demonstration(replace(request, failures=failures, confidence=None)), request)


def _shortfall(request: DemonstrationRequest, reached: Demonstration) -> str:
    def needing(**left_out: Any) -> Demonstration:
        return _demonstration(replace(request, **left_out), with_plan=False)

    def time(value: float | None) -> str:
        return f"{figure(rounded_up(value or 0.0), 6)} {request.time_unit}".rstrip()

    if request.success_run:
        remedy = counted(needing(units=None).units or 0, "unit")
    elif request.total_time:
        remedy = f"a total time of {time(needing(total_time=None, duration=None).total_time)}"
    else:
        more = counted(needing(units=None).units or 0, "unit")
        remedy = f"{time(needing(duration=None).duration)} on each unit, or {more}"
    confidence = percent(reached.posterior_probability or reached.confidence)
    return f"even with no failure this test gives only {confidence} confidence. It takes {remedy}"


def _as_asked(result: Demonstration, request: DemonstrationRequest) -> Demonstration:
    """A test that was solved for its true confidence still shows the requirement at the one that was asked for."""
    if result.plan is None or request.bayesian or request.confidence is None:
        return result
    return replace(
        result, plan=evaluate(replace(result.plan, requested_consumer_risk=min(1 - request.confidence, 1 - 1e-15)))
    )


def _least_favourable_shape(request: DemonstrationRequest) -> float:
    """The shape in the range at which a product at the target is likeliest to pass."""
    shapes, factor = checked_range(request.shape_range), request.ageing.acceleration_factor
    if request.mission_time and request.mtbf is None:
        held = Held(request.mission_time / factor, -math.log(request.reliability or 0.5))
    else:
        held = Held((request.mtbf or 1.0) / factor)
    if request.duration and (request.mtbf or held.exposure):
        return held.kindest_shape(request.duration, shapes)
    if not (request.units and request.confidence) or request.units <= request.failures:
        # The request will be refused for what it lacks.
        return shapes[0]
    return float(
        held.slowest_shape(Counting(request.units).exposure_reached(request.failures + 1, request.confidence), shapes)
    )


def _demonstration(request: DemonstrationRequest, with_plan: bool = True) -> Demonstration:
    if request.shape_range:
        request = replace(request, shape=_least_favourable_shape(request))
    target = request.scale(request.mtbf, request.reliability, "reliability")
    exponential = request.shape is None and not request.success_run
    sized = (size_exponential if exponential else size_binomial)(request, target)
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
        duration = request.duration or ageing.time(sized.length)
        result = replace(result, duration=duration, total_time=duration * (sized.units or 0))
    if request.bayesian:
        posterior = POISSON.reached(posterior_shape(request), (sized.length + prior_time(request)) / sized.scale)
        result = replace(result, posterior_probability=float(posterior))
    if not with_plan:
        return result
    plan = _as_plan(request, result, sized, better) if sized.length > 0 else None
    if request.shape_range and plan:
        # These belong to one shape, and the plan has the worst of each.
        passing = None if plan.producer_risk is None else 1 - plan.producer_risk
        result = replace(result, scale=None, pass_probability=passing)
        by_mean = request.mtbf or not request.mission_time
        result = replace(result, reliability=None) if by_mean else replace(result, mtbf=None)
    result = replace(result, assumptions=assumptions_of(request, plan))
    return replace(result, summary=summary_of(request, result, plan), notes=notes_on(request, result), plan=plan)


def _as_plan(request: DemonstrationRequest, result: Demonstration, sized: Sized, better: float | None) -> Plan:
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
        total_time=result.total_time if request.shape is None else None,
        acceptable_mtbf=good,
        rejectable_mtbf=bad,
        shape=request.shape,
        acceleration_factor=request.acceleration_factor,
        time_unit=request.time_unit,
        shape_range=request.shape_range,
        sensitivity_shapes=request.sensitivity_shapes,
    )
    return evaluate(timed)
