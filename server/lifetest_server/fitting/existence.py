"""Decides from the data alone whether the likelihood has a finite maximum.

A concave function lacks a maximum only if it never falls along some ray, or peaks on the boundary
1/sigma = 0. For these families each such case is a plain fact about the rows.
"""

import math

import numpy as np

from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.basics.prose import figure
from lifetest_server.distributions.families import Family
from lifetest_server.samples.life_data import Kinds, Tally

HOLD_THE_SHAPE = "Give a known_shape, fit the exponential, or collect more failures."


def require_maximum(kinds: Kinds, family: Family, shape_known: bool) -> None:
    if not kinds.failed:
        raise NoFiniteEstimateError(
            "no unit failed, so the life can be bounded from below but not estimated. "
            "Only a plain fit gives that bound: of the exponential, or of the Weibull with a known_shape (Weibayes)."
        )
    survived = max(_last(kinds.failures), _last(kinds.suspensions), _last(kinds.intervals))
    if survived == -math.inf or (family.log_time and survived == 0):
        raise NoFiniteEstimateError(
            "every unit had failed by its first inspection, so the life may be arbitrarily short. "
            "Inspect earlier, or add units that were seen working."
        )
    if shape_known:
        return
    failed_by = min(_first(kinds.failures), _first(kinds.failures_before))
    if kinds.intervals.ends is not None and kinds.intervals:
        failed_by = min(failed_by, float(kinds.intervals.ends.min()))
    if survived <= failed_by:
        if kinds.failures:
            cause = f"all failures are at {figure(failed_by)} and no unit is known to have outlived that"
        else:
            cause = f"every row agrees with all units failing at the same age, {figure(failed_by)}"
        raise NoFiniteEstimateError(f"{cause}, so the data set no limit on how small the spread is. {HOLD_THE_SHAPE}")
    if not (kinds.failures or kinds.intervals) and _mean(kinds.failures_before, family) <= _mean(
        kinds.suspensions, family
    ) + 1e-12 * abs(_mean(kinds.failures_before, family)):
        raise NoFiniteEstimateError(
            "the units found failed are on average no older than those found working, "
            f"so the data set no limit on how wide the spread is. {HOLD_THE_SHAPE}"
        )


def _first(tally: Tally) -> float:
    return float(tally.times[0]) if len(tally) else math.inf


def _last(tally: Tally) -> float:
    return float(tally.times[-1]) if len(tally) else -math.inf


def _mean(tally: Tally, family: Family) -> float:
    transformed = family.transform(tally.times)
    seen = np.isfinite(transformed)
    return float(np.average(transformed[seen], weights=tally.counts[seen]))
