"""Minimal paths and cuts, read off the decision diagram from the bottom up."""

from lifetest_server.systems import limits
from lifetest_server.systems.decision_diagram import FAILS, WORKS, DecisionDiagram

_MOST_WORK = 5_000_000


def minimal_sets(diagram: DecisionDiagram, cuts: bool) -> list[list[int]] | None:
    """The items of each set, or None past the limit. A set is held as the bits of an integer."""
    goal = FAILS if cuts else WORKS
    nodes = {
        node: (variable, low, high) if cuts else (variable, high, low)
        for variable, *columns in diagram.levels
        for node, high, low in zip(*(column.tolist() for column in columns), strict=True)
    }
    sets, work = {goal: [0], 1 - goal: []}, 0
    for node, (variable, with_it, without) in nodes.items():
        sets[node] = list(sets[without])
        for members in sets[with_it]:
            # The item belongs in the set only if the others are not enough without it.
            at = without
            while at > WORKS:
                at, work = nodes[at][1 if members >> nodes[at][0] & 1 else 2], work + 1
            if at != goal:
                sets[node].append(members | 1 << variable)
        work += len(sets[node])
        if len(sets[node]) > limits.SETS.most or work > _MOST_WORK:
            return None
    if sum(members.bit_count() for members in sets[diagram.root]) > 100 * limits.SETS.most:
        return None
    listed = [[at for at, bit in enumerate(reversed(bin(members))) if bit == "1"] for members in sets[diagram.root]]
    return sorted(listed, key=lambda items: (len(items), items))
