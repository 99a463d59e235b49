"""Builders of block diagrams, for `Client.evaluate_system`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from lifetest.errors import LifetestError
from lifetest.lives import with_sample
from lifetest.result import Result

__all__ = ["Block", "component", "copies", "k_of_n", "network", "parallel", "series", "standby"]

# Far beyond what a server takes, and short of where Python or protobuf would give up less clearly.
_DEEPEST = 32


@dataclass(frozen=True, repr=False)
class Block:
    """A part of a diagram. Make one with the functions of this module."""

    kind: str
    content: Mapping[str, Any]
    depth: int = 1
    count: int | None = None

    def to_message(self) -> dict[str, Any]:
        if self.depth > _DEEPEST:
            problem = f"system: is nested {self.depth} deep, which is beyond the limit `depth`. Flatten the diagram."
            raise LifetestError(problem, "LIMIT_EXCEEDED", field="system")
        return {self.kind: self.content, "count": self.count}

    def __repr__(self) -> str:
        return f"<{self.kind} {self.content.get('name') or 'block'}>"


def component(
    name: str,
    *,
    reliability: float | None = None,
    unreliability: float | None = None,
    rate: float | None = None,
    mtbf: float | None = None,
    distribution: str | Result | None = None,
    parameters: Mapping[str, float] | None = None,
    mttr: float | None = None,
    standby_rate: float | None = None,
    short_share: float | None = None,
    capacity: float | None = None,
    trials: int | None = None,
    failures: int | None = None,
    test: str | None = None,
    standby_model: Result | None = None,
) -> Block:
    """One physical item: the same name twice is the same item.

    Its life is a fixed `reliability`, a `rate` or `mtbf`, `failures` in `trials`, or a `distribution`: a fit, a law
    from `lifetest.lives`, or a family's name with its `parameters`. Trials and fits give the system bounds. See the
    Component message for the rest.
    """
    fields = {key: value for key, value in locals().items() if key not in ("distribution", "parameters")}
    model = None if distribution is None else with_sample(distribution, parameters)
    return Block("component", fields | {"model": model, "standby_model": standby_model and with_sample(standby_model)})


def series(*blocks: Block) -> Block:
    """Works while all the blocks do."""
    return _list("series", blocks)


def parallel(*blocks: Block) -> Block:
    """Works while any of the blocks does."""
    return _list("parallel", blocks)


def k_of_n(k: int, *blocks: Block, voter: Block | None = None) -> Block:
    """Works while at least `k` of the blocks do, and the voter."""
    return _group("k_of_n", {"k": k, "blocks": blocks, "voter": voter}, (*blocks, *([voter] if voter else [])))


def network(links: Iterable[tuple[str, str, Block]], *, source: str, sink: str) -> Block:
    """Works while working links join `source` to `sink`. A link is two junctions' names and a block."""
    rows = [{"start": start, "end": end, "block": block} for start, end, block in links]
    return _group("network", {"source": source, "sink": sink, "links": rows}, [row["block"] for row in rows])


def standby(
    *units: Block,
    spares: int = 0,
    needed: int | None = None,
    switch_reliability: float | None = None,
    crews: int | None = None,
    name: str | None = None,
    switch_rate: float | None = None,
) -> Block:
    """Components of which `needed` work and the rest wait, with `spares` more like the last."""
    fields = dict(locals())
    if any(not isinstance(unit, Block) or unit.kind != "component" or unit.count for unit in units):
        raise LifetestError("units: a standby group is made of single components", field="units")
    return Block("standby", fields | {"units": [unit.content for unit in units]})


def copies(block: Block, count: int) -> Block:
    """In a series, parallel or k_of_n: `count` separate items or blocks like this one."""
    return replace(block, count=count * (block.count or 1))


def _list(kind: str, blocks: tuple[Block, ...]) -> Block:
    """A series within a series is one series, so a diagram built up step by step stays shallow."""
    _group(kind, {}, blocks)
    flat: list[Block] = []
    for block in blocks:
        flat += (
            block.content["blocks"]
            if block.kind == kind and block.count is None and block.content["blocks"]
            else [block]
        )
    return _group(kind, {"blocks": flat}, flat)


def _group(kind: str, content: Mapping[str, Any], parts: Iterable[Any]) -> Block:
    depth = 0
    for part in parts:
        if not isinstance(part, Block):
            raise LifetestError(f"{kind}: takes blocks, one per argument; got a {type(part).__name__}", field=kind)
        depth = max(depth, part.depth)
    return Block(kind, content, depth + 1)
