"""Answers a request for a fixed plan, with the table of units against time when neither is given."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cache

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.prose import counted, figure, rounded_up
from lifetest_server.basics.roots import least_whole
from lifetest_server.basics.scheme import Scheme, Stop
from lifetest_server.planning import limits
from lifetest_server.planning.evaluation import evaluate
from lifetest_server.planning.fixed.counting import POISSON, SAFE, Counting
from lifetest_server.planning.fixed.design import Criterion, FixedDesign
from lifetest_server.planning.fixed.operation import fixed_risks
from lifetest_server.planning.fixed.rounding import rounded_duration, run_for
from lifetest_server.planning.plan import Plan, TradeOff
from lifetest_server.planning.requirement import Requirement
from lifetest_server.planning.shapes.ranged import RangedDesign

_ROUND_NUMBERS = [step * 10**power for power in range(8) for step in (1, 2, 3, 5)]
_ROWS = 10


def plan_fixed(
    requirement: Requirement,
    scheme: str = "",
    units: int | None = None,
    duration: float | None = None,
    criterion: Criterion = Criterion.SHORTEST,
    reject_failures: int | None = None,
    per_unit: bool = False,
    unit_cost: float | None = None,
    hour_cost: float | None = None,
    round_to: float | None = None,
) -> Plan:
    parsed = Scheme.parse(scheme)
    if units is not None:
        limits.UNITS.check(checks.positive(units, "units"), "units")
    if duration is not None:
        checks.positive(duration, "duration")
    if reject_failures is not None:
        limits.FAILURES.check(checks.positive(reject_failures, "reject_failures"), "reject_failures")
        if not requirement.states("rejectable"):
            requirement = _with_level_told_apart(requirement, parsed, units, reject_failures)
    design: FixedDesign | RangedDesign
    if requirement.shape_range:
        others = {
            "reject_failures": reject_failures,
            "per_unit": per_unit or None,
            "unit_cost": unit_cost,
            "hour_cost": hour_cost,
        }
        checks.unused("with a shape_range", **others, criterion=None if criterion == Criterion.SHORTEST else criterion)
        design = RangedDesign(requirement, parsed)
    else:
        design = FixedDesign(requirement, parsed, criterion, reject_failures, per_unit)
    if units is not None or duration is not None:
        checks.unused("when units or a duration are given", unit_cost=unit_cost, hour_cost=hour_cost)
    if duration is not None:
        checks.unused("beside a duration", round_to=round_to)
        plan = design.with_duration(duration) if units is None else design.with_both(units, duration)
        return evaluate(_with_fewer_units(plan, design, duration) if parsed.by_calendar else plan)
    if units is not None or isinstance(design, RangedDesign):
        plan = design.with_units(units or design.fewest_units)
    else:
        plan = _traded_off(design, unit_cost, hour_cost)
    if round_to is not None:
        if plan.duration is None:
            raise InvalidInputError(
                "needs a plan with a duration: give the units, and a scheme that stops at a time", "round_to"
            )
        return _rounded(plan, design, rounded_duration(plan.duration, round_to))
    return evaluate(plan)


def _rounded(plan: Plan, design: FixedDesign | RangedDesign, duration: float) -> Plan:
    """A longer test may need to allow more failures. If no number holds the risks, the plan says so."""
    rounded = evaluate(run_for(plan, duration))
    if rounded.exceeds_risks and plan.units:
        with suppress(NoSuchPlanError):
            return evaluate(replace(design.with_both(plan.units, duration), trade_offs=plan.trade_offs))
    return rounded


def _with_fewer_units(plan: Plan, design: FixedDesign | RangedDesign, duration: float) -> Plan:
    """A test that need not use all of its time may do with fewer units."""

    def shortest(units: int) -> float:
        try:
            return design.with_units(units).duration or math.inf
        except NoSuchPlanError:
            return math.inf

    units = plan.units or 1
    if units == 1 or shortest(units - 1) > duration:
        return plan
    fewer = int(least_whole(lambda count: shortest(int(count)) <= duration, 1, units - 1))
    each = f"{figure(rounded_up(shortest(fewer)), 6)} {plan.time_unit}".rstrip()
    note = f"Fewer units would do within this time: {counted(fewer, 'unit')} for {each} each would hold both risks too."
    return replace(plan, fewer_units=fewer, notes=(note, *plan.notes))


def _with_level_told_apart(requirement: Requirement, scheme: Scheme, units: int | None, failures: int) -> Requirement:
    law = POISSON
    if scheme.binomial:
        law = Counting(checks.at_least(units, failures, "units"))
    ageing = requirement.ageing
    ratio = float(law.ratio_told_apart(failures, requirement.risks)) * (1 + SAFE)
    return replace(requirement, rejectable_mtbf=ageing.mtbf(ageing.scale(requirement.mtbf("acceptable")) / ratio))


def _traded_off(design: FixedDesign, unit_cost: float | None, hour_cost: float | None) -> Plan:
    fewest = design.fewest_units
    plan_for = cache(design.with_units)
    choices = [fewest]
    if design.scheme.stop is not Stop.ALL_FAILED:
        most = design.fewest_failures if design.per_unit else math.inf
        choices += [units for units in _ROUND_NUMBERS if fewest < units <= most][: _ROWS - 1]

    def cost(units: int) -> float | None:
        if unit_cost is None or hour_cost is None:
            return None
        return unit_cost * units + hour_cost * design.duration_of(plan_for(units))

    # Where units run on, only the total time matters, and the plan stands without a number of units.
    chosen = None if design.scheme.renews and not design.per_unit else fewest
    if unit_cost is not None or hour_cost is not None:
        chosen = _cheapest(design, checks.positive(unit_cost, "unit_cost"), checks.positive(hour_cost, "hour_cost"))
    rows = []
    for units in sorted({*choices, chosen or fewest}):
        plan = plan_for(units)
        risks = fixed_risks(plan)
        failures = checks.given(plan.reject_failures, "reject_failures")
        duration = design.duration_of(plan)
        rows.append(TradeOff(units, duration, failures, risks.producer, risks.consumer, cost(units), units == chosen))
    notes: tuple[str, ...] = ()
    if chosen is not None and unit_cost is None and len(rows) > 1:
        notes = ("This plan has the fewest units. More units shorten it, as the trade-offs show.",)
    return replace(plan_for(chosen), trade_offs=rows, notes=notes)


def _cheapest(design: FixedDesign, unit_cost: float, hour_cost: float) -> int:
    """Branch and bound: over a range of units, the cost is at least the fewest units' plus the shortest time's."""
    if design.scheme.stop is Stop.ALL_FAILED:
        return design.fewest_units

    @cache
    def time_cost(units: int) -> float:
        return hour_cost * design.duration_of(design.with_units(units))

    best = design.fewest_units
    most = min(best + time_cost(best) / unit_cost, design.fewest_failures if design.per_unit else limits.UNITS.most)
    if design.per_unit:
        return min(range(best, min(int(most), 500) + 1), key=lambda units: unit_cost * units + time_cost(units))
    ranges = [(best, int(most))]
    for _ in range(2000):
        if not ranges:
            break
        low, high = ranges.pop(0)
        middle = max(low, min(high, round(math.sqrt(low * high))))
        best = min(best, middle, key=lambda units: unit_cost * units + time_cost(units))
        for start, end in ((low, middle - 1), (middle + 1, high)):
            if start <= end and unit_cost * start + time_cost(end) < (unit_cost * best + time_cost(best)) * (1 - 1e-9):
                ranges.append((start, end))
    return best
