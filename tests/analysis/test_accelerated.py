import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from lifetest import LifeData
from tests.support.reference import dataset, life_data, published
from tests.support.refusals import refused

BOLTZMANN = 8.617333262e-5


def stresses_of(table):
    return {"arrhenius": table["temp_c"]} | ({"power": table["voltage"]} if "voltage" in table else {})


@pytest.mark.parametrize("factor", [1, 1e-6, 1e9])
@pytest.mark.parametrize("name", ["capacitor", "imotor", "device_a", "ic_device", "tantalum"])
def test_regressions_match_survreg(client, name, factor):
    table, reference = dataset(name)
    for family, expected in reference["regression"]["fits"].items():
        fit = client.fit_accelerated(
            life_data(table, factor), family, stresses=stresses_of(table), interval_method="wald"
        )
        assert fit.log_likelihood == approx(expected["loglik"] - reference["exact"] * math.log(factor), abs=1e-6)
        found = [
            fit.parameters[name] for name in ("intercept", "activation_energy", "exponent") if name in fit.parameters
        ]
        wanted = np.array(expected["coef"]) * [1, 1, -1][: len(found)] + [math.log(factor), 0, 0][: len(found)]
        assert [estimate.value for estimate in found] == approx(wanted, rel=1e-5)
        assert [estimate.standard_error for estimate in found] == approx(expected["se_coef"], rel=1e-5)


def test_nist_arrhenius_example(client):
    inputs, exact = published("nist-8422-arrhenius-lognormal")
    rows = [(t, t, 1, cell["temp_c"]) for cell in inputs["cells"] for t in cell["failures"]]
    rows += [(1000, None, cell["n"] - len(cell["failures"]), cell["temp_c"]) for cell in inputs["cells"]]
    *columns, celsius = zip(*rows, strict=True)
    # The handbook adds 273.16, and rounds Boltzmann's constant.
    fit = client.fit_accelerated(
        LifeData.from_intervals(*columns), "lognormal", stresses={"arrhenius": np.add(celsius, 0.01)}
    )
    energy = fit.parameters["activation_energy"].value * inputs["k"] / BOLTZMANN
    assert (fit.parameters["intercept"].value, energy, fit.parameters["log_sd"].value) == approx(
        (exact["intercept"], exact["activation_ev"], exact["sigma"])
    )
    assert (fit.log_likelihood, fit.lack_of_fit.statistic) == approx((exact["loglik"], exact["lr"]))
    assert fit.common_shape.statistic + fit.stress_law.statistic == approx(exact["lr"])
    assert [test.degrees_of_freedom for test in (fit.common_shape, fit.stress_law, fit.lack_of_fit)] == [2, 1, 3]


@pytest.mark.parametrize("law", ["eyring", "coffin_manson", "exponential", "linear"])
def test_each_law_and_its_profile_bounds_against_a_plain_optimiser(client, law):
    table, _ = dataset("imotor")
    times, count, stress = (np.array(table[name]) for name in ("lower", "count", "temp_c"))
    failed = np.array([end is not None for end in table["upper"]])

    def shift(constant, value):
        kelvin = value + 273.15
        forms = {"eyring": constant / (BOLTZMANN * kelvin) - np.log(kelvin), "coffin_manson": -constant * np.log(value)}
        return forms.get(law, constant * value * (1 if law == "linear" else -1))

    def loss(log_b10, constant, log_shape):
        shape = math.exp(log_shape)
        scale = np.exp(log_b10 + shift(constant, stress) - shift(constant, 130)) / (-math.log(0.9)) ** (1 / shape)
        return -count @ np.where(
            failed, stats.weibull_min.logpdf(times, shape, scale=scale), -((times / scale) ** shape)
        )

    options = {"use": {law: 130}, "quantiles": [0.1], "interval_method": "likelihood"}
    fit = client.fit_accelerated(life_data(table), stresses={law: stress}, **options)
    constant = fit.parameters[fit.covariance.parameters[1]]
    best = [math.log(fit.quantiles[0].value), constant.value, math.log(fit.parameters["shape"].value)]
    assert -loss(*best) == approx(fit.log_likelihood)
    for index, held, drop in ((1, constant.value, 0), (1, constant.upper, 1), (0, math.log(fit.quantiles[0].lower), 1)):
        found = optimize.minimize(
            lambda x, i=index, h=held: loss(*np.insert(x, i, h)), np.delete(best, index), method="Nelder-Mead", tol=1e-6
        )
        assert 2 * (fit.log_likelihood + found.fun) == approx(drop * stats.chi2.ppf(0.9, 1), abs=1e-4)
    hottest = fit.levels[-1].acceleration_factor
    factors = sorted(math.exp(shift(end, 130) - shift(end, 220)) for end in (constant.lower, constant.upper))
    assert [hottest.lower, hottest.upper] == approx(factors, rel=1e-5)
    known = client.compute_acceleration({"law": law, "constant": constant.value, "use_value": 130, "test_value": 220})
    assert known.acceleration_factor == approx(hottest.value)


def test_the_default_calibrates_and_warns_of_far_extrapolation(client):
    table, _ = dataset("imotor")
    fit = client.fit_accelerated(life_data(table), stresses=stresses_of(table), use={"arrhenius": 60}, times=[1e6])
    assert fit.bounds.method == "bootstrap"
    assert fit.reliability[0].lower < fit.reliability[0].value < fit.reliability[0].upper
    assert (fit.levels[0].failures, fit.levels[0].separate_model) == (0, None)
    assert any("far extrapolation" in note for note in fit.notes)


FOUR = LifeData([900, 1200, 300, 450], [2000, 2000])


@pytest.mark.parametrize(
    ("data", "stresses", "message", "reason"),
    [
        (FOUR, {"arrhenius": [80] * 6}, "one level only", "INVALID_ARGUMENT"),
        (
            FOUR,
            {"arrhenius": [80, 80, -300, 120, 80, 80]},
            "row 3: -300 °C is not above absolute zero",
            "INVALID_ARGUMENT",
        ),
        (FOUR, {"power": [1, 1, 2, 2, 0, 1]}, "row 5: a power law", "INVALID_ARGUMENT"),
        (FOUR, {"arrhenius": [80, 120]}, "has 2 values, but the data have 6 rows", "INVALID_ARGUMENT"),
        (
            FOUR,
            {"arrhenius": [80, 80, 120, 120, 80, 80], "power": [1, 1, 2, 2, 1, 1]},
            "change together",
            "INVALID_ARGUMENT",
        ),
        (FOUR, {"arrhenius": [120, 120, 120, 120, 80, 80]}, "all failures are at one level", "NO_FINITE_ESTIMATE"),
        (
            LifeData([900, 300], [100]),
            {"arrhenius": [80, 120, 80]},
            "agree with every failure exactly",
            "NO_FINITE_ESTIMATE",
        ),
    ],
)
def test_bad_designs_name_the_cause(client, data, stresses, message, reason):
    with refused(message, reason):
        client.fit_accelerated(data, stresses=stresses)
