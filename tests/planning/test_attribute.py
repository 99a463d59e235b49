import itertools
import random

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from lifetest_server.planning.lots.sampling import HypergeometricSampling
from tests.support.reference import published
from tests.support.refusals import refused


def need(good, bad, producer=0.05, consumer=0.1):
    return {
        "acceptable_fraction": good,
        "rejectable_fraction": bad,
        "producer_risk": producer,
        "consumer_risk": consumer,
    }


def trial_by_trial(accept, reject, fraction):
    """The chance of acceptance and the average sample number, over the lattice one trial at a time."""
    alive, accepted, trials = {0: 1.0}, 0.0, 0.0
    for trial in itertools.count(1):
        trials += sum(alive.values())
        after = {}
        for failures, chance in alive.items():
            after[failures] = after.get(failures, 0) + chance * (1 - fraction)
            if failures + 1 < len(accept) and trial > reject[failures + 1]:
                after[failures + 1] = after.get(failures + 1, 0) + chance * fraction
        accepted += sum(chance for failures, chance in after.items() if trial >= accept[failures])
        alive = {failures: chance for failures, chance in after.items() if trial < accept[failures]}
        if not alive:
            return accepted, trials
    raise AssertionError


def table(plan):
    return [row.accept_trials for row in plan.boundaries[:-1]], [row.reject_trials or 0 for row in plan.boundaries]


@pytest.mark.parametrize("sampling", ["binomial", "poisson", "hypergeometric"])
@pytest.mark.parametrize(("good", "bad"), [(0.01, 0.06), (0.05, 0.15), (0.2, 0.5)])
def test_the_single_plan_is_the_smallest(client, sampling, good, bad):
    def law(units, fraction):
        if sampling == "hypergeometric":
            return stats.hypergeom(400, round(400 * fraction), units)
        return stats.binom(units, fraction) if sampling == "binomial" else stats.poisson(units * fraction)

    plan = client.plan_attribute(**need(good, bad), sampling=sampling, lot_size=400)
    allowed = np.arange(30)
    holding = (
        n for n in itertools.count(1) if ((law(n, good).sf(allowed) <= 0.05) & (law(n, bad).cdf(allowed) <= 0.1)).any()
    )
    assert plan.units == next(holding)
    assert plan.producer_risk == approx(law(plan.units, good).sf(plan.reject_failures - 1))
    assert plan.consumer_risk == approx(law(plan.units, bad).cdf(plan.reject_failures - 1))


@pytest.mark.parametrize("ratio", ["1.5", "1.75", "2", "3"])
def test_gost_single_plans(client, ratio):
    inputs, exact = published(f"gost27403-single-P0.9995-D{ratio}")
    plans = [
        client.plan_attribute(**need(0.0005, 0.0005 * inputs["d"], risk, risk)) for risk in inputs["nominal_risks"]
    ]
    assert [plan.units for plan in plans] == exact["n"]
    assert [plan.reject_failures - 1 for plan in plans] == inputs["accept"]


def test_plans_of_the_r_package(client):
    asked = need(0.05, 0.15, 0.05, 0.075)
    plan, exact = client.plan_attribute(**asked), published("r-as-find-plan-binomial")[1]
    assert (plan.units, plan.reject_failures - 1) == (exact["n"], exact["c"])
    for name in ("r-as-assess", "r-as-oc"):
        inputs, exact = published(name)
        plan = client.evaluate_plan(units=inputs["n"], reject_failures=inputs["c"] + 1, levels=inputs["p"])
        assert [point.accept_probability for point in plan.curve] == approx(exact["p_accept"])
    for name, known in (("known", True), ("unknown", False)):
        plan, exact = client.plan_variables(**asked, known_sd=known), published(f"r-as-variables-{name}")[1]
        assert (plan.units, plan.acceptance_constant) == approx((exact["n"], exact["k"]))
        assert plan.producer_risk <= 0.05 and plan.consumer_risk <= 0.075


def test_nist_outgoing_quality(client):
    inputs, exact = published("nist-6232-single-plan")
    plan = client.evaluate_plan(units=52, reject_failures=4, lot_size=10_000, sampling="binomial", levels=inputs["p"])
    assert [point.average_outgoing_quality for point in plan.curve] == approx(exact["aoq"])
    assert [point.average_total_inspection for point in plan.curve] == approx(exact["ati"])
    fractions = np.linspace(0, 0.2, 20001)
    assert plan.average_outgoing_quality_limit == approx((fractions * stats.binom.cdf(3, 52, fractions)).max() * 0.9948)


def test_a_double_plan_on_a_finite_lot_agrees_with_drawing_from_it(client):
    plan = client.plan_attribute(**need(0.04, 0.16), lot_size=150, stages=2)
    first, second = plan.stages
    assert plan.producer_risk <= 0.05 and plan.consumer_risk <= 0.1
    assert plan.mean_expected_time < client.plan_attribute(**need(0.04, 0.16), lot_size=150).units
    point = client.evaluate_plan(plan, levels=[0.1]).curve[0]
    lots = np.random.default_rng(2).permuted(np.tile(np.arange(150) < 15, (40_000, 1)), axis=1).cumsum(axis=1)
    early = lots[:, first.units - 1]
    sampled = np.where((early <= first.accept_failures) | (early >= first.reject_failures), first.units, second.units)
    found = lots[np.arange(len(lots)), sampled - 1]
    accepted = found <= np.where(sampled == first.units, first.accept_failures, second.accept_failures)
    assert point.accept_probability == approx(accepted.mean(), abs=0.01)
    assert (point.expected_trials, point.expected_failures) == approx((sampled.mean(), found.mean()), rel=0.01)
    assert point.average_outgoing_quality == approx((accepted * (15 - found)).mean() / 150, rel=0.025)
    assert point.average_total_inspection == approx(np.where(accepted, sampled, 150).mean(), rel=0.01)


@pytest.mark.parametrize(
    "name", ["nist-626-sequential", *(f"duncan-sequential-0.01-0.0{digit}" for digit in range(3, 9))]
)
def test_walds_published_lines_and_their_true_risks(client, name):
    inputs, exact = published(name)
    plan = client.plan_sequential_attribute(**need(inputs["p1"], inputs["p2"]), method="wald", max_trials=10**6)
    lines = plan.wald_lines
    assert (lines.accept_intercept, lines.reject_intercept, lines.slope) == approx(
        (exact["h1"], exact["h2"], exact["s"])
    )
    found = (
        plan.producer_risk,
        plan.consumer_risk,
        plan.at_acceptable.expected_trials,
        plan.at_rejectable.expected_trials,
    )
    assert found == approx(tuple(exact["exact_untruncated"].values()), rel=1e-7)


def test_optimal_plans_hold_both_risks_and_beat_the_single_plan(local):
    draw = random.Random(4)
    cases = [(0.0005, 0.0015, 0.1, 0.1), (0.01, 0.06, 0.05, 0.1), (0.3, 0.95, 0.3, 0.3), (0.9, 0.99, 0.05, 0.05)]
    for _ in range(10):
        good = draw.uniform(0.005, 0.2)
        cases.append((good, good * draw.uniform(1.6, 4.5), draw.uniform(0.01, 0.3), draw.uniform(0.01, 0.3)))
    for good, bad, producer, consumer in cases:
        plan = local.plan_sequential_attribute(**need(good, bad, producer, consumer))
        (at_good, trials), (at_bad, _) = (trial_by_trial(*table(plan), fraction) for fraction in (good, bad))
        assert (1 - at_good, at_bad, trials) == approx(
            (plan.producer_risk, plan.consumer_risk, plan.at_acceptable.expected_trials)
        )
        assert plan.producer_risk <= producer and plan.consumer_risk <= consumer
        assert plan.mean_expected_time <= local.plan_attribute(**need(good, bad, producer, consumer)).units


def test_a_small_optimal_plan_is_the_best_of_all_tables(client):
    good, bad, limit = 0.1, 0.5, 10
    best = np.inf
    for rows in (2, 3):
        for accept in itertools.combinations_with_replacement(range(1, limit + 1), rows):
            for reject in itertools.combinations_with_replacement(range(limit), rows - 1):
                (at_good, n_good), (at_bad, n_bad) = (trial_by_trial(accept, (0, *reject), p) for p in (good, bad))
                if 1 - at_good <= 0.1 and at_bad <= 0.15:
                    best = min(best, (n_good + n_bad) / 2)
    plan = client.plan_sequential_attribute(**need(good, bad, 0.1, 0.15), max_trials=limit)
    assert plan.mean_expected_time == approx(best)


def test_bad_requests(client):
    with refused("fractions defective, not reliabilities"):
        client.plan_attribute(**need(0.99, 0.95))
    with refused("further apart", "LIMIT_EXCEEDED"):
        client.plan_attribute(**need(0.01, 0.0100001))
    with refused("more than the lot", "NO_SUCH_PLAN"):
        client.plan_attribute(**need(0.01, 0.06), sampling="binomial", lot_size=50)
    with refused(r"\d+ would work", "NO_SUCH_PLAN"):
        client.plan_sequential_attribute(**need(0.01, 0.06), max_trials=40)


@pytest.mark.parametrize(
    ("lot", "size", "bad"), [(10, 10, 3), (10, 7, 8), (400, 50, 0), (5000, 900, 700), (10**7, 10**4, 10**6)]
)
def test_hypergeometric_tails_against_scipy(lot, size, bad):
    counts, law, peer = np.arange(-1, 1300), HypergeometricSampling(lot), stats.hypergeom(lot, bad, size)
    assert law.at_most(counts, size, bad / lot) == approx(peer.cdf(counts), rel=1e-7, abs=1e-200)
    assert law.more_than(counts, size, bad / lot) == approx(peer.sf(counts), rel=1e-7, abs=1e-200)
