"""The fitter against likelihoods written out with SciPy's distributions, and against SciPy's and lifelines' fits."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

from lifetest import LifeData, LifetestError
from tests.support.peers import FAMILIES, frozen, log_likelihood
from tests.support.reference import dataset, life_data
from tests.support.refusals import refused


def mixed_sample(seed, size, truncated=False):
    draw = np.random.default_rng(seed)
    lives = draw.weibull(draw.uniform(0.6, 4), size) * 10 ** draw.uniform(-2, 5)
    kinds = draw.choice(4, size, p=draw.dirichlet([2, 1, 0.5, 1]))
    below, above = lives * draw.uniform(0.3, 1, size), lives * draw.uniform(1, 2, size)
    lower = np.choose(kinds, [lives, below, -np.inf, below])
    upper = np.choose(kinds, [lives, np.inf, above, above])
    entry = np.where(draw.random(size) < 0.7 * truncated, np.maximum(lower, 0) * draw.random(size), 0)
    return lower, upper, draw.integers(1, 4, size), entry


def peers_best(family, lower, upper, count):
    """The highest log-likelihood that SciPy's or lifelines' own fit reaches."""
    import lifelines

    low, high, found = np.repeat(lower, count), np.repeat(upper, count), []
    peer = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "loglogistic": stats.fisk, "gamma": stats.gamma}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fitted = peer[family].fit(stats.CensoredData(interval=np.column_stack((low, high))), floc=0)
        found.append(peer[family](*fitted))
        if family == "weibull":
            try:
                other = lifelines.WeibullFitter().fit_interval_censoring(np.maximum(low, 0), high)
                found.append(stats.weibull_min(other.rho_, scale=other.lambda_))
            except (lifelines.exceptions.ConvergenceError, ValueError):
                pass
    return np.nanmax([-np.inf, *(log_likelihood(law, lower, upper, count) for law in found)])


@settings(max_examples=40)
@given(
    st.integers(0, 10**6),
    st.integers(3, 25),
    st.sampled_from(["weibull", "weibull", "lognormal", "loglogistic", "gamma"]),
)
def test_no_peer_reaches_a_higher_likelihood(local, seed, size, family):
    lower, upper, count, _ = mixed_sample(seed, size)
    (fit,) = local.fit_many([LifeData.from_intervals(lower, upper, count)], family, interval_method="wald")
    if isinstance(fit, LifetestError):
        assert fit.reason == "NO_FINITE_ESTIMATE"
        assert lower.max() <= upper.min() or not (np.isfinite(lower) & np.isfinite(upper)).any()
        return
    assert fit.log_likelihood == approx(log_likelihood(frozen(fit.model), lower, upper, count), abs=1e-7)
    assert fit.log_likelihood >= peers_best(family, lower, upper, count) - 1e-7


@pytest.mark.parametrize("truncated", [False, True])
@pytest.mark.parametrize("family", FAMILIES)
def test_the_estimate_is_a_peak_whose_curvature_is_the_covariance(client, family, truncated):
    rows = mixed_sample(12, 40, truncated)
    fit = client.fit(LifeData.from_intervals(*rows), family, interval_method="wald")
    names = fit.covariance.parameters
    centre = np.array([fit.parameters[name].value for name in names])
    steps = np.diag([1e-3 * fit.parameters[name].standard_error for name in names])

    def at(point):
        return log_likelihood(FAMILIES[family](**dict(zip(names, point, strict=True))), *rows)

    assert at(centre) == approx(fit.log_likelihood, abs=1e-8)
    assert [at(centre + step) - at(centre - step) for step in steps] == approx([0] * len(names), abs=1e-7)
    curvature = [
        [at(centre + a + b) - at(centre + a - b) - at(centre - a + b) + at(centre - a - b) for a in steps]
        for b in steps
    ]
    assert fit.covariance.values == approx((steps @ np.linalg.inv(-np.array(curvature) / 4) @ steps).ravel(), rel=1e-4)


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic", "gamma", "normal"])
def test_likelihood_bounds_are_the_extremes_of_the_likelihood_region(client, family):
    """The region's edge is found ray by ray, on SciPy's likelihood."""
    table, _ = dataset("nist_weibull")
    lower, count = np.array(table["lower"]), np.array(table["count"])
    upper = np.array([np.inf if end is None else end for end in table["upper"]])
    fit = client.fit(life_data(table), family, interval_method="likelihood", quantiles=[0.1], times=[300], age=200)
    names = fit.covariance.parameters
    centre = np.log([fit.parameters[name].value for name in names])
    axes = np.linalg.cholesky(np.reshape(fit.covariance.values, (2, 2)) / np.outer(np.exp(centre), np.exp(centre)))
    floor, found = fit.log_likelihood - stats.chi2.ppf(0.9, 1) / 2, []
    for angle in np.linspace(0, 2 * math.pi, 120, endpoint=False):

        def law_at(radius, ray=axes @ [math.cos(angle), math.sin(angle)]):  # noqa: B008
            return FAMILIES[family](**dict(zip(names, np.exp(centre + radius * ray), strict=True)))

        law = law_at(optimize.brentq(lambda r: log_likelihood(law_at(r), lower, upper, count) - floor, 0, 6, xtol=1e-5))
        survived = law.sf(200)
        found.append(
            [
                law.ppf(0.1),
                law.sf(300),
                law.pdf(300) / law.sf(300),
                law.sf(500) / survived,
                law.isf(0.9 * survived) - 200,
                law.mean(),
            ]
        )
    ours = [
        fit.quantiles[0],
        fit.reliability[0],
        fit.hazard[0],
        fit.conditional_reliability[0],
        fit.remaining_life[0],
        fit.mean,
    ]
    assert [estimate.lower for estimate in ours] == approx(np.min(found, axis=0), rel=0.01)
    assert [estimate.upper for estimate in ours[:-1]] == approx(np.max(found, axis=0)[:-1], rel=3e-3)
    assert fit.mean.upper == approx(np.max(found, axis=0)[-1], rel=3e-2)


def test_wald_bounds_respect_the_range(client):
    """From survreg's estimate and standard error of ln sigma."""
    table, reference = dataset("genfan")
    expected = reference["fits"]["weibull"]
    shape = client.fit(life_data(table), interval_method="wald", confidence=0.95).parameters["shape"]
    factor = math.exp(1.959964 * expected["se_log_sigma"])
    assert (shape.lower, shape.upper) == approx((shape.value / factor, shape.value * factor), rel=1e-6)


@pytest.mark.parametrize("method", ["auto", "wald", "likelihood"])
def test_a_one_sided_bound_is_one_end_of_the_wider_interval(client, method):
    data, options = life_data(dataset("nist_weibull")[0]), {"interval_method": method, "times": [100]}
    both = client.fit(data, confidence=0.9, **options).reliability[0]
    lower = client.fit(data, confidence=0.95, sides="lower", **options).reliability[0]
    upper = client.fit(data, confidence=0.95, sides="upper", **options).reliability[0]
    assert (lower.lower, lower.upper, upper.lower, upper.upper) == approx((both.lower, 1, 0, both.upper))


def test_weibayes(client):
    """Abernethy's formulas: scale^shape = sum of t^shape, over -ln(1 - confidence) or half of chi-square."""
    times, exposure = [1500, 1500, 2000, 2400], 2 * 1500**3 + 2000**3 + 2400**3
    none = client.fit(LifeData(suspensions=times), known_shape=3, sides="lower", times=[1000])
    assert none.parameters["scale"].lower == approx((exposure / -math.log(0.1)) ** (1 / 3))
    assert (none.parameters["scale"].value, none.model, none.reliability[0].value) == (math.inf, None, 1)
    assert none.reliability[0].lower == approx(0.1 ** (1000**3 / exposure))
    one = client.fit(LifeData(times[:1], times[1:]), known_shape=3, sides="lower")
    assert one.parameters["scale"].value == approx(exposure ** (1 / 3))
    assert one.parameters["scale"].lower == approx((2 * exposure / stats.chi2.ppf(0.9, 4)) ** (1 / 3))


def test_a_bound_that_does_not_exist_is_the_end_of_the_range(client):
    fit = client.fit(
        LifeData.from_intervals([None, None, 10, 20], [10, 20, None, None], [2, 3, 8, 7]), interval_method="likelihood"
    )
    assert (fit.parameters["shape"].lower, fit.parameters["scale"].upper) == (0, math.inf)
    assert any("don't exist" in note for note in fit.notes)


def test_extreme_but_valid_samples(client):
    tight = np.array([1000.0001, 1000.0002, 1000.0004])
    fit = client.fit(LifeData(tight, [1.0]), "normal", interval_method="likelihood")
    assert fit.parameters["sd"].value == approx(tight.std(), rel=1e-6)
    lives = np.array([3.0, 5, 7, 18, 43])
    narrow = client.fit(LifeData.from_intervals(lives, lives * (1 + 1e-13)), interval_method="wald")
    assert narrow.model.parameters == approx(client.fit(LifeData(lives), interval_method="wald").model.parameters)
    fleet = client.fit(LifeData.from_intervals([*lives, 50], [*lives, None], [1] * 5 + [10**9]), "exponential")
    assert fleet.parameters["mean"].value == approx((lives.sum() + 50e9) / 5)
    assert client.fit(LifeData([0, 4, 8]), "exponential").log_likelihood == approx(
        stats.expon(scale=4).logpdf([0, 4, 8]).sum()
    )


def test_a_large_sample_matches_scipy(client):
    lives = np.random.default_rng(0).lognormal(3, 0.7, 60_000)
    fit = client.fit(LifeData(lives), "lognormal")
    assert fit.model.parameters == approx({"log_mean": np.log(lives).mean(), "log_sd": np.log(lives).std()}, rel=1e-9)
    assert fit.bounds.method == "likelihood"


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic", "gamma"])
def test_truncated_data_with_a_power_law_tail_have_no_maximum(client, family):
    lives = np.exp(np.array([0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 1, 3, 9]))
    with refused("delayed entry", "NO_FINITE_ESTIMATE"):
        client.fit(LifeData.from_intervals(lives, lives, entry=[1] * 9), family)


@pytest.mark.parametrize("options", [{}, {"known_shape": 1.4}, {"sides": "lower"}], ids=str)
@pytest.mark.parametrize("family", ["weibull", "lognormal", "logistic"])
def test_many_samples_give_what_each_gives_alone(client, family, options):
    draw = np.random.default_rng(5)
    samples = [LifeData(lives[lives < 9], np.minimum(lives, 9)[lives >= 9]) for lives in 10 * draw.weibull(2, (12, 6))]
    samples += [LifeData([1, 2, 3, 4, 5, -6]), LifeData([5] * 6), LifeData.from_intervals([1, 2, 5], [2, 4, 7])]
    options = {"interval_method": "wald", "quantiles": [0.1], "times": [4], **options}
    for sample, together in zip(samples, client.fit_many(samples, family, **options), strict=True):
        if isinstance(together, LifetestError):
            with refused("", together.reason):
                client.fit(sample, family, **options)
            continue
        alone = client.fit(sample, family, **options)
        assert (together.sample, together.notes) == (alone.sample, alone.notes)
        for pick in (
            lambda fit: fit.log_likelihood,
            lambda fit: fit.hazard[0].lower,
            lambda fit: fit.quantiles[0].lower,
        ):
            assert pick(together) == approx(pick(alone), rel=1e-5)
        assert together.covariance.values == approx(alone.covariance.values, rel=1e-5)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (LifeData([1, math.nan]), {}, "data.lower, row 2: is NaN"),
        (LifeData([1, 2], [-3]), {}, "data.lower, row 3: the time -3 is negative"),
        (LifeData([1, math.inf]), {}, "row 2: a time must be finite"),
        (LifeData.from_intervals([1, 5], [2, 4]), {}, "row 2: lower 5 is above upper 4"),
        (LifeData.from_intervals([1, 5], [1, 5], entry=[0, 6]), {}, "data.entry, row 2: entry at 6 comes after"),
        (LifeData.from_intervals([1, 5], [1, 5], [1, 0]), {}, "data.count, row 2"),
        (LifeData.from_intervals([1, 5], [1, 5], [1.5, 1]), {}, "data.count, row 1: must be a whole number"),
        (LifeData.from_intervals([1, None], [1, None]), {}, "row 2: both ends are open"),
        (LifeData.from_intervals([1, 5], [1]), {}, "data.upper: has 1 rows but lower has 2"),
        (LifeData(), {}, "data: has no rows"),
        (LifeData([4, 0, 2]), {}, "row 2: a failure at time 0"),
        (LifeData([1, 2], [3], stop_rule="complete"), {}, "the rows hold suspensions"),
        (LifeData([1, 2], stop_rule="time_or_failures", stop_time=5), {}, "stopping.failures: is required"),
        (LifeData([1, 2]), {"confidence": 95}, "confidence: .* for 95% write 0.95"),
        (LifeData([1, 2]), {"quantiles": [0.1, 10]}, "quantiles, row 2"),
        (LifeData([1, 2]), {"times": [math.nan]}, "times, row 1: is NaN"),
        (LifeData([1, 2]), {"distribution": 77}, "distribution: 77 is not a known Distribution"),
        (LifeData([1, 2]), {"distribution": "weibul"}, "choose from exponential, weibull"),
        (LifeData([1, 2]), {"distribution": "exponential", "known_shape": 2}, "no shape to hold"),
    ],
)
def test_bad_input_names_the_field_and_the_row(client, data, options, message):
    with refused(message):
        client.fit(data, **options)


def test_no_failures_says_what_to_do_instead(client):
    with refused("Weibayes", "NO_FINITE_ESTIMATE"):
        client.fit(LifeData(suspensions=[100] * 5))
