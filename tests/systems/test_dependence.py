"""Generated Markov models. Expected values are recomputed textbook examples, and SciPy's matrix exponential."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm

from lifetest.systems import component, copies, k_of_n, parallel, series, standby
from tests.support.reference import example
from tests.support.refusals import refused


def figures(found):
    plain = found.if_independent
    return found.points[0].reliability, found.mttf, *((plain.points[0].reliability, plain.mttf) if plain else ())


def test_load_sharing_with_copies_or_names(client):
    named = [component(name, rate=1e-4) for name in "abcd"]
    for blocks, names, states in (([copies(named[0], 4)], ["a"], 4), (named, list("abcd"), 12)):
        found = client.evaluate_markov(
            k_of_n(2, *blocks), load_sharing=[{"components": names, "exponent": 2}], times=[2000]
        )
        assert (figures(found), len(found.states)) == (approx(tuple(example(101)[1].values())), states)


def test_an_overloaded_survivor_and_a_failing_switch(client):
    rules = [{"failed": ["b"], "component": "a", "rate": 0.004}, {"failed": ["a"], "component": "b", "factor": 2.5}]
    found = client.evaluate_markov(
        parallel(component("a", rate=0.001), component("b", rate=0.002)), rules=rules, times=[200]
    )
    assert figures(found)[:3] == approx(tuple(example(102)[1].values()))
    group = standby(component("a", rate=0.001), spares=3, needed=3, switch_rate=4e-4)
    assert figures(client.evaluate_markov(group, times=[300])) == approx(tuple(example(103)[1].values()))


@pytest.mark.parametrize("number", [104, 105])
def test_output_by_state(client, number):
    given, expected = example(number)
    parts = [component(name, rate=rate) for name, rate in zip("ABC", given["rates"], strict=False)]
    outputs = [{"working": list(names), "output": output} for names, output in given["output_by_working_set"].items()]
    (found,) = client.evaluate_markov(parallel(*parts), outputs=outputs, times=[given["t"]]).outputs
    assert (found.expected, found.mission_mean, found.retention, found.first_order) == approx(tuple(expected.values()))


def test_a_repaired_plant_against_its_full_chain(client):
    states, rates = list(itertools.product((0, 1), repeat=4)), np.zeros((16, 16))
    for state, at in itertools.product(states, range(4)):
        other = states.index((*state[:at], 1 - state[at], *state[at + 1 :]))
        wear = 0.002 * (5 if sum(state[1:]) >= 2 else 1) if at == 0 else 0.01 * 3 / max(3 - sum(state[1:]), 1)
        rates[states.index(state), other] = (0.1 if at == 0 else 0.05) if state[at] else wear
    generator = rates - np.diag(rates.sum(axis=1))
    output = np.array([(not state[0]) * min(100, 40 * (3 - sum(state[1:]))) for state in states])
    plant = series(
        component("line", rate=0.002, mttr=10, capacity=100),
        parallel(copies(component("pump", rate=0.01, mttr=20, capacity=40), 3)),
    )
    found = client.evaluate_markov(
        plant,
        load_sharing=[{"components": ["pump"]}],
        rules=[{"failed": ["pump", "pump"], "component": "line", "factor": 5}],
        times=[30],
    )
    settled = expm(generator * 1e4)[0]
    assert (found.availability, found.long_run_output) == approx((settled @ (output > 0), settled @ output))
    assert found.outputs[0].expected == approx(expm(generator * 30)[0] @ output)


def test_bad_rules(client):
    pair = parallel(component("a", rate=1), component("b", rate=1))
    with refused(r"rules\[1\].failed: 'c' is none of the components"):
        client.evaluate_markov(pair, rules=[{"failed": ["c"], "component": "a", "rate": 2}])
    with refused("needs a constant rate"):
        client.evaluate_markov(parallel(component("a", reliability=0.9)))
    with refused("too many states", "LIMIT_EXCEEDED"):
        client.evaluate_markov(parallel(*(component(f"p{n}", rate=1, mttr=1) for n in range(9))))
