"""The boundaries that are best for two Lagrange multipliers, by backward induction over the failures.

The cost is the expected length at the acceptable level, plus that at the rejectable level, plus each
multiplier times its risk. Per unit of the rejectable level's likelihood, with L the likelihood ratio of
acceptable to rejectable: accepting costs the consumer's multiplier, rejecting costs the producer's times
L, and going on costs 1 + L per unit of length. The costs only steer the search: risks come from `walk`.
"""

import math
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.planning.sequential.walk import Table

_STEP = 0.1
_FEWEST_POINTS, _MOST_POINTS = 200, 1500
# exp() of a longer stretch would overflow in the running sum.
_LONGEST_STRETCH = 600.0


@dataclass(frozen=True)
class _Row:
    """The cost of being in a row, between its reject and its accept boundary."""

    times: Floats
    costs: Floats


def best_in_time(ratio: float, limit: float, producer_price: float, consumer_price: float) -> Table:
    """Lengths are in rejectable mean lives, and `ratio` is the acceptable mean life in them."""
    drift, drop = 1 - 1 / ratio, math.log(ratio)
    # With more failures than this, rejecting is the cheaper verdict even at the limit.
    last = max(0, math.ceil((math.log(producer_price / consumer_price) + drift * limit) / drop) - 1)
    accept, reject = np.zeros((2, last + 1))
    following = _Row(np.array([limit]), np.array([np.inf]))
    for failures in range(last, -1, -1):

        def next_cost(times: Floats, row: _Row = following, failures: int = failures) -> Floats:
            rejecting = producer_price * np.exp(drift * times - drop * (failures + 1))
            costs = np.interp(times, row.times, row.costs, left=np.inf, right=consumer_price)
            return np.minimum(np.minimum(costs, rejecting), consumer_price)

        top = min(float(following.times[-1]), (math.log(consumer_price) + drop * failures) / drift)
        bottom = (drop * failures - math.log(producer_price)) / drift
        bottom = max(0.0, min(bottom, top - 1.0), top - _LONGEST_STRETCH)
        if top <= bottom:
            continue
        times = np.linspace(bottom, top, min(max(int((top - bottom) / _STEP), _FEWEST_POINTS), _MOST_POINTS))
        ratios = np.exp(drift * times - drop * failures)
        flow = 1 + ratios + next_cost(times)
        # Waiting pays while the flow of cost is below what accepting would cost.
        end = _crossing(times, flow - consumer_price) if flow[0] < consumer_price else bottom
        inside = int(np.searchsorted(times, end))
        times = np.append(times[:inside], end)
        flow = np.append(flow[:inside], min(flow[inside], consumer_price) if end < top else flow[-1])
        ratios = np.exp(drift * times - drop * failures)
        costs = _discounted(times, flow, consumer_price)
        worth_going_on = producer_price * ratios - costs
        start = times[0] if worth_going_on[0] >= 0 else _crossing(times, worth_going_on)
        accept[failures], reject[failures] = end, start
        kept = max(int(np.searchsorted(times, start)) - 1, 0)
        following = _Row(times[kept:], costs[kept:])
    return _tidied(accept, reject, trials=False)


def best_in_trials(good: float, bad: float, limit: int, producer_price: float, consumer_price: float) -> Table:
    """The same on the lattice of trials, exactly."""
    drift = math.log1p(-good) - math.log1p(-bad)
    drop = math.log(bad / good) + drift
    last = math.ceil((math.log(producer_price / consumer_price) + drift * limit) / drop) - 1
    last = min(max(last, 0), limit - 1)
    accept, reject = np.zeros((2, last + 1))
    following = _Row(np.array([float(limit)]), np.array([np.inf]))
    decay = -math.log1p(-bad)
    for failures in range(last, -1, -1):
        top = min(limit, math.ceil((math.log(consumer_price) + drop * failures) / drift))
        bottom = math.floor((drop * failures - math.log(producer_price)) / drift)
        bottom = max(failures, min(bottom, top - 1), math.ceil(top - _LONGEST_STRETCH / decay))
        if top <= bottom:
            accept[failures] = reject[failures] = max(top, failures)
            continue
        trials = np.arange(bottom, top + 1.0)
        ratios = np.exp(drift * trials - drop * failures)
        after_failure = np.interp(trials + 1, following.times, following.costs, left=np.inf, right=np.inf)
        after_failure = np.minimum(after_failure, np.minimum(producer_price * ratios * good / bad, consumer_price))
        flow = 1 + ratios + bad * after_failure
        stops = np.append(flow[:-1] >= bad * consumer_price, True)
        end = int(stops.argmax())
        survive = np.exp(-decay * (trials[: end + 1] - bottom))
        costs = np.cumsum((np.append(flow[:end], consumer_price) * survive)[::-1])[::-1] / survive
        rejecting = np.flatnonzero(producer_price * ratios[: end + 1] < costs)
        accept[failures], reject[failures] = trials[end], trials[rejecting[-1]] if len(rejecting) else bottom - 1
        following = _Row(trials[: end + 1], costs)
    return _tidied(np.maximum(accept, 1), reject, trials=True)


def _crossing(times: Floats, values: Floats) -> float:
    """Where rising values first pass zero, or the last time if they never do."""
    after = int((values >= 0).argmax())
    if values[after] < 0:
        return float(times[-1])
    share = values[after - 1] / (values[after - 1] - values[after])
    return float(times[after - 1] + share * (times[after] - times[after - 1]))


def _discounted(times: Floats, flow: Floats, final: float) -> Floats:
    """From each time: the flow up to the last time and then `final`, discounted by the chance of no failure."""
    survive, steps = np.exp(times[0] - times), np.diff(times)
    lost = -np.expm1(-steps)
    # Exact for a flow that is linear within each step.
    later_weight = np.where(steps > 1e-6, lost / steps - (1 - lost), lost / 2)
    pieces = survive[:-1] * (flow[:-1] * (lost - later_weight) + flow[1:] * later_weight)
    costs: Floats = np.cumsum(np.append(pieces, final * survive[-1])[::-1])[::-1] / survive
    return costs


def _tidied(accept: Floats, reject: Floats, trials: bool) -> Table:
    """Make the boundaries rise, and drop the rows that no test can enter and stay in."""
    accept, reject = np.maximum.accumulate(accept), np.maximum(reject, 0.0)
    reject[0] = 0.0
    reject = np.maximum.accumulate(reject)
    closed = np.flatnonzero(reject[1:] >= accept[:-1])
    rows = closed[0] + 1 if len(closed) else len(accept)
    return Table(accept[:rows], reject[:rows], trials)
