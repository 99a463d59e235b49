"""Finds the smallest test for an unknown shape that holds both risks."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.prose import counted, figure, percent
from lifetest_server.distributions.families import Distribution
from lifetest_server.planning import limits
from lifetest_server.planning.evaluation import evaluate
from lifetest_server.planning.plan import Plan, PlanKind, Terms
from lifetest_server.planning.requirement import Risks
from lifetest_server.planning.shapes import unknown
from lifetest_server.planning.shapes.levels import checked_shape

# Each risk is held with this many standard errors of its simulation to spare.
_ERRORS = 2.5
_LEAST_RISK = 1e-4


@dataclass(frozen=True)
class UnknownShapeRequest:
    acceptable_reliability: float | None = None
    rejectable_reliability: float | None = None
    mission_time: float | None = None
    rejectable_life: float | None = None
    life_fraction: float | None = None
    acceptable_life: float | None = None
    producer_risk: float | None = None
    consumer_risk: float | None = None
    distribution: Distribution | None = None
    failed_share: float | None = None
    units: int | None = None
    planning_shape: float | None = None
    acceleration_factor: float | None = None
    time_unit: str = ""


def plan_unknown_shape(request: UnknownShapeRequest) -> Plan:
    blank, risks = _blank(request), Risks.checked(request.producer_risk, request.consumer_risk)
    for party, risk in vars(risks).items():
        checks.at_least(risk, _LEAST_RISK, f"{party}_risk")
    constants = cache(lambda units, failures: _constants(blank, risks, units, failures))
    most = limits.UNKNOWN_SHAPE_FAILURES.most
    if (units := request.units) is None:
        share = 0.5 if request.failed_share is None else checks.probability(request.failed_share, "failed_share")
        checks.at_least(share, 0.001, "failed_share")

        def stop(count: int) -> int:
            return max(math.ceil(share * count - 1e-9), 2)

        units = _least_size(lambda count: constants(count, stop(count)), 2, int(most / share), round(8 / share**0.8))
        limits.UNKNOWN_SHAPE_FAILURES.check(stop(units), "acceptable_reliability", "Move the levels further apart.")
        failures = stop(units)
    else:
        checks.unused("beside a number of units", failed_share=request.failed_share)
        limits.UNITS.check(checks.at_least(units, 2, "units"), "units")
        failures = _least_size(lambda count: constants(units, count), 2, min(units, most), min(units, 4))
        if failures > min(units, most):
            fewest = plan_unknown_shape(replace(request, units=None, failed_share=1.0)).units
            problem = f"{counted(units, 'unit')} can't hold both risks, even if all are run to failure"
            raise NoSuchPlanError(f"{problem}. Use at least {fewest:,}", "units")
    return evaluate(replace(blank, units=units, failures=failures, k=_round_between(*constants(units, failures))))


def _round_between(least: float, greatest: float) -> float:
    """Midway, each party has the most room. The fewest digits that stay near there will do."""
    middle = (least + greatest) / 2
    roundings = (round(middle, digits) for digits in range(2, 12))
    return next((k for k in roundings if abs(k - middle) <= (greatest - least) / 4), middle)


def _blank(request: UnknownShapeRequest) -> Plan:
    family = unknown.checked_family(request.distribution)
    by_life = (
        checks.exactly_one(
            rejectable_reliability=request.rejectable_reliability, rejectable_life=request.rejectable_life
        )
        == "rejectable_life"
    )
    if by_life:
        checks.unused("beside a B-life, which is the mission time", mission_time=request.mission_time)
        mission = checks.positive(request.rejectable_life, "rejectable_life")
        bad = checks.fraction(request.life_fraction, "life_fraction")
    else:
        checks.unused(
            "without a rejectable_life", life_fraction=request.life_fraction, acceptable_life=request.acceptable_life
        )
        mission = checks.positive(request.mission_time, "mission_time")
        bad = 1 - checks.fraction(request.rejectable_reliability, "rejectable_reliability")
    field = checks.exactly_one(
        acceptable_reliability=request.acceptable_reliability, acceptable_life=request.acceptable_life
    )
    if field == "acceptable_reliability":
        good, notes = 1 - checks.fraction(request.acceptable_reliability, field), list[str]()
    else:
        good, notes = _good_by_life(request, family, mission, bad)
    if not 0 < good < bad:
        raise InvalidInputError("must be better than the rejectable level, and short of certainty", field)
    return Plan(
        PlanKind.UNKNOWN_SHAPE,
        requested_producer_risk=request.producer_risk,
        requested_consumer_risk=request.consumer_risk,
        acceptable_fraction=good,
        rejectable_fraction=bad,
        acceleration_factor=request.acceleration_factor,
        time_unit=request.time_unit,
        stated_as=Terms.LIFE if by_life else Terms.RELIABILITY,
        mission_time=mission,
        distribution=family,
        planning_shape=request.planning_shape,
        keeps_lives=field == "acceptable_life",
        notes=notes,
    )


def _good_by_life(
    request: UnknownShapeRequest, family: Distribution, mission: float, bad: float
) -> tuple[float, list[str]]:
    """How far apart two B-lives are depends on the spread of life, so no test tells them apart for every shape."""
    if request.planning_shape is None:
        raise InvalidInputError(
            "is required with an acceptable_life: give the widest spread of life that you expect. To hold the "
            "producer's risk for every shape, give the acceptable_reliability at the rejectable life instead",
            "planning_shape",
        )
    life, shape = checks.positive(request.acceptable_life, "acceptable_life"), request.planning_shape
    shift = math.log(life / mission) / unknown.sigma_of(family, checked_shape(shape, "planning_shape"))
    good = unknown.fraction_at(family, unknown.true_value(family, bad) + shift)
    narrow = "shape of at least" if family == Distribution.WEIBULL else "log_sd of at most"
    note = (
        f"The producer's risk is that of a reliability of {percent(1 - good, 4)} at the rejectable life. A product "
        f"with the acceptable life of {figure(life)} has that only with a {narrow} {figure(shape)}."
    )
    return good, [note]


def _constants(blank: Plan, risks: Risks, units: int, failures: int) -> tuple[float, float]:
    """The least k that holds the consumer's risk, and the greatest that holds the producer's."""
    family = unknown.checked_family(blank.distribution)
    good, bad = (unknown.true_value(family, level or 0.0) for level in blank.levels)
    law = unknown.law_for(family, units, failures, (good + bad) / 2)

    def constant(truth: float, accepted: float, side: int) -> float:
        def shortfall(k: float) -> float:
            chance, error = law.acceptance(k, truth)
            return accepted - chance - side * _ERRORS * error

        return unknown.rising_root(cache(shortfall), truth, 1e-4)

    return constant(bad, risks.consumer, 1), constant(good, 1 - risks.producer, -1)


def _least_size(constants: Callable[[int], tuple[float, float]], low: int, high: int, size: int) -> int:
    """The least size at which the producer's constant is not below the consumer's, or `high` + 1.

    Their gap closes about as 1/sqrt(size), so a secant in that finds it in a few tries.
    """
    failing, holding, tried = low - 1, high + 1, []
    while holding - failing > 1:
        size = min(max(size, failing + 1), holding - 1)
        least, greatest = constants(size)
        failing, holding = (failing, size) if least <= greatest else (size, holding)
        tried.append((size**-0.5, greatest - least))
        guess = 2.0 * size if holding > high else (failing + holding) / 2
        if 1 < len(tried) < 8:
            (x, y), (next_x, next_y) = tried[-2:]
            if (next_y - y) * (next_x - x) < 0 and (root := x - y * (next_x - x) / (next_y - y)) > 0:
                guess = min(root**-2, 8.0 * size)
        size = math.ceil(guess)
    return holding
