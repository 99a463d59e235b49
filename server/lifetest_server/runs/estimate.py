"""What a run's data show, with bounds that allow for how it stopped."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from lifetest_server.basics.estimate import Estimate, Exactness, Level, Sides
from lifetest_server.basics.prose import counted
from lifetest_server.basics.roots import least_whole
from lifetest_server.inference.counts import expected_count_ends, fraction_ends, reciprocal
from lifetest_server.planning.claim import Quantity, confidence_of, requirement_of
from lifetest_server.planning.lots.sampling import HypergeometricSampling
from lifetest_server.planning.plan import Plan, Sampling
from lifetest_server.planning.shapes.levels import Held, checked_range
from lifetest_server.planning.shapes.unknown import fraction_at
from lifetest_server.runs.boundaries import table_of
from lifetest_server.runs.fit_verdict import FitJudge
from lifetest_server.runs.lives import ended_at_a_failure
from lifetest_server.runs.stopped_bounds import rate_ends_after_stop
from lifetest_server.runs.timeline import Timeline
from lifetest_server.runs.verdict import AgeJudge, Decision, Verdict

Ends = tuple[float, float]
_SHAPES_TRIED = 101


@dataclass(frozen=True)
class Finding:
    summary: str
    quantity: str
    estimate: Estimate
    confidence: float
    exactness: Exactness
    failure_count: int
    mtbf: Estimate | None
    fraction: Estimate | None
    sides: Sides


@dataclass(frozen=True)
class RunEstimate:
    conclusion: str
    mtbf: Estimate | None = None
    fraction: Estimate | None = None
    confidence: float | None = None
    exactness: Exactness | None = None
    shown: Finding | None = None
    all_data: Finding | None = None


@dataclass(frozen=True)
class _Evidence:
    """`ends` bounds the rate on the plan's clock, or the fraction defective, given the chance that one end misses."""

    failures: int
    total: float
    ends: Callable[[float], Ends]
    exactness: Exactness


def estimate_run(timeline: Timeline, level: Level) -> RunEstimate:
    state, plan, conclusion = timeline.progress, timeline.setup.plan, _conclusion(timeline)
    decision = state.decision
    if state.total == 0 or (decision and decision.total_time == 0):
        return RunEstimate(conclusion)
    if isinstance(timeline.judge, FitJudge):
        return RunEstimate(conclusion, shown=_by_fit(timeline, timeline.judge) if decision else None)
    everything = _all_data(timeline)
    if plan is None or decision is None:
        shown = _finding(timeline, everything, level, "So far")
        return RunEstimate(conclusion, shown.mtbf, shown.fraction, level.confidence, shown.exactness, shown)
    shown = _finding(timeline, _at_decision(timeline, plan, decision), level, "At the decision")
    whole = _finding(timeline, everything, level, "From all the data")
    if decision.verdict == Verdict.ACCEPT and _rules_out_requirement(plan, whole):
        whole = replace(whole, summary=f"{whole.summary} The later failures contradict the acceptance.")
    main, later = shown if plan.is_staged else whole, whole if state.failures > decision.failure_count else None
    return RunEstimate(conclusion, main.mtbf, main.fraction, level.confidence, main.exactness, shown, later)


def _by_fit(timeline: Timeline, judge: FitJudge) -> Finding:
    """The bound inverts the plan's own statistic, so it agrees with the verdict."""
    plan, rejected = judge.test.plan, timeline.verdict == Verdict.REJECT
    confidence = confidence_of(replace(plan, requested_consumer_risk=None) if rejected else plan)
    quantity, exactness = Quantity.of(plan, timeline.setup.time_unit), Exactness.EXACT
    exactness = Exactness.APPROXIMATE if judge.withdrawn or judge.distinct_ages < judge.failures else exactness
    value = 1 - fraction_at(judge.test.family, judge.statistic)
    bound = 1 - judge.test.fraction_bound(judge.statistic, 1 - confidence)
    summary = (
        f"At the decision, with {counted(judge.failures, 'failure')}: {quantity.claim(bound, confidence, 5)}. "
        f"The best estimate is {quantity.written(value, 5)}."
    )
    estimate = Estimate(value, bound, 1.0, time=plan.mission_time, exactness=exactness)
    return Finding(summary, quantity.heading, estimate, confidence, exactness, judge.failures, None, None, Sides.LOWER)


def _over_all_shapes(timeline: Timeline, quantity: Quantity, rate: float) -> float:
    """The least value that a bound on the rate leaves, for any shape in the plan's range.

    What the run bounds is the fraction failed by the age that its units have reached.
    """
    plan, ageing, decision = timeline.setup.plan, timeline.setup.ageing, timeline.progress.decision
    assert plan is not None
    age = decision.time if decision else min(timeline.progress.time, plan.duration or math.inf)
    if not (0 < rate < math.inf and age > 0):
        return quantity.value(float(ageing.mtbf(reciprocal(rate))))
    held = Held(age, rate * ageing.clock(age))
    shapes = np.geomspace(*checked_range(plan.shape_range), _SHAPES_TRIED).tolist()
    return min(
        replace(quantity, shape=shape).value(ageing.acceleration_factor * held.mean(shape))
        for shape in [*shapes, ageing.shape]
    )


def _rules_out_requirement(plan: Plan, finding: Finding) -> bool:
    level = plan.levels[1]
    if level is not None and finding.fraction:
        return (finding.fraction.lower or 0.0) > level
    return level is not None and finding.mtbf is not None and (finding.mtbf.upper or math.inf) < level


def _conclusion(timeline: Timeline) -> str:
    plan = timeline.setup.plan
    if plan is None:
        return ""
    requirement = requirement_of(plan, timeline.setup.time_unit)
    if not requirement:
        return "The plan names no level that it would reject, so its verdict shows no requirement."
    opening = {Verdict.ACCEPT: "Shown", Verdict.REJECT: "Not shown", Verdict.CONTINUE: "Not shown yet"}
    return f"{opening[timeline.verdict]}: {requirement}."


def _all_data(timeline: Timeline) -> _Evidence:
    state, plan = timeline.progress, timeline.setup.plan
    failures, total, staged = state.failures, state.total, plan is not None and plan.is_staged
    if timeline.setup.failed is None:
        exactness = Exactness.APPROXIMATE if staged else Exactness.CONSERVATIVE
        return _Evidence(failures, total, partial(fraction_ends, failures, int(total)), exactness)
    by_failure = ended_at_a_failure(timeline)
    exactness = Exactness.EXACT if by_failure else Exactness.CONSERVATIVE
    # Until the test has stopped by its own rule, the moment of looking may depend on the data.
    if state.decision is None or timeline.boundaries.end or staged:
        exactness = Exactness.APPROXIMATE
    return _Evidence(failures, total, partial(_poisson_ends, failures, total, by_failure), exactness)


def _at_decision(timeline: Timeline, plan: Plan, decision: Decision) -> _Evidence:
    """By the plan's own law, so that the bound of an accepted run is at least the requirement."""
    failures, total, rejected = decision.failure_count, decision.total_time, decision.verdict == Verdict.REJECT
    exactness = Exactness.EXACT if rejected and not plan.counts_trials else Exactness.CONSERVATIVE
    ends: Callable[[float], Ends]
    if plan.counts_trials and plan.sampling != Sampling.BINOMIAL and not rejected:
        ends = partial(_lot_ends, plan, decision)
    elif plan.is_staged:
        ends = partial(rate_ends_after_stop, table_of(plan), decision)
    elif plan.counts_trials:
        ends = partial(fraction_ends, failures, int(total))
    elif timeline.boundaries.end and not rejected:
        ends = partial(_binomial_ends, failures, len(timeline.setup.units), timeline.boundaries.end)
    elif isinstance(timeline.judge, AgeJudge) and timeline.judge.age_reached >= decision.time:
        exposure, units = plan.ageing.clock(decision.time), len(timeline.setup.units)
        ends = partial(_order_ends, failures, units, exposure)
        # Units that left early break the law of the order statistic.
        whole = timeline.judge.sweep.failure(failures)[1].at_work + failures == units
        ends = ends if whole else partial(_poisson_ends, failures, total, True)
        exactness = Exactness.EXACT if whole else Exactness.APPROXIMATE
    else:
        ends = partial(_poisson_ends, failures, total, rejected)
        exactness = Exactness.APPROXIMATE if timeline.boundaries.end else exactness
    if timeline.undated_failures(failures + 1):
        exactness = Exactness.APPROXIMATE
    return _Evidence(failures, total, ends, exactness)


def _poisson_ends(failures: int, total: float, by_failure: bool, tail: float) -> Ends:
    least, most = expected_count_ends(failures, by_failure, tail)
    return least / total, most / total


def _binomial_ends(failures: int, units: int, exposure: float, tail: float) -> Ends:
    least, most = (-math.log1p(-end) if end < 1 else math.inf for end in fraction_ends(failures, units, tail))
    return least / exposure, most / exposure


def _order_ends(failures: int, units: int, exposure: float, tail: float) -> Ends:
    """From the age at which the last of these failures came, whose fraction failed has a beta law."""
    least, most = (
        _binomial_ends(failures, units, exposure, tail)[0],
        _binomial_ends(failures - 1, units, exposure, tail)[1],
    )
    return least, most


def _lot_ends(plan: Plan, decision: Decision, tail: float) -> Ends:
    """For an accepted sample from a finite lot, or a count of defects."""
    failures, trials = decision.failure_count, int(decision.total_time)
    if plan.is_staged and plan.sampling == Sampling.POISSON:
        least, most = rate_ends_after_stop(replace(table_of(plan), trials=False), decision, tail)
        return least, min(most, 1.0)
    if plan.is_staged:
        least, most = rate_ends_after_stop(table_of(plan), decision, tail)
        # Those are binomial. By the plan's own law, the acceptance itself bounds the fraction at its risk.
        level, proven = plan.rejectable_fraction or 1.0, (plan.consumer_risk or 1.0) <= tail * (1 + 1e-9)
        return least, min(most, level) if proven else most
    if plan.sampling == Sampling.POISSON or not plan.lot_size:
        least, most = _poisson_ends(failures, trials, False, tail)
        return least, min(most, 1.0)
    size, law = plan.lot_size, HypergeometricSampling(plan.lot_size)
    fewest = least_whole(lambda bad: law.more_than(failures - 1, trials, float(bad) / size) > tail, 0, size)
    too_many = least_whole(lambda bad: law.at_most(failures, trials, float(bad) / size) <= tail * (1 + 1e-9), 0, size)
    return float(fewest) / size, float(too_many - 1) / size


def _finding(timeline: Timeline, evidence: _Evidence, level: Level, opening: str) -> Finding:
    setup, trials = timeline.setup, timeline.setup.failed is None
    quantity = Quantity.of(setup.plan, setup.time_unit) if setup.plan else Quantity(trials, setup.time_unit)

    def as_level(rate: float) -> float:
        return rate if trials else float(setup.ageing.mtbf(reciprocal(rate)))

    # A plan may hold a smaller risk than was asked. Only at that one does its rejection bound below the requirement.
    rejected = timeline.verdict == Verdict.REJECT and setup.plan is not None
    plan = replace(setup.plan, requested_consumer_risk=None) if setup.plan and rejected else setup.plan
    confidence, rate = confidence_of(plan), evidence.failures / evidence.total
    value, bound = (quantity.value(as_level(end)) for end in (rate, evidence.ends(1 - confidence)[1]))
    ranged = bool(plan and plan.shape_range)
    bound = _over_all_shapes(timeline, quantity, evidence.ends(1 - confidence)[1]) if ranged else bound
    best = quantity.value(as_level(0.0))
    estimate = Estimate(
        value, min(bound, best), max(bound, best), time=quantity.mission_time, exactness=evidence.exactness
    )
    lower, upper = sorted(map(as_level, evidence.ends(level.tail)))
    two_sided = Estimate(as_level(rate), lower, upper, exactness=evidence.exactness)
    summary = f"{opening}, with {counted(evidence.failures, 'failure')}: {quantity.claim(bound, confidence, 5)}."
    if evidence.failures and not ranged:
        summary += f" The best estimate is {quantity.written(value, 5)}."
    mtbf, fraction = (None, two_sided) if trials else (two_sided, None)
    sides = Sides.UPPER if quantity.less_is_better else Sides.LOWER
    return Finding(
        summary, quantity.heading, estimate, confidence, evidence.exactness, evidence.failures, mtbf, fraction, sides
    )
