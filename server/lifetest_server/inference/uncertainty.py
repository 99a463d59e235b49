"""The bounds of anything that is computed from lives and chances that are known only from tests.

Each test's plausible values are drawn independently, and the result's own tails are its bounds. A test that the clock
ended, or a count of trials, is safe only with one failure more. Giving that to every test would make a long series
look far worse than it is, so it goes to those of the one cut that matters most (after Fay and Feuer, 1997).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.estimate import Estimate, Level
from lifetest_server.distributions.composed import Composed, Life
from lifetest_server.distributions.model import LifeModel
from lifetest_server.inference import limits
from lifetest_server.inference.pivotal import tail_points, tail_ranks
from lifetest_server.inference.plausible import even_shares
from lifetest_server.inference.simulation import Simulation
from lifetest_server.inference.tested import Draws, Test, as_drawn, distinct, some, tests_of, with_columns

DRAWS = 4_000
_FEWEST_IN_TAIL, _WANTED_IN_TAIL = 5, 40
_PILOT, _LARGEST_CUT = 48, 6
_FAR_TAIL = 0.1


@dataclass(frozen=True)
class Uncertainty:
    """`risks` gives, for so many draws, chances of failure of the whole: (measures, draws). The first leads."""

    tests: Sequence[Test]
    risks: Callable[[Draws, int], Floats]
    level: Level
    most_draws: int = 10 * DRAWS
    usual_draws: int = DRAWS

    def __post_init__(self) -> None:
        limits.TESTS.check(len(self.tests))

    @cached_property
    def count(self) -> int:
        tail = min(self.level.tail, 1 - self.level.tail)
        count = min(max(self.usual_draws, round(_WANTED_IN_TAIL / tail)), self.most_draws)
        if count * tail < _FEWEST_IN_TAIL:
            raise InvalidInputError(f"is too extreme for bounds from {count:,} simulated cases", "confidence")
        return count

    @cached_property
    def worst(self) -> Draws:
        """For the bounds on the side of failure."""
        return self._drawn(self._extras, self.count)

    @cached_property
    def best(self) -> Draws:
        unfinished = any(test.unfinished for test in self.tests)
        return self._drawn([0.0] * len(self.tests), self.count) if unfinished else self.worst

    @cached_property
    def even(self) -> Draws:
        """For a result that failures may move either way."""
        return self.with_extra(0.5)

    @cached_property
    def twice(self) -> Draws:
        """The middle of each test, and then draws from imagined repeats of the tests at that middle."""
        generator = Simulation().generator(1)
        repeats = {test: _from_repeats(drawn, generator.permutation(self.count)) for test, drawn in self.even.items()}
        # A test with no failure has no repeats to imagine, and its own bounds are already safe on both sides.
        return {
            test: drawn if test.failures else with_columns(drawn, lambda values: np.full_like(values, values[0, 0]))
            for test, drawn in repeats.items()
        }

    def tilt(self, compute: Callable[[Draws], Floats]) -> Floats | None:
        """For `estimate`. One test's draws need no such check."""
        return compute(self.twice) if sum(test.failures > 0 for test in self.tests) > 1 else None

    def rows(self, compute: Callable[[Draws], Floats]) -> list[tuple[Floats, Floats, Floats | None]]:
        """For several results that failures lower, a row each: what `estimate` needs."""
        worst, best = self.of(compute)
        tilts = self.tilt(compute)
        return [(worst[at], best[at], None if tilts is None else tilts[at]) for at in range(len(worst))]

    def with_extra(self, failures: float) -> Draws:
        return self._drawn([failures] * len(self.tests), self.count)

    def of(self, compute: Callable[[Draws], Floats]) -> tuple[Floats, Floats]:
        """What `compute` gives under the worst draws and under the best."""
        worst = compute(self.worst)
        return worst, worst if self.best is self.worst else compute(self.best)

    def estimate(
        self,
        value: float,
        low: Floats,
        high: Floats,
        tilt: Floats | None,
        extent: tuple[float, float],
        time: float | None = None,
    ) -> Estimate:
        """The lower bound is read from the draws `low`, and the upper from `high`.

        Where redundancy makes a result follow the luckiest test, draws lie above the truth more often than not. The
        repeats in `tilt` measure that, and the bound on that side moves out as in a bias-corrected bootstrap.
        """
        shift = 0.0
        if tilt is not None:
            middle, *others = np.broadcast_to(np.ravel(tilt), self.count).tolist()
            above = np.mean(np.greater(others, middle)) + np.mean(np.equal(others, middle)) / 2
            # √2 would do with many failures. Reliability bounds need 2 with five, and 2.5 with three.
            fewest = min(test.failures for test in self.tests if test.failures)
            shift = (2 + max(5 - fewest, 0) / 4) * float(special.ndtri(above))
        tails = special.ndtr(special.ndtri(self.level.tail) - np.maximum([shift, -shift], 0.0))
        lower, upper = (
            tail_points(np.broadcast_to(np.ravel(it), self.count), tails[side])[side]
            for side, it in enumerate((low, high))
        )
        if self.level.tail <= _FAR_TAIL:
            # Where the best fit is an extreme, as with no failures, the draws stop just short of it.
            lower, upper = min(lower, value), max(upper, value)
        return self.level.estimate(value, (lower, upper), extent, time=time)

    def at_bounds(self, risk: Callable[[Draws], Floats]) -> tuple[Draws, Draws]:
        """The one draw at each bound of a risk, as plain values: the worst, and the best."""
        first, last = tail_ranks(self.count, self.level.tail)
        high, low = (np.argsort(np.ravel(risks)) for risks in self.of(risk))
        return some(self.worst, int(high[last])), some(self.best, int(low[first]))

    def narrowings(self) -> list[float]:
        """For each test, the share by which the main risk's interval would shrink if its true value were known."""
        count = min(max(self.count * 3 // len(self.tests), 200), self.count)
        draws = self._drawn([1.0] * len(self.tests), count)

        def width(chosen: Draws) -> float:
            return float(np.ptp(np.quantile(self.risks(chosen, count)[0], [0.05, 0.95])))

        whole = width(draws)
        known = ({other: it for other, it in draws.items() if other != test} for test in self.tests)
        return [max(1 - width(rest) / whole, 0.0) if whole else 0.0 for rest in known]

    def _drawn(self, extras: Sequence[float], count: int) -> Draws:
        generator = Simulation().generator()
        shares = {it.source or it.key: even_shares(count, generator) for it in self.tests}
        return {it: it.drawn(shares[it.source or it.key], extra) for it, extra in zip(self.tests, extras, strict=True)}

    @cached_property
    def _extras(self) -> list[float]:
        """One failure for each test of the leading cut, and a little for every other, so that each still counts."""
        open_ended = [at for at, test in enumerate(self.tests) if test.unfinished]
        if len(open_ended) < 2:
            return [1.0] * len(self.tests)
        little = 0.5 / len(open_ended)
        few, one, two = (self._drawn([extra] * len(self.tests), _PILOT) for extra in (little, 1.0, 2.0))

        def logs(draws: Draws) -> Floats:
            means: Floats = np.log(np.maximum(self.risks(draws, _PILOT).mean(axis=1), 1e-300))
            return means

        # The risk grows as the rates to the power of the cut's size.
        base, size = logs(one), np.zeros(1)
        for test in (self.tests[at] for at in open_ended):
            own = math.log1p(test.unfinished / (test.failures + test.unfinished))
            size = size + (logs({**one, test: two[test]}) - base) / own
        picks = max(math.ceil(float(size.max()) - 0.25), 1)
        if picks >= min(len(open_ended), _LARGEST_CUT):
            return [1.0] * len(self.tests)
        extras, chosen = [little] * len(self.tests), dict(few)
        for _ in range(picks):
            gains = {
                at: logs({**chosen, self.tests[at]: one[self.tests[at]]}).sum() for at in open_ended if extras[at] < 1
            }
            at = max(gains, key=gains.__getitem__)
            extras[at], chosen[self.tests[at]] = 1.0, one[self.tests[at]]
        return extras


def _from_repeats(drawn: Any, others: Integers) -> Any:
    """A repeat errs by the reverse of one draw, and its own draw by another. That is exact for location and scale."""

    def middle_first(values: Floats, middle: float) -> Floats:
        return np.vstack(([[middle]], values[1:]))

    if isinstance(drawn, Composed) or np.ndim(getattr(drawn, "threshold", 0.0)):
        # These laws have no pivots to reverse, so their own draws stand in.
        return with_columns(drawn, lambda values: middle_first(values, float(np.median(values))))
    if not isinstance(drawn, LifeModel):
        odds = special.logit(np.clip(drawn, 1e-300, 1 - 1e-16))
        return special.expit(middle_first(np.median(odds) + odds - odds[others], np.median(odds)))
    mu, shape = np.asarray(drawn.mu), np.broadcast_to(drawn.shape, np.shape(drawn.mu))
    centre, usual = float(np.median(mu)), float(np.median(shape))
    spread = 1.0 if drawn.family.name == "gamma" else shape[others] / usual
    shapes = middle_first(usual * shape / shape[others], usual) if np.ndim(drawn.shape) else drawn.shape
    return replace(drawn, mu=middle_first(centre + (mu - mu[others]) * spread, centre), shape=shapes)


def uncertainty_of(life: Life, age: float, level: Level, most_draws: int | None = None) -> Uncertainty | None:
    """For one life, judged by its chance to fail by `age`."""
    tests = distinct(tests_of(life))

    def risks(draws: Draws, count: int) -> Floats:
        return np.broadcast_to(np.ravel(as_drawn(life, draws).unreliability(np.array([age]))), (1, count))

    return Uncertainty(tests, risks, level, most_draws or 10 * DRAWS) if tests else None
