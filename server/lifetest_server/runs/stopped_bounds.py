"""Bounds on a rate or a fraction after a staged or sequential stop."""

import math
from collections.abc import Callable

import numpy as np

from lifetest_server.planning.sequential.walk import Table, walk
from lifetest_server.runs.verdict import Decision, Verdict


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
