"""Bounds on reliability and on the restricted mean that hold in small samples, for right-censored data.

This is the beta product confidence procedure of Fay, Brittain and Proschan (2013). When d of n units at risk fail, the
share of reliability that remains is a beta variable on n - d + 1 and d. The upper bound is a quantile of the product of
these shares. The lower bound is one of the product with one failure more, since the next may be just about to come. A
product is taken as the beta variable with its mean and variance. Without censoring that is exact, and the bounds are
Clopper and Pearson's.
"""

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.samples.life_data import Kinds, Tally


def at_risk(kinds: Kinds, times: Floats) -> Floats:
    """Units under observation just before each time. One that enters at a time is not yet at risk then."""

    def from_then_on(tally: Tally) -> Floats:
        return np.append(np.cumsum(tally.counts[::-1])[::-1], 0.0)[np.searchsorted(tally.times, times)]

    return from_then_on(kinds.failures) + from_then_on(kinds.suspensions) - from_then_on(kinds.entries)


def upper_reliability(kinds: Kinds, times: Floats, tail: float) -> Floats:
    log_mean, log_spread = _product_at(kinds, times)
    return _quantile(log_mean, np.expm1(log_spread), 1 - tail)


def lower_reliability(kinds: Kinds, times: Floats, tail: float) -> Floats:
    log_mean, log_spread = np.add(_product_at(kinds, times), _share(_surviving(kinds, times), 1.0))
    return _quantile(log_mean, np.expm1(log_spread), tail)


def upper_mean(kinds: Kinds, horizon: float, tail: float) -> float:
    """A quantile of the area under the product."""
    times, kept, failed = _failures(kinds, horizon)
    return _area_quantile(times, kept + 1, failed, horizon, 1 - tail)


def lower_mean(kinds: Kinds, horizon: float, tail: float) -> float:
    """The same with one unit more taken to fail, at the time at which that takes the most from the area.

    Without censoring that time is 0, and this is Gaffke's bound on the mean of a bounded variable.
    """
    times, kept, failed = _failures(kinds, horizon)
    places = np.concatenate(([0.0], times, kinds.suspensions.times[kinds.suspensions.times < horizon]))
    present = _surviving(kinds, places)
    knots, curve = np.concatenate(([0.0], times, [horizon])), np.exp(np.cumsum(_share(kept + 1, failed)[0]))
    area = np.append(0.0, np.cumsum(np.diff(knots) / horizon * np.append(1.0, curve)))
    loss = (area[-1] - np.interp(places, knots, area)) / (present + 1)
    # Under delayed entry nobody is watched at 0, and reliability counts from the first entry.
    loss[0] *= present[0] > 0 or not kinds.entries
    worst = int(loss.argmax())
    at = int(np.searchsorted(times, places[worst], side="right"))
    kept = np.concatenate((kept[:at] + 1, [present[worst]], kept[at:]))
    return _area_quantile(np.insert(times, at, places[worst]), kept, np.insert(failed, at, 1.0), horizon, tail)


def _failures(kinds: Kinds, horizon: float = np.inf) -> tuple[Floats, Floats, Floats]:
    """The failure times before the horizon, with the units that came through each and those that did not."""
    early = kinds.failures.times < horizon
    times, failed = kinds.failures.times[early], kinds.failures.counts[early]
    return times, np.maximum(at_risk(kinds, times) - failed, 0.0), failed


def _surviving(kinds: Kinds, times: Floats) -> Floats:
    """Units seen to come through each time, among them those suspended just then."""
    failures, so_far = kinds.failures.times, np.append(0.0, np.cumsum(kinds.failures.counts))
    failed = so_far[np.searchsorted(failures, times, side="right")] - so_far[np.searchsorted(failures, times)]
    surviving: Floats = np.maximum(at_risk(kinds, times) - failed, 0.0)
    return surviving


def _share(kept: Floats, failed: Numeric) -> tuple[Floats, Floats]:
    """For a beta variable, the logs of its mean and of its mean square over its squared mean. Both add in a product."""
    with np.errstate(divide="ignore"):
        log_mean = np.log1p(-failed / (kept + failed))
    return log_mean, np.log1p(failed / (np.maximum(kept, 1.0) * (kept + failed + 1)))


def _product_at(kinds: Kinds, times: Floats) -> tuple[Floats, Floats]:
    failure_times, kept, failed = _failures(kinds)
    passed = np.searchsorted(failure_times, times, side="right")
    log_mean, log_spread = (np.append(0.0, np.cumsum(logs))[passed] for logs in _share(kept + 1, failed))
    return log_mean, log_spread


def _area_quantile(times: Floats, kept: Floats, failed: Floats, horizon: float, chance: float) -> float:
    """The curve at two steps has the covariance of their means times the relative variance at the earlier one."""
    log_mean, log_spread = (np.cumsum(logs) for logs in _share(kept, failed))
    widths = np.diff(times, append=horizon) / horizon
    areas, lost = widths * np.exp(log_mean), float(-widths @ np.expm1(log_mean))
    variance = np.expm1(log_spread) @ (areas * (2 * np.cumsum(areas[::-1])[::-1] - areas))
    mean = float(areas.sum()) + times.min(initial=horizon) / horizon
    if not (mean**2):
        return 0.0
    return horizon * float(_quantile(np.log1p(-lost) if lost < 0.5 else np.log(mean), variance / mean**2, chance))


def _quantile(log_mean: Numeric, relative_variance: Numeric, chance: float) -> Floats:
    """Of the beta variable with these moments."""
    mean, rest = np.exp(log_mean), -np.expm1(log_mean)
    varies = (mean * relative_variance > 0) & (rest > 0)
    size = np.maximum(rest / np.where(varies, mean * relative_variance, 1.0) - 1, 1e-9)
    quantile: Floats = np.where(varies, special.betaincinv(mean * size, rest * size, chance), mean)
    return quantile
