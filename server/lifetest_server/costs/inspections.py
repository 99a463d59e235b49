"""Failures that stay hidden until an inspection finds them. What is found is put right at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Level, Sides
from lifetest_server.basics.prose import percent, timed
from lifetest_server.costs.search import Ageing, CostPoint, about_life, cheapest, cost_curve
from lifetest_server.distributions.composed import Life, constant_rate, from_zero, rate_or_model
from lifetest_server.inference.quantities import UNIT
from lifetest_server.inference.tested import as_drawn
from lifetest_server.inference.uncertainty import uncertainty_of

# After so many intervals, a failure is as likely at any point of one.
_SUMMED = np.arange(257.0)


@dataclass(frozen=True)
class InspectionPlan:
    summary: str
    assumptions: list[str]
    interval: float | None = None
    availability: Estimate | None = None
    without_inspection: float | None = None
    with_full_coverage: float | None = None
    effectiveness: float | None = None
    best_interval: float | None = None
    best_cost_rate: float | None = None
    cost_rate: float | None = None
    square_root_rule: float | None = None
    curve: Sequence[CostPoint] = ()


@dataclass(frozen=True)
class _Inspected:
    life: Life
    coverage: float
    per_overhaul: int

    def availability(self, intervals: Floats, drawn: Life | None = None) -> Floats:
        """Under its life, or under many like it."""
        rate = constant_rate(drawn or self.life)
        if rate is None:
            return self._ageing(intervals, from_zero(drawn or self.life))
        unseen = -(1 - self.coverage) * rate * intervals
        shares: Floats = (
            special.exprel(-rate * intervals) * special.exprel(unseen * self.per_overhaul) / special.exprel(unseen)
        )
        return shares

    def _ageing(self, intervals: Floats, life: Life) -> Floats:
        """A cycle ends at the first inspection after the failure."""
        ages = intervals[:, None] * _SUMMED
        left = np.asarray(life.reliability(ages.ravel()))
        inspected = np.trapezoid(left.reshape(*left.shape[:-1], *ages.shape), ages)
        hidden = inspected + intervals / 2 - Ageing(self.life).time_worked(life, ages[:, -1])
        shares: Floats = 1 / (1 + np.maximum(hidden, 0.0) / life.mean)
        return shares


def plan_inspections(
    rate: float | None = None,
    model: Life | None = None,
    interval: float | None = None,
    coverage: float = 1.0,
    intervals_per_overhaul: int | None = None,
    inspection_cost: float | None = None,
    downtime_cost: float | None = None,
    overhaul_cost: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
    time_unit: str = "",
) -> InspectionPlan:
    life, level = rate_or_model(rate, model), Level(confidence, sides)
    if (checks.probability(coverage, "coverage") < 1 or overhaul_cost is not None) and intervals_per_overhaul is None:
        raise InvalidInputError(
            "is required, since only an overhaul finds what inspections miss", "intervals_per_overhaul"
        )
    if intervals_per_overhaul is not None and constant_rate(life) is None:
        raise InvalidInputError("needs a constant rate where there are overhauls, or less than full coverage", "model")
    item = _Inspected(
        life,
        coverage,
        checks.positive(1 if intervals_per_overhaul is None else intervals_per_overhaul, "intervals_per_overhaul"),
    )
    rules = "An inspection takes no time and does no harm. Only a unit that it finds failed is renewed, at once."
    plan = InspectionPlan("", [rules, *about_life(life)])
    if interval is not None:
        plan = replace(plan, interval=checks.positive(interval, "interval"))
    if (inspection_cost, downtime_cost, overhaul_cost) != (None, None, None):
        each = checks.positive(inspection_cost, "inspection_cost")
        each += checks.non_negative(overhaul_cost or 0.0, "overhaul_cost") / item.per_overhaul
        plan = _with_costs(plan, item, each, checks.positive(downtime_cost, "downtime_cost"), time_unit)
    elif interval is None:
        raise InvalidInputError("is required, unless the two costs are given", "interval")
    return plan if plan.interval is None else _with_availability(plan, item, plan.interval, level, time_unit)


def _with_costs(plan: InspectionPlan, item: _Inspected, each: float, downtime: float, unit: str) -> InspectionPlan:
    def cost_rate(intervals: Floats) -> Floats:
        return each / intervals + downtime * (1 - item.availability(intervals))

    life = Ageing(item.life).life
    mean = float(life.mean)
    if mean == math.inf:
        raise InvalidInputError(
            "needs a finite mean life for the cheapest interval, and has none where some units never fail; "
            "take one population or a mixture",
            "model",
        )
    # At a shorter interval the inspections alone would cost more than being down for good.
    grid = np.geomspace(each / downtime, max(30 * mean, each / downtime), 400)
    # A narrow life has a sharp dip in cost wherever an inspection comes just after most have failed.
    dips = np.outer(life.life_at(-np.geomspace(0.7, 14, 8)), 1 / np.arange(1, 9)).ravel()
    best, least = cheapest(cost_rate, np.union1d(grid, dips[(dips > grid[0]) & (dips < grid[-1])]), downtime)
    shown = [it for it in (best or each / downtime, plan.interval) if it]
    summary = "No inspection pays: one costs more than the time in service that it wins back."
    return replace(
        plan,
        summary=summary if best is None else f"The cheapest interval is {timed(best, unit)}.",
        interval=plan.interval or best,
        best_interval=best,
        best_cost_rate=least,
        cost_rate=plan.interval and float(cost_rate(np.array([plan.interval]))[0]),
        square_root_rule=math.sqrt(2 * each * mean / downtime),
        curve=cost_curve(cost_rate, min(shown) / 10, max(shown) * 30, best, by_ratio=True),
    )


def _with_availability(
    plan: InspectionPlan, item: _Inspected, interval: float, level: Level, unit: str
) -> InspectionPlan:
    def available(**changes: object) -> float:
        return float(replace(item, **changes).availability(np.array([interval]))[0])  # type: ignore[arg-type]

    value = available()
    estimate = Estimate(value)
    if uncertainty := uncertainty_of(item.life, interval, level):
        ends = uncertainty.of(lambda draws: item.availability(np.array([interval]), as_drawn(item.life, draws)))
        estimate = uncertainty.estimate(value, *ends, None, UNIT)
    claim = f"With an inspection every {timed(interval, unit)}, the item is available {percent(value, 4)} of the time."
    plan = replace(plan, summary=f"{plan.summary} {claim}".strip(), availability=estimate)
    if item.per_overhaul == 1:
        return plan
    none, full = available(coverage=0.0), available(coverage=1.0)
    effectiveness = (value - none) / (full - none) if full - none > 1e-12 else None
    return replace(plan, without_inspection=none, with_full_coverage=full, effectiveness=effectiveness)
