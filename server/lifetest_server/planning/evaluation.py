"""The true risks and the operating characteristic of any plan. Every designed plan passes through here."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.prose import percent
from lifetest_server.planning import limits
from lifetest_server.planning.assumptions import assumptions_of
from lifetest_server.planning.claim import requirement_of
from lifetest_server.planning.fixed.operation import calendar_time, fixed_point
from lifetest_server.planning.lots.operation import attribute_point, outgoing_quality_limit, with_trials_to_verdict
from lifetest_server.planning.lots.sampling import HypergeometricSampling, sampling_law
from lifetest_server.planning.plan import OperatingPoint, Plan, PlanKind, Sampling
from lifetest_server.planning.rules import decision_rule
from lifetest_server.planning.sequential.walk import Table, walk
from lifetest_server.planning.shapes import unknown
from lifetest_server.planning.shapes.ranged import highest_risks
from lifetest_server.planning.validation import completed

_CURVE_STEPS = np.arange(-7, 18) / 10


def evaluate(definition: Plan, levels: Sequence[float] = ()) -> Plan:
    plan = completed(definition)
    limits.CURVE_LEVELS.check(len(levels), "levels")
    of_fractions = checks.non_negative if plan.sampling == Sampling.POISSON else checks.probability
    checks.each(of_fractions if plan.has_fractions else checks.positive, levels, "levels")
    if plan.kind == PlanKind.UNKNOWN_SHAPE:
        plan = unknown.evaluated(plan, levels or default_levels(plan))
        return _with_risk_notes(replace(plan, requirement=requirement_of(plan)))
    good, bad = _levels_of_risk(plan)
    stated = [level for level in (good, bad) if level is not None]
    points = _points(plan, [*stated, *(levels or default_levels(plan))])
    at_good, producer_risk = points[0] if good is not None else (None, None)
    at_bad = points[len(stated) - 1][0] if bad is not None else None
    plan = replace(
        plan,
        rule=decision_rule(plan),
        assumptions=assumptions_of(plan),
        producer_risk=producer_risk,
        consumer_risk=at_bad.accept_probability if at_bad else None,
        at_acceptable=at_good,
        at_rejectable=at_bad,
        curve=[point for point, _ in points[len(stated) :]],
        expected_duration=at_good.expected_duration if at_good else None,
        mean_expected_time=(_length(at_good) + _length(at_bad)) / 2 if at_good and at_bad else None,
    )
    if plan.shape_range:
        producer_risk, consumer_risk = highest_risks(plan)
        plan = replace(plan, producer_risk=producer_risk, consumer_risk=consumer_risk)
    return _with_risk_notes(_with_limits(replace(plan, requirement=requirement_of(plan))))


def true_risks(plan: Plan) -> tuple[float | None, float | None]:
    """The producer's and the consumer's risk of a completed timed plan, with nothing else worked out."""
    if plan.shape_range:
        return highest_risks(plan)
    good, bad = plan.levels
    points = _points(plan, [level for level in (good, bad) if level is not None])
    return None if good is None else points[0][1], None if bad is None else points[-1][0].accept_probability


def default_levels(plan: Plan) -> list[float]:
    """Equal steps of the logarithm through the two levels, or about the level at which the plan turns."""
    good, bad = plan.levels
    failures = plan.reject_failures or plan.failures or 1
    if good is None or bad is None:
        width = math.exp(1.6 / math.sqrt(failures))
        if plan.has_fractions:
            by_k = plan.k is not None and unknown.fraction_at(unknown.Test(plan).family, plan.k)
            turning = by_k or failures / (plan.units or 1)
            good, bad = turning / width**1.3, turning * width**0.7
        else:
            turning = (plan.total_time or 1) / failures
            good, bad = plan.ageing.mtbf(turning * width**1.3), plan.ageing.mtbf(turning / width**0.7)
    return spread_levels(good, bad, plan.has_fractions and not (plan.sampling == Sampling.POISSON and bad > 0.5))


def spread_levels(good: float, bad: float, fractions: bool) -> list[float]:
    levels = np.sort(bad * (good / bad) ** _CURVE_STEPS)
    rounded = [float(f"{level:.12g}") for level in levels]
    return [level for level in rounded if level < 1 or not fractions]


def _levels_of_risk(plan: Plan) -> tuple[float | None, float | None]:
    good, bad = plan.levels
    law = sampling_law(plan.sampling, plan.lot_size)
    if not isinstance(law, HypergeometricSampling):
        return good, bad
    whole = law.whole((good or 0.0, bad or 0.0))
    return good and whole[0], bad and whole[1]


def _points(plan: Plan, levels: Sequence[float]) -> list[tuple[OperatingPoint, float]]:
    """The operating point and the chance of rejection at each level."""
    if plan.kind == PlanKind.FIXED:
        return [fixed_point(plan, level) for level in levels]
    if plan.kind == PlanKind.ATTRIBUTE:
        sampled = [attribute_point(plan, level) for level in levels]
        return [(with_trials_to_verdict(plan, point), rejected) for point, rejected in sampled]
    table = Table.of_boundaries(plan.boundaries, plan.counts_trials)
    rates = np.array(levels) if table.trials else 1 / plan.ageing.scale(np.array(levels))
    outcomes = walk(table, rates)
    points = []
    for row, (level, rate) in enumerate(zip(levels, rates.tolist(), strict=True)):
        failures = float(outcomes.expected_failures[row])
        # Wald's identity: failures come at the rate, whenever the test stops.
        length = failures / rate if failures > 0 else float(table.accept[0])
        point = OperatingPoint(min(float(outcomes.accepted[row].sum()), 1.0), failures)
        if table.trials:
            point = replace(point, fraction=level, expected_trials=length)
        else:
            duration = None
            if plan.units and plan.shape in (None, 1):
                renews = plan.parsed_scheme.renews
                duration = length / plan.units if renews else calendar_time(outcomes.reached[row], plan.units, 1 / rate)
            point = replace(point, mtbf=level, expected_total_time=length, expected_duration=duration)
        points.append((point, min(float(outcomes.rejected[row].sum()), 1.0)))
    return points


def _length(point: OperatingPoint) -> float:
    return point.expected_trials or point.expected_total_time or 0.0


def _with_limits(plan: Plan) -> Plan:
    if plan.kind == PlanKind.ATTRIBUTE:
        return replace(plan, average_outgoing_quality_limit=outgoing_quality_limit(plan))
    if plan.counts_trials:
        return plan
    if not plan.parsed_scheme.by_failures_alone:
        return replace(plan, longest_time=plan.total_time)
    assert plan.total_time is not None and plan.reject_failures is not None
    return replace(plan, longest_time=math.inf, mtbf_threshold=plan.ageing.mtbf(plan.total_time / plan.reject_failures))


def _with_risk_notes(plan: Plan) -> Plan:
    exceeded = [
        f"The true {party}'s risk is {percent(true, 4)}, above the {percent(asked, 4)} that was asked for."
        for party, true, asked in (
            ("producer", plan.producer_risk, plan.requested_producer_risk),
            ("consumer", plan.consumer_risk, plan.requested_consumer_risk),
        )
        if true is not None and asked is not None and true > asked * (1 + 1e-9)
    ]
    notes = [*exceeded, *plan.notes]
    stated = [
        (point.fraction, level)
        for point, level in zip((plan.at_acceptable, plan.at_rejectable), plan.levels, strict=True)
        if point
    ]
    if plan.lot_size and any(not math.isclose(used or 0, level or 0) for used, level in stated):
        counts = " and ".join(f"{round((used or 0) * plan.lot_size):,}" for used, _ in stated)
        notes.append(f"A lot holds a whole number of defectives, so the risks are for lots with {counts}.")
    return replace(plan, exceeds_risks=bool(exceeded), notes=notes)
