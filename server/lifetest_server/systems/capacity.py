"""The output of a multi-state plant: blocks in series deliver their least, and in parallel their sum."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.systems import limits
from lifetest_server.systems.blocks import Block, Component, Standby, Vote, parts_of

_Levels = tuple[Floats, Floats]


@dataclass(frozen=True)
class CapacityLevel:
    capacity: float
    probability: float
    at_least: float


def has_capacities(block: Block | None) -> bool:
    return block.capacity is not None if isinstance(block, Component) else any(map(has_capacities, parts_of(block)))


def capacity_levels(system: Block, chances: Mapping[str, Floats]) -> list[CapacityLevel]:
    """`chances` are each item's to work and to have failed."""
    levels, probabilities = (column[::-1] for column in _levels(system, dict(chances)))
    at_least = np.minimum(np.cumsum(probabilities), 1.0)
    return [CapacityLevel(*row) for row in zip(levels.tolist(), probabilities.tolist(), at_least.tolist(), strict=True)]


def _levels(block: Block, unused: dict[str, Floats]) -> _Levels:
    if isinstance(block, Component | Standby) and block.name in unused:
        capacity = block.capacity if isinstance(block, Component) else None
        if not (isinstance(block, Component) and block.short_share):
            return np.array([capacity or math.inf, 0.0]), unused.pop(block.name)[:2]
    if not isinstance(block, Vote) or block.form == "k_of_n":
        raise InvalidInputError(
            "capacities need a diagram of series and parallel blocks, with each component once and none failing short",
            "system",
        )
    combine = np.minimum if block.form == "series" else np.add

    def joined(first: _Levels, second: _Levels) -> _Levels:
        # Single precision makes sums that differ only by rounding one level.
        outputs = combine.outer(first[0], second[0]).ravel()
        _, kept, which = np.unique(outputs.astype(np.float32), return_index=True, return_inverse=True)
        limits.CAPACITY_LEVELS.check(len(kept), "system", "Round the capacities.")
        return outputs[kept], np.bincount(which, np.outer(first[1], second[1]).ravel()).astype(float)

    nothing = np.array([math.inf if block.form == "series" else 0.0]), np.ones(1)
    return reduce(joined, (_levels(part, unused) for part in block.blocks), nothing)
