"""Short seeded versions of the studies. Each allows the promised margin plus three standard errors of its own."""

import math

import numpy as np
import pytest

from tests.calibration.studies import Design, accelerated_misses, forecast_misses, misses, rejections

pytestmark = pytest.mark.slow


def near_five_percent(rates, count, margin):
    return np.abs(np.array(rates) - 0.05).max() <= margin + 3 * math.sqrt(0.05 * 0.95 / count)


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
@pytest.mark.parametrize("design", [Design("complete", 3, 3), Design("failures", 20, 4)], ids=str)
def test_exact_bounds(local, family, design):
    rates, count = misses(local, family, design, "auto", 1000)
    assert near_five_percent(list(rates.values()), count, 0.005)


def test_the_study_can_tell_a_method_that_is_off(local):
    rates, count = misses(local, "weibull", Design("failures", 20, 4), "wald", 1000)
    assert not near_five_percent(rates["shape"], count, 0.1)


@pytest.mark.parametrize("censoring", ["time", "random", "inspections"])
def test_calibrated_bounds(local, censoring):
    rates, count = misses(local, "weibull", Design(censoring, 20, 7), "auto", 400, replicates=399)
    assert near_five_percent(list(rates.values()), count, 0.01)


@pytest.mark.parametrize("censoring", ["complete", "failures", "time", "random", "inspections"])
def test_fit_tests_reject_five_percent(local, censoring):
    design = Design(censoring, 20 if censoring == "complete" else 40, 20)
    rates = rejections(local, "weibull", "weibull", design, 500, replicates=399)
    assert near_five_percent(list(rates.values()), 500, 0.01)


def test_fit_tests_have_power(local):
    rates = rejections(local, "lognormal", "weibull", Design("complete", 100, 100), 40, replicates=199)
    assert rates["anderson_darling"] > 0.7


def test_bounds_at_the_use_condition(local):
    assert near_five_percent(accelerated_misses(local, "weibull", 150, replicates=299), 150, 0.0)


def test_forecasts(local):
    assert near_five_percent(forecast_misses(local, "weibull", 300), 300, 0.005)
