"""A series system's requirement shared among its parts: by weights, or at least cost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.costs.redesign import CostCurve


@dataclass(frozen=True)
class WeightedPart:
    name: str = ""
    weight: float | None = None
    rate: float | None = None
    cost: float | None = None
    exponent: float | None = None


@dataclass(frozen=True)
class Allocation:
    name: str
    rate: float
    rejectable_mtbf: float
    acceptable_mtbf: float | None
    reliability: float | None
    cost: float | None


@dataclass(frozen=True)
class Allocations:
    rate: float
    parts: list[Allocation]
    cost: float | None
    proportional_cost: float | None


def allocate_requirement(
    parts: Sequence[WeightedPart] = (),
    mtbf: float | None = None,
    reliability: float | None = None,
    mission_time: float | None = None,
    acceptable_mtbf: float | None = None,
) -> Allocations:
    checks.given(parts or None, "parts")
    if mission_time is not None or reliability is not None:
        checks.positive(mission_time, "mission_time")
    if checks.exactly_one(mtbf=mtbf, reliability=reliability) == "mtbf":
        rate = 1 / checks.positive(mtbf, "mtbf")
    else:
        rate = -math.log(checks.fraction(reliability, "reliability")) / (mission_time or 1.0)
    if acceptable_mtbf is not None and checks.positive(acceptable_mtbf, "acceptable_mtbf") * rate <= 1:
        raise InvalidInputError("must be above the least MTBF", "acceptable_mtbf")
    costs, total, proportional = [None] * len(parts), None, None
    if any((part.rate, part.cost, part.exponent) != (None, None, None) for part in parts):
        curve = _cost_curve(parts)
        rates = curve.meeting(rate).tolist()
        costs = np.ravel(curve.cost_at(np.array(rates))).tolist()
        total = float(np.sum(curve.cost_at(np.array(rates))))
        proportional = float(np.sum(curve.cost_at(curve.rate * min(rate / np.sum(curve.rate), 1.0))))
    else:
        weights = checks.each(
            checks.positive, [1.0 if it.weight is None else it.weight for it in parts], "parts.weight"
        )
        whole = math.fsum(weights)
        rates = [rate * (weight / whole) for weight in weights]
    rows = [
        Allocation(
            part.name,
            own,
            1 / own,
            acceptable_mtbf and acceptable_mtbf * rate / own,
            mission_time and math.exp(-own * mission_time),
            cost,
        )
        for part, own, cost in zip(parts, rates, costs, strict=True)
    ]
    return Allocations(rate, rows, total, proportional)


def _cost_curve(parts: Sequence[WeightedPart]) -> CostCurve:
    rows = []
    for number, part in enumerate(parts, start=1):
        with within(f"parts[{part.name or number}]"):
            checks.unused("where parts have costs", weight=part.weight)
            given = {"rate": part.rate, "cost": part.cost, "exponent": 1.0 if part.exponent is None else part.exponent}
            rows.append([checks.positive(value, name) for name, value in given.items()])
    return CostCurve(*np.array(rows).T)
