"""Two-stage and sequential plans on total time."""

from dataclasses import replace
from enum import StrEnum, auto

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.prose import figure, rounded_down, rounded_up
from lifetest_server.basics.scheme import Scheme
from lifetest_server.planning import limits
from lifetest_server.planning.evaluation import evaluate
from lifetest_server.planning.fixed.counting import POISSON, SAFE, fewest_failures
from lifetest_server.planning.lots.sampling import PoissonSampling
from lifetest_server.planning.plan import Plan, PlanKind, Stage
from lifetest_server.planning.requirement import Requirement, Risks
from lifetest_server.planning.sequential.induction import best_in_time
from lifetest_server.planning.sequential.multipliers import PriceSearch, assess
from lifetest_server.planning.sequential.shortest_limit import least_limit, most_powerful
from lifetest_server.planning.sequential.two_stage import ONE_STAGE, TwoStageSearch
from lifetest_server.planning.sequential.wald import wald_lines, wald_table
from lifetest_server.planning.sequential.walk import Table

DEFAULT_STRETCH, WALD_STRETCH = 1.25, 3.0
# Beyond this many times the fixed plan, a longer limit saves less than 0.01% of the expected time.
USEFUL_STRETCH = 5.0
NOT_OPTIMAL = "This plan holds both risks, but the search did not settle, so a slightly quicker one may exist."


class SequentialMethod(StrEnum):
    OPTIMAL = auto()
    WALD = auto()


def plan_two_stage(
    requirement: Requirement, scheme: str = "", units: int | None = None, second_stage_ratio: float = 1.0
) -> Plan:
    blank = requirement.blank_plan(PlanKind.TWO_STAGE, Scheme.on_total_time(scheme), units)
    failures, length = _fixed_plan(requirement)
    good, bad = (1 / np.array(requirement.scales)).tolist()
    search = TwoStageSearch(PoissonSampling(), (good, bad), requirement.risks, second_stage_ratio, whole=False)
    best = search.best(length, failures - 1)
    single = evaluate(
        replace(blank, kind=PlanKind.FIXED, total_time=length, reject_failures=failures, notes=(ONE_STAGE,))
    )
    if best is None:
        return single
    stages = (
        Stage(best.accept_first, best.reject_first, rounded_up(best.first, 7)),
        Stage(best.accept_total, best.accept_total + 1, rounded_up(best.total, 7)),
    )
    return min(single, evaluate(replace(blank, stages=stages)), key=lambda plan: plan.mean_expected_time or 0.0)


def plan_sequential(
    requirement: Requirement,
    max_total_time: float | None = None,
    method: SequentialMethod = SequentialMethod.OPTIMAL,
    scheme: str = "",
    units: int | None = None,
) -> Plan:
    blank = requirement.blank_plan(PlanKind.SEQUENTIAL, Scheme.on_total_time(scheme), units)
    if max_total_time is not None and not max_total_time > 0:
        raise InvalidInputError(f"must be above 0, got {max_total_time:g}", "max_total_time")
    failures, length = _fixed_plan(requirement)
    rates = 1 / np.array(requirement.scales)
    if method == SequentialMethod.WALD:
        lines = wald_lines(rates, requirement.risks, trials=False)
        limit = max_total_time or rounded_up(WALD_STRETCH * length, 4)
        table = _rounded(wald_table(lines, limit, trials=False), limit, 8)
        return evaluate(replace(blank, boundaries=table.boundaries(), wald_lines=lines))
    limit = min(max_total_time or rounded_down(DEFAULT_STRETCH * length, 4), rounded_up(USEFUL_STRETCH * length, 2))
    table, notes = _optimal(rates, requirement.risks, limit, failures, length)
    return evaluate(replace(blank, boundaries=table.boundaries(), notes=notes))


def _fixed_plan(requirement: Requirement) -> tuple[int, float]:
    failures = fewest_failures(requirement.ratio, requirement.risks, limits.SEQUENTIAL_FAILURES)
    exposure = POISSON.exposure_not_reached(failures, requirement.risks.consumer)
    return failures, checks.positive(float(requirement.scales[1] * exposure * (1 + SAFE)), "requirement")


def _optimal(rates: Floats, risks: Risks, limit: float, failures: int, length: float) -> tuple[Table, tuple[str, ...]]:
    fallback = most_powerful(limit, rates, risks, trials=False) if limit < length else None
    if limit < length and fallback is None:
        least = figure(rounded_up(least_limit(length, rates, risks, trials=False), 5), 5)
        problem = f"no plan can hold both risks within {figure(limit, 8)}; the least limit that can is {least}"
        raise NoSuchPlanError(problem, "max_total_time")
    if fallback is None:
        # Rounded up, the fixed plan is one too, unless it has no producer's risk to spare.
        fallback = Table(np.full(failures, min(rounded_up(length), limit)), np.zeros(failures))
        if not assess(fallback, rates).risks.within(risks):
            fallback = Table(np.full(failures, length), np.zeros(failures))
    if failures == 1:
        # No test can accept sooner, or reject sooner.
        return fallback, ()
    found = assess(_searched(rates, risks, limit) or fallback, rates)
    # The optimum spends both risks in full.
    optimal = found.risks.producer > 0.99 * risks.producer and found.risks.consumer > 0.99 * risks.consumer
    return found.table, () if optimal else (NOT_OPTIMAL,)


def _searched(rates: Floats, risks: Risks, limit: float) -> Table | None:
    """The risks are those of the rounded table, so the search aims a little inside them."""
    unit, ratio = 1 / rates[1], rates[1] / rates[0]
    search = PriceSearch(lambda *prices: best_in_time(ratio, limit / unit, *prices), np.array([1 / ratio, 1.0]))
    log_prices = search.first_guess(risks, trials=False)
    for margin in (3e-5, 3e-4, 5e-3):
        inside = Risks(risks.producer * (1 - margin), risks.consumer * (1 - margin))
        log_prices = search.solve(log_prices, inside, margin / 3, difference=1e-5)
        if best := search.best(risks):
            table = _rounded(Table(best.table.accept * unit, best.table.reject * unit), limit, 6)
            if assess(table, rates).risks.within(risks):
                return table
        search.tried.clear()
    return None


def _rounded(table: Table, limit: float, digits: int) -> Table:
    def short(times: Floats) -> Floats:
        return np.array(
            [limit if time > limit * (1 - 1e-12) else min(float(f"{time:.{digits}g}"), limit) for time in times]
        )

    return Table(short(table.accept), short(table.reject))
