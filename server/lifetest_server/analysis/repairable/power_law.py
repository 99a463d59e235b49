"""The power-law (Crow-AMSAA) process, whose intensity is a Weibull hazard."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.analysis.life.fit import fit
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.analysis.repairable.histories import Fleet
from lifetest_server.basics.estimate import Estimate, Exactness, Level
from lifetest_server.basics.roots import least_positive
from lifetest_server.inference.counts import expected_count_ends, reciprocal
from lifetest_server.inference.question import IntervalMethod
from lifetest_server.samples.life_data import LifeData

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(60)


@dataclass(frozen=True)
class PowerLaw:
    shape: Estimate
    scale: float
    rate_coefficient: float
    unbiased_shape: float | None
    growth_slope: float | None
    present_mtbf: Estimate
    exactness: Exactness
    handbook_mtbf: Estimate | None
    log_likelihood: float


def fit_power_law(fleet: Fleet, level: Level) -> PowerLaw:
    """A failure adds its hazard and no exposure, as does a unit that enters just as it fails. So the
    fitter for lives serves. The shape times the sum of ln(end/t) is gamma, which gives its exact bounds."""
    times, now = np.concatenate(fleet.times), float(fleet.ends.max())
    lower, open_ends = np.concatenate((times, fleet.ends)), np.full(len(fleet.ends), np.inf)
    data = LifeData(lower, np.concatenate((times, open_ends)), entry=np.concatenate((times, 0 * fleet.ends)))
    two_sided = abs(1 - 2 * level.tail) or 1e-9
    fitted = fit(data, FitOptions(confidence=two_sided, interval_method=IntervalMethod.LIKELIHOOD, times=[now]))
    shape, scale, hazard = fitted.parameters["shape"].value, fitted.parameters["scale"].value, fitted.hazard[0]
    free, ends = fleet.free_failures()
    logs = float(np.log(ends / free).sum())
    shape_ends = (fitted.parameters["shape"].lower or 0.0, fitted.parameters["shape"].upper or 0.0)
    if logs > 0:
        least, most = expected_count_ends(len(free), True, level.tail)
        shape_ends = (least / logs, most / logs)
    unbiased = (len(free) - 1) / logs if len(free) > 1 and logs > 0 else None
    rates, exactness, handbook = (hazard.lower or 0.0, hazard.upper or 0.0), Exactness.APPROXIMATE, None
    rates = rates if level.tail <= 0.5 else rates[::-1]
    exposure = logs * float(fleet.ends.sum())
    if fleet.by_failure == [True]:
        rates, exactness = _product_of_gammas(len(times), level.tail, exposure), Exactness.EXACT
    elif not any(fleet.by_failure) and fleet.ends.min() == now:
        rates, exactness = _conditional_ends(len(times), level.tail, exposure), Exactness.CONSERVATIVE
        handbook = _handbook(len(times), float(fleet.ends.sum()), unbiased, level, now) if unbiased else None
    return PowerLaw(
        level.estimate(shape, shape_ends),
        scale,
        float(np.float64(scale) ** -shape),
        unbiased,
        None if unbiased is None else 1 - unbiased,
        level.estimate(reciprocal(hazard.value), (reciprocal(rates[1]), reciprocal(rates[0])), time=now),
        exactness,
        handbook,
        fitted.log_likelihood,
    )


def _product_of_gammas(failures: int, tail: float, exposure: float) -> tuple[float, float]:
    """Stopped at a failure, the intensity times `exposure` is a product of gammas on n and n - 1."""
    below = special.gammaincinv(failures, special.ndtr(-np.abs(_NODES)))
    first = np.where(_NODES < 0, below, special.gammainccinv(failures, special.ndtr(-np.abs(_NODES))))

    def point(chance: float) -> float:
        def reached(product: float) -> bool:
            return bool(_WEIGHTS @ special.gammainc(failures - 1, product / first) >= chance * _WEIGHTS.sum())

        return float(least_positive(reached, 1e-40, 1e40, 1e-10)) / exposure

    return point(tail), point(1 - tail)


def _conditional_ends(failures: int, tail: float, exposure: float) -> tuple[float, float]:
    """Crow's bounds for a time-stopped test. Given the sum of logs, the count n has chances in proportion
    to x^n/(n! (n - 1)!), where x is the intensity times `exposure`."""
    reach = 12 * math.isqrt(failures) + 60
    counts = np.arange(max(1, failures - reach), failures + reach)
    log_weights = -special.gammaln(counts + 1) - special.gammaln(counts)

    def at_least(count: int, x: float) -> float:
        return float(special.softmax(counts * math.log(x) + log_weights)[counts >= count].sum())

    least = least_positive(lambda x: at_least(failures, x) >= tail, 1e-40, 1e40, 1e-10) if failures > 1 else 0.0
    most = least_positive(lambda x: at_least(failures + 1, x) >= 1 - tail, 1e-40, 1e40, 1e-10)
    return float(least) / exposure, float(most) / exposure


def _handbook(failures: int, total_time: float, unbiased_shape: float, level: Level, now: float) -> Estimate:
    z, mtbf = -float(special.ndtri(level.tail)), total_time / (failures * unbiased_shape)
    scaled = mtbf * failures * (failures - 1)
    lower = scaled / (failures + z * z / 4 + z * math.sqrt(failures / 2 + z * z / 16)) ** 2
    return level.estimate(
        mtbf, (lower, scaled * reciprocal(max(failures - z * math.sqrt(failures / 2), 0.0) ** 2)), time=now
    )
