"""Searches two-stage plans, for total time and for lots alike."""

import math
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.roots import least_positive, least_whole
from lifetest_server.planning.lots.sampling import SamplingLaw
from lifetest_server.planning.requirement import Risks

ONE_STAGE = "No second stage of this size would shorten this test, so the plan has one."
_SIZES = 60
_REFINED = 12


@dataclass(frozen=True)
class TwoStages:
    first: float
    total: float
    accept_first: int
    reject_first: int
    accept_total: int


@dataclass(frozen=True)
class TwoStageSearch:
    """Finds the plan with the least mean expected size at the two levels, each stage counted in full."""

    law: SamplingLaw
    levels: tuple[float, float]
    risks: Risks
    ratio: float
    whole: bool

    def __post_init__(self) -> None:
        if not 0.25 <= self.ratio <= 4:
            raise InvalidInputError(f"must be from 0.25 to 4, got {self.ratio:g}", "second_stage_ratio")

    def best(self, single_size: float, single_count: int) -> TwoStages | None:
        """Scan the first stage's size, then shorten the best few plans as far as the consumer's risk allows."""
        firsts = np.linspace(0.85 / (1 + self.ratio), 1.0, _SIZES) * single_size
        if self.whole:
            firsts = np.unique(np.ceil(firsts))
        found = []
        for first in firsts[firsts + self._second(firsts) <= self.law.largest] if self.whole else firsts:
            centre = round((single_count + 0.5) * (first + self._second(first)) / single_size)
            reach = 2 + math.isqrt(single_count) // 3
            found += self._best_at(first, range(max(1, centre - reach), centre + reach + 1))
        shortened = [self._shortened(plan) for _, plan in sorted(found, key=lambda pair: pair[0])[:_REFINED]]
        return min(shortened, key=self.mean_size, default=None)

    def _second(self, first: Numeric) -> Numeric:
        return np.ceil(first * self.ratio) if self.whole else first * self.ratio

    def _best_at(self, first: float, totals: range) -> list[tuple[float, TwoStages]]:
        """For each final acceptance number, the best first-stage numbers; all pairs come from running sums."""
        (good, bad), second = self.levels, float(self._second(first))
        low = max(0, math.floor(first * good - 4 * math.sqrt(first * good)))
        counts = np.arange(low, min(math.ceil(first * bad + 4 * math.sqrt(first * bad)) + 3, totals[-1] + 1))
        if len(counts) < 2:
            return []
        chances = [self.law.exactly(counts, first, level) for level in self.levels]
        undecided = _between(np.cumsum(chances[0] + chances[1]) / 2)
        rejected, accepted = self.law.more_than(counts, first, good), self.law.at_most(counts, first, bad)
        allowed = np.array(totals)[:, None] - counts
        fails = np.cumsum(chances[0] * self.law.more_than(allowed, second, good, first, counts), axis=1)
        passes = np.cumsum(chances[1] * self.law.at_most(allowed, second, bad, first, counts), axis=1)
        found = []
        for total, failing, passing in zip(totals, fails, passes, strict=True):
            holds = (counts[:, None] < counts) & (counts <= total)
            holds &= rejected + _between(failing) <= self.risks.producer * (1 - 1e-4 * (not self.whole))
            holds &= accepted[:, None] + _between(passing) <= self.risks.consumer
            if holds.any():
                accept, last = np.unravel_index(np.where(holds, undecided, np.inf).argmin(), holds.shape)
                plan = TwoStages(first, first + second, int(counts[accept]), int(counts[last]) + 1, total)
                found.append((first + second * float(undecided[accept, last]), plan))
        return found

    def _shortened(self, plan: TwoStages) -> TwoStages:
        counts = np.arange(plan.accept_first + 1, plan.reject_first)

        def consumer_is_safe(first: float) -> bool:
            law, bad = self.law, self.levels[1]
            later = law.at_most(plan.accept_total - counts, self._second(first), bad, first, counts)
            risk = law.at_most(plan.accept_first, first, bad) + law.exactly(counts, first, bad) @ later
            return bool(risk <= self.risks.consumer * (1 - 1e-12))

        if self.whole:
            first = min(float(least_whole(consumer_is_safe, 1, plan.first)), plan.first)
        else:
            first = float(least_positive(consumer_is_safe, plan.first / 2, plan.first, 1e-8))
        total = first + float(self._second(first))
        return TwoStages(first, total, plan.accept_first, plan.reject_first, plan.accept_total)

    def mean_size(self, plan: TwoStages) -> float:
        counts = np.arange(plan.accept_first + 1, plan.reject_first)
        undecided = sum(float(self.law.exactly(counts, plan.first, level).sum()) for level in self.levels) / 2
        return plan.first + (plan.total - plan.first) * undecided


def _between(running_sum: Floats) -> Floats:
    """Entry (i, j) is the sum over i < k <= j."""
    return running_sum - running_sum[:, None]
