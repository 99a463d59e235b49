"""Each estimate's own exactness, the assumptions that a result lists, and the choice of a family."""

import numpy as np
from pytest import approx
from scipy import stats

from lifetest import LifeData


def evenly(law, units):
    return LifeData(law.ppf((np.arange(units) + 0.5) / units))


def test_only_what_is_pivotal_is_called_exact(client):
    fit = client.fit(evenly(stats.weibull_min(1.5), 8), quantiles=[0.1], times=[0.5])
    assert {one.exactness for one in (*fit.parameters.values(), *fit.quantiles, *fit.reliability)} == {"exact"}
    assert {fit.mean.exactness, fit.hazard[0].exactness} == {"approximate"}


def test_a_constant_rate_is_checked_and_no_evidence_is_said_as_that(client):
    worn = client.fit(evenly(stats.weibull_min(3), 20), "exponential")
    assert "speak against" in worn.assumptions[0]
    assert worn.assumptions[0] in worn.notes
    assert "too few to confirm" in client.fit(evenly(stats.expon(), 6), "exponential").assumptions[0]
    assert "too few to check" in client.fit(LifeData([100], [500] * 9), "exponential").assumptions[0]


def test_a_special_case_may_rank_first_but_is_not_recommended(client):
    ranking = client.rank_distributions(evenly(stats.weibull_min(2), 10), skip_tests=True)
    assert (ranking.fits[0].distribution, ranking.recommended) == ("rayleigh", "weibull")
    assert {"rayleigh", "weibull", "gamma"} <= set(ranking.plausible)
    assert "exponential" not in ranking.plausible


def test_a_family_that_the_data_rule_out_is_not_recommended(client):
    ranking = client.rank_distributions(evenly(stats.lognorm(1), 200), skip_tests=True)
    assert ranking.recommended == "lognormal"
    assert "weibull" not in ranking.plausible


def test_the_bounds_span_those_of_each_plausible_family(client):
    data = evenly(stats.weibull_min(3), 12)
    ranking = client.rank_distributions(data, skip_tests=True, quantiles=[0.1])
    own = [client.fit(data, family, quantiles=[0.1]).quantiles[0] for family in ranking.plausible]
    (life,) = ranking.quantiles
    assert (life.lower, life.upper) == approx((min(one.lower for one in own), max(one.upper for one in own)))
    assert life.exactness == "conservative"


def test_two_exponential_groups_have_the_p_value_of_the_f_test(client):
    """With equal counts the likelihood ratio is the two-sided F test of the means, from SciPy."""
    first, second = np.array([10.0, 31, 77]), np.array([95.0, 160, 330])
    test = client.compare_groups({"a": LifeData(first), "b": LifeData(second)}, "exponential").likelihood_ratio
    assert test.p_value == approx(2 * stats.f.sf(second.sum() / first.sum(), 6, 6), abs=0.015)
    assert test.textbook_p_value == approx(stats.chi2.sf(test.statistic, 1))
    assert test.exactness == "exact"


def test_a_wrong_model_is_rejected_under_delayed_entry_and_as_a_field_model(client):
    draw = np.random.default_rng(2)
    lives = np.r_[100 * draw.weibull(6, 40), 1000 * draw.weibull(6, 40)]
    entered = LifeData.from_intervals(lives, lives, entry=lives.min() * draw.random(80))
    assert client.goodness_of_fit(entered, tests=["anderson_darling"]).tests[0].rejected
    three = LifeData(np.r_[lives, 10_000 * draw.weibull(6, 40)])
    assert client.fit_field_model(three, "mixture", interval_method="wald", test_fit=True).tests[0].rejected


def test_the_log_rank_p_value_of_groups_that_failures_ended(client):
    """The most extreme order has one group's four failures first: a chance of 2 C(10, 4)/C(20, 4), by counting."""
    groups = {"a": LifeData([1, 2.2, 3.1, 4.5], [4.5] * 6), "b": LifeData([11, 12.3, 13.4, 14.9], [14.9] * 6)}
    test = client.compare_groups(groups).log_rank
    assert test.p_value == approx(2 * 210 / 4845, abs=0.02)
    assert test.textbook_p_value < 0.05
    assert test.exactness == "conservative"


def test_every_model_allows_for_a_rounding_that_ties_reveal(local):
    """The estimates are those of the times as they stand, and the bounds those of the stated rounding."""
    lives = 100 * np.maximum(np.round(np.random.default_rng(3).weibull(2.5, 40) * 6), 1)
    exact, silent = LifeData(lives, [5000] * 9, resolution=0), LifeData(lives, [5000] * 9)
    stated = LifeData(lives, [5000] * 9, resolution=100, rounding="nearest")
    stress = {"stresses": {"power": [10, 20] * 24 + [10]}, "use": {"power": 8}}
    for ask in (
        lambda data: local.fit_accelerated(data, **stress, quantiles=[0.1], replicates=199),
        lambda data: local.fit_field_model(data, "defective", quantiles=[0.1], replicates=199),
    ):
        as_exact, found, as_stated = (ask(data) for data in (exact, silent, stated))
        assert found.quantiles[0].value == approx(as_exact.quantiles[0].value)
        assert found.quantiles[0].lower == as_stated.quantiles[0].lower != as_exact.quantiles[0].lower
        assert found.sample.resolution_assumed and "look rounded to steps of 100" in found.notes[0]
    forecasts = [local.forecast_failures(data, period=200, replicates=199) for data in (exact, silent, stated)]
    assert forecasts[1].failures.value == forecasts[0].failures.value and forecasts[1].coverage == forecasts[2].coverage
    halves = [LifeData(lives[:20]), LifeData(lives[20:])]
    told = [LifeData(part, resolution=100, rounding="nearest") for part in (lives[:20], lives[20:])]
    compared = local.compare_groups(halves)
    assert compared.assumed_resolution == 100
    assert compared.likelihood_ratio.p_value == local.compare_groups(told).likelihood_ratio.p_value


def test_estimates_without_a_model_heed_a_stated_rounding(local):
    """Worked by hand: rounded up to 100, the failure logged at 200 may have come before 150."""
    times = [100, 200, 200, 300, 400, 400]
    exact, up = LifeData(times, resolution=0), LifeData(times, resolution=100, rounding="up")
    assert local.estimate_moments(up).mean.value == approx(np.mean(times) - 50)
    bounds = [local.estimate_survival(data, times=[150]).reliability[0].lower for data in (exact, up)]
    assert bounds == approx([stats.beta.ppf(0.05, 5, 2), stats.beta.ppf(0.05, 3, 4)])
