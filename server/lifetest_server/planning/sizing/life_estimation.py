"""Sizes a test for a B-life with the shape unknown, from expected information or, for a chance, by simulation."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.estimate import Exactness, Sides
from lifetest_server.basics.prose import figure, percent
from lifetest_server.basics.roots import least_positive
from lifetest_server.basics.scheme import Stop
from lifetest_server.distributions.laws import Law
from lifetest_server.distributions.model import LifeModel
from lifetest_server.inference.calibrator import MANY_FOR_BOOTSTRAP, MANY_FOR_PIVOTS
from lifetest_server.inference.drawing import AS_DRAWN, draw, simulated_rows
from lifetest_server.inference.simulation import Simulation, refit
from lifetest_server.planning import limits
from lifetest_server.planning.sizing.attained import REPLICATES, Trial, attained_distances
from lifetest_server.planning.sizing.estimation import Estimation, EstimationRequest
from lifetest_server.planning.sizing.information import unit_information

# A test with more failures is simulated at this size, and scaled up.
_MOST_SIMULATED = 150
# Beyond this a simulation can't tell one chance from another.
_SUREST = 0.99
_NAMES = {"weibull": "Weibull"}


@dataclass(frozen=True)
class _Planner:
    """The errors of tests for one B-life, which lies at `z` on the standard scale."""

    request: EstimationRequest
    model: LifeModel
    z: float
    _simulated: dict[Trial, Floats] = field(default_factory=dict)

    def spread(self, fraction: float) -> float:
        """The half-width of the bounds on the log of the B-life, from one unit."""
        variance = _variance(self.model.family.law, self.z, fraction)
        return float(-special.ndtri(self.request.tail) * math.sqrt(variance) / self.model.shape)

    def trial(self, units: int, fraction: float) -> Trial:
        timed = self.request.parsed_scheme.by_calendar and fraction < 1
        return Trial(self.model.family.law, self.z, units, fraction, timed)

    def errors(self, units: int, fraction: float) -> Floats:
        """The relative error that each simulated test attains."""
        trial = self.trial(min(units, math.ceil(_MOST_SIMULATED / fraction)), fraction)
        if trial.timed:
            # The count that lies as many standard deviations from its mean in the smaller test.
            gap = (MANY_FOR_BOOTSTRAP - units * fraction) * math.sqrt(trial.units / units)
            trial = replace(trial, plain_from=max(round(trial.units * fraction + gap), 0))
        else:
            plain_from = 0 if round(units * fraction) >= MANY_FOR_PIVOTS else math.inf
            trial = replace(trial, fraction=trial.censoring.stop_failures / trial.units, plain_from=plain_from)
        if trial not in self._simulated:
            distances = attained_distances(trial, self.request.tail, Simulation(seed=self.request.seed))
            self._simulated[trial] = distances / self.model.shape / self.spread(trial.fraction) * math.sqrt(trial.units)
        # The log of a distance over its large-sample value, in bias and in scatter, shrinks with the root of the units.
        ratios = self._simulated[trial] ** math.sqrt(trial.units / units)
        below, above = ratios * self.spread(fraction) / math.sqrt(units)
        return np.where(np.isinf(ratios).all(axis=0), np.inf, self.request.error_between(np.exp(-below), np.exp(above)))

    def chance(self, units: int, fraction: float, error: float) -> float:
        return float((self.errors(units, fraction) <= error).mean())


def plan_for_life(request: EstimationRequest) -> Estimation:
    model, scheme = checks.given(request.model, "model"), request.parsed_scheme
    probability, family = checks.fraction(request.quantile, "quantile"), model.family
    if family.fixed_shape or family.law.depends_on_shape or not family.log_time:
        raise InvalidInputError("a B-life can be planned for Weibull, lognormal or loglogistic lives", "model")
    if scheme.renews or scheme.stop not in (Stop.TIME, Stop.FAILURES, Stop.ALL_FAILED):
        raise InvalidInputError("a B-life can be planned under NUT, NUr or NUN", "scheme")
    planner = _Planner(request, model, float(family.law.z_at(np.log1p(-probability), 1.0)))
    units, fraction = _size(request, model, planner.spread)
    if request.chance_of_precision is None:
        half_width = planner.spread(fraction) / math.sqrt(units)
        error = float(request.error_between(math.exp(-half_width), np.exp(half_width)))
    else:
        units, fraction, error = _for_chance(planner, units, fraction, request.chance_of_precision)
        half_width = _distance(request, error)
    confidence, replicates = _simulated_confidence(planner, planner.trial(units, fraction), half_width)
    notes = []
    if confidence < request.confidence - 0.015:
        notes.append(
            f"In simulation the true B-life was that close only {percent(confidence)} of the time, because few "
            "failures are expected. Test more units, or for longer."
        )
    duration = request.duration or (float(model.quantile(fraction)) if fraction < 1 else None)
    estimation = Estimation(
        scheme.code,
        units * fraction if scheme.by_calendar else round(units * fraction),
        error,
        Exactness.APPROXIMATE,
        planner.chance(units, fraction, error),
        units,
        duration,
        simulated_confidence=confidence,
        replicates=replicates,
        notes=notes,
    )
    law = (
        f"Units fail independently and have {_NAMES.get(family.name, family.name)} lives, "
        "whose shape the test estimates too."
    )
    method = (
        "The bounds will be those that a fit gives by default. Their chance of precision comes from "
        f"{REPLICATES:,} simulated tests, among which one with no estimate counts as a miss."
    )
    return estimation.described(request, f"B{figure(100 * probability)}", law, method)


def _distance(request: EstimationRequest, error: float) -> float:
    """On the log scale, to the nearest bound that the error allows."""
    return float(-np.log1p(-error) if request.sides == Sides.LOWER else np.log1p(error))


def _for_chance(planner: _Planner, units: int, fraction: float, wanted: float) -> tuple[int, float, float]:
    """The units, the fraction that fails and the error, from the classical size, with whichever was left out moved."""
    request, error = planner.request, planner.request.relative_error
    if wanted > _SUREST:
        raise InvalidInputError(
            f"must be at most {_SUREST} for a B-life, whose chance is simulated", "chance_of_precision"
        )
    if error is None:
        error = float(np.quantile(planner.errors(units, fraction), wanted, method="higher"))
        if not error < (1 if request.sides == Sides.LOWER else math.inf):
            problem = f"no error is met {percent(wanted)} of the time: too many such tests give no bound"
            raise NoSuchPlanError(f"{problem}. Test more units, or for longer", "chance_of_precision")
        return units, fraction, error
    if request.units is None:
        found = _least(lambda n: planner.chance(n, fraction, error) >= wanted, units, limits.UNITS.most)
        limits.UNITS.check(found, "relative_error", "Allow a larger error, or test for longer.")
        units = found
    else:
        # A failure-stopped test moves by whole failures, and a timed one by hundredths of an expected failure.
        steps = units * (100 if request.parsed_scheme.by_calendar else 1)
        most = steps - request.parsed_scheme.by_calendar
        found = _least(lambda k: planner.chance(units, k / steps, error) >= wanted, math.ceil(fraction * steps), most)
        if found > most:
            best = percent(planner.chance(units, most / steps, error), 2)
            raise NoSuchPlanError(f"even run to failure, they meet the error only about {best} of the time", "units")
        fraction = found / steps
    limits.FAILURES.check(units * fraction, "relative_error", "Allow a larger error.")
    return units, fraction, error


def _least(holds: Callable[[int], bool], start: int, most: int) -> int:
    """The least whole number from 2 that holds, to half a percent, or most + 1. Each try is a simulation."""
    failing, holding = 1, min(max(start, 2), most)
    while not holds(holding):
        if holding >= most:
            return most + 1
        failing, holding = holding, min(math.ceil(1.5 * holding), most)
    while holding - failing > max(1, holding // 200):
        middle = (failing + holding) // 2
        failing, holding = (failing, middle) if holds(middle) else (middle, holding)
    return holding


def _size(request: EstimationRequest, model: LifeModel, spread: Callable[[float], float]) -> tuple[int, float]:
    """The units, and the fraction of them that fails."""
    stop, units, error = request.parsed_scheme.stop, request.units, request.relative_error
    fraction = 1.0 if stop is Stop.ALL_FAILED else None
    if stop is not Stop.FAILURES:
        checks.unused("to this scheme", failures=request.failures)
    if request.duration is not None:
        fraction = float(model.unreliability(request.duration))
    elif request.failures is not None:
        fraction = request.failures / checks.at_least(units, request.failures, "units")
    if [units, fraction, error].count(None) != 1:
        raise InvalidInputError("leave out exactly one of relative_error, units, and the duration or failures")
    if fraction is not None and fraction < 1e-9:
        raise NoSuchPlanError("next to nothing fails in this time at the planning values", "duration")
    allowed = 0.0 if error is None else _distance(request, error)
    if units is None:
        assert fraction is not None
        needed = (spread(fraction) / allowed) ** 2
        limits.UNITS.check(needed, "relative_error", "Allow a larger error, or test for longer.")
        units = max(math.ceil(needed), 2)
    if fraction is None:
        if spread(1.0) > allowed * math.sqrt(units):
            raise NoSuchPlanError(f"even run to failure, this takes {(spread(1.0) / allowed) ** 2 + 0.5:,.0f}", "units")
        fraction = float(least_positive(lambda f: spread(float(f)) <= allowed * math.sqrt(units), 1e-9, 1.0, 1e-9))
        fraction = math.ceil(units * fraction) / units if stop is Stop.FAILURES else fraction
    limits.FAILURES.check(units * fraction, "relative_error", "Allow a larger error.")
    return units, fraction


def _variance(law: Law, z: float, fraction: float) -> float:
    """n times the variance of the estimated standard quantile, when this fraction of the units fails."""
    end = law.z_at(np.log1p([-min(fraction, 1 - 1e-14)]), 1.0)
    gradient = np.array([1.0, -z])
    return float(gradient @ np.linalg.solve(unit_information(law, end)[0], gradient))


def _simulated_confidence(planner: _Planner, trial: Trial, half_width: float) -> tuple[float, int]:
    """How often bounds at the planned distance from the estimate hold the true B-life. No estimate is a miss."""
    request, model, z, law, censoring = planner.request, planner.model, trial.z, trial.law, trial.censoring
    simulation = Simulation(seed=request.seed)
    count = simulation.count(REPLICATES, simulated_rows(censoring, law, AS_DRAWN))
    a, b = refit(draw(censoring, law, AS_DRAWN, count, simulation.generator()), law, AS_DRAWN, False).maximum.theta
    errors = ((a + z) / b - z) / model.shape
    too_high, too_low = errors > half_width, errors < -half_width
    missed = {Sides.LOWER: too_high, Sides.UPPER: too_low, Sides.TWO_SIDED: too_high | too_low}[request.sides]
    return float((~missed).sum() / count), count
