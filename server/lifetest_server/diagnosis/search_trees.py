"""Decision trees that find one suspect among several: the best by dynamic programming, and those of greedy rules.

A set of suspects is a bit mask. V(S) is the least, over the tests that split S, of cost × P(S) + V(fails) + V(passes).
"""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Flags, Floats, Integers
from lifetest_server.diagnosis import limits

# Which test to make among these suspects, of which there are two or more.
Policy = Callable[[Integers], int]
_MOST_SPLITS, _MOST_DENSE, _TIE = 1_500_000, 22, 1e-12


def _information(chances: Floats) -> Floats:
    entropy: Floats = special.entr(chances) + special.entr(np.maximum(1 - chances, 0.0))
    return entropy


# Each rates the tests by their chance to fail, the share of the suspects that fail them, and their cost.
RULES: dict[str, Callable[[Floats, Floats, Floats], Floats]] = {
    "Most information for the cost": lambda chances, shares, costs: _information(chances) / costs,
    "Least cost over the chance of failing": lambda chances, shares, costs: chances / costs,
    "Most information": lambda chances, shares, costs: _information(chances),
    "Halving the suspects": lambda chances, shares, costs: _information(shares),
    "Tracing back from the output": lambda chances, shares, costs: shares,
}


@dataclass(frozen=True)
class Node:
    suspects: Integers
    test: int | None
    spent: float


@dataclass(frozen=True)
class Search:
    fails: Flags  # (suspects, tests), with no two rows alike
    chances: Floats
    costs: Floats

    def walk(self, policy: Policy) -> Iterator[Node]:
        """Depth first, with a failure's branch before a pass's."""
        waiting = [(np.arange(len(self.chances)), 0.0)]
        while waiting:
            suspects, spent = waiting.pop()
            test = policy(suspects) if len(suspects) > 1 else None
            yield Node(suspects, test, spent)
            if test is not None:
                failing = self.fails[suspects, test]
                waiting += [(suspects[side], spent + self.costs[test]) for side in (~failing, failing)]

    def cost_of(self, policy: Policy) -> tuple[float, float]:
        """The mean, and the highest."""
        ends = [node for node in self.walk(policy) if node.test is None]
        return float(sum(node.spent * self.chances[node.suspects[0]] for node in ends)), float(
            max(it.spent for it in ends)
        )

    def greedy(self, rule: str) -> Policy:
        def policy(suspects: Integers) -> int:
            rows, weights = self.fails[suspects], self.chances[suspects]
            shares = rows.mean(axis=0)
            chances = weights @ rows / weights.sum() if weights.any() else shares
            merits = np.where((shares > 0) & (shares < 1), RULES[rule](chances, shares, self.costs), -1.0)
            return int(np.argmax(merits >= merits.max() * (1 - _TIE)))

        return policy

    @property
    def is_solved(self) -> bool:
        return self._values is not None

    def best_tests(self, suspects: Integers) -> list[int]:
        assert self._values is not None
        whole, chance = sum(1 << at for at in suspects.tolist()), self.chances[suspects].sum()
        totals = {
            test: self.costs[test] * chance + self._values[whole & mask] + self._values[whole & ~mask]
            for test, mask in enumerate(self._masks)
            if 0 != whole & mask != whole
        }
        least = min(totals.values())
        return [test for test, total in totals.items() if total <= least * (1 + _TIE)]

    @property
    def least_possible(self) -> float:
        """A path uses no test twice and is on average no shorter than Huffman's; and it must part each pair."""
        heap, depth = sorted(self.chances.tolist()), 0.0
        while len(heap) > 1:
            joined = heapq.heappop(heap) + heapq.heappop(heap)
            heapq.heappush(heap, joined)
            depth += joined
        order = np.argsort(self.costs)
        rows, costs = self.fails[:, order], self.costs[order]
        dearest = [costs[(rows != row).argmax(axis=1)].max() for row in rows]
        return max(float(np.interp(depth, range(len(costs) + 1), [0, *costs.cumsum()])), float(self.chances @ dearest))

    @cached_property
    def _masks(self) -> list[int]:
        return [int.from_bytes(np.packbits(column, bitorder="little").tobytes(), "little") for column in self.fails.T]

    @cached_property
    def _values(self) -> Floats | dict[int, float] | None:
        count, work = len(self.chances), len(self.costs) << len(self.chances)
        if count > _MOST_DENSE or work > limits.EXACT_SEARCH.most:
            return self._over_reached_sets(_MOST_SPLITS)
        return self._over_reached_sets(work // 200) or self._over_all_sets()

    def _over_reached_sets(self, most: int) -> dict[int, float] | None:
        count = len(self.chances)
        sets, seen = [(1 << count) - 1], {0, (1 << count) - 1}
        for whole in sets:
            new = {part for mask in self._masks for part in (whole & mask, whole & ~mask)} - seen
            seen |= new
            sets += new
            if len(sets) * len(self._masks) > most:
                return None
        values, tests = dict[int, float](), list(zip(self._masks, self.costs.tolist(), strict=True))
        for whole in sorted(sets, key=int.bit_count):
            members = np.unpackbits(
                np.frombuffer(whole.to_bytes(count // 8 + 1, "little"), np.uint8), count=count, bitorder="little"
            )
            chance = float(self.chances @ members)
            splits = (
                cost * chance + values[part] + values[whole ^ part]
                for mask, cost in tests
                if 0 != (part := whole & mask) != whole
            )
            values[whole] = min(splits, default=0.0)
        return values

    def _over_all_sets(self) -> Floats:
        """By size. A test that does not split a set meets that set's own value, which is still infinite."""
        chances = np.zeros(1)
        for chance in self.chances:
            chances = np.append(chances, chances + chance)
        sizes = np.bitwise_count(np.arange(len(chances), dtype=np.int32))
        values = np.where(sizes < 2, 0.0, np.inf)
        for size in range(2, len(self.chances) + 1):
            sets = np.flatnonzero(sizes == size)
            best, own = values[sets], chances[sets]
            for mask, cost in zip(self._masks, self.costs, strict=True):
                np.minimum(best, cost * own + values[sets & mask] + values[sets & ~mask], out=best)
            values[sets] = best
        return values
