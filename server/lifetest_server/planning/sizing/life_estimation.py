"""Sizes a test for a B-life with the shape unknown, from expected information, and checks it by simulation."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.estimate import Exactness, Sides
from lifetest_server.basics.prose import figure, percent
from lifetest_server.basics.roots import least_positive
from lifetest_server.basics.scheme import Stop
from lifetest_server.distributions.laws import Law
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.likelihood import Kind, Likelihood, Term, design
from lifetest_server.inference.drawing import draw, simulated_rows
from lifetest_server.inference.simulation import Simulation, refit
from lifetest_server.planning import limits
from lifetest_server.planning.sizing.estimation import Estimation, EstimationRequest
from lifetest_server.samples.designs import Watched

_STANDARD = np.array([0.0, 1.0])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(300)
_REPLICATES = 4000


def plan_for_life(request: EstimationRequest) -> Estimation:
    model, scheme = checks.given(request.model, "model"), request.parsed_scheme
    probability, family = checks.fraction(request.quantile, "quantile"), model.family
    if family.fixed_shape or family.law.depends_on_shape or not family.log_time:
        raise InvalidInputError("a B-life can be planned for Weibull, lognormal or loglogistic lives", "model")
    if scheme.renews or scheme.stop not in (Stop.TIME, Stop.FAILURES, Stop.ALL_FAILED):
        raise InvalidInputError("a B-life can be planned under NUT, NUr or NUN", "scheme")
    z = float(family.law.z_at(np.log1p(-probability), 1.0))

    def spread(fraction: float) -> float:
        """The half-width of the bounds on the log of the B-life, from one unit."""
        return float(-special.ndtri(request.tail) * math.sqrt(_variance(family.law, z, fraction)) / model.shape)

    units, fraction = _size(request, model, spread)
    half_width = spread(fraction) / math.sqrt(units)
    error = float(request.error_between(math.exp(-half_width), np.exp(half_width)))
    confidence, replicates = _simulated_confidence(request, model, z, units, fraction, half_width)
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
        units,
        duration,
        simulated_confidence=confidence,
        replicates=replicates,
        notes=notes,
    )
    return estimation.described(request, f"B{figure(100 * probability)}")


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
    allowed = 0.0 if error is None else -math.log1p(-error) if request.sides == Sides.LOWER else math.log1p(error)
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
    """n times the variance of the estimated standard quantile, when this fraction of the units fails.

    The expected information is the curvature of the likelihood of a sample laid on quadrature nodes.
    """
    fraction = min(fraction, 1 - 1e-14)
    start, end = (float(law.z_at(np.log1p(-share), 1.0)) for share in (1e-16 * fraction, fraction))
    points = start + (end - start) * (_NODES + 1) / 2
    weights = (end - start) / 2 * _WEIGHTS * np.exp(law.log_pdf(points, 1.0))
    terms = (
        Term(Kind.FAILURE, design(points), weights[None]),
        Term(Kind.SURVIVAL, design(np.array([end])), np.array([[1 - fraction]])),
    )
    hessian = Likelihood(law, terms, np.array([fraction]))(_STANDARD[:, None])[2][:, :, 0]
    gradient = np.array([1.0, -z])
    return float(gradient @ np.linalg.solve(-hessian, gradient))


def _simulated_confidence(
    request: EstimationRequest, model: LifeModel, z: float, units: int, fraction: float, half_width: float
) -> tuple[float, int]:
    """How often bounds at the planned distance from the estimate hold the true B-life. No estimate is a miss."""
    law, simulation = model.family.law, Simulation(seed=request.seed)
    censoring = Watched(units, max(round(units * fraction), 1), np.array([math.inf]), np.ones(1))
    if request.parsed_scheme.by_calendar:
        censoring = Watched(units, units, np.array([law.z_at(np.log1p(-np.float64(fraction)), 1.0)]), np.ones(1))
    count = simulation.count(_REPLICATES, simulated_rows(censoring, law, _STANDARD))
    a, b = refit(draw(censoring, law, _STANDARD, count, simulation.generator()), law, _STANDARD, False).maximum.theta
    errors = ((a + z) / b - z) / model.shape
    too_high, too_low = errors > half_width, errors < -half_width
    missed = {Sides.LOWER: too_high, Sides.UPPER: too_low, Sides.TWO_SIDED: too_high | too_low}[request.sides]
    return float((~missed).sum() / count), count
