import math

import numpy as np
import pytest
from pytest import approx

from tests.support.peers import FAMILIES
from tests.support.reference import example
from tests.support.refusals import refused

CASES = [
    ("exponential", {"mean": 40}),
    ("weibull", {"shape": 0.7, "scale": 30}),
    ("lognormal", {"log_mean": 3, "log_sd": 0.6}),
    ("normal", {"mean": 30, "sd": 8}),
    ("loglogistic", {"shape": 3.5, "scale": 30}),
    ("logistic", {"location": 30, "scale": 4}),
    ("smallest_extreme_value", {"location": 60, "scale": 14}),
    ("rayleigh", {"scale": 25}),
    ("gamma", {"shape": 0.4, "scale": 60}),
    ("gamma", {"shape": 90, "scale": 0.4}),
]


@pytest.mark.parametrize(("family", "parameters"), CASES)
def test_functions_and_moments_against_scipy(client, family, parameters):
    law, times, fractions = FAMILIES[family](**parameters), np.array([0.01, 5, 30, 120]), [1e-12, 0.1, 0.5, 0.999]
    found = client.evaluate_distribution(family, parameters, times=times, quantiles=fractions)
    columns = {"reliability": law.sf(times), "unreliability": law.cdf(times), "density": law.pdf(times)}
    for name, expected in (columns | {"hazard": law.pdf(times) / law.sf(times)}).items():
        assert [getattr(point, name) for point in found.points] == approx(expected, rel=1e-8, abs=0), name
    assert [life.time for life in found.lives] == approx(law.ppf(fractions), rel=1e-7, abs=0)
    assert (found.mean, found.variance, found.median) == approx((law.mean(), law.var(), law.median()))


def test_the_ends_of_the_range(client):
    hazards = [
        client.evaluate_distribution("weibull", {"shape": k, "scale": 4}, times=[0]).points[0].hazard
        for k in (0.5, 1, 2)
    ]
    assert hazards == approx([math.inf, 0.25, 0])
    heavy = client.evaluate_distribution("loglogistic", {"shape": 1.5, "scale": 1})
    assert (heavy.mean, heavy.variance) == approx((FAMILIES["loglogistic"](1.5, 1).mean(), math.inf))


def test_textbook_exercises(client):
    evaluate = client.evaluate_distribution
    rayleigh = evaluate("rayleigh", {"scale": 1})
    assert {"mean": rayleigh.mean, "variance": rayleigh.variance} == approx(example(10)[1])
    unit = evaluate("exponential", {"mean": 1}, times=[1], reliabilities=[0.9, 0.99])
    assert unit.points[0].reliability == approx(example(26)[1]["R"])
    assert [life.time for life in unit.lives] == approx(example(39)[1]["life_over_mttf"])
    assert [p.reliability for p in evaluate("exponential", {"rate": 0.001}, times=[300, 500]).points] == approx(
        example(27)[1]["R"]
    )
    assert [
        p.reliability for p in evaluate("normal", {"mean": 2000, "sd": 400}, times=[1000, 2500, 3000]).points
    ] == approx(example(59)[1]["R"])
    assert evaluate("normal", {"mean": 600, "cv": 0.1}, times=[720], units=100).points[0].expected_failures == approx(
        example(60)[1]["failures"]
    )
    constant = evaluate("exponential", {"rate": 4.5e-5}, times=[100])
    assert {"R": constant.points[0].reliability, "mttf": constant.mean} == approx(example(61)[1])
    _, moments = example(63)
    textbook = evaluate("weibull", {"shape": moments["moment_shape"], "rate_coefficient": moments["moment_lam"]})
    assert textbook.model.parameters["scale"] == approx(moments["moment_scale"])


def test_wrong_parameters_are_named(client):
    with refused("takes shape and scale; got alpha, beta"):
        client.evaluate_distribution("weibull", {"alpha": 1, "beta": 2})
    with refused("parameters.sd: must be above 0"):
        client.evaluate_distribution("normal", {"mean": 1, "sd": 0})
