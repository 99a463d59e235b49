import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support.reference import example, published
from tests.support.refusals import refused


def test_nist_test_lengths(local):
    inputs, exact = published("nist-8311-test-length")
    for failures, factors in zip(inputs["r"], exact["factor"], strict=True):
        found = [
            local.plan_demonstration(mtbf=1, confidence=level, failures=failures) for level in inputs["confidence"]
        ]
        assert [test.total_time for test in found] == approx(factors)


def test_nist_bayesian_test_length(client):
    inputs, exact = published("nist-8315-bayes")
    prior = {"prior_failures": inputs["prior_a"], "prior_time": inputs["prior_b"]}
    test = client.plan_demonstration(mtbf=500, confidence=0.8, failures=2, **prior)
    assert (test.total_time, test.posterior_probability) == approx((exact["test_time"], 0.8))
    assert test.confidence == approx(stats.poisson.sf(2, test.total_time / 500))
    assert client.plan_demonstration(mtbf=10, confidence=0.8, **prior).summary.startswith("No test is needed")


def test_published_demonstrations(client):
    plan = client.plan_demonstration
    test = plan(reliability=0.9, mission_time=100, confidence=0.95, shape=1.5, duration=48)
    assert test.scale == approx(published("reliawiki-parametric-binomial-scale")[1]["scale"])
    test = plan(reliability=0.85, mission_time=500, confidence=0.9, failures=2)
    assert test.total_time == approx(published("reliawiki-exponential-chi2")[1]["total_time"])
    inputs, exact = published("reliasoft-design-of-reliability-tests")
    tests = [
        plan(reliability=0.9, mission_time=100, confidence=0.9, shape=k, duration=t)
        for k, t in inputs["shape_and_test_time"]
    ]
    assert [test.units for test in tests] == exact["n"]
    inputs, exact = published("reliability-planner")
    tests = [plan(total_time=t, failures=r, confidence=level) for t, r, level in inputs["T_r_one_sided_confidence"]]
    assert [test.mtbf for test in tests] == approx(exact["lower"])
    assert plan(reliability=0.999, confidence=0.95).units == published("reliability-success-run")[1]["n"]


def test_the_producers_zero_failure_plan_is_labelled_as_that(client):
    _, expected = example(71)
    test = client.plan_demonstration(mtbf=600, producer_risk=0.1, duration=3)
    assert test.units == expected["n"]
    assert "only the producer's risk" in test.summary
    assert (test.plan.producer_risk, test.plan.consumer_risk) == (approx(1 - math.exp(-63 / 600)), None)
    assert client.plan_demonstration(mtbf=600, producer_risk=0.1).total_time == approx(expected["total_time_real"])
    assert client.plan_demonstration(mtbf=600, confidence=0.9, duration=3).units == expected["n_to_demonstrate"]


@pytest.mark.parametrize("shape", [None, 2.2])
def test_any_one_missing_quantity_is_recovered(client, shape):
    failed = 1 - 0.95 ** ((3 * 70 / 100) ** (shape or 1))
    law = stats.binom(40, failed) if shape else stats.poisson(-40 * math.log1p(-failed))
    whole = {"reliability": 0.95, "confidence": law.sf(2) - 1e-12, "units": 40, "duration": 70}
    for missing, value in whole.items():
        given = {name: known for name, known in whole.items() if name != missing}
        test = client.plan_demonstration(**given, mission_time=100, failures=2, shape=shape, acceleration_factor=3)
        assert getattr(test, missing) == approx(value)


def test_the_chance_that_a_better_product_passes(client):
    test = client.plan_demonstration(reliability=0.9, confidence=0.9, failures=1, better_reliability=0.98)
    assert test.units == 38
    assert test.pass_probability == approx(stats.binom.cdf(1, 38, 0.02))
    assert test.plan.producer_risk == approx(1 - test.pass_probability)


def test_a_demonstration_needs_exactly_one_unknown(client):
    with refused("leaves out units and duration"):
        client.plan_demonstration(mtbf=100, confidence=0.9, shape=2)
    with refused("leaves out nothing"):
        client.plan_demonstration(reliability=0.9, confidence=0.9, units=40, failures=1)
    assert client.plan_demonstration(reliability=0.9, confidence=0.9, units=38).failures == 1


def test_the_gost_table_of_sample_sizes(local):
    inputs, expected = example(15)
    found = [
        [
            local.plan_estimation(relative_error=error, confidence=level, sides="upper").units
            for level in inputs["gamma"]
        ]
        for error in inputs["delta"]
    ]
    assert found == expected["N_rows_delta_cols_gamma"]


def test_a_known_shape_mean_is_within_its_error_in_simulation(client):
    test = client.plan_estimation("weibull", {"shape": 2, "scale": 100}, relative_error=0.2, sides="upper", units=40)
    lives = np.sort(100 * np.random.default_rng(1).weibull(2, (20_000, 40)), axis=1)
    stop = lives[:, int(test.failures) - 1]
    estimates = np.sqrt((np.minimum(lives, stop[:, None]) ** 2).sum(axis=1) / test.failures)
    assert (estimates * (1 + test.relative_error) >= 100).mean() == approx(0.9, abs=0.008)
    assert test.duration == approx(stop.mean(), rel=0.005)
    assert test.relative_error <= 0.2


def test_a_normal_mean(client):
    test = client.plan_estimation("normal", {"mean": 50, "cv": 0.3}, relative_error=0.1, confidence=0.95)
    assert test.units == next(n for n in range(2, 99) if stats.t.ppf(0.975, n - 1) * 0.3 / math.sqrt(n) <= 0.1)


def test_a_time_stopped_test_states_its_chance_of_enough_failures(client):
    test = client.plan_estimation("exponential", {"mean": 1000}, relative_error=0.5, scheme="NUT", duration=300)
    failed = 1 - math.exp(-0.3)
    assert test.units == math.ceil(test.failures / failed)
    assert test.chance_of_enough_failures == approx(stats.binom.sf(test.failures - 1, test.units, failed))


def test_device_hours_to_observe_a_rate(client):
    inputs, expected = example(40)
    test = client.plan_estimation("exponential", {"rate": inputs["rate"]}, scheme="NRT", failures=10, units=1000)
    assert (test.total_time, test.duration) == approx((expected["device_hours"], expected["T"]))


def test_minitabs_b_life_plan(client):
    _, exact = published("minitab-estimation-switch")
    model = {"shape": exact["shape"], "scale": exact["scale"]}
    asked = {"quantile": 0.05, "relative_error": 0.5, "confidence": 0.95, "sides": "lower"}
    test = client.plan_estimation("weibull", model, duration=100_000, **asked)
    assert test.units == exact["n"]
    assert -math.log1p(-test.relative_error) == approx(math.log(2) * math.sqrt(exact["n_real"] / 52), rel=1e-6)
    assert test.simulated_confidence == approx(exact["actual_confidence"], abs=0.015)
    reverse = client.plan_estimation(
        "weibull", model, units=52, scheme="NUT", **asked | {"relative_error": test.relative_error}
    )
    assert reverse.duration == approx(1e5, rel=1e-4)


@pytest.mark.parametrize(
    ("family", "model"), [("weibull", {"shape": 2, "scale": 9}), ("lognormal", {"median": 9, "log_sd": 1})]
)
def test_a_large_b_life_plan_keeps_its_confidence_in_simulation(client, family, model):
    test = client.plan_estimation(family, model, quantile=0.1, relative_error=0.1, duration=6)
    assert test.simulated_confidence == approx(0.9, abs=0.015)


def test_a_b_life_plan_with_few_failures_warns(client):
    test = client.plan_estimation("weibull", {"shape": 2, "scale": 9}, quantile=0.5, units=20, duration=3)
    assert test.simulated_confidence < 0.885
    assert "few failures" in test.notes[0]
