"""Bounds without a model for any censoring: from the worst and the best right-censored data that the rows allow."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lifetest_server.analysis.empirical import beta_product
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.estimate import Estimate, Exactness, Level
from lifetest_server.samples.life_data import NO_ROWS, Kinds, Tally, merge


@dataclass(frozen=True)
class Bracket:
    worst: Kinds
    best: Kinds
    # Whether the failures' intervals overlap, so that only what is certain of each unit could be used.
    overlapping: bool = False

    @classmethod
    def of(cls, kinds: Kinds) -> "Bracket | None":
        """None when late entrants can't be placed before or after the failures."""
        if kinds.right_censored_only:
            return cls(kinds, kinds)
        exact, before, within, suspended = kinds.failures, kinds.failures_before, kinds.intervals, kinds.suspensions
        assert within.ends is not None
        # The soonest and the latest that each failure can have been.
        soonest = np.nextafter(np.concatenate((np.zeros(len(before)), within.times)), np.inf)
        (soonest, latest), counts = merge(
            [np.concatenate((exact.times, soonest)), np.concatenate((exact.times, before.times, within.ends))],
            np.concatenate((exact.counts, before.counts, within.counts)),
        )
        if (soonest[1:] <= latest[:-1]).any():
            # When a unit is inspected then bears on when it seems to fail, so no unit may count as censored.
            lives = np.concatenate((soonest, np.nextafter(suspended.times, np.inf)))
            worst = _right_censored(_tally(lives, np.concatenate((counts, suspended.counts))), NO_ROWS)
            best = _right_censored(_tally(latest, counts), _tally(np.full(len(suspended), np.inf), suspended.counts))
            return None if kinds.entries else cls(worst, best, overlapping=True)

        def moved(times: Floats, to: Floats) -> Floats:
            """Times strictly inside a failure's interval go to one of its ends."""
            at = np.minimum(np.searchsorted(latest, times, side="right"), len(latest) - 1)
            return np.where((soonest[at] <= times) & (times < latest[at]), to[at], times)

        if (moved(kinds.entries.times, latest) != kinds.entries.times).any():
            return None
        early, late = (
            _tally(moved(suspended.times, to), suspended.counts) for to in (np.nextafter(soonest, 0), latest)
        )
        return cls(
            _right_censored(Tally(soonest, counts), early, kinds.entries),
            _right_censored(Tally(latest, counts), late, kinds.entries),
        )

    @property
    def exactness(self) -> Exactness:
        """Under delayed entry, failures can be missed early on, while few units are watched."""
        return Exactness.APPROXIMATE if self.worst.entries else Exactness.CONSERVATIVE

    def reliability(self, times: Floats, values: Floats, level: Level) -> list[Estimate]:
        lower = beta_product.lower_reliability(self.worst, times, level.tail)
        upper = beta_product.upper_reliability(self.best, times, level.tail)
        return [
            level.estimate(value, (low, high), (0.0, 1.0), time=time, exactness=self.exactness)
            for time, value, low, high in zip(*(a.tolist() for a in (times, values, lower, upper)), strict=True)
        ]

    def quantile_ends(self, probability: float, tail: float) -> tuple[float, float]:
        """The first ages at which the lower and the upper bound of the reliability have fallen that far."""

        def first(kinds: Kinds, bound: Callable[[Kinds, Floats, float], Floats]) -> float:
            # Under delayed entry, reliability counts from the first entry.
            start = kinds.entries.times[:1] if kinds.entries.total == kinds.failed + kinds.suspensions.total else [0.0]
            ages = np.unique(np.concatenate((start, kinds.failures.times, kinds.suspensions.times)))
            ages = ages[ages < np.inf]
            fallen = bound(kinds, np.nextafter(ages, np.inf), tail) < 1 - probability
            return float(f"{ages[fallen.argmax()]:.14g}") if fallen.any() else np.inf

        lower = first(self.worst, beta_product.lower_reliability)
        return lower * (lower > 1e-300), first(self.best, beta_product.upper_reliability)

    def mean_ends(self, horizon: float, tail: float) -> tuple[float, float]:
        return beta_product.lower_mean(self.worst, horizon, tail), beta_product.upper_mean(self.best, horizon, tail)


def _tally(times: Floats, counts: Floats) -> Tally:
    if not len(times):
        return NO_ROWS
    (times,), counts = merge([times], counts)
    return Tally(times, counts)


def _right_censored(failures: Tally, suspensions: Tally, entries: Tally = NO_ROWS) -> Kinds:
    return Kinds(failures, suspensions, NO_ROWS, NO_ROWS, entries)
