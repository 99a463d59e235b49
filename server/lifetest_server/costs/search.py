"""The one search for least cost, and how sure its saving is."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import InvalidInputError, NotApplicableError
from lifetest_server.basics.estimate import Estimate, Level
from lifetest_server.basics.prose import percent
from lifetest_server.basics.quadrature import integrals_to
from lifetest_server.distributions.composed import Life, below_zero_note, from_zero
from lifetest_server.inference.pivotal import tail_points
from lifetest_server.inference.tested import about_knowledge, as_drawn, tests_of
from lifetest_server.inference.uncertainty import uncertainty_of

# A gain smaller than this share is not worth a measure.
_WORTHWHILE = 1e-6
_ROUNDS, _SECTIONS = 8, 17
_CURVE_POINTS = 60
# A saving is never called shown on weaker evidence than this.
_LARGEST_TAIL = 0.05


@dataclass(frozen=True)
class Saving:
    share: Estimate
    shown: bool

    def claim(self, level: Level) -> str:
        span = level.span(percent(max(self.share.lower or 0.0, -9.99)), percent(self.share.upper or 0.0))
        return f"the saving is {span}, with {percent(level.confidence, 8)} confidence"


@dataclass(frozen=True)
class CostPoint:
    choice: float
    cost: float


def cost_curve(
    cost: Callable[[Floats], Numeric], low: float, high: float, best: float | None, by_ratio: bool = False
) -> list[CostPoint]:
    """From `low` to `high` and through the best choice, in steps of one size or `by_ratio`."""
    choices = (np.geomspace if by_ratio else np.linspace)(low, high, _CURVE_POINTS)
    if best:
        choices = np.union1d(choices[~np.isclose(choices, best, atol=0)], [best])
    points = zip(choices.tolist(), np.ravel(cost(choices)).tolist(), strict=True)
    return [CostPoint(*point) for point in points if np.isfinite(point).all()]


def cheapest(cost: Callable[[Floats], Floats], grid: Floats, without: float) -> tuple[float | None, float]:
    """The best value and its cost, or None where doing nothing, at the cost `without`, is as good."""
    best, least = None, without * (1 - _WORTHWHILE)
    for _ in range(_ROUNDS):
        costs = np.nan_to_num(cost(grid), nan=np.inf, posinf=np.inf)
        at = int(costs.argmin())
        if costs[at] < least:
            best, least = float(grid[at]), float(costs[at])
        grid = np.linspace(grid[max(at - 1, 0)], grid[min(at + 1, len(grid) - 1)], _SECTIONS)
    return best, without if best is None else least


@dataclass(frozen=True)
class Ageing:
    """A life as these calculations need it: of a unit that works when new, and with the ages that matter to it."""

    given: Life

    def __post_init__(self) -> None:
        if any(not test.failures for test in tests_of(self.given)) and self.given.mean == np.inf:
            raise NotApplicableError("no unit failed in the test, so it says nothing of when units fail", "model")

    @cached_property
    def life(self) -> Life:
        return from_zero(self.given)

    @cached_property
    def ages(self) -> Floats:
        """From where next to nothing has failed to where next to nothing is left, closest where most fail."""
        times = np.ravel(self.life.life_at(-np.geomspace(1e-12, 20, 160)))
        times = times[(times > 1e-100) & (times < 1e100)]
        if not len(times):
            raise InvalidInputError("the life is too short or too long to work with; change the unit of time", "model")
        # Where some units never fail, the others' last failures lie beyond the last of those times.
        return np.unique(np.append(times, np.geomspace(times[0] / 1e3, times[-1] * 30, 200)))

    @cached_property
    def late_age(self) -> float:
        """By which 95% of the units that ever fail have done so."""
        failed = np.ravel(self.life.unreliability(self.ages))
        return float(self.ages[np.argmax(failed >= 0.95 * failed[-1])])

    def hedged(self, verdict: str) -> str:
        """That a measure is of no use is not shown by a fit, which may rest on a few failures."""
        return verdict + " That is by the best fit, which more failures may change." * any(tests_of(self.given))

    def time_worked(self, life: Life, ages: Floats) -> Numeric:
        """By each age, on average, under this life or under many like it."""
        many = np.ndim(life.reliability(1.0))
        return integrals_to(life.reliability, ages, self.ages[::6] if many else self.ages, 4 if many else 8)

    def saving(self, share: Callable[[Life], Numeric], level: Level, most_draws: int | None = None) -> Saving | None:
        """`share` gives what the measure, as advised, saves under a life."""
        uncertainty = uncertainty_of(self.given, 1.0, level, most_draws)
        if uncertainty is None:
            return None
        shares = np.nan_to_num(np.ravel(share(from_zero(as_drawn(self.given, uncertainty.even)))), nan=-1e300)
        estimate = uncertainty.estimate(float(np.ravel(share(self.life))[0]), shares, shares, None, (-np.inf, 1.0))
        return Saving(estimate, bool(tail_points(shares, min(level.tail, _LARGEST_TAIL))[0] > 0))


def about_life(life: Life) -> list[str]:
    """What every cost assumes of its life."""
    return [about_knowledge(list(tests_of(life)), "lives"), *left_out_below_zero(life)]


def left_out_below_zero(life: Life) -> list[str]:
    return ["The lives below 0 are left out."] * bool(below_zero_note(life))


def advice(action: str, share: float, saving: Saving | None, level: Level, instead: str) -> str:
    """`action` is an imperative, and so is `instead`, for when the data don't show that it pays."""
    if saving is None:
        return f"{action}: it saves {percent(share)} of the cost."
    if saving.shown:
        return f"{action}: it saves about {percent(share)} of the cost ({saving.claim(level)})."
    return (
        f"No saving is shown. The best fit says to {action[0].lower()}{action[1:]}, for a saving of {percent(share)}, "
        f"but {saving.claim(level)}. {instead}"
    )
