"""Bounds on the intensity of a power-law process at the latest age observed."""

import math

import numpy as np
from scipy import special

from lifetest_server.analysis.repairable.histories import Fleet
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.estimate import Exactness
from lifetest_server.basics.roots import least_positive
from lifetest_server.inference.simulation import Simulation

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(60)
_DRAWS = 1_000_000
_FEWEST_REPLICATES, _MOST_REPLICATES = 2_000, 10_000
_SHAPES = 400


def present_rate_ends(fleet: Fleet, estimate: float, tail: float) -> tuple[tuple[float, float], Exactness]:
    """`estimate` is the intensity by maximum likelihood."""
    now = float(fleet.ends.max())
    logs = float(np.log(now / np.sort(np.concatenate(fleet.times))).sum())
    if fleet.by_failure == [True]:
        return _product_of_gammas(fleet.failures, tail, logs * now), Exactness.EXACT
    replicates = min(_DRAWS // len(fleet.ends), _MOST_REPLICATES)
    if all(fleet.by_failure) and replicates >= _FEWEST_REPLICATES:
        least, most = estimate / np.quantile(_errors(np.sort(fleet.counts), replicates), [1 - tail, tail])
        return (float(least), float(most)), Exactness.EXACT
    return _conditional_ends(fleet, logs, tail), Exactness.CONSERVATIVE


def _product_of_gammas(failures: int, tail: float, exposure: float) -> tuple[float, float]:
    """Stopped at a failure, the intensity times `exposure` is a product of gammas on n and n - 1."""
    below = special.gammaincinv(failures, special.ndtr(-np.abs(_NODES)))
    first = np.where(_NODES < 0, below, special.gammainccinv(failures, special.ndtr(-np.abs(_NODES))))

    def point(chance: float) -> float:
        def reached(product: float) -> bool:
            return bool(_WEIGHTS @ special.gammainc(failures - 1, product / first) >= chance * _WEIGHTS.sum())

        return float(least_positive(reached, 1e-40, 1e40, 1e-10)) / exposure

    return point(tail), point(1 - tail)


def _errors(counts: Floats, replicates: int) -> Floats:
    """The estimated over the true intensity, in fleets whose units stop at these counts of failures.

    Its law is free of the parameters. With shape and scale 1, each unit ends at a gamma on its count, and the sum of
    ln(end/t) over all failures is a gamma on the failures less the units. The fit needs no more than those.
    """
    generator, failures = Simulation().generator(), counts.sum()
    ends = generator.gamma(counts, size=(replicates, len(counts)))
    now = ends.max(axis=1)
    lags = np.log(now[:, None] / ends)
    mean_log = (lags @ counts + generator.gamma(failures - len(counts), size=replicates)) / failures

    def past_the_peak(shape: Floats) -> Numeric:
        weights = np.exp(-shape[:, None] * lags)
        return 1 / shape + (weights * lags).sum(axis=1) / weights.sum(axis=1) <= mean_log

    shape = least_positive(past_the_peak, 1 / mean_log, (1 + math.log(len(counts))) / mean_log, 1e-4)
    errors: Floats = failures * shape / np.exp(-shape[:, None] * lags).sum(axis=1) / now
    return errors


def _conditional_ends(fleet: Fleet, logs: float, tail: float) -> tuple[float, float]:
    """Crow's bounds, extended to unequal ends.

    Given `logs`, the sum of ln(now/t), the count n is free of the shape. Its chances are in proportion to x^n/n! times
    the density of that sum for n failures, where x is the intensity times the age.
    """
    failures, now = fleet.failures, float(fleet.ends.max())
    reach = 12 * math.isqrt(failures) + 60
    counts = np.arange(max(1, failures - reach), failures + reach)
    log_weights = _log_density_of_sum(np.log(now / fleet.ends), counts, logs) - special.gammaln(counts + 1)

    def at_least(count: int, x: float) -> float:
        return float(special.softmax(counts * math.log(x) + log_weights)[counts >= count].sum())

    least = least_positive(lambda x: at_least(failures, x) >= tail, 1e-40, 1e40, 1e-10) if failures > 1 else 0.0
    most = least_positive(lambda x: at_least(failures + 1, x) >= 1 - tail, 1e-40, 1e40, 1e-10)
    return float(least) / now, float(most) / now


def _log_density_of_sum(lags: Floats, counts: Numeric, total: float) -> Floats:
    """The n-fold convolution, at `total`, of the number of units watched as a function of ln(now/t).

    It is the saddlepoint approximation with Stirling's error taken out, which makes it exact for equal ends. The
    saddlepoint for n is the shape that n failures would give, and is read from a grid of shapes.
    """
    widest = 1 + math.log(len(lags))
    lags, units = np.unique(lags, return_counts=True)

    def cumulants(shapes: Floats) -> Floats:
        weights = units * np.exp(-np.outer(shapes, lags))
        watched = weights.sum(axis=1)
        lag = weights @ lags / watched
        variance = shapes**-2 + np.maximum(weights @ lags**2 / watched - lag**2, 0.0)
        return np.array([np.log(1 / shapes + lag), np.log(watched / shapes) + shapes * lag, np.log(variance)])

    shapes = np.geomspace(counts[-1] * widest / total, counts[0] / total, _SHAPES)
    log_means, *columns = np.hstack(
        [cumulants(part) for part in np.array_split(shapes, 1 + _SHAPES * len(lags) // _DRAWS)]
    )
    exponent, log_variance = (np.interp(np.log(total / counts), log_means, column) for column in columns)
    density: Floats = counts * exponent - log_variance / 2 + (counts - 1) * np.log(counts) - special.gammaln(counts)
    return density
