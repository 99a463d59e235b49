"""A Markov chain generated from components, a structure, and rules for rates that depend on what has failed.

A state says how many of each kind have failed. The copies of one component in one list are one kind.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Flags, Floats, Numeric
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.inference.tested import Draws
from lifetest_server.systems import limits
from lifetest_server.systems.blocks import Block, Component, Copies, Standby, Vote, parts_of
from lifetest_server.systems.capacity import capacity_levels, has_capacities
from lifetest_server.systems.markov import Chain
from lifetest_server.systems.resolution import resolved
from lifetest_server.systems.structure import Structure

_State = tuple[int, ...]
# Without repair the states that are down become one, so more than the limit are looked at.
_LOOKED_AT = 50


@dataclass(frozen=True)
class RateRule:
    failed: Sequence[str] = ()
    component: str = ""
    rate: float | None = None
    factor: float | None = None


@dataclass(frozen=True)
class LoadSharing:
    components: Sequence[str] = ()
    exponent: float = 1.0


@dataclass(frozen=True)
class StateOutput:
    working: Sequence[str] = ()
    output: float | None = None


@dataclass(frozen=True)
class Generated:
    system: Block | None
    components: Sequence[Component]
    rules: Sequence[RateRule]
    load_sharing: Sequence[LoadSharing]
    outputs: Sequence[StateOutput]
    crews: int | None

    def __post_init__(self) -> None:
        limits.STATES.check(len(self.rules) + len(self.load_sharing), "rules")
        if self.crews is not None:
            checks.positive(self.crews, "crews")
        _ = self._members  # first, so that a fault of the diagram is not laid to a rule
        for number, rule in enumerate(self.rules, start=1):
            with within(f"rules[{number}]"):
                self._named([rule.component], "component")
                self._counted(rule.failed, "failed")
                given = checks.exactly_one(rate=rule.rate, factor=rule.factor)
                checks.non_negative(getattr(rule, given), given)
        for number, group in enumerate(self.load_sharing, start=1):
            with within(f"load_sharing[{number}]"):
                checks.non_negative(group.exponent, "exponent")
                if self._sizes[self._named(group.components, "components")].sum() < 2:
                    raise InvalidInputError("must be two or more, to share a load", "components")

    @property
    def kinds(self) -> list[Component]:
        return [members[0] for members in self._members.values()]

    def chain(self, draws: Draws) -> Chain:
        rates = [kind.drawn(draws).constant_rate for kind in self.kinds]
        states, down = self._kept
        number = {state: at for at, state in enumerate(states)}
        moves = [
            (at, number.get(target, len(states)), rate)
            for at, state in enumerate(states)
            for target, rate in self._transitions(state, rates)
        ]
        return Chain.of([*map(self._name, states), "down"][: len(down)], down, moves)

    @cached_property
    def rewards(self) -> Floats | None:
        """The output in each state."""
        if not self._delivers:
            return None
        if self.outputs:
            return np.array([self._listed_outputs.get(state, 0.0) for state in self._states])
        chances = (dict(zip(self._structure.items.names, row, strict=True)) for row in self._table.T)
        levels = np.array(
            [max(capacity_levels(self._block, it), key=lambda level: level.probability).capacity for it in chances]
        )
        if not np.isfinite(levels).all():
            raise InvalidInputError("has a path with no capacity given, so its output has no limit", "system")
        return levels

    def first_order(self, times: Floats) -> Floats:
        assert self.rewards is not None
        total = np.full(len(times), self.rewards[0])
        for at, kind in enumerate(self.kinds):
            rate, mending = kind.constant_rate or 0.0, 1 / (kind.mttr or math.inf)
            failed = -rate * np.expm1(-(rate + mending) * times) / (rate + mending or 1.0)
            alone = self._states.index(tuple(int(other == at) for other in range(len(self.kinds))))
            total -= self._sizes[at] * failed * (self.rewards[0] - self.rewards[alone])
        return total

    @cached_property
    def _block(self) -> Block:
        return resolved(
            self.system or Vote("parallel", checks.given(self.components or None, "components")), self.components
        )

    @cached_property
    def _structure(self) -> Structure:
        structure = Structure.of(self._block)
        if any(isinstance(kind, Standby) for kind in structure.items.kinds):
            raise InvalidInputError(
                "can't hold a standby group. Use parallel, and rules for the waiting units' rates", "system"
            )
        for unit in structure.items.units:
            if unit.constant_rate is None or unit.short_share:
                raise InvalidInputError(
                    f"{unit.name!r} needs a constant rate, and no shorts, in a Markov model", "system"
                )
        return structure

    @cached_property
    def _members(self) -> dict[str, list[Component]]:
        uses, members = Counter(_names_in(self.system)), dict[str, list[Component]]()
        alike = {name for name in _copied(self.system) if uses[name] == 1}
        for unit in self._structure.items.units:
            original = unit.name.rpartition("#")[0]
            members.setdefault(original if original in alike else unit.name, []).append(unit)
        return members

    @cached_property
    def _sizes(self) -> Floats:
        return np.array([len(members) for members in self._members.values()])

    @cached_property
    def _delivers(self) -> bool:
        return bool(self.outputs) or has_capacities(self._block)

    @cached_property
    def _merges_down(self) -> bool:
        return not self._delivers and not any(kind.mttr for kind in self.kinds)

    @cached_property
    def _states(self) -> list[_State]:
        count = math.prod(len(members) + 1 for members in self._members.values())
        if count > limits.STATES.most * (_LOOKED_AT if self._merges_down else 1):
            advice = "Give like components as copies, and evaluate those that no rule touches apart."
            raise limits.STATES.exceeded(
                f"its {len(self.kinds):,} kinds of component give too many states", "system", advice
            )
        return sorted(
            product(*(range(int(size) + 1) for size in self._sizes)), key=lambda state: (sum(state), state[::-1])
        )

    @cached_property
    def _table(self) -> Floats:
        """Whether each item works, and whether it has failed: (2, items, states)."""
        places = {
            unit.name: (at, rank) for at, units in enumerate(self._members.values()) for rank, unit in enumerate(units)
        }
        kinds, ranks = np.array([places[name] for name in self._structure.items.names]).T
        failed = 1.0 * (np.array(self._states)[:, kinds] > ranks).T
        return np.array((1 - failed, failed))

    @cached_property
    def _kept(self) -> tuple[list[_State], Flags]:
        """The states of the chain and which are down, with perhaps one more that stands for all that are."""
        down = np.asarray(self.rewards) == 0 if self.system is None else self._structure.chances(self._table)[1] > 0.5
        if not self._merges_down:
            return self._states, down
        up = [state for state, failed in zip(self._states, down, strict=True) if not failed]
        limits.STATES.check(len(up) + 1, "system", "Give like components as copies.")
        return up, np.arange(len(up) + 1) == len(up)

    @cached_property
    def _listed_outputs(self) -> dict[_State, float]:
        found: dict[_State, float] = {}
        for number, row in enumerate(self.outputs, start=1):
            with within(f"outputs[{number}]"):
                working = self._counted(row.working, "working")
                if working.keys() - self._members.keys():
                    raise InvalidInputError("must name each copy within copies by itself, as pump#1#2", "working")
                state = tuple(len(members) - working[name] for name, members in self._members.items())
                if state in found:
                    raise InvalidInputError("is listed twice", "working")
                found[state] = checks.non_negative(row.output, "output")
        if not found.get(self._states[0]):
            raise InvalidInputError("must give an output above 0 for all the components working", "outputs")
        return found

    def _named(self, names: Sequence[str], field: str = "") -> list[int]:
        """The kinds that these names mean."""
        found = {
            name: [at for at, own in enumerate(self._members) if name in (own, own.partition("#")[0])] for name in names
        }
        for name in (name for name, kinds in found.items() if not kinds):
            raise InvalidInputError(f"{name!r} is none of the components: {', '.join(list(self._members)[:20])}", field)
        return sorted({at for kinds in found.values() for at in kinds})

    def _counted(self, names: Sequence[str], field: str) -> Counter[str]:
        counts = Counter(names)
        for name, count in counts.items():
            if count > self._sizes[self._named([name], field)].sum():
                raise InvalidInputError(f"names {name!r} {count} times, which is more than there are", field)
        return counts

    def _transitions(self, state: _State, rates: Sequence[Numeric]) -> Iterator[tuple[_State, Numeric]]:
        failed, now, crews = np.array(state), list(rates), self.crews or sum(state)
        for rule in sorted(self.rules, key=lambda rule: len(rule.failed)):
            if all(failed[self._named([name])].sum() >= count for name, count in Counter(rule.failed).items()):
                for at in self._named([rule.component]):
                    now[at] = rates[at] * rule.factor if rule.rate is None else rule.rate
        for group in self.load_sharing:
            sharing = self._named(group.components)
            load = self._sizes[sharing].sum() / max((self._sizes - failed)[sharing].sum(), 1)
            now = [rate * load**group.exponent if at in sharing else rate for at, rate in enumerate(now)]
        for at, kind in enumerate(self.kinds):
            more, fewer = ((*state[:at], state[at] + change, *state[at + 1 :]) for change in (1, -1))
            if state[at] < self._sizes[at]:
                yield more, (self._sizes[at] - state[at]) * now[at]
            if kind.mttr and (mended := min(state[at], crews)):
                crews -= mended
                yield fewer, mended / kind.mttr

    def _name(self, state: _State) -> str:
        rows = zip(self._members.items(), state, strict=True)
        failed = [f"{count} × {name}" if members[1:] else name for (name, members), count in rows if count]
        return f"{', '.join(failed)} failed" if failed else "all working"


def _names_in(block: Block | None) -> Iterator[str]:
    if isinstance(block, Component):
        yield block.name
    for part in parts_of(block):
        yield from _names_in(part)


def _copied(block: Block | None) -> Iterator[str]:
    """The components that are copied by themselves, and not within other copies."""
    if not isinstance(block, Copies):
        for part in parts_of(block):
            yield from _copied(part)
    elif isinstance(block.block, Component):
        yield block.block.name
