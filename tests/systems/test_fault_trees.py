"""Expected values are by enumeration, by closed forms, and the Aralia benchmark's published figures."""

import itertools
import json
import math
import random

import pytest
from pytest import approx

from lifetest import LifetestError
from tests.support.reference import shared
from tests.support.refusals import refused

RULES = {
    "and": lambda inputs, k: all(inputs),
    "or": lambda inputs, k: any(inputs),
    "k_of_n": lambda inputs, k: sum(inputs) >= k,
    "xor": lambda inputs, k: sum(inputs) % 2 == 1,
    "not": lambda inputs, k: not inputs[0],
}
XML = """<?xml version="1.0"?>{head}<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><label>{label}</label><or><basic-event name="a"/>
<and><event name="b"/><not><basic-event name="a"/></not></and></or></define-gate></define-fault-tree><model-data>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.2"/></define-basic-event></model-data></opsa-mef>"""
TOO_LARGE = ("das9701", "nus9601")


def random_tree(draw, kinds):
    chances, gates = {f"e{n}": draw.uniform(0.01, 0.5) for n in range(7)}, []
    for number in range(6):
        kind, known = draw.choice(kinds), [*chances, *(gate["name"] for gate in gates[:-1])]
        inputs = [gate["name"] for gate in gates[-1:]] + draw.sample(known, 3)
        k = draw.randint(1, 3) if kind == "k_of_n" else None
        gates.append({"name": f"g{number}", "kind": kind, "inputs": inputs[: 1 if kind == "not" else 3], "k": k})
    return gates, chances


def occurs(gates, failed):
    state = dict.fromkeys(failed, True)
    for gate in gates:
        state[gate["name"]] = RULES[gate["kind"]]([state.get(name, False) for name in gate["inputs"]], gate["k"])
    return state[gates[-1]["name"]]


@pytest.mark.parametrize("seed", range(24))
def test_random_trees_against_enumeration(client, seed):
    coherent = seed % 2
    gates, chances = random_tree(random.Random(seed), list(RULES)[: 3 if coherent else 5])
    sets = [set(it) for size in range(8) for it in itertools.combinations(chances, size) if occurs(gates, it)]

    def top(given):
        return sum(math.prod(p if name in failed else 1 - p for name, p in given.items()) for failed in sets)

    events = [{"name": name, "probability": p} for name, p in chances.items()]
    found = client.evaluate_fault_tree(gates=gates, events=events, cut_sets=4)
    assert found.probability == approx(top(chances))
    for it in found.importances:
        assert it.birnbaum == approx(top(chances | {it.name: 1}) - top(chances | {it.name: 0}), abs=1e-12)
    minimal = sorted(
        (it for it in sets if not any(other < it for other in sets)), key=lambda it: -math.prod(map(chances.get, it))
    )
    assert [set(it.names) for it in found.cut_sets] == minimal[:4]


def test_lives_repairs_and_a_common_cause(client):
    gates = [
        {"name": "top", "kind": "or", "inputs": ["both", "rest"]},
        {"name": "both", "kind": "and", "inputs": ["a", "b"]},
    ]
    gates.append({"name": "rest", "kind": "and", "inputs": ["rate", "mtbf", "worn", "mended"]})
    events = [{"name": name, "rate": 1e-3} for name in ("a", "b", "rate")]
    events += [{"name": "mtbf", "mtbf": 50}, {"name": "mended", "mtbf": 20, "mttr": 80}]
    events.append({"name": "worn", "model": {"distribution": "weibull", "parameters": {"shape": 2, "scale": 90}}})
    found = client.evaluate_fault_tree(
        gates=gates, events=events, common_causes=[{"events": ["a", "b"], "beta": 0.1}], mission_time=100
    )
    rest = math.prod(1 - math.exp(-exposure) for exposure in (0.1, 2, (100 / 90) ** 2, 6.25)) * 0.8
    assert found.probability == approx(1 - (1 - rest) * math.exp(-0.01) * (1 - (1 - math.exp(-0.09)) ** 2))


def benchmarks(client, names):
    for tree in json.loads(shared("fault-trees/expected.json").read_text()):
        if names(tree["tree"]):
            found = client.evaluate_fault_tree(shared(f"fault-trees/{tree['tree']}.xml"))
            # The published value of das9204 does not fit its file.
            assert found.probability == approx(
                tree["recomputed" if tree["tree"] == "das9204" else "published"], rel=1e-5, abs=0
            ), tree
            yield tree


def test_three_benchmark_trees(client):
    assert len(list(benchmarks(client, lambda name: name in ("baobab2", "chinese", "das9601")))) == 3


@pytest.mark.slow
def test_all_benchmark_trees(client):
    assert len(list(benchmarks(client, lambda name: name not in TOO_LARGE))) == 41
    with refused("the tree .* limit `diagram_", "LIMIT_EXCEEDED"):
        client.evaluate_fault_tree(shared("fault-trees/nus9601.xml"))


def test_xml_expands_no_entity_and_reads_no_file(client, tmp_path):
    assert client.evaluate_fault_tree(XML.format(head="", label="Top").encode("utf-16")).probability == approx(0.28)
    (tmp_path / "own.txt").write_text("kept here")
    for entity in ('"text"', f'SYSTEM "{(tmp_path / "own.txt").as_uri()}"'):
        with pytest.raises(LifetestError, match="entit") as caught:
            client.evaluate_fault_tree(XML.format(head=f"<!DOCTYPE d [<!ENTITY x {entity}>]>", label="&x;").encode())
        assert "kept here" not in caught.value.message


@pytest.mark.parametrize(
    ("gates", "cause"),
    [
        ("{top: {or: [a, g]}, g: {and: [top, a]}}", "loop: top → g → top"),
        ("{top: {or: [a, c]}}", "'c' is neither a gate nor an event"),
        ("{top: {k_of_n: [a, b], k: 3}}", "from 1 to the 2 inputs"),
        ("{top: {not: [a, b]}}", "a NOT gate has one"),
        ("{top: {or: [a]}, other: {or: [a]}}", "top: is required"),
        ("{top: {or: [a, b]}}", "mission_time: is required, since 'b'"),
    ],
)
def test_bad_trees(client, gates, cause):
    with refused(cause):
        client.evaluate_fault_tree(f"gates: {gates}\nevents: {{a: 0.1, b: {{rate: 1}}}}".encode())


def test_a_common_cause_of_repaired_parts_that_wear(client):
    """By definition it has the share beta of the failures, each of which is down for the mttr."""
    worn = {"model": {"distribution": "weibull", "parameters": {"shape": 3, "scale": 1000}}, "mttr": 1}
    found = client.evaluate_fault_tree(
        gates=[{"name": "top", "kind": "and", "inputs": ["a", "b"]}],
        events=[{"name": name, **worn} for name in "ab"],
        common_causes=[{"events": ["a", "b"], "beta": 0.1}],
    )
    down = 1 / (1000 * math.gamma(4 / 3))
    assert found.probability == approx(0.1 * down + (0.9 * down) ** 2, rel=1e-3)


def test_xml_values_are_read_or_refused(client):
    """With b certain, `a or (b and not a)` is certain."""

    def with_b(tag, value):
        old = '<define-basic-event name="b"><float value="0.2"/></define-basic-event>'
        text = XML.format(head="", label="").replace(old, f'<define-{tag}-event name="b">{value}</define-{tag}-event>')
        return client.evaluate_fault_tree(text.encode()).probability

    def applied(tag, *numbers):
        return f"<{tag}>" + "".join(f'<float value="{it}"/>' for it in numbers) + f"</{tag}>"

    assert [with_b("house", f'<constant value="{it}"/>') for it in ("1", " True", "false")] == approx([1, 1, 0.1])
    assert with_b("basic", applied("Weibull", 90, 2, 10, 100)) == approx(1 - 0.9 * math.exp(-1))
    for tag, value, cause in (
        ("house", '<constant value="yes"/>', "true"),
        ("basic", applied("Weibull", 0, 2, 0, 9), "scale"),
        ("basic", applied("exponential", -1, -1), "negative"),
        ("basic", applied("add", "inf", "-inf"), "no finite number"),
    ):
        with refused(cause):
            with_b(tag, value)
