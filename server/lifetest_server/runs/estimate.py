"""The MTBF or fraction defective of a run, with bounds that allow for how it stopped."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lifetest_server.analysis.summary import expected_count_ends, fraction_ends, reciprocal
from lifetest_server.estimate import Estimate, Exactness, Level
from lifetest_server.planning.walk import Table, walk
from lifetest_server.runs.boundaries import table_of
from lifetest_server.runs.lives import ended_at_a_failure
from lifetest_server.runs.progress import Decision, Verdict
from lifetest_server.runs.timeline import Timeline


@dataclass(frozen=True)
class RunEstimate:
    mtbf: Estimate | None = None
    fraction: Estimate | None = None
    confidence: float | None = None
    exactness: Exactness | None = None


def estimate_run(timeline: Timeline, level: Level) -> RunEstimate:
    state, plan, trials = timeline.progress, timeline.setup.plan, timeline.setup.failed is None
    failures, total, decision = state.failures, state.total, state.decision
    if total == 0 or (decision and decision.total_time == 0):
        return RunEstimate()
    staged = plan is not None and plan.is_staged
    if plan is not None and decision is not None and staged:
        failures, total = decision.failure_count, decision.total_time
        least, most = rate_ends_after_stop(table_of(plan), decision, level.tail)
        exact = decision.verdict == Verdict.REJECT and not trials
        exactness = Exactness.EXACT if exact else Exactness.CONSERVATIVE
    elif trials:
        least, most = fraction_ends(failures, int(total), level.tail)
        exactness = Exactness.APPROXIMATE if staged else Exactness.CONSERVATIVE
    else:
        by_failure = ended_at_a_failure(timeline)
        least, most = (count / total for count in expected_count_ends(failures, by_failure, level.tail))
        # Until the test has stopped by its own rule, the moment of looking may depend on the data.
        exactness = Exactness.EXACT if by_failure else Exactness.CONSERVATIVE
        if decision is None or timeline.boundaries.end:
            exactness = Exactness.APPROXIMATE
    if trials:
        return RunEstimate(None, Estimate(failures / total, least, most), level.confidence, exactness)
    value, lower, upper = (timeline.setup.ageing.mtbf(reciprocal(rate)) for rate in (failures / total, most, least))
    return RunEstimate(Estimate(value, lower, upper), None, level.confidence, exactness)


def rate_ends_after_stop(table: Table, decision: Decision, tail: float) -> tuple[float, float]:
    """Bounds on the rate from the order of a plan's outcomes: acceptances by their failures, then rejections
    from the latest to the soonest. The chance of an outcome at least as good falls as the rate rises.
    """
    failures, total = decision.failure_count, decision.total_time

    def better(rate: float, or_equal: bool) -> float:
        rates = np.array([rate])
        if decision.verdict == Verdict.ACCEPT:
            return float(walk(table, rates, total * (1 + 1e-8)).accepted[0, : failures + or_equal].sum())
        until = total - (or_equal and table.trials)
        return 1 - float(walk(table, rates, until).rejected.sum()) if until > 0 else 1.0

    start, highest = (failures + 0.5) / (total + table.trials), 1.0 if table.trials else math.inf
    least = _rate_at(lambda rate: better(rate, False), 1 - tail, start, highest) if failures else 0.0
    return least, _rate_at(lambda rate: better(rate, True), tail, start, highest)


def _rate_at(chance: Callable[[float], float], wanted: float, start: float, highest: float) -> float:
    from scipy.optimize import brentq

    low = high = start
    while chance(low) < wanted:
        low /= 2
        if low < 1e-30 * start:
            return 0.0
    while chance(high) > wanted:
        if high >= min(highest, 1e30 * start):
            return highest
        high = min(2 * high, highest)
    return low if low == high else float(brentq(lambda rate: chance(rate) - wanted, low, high, xtol=1e-10 * low))
