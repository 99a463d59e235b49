import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from lifetest import LifeData
from tests.support.peers import frozen
from tests.support.reference import dataset, example, life_data
from tests.support.refusals import refused

GROUPED = LifeData.from_grouped([0, 100, 200, 300, 400, 500], [2, 4, 6, 4, 2], 32)
LIVES = 50 * np.random.default_rng(3).weibull(1.6, 25)


def by_name(response):
    return {result.test: result for result in response.tests}


def test_statistics_and_p_values_of_a_complete_sample_against_scipy(client):
    ours = by_name(client.goodness_of_fit(LifeData(LIVES), "normal", replicates=20_000))
    for name, statistic in (("anderson_darling", "ad"), ("kolmogorov", "ks"), ("cramer_von_mises", "cvm")):
        # SciPy estimates sd with n - 1, which changes the statistic a little but not the test.
        peer = stats.goodness_of_fit(stats.norm, LIVES, statistic=statistic, rng=1)
        assert ours[name].p_value == approx(peer.pvalue, abs=0.04)
    law = stats.norm(LIVES.mean(), LIVES.std())
    assert ours["kolmogorov"].statistic == approx(stats.kstest(LIVES, law.cdf).statistic)
    assert ours["cramer_von_mises"].statistic == approx(stats.cramervonmises(LIVES, law.cdf).statistic)


def test_given_parameters_use_the_exact_law(client):
    law = stats.weibull_min(1.2, scale=60)
    ours = by_name(client.goodness_of_fit(LifeData(LIVES), "weibull", {"shape": 1.2, "scale": 60}))
    assert ours["kolmogorov"].p_value == approx(stats.kstest(LIVES, law.cdf, method="exact").pvalue)
    assert ours["cramer_von_mises"].p_value == approx(stats.cramervonmises(LIVES, law.cdf).pvalue, abs=0.01)
    assert {result.exactness for result in ours.values()} == {"exact", "conservative"}


def test_censored_statistics_are_the_integrals_of_the_kaplan_meier_gap(client):
    exits = np.random.default_rng(4).uniform(10, 80, 25)
    exits[LIVES.argmax()] = LIVES.max() - 1
    failed = exits >= LIVES
    times = np.minimum(LIVES, exits)
    response = client.goodness_of_fit(LifeData(times[failed], times[~failed]))
    law, ours = frozen(response.model), by_name(response)
    estimate = stats.ecdf(stats.CensoredData.right_censored(times, ~failed)).cdf
    assert not failed[times.argmax()]
    u = np.linspace(1e-9, law.cdf(times.max()), 400_001)
    gap = estimate.evaluate(law.ppf(u)) - u
    assert ours["kolmogorov"].statistic == approx(np.abs(gap).max(), rel=1e-3)
    assert ours["cramer_von_mises"].statistic == approx(25 * integrate.trapezoid(gap**2, u), rel=1e-3)
    assert ours["anderson_darling"].statistic == approx(25 * integrate.trapezoid(gap**2 / (u * (1 - u)), u), rel=1e-3)
    cells = ours["chi_square"].cells
    assert (sum(cell.observed for cell in cells), sum(cell.expected for cell in cells)) == approx((25, 25))
    assert [cell.observed for cell in cells[:-1]] == [
        ((times > c.lower) & (times <= c.upper) & failed).sum() for c in cells[:-1]
    ]


def test_examples_2_and_3(client):
    expected = example(2)[1]["cdf_distance"]
    (result,) = client.goodness_of_fit(GROUPED, "exponential", {"rate": expected["rate"]}, tests=["kolmogorov"]).tests
    assert (result.statistic, result.textbook_statistic, result.rejected) == approx(
        (expected["D"], expected["D_sqrt_50"], False)
    )
    _, expected = example(3)
    (result,) = client.goodness_of_fit(GROUPED, "exponential", tests=["chi_square"], min_expected=0).tests
    assert [cell.expected for cell in result.cells] == approx(expected["expected"])
    assert (result.statistic, result.degrees_of_freedom, result.textbook_p_value) == approx(
        (expected["pearson"], expected["df"], expected["p"])
    )
    assert result.cells[-1].survivors
    fits = {fit.distribution: fit for fit in client.rank_distributions(GROUPED, ["exponential", "weibull"]).fits}
    assert 1 / fits["exponential"].model.parameters["mean"] == approx(expected["exp_interval_censored_mle"])
    assert (fits["exponential"].log_likelihood, fits["weibull"].log_likelihood) == approx(
        (expected["exp_loglik"], expected["weibull_loglik"])
    )


def test_example_14_the_printed_table(client):
    _, expected = example(14)
    # Four lives whose largest distance from the model is 0.5, so that D sqrt(n) is 1.
    lives = LifeData(stats.expon.ppf([0.5, 0.6, 0.7, 0.8]))
    for level, critical in expected["critical"].items():
        (result,) = client.goodness_of_fit(
            lives, "exponential", {"mean": 1}, tests=["kolmogorov"], significance=float(level)
        ).tests
        assert (result.textbook_p_value, result.textbook_critical_value) == approx((expected["alpha"], critical))


def test_example_64(client):
    inputs, expected = example(64)
    gaps, model = LifeData(example(62)[1]["gaps"]), {"shape": inputs["shape"], "rate_coefficient": inputs["lam"]}
    asked = {"tests": ["chi_square"], "min_expected": 0}
    (result,) = client.goodness_of_fit(
        gaps, "weibull", model, bin_edges=inputs["edges"], estimated_parameters=2, **asked
    ).tests
    assert [cell.observed for cell in result.cells] == inputs["counts"]
    found = (
        result.textbook_statistic,
        result.degrees_of_freedom,
        result.textbook_p_value,
        result.textbook_critical_value,
    )
    assert found == approx([expected[name] for name in ("chi2", "df", "p", "critical_5pct")])
    (result,) = client.goodness_of_fit(gaps, bin_edges=[*inputs["edges"][:5], math.inf], **asked).tests
    assert [cell.observed for cell in result.cells] == expected["pooled_counts"]
    assert (result.statistic, result.textbook_p_value) == approx(
        (expected["pooled_chi2_mle"], expected["pooled_p_mle"])
    )


def test_sparse_cells_are_pooled(client):
    (result,) = client.goodness_of_fit(
        LifeData(example(62)[1]["gaps"]), tests=["chi_square"], bin_edges=range(0, 1500, 100)
    ).tests
    assert min(cell.expected for cell in result.cells) >= 5
    assert sum(cell.observed for cell in result.cells) == 70


def test_an_undefined_test_says_why_and_the_others_answer(client):
    response = client.goodness_of_fit(LifeData([10, 20, 35, 70]), tests=["chi_square", "kolmogorov"])
    chi_square, kolmogorov = response.tests
    assert (chi_square.p_value, chi_square.error.reason) == (None, "NOT_APPLICABLE")
    assert "cell" in chi_square.error.message
    assert 0 < kolmogorov.p_value <= 1
    assert "too small to tell" in response.notes[0]
    assert "no unit failed" in client.goodness_of_fit(LifeData([], [5]), "exponential", {"mean": 3}).summary
    assert "2 inspections exactly" in client.goodness_of_fit(LifeData.from_grouped([0, 1, 2], [3, 4], 5)).summary
    with refused("inspection times"):
        client.goodness_of_fit(GROUPED, bin_edges=[0, 150, 500])


@pytest.mark.parametrize("censored", [False, True])
def test_a_large_sample_is_tested_by_smaller_replicates(client, censored):
    draw = np.random.default_rng(6)
    lives, exits = draw.weibull(2, 60_000), draw.uniform(0, 3, 60_000) if censored else np.inf
    data = LifeData(lives[lives <= exits], np.minimum(lives, exits)[lives > exits])
    right, wrong = (client.goodness_of_fit(data, family) for family in ("weibull", "lognormal"))
    assert any("large" in note for note in right.notes)
    assert min(result.p_value for result in right.tests) > 0.02
    assert all(result.rejected for result in wrong.tests)


def test_units_inspected_once_can_be_tested(client):
    ages, draw = np.repeat(np.arange(1.0, 9), 40), np.random.default_rng(7)
    failed = 5 * draw.weibull(3, len(ages)) <= ages
    data = LifeData.from_intervals(np.where(failed, np.nan, ages), np.where(failed, ages, np.nan))
    assert not any(result.rejected for result in client.goodness_of_fit(data, "weibull").tests)
    assert all(result.rejected for result in client.goodness_of_fit(data, "exponential").tests)


def test_the_ranking(client):
    table, reference = dataset("ball_bearings")
    ranking = client.rank_distributions(life_data(table), list(reference["fits"]))
    criteria = {
        name: -2 * fit["loglik"] + (2 * 23 / 21 if name == "exponential" else 4 * 23 / 20)
        for name, fit in reference["fits"].items()
    }
    assert [fit.distribution for fit in ranking.fits] == sorted(criteria, key=criteria.get)
    assert [fit.aicc for fit in ranking.fits] == approx(sorted(criteria.values()))
    assert math.fsum(fit.weight for fit in ranking.fits) == approx(1)
    assert ranking.fits[-1].anderson_darling_p < 0.01 < ranking.fits[0].anderson_darling_p
    partial = client.rank_distributions(LifeData([0, 3, 8, 20]), skip_tests=True)
    assert partial.fits[0].error is None and "time 0" in partial.fits[-1].error.message
