"""A fault tree as it is described, checked, and built into the decision diagram that block diagrams use."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, LimitExceededError, within
from lifetest_server.basics.prose import listed
from lifetest_server.distributions.composed import Life, Stressed
from lifetest_server.systems import limits
from lifetest_server.systems.blocks import Component
from lifetest_server.systems.decision_diagram import Builder, Node, built
from lifetest_server.systems.items import Items
from lifetest_server.systems.structure import Structure


class GateKind(StrEnum):
    AND = auto()
    OR = auto()
    K_OF_N = auto()
    NOT = auto()
    XOR = auto()


@dataclass(frozen=True)
class Gate:
    name: str = ""
    kind: GateKind | None = None
    inputs: Sequence[str] = ()
    k: int | None = None
    label: str = ""


@dataclass(frozen=True)
class BasicEvent:
    name: str = ""
    probability: float | None = None
    rate: float | None = None
    mtbf: float | None = None
    model: Life | None = None
    mttr: float | None = None
    trials: int | None = None
    failures: int | None = None
    test: str = ""
    label: str = ""

    def as_component(self) -> Component:
        lives = {name: vars(self)[name] for name in ("rate", "mtbf", "model", "trials")}
        if checks.exactly_one(probability=self.probability, **lives) == "probability":
            checks.probability(self.probability, "probability")
        component = Component(
            self.name, unreliability=self.probability, mttr=self.mttr, failures=self.failures, test=self.test, **lives
        )
        component.check()
        return component.with_its_trials()


@dataclass(frozen=True)
class CommonCause:
    name: str = ""
    events: Sequence[str] = ()
    beta: float | None = None


@dataclass(frozen=True)
class FaultTree:
    top: str
    structure: Structure
    unused: list[str]
    coherent: bool

    @classmethod
    def of(
        cls, gates: Sequence[Gate], events: Sequence[BasicEvent], causes: Sequence[CommonCause], top: str | None
    ) -> "FaultTree":
        limits.COMPONENTS.check(len(gates) + len(events), "gates")
        by_name, parts = _described(gates, events)
        top = _top(by_name, top)
        common = _with_common_causes(parts, causes, by_name)
        order = list(_inputs_first(by_name, top))
        met: dict[str, Node] = {}

        def make(builder: Builder) -> Node:
            met.clear()
            nodes: dict[str, Node] = {}
            for name in order:
                if name in by_name:
                    nodes[name] = _gate(builder, by_name[name], [nodes[it] for it in _gates_first(by_name, name)])
                    continue
                own = [name] if name not in common else [common[name], name]
                for part in own:
                    met[part] = met[part] if part in met else builder.item()
                nodes[name] = builder.at_least(len(own), [met[part] for part in own])
            return nodes[top]

        try:
            diagram = built(make)
        except LimitExceededError as refusal:
            raise LimitExceededError(f"the tree {refusal.problem}", "gates") from None
        items, reached = Items([parts[name] for name in met]), set(order)
        met.clear()
        unused = [name for name in (*by_name, *(it.name for it in events)) if name not in reached]
        coherent = not any(by_name[name].kind in (GateKind.NOT, GateKind.XOR) for name in reached & by_name.keys())
        return cls(top, Structure(items, diagram), unused, coherent)


def _described(gates: Sequence[Gate], events: Sequence[BasicEvent]) -> tuple[dict[str, Gate], dict[str, Component]]:
    names: set[str] = set()
    checks.given(gates or None, "gates")
    for field, described in (("gates", [it.name for it in gates]), ("events", [it.name for it in events])):
        for number, name in enumerate(described, start=1):
            if not name.strip() or name in names:
                raise InvalidInputError("each gate and event needs a name of its own", f"{field}[{name or number}]")
            names.add(name)
    parts = {}
    for event in events:
        with within(f"events[{event.name}]"):
            parts[event.name] = event.as_component()
    for gate in gates:
        with within(f"gates[{gate.name}]"):
            _check_gate(gate, names)
    return {gate.name: gate for gate in gates}, parts


def _check_gate(gate: Gate, names: set[str]) -> None:
    kind, count = checks.given(gate.kind, "kind"), len(checks.given(gate.inputs or None, "inputs"))
    for name in gate.inputs:
        if name not in names:
            raise InvalidInputError(f"{name!r} is neither a gate nor an event", "inputs")
    if kind == GateKind.NOT and count != 1:
        raise InvalidInputError(f"a NOT gate has one, not {count}", "inputs")
    if kind in (GateKind.K_OF_N, GateKind.XOR) and len(set(gate.inputs)) < count:
        raise InvalidInputError("name one event twice, which this gate would count twice", "inputs")
    if kind != GateKind.K_OF_N:
        checks.unused(f"to an {kind.upper()} gate", k=gate.k)
    elif not 1 <= checks.given(gate.k, "k") <= count:
        raise InvalidInputError(f"must be from 1 to the {count} inputs, got {gate.k}", "k")


def _top(gates: dict[str, Gate], top: str | None) -> str:
    if top is not None:
        if top not in gates:
            raise InvalidInputError(f"there is no gate {top!r}", "top")
        return top
    inputs = {name for gate in gates.values() for name in gate.inputs}
    roots = [name for name in gates if name not in inputs] or list(gates)[:1]
    if len(roots) > 1:
        raise InvalidInputError(f"is required, since {listed(roots[:6])} each feed no other gate", "top")
    return roots[0]


def _gates_first(gates: dict[str, Gate], name: str) -> list[str]:
    """With a gate's own events ordered after those of its subtrees, the diagram is far smaller on most trees."""
    return sorted(gates[name].inputs, key=lambda it: it not in gates)


def _inputs_first(gates: dict[str, Gate], top: str) -> Iterator[str]:
    """Depth first, with a stack of its own since a tree may be thousands of gates deep."""
    path, done = {top: iter(_gates_first(gates, top))}, set()
    while path:
        name, inputs = next(reversed(path.items()))
        following = next((it for it in inputs if it not in done), None)
        if following is None:
            path.popitem()
            done.add(name)
            yield name
        elif following in path:
            loop = [*list(path)[list(path).index(following) :][:8], following]
            raise InvalidInputError(f"the gates form a loop: {' → '.join(loop)}", f"gates[{name}].inputs")
        else:
            path[following] = iter(_gates_first(gates, following) if following in gates else ())


def _gate(builder: Builder, gate: Gate, inputs: Sequence[Node]) -> Node:
    """A node is true while its event has not occurred."""
    if gate.kind == GateKind.NOT:
        return builder.choose(inputs[0], builder.fails, builder.works)
    if gate.kind == GateKind.XOR:
        even = inputs[-1]
        for node in inputs[-2::-1]:
            even = builder.choose(node, even, builder.choose(even, builder.fails, builder.works))
        return even
    needed = {GateKind.AND: len(inputs), GateKind.OR: 1}.get(gate.kind or GateKind.OR) or gate.k or 1
    return builder.at_least(len(inputs) - needed + 1, inputs)


def _with_common_causes(
    parts: dict[str, Component], causes: Sequence[CommonCause], gates: dict[str, Gate]
) -> dict[str, str]:
    """Splits each member of `parts` into its own share and the group's, and gives each member's group."""
    groups: dict[str, str] = {}
    for number, cause in enumerate(causes, start=1):
        name = cause.name or f"common cause of {listed(list(cause.events[:3]) or ['nothing'])}"
        with within(f"common_causes[{cause.name or number}]"):
            beta = checks.probability(cause.beta, "beta")
            if name in parts or name in gates:
                raise InvalidInputError("is that of a gate or an event too", "name")
            if len(set(cause.events)) < 2:
                raise InvalidInputError("give two or more", "events")
            for member in dict.fromkeys(cause.events):
                if member not in parts or member in groups or member in groups.values():
                    raise InvalidInputError(f"{member!r} is no event, or is in another group already", "events")
                if parts[member].unnamed != parts[cause.events[0]].unnamed:
                    problem = f"the beta factor is for like events, but {member!r} differs from {cause.events[0]!r}"
                    raise InvalidInputError(problem, "events")
                groups[member] = name
        whole = parts[cause.events[0]]
        parts[name] = _share_of(whole, beta, name)
        parts |= {member: _share_of(whole, 1 - beta, member) for member in cause.events}
    return groups


def _share_of(whole: Component, share: float, name: str) -> Component:
    """Of a life's hazard, or of a chance."""
    if whole.life is None or not share:
        fixed = whole if whole.is_fixed else Component(unreliability=0.0)
        return replace(fixed, name=name, share=share)
    # With repair it is a share of the failures in the long run, and so the mean life is divided by it.
    life = Stressed((whole.life,), time_factor=share) if whole.mttr else Stressed((whole.life,), hazard_factor=share)
    return replace(whole, name=name, rate=None, mtbf=None, model=life)
