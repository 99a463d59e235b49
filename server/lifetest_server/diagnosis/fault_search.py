"""The order of tests that finds a fault at the least mean cost, as an instruction."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Flags, Integers
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.prose import figure, listed
from lifetest_server.diagnosis.fault_table import ONE_FAULT, Fault, FaultTable, FaultTest, SignalLink
from lifetest_server.diagnosis.search_trees import RULES, Policy, Search

_MOST_NAMED = 8


@dataclass(frozen=True)
class TestResult:
    test: str = ""
    failed: bool | None = None


@dataclass(frozen=True)
class SearchOutcome:
    step: int | None
    faults: list[str]


@dataclass(frozen=True)
class SearchStep:
    number: int
    test: str
    chance: float
    if_passed: SearchOutcome
    if_failed: SearchOutcome


@dataclass(frozen=True)
class Suspect:
    name: str
    probability: float


@dataclass(frozen=True)
class RuleCost:
    rule: str
    mean_cost: float
    worst_cost: float


@dataclass(frozen=True)
class FaultSearch:
    summary: str
    mean_cost: float
    worst_cost: float
    exact: bool
    least_possible: float
    next_test: str
    best_first_tests: list[str]
    steps: list[SearchStep]
    suspects: list[Suspect]
    entropy: float
    rules: list[RuleCost]
    notes: list[str]
    assumptions: list[str]


def plan_fault_search(
    faults: Sequence[Fault] = (),
    tests: Sequence[FaultTest] = (),
    links: Sequence[SignalLink] = (),
    results: Sequence[TestResult] = (),
    confirm: bool = False,
) -> FaultSearch:
    table = FaultTable.of(faults, tests, links)
    if not confirm and (table.fails == table.fails[0]).all():
        raise InvalidInputError("separate nothing, since every fault gives the same results", "tests")
    left = np.flatnonzero(_fitting(table, results)).tolist()
    # Results may leave only faults that were thought not to occur.
    weights = table.weights if table.weights[left].any() else np.ones(len(table.faults))
    chances, groups = weights / weights[left].sum(), table.groups(left)
    rows, shares = table.fails[[group[0] for group in groups]], np.array([chances[group].sum() for group in groups])
    names = [[table.faults[at] for at in group] for group in groups]
    if confirm and rows.any(axis=1).all() and not any(result.failed for result in results):
        # A sound unit is one more suspect, however unlikely, from which only a failed test can part a fault.
        rows, shares, names = np.vstack((rows, np.zeros_like(rows[0]))), np.append(shares, 0.0), [*names, []]
    search = Search(rows, shares, table.costs)
    rules = [RuleCost(rule, *search.cost_of(search.greedy(rule))) for rule in RULES]
    best_rule, exact = min(rules, key=lambda it: it.mean_cost).rule, search.is_solved
    policy = (lambda suspects: search.best_tests(suspects)[0]) if exact else search.greedy(best_rule)
    (mean, worst), steps = search.cost_of(policy), _steps(search, policy, table.tests, names)
    least = mean if exact else min(search.least_possible, mean)
    notes = _notes(table, names, bool(results))
    if not exact:
        notes.insert(
            0,
            f"The table is too large for an exact search, so this is a heuristic: {best_rule.lower()}. No tree "
            f"can cost less than {figure(least, 4)}.",
        )
    summary = f"The search is over: the fault is {either(names[0])}."
    if steps:
        summary = (
            f"{'Next make' if results else 'Begin with'} the test {steps[0].test}. The search then costs "
            f"{figure(mean, 4)} on average, and at most {figure(worst, 4)}."
        )
    return FaultSearch(
        summary,
        mean,
        worst,
        exact,
        least,
        steps[0].test if steps else "",
        [table.tests[at] for at in search.best_tests(np.arange(len(shares)))] if exact and steps else [],
        steps,
        [Suspect(table.faults[at], float(chances[at])) for at in left],
        float(special.entr(chances[left]).sum()) / math.log(2),
        rules if steps else [],
        notes,
        [
            ONE_FAULT,
            "A test costs the same whichever tests came before it.",
            *["The unit has one of these faults, so the last suspect is named with no test to show it."]
            * (not confirm),
            *["All faults are as likely."] * (not table.measure),
        ],
    )


def either(names: Sequence[str]) -> str:
    more = [f"one of {len(names) - _MOST_NAMED:,} more"] * (len(names) > _MOST_NAMED)
    return " or ".join([*names[:_MOST_NAMED], *more])


def _fitting(table: FaultTable, results: Sequence[TestResult]) -> Flags:
    fits = np.ones(len(table.faults), dtype=bool)
    for number, result in enumerate(results, start=1):
        with within(f"results[{number}]"):
            if result.test not in table.tests:
                raise InvalidInputError(f"{result.test!r} is none of the tests: {', '.join(table.tests[:20])}", "test")
            fits &= table.fails[:, table.tests.index(result.test)] == checks.given(result.failed, "failed")
            if not fits.any():
                cause = "There may be two, or none, or a result or the table may be wrong"
                raise InvalidInputError(
                    f"no single fault gives this result of {result.test!r} with those before it. {cause}", "failed"
                )
    return fits


def _steps(search: Search, policy: Policy, tests: Sequence[str], names: Sequence[list[str]]) -> list[SearchStep]:
    nodes = [(node.suspects, node.test) for node in search.walk(policy) if node.test is not None]
    numbers = {suspects.tobytes(): number for number, (suspects, _) in enumerate(nodes, start=1)}

    def outcome(suspects: Integers) -> SearchOutcome:
        return SearchOutcome(numbers.get(suspects.tobytes()), names[suspects[0]] if len(suspects) == 1 else [])

    return [
        SearchStep(
            number,
            tests[test],
            min(float(search.chances[suspects].sum()), 1.0),
            outcome(suspects[~failing]),
            outcome(suspects[failing]),
        )
        for number, (suspects, test) in enumerate(nodes, start=1)
        for failing in [search.fails[suspects, test]]
    ]


def _notes(table: FaultTable, names: Sequence[list[str]], begun: bool) -> list[str]:
    notes = [f"No test tells these apart: {either(group)}." for group in names if group[1:]][:_MOST_NAMED]
    idle = [name for name, column in zip(table.tests, table.fails.T, strict=True) if column.all() or not column.any()]
    if idle and not begun:
        notes.append(
            f"These tests give one result for every fault, so they separate none: {listed(idle[:_MOST_NAMED])}."
        )
    return notes
