"""Plans that accept on the estimated reliability, whose risks hold whatever the Weibull or lognormal shape.

Their levels are the fractions failed by the mission time.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Numeric
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.estimate import Exactness
from lifetest_server.basics.prose import counted, figure, ordinal, percent, rounded_up
from lifetest_server.basics.quadrature import tanh_sinh
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.planning import limits
from lifetest_server.planning.assumptions import FAIR_SAMPLE, acceleration
from lifetest_server.planning.plan import OperatingPoint, Plan, Sensitivity, Terms
from lifetest_server.planning.requirement import checked_ageing
from lifetest_server.planning.shapes.levels import checked_shape
from lifetest_server.planning.shapes.statistic import StatisticLaw, statistic_law

# For each family: the planning value where none is given, and those at which the duration is shown.
PLANNING_SHAPES = {Distribution.WEIBULL: 2.0, Distribution.LOGNORMAL: 0.6}
_SHOWN_SHAPES = {Distribution.WEIBULL: (0.7, 1.5, 2.0, 3.0), Distribution.LOGNORMAL: (0.3, 0.6, 1.0, 1.5)}
_NODES, _WEIGHTS = tanh_sinh(8)


def checked_family(distribution: Distribution | None) -> Distribution:
    if distribution not in (None, *PLANNING_SHAPES):
        raise InvalidInputError(f"must be Weibull or lognormal, got {distribution}", "distribution")
    return Distribution(distribution or Distribution.WEIBULL)


def true_value(distribution: Distribution, fraction: float) -> float:
    """The statistic of a population of which this fraction has failed by the mission time."""
    return -float(FAMILIES[distribution].law.z_at(np.log1p(-fraction), 1.0))


def fraction_at(distribution: Distribution, value: Numeric) -> float:
    return -float(np.expm1(FAMILIES[distribution].law.log_sf(np.float64(-value), 1.0)))


def sigma_of(distribution: Distribution, shape: float) -> float:
    return 1 / shape if distribution == Distribution.WEIBULL else shape


def rising_root(function: Callable[[float], float], start: float, tolerance: float) -> float:
    from scipy.optimize import brentq

    step = 0.25 * (1 + abs(start)) * (-1 if function(start) > 0 else 1)
    while function(start + step) * step < 0 and abs(step) < 1e6:
        start, step = start + step, 2 * step
    return start + step if abs(step) >= 1e6 else float(brentq(function, start, start + step, xtol=tolerance))


def law_for(distribution: Distribution, units: int, failures: int, value: float) -> StatisticLaw:
    """The further the mission time lies from the last failure, the sharper is the integrand."""
    distance = abs(value - true_value(distribution, (failures - 0.5) / units))
    return statistic_law(distribution, units, failures, min(1 + int(distance / 6), 6))


@dataclass(frozen=True)
class Test:
    """A completed plan of this kind."""

    plan: Plan

    @property
    def family(self) -> Distribution:
        return Distribution(self.plan.distribution or Distribution.WEIBULL)

    @cached_property
    def law(self) -> StatisticLaw:
        return law_for(self.family, self.plan.units or 0, self.plan.failures or 0, self.plan.k or 0.0)

    @property
    def mission(self) -> float:
        """On the test's clock."""
        return (self.plan.mission_time or 0.0) / self.plan.ageing.acceleration_factor

    def acceptance(self, fraction: float, shift: float = 0.0) -> tuple[float, float]:
        if not 0 < fraction < 1:
            return 1 - fraction, 0.0
        return self.law.acceptance(self.plan.k or 0.0, true_value(self.family, fraction) + shift)

    def duration(self, fraction: float, shape: float) -> float:
        """The mean age at the last failure, whose fraction failed has a beta law."""
        units, failures = self.plan.units or 0, self.plan.failures or 0
        surviving = np.maximum(special.betaincinv(units - failures + 1, failures, _NODES), 1e-300)
        z = FAMILIES[self.family].law.z_at(np.log(np.minimum(surviving, 1 - 1e-16)), 1.0)
        truth = true_value(self.family, fraction) if fraction else math.inf
        return float(self.mission * _WEIGHTS @ np.exp((z + truth) * sigma_of(self.family, shape)))

    def point(self, fraction: float) -> OperatingPoint:
        duration = self.duration(fraction, self.plan.planning_shape or 1.0) if fraction < 1 else 0.0
        accepted, _ = self.acceptance(fraction)
        return OperatingPoint(accepted, self.plan.failures or 0, fraction=fraction, expected_duration=duration)

    def fraction_bound(self, observed: float, tail: float) -> float:
        """The fraction failed at which so high an estimate has only this chance."""
        if math.isinf(observed):
            return float(observed < 0)
        law = law_for(self.family, self.plan.units or 0, self.plan.failures or 0, observed)
        return fraction_at(self.family, rising_root(lambda it: law.acceptance(observed, it)[0] - tail, observed, 1e-8))


def completed(plan: Plan) -> Plan:
    family, units = checked_family(plan.distribution), checks.at_least(plan.units, 2, "units")
    limits.UNITS.check(units, "units")
    limits.UNKNOWN_SHAPE_FAILURES.check(checks.at_least(plan.failures, 2, "failures"), "failures")
    if (plan.failures or 0) > units:
        raise InvalidInputError(f"is more than the {units:,} units", "failures")
    checks.finite(plan.k, "k")
    checks.positive(plan.mission_time, "mission_time")
    checked_ageing(None, plan.acceleration_factor)
    names = ("duration", "total_time", "reject_failures", "shape", "acceptable_mtbf", "rejectable_mtbf", "lot_size")
    lists = {name: getattr(plan, name) or None for name in ("stages", "boundaries", "shape_range")}
    checks.unused("to a plan for an unknown shape", **{name: getattr(plan, name) for name in names}, **lists)
    shape = PLANNING_SHAPES[family] if plan.planning_shape is None else plan.planning_shape
    terms = Terms.LIFE if plan.stated_as == Terms.LIFE and plan.rejectable_fraction else Terms.RELIABILITY
    return replace(
        plan,
        scheme="NUr",
        distribution=family,
        planning_shape=checked_shape(shape, "planning_shape"),
        stated_as=terms,
        life_fraction=plan.rejectable_fraction if terms == Terms.LIFE else None,
    )


def evaluated(plan: Plan, levels: Sequence[float]) -> Plan:
    test, (good, bad) = Test(plan), plan.levels
    at_good, at_bad = (None if level is None else test.point(level) for level in (good, bad))
    return replace(
        plan,
        rule=_rule(test),
        assumptions=_assumptions(test),
        producer_risk=1 - at_good.accept_probability if at_good else None,
        consumer_risk=at_bad.accept_probability if at_bad else None,
        risk_error=max((test.acceptance(level)[1] for level in (good, bad) if level), default=None),
        at_acceptable=at_good,
        at_rejectable=at_bad,
        curve=[test.point(level) for level in levels],
        expected_duration=at_good.expected_duration if at_good else None,
        longest_time=math.inf,
    )


def sensitivities(plan: Plan, factors: Sequence[float]) -> tuple[list[Sensitivity], list[Sensitivity]]:
    """By shape the duration changes, and a good B-life's risk. A wrong factor moves the mission time."""
    test, (good, bad), units, planned = Test(plan), plan.levels, plan.units or 0, plan.planning_shape or 1.0
    by_shape = []
    for shape in plan.sensitivity_shapes or _SHOWN_SHAPES[test.family]:
        level = good
        if plan.keeps_lives and good and bad:
            better, worse = true_value(test.family, good), true_value(test.family, bad)
            narrower = sigma_of(test.family, planned) / sigma_of(test.family, shape)
            level = max(fraction_at(test.family, worse + (better - worse) * narrower), 1e-300)
        producer, duration = level and 1 - test.acceptance(level)[0], level and test.duration(level, shape)
        by_shape.append(Sensitivity(shape, units, producer, plan.consumer_risk, expected_duration=duration))
    by_factor = []
    for factor in factors:
        shift = math.log(plan.ageing.acceleration_factor / factor) / sigma_of(test.family, planned)
        producer, consumer = good and 1 - test.acceptance(good, shift)[0], bad and test.acceptance(bad, shift)[0]
        by_factor.append(Sensitivity(planned, units, producer, consumer, factor, Exactness.EXACT))
    return by_shape, by_factor


def _rule(test: Test) -> str:
    plan, factor = test.plan, test.plan.ageing.acceleration_factor
    mission, weibull = figure(test.mission, 8), test.family == Distribution.WEIBULL
    statistic = f"shape × ln(scale / {mission})" if weibull else f"(log_mean − ln {mission}) / log_sd"
    reliability = percent(rounded_up(1 - fraction_at(test.family, plan.k or 0.0), 9), 5)
    stress = f" at an acceleration factor of {figure(factor)}" * (factor != 1)
    until = "all have failed" if plan.failures == plan.units else f"the {ordinal(plan.failures or 0)} failure"
    at = f"{figure(plan.mission_time or 0, 10)} {plan.time_unit}".rstrip()
    return (
        f"Run {counted(plan.units or 0, 'unit')}{stress}, without replacing those that fail, until {until}, and fit "
        f"the {FAMILIES[test.family].label} distribution by maximum likelihood: accept if {statistic} is at least "
        f"{figure(plan.k or 0.0, 9)}, an estimated reliability at {at} of about {reliability}, and otherwise reject."
    )


def _assumptions(test: Test) -> list[str]:
    plan, name = test.plan, "shape" if test.family == Distribution.WEIBULL else "log_sd"
    pivotal = f"The risks are the same for every {name}. Durations are"
    if plan.keeps_lives:
        pivotal = f"The consumer's risk is the same for every {name}. The producer's risk and the durations are"
    return [
        f"Units fail independently and have {FAMILIES[test.family].label} lives of any {name}, also at the mission "
        "time, which may lie well before the first failure. A failed unit is not replaced, and none leaves early.",
        *acceleration(plan.ageing),
        FAIR_SAMPLE,
        f"{pivotal} for a {name} of {figure(plan.planning_shape or 0)}.",
    ]
