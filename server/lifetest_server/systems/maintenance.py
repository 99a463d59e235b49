"""Replacement age, maintenance period and burn-in, for a life of competing modes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import figure, percent
from lifetest_server.basics.roots import least_positive
from lifetest_server.distributions.lifetime import Lifetime
from lifetest_server.distributions.model import LifeModel
from lifetest_server.systems import limits

# A gain smaller than this share is not worth a measure.
_WORTHWHILE = 1e-6


@dataclass(frozen=True)
class Replacement:
    summary: str
    time: float | None
    cost_rate: float
    run_to_failure_cost_rate: float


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


@dataclass(frozen=True)
class _Life:
    """Conditional on working at age 0, since some families put a little of their mass below it."""

    models: Sequence[LifeModel]

    def cumulative_hazard(self, ages: Numeric) -> Numeric:
        return sum(model.log_reliability(0.0) - model.log_reliability(ages) for model in self.models)

    def hazard(self, ages: Numeric) -> Numeric:
        return sum(model.hazard(ages) for model in self.models)

    @cached_property
    def lifetime(self) -> Lifetime:
        return Lifetime(
            lambda ages: np.array([f(-self.cumulative_hazard(ages)) for f in (np.exp, np.expm1)]) * [[1], [-1]]
        )

    @cached_property
    def ages(self) -> Floats:
        """From where next to nothing has failed to where next to nothing is left, closest where most fail."""
        levels = np.exp(-np.geomspace(1e-12, 20, 160))
        times = self.lifetime.times_at(levels)
        times = times[(times > 0) & np.isfinite(times)]
        if not len(times):
            raise InvalidInputError("the life is too short or too long to work with; change the unit of time", "models")
        return np.unique(np.append(times, np.geomspace(times[0] / 1e3, times[-1], 100)))


def plan_maintenance(
    models: Sequence[LifeModel] = (),
    initial_hazard: float | None = None,
    hazard_slope: float | None = None,
    preventive_cost: float | None = None,
    failure_cost: float | None = None,
    hazard_growth: float | None = None,
    mission_time: float | None = None,
    target: float | None = None,
) -> Maintenance:
    modes = list(models)
    if initial_hazard is not None:
        modes.append(LifeModel.exponential(checks.positive(initial_hazard, "initial_hazard")))
    if hazard_slope is not None:
        modes.append(LifeModel.named("rayleigh", {"scale": checks.positive(hazard_slope, "hazard_slope") ** -0.5}))
    limits.MODES.check(len(checks.given(modes or None, "models")), "models")
    life, costs = _Life(modes), (preventive_cost, failure_cost) != (None, None)
    if not costs and (hazard_growth, mission_time, target) == (None, None, None):
        raise InvalidInputError("give the two costs, a hazard_growth or a mission_time, to say what is asked")
    return Maintenance(
        _replacement(life, preventive_cost, failure_cost) if costs else None,
        None if hazard_growth is None else _period(life, hazard_growth),
        None if (mission_time, target) == (None, None) else _burn_in(life, mission_time, target),
    )


def _replacement(life: _Life, preventive_cost: float | None, failure_cost: float | None) -> Replacement:
    """The long-run cost rate is a cycle's expected cost over its expected length."""
    planned, failed = checks.positive(preventive_cost, "preventive_cost"), checks.positive(failure_cost, "failure_cost")

    def cost_rate(age: float) -> float:
        return float((planned - (failed - planned) * np.expm1(-life.cumulative_hazard(age))) / life.lifetime.mean(age))

    ages, plain = life.ages, failed / life.lifetime.mean()
    age, best = _lowest(cost_rate, ages, np.array([cost_rate(age) for age in ages]))
    if best < plain * (1 - _WORTHWHILE):
        return Replacement(
            f"Replace at the age {figure(age)}: it saves {percent(1 - best / plain)} of the cost.", age, best, plain
        )
    why = (
        "a failure costs no more than a planned replacement"
        if failed <= planned
        else "the hazard does not rise enough with age"
    )
    return Replacement(f"Planned replacement is useless, because {why}. Run to failure.", None, plain, plain)


def _period(life: _Life, growth: float) -> MaintenancePeriod:
    if not 1 < growth < math.inf:
        raise InvalidInputError(f"must be above 1, got {growth:g}", "hazard_growth")

    def grown(ages: Numeric) -> Numeric:
        return life.hazard(ages) * ages > growth * life.cumulative_hazard(ages) * (1 + 1e-12)

    reached = grown(life.ages)
    if not reached.any():
        return MaintenancePeriod(
            f"No period is needed: the hazard never reaches {figure(growth)} times its mean so far."
        )
    first = int(reached.argmax())
    if life.cumulative_hazard(life.ages[first]) < 2e-12:
        return MaintenancePeriod(
            f"This rule is useless here: from the start the hazard is above {figure(growth)} times its mean so far. "
            "Use the cost-optimal age."
        )
    age = float(least_positive(grown, life.ages[max(first - 1, 0)], life.ages[first]))
    return MaintenancePeriod(
        f"Maintain every {figure(age)}: the hazard is then {figure(growth)} times its mean so far.", age
    )


def _burn_in(life: _Life, mission_time: float | None, target: float | None) -> BurnIn:
    mission = checks.positive(mission_time, "mission_time")
    allowed = None if target is None else -math.log(checks.fraction(target, "target"))

    def risk(ages: Numeric) -> Numeric:
        return life.cumulative_hazard(ages + mission) - life.cumulative_hazard(ages)

    def outcome(summary: str, age: float | None = None) -> BurnIn:
        return BurnIn(
            summary,
            age,
            math.exp(-risk(age or 0.0)),
            math.exp(-risk(0.0)),
            -math.expm1(-life.cumulative_hazard(age or 0.0)),
        )

    ages = life.ages
    risks = np.nan_to_num(risk(ages), nan=np.inf)
    if allowed is not None and risk(0.0) <= allowed:
        return outcome("No burn-in is needed: the target is met without it.")
    age, least = _lowest(risk, ages, risks)
    if not least < risk(0.0) * (1 - _WORTHWHILE):
        return outcome("Burn-in is useless, because the hazard does not fall with age.")
    if allowed is None and risks.argmin() == len(ages) - 1:
        return outcome("The hazard keeps falling, so no burn-in is the best one. Give a target.")
    if allowed is not None:
        if least > allowed:
            return outcome(f"No burn-in reaches the target; the best gives {percent(math.exp(-least), 5)}.")
        met = min(age, float(ages[risks <= allowed].min(initial=age)))
        age = float(least_positive(lambda at: risk(at) <= allowed, ages[ages < met].max(initial=met * 1e-30), met))
    return outcome(
        f"Burn in for {figure(age)}: the mission reliability is then {percent(math.exp(-risk(age)), 5)}.", age
    )


def _lowest(function: Callable[[float], float], grid: Floats, values: Floats) -> tuple[float, float]:
    from scipy.optimize import minimize_scalar

    at = int(np.nan_to_num(values, nan=np.inf).argmin())
    low, high = grid[max(at - 2, 0)], grid[min(at + 2, len(grid) - 1)]
    found = minimize_scalar(function, bounds=(low, high), method="bounded", options={"xatol": 1e-10 * high})
    return (float(found.x), float(found.fun)) if found.fun < values[at] else (float(grid[at]), float(values[at]))
