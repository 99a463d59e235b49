"""Cases from public reports. Their right values were found with SciPy, R's survfit or in closed form."""

import math

import numpy as np
import pytest
from scipy import stats

from lifetest import LifeData
from tests.support.refusals import refused

COUNTS = [13482, 26783, 26898, 21362, 14990, 9610, 6083, 4002, 2649, 1731, 1130, 750, 525, 352, 215, 151, 112, 66, 37]
COUNTS += [18, 17, 20, 5, 2, 1]
BELOW_ZERO = [4836.6, 823.6, 3131.7, 1343.4, 709.7, 610.6, 3034.2, 1973, 7358.5, 265, 4590.5, 5440.4, 4613.7, 4763.1]
BELOW_ZERO += [115.3, 5385.1, 6398.1, 8444.6, 2397.1, 3259.7, 307.5, 4607.4, 6523.7, 600.3, 2813.5, 6119.8, 6438.8]
BELOW_ZERO += [2799.1, 2849.8, 5309.6, 3182.4, 705.5, 5673.3, 2939.9, 2631.8, 5002.1, 1967.3, 2810.4, 2948, 6904.8]
SHIFTED = [12.15, 10.62, 20.75, 10.73, 10.23, 13.6, 11.0, 11.1, 10.06, 11.53, 12.08, 10.46]


def values(fit):
    return {name: estimate.value for name, estimate in fit.parameters.items()}


@pytest.mark.parametrize("unit", [1, 1e-3, 3600])
def test_a_given_threshold(client, unit):
    times = unit * np.array([*(0.75 + 0.5 * np.arange(25)), 13.75, 15.25])
    data = LifeData.from_intervals(times, times, [*COUNTS, 1, 1])
    fit = client.fit_field_model(data, "threshold", known_threshold=0.7 * unit, quantiles=[0.5], times=[0.5 * unit])
    assert values(fit) == pytest.approx(
        {"shape": 1.184817, "scale": 1.643031 * unit, "threshold": 0.7 * unit}, rel=1e-6
    )
    assert fit.quantiles[0].value / unit == pytest.approx(0.7 + 1.643031 * math.log(2) ** (1 / 1.184817), rel=1e-6)
    assert fit.reliability[0].value == 1
    with refused("row 9: the failure by 10.06 is not after the known_threshold"):
        client.fit_field_model(LifeData(SHIFTED), "threshold", known_threshold=10.1)


@pytest.mark.parametrize("unit", [1, 3600])
def test_a_negative_threshold(client, unit):
    data, quick = LifeData(unit * np.array(BELOW_ZERO)), {"interval_method": "likelihood"}
    assert "negative_threshold" in client.fit_field_model(data, "threshold", **quick).notes[0]
    fit = client.fit_field_model(data, "threshold", negative_threshold=True, **quick)
    assert values(fit) == pytest.approx(
        {"shape": 1.776007, "scale": 4355.26 * unit, "threshold": -322.093 * unit}, rel=1e-5
    )
    assert fit.log_likelihood + 40 * math.log(unit) == pytest.approx(-363.001297, abs=1e-6)
    lower = fit.parameters["threshold"].lower / unit
    shape, _, scale = stats.weibull_min.fit(BELOW_ZERO, floc=lower)
    fall = -363.001297 - stats.weibull_min.logpdf(BELOW_ZERO, shape, lower, scale).sum()
    assert 2 * fall == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-3)


def test_the_two_parameter_exponential(client):
    fit = client.fit_field_model(LifeData(SHIFTED), "threshold", "exponential", test_fit=True)
    assert values(fit) == pytest.approx({"threshold": 10.06, "mean": 1.965833}, rel=1e-6)
    total = 12 * 1.965833
    assert fit.parameters["mean"].lower == pytest.approx(2 * total / stats.chi2.ppf(0.95, 22), rel=5e-3)
    assert 10.06 - fit.parameters["threshold"].lower == pytest.approx(
        total / 12 / 11 * stats.f.ppf(0.95, 2, 22), rel=0.02
    )
    assert fit.bounds.exactness == "exact" and fit.tests[0].p_value > 0


def test_rank_regression_with_a_known_shape(client):
    data = LifeData([3600, 4000, 2500, 4800, 5500])
    found = client.estimate_parameters(data, estimator="rank_regression_x", known_shape=3, quantiles=[0.1])
    assert found.model.parameters == pytest.approx({"shape": 3, "scale": 4641.35}, rel=1e-6)
    assert found.lives[0].time == pytest.approx(4641.35 * (-math.log(0.9)) ** (1 / 3), rel=1e-6)


def test_turnbulls_curve_has_bounds(client):
    step = client.estimate_survival(LifeData([1, 2, 4], [3, 5]), "turnbull").steps[-1]
    assert (step.textbook_lower, step.textbook_upper) == pytest.approx((0.0281, 0.666), abs=5e-4)
    assert step.lower < 0.3 < step.upper


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_a_complete_samples_quantile_has_the_order_statistics_bounds(client, share):
    lives = np.sort(BELOW_ZERO[:20])
    found = client.estimate_survival(LifeData(lives), quantiles=[share]).quantiles[0]
    ranks = stats.binom.ppf([0.05, 0.95], 20, share).astype(int) + np.array([0, 1])
    assert [found.lower, found.upper] == np.r_[0, lives, np.inf][ranks].tolist()
    assert found.value == lives[round(20 * share) - 1]


def test_a_median_that_is_not_reached_has_a_lower_bound(client):
    found = client.estimate_survival(LifeData([50], [100] * 19), quantiles=[0.5])
    assert (found.quantiles[0].value, found.quantiles[0].lower) == (math.inf, 100)
    assert "at least 100" in repr(client.get_document(found))


def test_units_that_left_before_the_first_failure_count_towards_the_exponentials_threshold(client):
    """The time on test from the threshold to the first failure, over a third of the 69 after it, follows F(2, 6)."""
    data = LifeData([50, 58, 71, 90], [49.9] * 30, stop_rule="failures")
    found = client.fit_field_model(data, "threshold", distribution="exponential").parameters["threshold"]
    gathered = [4 * (50 - end) + 30 * max(49.9 - end, 0) for end in (found.upper, found.lower)]
    assert gathered == pytest.approx(69 / 3 * stats.f.ppf([0.05, 0.95], 2, 6), rel=0.04)
    assert found.exactness == "approximate"


def test_no_unit_is_found_failed_at_a_given_threshold(client):
    with refused("row 1: the failure by 10 is not after the known_threshold"):
        data = LifeData.from_intervals([0, 10, 20], [10, 20, 30])
        client.fit_field_model(data, "threshold", distribution="exponential", known_threshold=10)


def test_a_threshold_with_no_lower_bound_leaves_the_other_parameters_open(client):
    """As the threshold falls, the lognormal tends to the normal law, which SciPy finds to fit as well."""
    lives = 100 + 20 * stats.norm.ppf((np.arange(20) + 0.5) / 20)
    asked = {"distribution": "lognormal", "negative_threshold": True, "interval_method": "likelihood"}
    fit = client.fit_field_model(LifeData(lives), "threshold", **asked)
    assert stats.norm(*stats.norm.fit(lives)).logpdf(lives).sum() > fit.log_likelihood - 0.1
    threshold, median, spread = (fit.parameters[name] for name in ("threshold", "median", "log_sd"))
    assert (threshold.lower, median.upper, spread.lower) == (-math.inf, math.inf, 0)
    assert median.lower > 0 and spread.upper < math.inf


def test_a_refusal_of_a_negative_threshold_names_the_true_first_failure(client):
    with refused("nears the first failure, 10,", "NO_FINITE_ESTIMATE"):
        client.fit_field_model(LifeData([10, 10.5, 11, 12], [1000] * 30), "threshold", negative_threshold=True)


def test_a_lognormal_spread_is_calibrated_on_its_own_side(client):
    """With 40 failures, calibration moves the plain likelihood ratio's bound by only a few percent."""
    data = LifeData(500 + stats.lognorm.ppf((np.arange(40) + 0.5) / 40, 0.6, scale=1000))
    ours, plain = (
        client.fit_field_model(data, "threshold", "lognormal", interval_method=method).parameters["log_sd"].upper
        for method in ("auto", "likelihood")
    )
    assert ours == pytest.approx(plain, rel=0.07)
