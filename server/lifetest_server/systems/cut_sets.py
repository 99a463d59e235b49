"""The likeliest minimal cut sets of a decision diagram, without listing them all.

Each path to failure gives a set, of the items that have failed on it. Paths are taken in falling order of their sets'
chances, by a best-first search that knows the best completion from every node. A set that holds an earlier one is not
minimal. With NOT gates, a set is one whose failures are enough while all else works.
"""

import heapq

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.systems.decision_diagram import FAILS, WORKS, DecisionDiagram

_MOST_STEPS = 600_000
# Whole costs make equal chances tie exactly. Each item costs at least 1, so that a set comes before its supersets.
_COST_UNITS = 1e9


def leading_cut_sets(diagram: DecisionDiagram, fails: Floats, wanted: int) -> tuple[list[list[int]], bool]:
    """The items of each set, and whether the search ended by itself."""
    costs = np.round(-_COST_UNITS * np.log(np.clip(fails, 1e-300, 1.0))) + 1
    rest = np.zeros(diagram.size)
    rest[WORKS] = np.inf
    for variable, nodes, high, low in diagram.levels:
        rest[nodes] = np.minimum(rest[high], costs[variable] + rest[low])
    found: list[int] = []
    # The cost of the best completion, the step at which it was queued, its node, and its set as the bits of an integer.
    queue, steps = [(float(rest[diagram.root]), 0, diagram.root, 0)] * (diagram.root != WORKS), 0
    while queue and len(found) < wanted and steps < _MOST_STEPS:
        best, _, node, members = heapq.heappop(queue)
        steps += 1 + len(found) // 20
        if any(members & earlier == earlier for earlier in found):
            continue
        if node == FAILS:
            found.append(members)
            continue
        variable, spent = int(diagram.variables[node]), best - rest[node]
        for child, cost, joined in (
            (diagram.highs[node], 0.0, members),
            (diagram.lows[node], costs[variable], members | 1 << variable),
        ):
            if child != WORKS:
                heapq.heappush(queue, (float(spent + cost + rest[child]), -steps, int(child), joined))
    sets = [[at for at, bit in enumerate(reversed(bin(members))) if bit == "1"] for members in found]
    return sets, steps < _MOST_STEPS
