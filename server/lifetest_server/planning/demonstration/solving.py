"""Solves a demonstration for whichever quantity is missing.

Every case is one relation between units, the exposure of each in target mean lives, and the chance of
passing: Poisson in their product for exponential lives with replacement, and otherwise binomial.
"""

import math
from dataclasses import dataclass

from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.prose import figure
from lifetest_server.basics.roots import least_whole
from lifetest_server.planning import limits
from lifetest_server.planning.demonstration.terms import DemonstrationRequest
from lifetest_server.planning.fixed.counting import SAFE, Counting


@dataclass(frozen=True)
class Sized:
    units: int | None
    length: float  # total time, or each unit's time on the Weibull clock
    scale: float


def size_exponential(request: DemonstrationRequest, scale: float | None) -> Sized:
    units, duration, total = request.units, request.duration, request.total_time
    if units is not None and duration is not None:
        checks.unused("beside units and duration", total_time=total)
        total = units * duration
    chance = _chance_of_failing(request, target=scale, total_time=total)
    exposure = float(special.gammaincinv(posterior_shape(request), chance or 0.5))
    if total is None:
        assert scale is not None
        total = max(scale * exposure * (1 - SAFE if request.producer_risk else 1 + SAFE) - prior_time(request), 0.0)
    if units is None and duration is not None and total > 0:
        units = math.floor(total / duration) if request.producer_risk else math.ceil(total / duration)
        if not units:
            raise NoSuchPlanError(f"even one unit may run only {figure(total)} at this producer's risk", "duration")
        total = units * duration
    return Sized(units, total, scale or (total + prior_time(request)) / exposure)


def size_binomial(request: DemonstrationRequest, scale: float | None) -> Sized:
    units, rejects = request.units, request.failures + 1
    length = 1.0 if request.success_run else request.duration and request.ageing.clock(request.duration)
    chance = _chance_of_failing(
        request, target=scale, units=units, **({} if request.success_run else {"duration": length})
    )
    if units is None:
        assert scale is not None and length is not None
        exposure = length / scale
        units = int(least_whole(lambda n: Counting(n).reached(rejects, exposure) >= chance, rejects, limits.UNITS.most))
        units -= request.producer_risk is not None
    if units < rejects:
        raise NoSuchPlanError(f"a test that allows {request.failures:,} failures needs more units than that", "units")
    exposure = float(Counting(units).exposure_reached(rejects, chance or 0.5))
    if length is None:
        assert scale is not None
        length = scale * exposure * (1 - SAFE if request.producer_risk else 1 + SAFE)
    return Sized(units, length, scale or length / exposure)


def _chance_of_failing(request: DemonstrationRequest, **quantities: float | None) -> float | None:
    """For a product at the target; None if that is the one thing to solve for."""
    chance = request.producer_risk or request.confidence
    named = {("mtbf or reliability" if name == "target" else name): value for name, value in quantities.items()}
    named["confidence"] = chance
    missing = [name for name, value in named.items() if value is None]
    if len(missing) != 1:
        left_out = " and ".join(missing) or "nothing"
        raise InvalidInputError(
            f"leave out exactly one of: {', '.join(named)}. This request leaves out {left_out}"
            + "; with failures at 0, it would be solved for those" * (not missing)
        )
    return chance


def posterior_shape(request: DemonstrationRequest) -> float:
    """The classical bound is the posterior's under a prior of one failure in no time."""
    return request.failures + (request.prior_failures or 1.0)


def prior_time(request: DemonstrationRequest) -> float:
    return (request.prior_time or 0.0) / request.ageing.acceleration_factor
