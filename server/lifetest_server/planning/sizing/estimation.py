"""Tests that estimate a life to a relative error: the distance to the confidence bound, over the estimate."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Numeric
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Exactness, Level, Sides
from lifetest_server.basics.prose import counted, figure, percent
from lifetest_server.basics.roots import least_whole
from lifetest_server.basics.scheme import Scheme, Stop
from lifetest_server.distributions.families import Distribution
from lifetest_server.distributions.laws import SmallestExtremeValue
from lifetest_server.distributions.model import LifeModel
from lifetest_server.planning import limits
from lifetest_server.planning.fixed.counting import POISSON, Counting
from lifetest_server.planning.fixed.operation import mean_time_of_failure
from lifetest_server.planning.requirement import checked_ageing


@dataclass(frozen=True)
class EstimationRequest:
    model: LifeModel | None = None
    quantile: float | None = None
    relative_error: float | None = None
    confidence: float = DEFAULT_CONFIDENCE
    sides: Sides = Sides.TWO_SIDED
    scheme: str = ""
    units: int | None = None
    duration: float | None = None
    failures: int | None = None
    seed: int | None = None

    def __post_init__(self) -> None:
        if checks.fraction(self.confidence, "confidence") <= 0.5:
            raise InvalidInputError(f"must be above 0.5, got {self.confidence:g}", "confidence")
        for name in ("relative_error", "units", "duration", "failures"):
            if getattr(self, name) is not None:
                checks.positive(getattr(self, name), name)
        limits.UNITS.check(self.units or 0, "units")
        limits.FAILURES.check(self.failures or 0, "failures")
        if self.sides == Sides.LOWER and (self.relative_error or 0) >= 1:
            raise InvalidInputError("must be below 1 for a lower bound", "relative_error")
        if self.model is not None and self.model.threshold:
            raise InvalidInputError("a plan can't use a threshold", "model")
        if self.parsed_scheme.by_failures_alone:
            checks.unused(f"to {self.parsed_scheme.code}, whose time is random", duration=self.duration)

    @property
    def tail(self) -> float:
        return Level(self.confidence, self.sides).tail

    @property
    def parsed_scheme(self) -> Scheme:
        if self.scheme:
            return Scheme.parse(self.scheme)
        stopped_early = self.failures or (self.units and self.relative_error and self.quantile is None)
        return Scheme.parse("NUT" if self.duration else "NUr" if stopped_early else "NUN")

    def error_between(self, lower_factor: Numeric, upper_factor: Numeric) -> Numeric:
        """The relative error when the bounds are these multiples of the estimate."""
        below, above = 1 - lower_factor, upper_factor - 1
        return {Sides.LOWER: below, Sides.UPPER: above, Sides.TWO_SIDED: np.maximum(below, above)}[self.sides]


@dataclass(frozen=True)
class Estimation:
    scheme: str
    failures: float
    relative_error: float
    exactness: Exactness
    units: int | None = None
    duration: float | None = None
    total_time: float | None = None
    chance_of_enough_failures: float | None = None
    simulated_confidence: float | None = None
    replicates: int | None = None
    notes: list[str] = field(default_factory=list)
    summary: str = ""

    def described(self, request: EstimationRequest, subject: str) -> "Estimation":
        size = [counted(self.units, "unit")] if self.units else []
        timed = not request.parsed_scheme.by_failures_alone
        if self.duration is not None and timed:
            size.append(f"a time of {figure(self.duration)}")
        size.append(f"{figure(self.failures, 3)} expected failures" if timed else counted(self.failures, "failure"))
        bounds = "both bounds" if request.sides == Sides.TWO_SIDED else f"the {request.sides} bound"
        summary = (
            f"Under {self.scheme}, {', '.join(size)} put {bounds} on {subject} within "
            f"{percent(self.relative_error)} of the estimate, at {percent(request.confidence)} confidence."
        )
        return replace(self, summary=summary)


def plan_for_mean(request: EstimationRequest) -> Estimation:
    model = request.model
    if model is not None and model.family.name == Distribution.NORMAL:
        return _normal_mean(request, model).described(request, "the mean")
    if model is not None and not (model.family.log_time and isinstance(model.family.law, SmallestExtremeValue)):
        raise InvalidInputError(
            "a mean can be planned for exponential, Weibull or normal lives; or give a quantile", "model"
        )
    return _chi_square_mean(request).described(request, "the mean life")


def _normal_mean(request: EstimationRequest, model: LifeModel) -> Estimation:
    """The half-width t s/sqrt(n), with s at its planning value."""
    if request.scheme and request.parsed_scheme.stop is not Stop.ALL_FAILED:
        raise InvalidInputError("a normal mean needs a complete sample, NUN", "scheme")
    checks.unused("to a complete sample", duration=request.duration, failures=request.failures)
    checks.exactly_one(relative_error=request.relative_error, units=request.units)
    variation = 1 / (model.shape * checks.positive(model.mu, "model.parameters.mean"))

    def error(units: Numeric) -> Numeric:
        return -special.stdtrit(units - 1, request.tail) * variation / np.sqrt(units)

    units = request.units or int(least_whole(lambda n: error(n) <= request.relative_error, 2, limits.UNITS.most))
    limits.UNITS.check(checks.at_least(units, 2, "units"), "relative_error", "Allow a larger error.")
    note = "The error holds if the sample's standard deviation turns out as planned."
    return Estimation("NUN", units, float(error(units)), Exactness.EXACT, units, notes=[note])


def _chi_square_mean(request: EstimationRequest) -> Estimation:
    """The bounds over the estimate depend only on the failures: (2r/chi-square)^(1/shape)."""
    scheme, model, units = request.parsed_scheme, request.model, request.units
    ageing = checked_ageing(None if model is None else float(model.shape), None, scheme)
    scale = None if model is None else ageing.clock(math.exp(model.mu))
    timed = not scheme.by_failures_alone

    def error(failures: Numeric) -> Numeric:
        most, least = special.gammainccinv(failures + timed, request.tail), special.gammaincinv(failures, request.tail)
        return request.error_between(ageing.time(failures / most), ageing.time(failures / least))

    failures = _failures_needed(request, error, scale and request.duration and ageing.clock(request.duration) / scale)
    if scheme.stop is Stop.ALL_FAILED:
        units = int(failures)
    if not scheme.renews and units is not None and units < failures + (scheme.binomial and not request.duration):
        raise NoSuchPlanError(f"{counted(failures, 'failure')} are needed, so {scheme.code} takes more units", "units")
    result = Estimation(scheme.code, failures, float(error(failures)), Exactness.EXACT, units)
    if scale is None:
        checks.unused("without planning values; give a model", duration=request.duration)
        return replace(result, exactness=Exactness.APPROXIMATE) if timed else result
    result = replace(result, total_time=failures * scale if ageing.shape == 1 else None)
    if timed:
        return _timed(request, result, scale)
    if units is None:
        return result
    renewing = failures * scale / units
    return replace(
        result, duration=renewing if scheme.renews else mean_time_of_failure(units, int(failures), scale, ageing.shape)
    )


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


def _timed(request: EstimationRequest, result: Estimation, scale: float) -> Estimation:
    """A test whose expected failures are those needed."""
    scheme, units, duration, failures = request.parsed_scheme, request.units, request.duration, result.failures
    assert request.model is not None
    shape = float(request.model.shape)
    if duration is not None and units is None:
        exposure = duration**shape / scale
        needed = failures / (exposure if scheme.renews else -math.expm1(-exposure))
        limits.UNITS.check(needed, "duration", "Test for longer.")
        units = math.ceil(needed - 1e-9)
    elif duration is None and units is not None:
        if not scheme.renews and units <= failures:
            raise NoSuchPlanError(
                f"{counted(failures, 'failure')} are needed, so {scheme.code} takes more units", "units"
            )
        duration = (scale * (failures / units if scheme.renews else -math.log1p(-failures / units))) ** (1 / shape)
    enough = max(math.ceil(failures - 1e-9), 1)
    chance = POISSON.reached(enough, failures)
    if units is not None and duration is not None:
        exposure = duration**shape / scale
        chance = (
            POISSON.reached(enough, units * exposure) if scheme.renews else Counting(units).reached(enough, exposure)
        )
    note = (
        "A time-stopped test may see fewer failures, and then has a larger error. To be sure of it, stop at a failure."
    )
    return replace(
        result,
        units=units,
        duration=duration,
        exactness=Exactness.APPROXIMATE,
        chance_of_enough_failures=float(chance),
        notes=[note],
    )
