"""Expected values are recomputed textbook examples, SciPy's optimisers, or simulations."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from lifetest import LifeData
from lifetest.lives import from_counts, from_data, life, mixture
from tests.support.reference import example
from tests.support.refusals import refused


def answers(number):
    return tuple(example(number)[1].values())


def law_of(fields):
    return life(
        fields["distribution"], {name: it for name, it in fields.items() if name not in ("distribution", "share")}
    )


@pytest.mark.parametrize("number", [88, 89])
def test_renewals(client, number):
    given = example(number)[0]
    found = client.analyze_renewals(law_of(given["life"]), times=[given["t"]], claim_cost=80)
    (it,) = found.points
    ours = it.renewals.value, it.flow, found.long_run_flow, it.repairs.value, it.first_failure, it.renewal_cost.value
    assert ours[: len(answers(number))] == approx(answers(number))


@pytest.mark.parametrize(("shape", "time"), [(0.3, 0.5), (0.3, 300), (40, 130), (3, 3000)])
def test_renewals_of_hard_laws(client, shape, time):
    """Sums of gamma lives are gamma."""
    found = client.analyze_renewals("gamma", {"shape": shape, "scale": 1}, times=[time])
    assert found.points[0].renewals.value == approx(stats.gamma.cdf(time, shape * np.arange(1, 5000)).sum(), rel=1e-4)


def test_block_replacement(client):
    found = client.plan_maintenance(
        law_of(example(90)[0]["life"]), preventive_cost=100, failure_cost=1000, by_calendar=True
    ).block_replacement
    assert found.time == approx(answers(90)[0], rel=2e-4)
    assert (found.cost_rate, found.run_to_failure_cost_rate) == approx(answers(90)[1:])
    flat = client.plan_maintenance(initial_hazard=0.1, preventive_cost=1, failure_cost=90, by_calendar=True)
    assert (flat.replacement.time, flat.block_replacement.time) == (None, None)


def test_stocks_of_parts_that_wear(client):
    lives = (100 * np.random.default_rng(1).weibull(3, (100_000, 7, 8))).cumsum(axis=2)
    counts = (lives <= 250).sum(axis=(1, 2))
    found = client.size_stock("weibull", {"shape": 3, "scale": 100}, units=7, period=250, confidence=0.95)
    assert found.spares == np.quantile(counts, 0.95, method="inverted_cdf")
    assert (found.probability, found.expected_failures) == approx(
        ((counts <= found.spares).mean(), counts.mean()), rel=2e-3
    )
    cold = client.size_spares("weibull", {"shape": 3, "scale": 100}, mission_time=250, target=0.9).system_cold
    assert (cold.spares, cold.reliability) == approx((3, (lives[:, :, 3] > 250).mean()), rel=2e-3)


def test_a_saving_is_shown_only_on_evidence(client):
    costs = {"preventive_cost": 100, "failure_cost": 1000}
    few = client.plan_maintenance(client.fit(LifeData([300, 520, 900, 1400, 2100])), **costs).replacement
    assert (few.saving.share.value > 0.2, few.saving.share.lower < 0, few.saving.shown) == (True, True, False)
    assert few.summary.startswith("No saving is shown")
    many = client.fit(LifeData(1000 * np.random.default_rng(1).weibull(3, 40)))
    found = client.plan_maintenance(many, **costs, by_calendar=True)
    assert (found.replacement.saving.shown, found.block_replacement.saving.shown) == (True, True)
    with refused("no unit failed", "NOT_APPLICABLE"):
        client.plan_maintenance(from_counts(total_time=900, failures=0), **costs)


@pytest.mark.parametrize("number", [91, 92, 93])
def test_burn_in(client, number):
    given = dict(example(number)[0])
    law = mixture(*((part["share"], law_of(part)) for part in given.pop("life")))
    found = client.plan_burn_in(law, cost_per_time=given.pop("cost_per_hour"), **given)
    assert found.time == (approx(answers(number)[0], rel=1e-4) if answers(number)[0] else None)
    assert (found.cost, found.cost_without, found.reliability, found.reliability_without) == approx(answers(number)[1:])


def test_burn_in_of_a_defective_share(client):
    def cost(age):
        left, later = (0.95 + 0.05 * math.exp(-at / 100) for at in (age, age + 5000))
        return (0.01 * (0.95 * age + 5 * (1 - math.exp(-age / 100))) + 10 * (1 - left)) / left + 900 * (
            1 - later / left
        )

    best = optimize.minimize_scalar(cost, bounds=(0, 3000), method="bounded")
    law = life("exponential", {"mean": 100}, share=0.05)
    found = client.plan_burn_in(law, warranty=5000, cost_per_time=0.01, cost_in_house=10, cost_in_field=900)
    assert (found.time, found.cost) == approx((best.x, best.fun), rel=1e-5)


def test_redesign_and_allocation(client):
    found = client.assess_redesign(rate=2e-4, unit_cost=1000, exponent=0.8, failure_cost=600, service_time=40_000)
    assert (found.best_rate, found.best_unit_cost, found.best_cost, found.present_cost) == approx(answers(94))
    assert (
        client.assess_redesign(rate=2e-4, unit_cost=1e5, exponent=1, failure_cost=6, service_time=9).best_rate is None
    )
    change = {"rate": 1e-4, "new_rate": 4e-5, "unit_cost": 200, "new_unit_cost": 240, "service_time": 8000}
    found = client.assess_redesign(**change, units=5000)
    assert (found.gain, found.break_even_time, found.break_even_limit, found.worthwhile) == approx(answers(95))
    found = client.assess_redesign(**change, failure_cost=50)
    assert (found.payback_time, found.worthwhile) == (approx(40 / (50 * 6e-5)), False)
    given, expected = example(96)
    parts = [
        {"rate": rate, "cost": cost, "exponent": power}
        for rate, cost, power in zip(*list(given.values())[:3], strict=True)
    ]
    found = client.allocate_requirement(parts, mtbf=1 / given["target_rate"])
    assert [part.rate for part in found.parts] == approx(expected["rates"])
    assert (found.cost, found.proportional_cost) == approx(answers(96)[1:])
    assert client.allocate_requirement(parts, mtbf=100).cost == 1400


def test_inspections(client):
    found = client.plan_inspections(**example(108)[0])
    assert (
        found.availability.value,
        found.without_inspection,
        found.with_full_coverage,
        found.effectiveness,
    ) == approx(answers(108))
    found = client.plan_inspections(rate=1e-4, inspection_cost=150, downtime_cost=4)
    assert (found.best_interval, found.best_cost_rate, found.square_root_rule) == approx(answers(109), rel=1e-5)
    assert client.plan_inspections(rate=0.1, inspection_cost=150, downtime_cost=4).best_interval is None
    lives = 1000 * np.random.default_rng(1).weibull(2.5, 1_000_000)
    for interval in (1, 400, 1500):
        found = client.plan_inspections("weibull", {"shape": 2.5, "scale": 1000}, interval=interval)
        assert 1 - found.availability.value == approx(
            1 - lives.sum() / (np.ceil(lives / interval) * interval).sum(), rel=4e-3
        )
    with refused("intervals_per_overhaul: is required"):
        client.plan_inspections(rate=0.1, interval=3, coverage=0.5)


def test_a_narrow_life_is_inspected_just_after_it_ends(client):
    """By hand: one inspection at 1001 finds every unit, after a mean wait of 1."""
    found = client.plan_inspections("uniform", {"start": 999, "end": 1001}, inspection_cost=5, downtime_cost=1)
    assert (found.best_interval, found.best_cost_rate) == approx((1001, 6 / 1001), rel=1e-4)


def test_inspection_bounds_follow_the_spread_too(client):
    """Against draws from the exact law of a normal sample's mean and spread, each summed over its inspections."""
    lives, draw = np.array([880, 930, 950, 975, 1015]), np.random.default_rng(1)
    sds = lives.std(ddof=1) * np.sqrt(4 / draw.chisquare(4, (40_000, 1)))
    means = draw.normal(lives.mean(), sds / math.sqrt(5))
    shares = means[:, 0] / (1000 * stats.norm.sf(1000 * np.arange(6), means, sds).sum(axis=1))
    found = client.plan_inspections(from_data(LifeData(lives), "normal"), interval=1000).availability
    assert [found.lower, found.upper] == approx(np.quantile(shares, [0.05, 0.95]), abs=0.015)


def test_repairs_without_end_are_refused(client):
    """A uniform life's summed hazard is infinite at its end."""
    costs = {"cost_per_time": 0.01, "cost_in_house": 10, "cost_in_field": 900}
    with refused("warranty: outlasts every unit"):
        client.plan_burn_in("uniform", {"start": 0, "end": 1000}, warranty=1200, repaired=True, **costs)
