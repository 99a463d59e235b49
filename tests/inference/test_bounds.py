import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from lifetest import LifeData
from tests.support.reference import dataset, example, life_data
from tests.support.refusals import refused

FAILED = [120, 340, 560, 810, 1150]


@pytest.mark.parametrize(
    ("data", "family", "rule", "method", "exactness"),
    [
        (LifeData(FAILED), "weibull", "complete", "pivotal", "exact"),
        (LifeData(FAILED, [1150] * 5), "lognormal", "failures", "pivotal", "exact"),
        (LifeData(FAILED, [1500] * 5), "weibull", "time", "bootstrap", "approximate"),
        (LifeData(FAILED, [200, 1500]), "weibull", "random", "bootstrap", "approximate"),
        (LifeData(FAILED), "gamma", "complete", "bootstrap", "approximate"),
        (LifeData(FAILED, [1150] * 5), "exponential", "failures", "chi_square", "exact"),
        (LifeData.from_grouped([0, 1, 2, 3], [2, 4, 3], 9), "weibull", "inspections", "bootstrap", "approximate"),
        (LifeData.from_intervals([1, 2, 6], [3, 5, 9]), "weibull", "inspections", "bootstrap", "approximate"),
        (LifeData(np.arange(1, 600)), "weibull", "complete", "likelihood", "approximate"),
    ],
)
def test_auto_picks_the_method_and_names_it(client, data, family, rule, method, exactness):
    fit = client.fit(data, family)
    assert (fit.sample.stop_rule, fit.sample.stop_rule_assumed) == (rule, True)
    assert (fit.bounds.method, fit.bounds.exactness) == (method, exactness)


def test_chi_square_degrees_of_freedom_follow_the_stopping_rule(client):
    rate = client.fit(LifeData(FAILED, [1150] * 5), "exponential").parameters["rate"]
    assert [rate.lower, rate.upper] == approx(example(18)[1]["rate_ci"])
    inputs, expected = example(51)
    mean = client.fit(LifeData(inputs["failure_times"], [2000] * 54), "exponential").mean
    assert [mean.lower, mean.upper] == approx(expected["exponential_ci90"])
    for limit, freedom in ((5, 10), (6, 12)):
        data = LifeData(FAILED, [1150] * 5, stop_rule="time_or_failures", stop_time=1150, stop_failures=limit)
        assert client.fit(data, "exponential").mean.lower == approx(2 * 8730 / stats.chi2.ppf(0.95, freedom))
    none = client.fit(LifeData(suspensions=[100] * 8), "exponential", confidence=0.95, sides="lower")
    assert (none.mean.value, none.mean.lower) == approx((math.inf, 800 / math.log(20)))


def test_pivotal_bounds_are_students_and_the_noncentral_t_for_a_normal_sample(client):
    lives = np.array([47.0, 52, 55, 61, 66, 70])
    mean, sd, root = lives.mean(), lives.std(ddof=1), math.sqrt(6)
    fit = client.fit(LifeData(lives), "normal", quantiles=[0.1], replicates=200_000)
    tolerance = stats.nct.ppf([0.95, 0.05], 5, stats.norm.isf(0.1) * root) / root
    for found, expected in (
        (fit.parameters["mean"], mean + stats.t.ppf([0.05, 0.95], 5) * sd / root),
        (fit.parameters["sd"], sd * np.sqrt(5 / stats.chi2.ppf([0.95, 0.05], 5))),
        (fit.quantiles[0], mean - tolerance * sd),
    ):
        assert [found.lower, found.upper] == approx(expected, rel=0.006)


def test_the_bootstrap_agrees_with_the_exact_bounds_where_both_apply(client):
    data, options = LifeData(FAILED, [1150] * 15), {"quantiles": [0.1], "replicates": 40_000}
    exact, calibrated, plain = (
        client.fit(data, interval_method=m, **options) for m in ("pivotal", "bootstrap", "likelihood")
    )
    for pick in (lambda fit: fit.parameters["shape"], lambda fit: fit.quantiles[0]):
        assert (pick(calibrated).lower, pick(calibrated).upper) == approx(
            (pick(exact).lower, pick(exact).upper), rel=0.06
        )
    assert plain.parameters["shape"].upper > 1.1 * exact.parameters["shape"].upper


def test_the_same_request_gives_the_same_answer_and_a_seed_changes_it(client, local):
    data = life_data(dataset("genfan")[0])
    assert client.fit(data) == local.fit(data) != client.fit(data, seed=1)


def test_replicates_without_an_estimate_are_counted(client):
    """With two failures expected, about exp(-2) of the replicates have none."""
    bounds = client.fit(LifeData([30, 70], [100] * 500)).bounds
    assert bounds.replicates_without_estimate / bounds.replicates == approx(math.exp(-2), abs=0.02)


def test_methods_that_do_not_apply_say_why(client):
    with refused("complete or failure-stopped", "NOT_APPLICABLE"):
        client.fit(LifeData(FAILED, [2000]), interval_method="pivotal")
    with refused("exponential, Rayleigh or known-shape", "NOT_APPLICABLE"):
        client.fit(LifeData(FAILED), interval_method="chi_square")
    with refused("`replicates_times_rows`", "LIMIT_EXCEEDED"):
        client.fit(LifeData(np.arange(1, 400)), replicates=100_000)
    assert "too few to locate a tail" in client.fit(LifeData(FAILED), confidence=0.999999).notes[0]


@pytest.mark.parametrize("chance", [0.1, 0.8])
def test_one_inspection_covers_although_many_replicates_have_no_estimate(local, chance):
    """Every outcome of 20 units is enumerated, with its binomial chance."""
    truth, counts = -100 / math.log1p(-chance), range(1, 20)
    means = [local.fit(LifeData.from_grouped([0, 100], [r], 20 - r), "exponential").mean for r in counts]
    weights = stats.binom.pmf(counts, 20, chance)
    assert weights @ [not mean.lower <= truth <= mean.upper for mean in means] < 0.1


def test_a_lone_failure_is_bounded_no_tighter_than_by_the_likelihood_ratio(client):
    data = LifeData([500], [1000] * 20)
    default, plain = (client.fit(data, times=[1000], interval_method=method) for method in ("auto", "likelihood"))
    assert default.reliability[0].lower <= plain.reliability[0].lower + 1e-9
    assert "too thin to calibrate" in default.notes[0]


def test_a_bound_at_even_odds_is_the_estimate(client):
    options = {"confidence": 0.5, "sides": "lower", "times": [20], "age": 10, "interval_method": "likelihood"}
    fit = client.fit(LifeData([10, 20, 30, 70], [90] * 4), **options)
    assert [e.lower for e in fit.hazard + fit.conditional_reliability] == approx(
        [e.value for e in fit.hazard + fit.conditional_reliability]
    )


@pytest.mark.parametrize("factor", [1, 1e6])
def test_profile_bounds_of_units_inspected_once(client, factor):
    """58.85 is from a brute-force profile."""
    data = LifeData.from_intervals(
        factor * np.array([np.nan, 74, 39, np.nan]), factor * np.array([73, np.inf, np.inf, 58])
    )
    assert client.fit(data, quantiles=[0.1], interval_method="likelihood").quantiles[0].upper == approx(
        58.85 * factor, rel=1e-3
    )


def test_a_stop_rule_that_the_rows_belie_is_not_called_exact(client):
    belied, borne_out = (
        client.fit(LifeData([480, 700, 900], [end] * 57, stop_rule="failures"), "exponential") for end in (2000, 900)
    )
    assert (belied.bounds.exactness, borne_out.bounds.exactness) == ("approximate", "exact")
    assert "outlasted" in belied.notes[0] and not borne_out.notes
