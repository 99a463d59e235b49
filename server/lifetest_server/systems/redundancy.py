"""The best hot redundancy, exactly: stage by stage, only the designs that no other beats on both counts are kept."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, log1mexp
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.prose import figure
from lifetest_server.systems import limits

_MOST_UNITS = 1_000
# Costs that differ by less than this share differ only by rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class RedundantStage:
    name: str = ""
    reliability: float | None = None
    cost: float | None = None
    max_units: int = _MOST_UNITS


@dataclass(frozen=True)
class StageChoice:
    name: str
    units: int
    reliability: float


@dataclass(frozen=True)
class Redundancy:
    reliability: float
    cost: float
    stages: list[StageChoice]


def optimize_redundancy(
    stages: Sequence[RedundantStage] = (), target: float | None = None, budget: float | None = None
) -> Redundancy:
    limits.STAGES.check(len(checks.given(stages or None, "stages")), "stages")
    by_target = checks.exactly_one(target=target, budget=budget) == "target"
    options = []
    for number, stage in enumerate(stages, start=1):
        with within(f"stages[{stage.name or number}]"):
            options.append(_options(stage))
    floor = math.log(checks.fraction(target, "target")) * (1 + _ROUNDING) if by_target else -math.inf
    cheapest, best = sum(costs[0] for costs, _ in options), sum(logs[-1] for _, logs in options)
    if best < floor:
        raise InvalidInputError(f"can't be reached: the most units allowed give {figure(math.exp(best), 8)}", "target")
    ceiling = _enough(options, floor) if by_target else checks.positive(budget, "budget")
    if cheapest > ceiling * (1 + _ROUNDING):
        raise InvalidInputError(f"does not buy one unit of each stage, which costs {figure(cheapest)}", "budget")
    costs, logs, trail = np.zeros(1), np.zeros(1), []
    for own_costs, own_logs in options:
        limits.DESIGNS.check(len(costs) * len(own_costs), "stages", "Round the costs, or set max_units.")
        cheapest -= own_costs[0]
        costs, logs = np.add.outer(costs, own_costs).ravel(), np.add.outer(logs, own_logs).ravel()
        kept = np.flatnonzero((costs + cheapest <= ceiling * (1 + _ROUNDING)) & (logs >= floor))
        kept = kept[np.lexsort((-logs[kept], costs[kept]))]
        kept = kept[logs[kept] > np.append(-np.inf, np.maximum.accumulate(logs[kept])[:-1])]
        costs, logs = costs[kept], logs[kept]
        trail.append(np.divmod(kept, len(own_costs)))
    at = int(np.flatnonzero(costs <= costs[0] * (1 + _ROUNDING))[-1]) if by_target else len(costs) - 1
    reliability, cost, choices = math.exp(logs[at]), float(costs[at]), []
    for stage, (_, own_logs), (parents, spares) in zip(stages[::-1], options[::-1], trail[::-1], strict=True):
        choices.append(StageChoice(stage.name, int(spares[at]) + 1, math.exp(own_logs[spares[at]])))
        at = parents[at]
    return Redundancy(reliability, cost, choices[::-1])


def _options(stage: RedundantStage) -> tuple[Floats, Floats]:
    """The cost and the log-reliability with 1, 2, ... units, until more make no difference."""
    log_failure = math.log1p(-checks.fraction(stage.reliability, "reliability"))
    most = min(checks.positive(stage.max_units, "max_units"), _MOST_UNITS, math.ceil(-42 / log_failure))
    units = np.arange(1.0, most + 1)
    return checks.positive(stage.cost, "cost") * units, log1mexp(units * log_failure)


def _enough(options: Sequence[tuple[Floats, Floats]], floor: float) -> float:
    """The cost of one design that meets the target, by always adding the unit that gains most for its price."""
    gains = np.concatenate([np.diff(logs) for _, logs in options])
    prices = np.concatenate([np.diff(costs) for costs, _ in options])
    order = np.argsort(-gains / prices)
    lacking = np.append(np.cumsum(gains[order][::-1])[::-1], 0.0)
    short = int((sum(logs[-1] for _, logs in options) - lacking < floor * (1 - 1e-9)).sum())
    return float(sum(costs[0] for costs, _ in options) + prices[order[:short]].sum())
