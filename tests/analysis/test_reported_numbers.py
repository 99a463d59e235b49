"""Numbers that users found wrong. The inputs and right values are those of the shared reported cases."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from lifetest import LifeData, LifetestError
from tests.support.reference import shared


def reported(client, name):
    case = next(case for case in json.loads(shared("reported-cases.json").read_text()) if case["id"] == name)
    (text,) = case["input"].values()
    return client.read_life_data(text.encode()).data


def test_the_lognormal_mean_under_delayed_entry(client):
    data = reported(client, "mean-lower-bound-equals-estimate")
    assert client.fit(data, "lognormal", interval_method="likelihood").mean.lower == approx(40_154, abs=1)
    assert client.fit(data, "lognormal").mean.lower == approx(40_154, rel=0.1)


@pytest.mark.parametrize("seed", range(6))
def test_every_finite_bound_on_a_truncated_mean_is_a_root_of_its_profile(client, seed):
    """The profile is found again by brute force, over a grid of log_sd."""
    lives = stats.lognorm.rvs(1.4, scale=30_000, size=120, random_state=seed)
    lives = lives[lives > 5000]
    failed, survivors = lives[lives < 20_000], int((lives >= 20_000).sum())
    data = LifeData.from_intervals(
        [*failed, 20_000], [*failed, None], [*np.ones(len(failed)), survivors], np.full(len(failed) + 1, 5000)
    )
    fit = client.fit(data, "lognormal", interval_method="likelihood")
    sd = np.geomspace(0.2, 20, 4000)
    law = stats.lognorm(sd, scale=fit.mean.lower * np.exp(-(sd**2) / 2))
    profile = law.logpdf(failed[:, None]).sum(axis=0) + survivors * law.logsf(20_000) - len(lives) * law.logsf(5000)
    assert 2 * (fit.log_likelihood - profile.max()) == approx(stats.chi2.ppf(0.9, 1), abs=0.01)


def test_rank_regression_refuses_units_that_all_entered_late(client):
    with pytest.raises(LifetestError, match="maximum-likelihood"):
        client.estimate_parameters(reported(client, "rank-regression-ignores-entry"), estimator="rank_regression_x")


def test_the_probability_plot_starts_from_the_fraction_lost_before_entry(client):
    plotted = client.get_plot_points(reported(client, "mean-lower-bound-equals-estimate"))
    assert plotted.points[0].probability == approx(0.19006 + (1 - 0.19006) * 0.0049505, abs=1e-5)


def test_a_mixtures_interior_peak(client):
    data = reported(client, "mixture-interior-peak-called-boundary")
    fit = client.fit_field_model(data, "mixture", interval_method="wald")
    fraction = fit.parameters["fraction"]
    assert not fit.on_boundary
    assert (fraction.value, fit.log_likelihood) == approx((0.618493, -48.710527), abs=1e-5)
    assert (fraction.lower, fraction.upper) == approx((0.375, 0.814), abs=1e-3)


def test_a_mixtures_bounds_are_roots_of_its_profile(client):
    """SciPy maximises again with the later scale held at each of its bounds."""
    draw = np.random.default_rng(1)
    lives = np.r_[200 * draw.weibull(3, 20), 1000 * draw.weibull(3, 30)]
    fit = client.fit_field_model(LifeData(lives), "mixture", interval_method="likelihood")

    def loss(x, held):
        early, late = stats.weibull_min.pdf(lives, x[1], 0, x[2]), stats.weibull_min.pdf(lives, x[3], 0, held)
        return -np.log(x[0] * early + (1 - x[0]) * late).sum()

    for held in (fit.parameters["scale_2"].lower, fit.parameters["scale_2"].upper):
        best = optimize.minimize(loss, [0.4, 3, 200, 3], (held,), "Nelder-Mead", options={"fatol": 1e-8})
        assert 2 * (fit.log_likelihood + best.fun) == approx(stats.chi2.ppf(0.9, 1), abs=0.01)


def test_one_inspection_gives_the_same_bounds_by_fit_and_by_summary(client):
    """Both are Clopper and Pearson's, from SciPy."""
    fractions = stats.binomtest(6, 200).proportion_ci(0.9)
    expected = approx(-1000 / np.log1p([-fractions.high, -fractions.low]))
    mean = client.fit(LifeData.from_grouped([0, 1000], [6], 194), "exponential").mean
    mtbf = client.estimate_rate("NUT", units=200, duration=1000, failures=6).mtbf
    assert (mean.lower, mean.upper) == expected
    assert (mtbf.lower, mtbf.upper) == expected
    assert mean.exactness == "conservative"


def test_time_zero_raises_no_false_note(client):
    assert not client.fit(LifeData([3600, 4000, 2500, 4800, 5500]), times=[0]).notes
