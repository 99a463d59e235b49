import math
import re

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from lifetest import LifeData
from tests.support.benches import within_sampling_error
from tests.support.reference import example, published
from tests.support.refusals import refused


def ends(estimate):
    return [estimate.lower, estimate.upper]


@pytest.mark.parametrize("level", [60, 80, 90, 95])
def test_nist_mtbf_factors(local, level):
    inputs, exact = published(f"nist-8451-factors-{level}")
    for failures, lower, upper in zip(inputs["r"], exact["lower"], exact["upper"], strict=True):
        mtbf = local.estimate_rate(total_time=max(failures, 1), failures=failures, confidence=level / 100).mtbf
        assert ends(mtbf) == approx([lower, upper or math.inf])


def test_textbook_summaries(client):
    inputs, expected = example(18)
    found = client.estimate_rate("[NUr]", units=10, failure_times=inputs["times"])
    assert (found.total_time, found.rate.value, *ends(found.rate)) == approx(
        (8730, expected["rate_mle"], *expected["rate_ci"])
    )
    assert (found.unbiased_rate, found.rate_fit.value, found.exactness) == (
        approx(4 / 8730),
        approx(5e9 / 8730),
        "exact",
    )
    inputs, expected = example(51)
    found = client.estimate_rate("NUT", units=60, duration=2000, failure_times=inputs["failure_times"])
    assert (found.total_time, *ends(found.mtbf)) == approx((expected["total_time"], *expected["exponential_ci90"]))
    _, expected = example(3)
    assert client.estimate_rate(total_time=20500, failures=18).rate.upper == approx(
        expected["rate_ci90_upper_2r_plus_2"]
    )
    assert ends(client.estimate_rate("NRr", total_time=20500, failures=18).rate) == approx(expected["rate_ci90_2r"])
    inputs, expected = example(54)
    assert client.estimate_rate(
        "NMT", total_time=sum(inputs["hours"]), failures=sum(inputs["failures"])
    ).mtbf.value == approx(expected["mtbf"])
    found = client.estimate_availability(mtbf=100, mttr=2, failures=10).availability
    assert [found.value, *ends(found)] == approx(list(example(19)[1].values()))
    assert client.estimate_proportion(trials=60, failures=6).reliability.value == approx(example(50)[1]["R"])
    assert client.estimate_moments(LifeData(example(56)[0]["times"])).mean.value == approx(example(56)[1]["mttr"])


def test_repairs_are_taken_out_of_the_time_on_test(client):
    found = client.estimate_rate("NMT", units=4, duration=500, failures=3, repair_times=[5, 10, 15], times=[100])
    assert (found.total_time, found.mttr.value, found.availability.value) == approx((1970, 10, 1970 / 2000))
    assert found.reliability[0].lower == approx(math.exp(-100 * stats.chi2.ppf(0.95, 8) / 2 / 1970))


def test_the_unbiased_rate_of_a_test_stopped_by_time_or_failures_is_unbiased(local):
    arrivals = np.random.default_rng(1).exponential(1, (3000, 4)).cumsum(axis=1)
    found = [
        local.estimate_rate("NR(r,T)", total_time=min(row[-1], 3), failures=int((row <= 3).sum()), stop_failures=4)
        for row in arrivals
    ]
    assert np.mean([result.unbiased_rate for result in found]) == approx(1, abs=0.035)
    assert np.mean([result.rate.value for result in found]) > 1.12


def test_proportions_and_counts_against_scipy(client):
    for failures in (0, 3, 20):
        peer = stats.binomtest(failures, 20).proportion_ci(0.9, "exact")
        assert ends(client.estimate_proportion(trials=20, failures=failures).fraction) == approx([peer.low, peer.high])
    peer = stats.binomtest(3, 20).proportion_ci(0.9, "exact")
    counted = client.estimate_rate("NUT", units=20, duration=100, failures=3, times=[100])
    assert ends(counted.reliability[0]) == approx([1 - peer.high, 1 - peer.low])


def test_moments(client):
    inputs, expected = example(62)
    gaps = np.array(expected["gaps"])
    found = client.estimate_moments(LifeData(gaps))
    assert (found.mean.value, found.sd.value) == approx((expected["raw_mean"], expected["raw_sd_n1"]))
    assert ends(found.mean) == approx(stats.ttest_1samp(gaps, 0).confidence_interval(0.9))
    assert ends(found.sd) == approx(found.sd.value * np.sqrt(69 / stats.chi2.ppf([0.95, 0.05], 69)))
    grouped = client.estimate_moments(
        LifeData.from_grouped(30 + inputs["bin_width"] * np.arange(9), expected["counts"])
    )
    assert (grouped.mean.value, grouped.population_sd, grouped.cv) == approx(
        (expected["mean"], expected["sd"], expected["cv"])
    )


def test_impossible_summaries(client):
    with refused("more than the 5 units"):
        client.estimate_rate("NUT", units=5, duration=10, failures=6)
    with refused("more than the 5 trials"):
        client.estimate_proportion(trials=5, failures=6)
    with refused("after the end"):
        client.estimate_rate("NRT", units=5, duration=10, failure_times=[11])
    with refused("row 2: is a suspension"):
        client.estimate_moments(LifeData([1], [2]))


def test_a_repair_after_the_end_is_not_taken_out_of_the_test(client):
    for given in ({"failure_times": [100, 250, 400]}, {"failures": 3, "duration": 400}):
        assert client.estimate_rate("NMr", units=1, repair_times=[20, 30, 50], **given).total_time == 350


def said(result, opening):
    (sentence,) = (sentence for sentence in result.assumptions if sentence.startswith(opening))
    return sentence


def p_value_in(sentence):
    return float(re.search(r"p = ([\d.e-]+)\)", sentence)[1])


@pytest.mark.parametrize(
    ("scheme", "given", "totals"),
    [
        ("NUr", {"units": 5}, [400, 420, 435, 445]),
        ("NMr", {"units": 2, "repair_times": [1, 2, 3, 4]}, [160, 169, 177, 184]),
    ],
)
def test_a_constant_rate_is_checked_on_totals_worked_by_hand(client, scheme, given, totals):
    found = client.estimate_rate(scheme, failure_times=[80, 85, 90, 95], **given)
    p_value = 2 * stats.chi2.cdf(2 * np.log(totals[-1] / np.array(totals[:-1])).sum(), 6)
    assert p_value_in(said(found, "The failure rate")) == approx(p_value, rel=0.05)
    assert any("coming faster" in note for note in found.notes)
    assert "It takes the failure times" in said(client.estimate_rate(total_time=900, failures=4), "The failure rate")


def test_the_check_of_repairs_holds_its_level_and_finds_times_that_hardly_vary(local):
    def doubted(times):
        found = local.estimate_rate("NMT", total_time=5000, failures=len(times), repair_times=times)
        return "speak against" in said(found, "Repair times") and any("repair times vary" in n for n in found.notes)

    assert within_sampling_error(sum(map(doubted, np.random.default_rng(4).exponential(3, (1000, 6)))), 1000, 0.05, 3)
    assert doubted([4, 4.5, 5, 5, 5.5, 6])


def test_normality_is_checked_as_scipy_does(client):
    lives = np.random.default_rng(5).exponential(100, 40)
    found = client.estimate_moments(LifeData(lives))
    assert p_value_in(said(found, "The lives")) == approx(stats.shapiro(lives).pvalue, rel=0.05)
    assert any("don't look normal" in note for note in found.notes)
    grouped = client.estimate_moments(LifeData.from_grouped([0, 10, 20, 30, 40], [16, 84, 84, 16]))
    assert "don't contradict" in said(grouped, "The lives") and grouped.mean.exactness == "approximate"


def test_each_estimate_has_its_own_exactness(client):
    found = client.estimate_rate("NMT", units=4, duration=500, failures=3, repair_times=[5, 10, 15], times=[100])
    assert {each.exactness for each in (found.rate, found.mtbf, *found.reliability)} == {"conservative"}
    assert found.mttr.exactness == "exact"
