import random
from statistics import fmean

import numpy as np
import pytest
from pytest import approx
from scipy import linalg

from lifetest.systems import component, parallel, standby
from tests.support.reference import example
from tests.support.refusals import refused


@pytest.mark.parametrize(("kind", "waiting"), [("hot", 0.01), ("cold", 0)])
def test_example_22(client, kind, waiting):
    expected = example(22)[1][kind]
    found = client.evaluate_markov(
        standby(component("unit", rate=0.01, mttr=10, standby_rate=waiting), spares=1), times=[50]
    )
    ours = (found.points[0].reliability, found.mttf, found.points[0].availability, found.availability)
    assert ours == approx([expected[name] for name in ("R", "MTTF", "A_t", "A")])
    assert [state.probability for state in found.states] == approx(expected["stationary"])


def test_a_diagram_under_independent_repair_is_the_hot_model(client):
    found = client.evaluate_system(parallel(*(component(name, rate=0.01, mttr=10) for name in "ab")), times=[50])
    assert found.points[0].availability == approx(example(22)[1]["hot"]["A_t"])
    assert found.mean_down_time == approx(5)


def test_any_chain_against_scipys_matrix_exponential(client):
    rates = np.random.default_rng(1).exponential(1, (6, 6)) * (1 - np.eye(6))
    generator = rates - np.diag(rates.sum(axis=1))
    rows = [(str(i), str(j), rates[i, j]) for i in range(6) for j in range(6) if i != j]
    found = client.evaluate_markov(rows, down=["4", "5"], times=[0.7])
    steady = linalg.null_space(generator.T)[:, 0]
    steady /= steady.sum()
    assert (found.availability, found.failure_frequency) == approx(
        (steady[:4].sum(), steady[:4] @ rates[:4, 4:].sum(axis=1))
    )
    assert found.mttf == approx(linalg.solve(-generator[:4, :4], np.ones(4))[0])
    assert found.points[0].availability == approx(linalg.expm(0.7 * generator)[0, :4].sum())
    assert found.points[0].reliability == approx(linalg.expm(0.7 * generator[:4, :4])[0].sum())


def test_a_stiff_chain_keeps_its_digits(client):
    found = client.evaluate_markov(
        [("2", "1", 2e-9), ("1", "0", 1e-9), ("1", "2", 10), ("0", "1", 10)], down=["0"], times=[1e18]
    )
    assert found.mttf == approx((3e-9 + 10) / 2e-18, rel=1e-9)
    assert found.unavailability == approx(2e-20, rel=1e-8, abs=0)
    assert found.points[0].reliability == approx(np.exp(-1e18 / found.mttf), rel=1e-8)


def simulate_group(draw, rates, waiting, mttr, needed, switch, crews, horizon):
    """Unit by unit: the time of the first failure, and the share of time up."""
    failed, stuck, now, first, up = [False] * len(rates), False, 0.0, None, 0.0
    while now < horizon or first is None:
        good = [unit for unit, broken in enumerate(failed) if not broken]
        clocks = [(draw.expovariate(1 / mttr), unit) for unit in range(len(rates)) if failed[unit]][:crews]
        clocks += [
            (draw.expovariate(rates[unit] if unit in good[:needed] else waiting), unit) for unit in good if not stuck
        ]
        wait, unit = min(clocks)
        up += wait * (len(good) >= needed and not stuck)
        now += wait
        stuck = unit in good[:needed] and len(good) > needed and draw.random() > switch
        failed[unit] = not failed[unit]
        if first is None and (stuck or failed.count(False) < needed):
            first = now
    return first, up / now


def test_a_standby_group_with_one_crew_agrees_with_a_simulation(client):
    rates = [1.0, 1.0, 2.0, 0.5]
    units = [component(str(n), rate=rate, standby_rate=0.2, mttr=0.4) for n, rate in enumerate(rates)]
    found = client.evaluate_markov(standby(*units, needed=2, switch_reliability=0.9, crews=1))
    draw, model = random.Random(2), (rates, 0.2, 0.4, 2, 0.9, 1)
    assert found.mttf == approx(fmean(simulate_group(draw, *model, 0)[0] for _ in range(8000)), rel=0.03)
    assert found.availability == approx(simulate_group(draw, *model, 30_000)[1], abs=0.008)


def test_bad_chains(client):
    with refused(r"transitions\[2\].rate: must be finite and not negative"):
        client.evaluate_markov([("up", "down", 1), ("down", "up", -1)], down=["down"])
    with refused("none is marked as down"):
        client.evaluate_markov([("up", "down", 1)])
    assert client.evaluate_markov([("up", "down", 1), ("up", "safe", 1)], down=["down"]).mttf == np.inf
