"""Durations in whole hours or days, and the risks that they bring."""

import math
from dataclasses import replace

from lifetest_server.basics import checks
from lifetest_server.planning.evaluation import true_risks
from lifetest_server.planning.plan import Plan, PlanKind, RoundedDuration
from lifetest_server.planning.validation import completed

_HOURS = ("h", "hr", "hrs", "hour", "hours")
# A step is offered only if the duration is at least this many of them.
_FEWEST_STEPS = 3


def rounded_duration(duration: float, step: float) -> float:
    return step * math.ceil(duration / checks.positive(step, "round_to") - 1e-9)


def run_for(plan: Plan, duration: float) -> Plan:
    return completed(replace(plan, duration=duration, total_time=None))


def with_rounded(plan: Plan) -> Plan:
    """`plan` has been evaluated."""
    if plan.kind != PlanKind.FIXED or plan.duration is None:
        return plan
    offers, asked = [], (plan.requested_producer_risk, plan.requested_consumer_risk)
    # Without a unit, times are most often hours.
    for step in (1, 24) if plan.time_unit.strip().lower() in ("", *_HOURS) else (1,):
        duration = rounded_duration(plan.duration, step)
        if duration >= _FEWEST_STEPS * step and abs(duration - plan.duration) > 1e-9 * duration and duration < 1e9:
            risks = true_risks(run_for(plan, duration))
            exceeds = any(risk and most and risk > most * (1 + 1e-9) for risk, most in zip(risks, asked, strict=True))
            offers.append(RoundedDuration(step, duration, *risks, exceeds))
    return replace(plan, rounded=list({offer.duration: offer for offer in offers}.values()))
