"""The short cuts for large samples, against the long way, SciPy's optimiser and the law of a p-value."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from lifetest import LifeData
from lifetest_server.analysis.goodness.effort import Trial

ROWS = 80_000


def sample(seed=1):
    draw = np.random.default_rng(seed)
    lives, exits = 1000 * draw.weibull(1.5, ROWS), draw.uniform(0, 3000, ROWS)
    return lives[lives <= exits], exits[lives > exits]


def figures(fit):
    estimates = [*(fit.parameters[name] for name in sorted(fit.parameters)), *fit.quantiles, *fit.reliability]
    return [number for it in estimates for number in (it.value, it.lower, it.upper)]


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
def test_the_order_of_unsorted_rows_does_not_matter(local, family):
    failures, suspensions = sample()
    orders = [(failures, suspensions), (np.sort(failures), np.sort(suspensions)[::-1])]
    fits = [local.fit(LifeData(*rows), family, quantiles=[0.01], times=[500]) for rows in orders]
    assert figures(fits[0]) == approx(figures(fits[1]), rel=1e-10)
    assert fits[0].sample.stop_rule == fits[1].sample.stop_rule == "random"


def test_bounds_from_binned_rows_are_those_of_the_whole_likelihood(local):
    failures, suspensions = sample()
    shape, times = local.fit(LifeData(failures, suspensions)).parameters["shape"], np.append(failures, suspensions)

    def profile(value):
        scale = (np.sum(times**value) / len(failures)) ** (1 / value)
        law = stats.weibull_min(value, scale=scale)
        return law.logpdf(failures).sum() + law.logsf(suspensions).sum()

    floor = profile(shape.value) - stats.chi2.ppf(0.9, 1) / 2
    ends = [optimize.brentq(lambda it: profile(it) - floor, shape.value, shape.value + way) for way in (-0.1, 0.1)]
    assert [shape.lower, shape.upper] == approx(ends, rel=1e-8)


def test_a_large_sample_still_shows_its_rounding_and_its_stop(local):
    lives = 1000 * np.random.default_rng(2).weibull(1.5, ROWS)
    stopped = local.fit(LifeData(lives[lives < 1200], np.full(np.sum(lives >= 1200), 1200.0)), interval_method="wald")
    assert stopped.sample.stop_rule == "time"
    assert local.fit(LifeData(np.ceil(lives))).sample.resolution == 1


def test_a_p_value_that_is_settled_early_is_uniform_and_cheap():
    draw, found = np.random.default_rng(3), []
    for _ in range(3_000):
        trial = Trial({"t": draw.exponential()}, lambda batch, _: {"t": draw.exponential(size=batch)}, 999, True)
        p_values, drawn, _ = trial.p_values(30)
        found.append((p_values["t"], drawn))
    p_values, drawn = np.array(found).T
    for level in (0.01, 0.05, 0.2, 0.5):
        assert stats.binomtest(int(np.sum(p_values <= level)), 3_000, level).pvalue > 0.002
    assert drawn.mean() < 250


def test_a_ranking_of_many_rows_agrees_with_the_full_tests(local):
    failures, suspensions = (times[:3_000] for times in sample(4))
    data = LifeData(failures[:2_000], suspensions[:870])
    rows = {fit.distribution: fit for fit in local.rank_distributions(data).fits}
    full = local.goodness_of_fit(data, tests=["anderson_darling"]).tests[0].p_value
    assert rows["weibull"].anderson_darling_p == approx(full, rel=0.5)
    assert (
        rows["lognormal"].anderson_darling_p == approx(0.001, abs=1e-5) and rows["weibull"].exactness == "approximate"
    )
