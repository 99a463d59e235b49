"""What a timed plan risks if lives have another shape, or the acceleration factor is wrong."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lifetest_server.basics.estimate import Exactness
from lifetest_server.basics.prose import counted, figure, percent
from lifetest_server.basics.scheme import Failed
from lifetest_server.planning import limits
from lifetest_server.planning.evaluation import true_risks
from lifetest_server.planning.plan import Plan, PlanKind, Sensitivity, Terms
from lifetest_server.planning.shapes import unknown
from lifetest_server.planning.shapes.levels import GREATEST_SHAPE, LEAST_SHAPE, Held
from lifetest_server.planning.shapes.outcomes import outcome

_USUAL_SHAPES = (0.7, 1.5, 2.0, 3.0)
_AROUND_A_SHAPE = (0.5, 0.75, 1.5, 2.0)
_WRONG_FACTORS = (0.5, 2.0)
_EXAMPLE_UNITS = 10
_PARTIES = ("producer", "consumer")


def with_exposure(plan: Plan) -> Plan:
    """`plan` has been evaluated."""
    if plan.counts_trials or (plan.producer_risk is None and plan.consumer_risk is None):
        return plan
    units = plan.units or _EXAMPLE_UNITS
    factors = [plan.ageing.acceleration_factor * wrong for wrong in _WRONG_FACTORS] * bool(plan.acceleration_factor)
    if plan.kind == PlanKind.UNKNOWN_SHAPE:
        by_shape, by_factor = unknown.sensitivities(plan, factors)
        notes = _factor_note(plan, by_factor)
        return replace(plan, sensitivity=by_shape, acceleration_sensitivity=by_factor, notes=[*plan.notes, *notes])
    own_shape = None if plan.shape_range else plan.ageing.shape
    by_factor = [
        Sensitivity(own_shape, units, *true_risks(replace(plan, acceleration_factor=factor)), factor)
        for factor in factors
    ]
    if (plan.reject_failures or 0) > limits.EXPOSURE_FAILURES.most and not plan.parsed_scheme.binomial:
        by_shape, notes = [], [f"Its risks at other shapes are given up to {limits.EXPOSURE_FAILURES.most:,} failures."]
    else:
        by_shape = [_at_shape(plan, units, shape) for shape in plan.sensitivity_shapes or _shapes_about(plan)]
        notes = _shape_note(plan, by_shape)
    notes += _factor_note(plan, by_factor)
    return replace(plan, sensitivity=by_shape, acceleration_sensitivity=by_factor, notes=[*plan.notes, *notes])


def _shapes_about(plan: Plan) -> Sequence[float]:
    if plan.shape_range:
        low, high = plan.shape_range
        shapes = [0.7 * low, low, high, 1.5 * high]
    elif plan.ageing.shape == 1:
        return _USUAL_SHAPES
    else:
        shapes = [plan.ageing.shape * step for step in _AROUND_A_SHAPE]
    return list(dict.fromkeys(min(max(float(f"{shape:.6g}"), LEAST_SHAPE), GREATEST_SHAPE) for shape in shapes))


def _at_shape(plan: Plan, units: int, shape: float) -> Sensitivity:
    good, bad = plan.levels
    scales = np.exp([Held.of(plan, level).log_scale(shape) for level in (good, bad) if level is not None])
    found = outcome(plan, units, shape, scales)
    return Sensitivity(
        shape,
        units,
        None if good is None else found.rejected[0],
        None if bad is None else found.accepted[-1],
        exactness=Exactness.APPROXIMATE if found.replicates else Exactness.EXACT,
        replicates=found.replicates,
    )


def _doubled(plan: Plan, rows: Sequence[Sensitivity]) -> list[tuple[Sensitivity, str]]:
    """For each party whose risk more than doubles: the row nearest to the plan at which it does, and the figures."""
    found = []
    for party in reversed(_PARTIES):
        stated, name = getattr(plan, f"{party}_risk"), f"{party}_risk"
        allowed = max(stated or 0, getattr(plan, f"requested_{name}") or 0)
        if doubled := [row for row in rows if stated is not None and getattr(row, name) > 2 * allowed]:
            row = min(doubled, key=lambda it: abs(np.log((it.shape or 1) / plan.ageing.shape)))
            found.append((row, f"the {party}'s risk is {percent(getattr(row, name), 2)}, not {percent(stated, 2)}"))
    return found


def _shape_note(plan: Plan, rows: Sequence[Sensitivity]) -> list[str]:
    if not (doubled := _doubled(plan, rows)):
        return []
    shape = plan.ageing.shape
    assumed = "a constant failure rate" if shape == 1 else f"a Weibull shape of {figure(shape)}"
    example = f" and {counted(_EXAMPLE_UNITS, 'unit')}" * (plan.units is None)
    figures = "; and ".join(f"with a shape of {figure(row.shape or 0)}{example} {risk}" for row, risk in doubled)
    if plan.parsed_scheme.failed is Failed.REPAIRED:
        figures += ", if a repair makes a unit as good as new"
    if plan.shape_range:
        return [f"The risks hold only within the range of shapes: {figures}. A wider range would cure that."]
    return [f"The risks assume {assumed}: {figures}. {_cure(plan)}"]


def _cure(plan: Plan) -> str:
    """The shape matters least when each unit runs for about the time that the requirement speaks of."""
    reference = Held.of(plan, plan.rejectable_mtbf or plan.acceptable_mtbf or 0.0).time
    each = plan.duration or plan.ageing.time((plan.total_time or 0) / (plan.units or _EXAMPLE_UNITS))
    others = "give a NUT plan a range of shapes"
    others += ", or plan for an unknown shape" * (plan.stated_as in (Terms.RELIABILITY, Terms.LIFE))
    about = f"about {figure(reference, 3)} {plan.time_unit}".rstrip()
    if each < 0.75 * reference:
        return f"Fewer units run for longer, {about} each, depend less on it. To hold the risks, {others}."
    # Over many lives a replaced unit's count is more regular with wear-out, so only early failures mislead it.
    if each > 1.5 * reference and plan.parsed_scheme.binomial:
        return f"More units run for less, {about} each, depend less on it. To hold the risks, {others}."
    return f"To hold the risks, {others}."


def _factor_note(plan: Plan, rows: Sequence[Sensitivity]) -> list[str]:
    doubled = _doubled(plan, rows)
    figures = "; and ".join(f"if it is {figure(row.acceleration_factor or 0)} {risk}" for row, risk in doubled)
    cure = "Plan with the least factor that you can defend, or test at a second stress to measure it."
    return [f"The risks take the acceleration factor as known: {figures}. {cure}"] * bool(doubled)
