"""Everything that is reported of a block diagram."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.distributions.lifetime import Lifetime
from lifetest_server.systems import limits
from lifetest_server.systems.blocks import Block, Component, Vote, parts_of
from lifetest_server.systems.capacity import CapacityLevel, capacity_levels, has_capacities
from lifetest_server.systems.minimal_sets import minimal_sets as find_minimal_sets
from lifetest_server.systems.points import SystemPoint, Uptime, points_of, uptime
from lifetest_server.systems.resolution import resolved
from lifetest_server.systems.structure import Structure


@dataclass(frozen=True)
class SystemLife:
    reliability: float
    time: float


@dataclass(frozen=True)
class Importance:
    name: str
    birnbaum: float
    criticality: float
    availability_criticality: float | None


@dataclass(frozen=True)
class ComponentSet:
    names: list[str]


@dataclass(frozen=True)
class SystemResult(Uptime):
    reliability: float | None = None
    unreliability: float | None = None
    mttf: float | None = None
    availability_with_outage: float | None = None
    points: Sequence[SystemPoint] = ()
    lives: Sequence[SystemLife] = ()
    importance_time: float | None = None
    importances: Sequence[Importance] = ()
    minimal_paths: Sequence[ComponentSet] = ()
    minimal_cuts: Sequence[ComponentSet] = ()
    capacities: Sequence[CapacityLevel] = ()
    notes: list[str] = field(default_factory=list)


def evaluate_system(
    system: Block | None,
    components: Sequence[Component] = (),
    times: Sequence[float] = (),
    reliabilities: Sequence[float] = (),
    minimal_sets: bool = False,
    planned_outage: float | None = None,
) -> SystemResult:
    limits.TIMES.check(len(times) + len(reliabilities), "times")
    at = np.array(checks.each(checks.non_negative, times, "times"))
    levels = np.array(checks.each(checks.fraction, reliabilities, "reliabilities"))
    block = resolved(system, components)
    structure = Structure.of(block)
    items = structure.items
    lifetime = Lifetime(lambda moments: _chances_in_blocks(structure, moments))
    mttf = lifetime.mean() if items.timed else None
    moment = times[-1] if times else mttf if mttf and mttf < math.inf else 0.0
    then = items.without_repair(np.array([moment]))
    result = SystemResult(
        mttf=mttf,
        points=_points(structure, at),
        lives=[SystemLife(*pair) for pair in zip(reliabilities, lifetime.times_at(levels).tolist(), strict=True)]
        if reliabilities
        else [],
        importance_time=moment if items.timed else None,
        notes=[*islice(_listed_twice(block), 3), *_notes(structure, bool(times))],
    )
    steady = items.in_steady_state() if items.repairable else None
    if not items.timed:
        works, fails = structure.chances(then)[:, 0].tolist()
        result = replace(result, reliability=works, unreliability=fails)
    if steady is not None:
        frequency = float((structure.importances(steady) * steady[2]).sum())
        up, down = structure.chances(steady)[:, 0].tolist()
        result = replace(result, **vars(uptime(up, down, frequency)))
    if planned_outage is not None:
        if result.availability is None or not 0 <= planned_outage < 1:
            raise InvalidInputError("must be a share from 0 to below 1, and needs repair times", "planned_outage")
        result = replace(result, availability_with_outage=result.availability * (1 - planned_outage))
    if has_capacities(block):
        if items.timed and steady is None:
            raise InvalidInputError(
                f"capacity levels are long-run chances, so {items.unrepaired[0]!r} needs an mttr", "system"
            )
        chances = (then if steady is None else steady)[:, :, 0].T
        result = replace(result, capacities=capacity_levels(block, dict(zip(items.names, chances, strict=True))))
    result = replace(result, importances=_importances(structure, then, steady))
    return _with_minimal_sets(result, structure, at) if minimal_sets else result


def _chances_in_blocks(structure: Structure, times: Floats) -> Floats:
    size = max(1, 3_000_000 // len(structure.items.names))
    parts = (structure.items.without_repair(times[start : start + size]) for start in range(0, len(times), size))
    return np.hstack([structure.chances(table) for table in parts])


def _points(structure: Structure, times: Floats) -> list[SystemPoint]:
    if not len(times):
        return []
    items = structure.items
    table = items.without_repair(times)
    # The density is each item's own times the chance that it is critical.
    rows = np.array((*structure.chances(table), (structure.importances(table) * table[2]).sum(axis=0)))
    over_time = items.repairable and all(unit.constant_rate for unit in items.timed)
    return points_of(times, rows, structure.chances(items.with_repair(times))[0] if over_time else None)


def _importances(structure: Structure, then: Floats, steady: Floats | None) -> list[Importance]:
    def measures(table: Floats) -> tuple[list[float], list[float]]:
        birnbaum, failed = structure.importances(table)[:, 0], structure.chances(table)[1, 0]
        return birnbaum.tolist(), np.minimum(birnbaum * table[1, :, 0] / (failed or 1.0), 1.0).tolist()

    names = structure.items.names
    long_run = [None] * len(names) if steady is None else measures(steady)[1]
    rows = [Importance(*row) for row in zip(names, *measures(then), long_run, strict=True)]
    return sorted(rows, key=lambda row: -(row.criticality if steady is None else row.availability_criticality or 0.0))


def _with_minimal_sets(result: SystemResult, structure: Structure, times: Floats) -> SystemResult:
    paths, cuts = (find_minimal_sets(structure.diagram, cuts) for cuts in (False, True))
    named = [
        [ComponentSet([structure.items.names[at] for at in members]) for members in sets or ()]
        for sets in (paths, cuts)
    ]
    notes = [
        f"The minimal {name} are not listed: they pass the limit `{limits.SETS.name}` of {limits.SETS.most:,}, "
        "or are too large."
        for name, sets in (("paths", paths), ("cuts", cuts))
        if sets is None
    ]
    points = result.points
    if paths and cuts and len(times) and not structure.items.short_shares.any():
        works, fails, _ = structure.items.without_repair(times)
        lower = np.prod([1 - fails[members].prod(axis=0) for members in cuts], axis=0)
        upper = 1 - np.prod([1 - works[members].prod(axis=0) for members in paths], axis=0)
        points = [
            replace(p, lower_bound=low, upper_bound=high) for p, low, high in zip(points, lower, upper, strict=True)
        ]
    return replace(result, points=points, minimal_paths=named[0], minimal_cuts=named[1], notes=result.notes + notes)


def _listed_twice(block: Block | None) -> Iterator[str]:
    if isinstance(block, Vote):
        names = Counter(part.name for part in block.blocks if isinstance(part, Component))
        for name in (name for name, count in names.items() if count > 1):
            yield f"{name!r} is repeated in a {block.form} block, but is one item. For several, give a count."
    for part in parts_of(block):
        yield from _listed_twice(part)


def _notes(structure: Structure, over_time: bool) -> list[str]:
    items = structure.items
    if 0 < len(items.unrepaired) < len(items.timed):
        return [f"No availability is given, because {items.unrepaired[0]!r} has no mttr."]
    if not items.repairable:
        return []
    notes = ["Reliability, hazard and MTTF are without repair. Availability is with it."]
    if over_time and not all(unit.constant_rate for unit in items.timed):
        notes.append("Availability over time needs constant rates, so only its steady value is given.")
    return notes
