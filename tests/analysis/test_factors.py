"""Factors. The expected values are those of R's survreg (survival 3.5.3) on the capacitors."""

import math

import pandas as pd
import pytest
from scipy import optimize

from lifetest import Client, LifeData
from tests.presentation.reading import csv_rows
from tests.support.refusals import refused

# The coefficients, their standard errors, the scale, the log-likelihood, and the likelihood ratio of temp_c.
WITH_A_STRESS = {
    "weibull": (
        [15.950518, 1.6233379, -0.30957139],
        [1.571206, 0.2793016, 0.1260631],
        0.35539654,
        -243.62847,
        5.255659,
    ),
    "lognormal": (
        [16.384922, 1.7277013, -0.28702081],
        [1.921948, 0.3426033, 0.1443645],
        0.51599969,
        -243.0331,
        3.676544,
    ),
    "normal": ([7136.7627, 1122.7606, -155.65856], [1072.938, 191.4177, 81.09145], 288.5829, -246.74677, 3.449463),
}


@pytest.fixture(scope="module")
def capacitors(client):
    read = client.read_life_data(dataset="capacitor")
    return read.data, {column.name: column.numbers for column in read.extra_columns}


@pytest.mark.parametrize("family", WITH_A_STRESS)
def test_a_factor_beside_a_stress(client, capacitors, family):
    (data, columns), (values, errors, scale, height, gain) = capacitors, WITH_A_STRESS[family]
    fit = client.fit_accelerated(
        data,
        family,
        stresses={"power": columns["voltage"]},
        factors={"heat": columns["temp_c"]},
        interval_method="wald",
    )
    found = [fit.parameters.pop(name) for name in ("intercept", "exponent", "heat=180")]
    assert [it.value for it in found] == pytest.approx(values, rel=1e-6)
    assert [it.standard_error for it in found] == pytest.approx(errors, rel=1e-4)
    spread = next(it.value for name, it in fit.parameters.items() if name in ("shape", "log_sd", "sd"))
    assert (1 / spread if family == "weibull" else spread) == pytest.approx(scale, rel=1e-6)
    assert (fit.log_likelihood, fit.factors[0].test.statistic) == pytest.approx((height, gain), rel=1e-6)


def test_factors_alone_give_ratios_and_each_levels_life(client, capacitors):
    data, columns = capacitors
    fit = client.fit_accelerated(
        data, factors=columns, references={"voltage": 250}, use={"temp_c": 180}, quantiles=[0.1], interval_method="wald"
    )
    effects = {effect.name: effect for effect in fit.factors}
    shifts = {"250": -0.44936436, "200": 0, "300": -0.91069449, "350": -0.86385138}
    levels = effects["voltage"].levels
    assert [level.name for level in levels] == list(shifts)
    assert [level.ratio.value for level in levels] == pytest.approx(
        [math.exp(it - shifts["250"]) for it in shifts.values()]
    )
    assert levels[1].ratio.lower == pytest.approx(math.exp(0.44936436 - 1.6448536 * 0.180917), rel=1e-5)
    b10 = math.exp(7.4195526 - 0.3574517 + 0.33107714 * math.log(-math.log(0.9)))
    assert levels[1].quantiles[0].value == pytest.approx(b10, rel=1e-6)
    assert effects["temp_c"].test.statistic == pytest.approx(6.598064, rel=1e-6)


def test_a_level_with_no_failure_gets_a_lower_bound(client):
    data, lots = LifeData([100, 200, 300, 400], [500] * 6), ["old"] * 4 + ["new"] * 6
    fit = client.fit_accelerated(data, "exponential", factors={"design": lots}, sides="lower")
    old, new = fit.factors[0].levels
    # The exponential's profile likelihood falls by 4 ln(1 + 3000/(1000 ratio)).
    bound = optimize.brentq(lambda ratio: 4 * math.log1p(3 / ratio) + math.log(0.1), 0.1, 100)
    assert (old.name, new.failures, new.ratio.value, new.ratio.lower) == ("old", 0, math.inf, pytest.approx(bound))
    assert "No unit of design new failed" in " ".join(fit.notes)
    assert f"last at least {bound:.3g} times" in repr(client.get_document(fit))
    with refused("factors.design.values, row 5: no unit of design 'new' failed", "NO_FINITE_ESTIMATE"):
        client.fit_accelerated(data, "normal", factors={"design": lots})


def test_untidy_levels_are_named_by_their_row(client, lifetest, tmp_path):
    (path := tmp_path / "lots.csv").write_text("Bearings\nLot,Hours\nA,10\nA,30\na,20\nB,50\n")
    assert "\"Lot\": 'a' differs from 'A' only in case" in lifetest("accelerated", path, "--factor", "lot", exit_code=1)
    with refused("change together"):
        client.fit_accelerated(LifeData([1, 2, 3, 4]), stresses={"power": [1, 1, 2, 2]}, factors={"lot": "aabb"})


def test_a_data_frame_names_its_columns(client):
    frame = pd.DataFrame({"hours": [10, 30, 20, 50, 70, 90], "lot": [1, 1, 1, 2, 2, 2]})
    ratio = client.fit_accelerated(frame, "exponential", factors={"lot": "lot"}).factors[0].levels[1].ratio
    assert ratio.value == pytest.approx(3.5)


def test_refusals_name_the_factor(local):
    read = local.read_life_data(b"Hours,Lot\n10,A\n20,A\n30,\n40,B\n50,B")
    with refused('row 4: column "Lot": this row names no level'):
        local.fit_accelerated(read.data, factors={"Lot": read.extra_columns[0].texts})
    lot = {"name": "Lot", "values": list("AABBB")}
    request = Client.fit_accelerated.request(read.data, factors={"Lot": lot["values"]})
    request.factors.add(**lot)
    with refused("^factors: two of them have the same name, 'Lot'"):
        local.get_document(request)
    with refused("^factors: Lot and Site change together"):
        local.fit_accelerated(read.data, factors=dict.fromkeys(("Lot", "Site"), lot["values"]))


def test_a_report_of_factors_alone_counts_every_level(local):
    read = local.read_life_data(b"Hours,Status,Count,Lot\n10,F,1,A\n20,F,2,A\n35,F,1,A\n40,S,5,B\n50,S,2,B")
    request = Client.fit_accelerated.request(read.data, factors={"Lot": read.extra_columns[0].texts})
    rows = csv_rows(local.export_table(request, table="stress_levels"))
    assert [(row["Lot"], row["units"], row["failures"]) for row in rows] == [("A", "4", "4"), ("B", "7", "0")]
    assert local.get_document(request, depth="summary").kind == "Life by factors"
