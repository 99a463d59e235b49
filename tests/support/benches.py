"""A test bench simulated unit by unit. It shares no code with the planner or the verdict logic."""

import heapq
import math


def failures_on_bench(random, units, mean_life, renew, shape=1.0, per_unit=math.inf):
    """Yield (calendar time, unit, total time on test) at each failure, for as long as any unit runs."""
    scale = mean_life / math.gamma(1 + 1 / shape)
    due = [(random.weibullvariate(scale, shape), unit) for unit in range(units)]
    heapq.heapify(due)
    counts, finished = [0] * units, 0.0
    while due:
        running = len(due)
        time, unit = heapq.heappop(due)
        yield time, unit, finished + running * time**shape
        counts[unit] += 1
        if renew and counts[unit] < per_unit:
            heapq.heappush(due, (time + random.expovariate(1 / mean_life), unit))
        else:
            finished += time**shape


def bench_for(random, plan, mtbf):
    mean_life = mtbf / (plan.acceleration_factor or 1)
    renew = plan.scheme[1] != "U"
    return failures_on_bench(
        random, plan.units, mean_life, renew, plan.shape or 1.0, plan.failures_per_unit or math.inf
    )


def run_fixed(random, plan, mtbf):
    """Whether one test by the plan's own words accepts, and the time of its rejecting failure."""
    by_calendar = plan.scheme[2:] in ("T", "(r,T)")
    for count, (time, _, total) in enumerate(bench_for(random, plan, mtbf), start=1):
        if count == plan.reject_failures:
            return (time > plan.duration if by_calendar else total >= plan.total_time), time
    raise AssertionError("the units ran out before a verdict")


def run_table(arrivals, accept, reject):
    """The verdict and its time, for failures that arrive at these total times or trials."""
    for count, arrival in enumerate(arrivals):
        if arrival > accept[count]:
            return True, accept[count]
        if accept[count + 1] is None or arrival <= (reject[count + 1] or 0):
            return False, arrival
    raise AssertionError("the failures ran out before a verdict")


def within_sampling_error(count, trials, chance, deviations=4):
    return abs(count - trials * chance) <= deviations * math.sqrt(trials * chance * (1 - chance)) + 0.5
