"""Confidence bounds on a system whose parts are known only from tests."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.estimate import Estimate, Level, Sides
from lifetest_server.basics.prose import listed
from lifetest_server.distributions.composed import Composed, Life, below_zero_note
from lifetest_server.distributions.lifetime import means_of
from lifetest_server.distributions.sums import Sum
from lifetest_server.inference.limits import TESTS
from lifetest_server.inference.quantities import POSITIVE, UNIT
from lifetest_server.inference.tested import Draws, reasons_unbounded, some, tests_of
from lifetest_server.inference.uncertainty import DRAWS, Uncertainty
from lifetest_server.systems import limits
from lifetest_server.systems.blocks import Component, Standby
from lifetest_server.systems.items import Items
from lifetest_server.systems.standby import has_constant_rates, state_count
from lifetest_server.systems.structure import Structure

_FEWEST_DRAWS, _SKETCHED, _MTTF_POINTS = 400, 15, 100
_CONVOLUTION = 700


@dataclass(frozen=True)
class TestShare:
    name: str
    parts: list[str]
    failures: int
    narrowing: float


@dataclass(frozen=True)
class SystemBounds:
    confidence: float
    sides: Sides
    tests: list[TestShare]
    test_next: str
    reliability: Sequence[Estimate] = ()
    mttf: Estimate | None = None
    availability: Estimate | None = None
    probability: Estimate | None = None


def bounds_with(uncertainty: Uncertainty, units: Sequence[Component], **estimates: object) -> SystemBounds:
    """Adds which test would narrow the bounds most."""
    shares = []
    for test, narrowing in zip(uncertainty.tests, uncertainty.narrowings(), strict=True):
        parts = list(dict.fromkeys(unit.name.partition("#")[0] for unit in units if test in unit.tests))
        shares.append(
            TestShare(", ".join(parts) if test.name.startswith("fit ") else test.name, parts, test.failures, narrowing)
        )
    shares.sort(key=lambda share: -share.narrowing)
    level = uncertainty.level
    return SystemBounds(level.confidence, level.sides, shares, shares[0].parts[0], **estimates)  # type: ignore[arg-type]


def affordable(items: Items, nodes: int, cases: int) -> int:
    """How many draws the limit allows, each of so many cases."""
    TESTS.check(len(items.tests))
    groups = [kind for kind in items.kinds if isinstance(kind, Standby) and any(unit.tests for unit in kind.units)]
    each = nodes + 10 * len(items.names) + sum(map(_cost, groups)) + _CONVOLUTION * _summed(items)
    draws = limits.BOUND_WORK.most // (each * cases)
    if draws < _FEWEST_DRAWS:
        raise limits.BOUND_WORK.exceeded("the model is too large for bounds", "system", "Ask for fewer times.")
    return draws


def _cost(group: Standby) -> int:
    if has_constant_rates(group):
        return 30 * state_count(group) ** 2 + state_count(group) ** 3
    aged = any(unit.standby_model for unit in group.units)
    return (len(group.units) + group.spares) * (2 if aged else 1) * _CONVOLUTION


def _summed(items: Items) -> int:
    """The lives that are convolved anew for each draw, within the components' laws."""

    def count(life: Life | None) -> int:
        if not isinstance(life, Composed) or not any(tests_of(life)):
            return 0
        return sum(map(count, life.parts)) + len(life.parts) * isinstance(life, Sum)

    return sum(count(life) for life in {unit.model for unit in items.units})


def system_bounds(
    structure: Structure, times: Floats, moment: float, level: Level, values: tuple[Floats, float | None, float | None]
) -> SystemBounds:
    """`values` are the estimates: of the reliability at each time, the MTTF and the availability."""
    items, (reliabilities, mttf, availability) = structure.items, values
    asked = times if len(times) or items.timed else np.zeros(1)
    probes = np.array([moment, moment / 30])

    def risks(draws: Draws, count: int) -> Floats:
        behaviour = items.under(draws, count)
        early: Floats = structure.chances(behaviour.without_repair(probes))[1].reshape(count, 2).T
        if not items.repairable:
            return early
        steady = structure.chances(behaviour.in_steady_state())[1:]
        return np.vstack((early, steady) if len(times) else (steady, early))

    most = affordable(
        items, structure.diagram.size, len(asked) + _MTTF_POINTS * bool(items.timed) + len(items.tests) + 3
    )
    convolved = _summed(items) or any(isinstance(it, Standby) and not has_constant_rates(it) for it in items.kinds)
    usual = DRAWS // (8 if any(unit.standby_model for unit in items.units) else 4) if convolved else DRAWS
    uncertainty = Uncertainty(items.tests, risks, level, min(most, 10 * DRAWS), min(most, usual))
    count = uncertainty.count

    def results(draws: Draws) -> Floats:
        behaviour, few = items.under(draws, count), items.under(some(draws, slice(_SKETCHED)), _SKETCHED)
        rows = [structure.works_at(behaviour, asked, count).T] if len(asked) else []
        if items.timed:
            rows.append(
                means_of(
                    lambda at: structure.works_at(behaviour, at, count),
                    lambda at: structure.works_at(few, at, _SKETCHED),
                )[None]
            )
        if items.repairable:
            rows.append(structure.chances(behaviour.in_steady_state())[:1])
        return np.vstack(rows)

    found = iter(uncertainty.rows(results))
    at_times = [
        uncertainty.estimate(value, *next(found), UNIT, time if len(times) else None)
        for value, time in zip(reliabilities.tolist(), asked.tolist(), strict=True)
    ]
    return bounds_with(
        uncertainty,
        items.units,
        reliability=at_times,
        mttf=None if mttf is None else uncertainty.estimate(mttf, *next(found), POSITIVE),
        availability=None if availability is None else uncertainty.estimate(availability, *next(found), UNIT),
    )


def telling_moment(structure: Structure, times: Floats) -> float:
    """The last time that was asked for, or else about when a tenth of the systems have failed."""
    items = structure.items
    if not items.timed or (len(times) and times[-1] > 0):
        return float(times[-1]) if len(times) else 0.0
    TESTS.check(len(items.tests))
    shares = np.tile((np.arange(_SKETCHED) + 0.5) / _SKETCHED, (3, 1))
    behaviour = items.under({test: test.drawn(shares, 1.0) for test in items.tests}, _SKETCHED)
    mean = float(np.median(means_of(lambda at: structure.works_at(behaviour, at, _SKETCHED))))
    return mean / 5 if 0 < mean < np.inf else 1.0


def without_bounds(why: str) -> str:
    return f"The error of the parts' tests is NOT allowed for, and there are no bounds: {why.rstrip('.')}."


def unfailed_note(bounds: SystemBounds) -> list[str]:
    names = [share.name for share in bounds.tests if not share.failures]
    note = (
        f"No unit failed in the test of {', '.join(names[:5])}. The estimates take that as perfect; rely on the bounds."
    )
    return [note] * bool(names)


def life_notes(units: Sequence[Component]) -> list[str]:
    lives = {unit.name.partition("#")[0]: unit.model for unit in units if unit.model}
    reasons = [(name, why) for name, life in lives.items() for why in reasons_unbounded(life)]
    notes = [f"The error of the fit of {name} is NOT allowed for: {why}" for name, why in reasons[:5]]
    if early := [name for name, life in lives.items() if below_zero_note(life)]:
        notes.append(
            f"The law of {listed(early[:5])} has some lives below 0. They count as failed from the start, but a "
            "standby group leaves them out. Set `truncated` to leave them out everywhere."
        )
    return notes
