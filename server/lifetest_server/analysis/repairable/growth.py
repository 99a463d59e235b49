"""The idealised growth curve of MIL-HDBK-189, and a test's standing against it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.analysis.repairable.grouped import IntervalCounts
from lifetest_server.analysis.repairable.histories import History
from lifetest_server.analysis.repairable.repairs import Repairs, analyze_repairs
from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE
from lifetest_server.basics.prose import as_power_of_ten, figure, percent
from lifetest_server.basics.roots import least_positive

_POINTS = 21
_AMBITIOUS_RATE = 0.5
# Towards a rate of 1 the MTBF passes any target, but only by the step after the first phase.
_HIGHEST_RATE = 0.999
_LONGEST_TEST = 1e15  # in first phases
_ASSUMPTIONS = [
    "Fixes begin after the first phase, and go in as faults are found. The MTBF then grows as a power of test time.",
    "The curve is a plan and has no confidence: it rests on the initial MTBF and the growth rate.",
]


@dataclass(frozen=True)
class GrowthPoint:
    time: float
    mtbf: float
    failures: float


@dataclass(frozen=True)
class GrowthPlan:
    summary: str
    growth_rate: float
    test_time: float
    final_mtbf: float
    failures: float
    curve: list[GrowthPoint]
    observed: Repairs | None
    planned_now: GrowthPoint | None
    notes: list[str]
    assumptions: list[str]


@dataclass(frozen=True)
class _Curve:
    initial: float
    first_phase: float
    rate: float

    def at(self, time: float) -> GrowthPoint:
        if time < self.first_phase:
            return GrowthPoint(time, self.initial, time / self.initial)
        mean = self.initial * (time / self.first_phase) ** self.rate
        return GrowthPoint(time, mean / (1 - self.rate), time / mean)


def plan_growth(
    initial_mtbf: float | None = None,
    first_phase: float | None = None,
    growth_rate: float | None = None,
    test_time: float | None = None,
    target_mtbf: float | None = None,
    histories: Sequence[History] = (),
    grouped: IntervalCounts | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    time_unit: str = "",
) -> GrowthPlan:
    def timed(time: float) -> str:
        return f"{figure(time, 4)} {time_unit}".rstrip()

    initial, first = checks.positive(initial_mtbf, "initial_mtbf"), checks.positive(first_phase, "first_phase")
    curve, end = _solved(initial, first, growth_rate, test_time, target_mtbf)
    last, observed, now = curve.at(end), None, None
    summary = (
        f"At a growth rate of {figure(curve.rate, 3)}, a test time of {timed(end)} takes the MTBF from "
        f"{timed(initial)} to {timed(last.mtbf)}, through about {figure(last.failures, 3)} failures."
    )
    if len(histories) > 1:
        raise InvalidInputError("give one history, with each failure at the total test time of all units", "histories")
    if histories or grouped:
        observed = analyze_repairs(histories, confidence=confidence, time_unit=time_unit, grouped=grouped)
        now, seen = (
            curve.at(observed.total_time),
            observed.power_law.present_mtbf if observed.power_law else observed.mtbf,
        )
        lower, upper = seen.lower or 0.0, seen.upper or math.inf
        # Without a power law only the mean over the whole test is known, which lags behind the present MTBF.
        planned, named = (now.mtbf, "MTBF") if observed.power_law else (now.time / now.failures, "mean MTBF so far")
        standing = "behind" if upper < planned else "ahead of" if lower > planned else "not shown to be off"
        span = f"{figure(lower, 4)} to {timed(upper)}" if upper < math.inf else f"{timed(lower)} or more"
        summary = (
            f"After {timed(now.time)} the test is {standing} the plan's {timed(planned)}: its {named} is {span}, with "
            f"{percent(confidence)} confidence. {summary}"
        )
    notes = [f"A growth rate above {_AMBITIOUS_RATE} is seldom reached."] * (curve.rate > _AMBITIOUS_RATE)
    points = [curve.at(time) for time in np.geomspace(first, end, _POINTS).clip(first).tolist()]
    assumptions = _ASSUMPTIONS + [said for said in (observed.assumptions if observed else ()) if "pooled" not in said]
    return GrowthPlan(summary, curve.rate, end, last.mtbf, last.failures, points, observed, now, notes, assumptions)


def _solved(
    initial: float, first: float, rate: float | None, time: float | None, target: float | None
) -> tuple[_Curve, float]:
    if [rate, time, target].count(None) != 1:
        raise InvalidInputError("give two of growth_rate, test_time and target_mtbf; the third is solved for")
    if time is not None and checks.positive(time, "test_time") <= first:
        raise InvalidInputError("must be longer than the first phase", "test_time")
    if target is not None and checks.positive(target, "target_mtbf") <= initial:
        raise InvalidInputError("must be above the initial MTBF", "target_mtbf")
    if rate is None:
        assert time and target
        end, goal = time, target
        if goal > (most := _Curve(initial, first, _HIGHEST_RATE).at(end).mtbf):
            problem = (
                f"is out of reach: in this test time even a growth rate of {_HIGHEST_RATE} gives {figure(most, 4)}"
            )
            raise NoSuchPlanError(f"{problem}. Lower the target, or test for longer", "target_mtbf")
        rate = float(
            least_positive(lambda it: _Curve(initial, first, float(it)).at(end).mtbf >= goal, 1e-12, _HIGHEST_RATE)
        )
    curve = _Curve(initial, first, checks.fraction(rate, "growth_rate"))
    if time is None:
        assert target
        if target <= (jump := curve.at(first).mtbf):
            raise NoSuchPlanError(
                f"the curve starts at {figure(jump, 4)} after the first phase; give a lower rate", "target_mtbf"
            )
        if math.log(target / jump) > rate * math.log(_LONGEST_TEST):
            longest = as_power_of_ten(figure(_LONGEST_TEST))
            problem = f"is out of reach: at this growth rate it takes more than {longest} first phases"
            raise NoSuchPlanError(f"{problem}. Lower the target, or give a higher rate", "target_mtbf")
        time = first * (target / jump) ** (1 / rate)
    return curve, time
