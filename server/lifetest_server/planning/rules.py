"""A plan's decision rule in one plain sentence."""

from collections.abc import Callable
from dataclasses import replace

from lifetest_server.basics.prose import as_power_of_ten, counted, figure, ordinal, rounded_down, rounded_up
from lifetest_server.basics.scheme import Failed, Stop
from lifetest_server.planning.fixed.operation import law_and_length
from lifetest_server.planning.lots.operation import stages_of
from lifetest_server.planning.plan import Plan, PlanKind
from lifetest_server.planning.shapes.ranged import highest_risks

_HANDLING = {
    Failed.LEFT_OUT: "without replacing those that fail",
    Failed.REPLACED: "replacing each that fails",
    Failed.REPAIRED: "repairing each that fails",
}


def decision_rule(plan: Plan) -> str:
    assert plan.reject_failures is not None
    if plan.kind == PlanKind.FIXED:
        return _fixed(plan, plan.reject_failures)
    if plan.kind == PlanKind.SEQUENTIAL_ATTRIBUTE:
        return (
            "Make trials one by one: accept when the trials reach the accept limit for the failures so far, and "
            f"reject if a failure comes at or before its reject limit; it ends by trial {plan.units:,}."
        )
    if plan.kind == PlanKind.SEQUENTIAL:
        return (
            f"{_opening(plan)}: accept when the {_clock(plan)} reaches the accept time for the failures so far, and "
            f"reject if a failure comes at or before its reject time; it ends by {_time(plan, plan.total_time, 6)} "
            f"or the {ordinal(plan.reject_failures)} failure."
        )
    return _staged(plan)


def _fixed(plan: Plan, failures: int) -> str:
    scheme, last = plan.parsed_scheme, f"{ordinal(failures)} failure"
    if scheme.by_failures_alone:
        until = "all have failed" if scheme.stop is Stop.ALL_FAILED else f"the {last}"
        if plan.failures_per_unit:
            until = f"each has had {counted(plan.failures_per_unit, 'failure')}"
        threshold = _time(plan, _safely_rounded(plan, plan.total_time), 9)
        return (
            f"{_opening(plan)}, until {until}: accept if the {_clock(plan)} is by then at least {threshold}, "
            "and otherwise reject."
        )
    if scheme.by_calendar and plan.duration is not None:
        span = f"for {figure(_safely_rounded(plan, plan.duration), 9)} {plan.time_unit}".rstrip()
    else:
        span = f"to a {_clock(plan)} of {_time(plan, _safely_rounded(plan, plan.total_time), 9)}"
    rejection = (
        f"stop and reject at the {last}" if scheme.stops_at_last_failure else f"reject with {failures:,} or more"
    )
    return f"{_opening(plan)}, {span}: accept with {_at_most(failures - 1)}, and {rejection}."


def _staged(plan: Plan) -> str:
    first, *later = stages_of(plan)
    if plan.counts_trials:
        start = f"Test {counted(first.units or 0, 'unit')}"
    else:
        start = f"{_opening(plan)}, to a {_clock(plan)} of {_time(plan, first.total_time, 6)}"
    text = f"{start}: accept with {_at_most(first.accept_failures)}, and reject with {first.reject_failures:,} or more"
    for stage in later:
        end = f"{stage.units:,} units" if plan.counts_trials else _time(plan, stage.total_time, 6)
        text += (
            f"; otherwise go on to {end} in all, and accept with {_at_most(stage.accept_failures)} in all, "
            f"or reject with {stage.reject_failures:,} or more"
        )
    if plan.accept_failures is not None and plan.accept_failures < first.accept_failures:
        text += f"; with more than {plan.accept_failures:,}, return to normal inspection"
    return text + ("." if plan.counts_trials else "; stop as soon as a failure rejects.")


def _opening(plan: Plan) -> str:
    units = counted(plan.units, "unit") if plan.units else "any number of units"
    factor = plan.ageing.acceleration_factor
    stress = f" at an acceleration factor of {figure(factor)}" if factor != 1 else ""
    return f"Run {units}{stress}, {_HANDLING[plan.parsed_scheme.failed]}"


def _clock(plan: Plan) -> str:
    return "total time on test" if plan.shape in (None, 1) else f"sum over the units of time^{plan.shape:g}"


def _time(plan: Plan, value: float | None, digits: int) -> str:
    if plan.shape in (None, 1):
        return f"{figure(value or 0.0, digits)} {plan.time_unit}".rstrip()
    each = f"{figure(plan.ageing.time((value or 0.0) / (plan.units or 1)), 5)} {plan.time_unit}".rstrip()
    return f"{as_power_of_ten(figure(value or 0.0, digits))} (a sum, not a time: about {each} on each unit)"


def _at_most(count: int) -> str:
    return f"at most {counted(count, 'failure')}" if count else "no failure"


def _rounded_within_range(plan: Plan, time: float) -> float:
    def held(candidate: float) -> list[bool]:
        asked = (plan.requested_producer_risk, plan.requested_consumer_risk)
        risks = highest_risks(replace(plan, duration=candidate))
        return [risk <= most for risk, most in zip(risks, asked, strict=True) if risk is not None and most]

    return _fewest_digits(time, held)


def _fewest_digits(time: float, held: Callable[[float], list[bool]]) -> float:
    if not held(time):
        return float(f"{time:.6g}")
    for digits in range(6, 10):
        for candidate in (rounded_up(time, digits), rounded_down(time, digits)):
            if held(candidate) >= held(time) and sum(held(candidate)) >= sum(held(time)):
                return candidate
    return time


def _safely_rounded(plan: Plan, time: float | None) -> float:
    """The time in the fewest digits, from six, at which each risk that the plan holds is still held."""
    assert time is not None
    if plan.shape_range:
        return _rounded_within_range(plan, time)
    law, length, failures = law_and_length(plan)
    power = plan.ageing.shape if plan.parsed_scheme.binomial else 1.0

    def held(candidate: float) -> list[bool]:
        stretched = length * (candidate / time) ** power
        sides = (
            (law.reached, plan.acceptable_mtbf, plan.requested_producer_risk),
            (law.not_reached, plan.rejectable_mtbf, plan.requested_consumer_risk),
        )
        return [
            bool(risk(failures, stretched / plan.ageing.scale(mtbf)) <= most)
            for risk, mtbf, most in sides
            if mtbf and most
        ]

    return _fewest_digits(time, held)
