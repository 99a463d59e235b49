"""A plan's boundaries, as a run needs to ask about them."""

import math
from dataclasses import dataclass

import numpy as np

from lifetest_server.planning.plan import Plan, PlanKind
from lifetest_server.planning.sequential.walk import Table


@dataclass(frozen=True)
class Boundaries:
    """By failures so far: the total that accepts, and the total up to which that many failures reject."""

    accept: list[float]
    reject: list[float]
    # Under NUT, the end on the plan's clock. A failed unit is credited with the time it had left, so the total
    # that accepts is reached exactly then. The time that a withdrawn unit had left must be made up by the others.
    end: float = 0.0

    @classmethod
    def of(cls, plan: Plan | None) -> "Boundaries":
        if plan is None or plan.kind == PlanKind.UNKNOWN_SHAPE:
            return cls([], [])
        table = table_of(plan)
        binomial = not plan.counts_trials and plan.parsed_scheme.binomial
        end = plan.ageing.clock(plan.duration) if binomial else 0.0
        return cls(table.accept.tolist(), np.maximum.accumulate(table.reject).tolist(), end)

    def accepts_at(self, failures: int) -> float:
        return self.accept[failures] if failures < len(self.accept) else math.inf

    def rejects(self, failures: int, total: float) -> bool:
        """Whether a test is rejected by coming to this many failures at this total."""
        if failures >= len(self.accept):
            return bool(self.accept)
        return self.reject[failures] > 0 and total <= self.reject[failures]


def table_of(plan: Plan) -> Table:
    if plan.boundaries:
        return Table.of_boundaries(plan.boundaries, plan.counts_trials)
    if plan.stages:
        return Table.of_stages(plan.stages, plan.counts_trials)
    rows = plan.reject_failures or 1
    length = plan.units if plan.counts_trials else plan.total_time
    return Table(np.full(rows, length, dtype=float), np.zeros(rows), plan.counts_trials)
