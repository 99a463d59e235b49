"""Everything that is reported of a block diagram."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, LimitExceededError, NumericRangeError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Level, Sides
from lifetest_server.distributions.lifetime import Lifetime
from lifetest_server.systems import limits
from lifetest_server.systems.blocks import Block, Component, Vote, parts_of
from lifetest_server.systems.bounds import (
    SystemBounds,
    life_notes,
    system_bounds,
    telling_moment,
    unfailed_note,
    without_bounds,
)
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
    capacities_at_time: Sequence[CapacityLevel] = ()
    bounds: SystemBounds | None = None


def evaluate_system(
    system: Block | None,
    components: Sequence[Component] = (),
    times: Sequence[float] = (),
    reliabilities: Sequence[float] = (),
    minimal_sets: bool = False,
    planned_outage: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
    skip_bounds: bool = False,
) -> SystemResult:
    level = Level(confidence, sides)
    limits.TIMES.check(len(times) + len(reliabilities), "times")
    at = np.array(checks.each(checks.non_negative, times, "times"))
    levels = np.array(checks.each(checks.fraction, reliabilities, "reliabilities"))
    block = resolved(system, components)
    structure = Structure.of(block)
    items = structure.items
    lifetime = Lifetime(lambda moments: structure.chances_at(items.best, moments)[:, 0])
    mttf = lifetime.mean() if items.timed else None
    moment = times[-1] if times else mttf if mttf and mttf < math.inf else 0.0
    then = items.best.without_repair(np.array([moment]))
    result = SystemResult(
        mttf=mttf,
        points=_points(structure, at),
        lives=[SystemLife(*pair) for pair in zip(reliabilities, lifetime.times_at(levels).tolist(), strict=True)]
        if reliabilities
        else [],
        importance_time=moment if items.timed else None,
        notes=[*islice(_listed_twice(block), 3), *_notes(structure, bool(times)), *life_notes(items.units)],
    )
    steady = items.best.in_steady_state() if items.repairable else None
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
        result = _with_capacities(result, block, structure, at)
    if items.tests and not skip_bounds:
        result = _with_bounds(result, structure, at, level)
    result = replace(result, importances=_importances(structure, then, steady))
    return _with_minimal_sets(result, structure, at) if minimal_sets else result


def _has_constant_rates(structure: Structure) -> bool:
    return all(unit.constant_rate is not None for unit in structure.items.timed)


def _with_capacities(result: SystemResult, block: Block, structure: Structure, times: Floats) -> SystemResult:
    items = structure.items

    def levels(table: Floats) -> list[CapacityLevel]:
        return capacity_levels(block, dict(zip(items.names, table[:, :, 0].T, strict=True)))

    if items.repairable or not items.timed:
        result = replace(result, capacities=levels(items.best.in_steady_state()))
    elif not len(times):
        problem = f"capacity levels are long-run chances, so {items.unrepaired[0]!r} needs an mttr; or give a time"
        raise InvalidInputError(problem, "system")
    if len(times) and items.timed and (not items.repairable or _has_constant_rates(structure)):
        over_time = items.best.with_repair if items.repairable else items.best.without_repair
        result = replace(result, capacities_at_time=levels(over_time(times[-1:])))
    return result


def _with_bounds(result: SystemResult, structure: Structure, times: Floats, level: Level) -> SystemResult:
    """A system that is too large for bounds still has its estimates."""
    at_times = [point.reliability for point in result.points] or [result.reliability or 0.0] * (
        not structure.items.timed
    )
    try:
        values = np.array(at_times), result.mttf, result.availability
        bounds = system_bounds(structure, times, telling_moment(structure, times), level, values)
    except (LimitExceededError, NumericRangeError) as why:
        return replace(result, notes=[*result.notes, without_bounds(why.problem)])
    return replace(result, bounds=bounds, notes=[*result.notes, *unfailed_note(bounds)])


def _points(structure: Structure, times: Floats) -> list[SystemPoint]:
    if not len(times):
        return []
    items = structure.items
    table = items.best.without_repair(times)
    # The density is each item's own times the chance that it is critical.
    rows = np.array((*structure.chances(table), (structure.importances(table) * table[2]).sum(axis=0)))
    over_time = items.repairable and _has_constant_rates(structure)
    return points_of(times, rows, structure.chances(items.best.with_repair(times))[0] if over_time else None)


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
        works, fails, _ = structure.items.best.without_repair(times)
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
    if over_time and not _has_constant_rates(structure):
        notes.append("Availability over time needs constant rates, so only its steady value is given.")
    return notes
