"""What a screen's errors cost, and its best limits on one measurement whose classes are known and normal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.prose import figure, percent


@dataclass(frozen=True)
class Stakes:
    """For each unit made, the cost if every bad one passed, and if every good one were rejected."""

    escapes: float
    rejects: float

    @classmethod
    def of(cls, bad_share: float, escape_cost: float | None, reject_cost: float | None) -> "Stakes":
        escape, reject = checks.positive(escape_cost, "escape_cost"), checks.positive(reject_cost, "reject_cost")
        return cls(bad_share * escape, (1 - bad_share) * reject)

    @property
    def threshold(self) -> float:
        return math.log(self.escapes / self.rejects)

    @property
    def cost_without(self) -> float:
        return min(self.escapes, self.rejects)

    @property
    def best_without(self) -> str:
        return "shipping every unit" if self.escapes <= self.rejects else "scrapping every unit"

    def cost(self, good_rejected: float, bad_passed: float) -> float:
        return self.rejects * good_rejected + self.escapes * bad_passed


@dataclass(frozen=True)
class ScreenLimits:
    summary: str
    threshold: float
    pass_from: float | None
    pass_to: float | None
    passes_outside: bool
    good_rejected: float
    bad_passed: float
    share_shipped: float
    bad_share_shipped: float | None
    cost: float
    cost_without: float
    assumptions: Sequence[str] = ("Both classes are normal, and their figures and shares are taken as known.",)


def plan_screen(
    good_mean: float | None = None,
    good_sd: float | None = None,
    bad_mean: float | None = None,
    bad_sd: float | None = None,
    bad_share: float | None = None,
    escape_cost: float | None = None,
    reject_cost: float | None = None,
) -> ScreenLimits:
    centre, unit = checks.finite(good_mean, "good_mean"), checks.positive(good_sd, "good_sd")
    shift, spread = (checks.finite(bad_mean, "bad_mean") - centre) / unit, checks.positive(bad_sd, "bad_sd") / unit
    share = checks.fraction(bad_share, "bad_share")
    stakes = Stakes.of(share, escape_cost, reject_cost)
    # In the good class's standard units a unit passes where a z² + b z + c is at least 0.
    a, b = (spread**-2 - 1) / 2, -shift / spread**2
    low, high, outside = _passing(a, b, (shift / spread) ** 2 / 2 + math.log(spread) - stakes.threshold)
    good, bad = (
        _chances((low - mean) / sd, (high - mean) / sd)[:: -1 if outside else 1]
        for mean, sd in ((0, 1), (shift, spread))
    )
    shipped, cost = (1 - share) * good[0] + share * bad[0], stakes.cost(good[1], bad[0])
    start, end = (centre + unit * z if math.isfinite(z) and low < high else None for z in (low, high))
    summary = f"No screen pays: {stakes.best_without} costs least."
    if (start, end) != (None, None):
        words = ("below", " or ", "above") if outside else ("from", " ", "up to")
        span = words[1].join(
            f"{word} {figure(at)}" for word, at in zip(words[::2], (start, end), strict=True) if at is not None
        )
        summary = (
            f"Pass the units {span}. That ships {percent(shipped)} of them, at "
            f"{percent(cost / stakes.cost_without)} of the cost of {stakes.best_without}."
        )
    bad_shipped = share * bad[0] / shipped if shipped else None
    return ScreenLimits(
        summary, stakes.threshold, start, end, outside, good[1], bad[0], shipped, bad_shipped, cost, stakes.cost_without
    )


def _passing(a: float, b: float, c: float) -> tuple[float, float, bool]:
    """An interval, and whether units pass outside it."""
    if a == 0 != b:
        return (-c / b, math.inf, False) if b > 0 else (-math.inf, -c / b, False)
    if (room := b * b - 4 * a * c) <= 0:
        return (-math.inf, math.inf, False) if (a or c) >= 0 else (0.0, 0.0, False)
    half = -(b + math.copysign(math.sqrt(room), b)) / 2
    return min(half / a, c / half), max(half / a, c / half), a > 0


def _chances(low: float, high: float) -> tuple[float, float]:
    """Of a standard normal value: between these, and beyond them."""
    low, high = (-high, -low) if low > 0 else (low, high)
    return float(special.ndtr(high) - special.ndtr(low)), float(special.ndtr(low) + special.ndtr(-high))
