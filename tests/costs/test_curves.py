"""Cost curves, against their closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy import special

from lifetest import LifeData
from lifetest.lives import from_data, life
from tests.support.refusals import refused

COSTS = {"preventive_cost": 100, "failure_cost": 900}
PRICES = {"warranty": 50, "cost_per_time": 0.2, "cost_in_house": 15, "cost_in_field": 400, "acceleration": 4}
DESIGN = {"rate": 2e-4, "unit_cost": 1000, "service_time": 40_000, "failure_cost": 600, "exponent": 0.8}


def checked(curve, formula, best):
    choices, costs = np.array([(point.choice, point.cost) for point in curve]).T
    assert costs == approx(formula(choices), rel=1e-4)
    assert choices[costs.argmin()] == best and choices[0] < best < choices[-1]


def test_replacement_by_age(client):
    """With shape 2, the time worked is an error function."""
    found = client.plan_maintenance("weibull", {"shape": 2, "scale": 1}, **COSTS).replacement
    checked(found.curve, lambda t: (900 - 800 * np.exp(-t * t)) / (special.erf(t) * np.pi**0.5 / 2), found.time)


def test_replacement_by_the_calendar(client):
    """The renewal function of a gamma life of shape 2 is t/2 - (1 - exp(-2t))/4."""
    found = client.plan_maintenance("gamma", {"shape": 2, "scale": 1}, **COSTS, by_calendar=True).block_replacement
    checked(found.curve, lambda t: (100 + 900 * (t / 2 + np.expm1(-2 * t) / 4)) / t, found.time)


def test_burn_in_is_in_the_time_of_the_oven(client):
    """With repair, the failures are the cumulative hazard."""
    found = client.plan_burn_in("weibull", {"shape": 0.5, "scale": 100}, **PRICES, repaired=True)
    checked(found.curve, lambda t: 0.2 * t + 40 * (4 * t + 50) ** 0.5 - 38.5 * (4 * t) ** 0.5, found.time)
    assert found.curve[0].cost == found.cost_without


def test_inspections(client):
    found = client.plan_inspections(rate=1e-4, inspection_cost=150, downtime_cost=4)
    checked(found.curve, lambda t: 150 / t + 4 * (1 + np.expm1(-1e-4 * t) / (1e-4 * t)), found.best_interval)


def test_redesign(client):
    found = client.assess_redesign(**DESIGN)
    checked(found.curve, lambda rate: 1000 * (2e-4 / rate) ** 0.8 + 24e6 * rate, found.best_rate)


@pytest.mark.slow
def test_each_search_has_a_chart_even_where_nothing_pays(client):
    constant = life("exponential", {"mean": 100})
    for found in (
        client.plan_maintenance(constant, **COSTS, by_calendar=True),
        client.plan_burn_in(constant, **PRICES),
        client.plan_inspections(rate=0.01, inspection_cost=900, downtime_cost=4, interval=50),
        client.assess_redesign(**DESIGN | {"service_time": 400}, new_rate=1e-4, new_unit_cost=1800),
    ):
        assert "which no choice beats" in str(client.get_document(found, depth="full").to_dict())


def test_a_useless_measure_says_why(client):
    defective = life("weibull", {"shape": 3, "scale": 100}, share=0.5)
    assert "some units never fail" in client.plan_maintenance(defective, **COSTS).replacement.summary
    few = from_data(LifeData([3, 40, 900]))
    assert "by the best fit" in client.plan_maintenance(few, **COSTS).replacement.summary
    with refused("some units never fail"):
        client.plan_inspections(defective, inspection_cost=1, downtime_cost=1)


def test_lives_below_0_are_not_dropped_in_silence(client):
    found = client.plan_maintenance("normal", {"mean": 1000, "sd": 600}, **COSTS)
    assert "The lives below 0 are left out." in found.assumptions
