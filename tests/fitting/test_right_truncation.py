"""Data that hold only the units which have failed so far. Expected values are SciPy's, by direct search."""

import numpy as np
import pytest
from scipy import optimize, stats

from lifetest import Client, LifeData
from tests.presentation.reading import csv_rows
from tests.support.refusals import refused

LAWS = {
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "loglogistic": lambda shape, scale: stats.fisk(shape, scale=scale),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "lognormal": lambda log_sd, median: stats.lognorm(log_sd, scale=median),
}


def reported(units=90, oldest=2500, seed=3):
    draw = np.random.default_rng(seed)
    lives, ages = 1000 * draw.weibull(2, units), draw.uniform(0, oldest, units)
    return lives[lives <= ages], ages[lives <= ages]


def best(log_likelihood, start):
    found = optimize.minimize(
        lambda x: -log_likelihood(*np.exp(x)),
        np.log(start),
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-12},
    )
    return np.exp(found.x), -found.fun


@pytest.mark.parametrize("family", LAWS)
@pytest.mark.parametrize("unit", [1, 3600])
def test_the_fit_is_the_conditional_likelihoods(client, family, unit):
    lives, ages = (unit * column for column in reported())
    law = LAWS[family]
    found, height = best(lambda *p: (law(*p).logpdf(lives) - law(*p).logcdf(ages)).sum(), [1.5, 800 * unit])
    data = LifeData.from_intervals(lives, lives, seen_until=ages)
    fit = client.fit(data, family, quantiles=[0.1], interval_method="wald")
    assert fit.log_likelihood == pytest.approx(height, abs=1e-6)
    assert fit.quantiles[0].value == pytest.approx(law(*found).ppf(0.1), rel=1e-4)


def test_windows_intervals_and_plain_rows_together(client):
    lives, ages = reported()
    lower, upper = 100 * np.floor(lives / 100), np.minimum(100 * np.ceil(lives / 100), ages)
    entry = np.where(np.arange(len(lives)) % 3, 0, lower / 2)

    def log_likelihood(shape, scale):
        law = LAWS["weibull"](shape, scale)
        listed = np.log((law.cdf(upper) - law.cdf(lower)) / (law.cdf(ages) - law.cdf(entry))).sum()
        return listed + law.logsf(900) - law.logsf(200) + law.logpdf(700)

    data = LifeData.from_intervals(
        [*lower, 900, 700], [*upper, None, 700], entry=[*entry, 200, 0], seen_until=[*ages, None, None]
    )
    fit = client.fit(data)
    (shape, scale), height = best(log_likelihood, [1.5, 800])
    assert fit.model.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-5)
    assert (fit.log_likelihood, fit.bounds.method) == (pytest.approx(height), "bootstrap")


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
def test_a_likelihood_bound_is_where_the_profile_falls_or_is_infinite(client, family):
    lives, ages = reported(60, 1500)
    data = LifeData.from_intervals(lives, lives, seen_until=ages)
    fit = client.fit(data, family, interval_method="likelihood", confidence=0.99)
    scale = fit.parameters["scale" if family == "weibull" else "median"]

    def fall(at):
        law = LAWS[family]
        return 2 * (
            fit.log_likelihood - best(lambda s: (law(s, at).logpdf(lives) - law(s, at).logcdf(ages)).sum(), [1.5])[1]
        )

    assert fall(scale.lower) == pytest.approx(stats.chi2.ppf(0.99, 1), abs=1e-3)
    assert scale.upper == np.inf and fall(1e12) < stats.chi2.ppf(0.99, 1)


def test_failures_that_have_not_thinned_out_have_no_estimate(client):
    lives = 100 * ((np.arange(20) + 0.5) / 20) ** (1 / 3)
    lives[:3] /= 3
    data = LifeData.from_intervals(lives, lives, seen_until=[100] * 20)
    power = -1 / np.log(lives / 100).mean()
    for family in LAWS:
        with refused(f"not begun to thin out.*power {power:.3g}.*as suspensions", "NO_FINITE_ESTIMATE"):
            client.fit(data, family)


def test_plot_points_are_lynden_bells_scaled_by_the_fit(client):
    lives, ages = reported()
    data = LifeData.from_intervals(lives, lives, seen_until=ages)
    ordered = np.sort(lives)
    at_risk = np.array([((lives <= time) & (ages >= time)).sum() for time in ordered])
    below = np.append(np.cumprod((1 - 1 / at_risk)[::-1])[::-1], 1)
    share = LAWS["weibull"](**client.fit(data, interval_method="wald").model.parameters).cdf(ages.max())
    points = client.get_plot_points(data).points
    assert [point.probability for point in points] == pytest.approx(share * (below[1:] + below[:-1]) / 2, rel=1e-4)


def test_no_analysis_takes_the_failures_for_all_units(client):
    lives, ages = reported()
    data = LifeData.from_intervals(lives, lives, seen_until=ages)
    for analysis in (client.estimate_survival, client.goodness_of_fit, client.estimate_moments):
        with refused("only the failed units", "NOT_APPLICABLE"):
            analysis(data)
    alone = client.fit(data, "exponential", interval_method="wald").mean.value
    assert alone > 1.3 * lives.mean()
    assert [it.mean.value for it in client.fit_many([data] * 2, "exponential", interval_method="wald")] == [alone] * 2
    ranked = client.rank_distributions(data, ["weibull", "exponential"])
    assert ranked.fits[0].log_likelihood == pytest.approx(client.fit(data).log_likelihood)


def test_impossible_rows_are_named(client):
    with refused("row 2: the failure at 9 comes after the age 8"):
        client.fit(LifeData.from_intervals([5, 9], [5, 9], seen_until=[8, 8]))
    with refused("row 2: .*still working at 7"):
        client.fit(LifeData.from_intervals([5, 7], [5, None], seen_until=[8, 8]))


def test_a_file_gives_the_limits_by_column_or_by_dates(client):
    read = client.read_life_data(b"Hours;Seen until (h)\n12,5;40\n30;\n".replace(b"Hours", b"Time (h)"))
    assert read.data.seen_until == [40, np.inf]
    dated = b"Serial,Installed,Failure date\nA,02/01/2026,20/01/2026\nB,01/02/2026,03/03/2026\n"
    assert "failed_only" in client.read_life_data(dated).notes[-1]
    data = client.read_life_data(dated, failed_only=True, end_date="2026-03-31").data
    assert (data.upper, data.seen_until) == ([18, 30], [88, 58])
    with refused("row 3.*after the `end_date`"):
        client.read_life_data(dated, failed_only=True, end_date="2026-03-01")
    with refused("name it as `seen_until_column`"):
        client.read_life_data(b"time,truncation\n5,9\n7,12\n")


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_a_slide_to_the_left_of_every_window_is_no_estimate(client, seed):
    """The logistic's far right tail is exponential. SciPy finds no peak above that limit for these lives."""
    draw = np.random.default_rng(seed)
    opened = draw.uniform(1, 10, 18)
    lives, closed = opened + draw.weibull(0.5, 18).clip(max=7), opened + 8

    def height(law):
        return (law.logpdf(lives) - np.log(law.sf(opened) - law.sf(closed))).sum()

    limit = best(lambda scale: height(stats.expon(scale=scale)), [1.0])[1]
    peak = best(lambda centre, scale: height(stats.logistic(np.log(centre), scale)), [20, 1])[1]
    assert peak < limit + 1e-6
    with refused("no clear peak", "NO_FINITE_ESTIMATE"):
        client.fit(LifeData.from_intervals(lives, lives, entry=opened, seen_until=closed), "logistic")


def test_failures_that_no_window_ties_to_the_rest_have_no_point(client):
    """Lynden-Bell's product is 0 below 8, where the only unit at risk fails."""
    lives = [1, 2, 3, 8, 9, 10, 11]
    found = client.get_plot_points(LifeData.from_intervals(lives, lives, seen_until=[4, 4, 5, 20, 30, 30, 25]))
    assert [point.time for point in found.points] == lives[3:] and "have no point" in found.notes[0]


def test_a_family_that_is_close_to_the_best_is_not_called_ruled_out(local):
    lives, ages = reported(units=40)
    data = LifeData.from_intervals(lives, lives, seen_until=ages, time_unit="h")
    rows = csv_rows(local.export_table(Client.rank_distributions.request(data, skip_tests=True), table="ranking"))
    heights = {row["standing"]: float(row["log_likelihood"]) for row in rows[::-1] if row["log_likelihood"]}
    assert heights.get("ruled out", -np.inf) < max(heights.values()) - 2 < heights["lives below 0"]
    assert f"fail by {ages.max():,.1f} h." in local.get_plot_points(data).notes[0]
