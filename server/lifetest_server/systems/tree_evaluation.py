"""Everything that is reported of a fault tree."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, LimitExceededError, NumericRangeError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Level, Sides
from lifetest_server.basics.prose import counted, listed
from lifetest_server.inference.quantities import UNIT
from lifetest_server.inference.tested import Draws, about_knowledge
from lifetest_server.inference.uncertainty import DRAWS, Uncertainty
from lifetest_server.systems import limits
from lifetest_server.systems.bounds import SystemBounds, affordable, bounds_with, life_notes, without_bounds
from lifetest_server.systems.cut_sets import leading_cut_sets
from lifetest_server.systems.fault_tree import BasicEvent, CommonCause, FaultTree, Gate
from lifetest_server.systems.items import Behaviour, Items


@dataclass(frozen=True)
class EventImportance:
    name: str
    probability: float
    birnbaum: float
    criticality: float | None
    achievement_worth: float | None
    reduction_worth: float | None


@dataclass(frozen=True)
class CutSet:
    names: list[str]
    probability: float
    share: float | None


@dataclass(frozen=True)
class TreeResult:
    probability: float
    top: str
    importances: list[EventImportance]
    cut_sets: list[CutSet]
    bounds: SystemBounds | None
    notes: list[str]
    assumptions: list[str]


def evaluate_fault_tree(
    gates: Sequence[Gate] = (),
    events: Sequence[BasicEvent] = (),
    common_causes: Sequence[CommonCause] = (),
    top: str | None = None,
    mission_time: float | None = None,
    cut_sets: int = 10,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
) -> TreeResult:
    level = Level(confidence, sides)
    limits.SETS.check(checks.non_negative(cut_sets, "cut_sets"), "cut_sets")
    tree = FaultTree.of(gates, events, common_causes, top)
    items, diagram = tree.structure.items, tree.structure.diagram
    _check_time(items, mission_time)
    works, fails = _table(items.best, mission_time)
    chance = min(float(diagram.chances(works, fails)[1, 0]), 1.0)
    sets, ended = leading_cut_sets(diagram, fails[:, 0], cut_sets)
    products = [float(fails[members, 0].prod()) for members in sets]
    notes = [f"The search for cut sets was stopped after {counted(len(sets), 'set')}."] * (not ended)
    notes += life_notes(items.units)
    if tree.unused:
        others = f" and {len(tree.unused) - 5:,} more" * (len(tree.unused) > 5)
        notes.append(f"Not under the top gate, and so left out: {', '.join(tree.unused[:5])}{others}.")
    if not tree.coherent:
        notes.append(
            "With NOT or XOR gates a failure can also prevent the top event. An importance may then be negative, and "
            "a cut set causes the top event only while other events don't occur. The top probability is still exact."
        )
    bounds = None
    try:
        bounds = _bounds(tree, mission_time, chance, level) if items.tests else None
    except (LimitExceededError, NumericRangeError) as why:
        notes.append(without_bounds(why.problem))
    return TreeResult(
        chance,
        tree.top,
        _importances(tree, works, fails, chance),
        [
            CutSet(
                sorted(items.names[at] for at in members),
                product,
                min(product / chance, 1.0) if chance and tree.coherent else None,
            )
            for members, product in zip(sets, products, strict=True)
        ],
        bounds,
        notes,
        _assumptions(items, bool(common_causes), mission_time, bounds is not None),
    )


def _check_time(items: Items, time: float | None) -> None:
    if time is None and items.unrepaired:
        raise InvalidInputError(f"is required, since {items.unrepaired[0]!r} has a life and no mttr", "mission_time")
    for unit in items.timed if time is not None and checks.non_negative(time, "mission_time") >= 0 else ():
        if unit.mttr and unit.constant_rate is None:
            problem = "with repair, a time needs a constant rate; leave out the mission_time for the steady state"
            raise InvalidInputError(problem, f"events[{unit.name}].mttr")


def _table(behaviour: Behaviour, time: float | None) -> Floats:
    return (behaviour.in_steady_state() if time is None else behaviour.with_repair(np.array([time])))[:2]


def _importances(tree: FaultTree, works: Floats, fails: Floats, chance: float) -> list[EventImportance]:
    rows, slopes = [], tree.structure.diagram.importances(works, fails)[:, 0].tolist()
    for name, (up, down), birnbaum in zip(
        tree.structure.items.names, np.hstack((works, fails)).tolist(), slopes, strict=True
    ):
        row = EventImportance(name, down, birnbaum, None, None, None)
        if chance:
            share = min(birnbaum * down / chance, 1.0)
            reduction = 1 / (1 - share) if share < 1 - 1e-12 else math.inf
            row = replace(
                row,
                criticality=share,
                achievement_worth=max(1 + up * birnbaum / chance, 0.0),
                reduction_worth=reduction,
            )
        rows.append(row)
    return sorted(rows, key=lambda row: (-round(row.criticality or 0.0, 12), row.name))


def _bounds(tree: FaultTree, time: float | None, chance: float, level: Level) -> SystemBounds:
    items, diagram = tree.structure.items, tree.structure.diagram

    def risks(draws: Draws, count: int) -> Floats:
        return diagram.chances(*_table(items.under(draws, count), time))[1:]

    most = affordable(items, diagram.size, 5 + len(items.tests) // 3)
    uncertainty = Uncertainty(items.tests, risks, level, min(most, 10 * DRAWS), min(most, DRAWS))
    ((high, low, tilt),) = uncertainty.rows(lambda draws: risks(draws, uncertainty.count))
    # Where a failure may help, either set of draws may give either bound.
    ends = [uncertainty.estimate(chance, *pair, tilt, UNIT) for pair in [(low, high), (high, low)][: 2 - tree.coherent]]
    widest = replace(ends[0], lower=min(it.lower or 0.0 for it in ends), upper=max(it.upper or 0.0 for it in ends))
    return bounds_with(uncertainty, items.units, probability=widest)


def _assumptions(items: Items, common: bool, time: float | None, bounded: bool) -> list[str]:
    said = [f"The basic events are independent{', but for the common causes given' * common}."]
    if repaired := [unit.name for unit in items.timed if unit.mttr]:
        when = "in the steady state" if time is None else "at the mission's end"
        some = listed(repaired) if len(repaired) < 4 else "Events with an mttr"
        said.append(
            f"{some} {'is' if len(repaired) == 1 else 'are'} repaired, so this is the chance of being down {when}."
        )
    return [*said, about_knowledge(bounded, "events' figures")]
