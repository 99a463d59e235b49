"""Checks a diagram, and gives every name its one description. Errors point at the place in the model."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.systems import limits
from lifetest_server.systems.blocks import Block, Component, Copies, Link, Network, Standby, Vote, parts_of
from lifetest_server.systems.network import in_sweep_order
from lifetest_server.systems.standby import check_standby


def resolved(system: Block | None, components: Sequence[Component] = (), place: str = "system") -> Block:
    """The diagram without copies or bare names, and with each network's links in the order to sweep them."""
    resolver = _Resolver()
    for number, component in enumerate(components, start=1):
        with within(f"components[{component.name or number}]"):
            resolver.describe(component)
    with within(place):
        for component in _described_in(system):
            resolver.described.setdefault(component.name, component)
        block = resolver.one(system, "", 1)
    for name in resolver.exclusive:
        if resolver.uses[name] > 1:
            raise InvalidInputError(
                f"{name!r} is a standby group or one of its units, and appears again elsewhere", place
            )
    return block


def _described_in(block: Block | None) -> Iterator[Component]:
    if isinstance(block, Component) and not block.only_named:
        yield block
    for part in parts_of(block):
        yield from _described_in(part)


class _Resolver:
    def __init__(self) -> None:
        self.described: dict[str, Component] = {}
        self.uses: Counter[str] = Counter()
        self.exclusive: set[str] = set()
        self._groups: dict[str, Standby] = {}
        self._places = 0

    def describe(self, component: Component) -> None:
        component.check()
        if self.described.setdefault(component.name, component) != component:
            raise InvalidInputError(f"{component.name!r} is described twice, in different ways; one name is one item")

    def one(self, block: Block | None, suffix: str, depth: int) -> Block:
        limits.DEPTH.check(depth, "", "Flatten the diagram.")
        if isinstance(block, Component):
            component = self._component(block, suffix)
            checks.unused(
                "outside a standby group", standby_rate=component.standby_rate, standby_model=component.standby_model
            )
            return component
        if isinstance(block, Standby):
            with within("standby"):
                return self._standby(block, suffix)
        if isinstance(block, Vote):
            return self._vote(block, suffix, depth)
        if isinstance(block, Network):
            with within("network"):
                return self._network(block, suffix, depth)
        if isinstance(block, Copies):
            raise InvalidInputError("applies only to a block in a series, parallel or k_of_n list", "count")
        raise InvalidInputError("is empty; give a component, series, parallel, k_of_n, network or standby")

    def _component(self, component: Component, suffix: str) -> Component:
        self._places += 1
        limits.COMPONENTS.check(self._places)
        if not component.name.strip():
            raise InvalidInputError("a component needs a name", "name")
        if component.name not in self.described:
            raise InvalidInputError(f"the component {component.name!r} is not described anywhere")
        with within(component.name):
            self.describe(self.described[component.name] if component.only_named else component)
        name = component.name + suffix
        if suffix and name in self.described:
            raise InvalidInputError(f"a copy would be called {name!r}, which is another component's name")
        self.uses[name] += 1
        return replace(self.described[component.name].with_its_trials(), name=name)

    def _standby(self, group: Standby, suffix: str) -> Standby:
        name = (group.name or f"{group.units[0].name if group.units else ''} with spares") + suffix
        first = name not in self._groups
        if first:
            self._groups[name] = group
            self.uses[name] += 1
        elif self._groups[name] != group:
            raise InvalidInputError(f"{name!r} is described twice, in different ways; one name is one item")
        units = tuple(self._component(unit, suffix) for unit in group.units)
        if not first:
            self.uses.subtract(unit.name for unit in units)
        self.exclusive |= {name, *(unit.name for unit in units)}
        group = replace(group, name=name, units=units)
        check_standby(group)
        return group

    def _vote(self, vote: Vote, suffix: str, depth: int) -> Vote:
        blocks = []
        for number, block in enumerate(vote.blocks, start=1):
            with within(f"{vote.form}[{number}]"):
                if isinstance(block, Copies):
                    limits.COMPONENTS.check(checks.positive(block.count, "count"), "count")
                    blocks += [self.one(block.block, f"{suffix}#{n + 1}", depth + 1) for n in range(block.count)]
                else:
                    blocks.append(self.one(block, suffix, depth + 1))
        k = {"series": len(blocks), "parallel": 1}.get(vote.form, vote.k)
        if not blocks:
            raise InvalidInputError("has no blocks", vote.form)
        if not 1 <= k <= len(blocks):
            raise InvalidInputError(f"must be from 1 to the {len(blocks)} blocks, got {k}", "k_of_n.k")
        with within("k_of_n.voter"):
            return Vote(vote.form, blocks, k, self.one(vote.voter, suffix, depth + 1) if vote.voter else None)

    def _network(self, network: Network, suffix: str, depth: int) -> Network:
        links = []
        for number, link in enumerate(network.links, start=1):
            with within(f"links[{number}]"):
                if not (link.start and link.end) or link.start == link.end:
                    raise InvalidInputError("must join two different, named junctions")
                links.append(Link(link.start, link.end, self.one(link.block, suffix, depth + 1)))
        return in_sweep_order(replace(network, links=links))
