"""The chance that an estimation test meets its error, against tests simulated here with NumPy and SciPy."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from lifetest import LifeData
from tests.support.refusals import refused

WEIBULL = ("weibull", {"shape": 2, "scale": 1000})


def chi_square_errors(counts, shape):
    """Of 90% bounds on the mean after a stop at a time. A test with no failure has no estimate."""
    r = np.maximum(counts, 1)
    lower, upper = 2 * r / stats.chi2.ppf(0.95, 2 * r + 2), 2 * r / stats.chi2.ppf(0.05, 2 * r)
    return np.where(counts > 0, np.maximum(1 - lower ** (1 / shape), upper ** (1 / shape) - 1), np.inf)


@pytest.mark.parametrize("chance", [None, 0.9])
@pytest.mark.parametrize(
    "size",
    [{"relative_error": 0.4, "duration": 600}, {"relative_error": 0.4, "units": 60}, {"units": 40, "duration": 600}],
)
@pytest.mark.parametrize(("scheme", "shape"), [("NUT", 1), ("NUT", 2), ("NRT", 1), ("NUTs", 1)])
def test_a_time_stopped_mean(client, scheme, shape, size, chance):
    model = {"shape": shape, "scale": 1000}
    test = client.plan_estimation("weibull", model, scheme=scheme, chance_of_precision=chance, **size)
    draw = np.random.default_rng(1)
    if scheme == "NUT":
        counts = (1000 * draw.weibull(shape, (10_000, test.units)) < test.duration).sum(axis=1)
    else:
        counts = draw.poisson((test.units * test.duration if scheme == "NRT" else test.total_time) / 1000, 10_000)
    met = chi_square_errors(np.arange(counts.max() + 1), shape)[counts] <= test.relative_error * (1 + 1e-9)
    assert test.chance_of_precision == approx(met.mean(), abs=0.017)
    assert (chance or 0.3) <= test.chance_of_precision < (0.95 if chance else 0.65)
    assert test.exactness == "exact" and "of such tests" in test.summary


def test_the_units_for_a_chance_are_the_fewest(client):
    test = client.plan_estimation(
        "exponential", {"mean": 1000}, relative_error=0.5, duration=300, chance_of_precision=0.9
    )
    failed = 1 - math.exp(-0.3)
    assert test.units == next(n for n in range(999) if stats.binom.sf(test.failures_needed - 1, n, failed) >= 0.9)


def test_a_failure_stopped_mean_is_sure_of_its_error(client):
    test = client.plan_estimation(relative_error=0.25, scheme="NRr", chance_of_precision=0.99)
    assert (test.failures, test.chance_of_precision, test.notes) == (62, 1, [])


@pytest.mark.parametrize("chance", [None, 0.8])
@pytest.mark.parametrize(("cv", "size"), [(0.3, {"relative_error": 0.1}), (0.3, {"units": 3}), (1.5, {"units": 30})])
def test_a_normal_mean(client, cv, size, chance):
    test = client.plan_estimation("normal", {"mean": 1, "cv": cv}, chance_of_precision=chance, **size)
    lives = np.random.default_rng(1).normal(1, cv, (20_000, test.units))
    half_width = stats.t.ppf(0.95, test.units - 1) * stats.sem(lives, axis=1)
    met = half_width <= test.relative_error * lives.mean(axis=1)
    assert test.chance_of_precision == approx(met.mean(), abs=0.012)
    least = stats.t.ppf(0.95, test.units - 1) / test.relative_error
    assert test.chance_of_precision == approx(stats.nct.sf(least, test.units - 1, math.sqrt(test.units) / cv), abs=1e-6)
    assert test.chance_of_precision >= (chance or 0)


@pytest.mark.parametrize(("error", "chance"), [(0.4, None), (0.3, 0.8), (0.06, None), (0.06, 0.9)])
def test_a_complete_lognormal_b_life_against_its_exact_law(client, error, chance):
    """The exact bounds are noncentral t multiples of s, and s^2 is chi-square."""
    model = {"median": 9, "log_sd": 0.5}
    test = client.plan_estimation("lognormal", model, quantile=0.1, relative_error=error, chance_of_precision=chance)
    n, z = test.units, stats.norm.ppf(0.9)
    near, far = stats.nct.ppf([0.05, 0.95], n - 1, z * math.sqrt(n)) / math.sqrt(n)
    estimate = z * math.sqrt((n - 1) / n)
    widest = min(
        math.log1p(test.relative_error) / (estimate - near), -math.log1p(-test.relative_error) / (far - estimate)
    )
    assert test.chance_of_precision == approx(stats.chi2.cdf((n - 1) * (widest / 0.5) ** 2, n - 1), abs=0.04)
    assert test.chance_of_precision >= (chance or 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    "asked",
    [
        {"relative_error": 0.5, "duration": 700},
        {"relative_error": 0.5, "duration": 700, "chance_of_precision": 0.9},
        {"units": 20, "failures": 6},
        {"relative_error": 0.1, "duration": 700},
    ],
    ids=str,
)
def test_a_b_life_plan_against_fits_of_simulated_tests(local, asked):
    test, draw, met = local.plan_estimation(*WEIBULL, quantile=0.1, **asked), np.random.default_rng(1), []
    for lives in np.sort(1000 * draw.weibull(2, (300, test.units))):
        end = test.duration if test.scheme == "NUT" else lives[int(test.failures) - 1]
        life = local.fit(LifeData(lives[lives <= end], np.full((lives > end).sum(), end)), quantiles=[0.1]).quantiles[0]
        met.append(max(1 - life.lower / life.value, life.upper / life.value - 1) <= test.relative_error)
    assert test.chance_of_precision == approx(np.mean(met), abs=3.5 * stats.sem(met))


@pytest.mark.parametrize(
    ("size", "grows"),
    [
        ({"relative_error": 0.4, "duration": 700}, "units"),
        ({"relative_error": 0.3, "units": 90, "scheme": "NUT"}, "duration"),
        ({"relative_error": 0.3, "units": 90, "scheme": "NUr"}, "failures"),
        ({"units": 30, "duration": 700}, "relative_error"),
    ],
)
def test_a_chance_moves_whatever_was_left_out(client, size, grows):
    usual, sure = (client.plan_estimation(*WEIBULL, quantile=0.1, **size, chance_of_precision=c) for c in (None, 0.9))
    assert getattr(sure, grows) > getattr(usual, grows)
    assert usual.chance_of_precision < 0.9 <= sure.chance_of_precision < 0.94
    assert "give a chance_of_precision" in usual.notes[-1] and "about 9" in sure.summary


def test_chances_that_cannot_be_had(client):
    with refused("for 90% write 0.9"):
        client.plan_estimation(relative_error=0.3, chance_of_precision=90)
    with refused("at least 0.5"):
        client.plan_estimation(relative_error=0.3, chance_of_precision=0.2)
    with refused("at most 0.99"):
        client.plan_estimation(*WEIBULL, quantile=0.1, units=30, chance_of_precision=0.9999)
    with refused("ends with no failure", "NO_SUCH_PLAN"):
        client.plan_estimation(*WEIBULL, units=5, duration=300, chance_of_precision=0.9)
    with refused("give no bound", "NO_SUCH_PLAN"):
        client.plan_estimation(*WEIBULL, quantile=0.1, units=5, duration=300, chance_of_precision=0.9)
    with refused("even run to failure", "NO_SUCH_PLAN"):
        client.plan_estimation(
            *WEIBULL, quantile=0.1, units=40, scheme="NUr", relative_error=0.35, chance_of_precision=0.99
        )
