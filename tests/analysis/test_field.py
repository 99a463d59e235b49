import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from lifetest import LifeData
from tests.support.peers import frozen
from tests.support.reference import dataset, life_data
from tests.support.refusals import refused
from tests.support.tools import quick_only


@pytest.mark.parametrize(("family", "peer"), [("weibull", stats.weibull_min), ("lognormal", stats.lognorm)])
def test_threshold_fits_against_scipy(client, family, peer):
    lives = peer.rvs(2.5 if family == "weibull" else 0.5, 100, 50, size=80, random_state=2)
    law = peer(*peer.fit(lives, loc=90))
    fit = client.fit_field_model(LifeData(lives), "threshold", family, quantiles=[0.1], interval_method="likelihood")
    assert fit.log_likelihood == approx(law.logpdf(lives).sum(), abs=1e-5)
    assert (fit.parameters["threshold"].value, fit.quantiles[0].value) == approx((law.args[1], law.ppf(0.1)), rel=1e-3)
    edge = fit.parameters["threshold"].lower
    drop = fit.log_likelihood - peer.logpdf(lives, *peer.fit(lives, floc=edge)).sum()
    assert 2 * drop == approx(stats.chi2.ppf(0.9, 1), abs=1e-3)
    assert client.evaluate_distribution(fit.subpopulations[0].model).mean == approx(law.mean(), rel=1e-3)


def test_an_unbounded_likelihood_and_a_boundary_are_said(client):
    with refused("unbounded", "NO_FINITE_ESTIMATE"):
        client.fit_field_model(LifeData(100 + stats.weibull_min.ppf((np.arange(30) + 0.5) / 30, 0.6)), "threshold")
    skewed_left = LifeData(stats.gumbel_l.ppf((np.arange(30) + 0.5) / 30, 100, 10))
    fit = client.fit_field_model(skewed_left, "threshold")
    assert (fit.on_boundary, fit.parameters["threshold"].value) == (True, 0)
    fit = client.fit_field_model(skewed_left, "defective")
    assert fit.on_boundary and fit.bounds is None and "boundary" in fit.notes[0]


def test_meekers_defective_subpopulation(client):
    fit = client.fit_field_model(life_data(dataset("lfp1370")[0]), "defective", quantiles=[0.001, 0.1])
    found = {name: estimate.value for name, estimate in fit.parameters.items()}
    assert found == approx({"fraction": 0.006744, "scale": 28.367, "shape": 0.49598}, rel=1e-4)
    assert fit.quantiles[0].value == approx(stats.weibull_min.ppf(0.001 / 0.0067445, 0.49598, scale=28.367), rel=1e-3)
    assert fit.quantiles[1].value == math.inf


@pytest.mark.parametrize("seed", quick_only([0], range(8)))
@pytest.mark.parametrize("family", ["weibull", "lognormal"])
def test_mixtures_converge_on_heavily_tied_data(local, family, seed):
    draw = np.random.default_rng(seed)
    shapes = draw.weibull([3, 5], (600, 2)) if family == "weibull" else draw.lognormal(0, [0.35, 0.2], (600, 2))
    lives = np.where(draw.random(600) < 0.3, *(shapes * [60, 220]).T)
    lives = np.maximum(np.round(lives / 20), 1) * 20
    fit = local.fit_field_model(
        LifeData(lives[lives <= 260], [260] * (lives > 260).sum()), "mixture", family, quantiles=[0.5]
    )
    assert not (fit.on_boundary or fit.flat)
    assert fit.parameters["fraction"].value == approx(0.3, abs=0.07)
    (share, first), (_, second) = ((part.fraction, frozen(part.model)) for part in fit.subpopulations)
    failures = np.log(share * first.pdf(lives) + (1 - share) * second.pdf(lives))
    survivors = np.log(share * first.sf(260) + (1 - share) * second.sf(260))
    assert fit.log_likelihood == approx(np.where(lives <= 260, failures, survivors).sum())
    median = optimize.brentq(lambda t: share * first.cdf(t) + (1 - share) * second.cdf(t) - 0.5, 1, 500)
    assert fit.quantiles[0].value == approx(median)


def test_a_normal_mixture_matches_expectation_maximisation(client):
    draw = np.random.default_rng(1)
    lives = np.concatenate((draw.normal(50, 5, 60), draw.normal(75, 9, 140)))
    shares, means, sds = np.array([0.5, 0.5]), np.array([45.0, 80]), np.array([8.0, 8])
    for _ in range(3000):
        belongs = shares * np.exp(-(((lives[:, None] - means) / sds) ** 2) / 2) / sds
        belongs /= belongs.sum(axis=1, keepdims=True)
        shares, means = belongs.mean(axis=0), lives @ belongs / belongs.sum(axis=0)
        sds = np.sqrt(((lives[:, None] - means) ** 2 * belongs).sum(axis=0) / belongs.sum(axis=0))
    found = client.fit_field_model(LifeData(lives), "mixture", "normal").parameters
    assert [found[name].value for name in ("fraction", "mean_1", "mean_2", "sd_1", "sd_2")] == approx(
        [shares[0], *means, *sds], rel=1e-4
    )


def test_competing_modes_against_scipy(client):
    lives = np.random.default_rng(2).weibull([1, 4], (50, 2)) * [200, 100]
    times, first = np.minimum(lives.min(axis=1), 110), lives.argmin(axis=1)
    modes = [None if time == 110 else "ab"[mode] for time, mode in zip(times, first, strict=True)]
    found = client.fit_modes(
        LifeData.from_intervals(times, np.where(times < 110, times, np.inf)), modes, times=[60], quantiles=[0.1]
    )
    laws = [
        stats.weibull_min(
            *stats.weibull_min.fit(stats.CensoredData.right_censored(times, [m != mode for m in modes]), floc=0)
        )
        for mode in "ab"
    ]
    assert [mode.fit.parameters["shape"].value for mode in found.modes] == approx(
        [law.args[0] for law in laws], rel=1e-4
    )
    assert found.reliability[0].value == approx(math.prod(law.sf(60) for law in laws), rel=1e-4)
    assert math.prod(law.sf(found.quantiles[0].value) for law in laws) == approx(0.9, rel=1e-4)
    with refused("modes, row 2: a failure needs its mode"):
        client.fit_modes(LifeData([1, 2]), ["a", ""])


def test_the_forecast_expects_what_the_model_says(client):
    table, _ = dataset("genfan")
    found = client.forecast_failures(life_data(table), period=2000)
    law = frozen(found.model)
    rows = [row for row in zip(table["lower"], table["upper"], table["count"], strict=True) if row[1] is None]
    assert found.failures.value == approx(sum(count * (1 - law.sf(age + 2000) / law.sf(age)) for age, _, count in rows))
    assert found.failures.lower < found.failures.value < found.failures.upper
    assert found.coverage >= 0.9


@pytest.mark.parametrize(
    ("drift", "value"),
    [
        ("linear", lambda t: 20 - t / 50),
        ("exponential", lambda t: 10 * np.exp((t - 500) / 300)),
        ("power", lambda t: 10 * (t / 500) ** 0.7),
        ("logarithmic", lambda t: 10 + 2 * np.log(t / 500)),
        ("square_root", lambda t: 10 * np.sqrt(t / 500)),
    ],
)
def test_each_drift_reaches_its_limit_when_its_formula_does(client, drift, value):
    times = np.array([20.0, 100, 200, 300])
    (unit,) = client.fit_degradation([{"times": times, "values": value(times)}], limit=10, drift=drift).units
    assert (unit.time, unit.r_squared) == approx((500, 1))


def test_units_that_never_or_already_fail_are_censored(client):
    paths = [{"times": [0, 10, 20], "values": values} for values in ([1, 2, 3.3], [1, 0.9, 0.8], [6, 7, 8])]
    found = client.fit_degradation(paths, limit=5)
    line = stats.linregress([0, 10, 20], [1, 2, 3.3])
    assert found.data.lower == approx([(5 - line.intercept) / line.slope, 20, -math.inf])
    assert found.data.upper[1:] == [math.inf, 10]
