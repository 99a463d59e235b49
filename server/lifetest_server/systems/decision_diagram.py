"""A reduced, ordered binary decision diagram: a system's structure without its 2^n states.

A chance of working and a chance of failing are each a sum of products, with no subtraction, so both keep
their digits however small they are.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.systems import limits

FAILS, WORKS = 0, 1
_LEAF = 10**9
_MOST_NUMBERS = 8_000_000


class Builder:
    def __init__(self) -> None:
        # A node is its variable, the node if that item works, and the node if it has failed.
        self.nodes: list[tuple[int, int, int]] = [(_LEAF, FAILS, FAILS), (_LEAF, WORKS, WORKS)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}
        self._steps = 0

    def item(self, variable: int) -> int:
        return self._node(variable, WORKS, FAILS)

    def count_step(self) -> None:
        self._steps += 1
        if self._steps > limits.NODES.most:
            problem = "the diagram is too entangled, by shared components, large votes or a wide network"
            raise limits.NODES.exceeded(problem, "system", "Put blocks that share a component next to each other.")

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        """If-then-else, with a stack of its own since a path may be thousands of nodes long."""
        goal = (condition, then, otherwise)
        stack = [goal]
        while stack:
            self.count_step()
            task = stack[-1]
            if self._known(task) is not None:
                stack.pop()
                continue
            nodes = [self.nodes[number] for number in task]
            top = min(nodes)[0]
            (a, b, c), (d, e, f) = (
                [node[side] if node[0] == top else number for node, number in zip(nodes, task, strict=True)]
                for side in (1, 2)
            )
            high, low = self._known((a, b, c)), self._known((d, e, f))
            if high is None or low is None:
                stack.append((a, b, c) if high is None else (d, e, f))
            else:
                self._choices[stack.pop()] = self._node(top, high, low)
        return self._known(goal) or FAILS

    def finished(self, root: int) -> "DecisionDiagram":
        numbers, pending = {FAILS: FAILS, WORKS: WORKS}, [root]
        levels = defaultdict(list)
        while pending:
            if (node := pending.pop()) not in numbers:
                numbers[node] = len(numbers)
                levels[self.nodes[node][0]].append(node)
                pending += self.nodes[node][1:]
        rows: list[Any] = [
            (variable, *np.array([[numbers[n] for n in (node, *self.nodes[node][1:])] for node in levels[variable]]).T)
            for variable in sorted(levels, reverse=True)
        ]
        return DecisionDiagram(rows, numbers[root], len(numbers))

    def _known(self, task: tuple[int, int, int]) -> int | None:
        condition, then, otherwise = task
        if condition <= WORKS or then == otherwise:
            return otherwise if condition == FAILS else then
        return condition if (then, otherwise) == (WORKS, FAILS) else self._choices.get(task)

    def _node(self, variable: int, high: int, low: int) -> int:
        if high == low:
            return high
        node = (variable, high, low)
        if node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
        return self._numbers[node]


@dataclass(frozen=True)
class DecisionDiagram:
    levels: list[tuple[int, Integers, Integers, Integers]]  # from the bottom: variable, nodes, high, low
    root: int
    size: int

    def chances(self, works: Floats, fails: Floats) -> Floats:
        """From the items' chances (items, cases), the system's to work and to fail: (2, cases)."""
        return np.hstack([self._values(*part)[self.root] for part in self._blocks(works, fails)])

    def importances(self, works: Floats, fails: Floats) -> Floats:
        """Birnbaum's measure of each item: (items, cases)."""
        return np.hstack([self._importances(*part) for part in self._blocks(works, fails)])

    def _blocks(self, works: Floats, fails: Floats) -> list[tuple[Floats, Floats]]:
        width = max(1, _MOST_NUMBERS // self.size)
        return [(works[:, at : at + width], fails[:, at : at + width]) for at in range(0, works.shape[1], width)]

    def _values(self, works: Floats, fails: Floats) -> Floats:
        values = np.zeros((self.size, 2, works.shape[1]))
        values[WORKS, 0] = values[FAILS, 1] = 1.0
        for variable, nodes, high, low in self.levels:
            values[nodes] = works[variable] * values[high] + fails[variable] * values[low]
        return values

    def _importances(self, works: Floats, fails: Floats) -> Floats:
        values, found = self._values(works, fails), np.zeros_like(works)
        reached = np.zeros((self.size, works.shape[1]))
        reached[self.root] = 1.0
        for variable, nodes, high, low in reversed(self.levels):
            up, down, here = values[high], values[low], reached[nodes]
            # The difference is taken between whichever two chances are the smaller.
            gains = np.where(up[:, 0] < down[:, 1], up[:, 0] - down[:, 0], down[:, 1] - up[:, 1])
            found[variable] = np.maximum((here * gains).sum(axis=0), 0.0)
            np.add.at(reached, high, here * works[variable])
            np.add.at(reached, low, here * fails[variable])
        return found
