"""A reduced, ordered binary decision diagram: a system's structure without its 2^n states.

OxiDD builds it, for block diagrams and fault trees alike. A chance of working and a chance of failing are each a sum
of products, with no subtraction, so both keep their digits however small they are.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.systems import limits

FAILS, WORKS = 0, 1
Node = BDDFunction
_MOST_NUMBERS = 8_000_000
# Most diagrams are small, and reserving room for a large one takes longer than they do.
_FIRST_ROOM = 2**17
_ENTANGLED = "is too entangled, by shared parts, large votes or a wide network"
_REMEDY = "Put parts that belong together next to each other, or evaluate independent sections apart."


class Builder:
    """A node is true while its part of the system works. Variables are ordered as they are made."""

    def __init__(self, room: int, deadline: float) -> None:
        self._manager, self._deadline = BDDManager(room, room // 4, 1), deadline
        self.works, self.fails = self._manager.true(), self._manager.false()
        self._steps = 0

    def item(self) -> Node:
        return self._manager.var(self._manager.add_vars(1)[0])

    def count_step(self) -> None:
        self._steps += 1
        if self._steps > limits.STEPS.most:
            raise limits.STEPS.exceeded(_ENTANGLED, "system", _REMEDY)

    def choose(self, condition: Node, then: Node, otherwise: Node) -> Node:
        self.count_step()
        if time.monotonic() > self._deadline:
            raise limits.SECONDS.exceeded(_ENTANGLED, "system", _REMEDY)
        return condition.ite(then, otherwise)

    def at_least(self, k: int, nodes: Sequence[Node]) -> Node:
        """From the last node back: `rest[j]` is true if at least j of the later nodes are."""
        rest = {0: self.works}
        for before, node in reversed(list(enumerate(nodes))):
            needs = range(max(1, k - before), min(k, len(nodes) - before) + 1)
            rest = {0: self.works} | {j: self.choose(node, rest[j - 1], rest.get(j, self.fails)) for j in needs}
        return rest[k]


def built(make: Callable[[Builder], Node]) -> "DecisionDiagram":
    """`make` may be called twice, and must start afresh."""
    deadline = time.monotonic() + limits.SECONDS.most
    for room in (_FIRST_ROOM, limits.NODES.most):
        builder = Builder(room, deadline)
        try:
            root = make(builder)
        except DDMemoryError:
            continue
        if root.node_count() <= limits.NODES.most // 3:
            return _as_arrays(root, builder)
    raise limits.NODES.exceeded(_ENTANGLED, "system", _REMEDY)


def _as_arrays(root: Node, builder: Builder) -> "DecisionDiagram":
    numbers = {builder.fails: FAILS, builder.works: WORKS}
    queue = [root] if numbers.setdefault(root, 2) == 2 else []
    cells = [-1, FAILS, FAILS, -1, WORKS, WORKS]
    for node in queue:
        cells.append(node.node_var() or 0)
        for child in node.cofactors() or ():
            number = numbers.setdefault(child, size := len(numbers))
            if number == size:
                queue.append(child)
            cells.append(number)
    variables, highs, lows = np.array(cells).reshape(-1, 3).T
    return DecisionDiagram(variables, highs, lows, numbers[root])


@dataclass(frozen=True)
class DecisionDiagram:
    """For each node: its variable, the node if that item works, and the node if it has failed."""

    variables: Integers
    highs: Integers
    lows: Integers
    root: int

    @property
    def size(self) -> int:
        return len(self.variables)

    @cached_property
    def levels(self) -> list[tuple[int, Integers, Integers, Integers]]:
        """From the bottom: variable, nodes, high, low."""
        order = np.argsort(-self.variables, kind="stable")[:-2]
        groups = np.split(order, np.flatnonzero(np.diff(self.variables[order])) + 1) if len(order) else []
        return [(int(self.variables[nodes[0]]), nodes, self.highs[nodes], self.lows[nodes]) for nodes in groups]

    def chances(self, works: Floats, fails: Floats) -> Floats:
        """From the items' chances (items, cases), the system's to work and to fail: (2, cases)."""
        return np.hstack([self._values(*part)[self.root].copy() for part in self._blocks(works, fails)])

    def importances(self, works: Floats, fails: Floats) -> Floats:
        """Birnbaum's measure of each item: (items, cases). It is negative where a failure helps."""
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
            found[variable] = (here * gains).sum(axis=0)
            np.add.at(reached, high, here * works[variable])
            np.add.at(reached, low, here * fails[variable])
        return found
