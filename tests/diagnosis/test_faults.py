"""Expected values are recomputed textbook examples, and brute force."""

import itertools
import random

import pytest
from pytest import approx

from tests.support.reference import example
from tests.support.refusals import refused


def random_table(seed, faults, tests):
    draw = random.Random(seed)
    names = [f"f{n}" for n in range(faults)]
    return {
        "weights": {name: draw.choice([0, 1, 2, 5, 9]) + (name == "f0") for name in names},
        "tests": {f"t{n}": draw.sample(names, draw.randint(1, faults - 1)) for n in range(tests)},
        "costs": {f"t{n}": draw.randint(1, 9) for n in range(tests)},
    }


def cheapest(suspects, table):
    """Tries every tree."""
    splits = [(name, suspects & set(failing)) for name, failing in table["tests"].items()]
    weight = sum(map(table["weights"].get, suspects))
    totals = (
        table["costs"][name] * weight + cheapest(part, table) + cheapest(suspects - part, table)
        for name, part in splits
        if part and part < suspects
    )
    return min(totals, default=0)


def followed(found, table):
    """The mean cost when a technician follows the instruction, which must end at the fault."""
    total = 0
    for fault, weight in table["weights"].items():
        number = 1
        while number:
            step = found.steps[number - 1]
            outcome = step.if_failed if fault in table["tests"][step.test] else step.if_passed
            total, number = total + weight * table["costs"][step.test], outcome.step
        assert fault in outcome.faults
    return total / sum(table["weights"].values())


@pytest.mark.parametrize("number", [77, 78])
def test_a_graph_of_blocks(client, number):
    given, expected = example(number)
    rates = dict(zip(given["blocks"], given.get("rates", [1] * 5), strict=True))
    found = client.analyze_coverage(links=given["edges"], tests=given["probes"], rates=rates, time=given.get("t"))
    assert {it.fault: it.results.replace("P", "1").replace("F", "0") for it in found.signatures} == expected[
        "signature_1_is_pass"
    ]
    assert [list(map(int, group.faults)) for group in found.groups] == expected["ambiguity_groups"]
    assert list(map(int, found.unseen)) == expected["undetected"]
    sets = [[list(map(int, it.tests))] for it in (found.to_detect, found.to_locate, found.to_do_both)]
    assert sets == [value for name, value in expected.items() if name.startswith("smallest")]
    shares = list(expected.values())[6:]
    assert [found.by_count, found.by_rate, found.by_probability, found.isolation][: len(shares)] == approx(shares)


@pytest.mark.parametrize("seed", range(20))
def test_probe_sets_against_every_subset(client, seed):
    table = random_table(seed, 10, 9)
    found, tests = client.analyze_coverage(**table), table["tests"]
    seen = set().union(*tests.values())

    def kinds(chosen):
        return {tuple(fault in tests[name] for name in chosen) for fault in seen}

    subsets = [chosen for size in range(10) for chosen in itertools.combinations(tests, size)]
    detecting = [chosen for chosen in subsets if all(map(any, kinds(chosen)))]
    locating = [chosen for chosen in subsets if len(kinds(chosen)) == len(kinds(tests))]
    both = [chosen for chosen in locating if chosen in detecting]
    for ours, valid in ((found.to_detect, detecting), (found.to_locate, locating), (found.to_do_both, both)):
        assert (tuple(ours.tests) in valid, len(ours.tests), ours.exact) == (True, len(valid[0]), True)


@pytest.mark.parametrize("number", [79, 80, 81])
def test_textbook_searches(client, number):
    given, expected = example(number)
    chances = {"probabilities" if "q" in given else "weights": dict(enumerate(given.get("q") or given["prior"], 1))}
    found = client.plan_fault_search(
        tests=dict(enumerate(given["tests"], 1)), costs=dict(enumerate(given["costs"], 1)), **chances
    )
    assert [it.probability for it in found.suspects] == approx(expected["posterior"])
    assert list(map(int, found.best_first_tests)) == expected["optimal_first_tests"]
    ours = found.mean_cost, found.rules[1].mean_cost, found.rules[0].mean_cost, found.entropy
    assert ours == approx([value for value in expected.values() if not isinstance(value, list)])


def test_single_checks(client):
    given, expected = example(82)
    table = {
        "weights": dict(enumerate(given["prior"], 1)),
        "tests": {n: [n] for n in range(1, 5)},
        "costs": dict(enumerate(given["times"], 1)),
    }
    found, checked = client.plan_fault_search(**table), client.plan_fault_search(**table, confirm=True)
    assert [int(step.test) for step in found.steps] == expected["best_order_if_last_is_inferred"][:3]
    assert [int(step.test) for step in checked.steps] == expected["ratio_order"]
    assert (found.mean_cost, found.rules[1].mean_cost, checked.mean_cost) == approx((12.45, 14.9, 16.5))


@pytest.mark.parametrize("seed", range(20))
def test_searches_against_every_tree(client, seed):
    table = random_table(seed, 7, 6)
    found, weights = client.plan_fault_search(**table), table["weights"]
    assert (found.mean_cost, followed(found, table)) == approx(
        (cheapest(set(weights), table) / sum(weights.values()),) * 2
    )
    left = set(weights) - set(table["tests"]["t0"]) if "f0" not in table["tests"]["t0"] else set(table["tests"]["t0"])
    later = client.plan_fault_search(**table, results={"t0": "fail" if "f0" in table["tests"]["t0"] else "pass"})
    assert later.mean_cost == approx(cheapest(left, table) / sum(map(weights.get, left)))


def test_twenty_single_checks_are_exact(client):
    """They reach every set of suspects. With the last one checked too, falling chance over cost is the best order."""
    table = random_table(1, 20, 20) | {"tests": {f"t{n}": [f"f{n}"] for n in range(20)}}
    order = sorted(range(20), key=lambda n: -table["weights"][f"f{n}"] / table["costs"][f"t{n}"])
    spent = itertools.accumulate(table["costs"][f"t{n}"] for n in order)
    mean = sum(cost * table["weights"][f"f{n}"] for n, cost in zip(order, spent, strict=True)) / sum(
        table["weights"].values()
    )
    found = client.plan_fault_search(**table, confirm=True)
    assert (found.exact, found.mean_cost) == (True, approx(mean))


def test_a_large_search_is_labelled_and_bounded(client):
    table = random_table(2, 60, 60)
    found = client.plan_fault_search(**table)
    assert (found.exact, found.mean_cost) == (False, approx(followed(found, table)))
    assert found.entropy <= found.least_possible < found.mean_cost
    assert "heuristic" in found.notes[0]
    chain = client.plan_fault_search(links=itertools.pairwise(range(64)))
    assert (chain.exact, chain.mean_cost) == (True, approx(6))


@pytest.mark.parametrize(
    "content",
    [
        "Board 7\nFault,Weight,Flow rate,B,Remark\na,3,x,,old\nb,1,,X,new part\nc,4,yes,fail,\nTime (min),,2,5,\n",
        "Test;a;b;c;Cost\nFlow rate;F;P;F;2\nB;P;F;F;5\nProbability;0,375;0,125;0,5;\n",
    ],
)
def test_tables_either_way_round(client, content):
    found = client.plan_fault_search(client.read_faults(content.encode()))
    assert (found.next_test, found.mean_cost) == ("B", approx(5 + 2 * 5 / 8))


def test_ones_and_zeros_are_in_doubt(client):
    content = b"Fault,A,B\na,0,1\nb,1,1\n"
    assert (len(client.read_faults(content).doubts), client.read_faults(content).tests[0].faults) == (1, ["b"])
    assert client.read_faults(content, failure_values=["0"]).tests[0].faults == ["a"]


def test_bad_tables(client):
    with refused('row 3: "maybe" in column "B" is no result'):
        client.read_faults(b"Fault,A,B\na,x,\nb,,maybe\nc,x,x\n")
    with refused("tests: separate nothing"):
        client.plan_fault_search(tests={"t": ["a", "b"]})
    with refused(r"results\[2\].failed: no single fault"):
        client.plan_fault_search(tests={"t": ["a"], "u": ["b"]}, results={"t": "fail", "u": "fail"})
    with refused("'c' is none of the faults"):
        client.plan_fault_search(weights={"a": 3, "b": 1}, tests={"t": ["c"]})


def test_many_single_checks_need_all_but_one_to_locate(client):
    found = client.analyze_coverage(tests={f"t{n}": [f"f{n}"] for n in range(300)})
    assert [len(it.tests) for it in (found.to_detect, found.to_locate, found.to_do_both)] == [300, 299, 300]
