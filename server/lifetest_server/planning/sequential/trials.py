"""Sequential plans of pass/fail trials."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NoSuchPlanError
from lifetest_server.planning import limits
from lifetest_server.planning.evaluation import evaluate
from lifetest_server.planning.lots.design import single_sample
from lifetest_server.planning.lots.sampling import BinomialSampling
from lifetest_server.planning.plan import Plan, PlanKind
from lifetest_server.planning.requirement import FractionRequirement, Risks
from lifetest_server.planning.sequential.design import DEFAULT_STRETCH, USEFUL_STRETCH, WALD_STRETCH, SequentialMethod
from lifetest_server.planning.sequential.induction import best_in_time, best_in_trials
from lifetest_server.planning.sequential.multipliers import Candidate, PriceSearch, assess
from lifetest_server.planning.sequential.shortest_limit import least_limit, most_powerful
from lifetest_server.planning.sequential.wald import wald_lines, wald_table
from lifetest_server.planning.sequential.walk import Table

# Below this fraction, trials are as good as continuous, and the induction in time is far cheaper.
_RARE = 0.002
_POLISHED_ROWS = 24
_POLISH_ROUNDS, _CHECKED_PER_ROUND = 12, 25


def plan_sequential_attribute(
    requirement: FractionRequirement,
    max_trials: int | None = None,
    method: SequentialMethod = SequentialMethod.OPTIMAL,
) -> Plan:
    blank, risks = requirement.blank_plan(PlanKind.SEQUENTIAL_ATTRIBUTE), requirement.risks
    if max_trials is not None:
        checks.positive(max_trials, "max_trials")
    size, count = single_sample(BinomialSampling(), requirement.fractions, risks)
    limits.SEQUENTIAL_FAILURES.check(count + 1, "requirement", "Use a single plan, or fractions further apart.")
    rates = np.array(requirement.fractions)
    if method == SequentialMethod.WALD:
        lines = wald_lines(rates, risks, trials=True)
        table = wald_table(lines, min(max_trials or int(WALD_STRETCH * size), limits.UNITS.most), trials=True)
        return evaluate(replace(blank, boundaries=table.boundaries(), wald_lines=lines))
    limit = min(max_trials or math.ceil(DEFAULT_STRETCH * size), int(USEFUL_STRETCH * size), limits.UNITS.most)
    sure = Table(np.full(count + 1, float(size)), np.zeros(count + 1), trials=True)
    if limit < size:
        least = least_limit(size, rates, risks, trials=True)
        shorter = most_powerful(limit, rates, risks, trials=True)
        if shorter is None and least > limit:
            problem = f"no plan was found that holds both risks within {limit:,} trials; {least:,.0f} would work"
            raise NoSuchPlanError(problem, "max_trials")
        sure = shorter or most_powerful(least, rates, risks, trials=True) or sure
    return evaluate(replace(blank, boundaries=_optimal(rates, risks, limit, sure).boundaries()))


def _optimal(rates: Floats, risks: Risks, limit: int, sure: Table) -> Table:
    """On a lattice the risks jump, so the multipliers only get near. Nearby ones, and then nearby tables, are tried."""
    search = PriceSearch(lambda *prices: _best_table(rates, limit, *prices), rates, [assess(sure, rates)])
    centre = search.solve(search.first_guess(risks, trials=True), risks, 2e-3, difference=0.15, rounds=8)
    nearest = search.at(centre)
    for margin in (0.002, 0.01, 0.03, 0.1):
        inside = Risks(risks.producer * (1 - margin), risks.consumer * (1 - margin))
        if search.at(search.solve(centre, inside, margin, difference=0.15, rounds=2)).risks.within(risks):
            break
    small = len(sure.accept) <= _POLISHED_ROWS
    if small:
        for both, tilt in product((-0.1, 0.0, 0.05, 0.1, 0.2, 0.4, 0.8), (-0.3, -0.15, -0.05, 0.0, 0.05, 0.15, 0.3)):
            search.at(centre + np.array([both + tilt, both - tilt]))
    best = search.best(risks) or search.tried[0]
    if small:
        polished = [_polished(start, rates, risks, limit) for start in (best, nearest) if start.table.accept[0] > 0]
        best = min((c for c in (best, *polished) if c.risks.within(risks)), key=lambda c: c.mean_length, default=best)
    return best.table


def _best_table(rates: Floats, limit: int, producer_price: float, consumer_price: float) -> Table:
    good, bad = rates.tolist()
    if bad >= _RARE:
        return best_in_trials(good, bad, limit, producer_price, consumer_price)
    table = best_in_time(bad / good, limit * bad, producer_price * bad, consumer_price * bad)
    return Table(np.minimum(np.round(table.accept / bad), limit), np.round(table.reject / bad), trials=True)


def _polished(best: Candidate, rates: Floats, risks: Risks, limit: int) -> Candidate:
    """Move up to three boundary points at once. Their effects nearly add, which ranks the moves to check."""
    most = np.array([risks.producer, risks.consumer])
    for _ in range(_POLISH_ROUNDS):
        moves = [np.zeros((2, len(best.table.accept))), *_moves(best.table, limit)]
        effects = np.array([_figures(assess(_moved(best.table, move), rates)) for move in moves]) - _figures(best)
        triples = np.argwhere(np.triu(np.ones((len(moves),) * 2))[:, :, None] * np.triu(np.ones((len(moves),) * 2)))
        predicted = _figures(best) + effects[triples].sum(axis=1)
        to_beat = best.mean_length - 1e-9 if best.risks.within(risks) else np.inf
        promising = np.flatnonzero((predicted[:, 1:] <= most).all(axis=1) & (predicted[:, 0] < to_beat))
        for triple in triples[promising[np.argsort(predicted[promising, 0])[:_CHECKED_PER_ROUND]]]:
            table = _moved(best.table, np.sum([moves[index] for index in triple], axis=0))
            if (
                _is_valid(table, limit)
                and (new := assess(table, rates)).risks.within(risks)
                and new.mean_length < to_beat
            ):
                best = new
                break
        else:
            break
    return best


def _figures(candidate: Candidate) -> Floats:
    return np.array([candidate.mean_length, candidate.risks.producer, candidate.risks.consumer])


def _moves(table: Table, limit: int) -> Iterator[Floats]:
    for side, row, change in product((0, 1), range(len(table.accept)), (-1, 1)):
        move = np.zeros((2, len(table.accept)))
        # A reject limit below its row's number of failures is none, so the first step up goes to that number.
        move[side, row] = max(change, row - table.reject[row]) if side and change > 0 else change
        if _is_valid(_moved(table, move), limit):
            yield move


def _moved(table: Table, move: Floats) -> Table:
    return Table(table.accept + move[0], table.reject + move[1], trials=True)


def _is_valid(table: Table, limit: int) -> bool:
    accept, reject = table.accept, table.reject
    rising = (np.diff(accept) >= 0).all() and accept[0] >= 1 and accept[-1] <= limit
    return bool(rising and reject[0] == 0 and (reject >= 0).all() and (reject < accept).all())
