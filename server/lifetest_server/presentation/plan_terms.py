"""What a plan is called, what its clock counts, and its limits as one table whatever its kind."""

import re

import numpy as np

from lifetest.results.plan import Plan
from lifetest.results.sizing import PlanVariablesResponse
from lifetest_server.basics.prose import as_power_of_ten, figure, rounded_down, rounded_up
from lifetest_server.basics.scheme import Scheme
from lifetest_server.planning.plan import Boundary, Stage
from lifetest_server.planning.sequential.walk import Table
from lifetest_server.presentation.wording import Number, headed, number, with_unit

LIMIT_DIGITS = 6
_NAMES = {
    "fixed": "Fixed",
    "two_stage": "Two-stage",
    "sequential": "Sequential",
    "attribute": "Single sample",
    "sequential_attribute": "Sequential",
    "unknown_shape": "For an unknown shape",
}


def plan_name(plan: Plan) -> str:
    return "Double sample" if plan.kind == "attribute" and plan.stages else _NAMES[plan.kind or "fixed"]


def counts_trials(plan: Plan) -> bool:
    return plan.kind in ("attribute", "sequential_attribute")


def rests_on_a_fit(plan: Plan) -> bool:
    """It has no boundaries, and its levels are fractions failed by the mission time."""
    return plan.kind == "unknown_shape"


def shape_name(plan: Plan) -> str:
    return "log SD" if plan.distribution == "lognormal" else "Weibull shape"


def has_shape(plan: Plan) -> bool:
    return plan.shape not in (None, 1)


def ends_by_calendar(plan: Plan) -> bool:
    """Under NUT a failed unit stops adding time, so it is the clock and not the total that ends the test."""
    return plan.kind == "fixed" and Scheme.parse(plan.scheme).binomial


def total_unit(plan: Plan) -> str:
    return "" if has_shape(plan) else plan.time_unit


def total_name(plan: Plan) -> str:
    if counts_trials(plan):
        return "Trials"
    if rests_on_a_fit(plan):
        return "Duration"
    return f"Sum of time^{plan.shape:.4g}" if has_shape(plan) else "Total time on test"


def total_heading(plan: Plan) -> str:
    return headed(total_name(plan), "" if counts_trials(plan) else total_unit(plan))


def clock_heading(plan: Plan) -> str:
    """What the limits of `limits_of` are measured in."""
    return headed("Time on the test clock", plan.time_unit) if ends_by_calendar(plan) else total_heading(plan)


def level_heading(plan: Plan) -> str:
    if counts_trials(plan):
        return "True fraction defective"
    if rests_on_a_fit(plan):
        return f"True fraction failed by {with_unit(plan.mission_time, plan.time_unit, 10)}"
    return headed("True mean life" if has_shape(plan) else "True MTBF", plan.time_unit)


def levels_of(plan: Plan) -> tuple[float | None, ...]:
    return plan.acceptable_mtbf, plan.rejectable_mtbf, plan.acceptable_fraction, plan.rejectable_fraction


def as_ruled(plan: Plan | PlanVariablesResponse | None, time: float | None) -> float | None:
    """A limit as the plan's rule gives it, which is rounded to the side on which the risks still hold."""
    if not time or time == np.inf:
        return time
    for digits in range(LIMIT_DIGITS, 10):
        for near in (rounded_up(time, digits), rounded_down(time, digits)):
            if plan and re.search(rf" {re.escape(as_power_of_ten(figure(near, 9)))}(?![.,]?\d)", plan.rule):
                return near
    return float(f"{time:.{LIMIT_DIGITS}g}")


def limit(time: float) -> Number:
    """A limit that `as_ruled` has rounded keeps its digits."""
    return number(time, 9 if float(f"{time:.9g}") == time else LIMIT_DIGITS)


def limit_with_unit(plan: Plan | PlanVariablesResponse | None, time: float | None, unit: str) -> Number | None:
    return with_unit(as_ruled(plan, time), unit, 9)


def limits_of(plan: Plan) -> Table:
    trials = counts_trials(plan)
    if plan.boundaries:
        rows = [
            Boundary(r.failures, r.reject_time, r.accept_time, r.reject_trials, r.accept_trials)
            for r in plan.boundaries
        ]
        return Table.of_boundaries(rows, trials)
    if plan.stages:
        stages = [Stage(s.accept_failures, s.reject_failures, s.total_time, s.units) for s in plan.stages]
        return Table.of_stages(stages, trials)
    failures = plan.reject_failures or 1
    length = plan.units if trials else plan.duration if ends_by_calendar(plan) else plan.total_time
    return Table(np.full(failures, length, dtype=float), np.zeros(failures), trials)
