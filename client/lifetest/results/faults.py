# Generated from lifetest/v1/faults.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result


class Fault(Result):
    'A fault, or a block that can be faulty. Say how likely all are in one of the three ways, or in none.'

    name: str
    weight: float | None
    rate: float | None
    probability: float | None

    _comments = {
        'name': 'Its name. Required.',
        'weight': 'Its chance beside the others, at least 0.',
        'rate': 'Its failure rate, at least 0.',
        'probability': 'Its own chance, if faults arise independently; in [0, 1).',
    }


class FaultTest(Result):
    'A test that passes or fails.'

    name: str
    faults: list[str]
    cost: float | None

    _comments = {
        'name': 'Its name. Required.',
        'faults': 'The faults that make it fail.',
        'cost': 'Its cost or time, above 0. Give it for every test or for none.',
    }


class SignalLink(Result):
    'One block feeds another.'

    start: str
    end: str

    _comments = {
        'start': 'The block that feeds. Required.',
        'end': 'The one that is fed. Required.',
    }


class AnalyzeCoverageRequest(Result):
    'Finds which faults a set of tests detects and tells apart, with one fault at a time.'

    faults: list[Fault]
    tests: list[FaultTest]
    links: list[SignalLink]
    time: float | None

    _comments = {
        'faults': 'The faults. Default: those that the tests or the links name, all as likely.',
        'tests': 'The tests. With links they are probes, named after their blocks. Default: one at every block.',
        'links': "In place of each test's faults: a graph of blocks. A probe fails if its block or one upstream is faulty.",
        'time': 'With rates, for the coverage by probability: the time in use, above 0.',
    }


class AnalyzeCoverageResponse(Result):
    'The fault dictionary, and what the tests cover.'

    summary: str
    tests: list[str]
    signatures: list[Signature]
    unseen: list[str]
    groups: list[FaultGroup]
    by_count: float
    by_rate: float | None
    by_probability: float | None
    isolation: float
    to_detect: ProbeSet | None
    to_locate: ProbeSet | None
    to_do_both: ProbeSet | None
    notes: list[str]
    assumptions: list[str]

    _comments = {
        'summary': 'The finding in a sentence or two.',
        'tests': 'The tests, in the order of the signatures.',
        'signatures': 'One entry per fault.',
        'unseen': 'The faults that fail no test.',
        'groups': 'The detected faults, in groups that no test tells apart.',
        'by_count': 'The share of the faults that are detected.',
        'by_rate': 'The same by their rates, weights or chances.',
        'by_probability': 'With rates and a time: the chance of a detected fault by then, over that of any.',
        'isolation': 'The share of the detected faults, by rate if there are rates, that are told from all others.',
        'to_detect': 'The fewest tests that detect all that can be.',
        'to_locate': 'The fewest that tell the groups apart, when a detected fault is known to be there. One may then look like a sound unit.',
        'to_do_both': 'The fewest that do both.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }


class Signature(Result):
    'What the tests show of one fault.'

    fault: str
    results: str
    failing: list[str]

    _comments = {
        'fault': 'The fault.',
        'results': 'A letter for each test: P if it passes and F if it fails.',
        'failing': 'The tests that fail.',
    }


class FaultGroup(Result):
    'Faults with one signature.'

    faults: list[str]

    _comments = {
        'faults': 'Their names.',
    }


class ProbeSet(Result):
    'A set of tests.'

    tests: list[str]
    exact: bool
    at_least: int

    _comments = {
        'tests': 'Their names.',
        'exact': 'True if no smaller set will do. Otherwise it is the best that a greedy search found.',
        'at_least': 'No set can have fewer than this.',
    }


class TestResult(Result):
    'A test that has been made.'

    test: str
    failed: bool | None

    _comments = {
        'test': 'Its name. Required.',
        'failed': 'True if it failed, and false if it passed. Required.',
    }


class PlanFaultSearchRequest(Result):
    'Finds the order of tests that locates the one fault at the least mean cost.'

    faults: list[Fault]
    tests: list[FaultTest]
    links: list[SignalLink]
    results: list[TestResult]
    confirm: bool

    _comments = {
        'faults': 'The faults. Default: those that the tests or the links name, all as likely.',
        'tests': 'The tests. With links they are probes, named after their blocks. Default: one at every block.',
        'links': "In place of each test's faults: a graph of blocks. A probe fails if its block or one upstream is faulty.",
        'results': 'The results so far. The search goes on from them.',
        'confirm': 'True if a fault must be shown by a failed test, and not inferred when all others are ruled out.',
    }


class PlanFaultSearchResponse(Result):
    'A decision tree. Its costs are those still to come.'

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

    _comments = {
        'summary': 'The finding in a sentence or two.',
        'mean_cost': 'The mean cost of the tests.',
        'worst_cost': 'The highest.',
        'exact': 'True if no tree costs less. Otherwise it is the best of the textbook rules.',
        'least_possible': 'No tree has a lower mean cost than this.',
        'next_test': 'The test to make now. Empty when none tells the suspects apart.',
        'best_first_tests': 'If exact: all tests that are as good to make now.',
        'steps': 'The instruction, from step 1.',
        'suspects': 'The faults that fit the results so far, in order.',
        'entropy': 'The uncertainty among them, in bits.',
        'rules': 'What the textbook rules would cost.',
        'notes': 'What the reader should know about these results.',
        'assumptions': 'What the result takes for granted, in plain words.',
    }


class SearchStep(Result):
    'One test of an instruction.'

    number: int
    test: str
    chance: float
    if_passed: SearchOutcome | None
    if_failed: SearchOutcome | None

    _comments = {
        'number': 'Its number, from 1.',
        'test': 'The test.',
        'chance': 'The chance that the search comes here.',
        'if_passed': 'What follows a pass.',
        'if_failed': 'And a failure.',
    }


class SearchOutcome(Result):
    'Where a result leads.'

    step: int | None
    faults: list[str]

    _comments = {
        'step': 'The next step. Unset where the search ends.',
        'faults': 'At an end: the fault, or those that no test tells apart. Empty if no fault was found.',
    }


class Suspect(Result):
    'A fault that is still possible.'

    name: str
    probability: float

    _comments = {
        'name': 'Its name.',
        'probability': 'The chance that it is the one.',
    }


class RuleCost(Result):
    'The cost of always choosing the next test by one rule.'

    rule: str
    mean_cost: float
    worst_cost: float

    _comments = {
        'rule': 'The rule, in words.',
        'mean_cost': 'Its mean cost.',
        'worst_cost': 'Its highest.',
    }
