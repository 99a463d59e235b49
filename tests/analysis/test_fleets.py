"""Fleets of repaired units, against SciPy, closed forms, and fleets simulated here failure by failure."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from tests.support.benches import within_sampling_error
from tests.support.tools import quick_only


def with_counts(counts, end=1000):
    return [{"failure_times": end * (np.arange(count) + 0.5) / count, "end": end} for count in counts]


def simulated(draw, stops, cv=0.0, shape=1.0):
    """A whole number stops a unit at that failure, and any other where so many failures are expected."""
    units = []
    for stop in stops:
        arrivals = (draw.exponential(1, 200).cumsum() / (draw.gamma(cv**-2, cv**2) if cv else 1)) ** (1 / shape)
        end = None if isinstance(stop, int) else stop ** (1 / shape)
        units.append({"failure_times": arrivals[arrivals < end] if end else arrivals[:stop], "end": end})
    return units


def misses(estimate, truth):
    return estimate.lower > truth, estimate.upper < truth


def test_the_equal_rates_mtbf_has_scipys_chi_square_bounds(client):
    found = client.analyze_repairs(with_counts([2, 3, 4, 5, 9, 19]))
    equal = found.equal_rates_mtbf
    assert (equal.lower, equal.upper) == approx(12_000 / stats.chi2.ppf([0.95, 0.05], [86, 84]))
    assert found.mtbf.lower < equal.lower and found.mtbf.upper > equal.upper
    assert any("rates differ" in note for note in found.notes)
    assert any("one rate. The data speak against this" in sentence for sentence in found.assumptions)


def test_with_many_failures_the_upper_bound_is_students(client):
    counts = np.array([700, 1500, 900, 2100, 1200])
    margin = stats.t.ppf(0.95, 4) * stats.sem(counts) / counts.mean()
    assert client.analyze_repairs(with_counts(counts)).mtbf.upper == approx(1000 / counts.mean() * np.exp(margin), 1e-3)


def test_units_that_agree_have_poisson_bounds_on_their_mean_failures(client):
    last = client.analyze_repairs(with_counts([2] * 6)).mean_cumulative[-1]
    assert (last.value, last.exactness) == (2, "conservative")
    assert (last.lower, last.upper) == approx(stats.chi2.ppf([0.05, 0.95], [24, 26]) / 12)


def test_equal_rates_against_every_way_to_share_the_failures(client):
    counts = (1, 2, 7)
    ways = [way for way in itertools.product(range(11), repeat=3) if sum(way) == 10]
    peer = stats.power_divergence(counts, lambda_=0)
    extreme = [way for way in ways if stats.power_divergence(way, lambda_=0).statistic >= peer.statistic - 1e-9]
    test = client.analyze_repairs(with_counts(counts)).equal_rates
    assert (test.statistic, test.textbook_p_value) == approx(tuple(peer))
    assert test.p_value == approx(stats.multinomial(10, [1 / 3] * 3).pmf(extreme).sum(), abs=0.012)
    assert client.analyze_repairs(with_counts(counts[::-1])).equal_rates == test


def test_equal_rates_of_two_units_stopped_at_failures_is_the_f_test(client):
    units = [{"failure_times": [10, 25, 30, 50]}, {"failure_times": [40, 90, 120, 200]}]
    test = client.analyze_repairs(units).equal_rates
    assert (test.p_value, test.exactness) == (approx(2 * stats.f.sf(4, 8, 8), abs=0.012), "exact")


@pytest.mark.parametrize(
    ("stops", "cv"), quick_only([([8.0] * 3, 0.7)], [([8.0] * 3, 0.7), ([3.0, 4.0, 6.0, 9.0] * 2, 0.5), ([6.0] * 2, 0)])
)
def test_the_mtbf_and_the_mean_cumulative_function_cover(local, stops, cv):
    draw, missed = np.random.default_rng(6), []
    for _ in range(150):
        found = local.analyze_repairs(simulated(draw, stops, cv))
        missed.append([*misses(found.mtbf, 1), *misses(found.mean_cumulative[-1], found.mean_cumulative[-1].time)])
    # 5% of 150, and two and a half standard deviations.
    assert np.sum(missed, axis=0).max() <= 14


@pytest.mark.parametrize(
    ("stops", "exactness"),
    quick_only(
        [([2.0, 5.0, 12.0], "conservative")],
        [([4, 4, 4], "exact"), ([2.0, 5.0, 12.0], "conservative"), ([4, 4, 4.0], "conservative")],
    ),
)
def test_the_present_mtbf_of_several_units_covers(local, stops, exactness):
    draw, missed = np.random.default_rng(7), []
    for _ in range(150):
        present = local.analyze_repairs(simulated(draw, stops, shape=0.7), confidence=0.6).power_law.present_mtbf
        missed.append(misses(present, present.time**0.3 / 0.7))
    assert present.exactness == exactness
    for count in np.sum(missed, axis=0):
        assert within_sampling_error(count, 150, 0.2, 2.5) or (exactness == "conservative" and 7 < count < 30)


def test_equal_ends_have_the_bounds_of_crows_series(client):
    times = np.array([5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478])
    counts = np.arange(1, 200)

    def at_least(count, x):
        weights = np.cumprod(x / (counts * np.maximum(counts - 1, 1)))
        return weights[counts >= count].sum() / weights.sum()

    roots = [optimize.brentq(lambda x, n=n, p=p: at_least(n, x) - p, 1, 900) for n, p in ((11, 0.95), (10, 0.05))]
    units = [{"failure_times": times[::2], "end": 1500}, {"failure_times": times[1::2], "end": 1500}]
    present = client.analyze_repairs(units).power_law.present_mtbf
    assert (present.lower, present.upper) == approx(3000 * np.log(1500 / times).sum() / np.array(roots))


def test_one_failure_is_no_evidence_of_a_constant_mtbf(client):
    found = client.analyze_repairs([{"failure_times": [40], "end": 100}])
    assert "1 failure, too few" in found.summary and "may be assumed" not in found.summary
