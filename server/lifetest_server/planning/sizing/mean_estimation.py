"""Sizes a test for a mean life. The law of the error that it will attain is known, so nothing is simulated."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Numeric
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.estimate import Exactness
from lifetest_server.basics.prose import counted, figure, percent
from lifetest_server.basics.quadrature import tanh_sinh
from lifetest_server.basics.roots import least_positive, least_whole
from lifetest_server.basics.scheme import Stop
from lifetest_server.distributions.families import Distribution
from lifetest_server.distributions.laws import SmallestExtremeValue
from lifetest_server.distributions.model import LifeModel
from lifetest_server.planning import limits
from lifetest_server.planning.assumptions import life_law
from lifetest_server.planning.fixed.counting import POISSON, SAFE, Counting
from lifetest_server.planning.fixed.operation import mean_time_of_failure
from lifetest_server.planning.plan import Ageing
from lifetest_server.planning.requirement import checked_ageing
from lifetest_server.planning.sizing.estimation import Estimation, EstimationRequest

_NODES, _WEIGHTS = tanh_sinh(16)
_WIDEST = 1e12


def plan_for_mean(request: EstimationRequest) -> Estimation:
    model = request.model
    if model is not None and model.family.name == Distribution.NORMAL:
        law = "Units fail independently and have normal lives, whose standard deviation the test estimates too."
        return _normal_mean(request, model).described(request, "the mean", law, "The bounds will be Student's.")
    if model is not None and not (model.family.log_time and isinstance(model.family.law, SmallestExtremeValue)):
        raise InvalidInputError(
            "a mean can be planned for exponential, Weibull or normal lives; or give a quantile", "model"
        )
    ageing = checked_ageing(None if model is None else float(model.shape), None, request.parsed_scheme)
    method = "The bounds will be the chi-square ones, whose relative error depends only on the number of failures."
    return _chi_square_mean(request, ageing).described(request, "the mean life", life_law(ageing), method)


def _normal_mean(request: EstimationRequest, model: LifeModel) -> Estimation:
    """The half-width t s/sqrt(n), over the sample's mean. The classical size puts both at their planning values."""
    if request.scheme and request.parsed_scheme.stop is not Stop.ALL_FAILED:
        raise InvalidInputError("a normal mean needs a complete sample, NUN", "scheme")
    checks.unused("to a complete sample", duration=request.duration, failures=request.failures)
    checks.exactly_one(relative_error=request.relative_error, units=request.units)
    variation = 1 / (model.shape * checks.positive(model.mu, "model.parameters.mean"))
    wanted, allowed = request.chance_of_precision, request.relative_error or 0.0

    def typical(units: Numeric) -> float:
        return float(-special.stdtrit(units - 1, request.tail) * variation / np.sqrt(units))

    def chance(units: Numeric, error: Numeric) -> float:
        least = -special.stdtrit(units - 1, request.tail) / error
        return _noncentral_t_beyond(float(least), float(units - 1), math.sqrt(units) / variation)

    def enough(units: Numeric) -> bool:
        return chance(units, allowed) >= wanted if wanted else typical(units) <= allowed

    units = request.units or int(least_whole(enough, 2, limits.UNITS.most))
    limits.UNITS.check(checks.at_least(units, 2, "units"), "relative_error", "Allow a larger error.")
    error = allowed if wanted else typical(units)
    if wanted and not allowed:
        if chance(units, _WIDEST) < wanted:
            raise _no_error(wanted, "the sample's mean is too often below 0")
        error = float(least_positive(lambda e: chance(units, e) >= wanted, typical(units) / 100, _WIDEST, 1e-10))
    return Estimation("NUN", units, error, Exactness.EXACT, chance(units, error), units)


def _noncentral_t_beyond(least: float, freedom: float, shift: float) -> float:
    """P(Z + shift > least s), for s^2 a chi-square over its degrees of freedom.

    SciPy's own gives NaN for large shifts. The integral is over whichever of Z and least s varies less.
    """
    if least < math.sqrt(2 * freedom):
        s = np.sqrt(2 * special.gammainccinv(freedom / 2, _NODES) / freedom)
        return min(float(_WEIGHTS @ special.ndtr(shift - least * s)), 1.0)
    positive = special.ndtr(shift)
    s = (shift - special.ndtri(positive * _NODES)) / least
    return min(float(positive * _WEIGHTS @ special.gammainc(freedom / 2, freedom * s**2 / 2)), 1.0)


def _chi_square_mean(request: EstimationRequest, ageing: Ageing) -> Estimation:
    """The bounds over the estimate depend only on the failures: (2r/chi-square)^(1/shape)."""
    scheme, model, units = request.parsed_scheme, request.model, request.units
    scale = None if model is None else ageing.clock(math.exp(model.mu))
    timed = not scheme.by_failures_alone

    def error(failures: Numeric) -> Numeric:
        most, least = special.gammainccinv(failures + timed, request.tail), special.gammaincinv(failures, request.tail)
        return request.error_between(ageing.time(failures / most), ageing.time(failures / least))

    if scale is None:
        checks.unused("without planning values; give a model", duration=request.duration)
    exposure = ageing.clock(request.duration) / scale if scale and request.duration else None
    failures = _failures_needed(request, error, exposure)
    if scheme.stop is Stop.ALL_FAILED:
        units = int(failures)
    if not scheme.renews and units is not None and units < failures + (timed and not request.duration):
        raise _too_few_units(request, failures)
    result = Estimation(scheme.code, failures, float(error(failures)), Exactness.EXACT, 1.0, units)
    if timed:
        result = _timed(request, result, error, exposure)
    if scale is None:
        return result
    result = replace(result, total_time=result.failures * scale if ageing.shape == 1 else None)
    if timed and not scheme.by_calendar and ageing.shape != 1:
        end = f"It ends when the sum over the units of time^{ageing.shape:g} is {figure(result.failures * scale, 6)}."
        result = replace(result, notes=[*result.notes, end])
    if result.units is None or request.duration:
        return replace(result, duration=request.duration)
    share = result.failures / result.units
    if scheme.renews:
        return replace(result, duration=scale * share)
    if timed:
        return replace(result, duration=ageing.time(-scale * math.log1p(-share)))
    return replace(result, duration=mean_time_of_failure(result.units, int(failures), scale, ageing.shape))


def _failures_needed(request: EstimationRequest, error: Numeric, exposure: float | None) -> float:
    scheme = request.parsed_scheme
    if request.relative_error is not None:
        checks.unused("beside a relative_error", failures=request.failures)
        if request.duration is not None or scheme.stop is Stop.ALL_FAILED:
            checks.unused("here: it follows from the relative_error", units=request.units)
        failures = int(least_whole(lambda r: error(r) <= request.relative_error, 1, limits.FAILURES.most))
        limits.FAILURES.check(failures, "relative_error", "Allow a larger error.")
        return failures
    if request.failures is not None:
        if scheme.stop is Stop.ALL_FAILED and request.units not in (None, request.failures):
            raise InvalidInputError("must equal the units under NUN, where every unit fails; or use NUr", "failures")
        if request.units is not None:
            checks.unused("beside units and failures", duration=request.duration)
        return request.failures
    if request.units is not None and scheme.stop is Stop.ALL_FAILED:
        limits.FAILURES.check(request.units, "units")
        return request.units
    if request.units is None or not exposure:
        raise InvalidInputError(
            "is required, unless failures, or units, a duration and a model, are given", "relative_error"
        )
    return request.units * (exposure if scheme.renews else -math.expm1(-exposure))


def _timed(
    request: EstimationRequest, sized: Estimation, error: Callable[[Numeric], Numeric], exposure: float | None
) -> Estimation:
    """A time-stopped test meets its error if it sees enough failures. `exposure` is each unit's, in mean lives.

    The classical size expects just that many. For a chance, the test grows until they are that likely; or, where
    its size is given, the error is that of the failures that are.
    """
    scheme, wanted, units, expected = request.parsed_scheme, request.chance_of_precision, sized.units, sized.failures
    needed, attained = max(math.ceil(expected - 1e-9), 1), sized.relative_error
    per_unit = exposure and (exposure if scheme.renews else -math.expm1(-exposure))
    size_given = request.relative_error is None and request.failures is None

    def chance(failures: Numeric, units: Numeric, expected: Numeric) -> Numeric:
        if units is None or not scheme.binomial:
            return POISSON.reached(failures, expected)
        return special.betainc(failures, units - failures + 1, expected / units)

    if wanted and size_given:
        most = limits.UNITS.most if scheme.renews else units
        needed = int(least_whole(lambda r: chance(r, units, expected) < wanted, 1, most)) - 1
        if not needed:
            raise _no_error(wanted, "the test too often ends with no failure")
        attained = float(error(needed))
    elif per_unit and units is None:
        fewest = max(math.ceil(min(needed / per_unit, 1e18) - 1e-9), 1)
        if wanted:
            start = 1 if scheme.renews else needed
            fewest = int(least_whole(lambda n: chance(needed, n, n * per_unit) >= wanted, start, limits.UNITS.most))
        limits.UNITS.check(fewest, "duration", "Test for longer.")
        units, expected = fewest, fewest * per_unit
    elif wanted and units and scheme.binomial:
        expected = -units * math.expm1(-Counting(units).exposure_reached(needed, wanted) * (1 + 1e3 * SAFE))
    elif wanted:
        expected = float(POISSON.exposure_reached(needed, wanted)) * (1 + 1e3 * SAFE)
    if units is not None and not scheme.renews and not size_given and not per_unit and expected >= units:
        raise _too_few_units(request, expected)
    reached = float(chance(needed, units, expected))
    exactness = Exactness.EXACT
    if scheme.binomial and units is None:
        # The Poisson law is that of endless units. With fewer, a count up to the mean is reached more often.
        exactness = Exactness.CONSERVATIVE if needed <= expected else Exactness.APPROXIMATE
    note = (
        f"The error is met with {counted(needed, 'failure')} or more, and a time-stopped test may see fewer. "
        "To be sure of it, stop at a failure."
    )
    if scheme.stops_at_last_failure:
        note += " The times and expected failures are those of a full-length test; this one may stop at that failure."
    return replace(
        sized,
        # The classical size is quoted by its whole number of failures, though whole units expect a little more.
        failures=expected if wanted or not scheme.by_calendar else sized.failures,
        units=units,
        relative_error=attained,
        exactness=exactness,
        chance_of_precision=reached,
        chance_of_enough_failures=reached,
        failures_needed=needed,
        notes=[note],
    )


def _too_few_units(request: EstimationRequest, failures: float) -> NoSuchPlanError:
    code = request.parsed_scheme.code
    return NoSuchPlanError(f"{counted(failures, 'failure')} are needed, so {code} takes more units", "units")


def _no_error(wanted: float, why: str) -> NoSuchPlanError:
    return NoSuchPlanError(
        f"no error is met {percent(wanted)} of the time: {why}. Test more units", "chance_of_precision"
    )
