"""Fits of 19 public data sets against R's survreg, or mpmath where survreg has no answer."""

import math
import random

import pytest
from pytest import approx

from lifetest import LifeData
from tests.support.reference import BUNDLED, CHECK_ONLY, HARD_CASES, dataset, life_data, published
from tests.support.refusals import refused

OUR_NAMES = {"meanlog": "log_mean", "sdlog": "log_sd"}


def shuffled(table):
    order = random.Random(1).sample(range(len(table["lower"])), len(table["lower"]))
    return {name: [column[row] for row in order] for name, column in table.items()}


def expanded(table):
    rows = [row for row, count in enumerate(table["count"]) for _ in range(int(count))]
    return {name: [column[row] for row in rows] for name, column in table.items() if name != "count"}


def in_unit(name, value, factor):
    if name in ("shape", "log_sd"):
        return value
    return value + math.log(factor) if name == "log_mean" else value / factor if name == "rate" else value * factor


def standard_errors(family, fit):
    """Those of mu and ln sigma, which is how the reference states them."""
    named = fit.parameters
    if family in ("lognormal", "normal"):
        location, spread = ("log_mean", "log_sd") if family == "lognormal" else ("mean", "sd")
        return named[location].standard_error, named[spread].standard_error / named[spread].value
    life, shape = named.get("scale") or named["mean"], named.get("shape")
    return life.standard_error / life.value, shape and shape.standard_error / shape.value


@pytest.mark.parametrize(("factor", "rearrange"), [(1, dict), (1e-6, dict), (1e9, dict), (1, shuffled), (1, expanded)])
@pytest.mark.parametrize("name", [*BUNDLED, *CHECK_ONLY])
def test_matches_the_reference(client, name, factor, rearrange):
    table, reference = dataset(name)
    data = life_data(rearrange(table), factor)
    for family, expected in reference["fits"].items():
        fit = client.fit(data, family, confidence=0.95, interval_method="likelihood", quantiles=[0.1])
        assert fit.log_likelihood == approx(expected["loglik"] - reference["exact"] * math.log(factor), abs=1e-6)
        for key, value in expected["params"].items():
            key = OUR_NAMES.get(key, key)
            assert fit.parameters[key].value == approx(in_unit(key, value, factor), rel=1e-5, abs=0)
        mu_error, log_sigma_error = standard_errors(family, fit)
        assert mu_error == approx(expected["se_mu"] * (factor if family == "normal" else 1), rel=1e-5)
        assert (log_sigma_error or 0) == approx(expected["se_log_sigma"] or 0, rel=1e-5)
        for key, bounds in expected.get("profile95", {}).items():
            found = fit.quantiles[0] if key == "b10" else fit.parameters[key]
            wanted = [in_unit(key, bounds[end], factor) for end in ("lower", "upper")]
            assert [found.lower, found.upper] == approx(wanted, rel=1e-4)


def test_covariance_matches_the_reference(client):
    table, reference = dataset("genfan")
    expected = reference["fits"]["lognormal"]
    (mu_mu, mu_log), (_, log_log) = expected["cov"]
    sigma = expected["sigma"]
    covariance = client.fit(life_data(table), "lognormal", interval_method="wald").covariance
    assert covariance.parameters == ["log_mean", "log_sd"]
    assert covariance.values == approx([mu_mu, mu_log * sigma, mu_log * sigma, log_log * sigma**2], rel=1e-5)


@pytest.mark.parametrize("name", ["genfan", "cracks", "ball_bearings"])
def test_the_default_answer_does_not_depend_on_the_order_of_rows(client, name):
    table, _ = dataset(name)
    fits = [client.fit(life_data(form(table)), quantiles=[0.1]) for form in (dict, shuffled, expanded)]
    assert fits[0].bounds.replicates
    assert fits[0] == fits[1] == fits[2]


@pytest.mark.parametrize("factor", [1, 1e-6])
@pytest.mark.parametrize("method", ["auto", "wald", "likelihood"])
@pytest.mark.parametrize("case", HARD_CASES, ids=lambda case: case["case"][:30])
def test_hard_cases(client, case, method, factor):
    data = life_data(dict(zip(("lower", "upper", "count"), zip(*case["rows"], strict=True), strict=True)), factor)
    if case["weibull"] is None:
        with refused("known_shape|Inspect earlier", "NO_FINITE_ESTIMATE"):
            client.fit(data, interval_method=method)
        return
    fit = client.fit(data, interval_method=method, times=[t * factor for t in (0, 1e-9, 1, 50, 1e3, 1e9)])
    exact = sum(count for lower, upper, count in case["rows"] if lower == upper)
    assert fit.log_likelihood == approx(case["weibull"]["loglik"] - exact * math.log(factor), abs=1e-6)
    assert fit.parameters["shape"].value == approx(case["weibull"]["shape"], rel=1e-5)
    assert fit.parameters["scale"].value == approx(case["weibull"]["scale"] * factor, rel=1e-5)
    assert all(0 <= point.lower <= point.value <= point.upper <= 1 for point in fit.reliability)
    assert fit.reliability[0].lower == 1


def test_nist_example(client):
    inputs, exact = published("nist-8413-weibull-mle")
    fit = client.fit(LifeData(inputs["failures"], inputs["censored"]))
    assert fit.model.parameters == approx({"shape": exact["shape"], "scale": exact["scale"]}, rel=1e-7)
    assert fit.mean.value == approx(exact["mean"], rel=1e-7)
    assert fit.aicc == approx(exact["aic"] + 2 * 2 * 3 / (20 - 3), rel=1e-9)
    assert fit.bic == approx(exact["aic"] - 4 + 2 * math.log(20), rel=1e-9)
    assert client.evaluate_distribution(fit).sd == approx(exact["sd"], rel=1e-7)
