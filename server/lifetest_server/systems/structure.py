"""A resolved diagram as one decision diagram over its items."""

from dataclasses import dataclass

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.systems.blocks import Block, Component, Item, Network, Standby, Vote
from lifetest_server.systems.decision_diagram import Builder, DecisionDiagram, Node, built
from lifetest_server.systems.items import Behaviour, Items
from lifetest_server.systems.network import connection


@dataclass(frozen=True)
class Structure:
    """An item that fails short still conducts. The system then works if some path conducts and no
    path is shorted throughout, which is the same structure asked twice."""

    items: Items
    diagram: DecisionDiagram

    @classmethod
    def of(cls, system: Block) -> "Structure":
        met: dict[str, tuple[Node, Item]] = {}

        def make(builder: Builder) -> Node:
            met.clear()
            return _node(system, builder, met)

        diagram = built(make)
        return cls(Items([item for _, item in met.values()]), diagram)

    def chances_at(self, behaviour: Behaviour, times: Floats, count: int = 1) -> Floats:
        """Without repair, a few times at once: (2, draws, times)."""
        size = max(1, 3_000_000 // (len(self.items.names) * count))
        parts = (behaviour.without_repair(times[start : start + size]) for start in range(0, len(times), size))
        return np.concatenate([self.chances(table).reshape(2, count, -1) for table in parts], axis=2)

    def works_at(self, behaviour: Behaviour, times: Floats, count: int) -> Floats:
        works: Floats = self.chances_at(behaviour, times, count)[0]
        return works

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
        to_open, *to_short = (
            np.maximum(self.diagram.importances(*question), 0.0) for question in self._questions(table)
        )
        shares = self.items.short_shares[:, None]
        return (1 - shares) * to_open + shares * to_short[0] if to_short else to_open

    def _questions(self, table: Floats) -> list[tuple[Floats, Floats]]:
        works, fails, shares = table[0], table[1], self.items.short_shares[:, None]
        if not shares.any():
            return [(works, fails)]
        opens, shorts = (1 - shares) * fails, shares * fails
        return [(works + shorts, opens), (shorts, works + opens)]


def _node(block: Block | None, builder: Builder, met: dict[str, tuple[Node, Item]]) -> Node:
    """Variables are ordered as they are met, which keeps a series-parallel diagram linear in size."""
    if isinstance(block, Component | Standby):
        if block.name not in met:
            met[block.name] = builder.item(), block
        return met[block.name][0]
    if isinstance(block, Network):
        return connection(builder, block, [_node(link.block, builder, met) for link in block.links])
    assert isinstance(block, Vote)
    vote = builder.at_least(block.k, [_node(part, builder, met) for part in block.blocks])
    return vote if block.voter is None else builder.choose(vote, _node(block.voter, builder, met), builder.fails)
