"""Nelson's mean cumulative function: the mean number of failures per unit by each age."""

import numpy as np
from scipy import special

from lifetest_server.analysis.repairable.histories import Fleet
from lifetest_server.analysis.repairable.scatter import relative_variance, skew_factor, widened
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.estimate import Estimate, Exactness, Level

_MOST_STEPS = 2_000
# With fewer units, Lawless and Nadeau's standard error is too small: it vanishes with the last but one.
_UNITS_FOR_SCATTER = 5


def mean_cumulative(fleet: Fleet, level: Level) -> list[Estimate]:
    """The bounds are those of a weighted sum of Poisson counts, widened by the scatter between the units."""
    times, counts = np.unique(np.concatenate(fleet.times), return_counts=True)
    watched = len(fleet.ends) - np.searchsorted(np.sort(fleet.ends), times)
    shown = np.unique(np.linspace(0, len(times) - 1, min(len(times), _MOST_STEPS)).round().astype(np.intp))
    mean, poisson = np.cumsum(counts / watched), np.cumsum(counts / watched**2)
    variance, freedom = (column[shown] for column in _between_units(fleet, times, counts, watched))
    value, chance = mean[shown], (poisson / mean**2)[shown]
    ends = _poisson_ends(chance, 1 / (watched * mean)[shown], level.tail)
    below, above = widened(ends, chance, variance, freedom, level.tail)
    errors = value * np.sqrt(np.maximum(variance, chance))
    crowded = shown[watched[shown] >= _UNITS_FOR_SCATTER]
    if len(crowded):
        scatter = _lawless_nadeau(fleet, times, watched, poisson, crowded)
        errors[: len(crowded)] = np.sqrt(scatter * watched[crowded] / (watched[crowded] - 1))
    above = (
        above * skew_factor(chance, variance, level.tail) * _allowing_for_leavers(fleet, times, counts, watched)[shown]
    )
    # A unit that leaves at a failure leaves the sooner for failing often, and one unit shows no scatter.
    first_stop = fleet.ends[fleet.by_failure].min(initial=np.inf)
    sure = (times[shown] <= first_stop) & (watched[0] > 1) | (len(fleet.ends) == 1)
    columns = (times[shown], value, value * below, value * above, errors)
    return [
        level.estimate(
            failures,
            (lower, upper),
            standard_error=error,
            time=time,
            exactness=Exactness.CONSERVATIVE if holds else Exactness.APPROXIMATE,
        )
        for time, failures, lower, upper, error, holds in zip(*(a.tolist() for a in (*columns, sure)), strict=True)
    ]


def _allowing_for_leavers(fleet: Fleet, times: Floats, counts: Numeric, watched: Numeric) -> Floats:
    """How many times higher the mean would be if units that left at a failure had gone on failing at their own pace.

    Those that stay are the slower ones. Their failures are scaled up by how far their counts so far fall short of the
    whole fleet's, as in the estimate of Wang, Qin and Chiang (2001). Chance alone makes counts differ too, so this
    overstates the mean and serves only the upper bound.
    """
    size, stopped = len(times), np.array(fleet.by_failure)
    last_step = np.searchsorted(times, fleet.ends, side="right")
    present = np.cumsum(counts) - np.cumsum(np.bincount(last_step, fleet.counts, size + 1))[:size]
    leavers, theirs = (np.bincount(last_step[stopped] - 1, it, size) for it in (None, fleet.counts[stopped]))
    pace = np.minimum((present - theirs) / np.maximum(watched - leavers, 1) * watched / present, 1.0)
    steps = counts / watched
    with np.errstate(divide="ignore"):
        raised: Floats = np.cumsum(steps / np.append(1.0, np.cumprod(pace)[:-1])) / np.cumsum(steps)
    return raised


def _poisson_ends(variance: Floats, weight: Floats, tail: float) -> tuple[Floats, Floats]:
    """Fay and Feuer's gamma bounds, for a sum whose value is 1. The upper one adds a failure of this `weight`.

    They are the chi-square bounds while no unit has left.
    """
    scale = (variance + weight**2) / (1 + weight)
    return special.gammaincinv(1 / variance, tail) * variance, special.gammainccinv((1 + weight) / scale, tail) * scale


def _between_units(fleet: Fleet, times: Floats, counts: Numeric, watched: Numeric) -> tuple[Floats, Floats]:
    """The relative variance at each step, and its degrees of freedom.

    Each unit is taken to fail at its own multiple of the mean. How far the multiples vary is learnt while units are
    watched together, and still applies when few are left.
    """
    steps = counts / watched
    mean = np.cumsum(steps)

    def over_pairs(earlier: Numeric, later: Numeric) -> Floats:
        """The running sum, over pairs of steps, of their product times a weight for each of the two."""
        weighted = steps * earlier
        return np.cumsum(steps * later * (2 * np.cumsum(weighted) - weighted))

    together = watched * (watched > 1)
    leverage = over_pairs(1 / watched, 1.0) / np.maximum(over_pairs(1 - 1 / watched, together), 1e-200) / mean**2
    variance = relative_variance(
        np.cumsum(steps / watched) / mean**2,
        _squared_departures(fleet, times, mean),
        np.cumsum(counts - steps),
        leverage if watched[0] > 1 else 0.0,
    )
    units = np.cumsum(steps * together) ** 2 / np.maximum(over_pairs(1.0, together), 1e-200)
    return variance, np.maximum(units - 1, 1.0) if watched[0] > 1 else np.full(len(times), np.inf)


def _squared_departures(fleet: Fleet, times: Floats, mean: Floats) -> Floats:
    """At each step, the sum over units of (failures - mean)², both up to that step or the unit's own end."""
    size, left_at = len(times), np.searchsorted(times, fleet.ends, side="right")
    failed_at = np.searchsorted(times, np.concatenate(fleet.times))
    # A unit's j-th failure raises its squared count by 2j - 1.
    rises = np.concatenate([2.0 * np.arange(len(own)) + 1 for own in fleet.times])

    def of_leavers(values: Numeric) -> Floats:
        return np.cumsum(np.bincount(left_at, values, size + 1), dtype=float)[:size]

    squares = np.cumsum(np.bincount(failed_at, rises, size)) - of_leavers(fleet.counts**2)
    failures = np.cumsum(np.bincount(failed_at, minlength=size)) - of_leavers(fleet.counts)
    present = squares - 2 * mean * failures + mean**2 * (len(fleet.ends) - of_leavers(None))
    return np.maximum(present, 0.0) + of_leavers((fleet.counts - np.append(0.0, mean)[left_at]) ** 2)


def _lawless_nadeau(fleet: Fleet, times: Floats, watched: Numeric, expected: Floats, shown: Numeric) -> Floats:
    """The sum over units of their squared departure from the mean, each step weighted by 1/watched."""
    total, due = np.zeros(len(shown)), np.append(0.0, expected)
    for own, end in zip(fleet.times, fleet.ends, strict=True):
        seen = np.append(0.0, np.cumsum(1 / watched[np.searchsorted(times, own)]))
        until = np.minimum(shown + 1, np.searchsorted(times, end, side="right"))
        total += (seen[np.searchsorted(own, times[shown], side="right")] - due[until]) ** 2
    return total
