"""Two-terminal networks, by a sweep over the links.

All that matters of the links already passed is which junctions on the sweep's front they have joined.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.systems.blocks import Network
from lifetest_server.systems.decision_diagram import FAILS, WORKS, Builder, Node

# For each junction on the front, the number of its group. The source's group is 0 and the sink's 1.
Front = tuple[int, ...]


def in_sweep_order(network: Network) -> Network:
    """Outwards from the source, which keeps the front narrow."""
    if not (network.source and network.sink) or network.source == network.sink:
        raise InvalidInputError("needs a source and a sink, which differ")
    neighbours = defaultdict(list)
    for link in network.links:
        neighbours[link.start].append(link.end)
        neighbours[link.end].append(link.start)
    queue, rank = [network.source], {network.source: 0}
    for junction in queue:
        for other in neighbours[junction]:
            if other not in rank:
                rank[other] = len(queue)
                queue.append(other)
    if stranded := next((junction for junction in (network.sink, *neighbours) if junction not in rank), None):
        raise InvalidInputError(f"is disconnected: no links lead from {network.source!r} to {stranded!r}")
    links = sorted(network.links, key=lambda link: sorted((rank[link.start], rank[link.end]), reverse=True))
    return replace(network, links=links)


def connection(builder: Builder, network: Network, link_nodes: Sequence[Node]) -> Node:
    """The node that works while the source is joined to the sink."""
    last_link = {junction: at for at, link in enumerate(network.links) for junction in (link.start, link.end)}
    front = [network.source, network.sink]
    states: dict[Front, None] = {(0, 1): None}
    layers: list[dict[Front, list[Front | int]]] = []
    for at, link in enumerate(network.links):
        new = [junction for junction in (link.start, link.end) if junction not in front]
        front += new
        ends = front.index(link.start), front.index(link.end)
        staying = [place for place, junction in enumerate(front) if last_link[junction] > at]
        layers.append({})
        for state in states:
            for _ in range(len(front) // 4 + 1):
                builder.count_step()
            groups = (*state, *range(len(front), len(front) + len(new)))
            kept, lost = sorted(groups[end] for end in ends)
            joined = tuple(kept if group == lost else group for group in groups)
            layers[-1][state] = [WORKS if (kept, lost) == (0, 1) else _next(joined, staying), _next(groups, staying)]
        front = [front[place] for place in staying]
        states = dict.fromkeys(state for pair in layers[-1].values() for state in pair if isinstance(state, tuple))
    below: dict[Front, Node] = {}
    ends_in = {WORKS: builder.works, FAILS: builder.fails}
    for node, layer in zip(reversed(link_nodes), reversed(layers), strict=True):
        below = {
            state: builder.choose(node, *(below[to] if isinstance(to, tuple) else ends_in[to] for to in pair))
            for state, pair in layer.items()
        }
    return below[0, 1]


def _next(groups: Front, staying: Sequence[int]) -> Front | int:
    left = [groups[place] for place in staying]
    if 0 not in left or 1 not in left:
        return FAILS
    numbers = {0: 0, 1: 1}
    return tuple(numbers.setdefault(group, len(numbers)) for group in left)
