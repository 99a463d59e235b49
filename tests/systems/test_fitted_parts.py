"""Every kind of fit brings its error into a system. Expected values are textbook exact bounds, by SciPy."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from lifetest import LifeData
from lifetest.lives import from_data, life
from lifetest.systems import component, series, standby
from tests.support.refusals import refused

VOLTS = np.repeat([3.0, 4.0, 5.0], 3)
HOURS = np.array([910, 640, 1500, 420, 250, 380, 170, 230, 120.0])


def lower_bounds(client, law, *times):
    return client.evaluate_system(component("part", distribution=law), times=times, sides="lower").bounds


def accelerated(client, use):
    stress = {"stresses": {"power": VOLTS}, "use": {"power": use}}
    return client.fit_accelerated(LifeData(HOURS), "lognormal", **stress, interval_method="wald", replicates=199)


def test_an_accelerated_fit_has_the_bounds_of_least_squares(client):
    line = stats.linregress(np.log(VOLTS / 2), np.log(HOURS))
    median = math.exp(line.intercept - stats.t.ppf(0.9, 7) * line.intercept_stderr)
    assert lower_bounds(client, accelerated(client, 2), median).reliability[0].lower == approx(0.5, abs=0.02)


def test_one_fit_at_two_stresses_errs_together(client):
    fits = [accelerated(client, use) for use in (2, 2.1)]
    alone = [lower_bounds(client, fit, 1500).reliability[0].lower for fit in fits]
    both = series(*(component(f"p{at}", distribution=fit) for at, fit in enumerate(fits)))
    found = client.evaluate_system(both, times=[1500], sides="lower").bounds.reliability[0].lower
    assert found == approx(math.prod(alone), rel=0.1)


def test_a_huge_sample_with_few_failures(client):
    ages = np.linspace(1, 5000, 30_000)
    failed = np.arange(30_000) % 10_000 == 5000
    data = LifeData(ages[failed], ages[~failed])
    fit = client.fit(data, "weibull", known_shape=2)
    scale = math.sqrt(2 * (ages**2).sum() / stats.chi2.ppf(0.9, 8))
    assert lower_bounds(client, fit).mttf.lower == approx(scale * math.gamma(1.5), rel=0.005)


def test_modes_bring_their_errors(client):
    """At constant rates the modes together are one exponential sample, whose exact bound this need only approach."""
    fit = client.fit_modes(LifeData(HOURS), list("abaabbaba"), "exponential")
    bounds = lower_bounds(client, fit)
    assert sorted(test.failures for test in bounds.tests) == [4, 5]
    assert bounds.mttf.lower == approx(2 * HOURS.sum() / stats.chi2.ppf(0.9, 18), rel=0.15)


def test_a_weak_share_that_has_all_failed_is_a_count(client):
    weak = stats.weibull_min.ppf((np.arange(12) + 0.5) / 12, 2, scale=50)
    data = LifeData(weak, [5000] * 88)
    fit = client.fit_field_model(data, "defective", interval_method="likelihood")
    (found,) = lower_bounds(client, fit, 4000).reliability
    assert (found.value, found.lower) == approx((0.88, stats.beta.ppf(0.1, 88, 13)), abs=0.003)


@pytest.mark.parametrize("unit", [1, 1e6])
def test_two_distant_subpopulations_are_a_count(client, unit):
    spread = stats.lognorm.ppf((np.arange(700) + 0.5) / 700, 0.2)
    law = from_data(LifeData(unit * np.append(spread[35::70], 100 * spread)), "lognormal", fitted_as="mixture")
    (found,) = lower_bounds(client, law, 10 * unit).reliability
    assert 1 - found.lower == approx(stats.beta.ppf(0.9, 11, 700), rel=0.04)


def test_an_exponential_threshold(client):
    """The mean life by Epstein and Sobel's pivots, drawn here."""
    times, draw = 5000 + HOURS, np.random.default_rng(1)
    means = (times - times.min()).sum() / draw.gamma(8, size=200_000)
    expected = np.quantile(times.min() + means * (1 - draw.exponential(size=200_000) / 9), 0.1)
    found = lower_bounds(client, client.fit_field_model(LifeData(times), "threshold", "exponential")).mttf
    assert found.lower - 5000 == approx(expected - 5000, rel=0.02)


@pytest.mark.parametrize("options", [{}, {"negative_threshold": True}, {"known_threshold": 400}])
def test_a_threshold_fit_has_about_students_mean_life(client, options):
    times = 500 + stats.weibull_min.ppf((np.arange(40) + 0.5) / 40, 3, scale=1000)
    fit = client.fit_field_model(LifeData(times), "threshold", interval_method="likelihood", **options)
    found = lower_bounds(client, fit).mttf
    assert found.value - found.lower == approx(stats.t.ppf(0.9, 39) * stats.sem(times), rel=0.15)


def test_a_fit_on_a_boundary_says_that_it_has_no_bounds(client):
    found = client.evaluate_system(component("part", distribution=from_data(LifeData(HOURS), fitted_as="defective")))
    assert found.bounds is None
    assert "NOT allowed for" in found.notes[-1]


def test_a_spare_that_ages_as_it_waits(client):
    """With the shape known, the group's life is a multiple of the scale, whose bound is the chi-square's."""
    law = from_data(LifeData(HOURS), known_shape=2)
    group = standby(component("pump", distribution=law, standby_model=life(law, time_factor=0.3)), spares=1)
    found = client.evaluate_system(group, sides="lower").bounds.mttf
    assert found.lower / found.value == approx(math.sqrt(18 / stats.chi2.ppf(0.9, 18)), rel=0.005)


def test_a_very_narrow_life_with_spares(client):
    group = standby(component("lamp", distribution=life("uniform", {"start": 999, "end": 1001})), spares=2)
    found = client.evaluate_system(group, times=[3001])
    assert (found.points[0].reliability, found.mttf) == approx((stats.irwinhall.sf(2, 3), 3000), rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"fit_error": {"failures": 5, "location": 0.2, "correlation": 2}}, "correlation: must be from -1 to 1"),
        ({"fit_error": {"location": 0.2}}, "failures"),
        ({"fit_error": {"failures": 5, "location": 0.2}, "total_time": 9}, "beside a fit_error"),
        ({"fitted_as": "mixture"}, "without data"),
    ],
)
def test_bad_errors(client, changes, cause):
    law = {"distribution": "weibull", "parameters": {"shape": 2, "scale": 9}} | changes
    with refused(cause):
        client.evaluate_fault_tree(
            gates=[{"name": "top", "kind": "or", "inputs": ["a"]}], events=[{"name": "a", "model": law}], mission_time=1
        )
