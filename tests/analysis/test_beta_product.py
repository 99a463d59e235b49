"""Bounds without a model, against SciPy, a published case, and products of beta variables drawn one by one."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from lifetest import LifeData
from tests.support.refusals import refused


def ends(item):
    return item.lower, item.upper


def clopper_pearson(survivors, units):
    return tuple(stats.binomtest(survivors, units).proportion_ci(0.9, "exact"))


@pytest.mark.parametrize("method", ["kaplan_meier", "nelson_aalen", "turnbull"])
def test_without_early_suspensions_the_bounds_are_scipys_exact_binomial_ones(client, method):
    found = client.estimate_survival(LifeData([3, 5, 5, 9], [9] * 6), method, times=[1, 4])
    assert [ends(step) for step in found.steps] == [approx(clopper_pearson(left, 10)) for left in (9, 7, 6)]
    assert [ends(point) for point in found.reliability] == [approx(clopper_pearson(left, 10)) for left in (10, 9)]
    assert {item.exactness for item in (found, found.restricted_mean, *found.steps)} == {"conservative"}


def test_with_no_failure_there_is_a_lower_bound(client):
    found = client.estimate_survival(LifeData(suspensions=[500] * 12))
    assert ends(found.steps[-1]) == approx(clopper_pearson(12, 12))
    assert ends(found.restricted_mean) == approx((500 * 0.05 ** (1 / 12), 500))
    with refused("times: is beyond the last time observed"):
        client.estimate_survival(LifeData(suspensions=[500]), times=[501])


def test_a_unit_that_is_dead_on_arrival_has_binomial_bounds(client):
    assert ends(client.estimate_survival(LifeData([0, 3, 5])).steps[0]) == approx(clopper_pearson(2, 3))


def test_censored_bounds_against_a_simulated_product(client):
    data = LifeData([1, 4, 4, 8], [2, 3, 3, 6, 7, 9, 9, 9, 9])
    draw = np.random.default_rng(1).beta
    product = draw(13, 1, 200_000) * draw(8, 2, 200_000) * draw(5, 1, 200_000)
    expected = np.quantile(product * draw(4, 1, 200_000), 0.05), np.quantile(product, 0.95)
    assert ends(client.estimate_survival(data).steps[-1]) == approx(expected, abs=0.005)


def test_the_restricted_mean_against_simulated_dirichlet_weights(client):
    lives = [12, 30, 41, 55, 70, 84, 100, 100]
    weights = np.random.default_rng(2).dirichlet(np.ones(9), 200_000)
    expected = np.quantile(weights @ [0, *lives], 0.05), np.quantile(weights @ [*lives, 100], 0.95)
    assert ends(client.estimate_survival(LifeData(lives[:6], lives[6:])).restricted_mean) == approx(expected, abs=0.5)


def test_turnbull_of_exact_times_has_the_log_log_bounds_of_r_survfit(client):
    step = client.estimate_survival(LifeData([1, 2, 4], [3, 5]), "turnbull").steps[-1]
    assert (step.reliability, step.textbook_lower, step.textbook_upper) == approx((0.3, 0.0281, 0.666), rel=2e-3)
    assert step.lower < step.textbook_lower and step.upper > step.textbook_upper


def test_inspections_on_one_schedule_have_binomial_bounds(client):
    data = LifeData.from_grouped([0, 100, 200, 300], [4, 9, 6], 11)
    expected = [approx(clopper_pearson(left, 30)) for left in (26, 17, 11)]
    assert [ends(step) for step in client.estimate_survival(data).steps] == expected
    assert [ends(row) for row in client.build_life_table(data).rows] == expected
    inside = client.estimate_survival(data, times=[150]).reliability[0]
    assert ends(inside) == approx((clopper_pearson(17, 30)[0], clopper_pearson(26, 30)[1]))


def test_overlapping_intervals_count_only_what_is_certain(client):
    lower, upper = [0, 2, 3, 6, 4, 8], [4, 5, 7, 9, None, None]
    found = client.estimate_survival(LifeData.from_intervals(lower, upper), times=[5])
    assert ends(found.reliability[0]) == approx((clopper_pearson(2, 6)[0], clopper_pearson(4, 6)[1]))
    late = client.estimate_survival(LifeData.from_intervals(lower, upper, entry=[0, 1, 0, 0, 0, 0]))
    assert late.steps[0].lower is None and late.exactness is None and "There are no bounds" in late.notes[-1]
    (row,) = client.build_life_table(LifeData.from_intervals([0, 2, 10], [4, 5, None]), width=10).rows
    assert ends(row) == approx(clopper_pearson(1, 3))


def test_the_bounds_cover_simulated_lives_under_random_censoring(local):
    draw, law, missed = np.random.default_rng(3), stats.weibull_min(1.5), []
    mean = integrate.quad(law.sf, 0, 0.8)[0]
    for lives, exits in zip(draw.weibull(1.5, (600, 30)), draw.uniform(0, 2.5, (600, 30)), strict=True):
        found = local.estimate_survival(LifeData(lives[lives <= exits], exits[lives > exits]), horizon=0.8, times=[0.8])
        first = found.steps[0]
        truths = ((first, law.sf(first.time)), (found.reliability[0], law.sf(0.8)), (found.restricted_mean, mean))
        missed.append([(item.lower > truth, item.upper < truth) for item, truth in truths])
    # 5% of 600, and two and a half standard deviations.
    assert np.sum(missed, axis=0).max() <= 43
