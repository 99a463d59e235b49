"""A resolved diagram as one decision diagram over its items."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.systems.blocks import Block, Component, Item, Network, Standby, Vote
from lifetest_server.systems.decision_diagram import FAILS, WORKS, Builder, DecisionDiagram
from lifetest_server.systems.items import Items
from lifetest_server.systems.network import connection


@dataclass(frozen=True)
class Structure:
    """An item that fails short still conducts. The system then works if some path conducts and no
    path is shorted throughout, which is the same structure asked twice."""

    items: Items
    diagram: DecisionDiagram

    @classmethod
    def of(cls, system: Block) -> "Structure":
        builder = Builder()
        variables: dict[str, tuple[int, Item]] = {}
        root = _node(system, builder, variables)
        return cls(Items([item for _, item in variables.values()]), builder.finished(root))

    def chances(self, table: Floats) -> Floats:
        """From the items' behaviour, the system's chances to work and to have failed: (2, cases)."""
        conducts, *shorted = (self.diagram.chances(*question) for question in self._questions(table))
        if not shorted:
            return np.minimum(conducts, 1.0)
        works = conducts[0] - shorted[0][0]
        # The difference is only rounding once every item has failed one way or the other.
        return np.minimum((np.where(works > 1e-13 * conducts[0], works, 0.0), conducts[1] + shorted[0][0]), 1.0)

    def importances(self, table: Floats) -> Floats:
        """The rise in the system's chance of failure per rise in each item's: (items, cases)."""
        to_open, *to_short = (self.diagram.importances(*question) for question in self._questions(table))
        shares = self.items.short_shares[:, None]
        return (1 - shares) * to_open + shares * to_short[0] if to_short else to_open

    def _questions(self, table: Floats) -> list[tuple[Floats, Floats]]:
        works, fails, shares = table[0], table[1], self.items.short_shares[:, None]
        if not shares.any():
            return [(works, fails)]
        opens, shorts = (1 - shares) * fails, shares * fails
        return [(works + shorts, opens), (shorts, works + opens)]


def _node(block: Block | None, builder: Builder, variables: dict[str, tuple[int, Item]]) -> int:
    """Variables are ordered as they are met, which keeps a series-parallel diagram linear in size."""
    if isinstance(block, Component | Standby):
        return builder.item(variables.setdefault(block.name, (len(variables), block))[0])
    if isinstance(block, Network):
        return connection(builder, block, [_node(link.block, builder, variables) for link in block.links])
    assert isinstance(block, Vote)
    vote = _at_least(builder, block.k, [_node(part, builder, variables) for part in block.blocks])
    return vote if block.voter is None else builder.choose(vote, _node(block.voter, builder, variables), FAILS)


def _at_least(builder: Builder, k: int, nodes: Sequence[int]) -> int:
    """From the last block back: `rest[j]` works if at least j of the later blocks do."""
    rest = {0: WORKS}
    for before, node in reversed(list(enumerate(nodes))):
        needs = range(max(1, k - before), min(k, len(nodes) - before) + 1)
        rest = {0: WORKS} | {j: builder.choose(node, rest[j - 1], rest.get(j, FAILS)) for j in needs}
    return rest[k]
