"""Replacement age, maintenance period and burn-in, for a life of competing modes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Level, Sides
from lifetest_server.basics.prose import figure, percent, timed
from lifetest_server.basics.roots import least_positive
from lifetest_server.costs import limits
from lifetest_server.costs.search import Ageing, CostPoint, Saving, about_life, advice, cheapest, cost_curve
from lifetest_server.distributions.composed import Competing, Life
from lifetest_server.distributions.model import LifeModel
from lifetest_server.distributions.sums import CONVOLVED_DRAWS, renewals
from lifetest_server.inference.tested import tests_of

_UNTIL_SHOWN = "Run to failure, or test more units first."


@dataclass(frozen=True)
class Replacement:
    summary: str
    time: float | None
    cost_rate: float
    run_to_failure_cost_rate: float
    saving: Saving | None = None
    curve: Sequence[CostPoint] = ()


@dataclass(frozen=True)
class MaintenancePeriod:
    summary: str
    time: float | None = None


@dataclass(frozen=True)
class BurnIn:
    summary: str
    time: float | None
    reliability: float
    reliability_without: float
    lost: float = 0.0


@dataclass(frozen=True)
class Maintenance:
    replacement: Replacement | None
    period: MaintenancePeriod | None
    burn_in: BurnIn | None
    block_replacement: Replacement | None
    notes: list[str]
    assumptions: list[str]


def plan_maintenance(
    models: Sequence[Life] = (),
    initial_hazard: float | None = None,
    hazard_slope: float | None = None,
    preventive_cost: float | None = None,
    failure_cost: float | None = None,
    hazard_growth: float | None = None,
    mission_time: float | None = None,
    target: float | None = None,
    by_calendar: bool = False,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
    time_unit: str = "",
) -> Maintenance:
    modes = list(models)
    if initial_hazard is not None:
        modes.append(LifeModel.exponential(checks.positive(initial_hazard, "initial_hazard")))
    if hazard_slope is not None:
        modes.append(LifeModel.named("rayleigh", {"scale": checks.positive(hazard_slope, "hazard_slope") ** -0.5}))
    limits.MODES.check(len(checks.given(modes or None, "models")), "models")
    level, costs = Level(confidence, sides), by_calendar or (preventive_cost, failure_cost) != (None, None)
    if not costs and (hazard_growth, mission_time, target) == (None, None, None):
        raise InvalidInputError("give the two costs, a hazard_growth or a mission_time, to say what is asked")
    item, by_age, by_period = Ageing(Competing(tuple(modes)) if modes[1:] else modes[0]), None, None
    if costs:
        prices = checks.positive(preventive_cost, "preventive_cost"), checks.positive(failure_cost, "failure_cost")
        by_age = _by_age(item, *prices, level, time_unit)
        by_period = _by_period(item, *prices, level, time_unit) if by_calendar else None
    period = None if hazard_growth is None else _period(item, hazard_growth, time_unit)
    burn_in = None if (mission_time, target) == (None, None) else _burn_in(item, mission_time, target, time_unit)
    tests = list(tests_of(item.given))
    unbounded = ["The period and the burn-in follow the best fit, and don't allow for its error."]
    return Maintenance(
        by_age,
        period,
        burn_in,
        by_period,
        unbounded if tests and (period or burn_in) else [],
        [
            *about_life(item.given),
            *["A replaced unit is as good as new, and replacement takes no time."] * costs,
        ],
    )


def _by_age(item: Ageing, planned: float, failed: float, level: Level, unit: str) -> Replacement:
    """The long-run cost rate is a cycle's expected cost over its expected length."""

    def cost_rate(ages: Floats, life: Life = item.life) -> Numeric:
        return (planned + (failed - planned) * life.unreliability(ages)) / item.time_worked(life, ages)

    plain = failed / float(item.life.mean)
    age, best = cheapest(cost_rate, item.ages, plain)
    curve = _curve(item, cost_rate, age)
    if age is None:
        return _useless(item, planned, failed, curve, "Planned replacement")
    saving = item.saving(lambda life: 1 - cost_rate(np.array([age]), life) * life.mean / failed, level)
    summary = advice(f"Replace at the age {timed(age, unit)}", 1 - best / plain, saving, level, _UNTIL_SHOWN)
    return Replacement(summary, age, best, plain, saving, curve)


def _by_period(item: Ageing, planned: float, failed: float, level: Level, unit: str) -> Replacement:
    """All units are replaced together, and any that fails between is replaced by itself."""
    mean, counts = float(item.life.mean), renewals(item.life)
    plain, period, best = failed / mean, None, 0.0

    def cost_rate(periods: Floats) -> Floats:
        rates: Floats = (planned + failed * counts(periods)[0]) / periods
        return rates

    if planned < failed and plain:
        # In a shorter period the planned replacements alone would cost more than running to failure.
        periods = np.geomspace(mean * planned / failed, 3 * mean, 120)
        period, best = cheapest(cost_rate, periods, plain)
    curve = _curve(item, cost_rate, period) if plain else []
    if period is None:
        return _useless(item, planned, failed, curve, "Replacement by the calendar")

    def share(life: Life) -> Numeric:
        return 1 - (planned / failed + renewals(life)(np.array([period]))[0]) / period * life.mean

    saving = item.saving(share, level, CONVOLVED_DRAWS)
    summary = advice(f"Replace all units every {timed(period, unit)}", 1 - best / plain, saving, level, _UNTIL_SHOWN)
    return Replacement(summary, period, best, plain, saving, curve)


def _curve(item: Ageing, cost_rate: Callable[[Floats], Numeric], best: float | None) -> list[CostPoint]:
    last = max(min(item.late_age, 5 * best), 1.5 * best) if best else item.late_age
    return cost_curve(cost_rate, last / 60, last, best)


def _useless(item: Ageing, planned: float, failed: float, curve: list[CostPoint], measure: str) -> Replacement:
    plain = failed / float(item.life.mean)
    verdict = f"{measure} is useless, because {{}}. Run to failure."
    if failed <= planned:
        summary = verdict.format("a failure costs no more than a planned replacement")
    elif plain:
        summary = item.hedged(verdict.format("the hazard does not rise enough with age"))
    else:
        summary = verdict.format("some units never fail by this law, and in the long run only they are left")
    return Replacement(summary, None, plain, plain, None, curve if plain else [])


def _period(item: Ageing, growth: float, unit: str) -> MaintenancePeriod:
    if not 1 < growth < math.inf:
        raise InvalidInputError(f"must be above 1, got {growth:g}", "hazard_growth")

    def grown(ages: Numeric) -> Numeric:
        return item.life.hazard(ages) * ages > -growth * item.life.log_reliability(ages) * (1 + 1e-12)

    reached = grown(item.ages)
    if not reached.any():
        return MaintenancePeriod(
            f"No period is needed: the hazard never reaches {figure(growth)} times its mean so far."
        )
    first = int(reached.argmax())
    if -item.life.log_reliability(item.ages[first]) < 2e-12:
        return MaintenancePeriod(
            f"This rule is useless here: from the start the hazard is above {figure(growth)} times its mean so far. "
            "Use the cost-optimal age."
        )
    age = float(least_positive(grown, item.ages[max(first - 1, 0)], item.ages[first]))
    return MaintenancePeriod(
        f"Maintain every {timed(age, unit)}: the hazard is then {figure(growth)} times its mean so far.", age
    )


def _burn_in(item: Ageing, mission_time: float | None, target: float | None, unit: str) -> BurnIn:
    mission = checks.positive(mission_time, "mission_time")
    allowed = None if target is None else -math.log(checks.fraction(target, "target"))

    def risk(ages: Numeric) -> Numeric:
        return item.life.log_reliability(ages) - item.life.log_reliability(ages + mission)

    def outcome(summary: str, age: float | None = None) -> BurnIn:
        return BurnIn(
            summary,
            age,
            math.exp(-risk(age or 0.0)),
            math.exp(-risk(0.0)),
            float(item.life.unreliability(age or 0.0)),
        )

    ages = item.ages[item.life.log_reliability(item.ages) > -20.001]
    risks = np.nan_to_num(risk(ages), nan=np.inf)
    if allowed is not None and risk(0.0) <= allowed:
        return outcome("No burn-in is needed: the target is met without it.")
    age, least = cheapest(risk, ages, float(risk(0.0)))
    if age is None:
        return outcome("Burn-in is useless, because the hazard does not fall with age.")
    if allowed is None and risks[-1] <= least * (1 + 1e-9):
        return outcome("The hazard keeps falling, so no burn-in is the best one. Give a target.")
    if allowed is not None:
        if least > allowed:
            return outcome(f"No burn-in reaches the target; the best gives {percent(math.exp(-least), 5)}.")
        met = min(age, float(ages[risks <= allowed].min(initial=age)))
        age = float(least_positive(lambda at: risk(at) <= allowed, ages[ages < met].max(initial=met * 1e-30), met))
    return outcome(
        f"Burn in for {timed(age, unit)}: the mission reliability is then {percent(math.exp(-risk(age)), 5)}.", age
    )
