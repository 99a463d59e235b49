"""Expected values are Arrhenius's and Eyring's formulas written out here, and the units' definitions."""

import math

import pytest
from click.testing import CliRunner
from pytest import approx

from lifetest import Client, LifeData
from lifetest_server.cli.main import main
from tests.presentation.reading import svg_texts
from tests.support.refusals import refused
from tests.support.tools import quick_only

BOLTZMANN = 8.617333262e-5
FROM_CELSIUS = {"celsius": lambda c: c, "kelvin": lambda c: c + 273.15, "fahrenheit": lambda c: 1.8 * c + 32}
LIVES, CELSIUS = [900, 1200, 1500, 300, 400, 600], [85] * 3 + [105] * 3
REPORTED = {"law": "arrhenius", "constant": 0.7, "use_value": 300, "test_value": 393}


def fit_request(name, unit, law="arrhenius", **options):
    convert = FROM_CELSIUS[unit]
    stresses = {"stresses": {name: map(convert, CELSIUS)}, "laws": {name: law}, "use": {name: convert(40)}}
    return Client.fit_accelerated.request(LifeData(LIVES), **stresses, interval_method="wald", **options)


def fit(client, *arguments, **options):
    return client.call(fit_request(*arguments, **options))


@pytest.mark.parametrize("unit", FROM_CELSIUS)
@pytest.mark.parametrize("law", ["arrhenius", "eyring"])
def test_a_factor_is_the_same_in_every_unit(client, law, unit):
    use, test = map(FROM_CELSIUS[unit], (26.85, 119.85))
    found = client.compute_acceleration(
        {"law": law, "constant": 0.7, "use_value": use, "test_value": test},
        {"law": "power", "constant": 2, "use_value": 5, "test_value": 10},
        temperature_unit=unit,
    )
    heat = math.exp(0.7 / BOLTZMANN * (1 / 300 - 1 / 393)) * (393 / 300 if law == "eyring" else 1)
    assert found.factors == approx([heat, 4])
    assert not found.notes


def test_kelvins_with_no_unit_stay_celsius_but_are_pointed_out(client):
    found = client.compute_acceleration(REPORTED)
    assert found.acceleration_factor == approx(math.exp(0.7 / BOLTZMANN * (1 / 573.15 - 1 / 666.15)))
    assert "looks like kelvins" in found.notes[0] and "606.43" in found.notes[0]
    assert "300 °C in use" in found.assumptions[0]
    assert "looks like kelvins" in client.compute_acceleration(REPORTED | {"use_value": 55}).notes[0]
    assert not client.compute_acceleration(REPORTED, temperature_unit="°C").notes
    assert "Celsius value" in client.compute_acceleration(REPORTED | {"use_value": 55}, temperature_unit="K").notes[0]
    assert "looks like kelvins" in fit(client, "tank", "kelvin").notes[0]
    assert "kelvins" not in str(fit(client, "tank", "celsius").notes)


def test_a_range_of_temperature_has_no_zero_to_shift(client):
    cycle = {"law": "coffin_manson", "constant": 2, "use_value": 270, "test_value": 540}
    for unit in (None, *FROM_CELSIUS):
        found = client.compute_acceleration(cycle, temperature_unit=unit)
        assert (found.acceleration_factor, found.notes) == (approx(4), [])


@pytest.mark.parametrize("law", quick_only(["arrhenius"], ["arrhenius", "eyring"]))
@pytest.mark.parametrize(
    ("name", "unit", "given"),
    [
        *((name, "kelvin", None) for name in ("Temp (K)", "temp_k", "TempK", "T/K", "Kelvin", "Температура, К")),
        *((name, "fahrenheit", None) for name in ("°F", "T, ºF", "Oven [deg F]", "temp_degF", "温度（℉）")),
        *((name, "celsius", None) for name in ("Temp (°C)", "tank", "rack", "Temp of")),
        ("heat", "fahrenheit", "fahrenheit"),
        ("Chamber F", "kelvin", "kelvin"),
    ],
)
def test_a_fit_is_the_same_in_every_unit(local, law, name, unit, given):
    found, usual = fit(local, name, unit, law, temperature_unit=given), fit(local, "t", "celsius", law)
    assert found.parameters["activation_energy"].value == approx(usual.parameters["activation_energy"].value)
    assert (found.mean.value, found.mean.lower) == approx((usual.mean.value, usual.mean.lower), rel=1e-5)
    assert [level.values[0] for level in found.levels] == approx([FROM_CELSIUS[unit](c) for c in (85, 105)])
    assert found.curve[0].value == approx(FROM_CELSIUS[unit](40))


def test_bad_units_name_the_cause(client):
    with refused("is celsius, but the name 'Temp \\(K\\)' says kelvin"):
        fit(client, "Temp (K)", "kelvin", temperature_unit="celsius")
    with refused("-5 K is not above absolute zero"):
        client.compute_acceleration(REPORTED | {"use_value": -5}, temperature_unit="kelvin")
    with refused("does not apply to the power law"):
        client.compute_acceleration(REPORTED | {"law": "power", "temperature_unit": "kelvin"})
    with refused("no stress has the law"):
        client.compute_acceleration(REPORTED | {"law": "power"}, temperature_unit="kelvin")
    with refused("choose from celsius, kelvin, fahrenheit"):
        client.compute_acceleration(REPORTED, temperature_unit="rankine")


@pytest.mark.parametrize(
    ("name", "unit", "given", "heading", "tick"),
    [("heat", "fahrenheit", "F", "heat (°F)", "200"), ("Temp (K)", "kelvin", None, "Temp (K)", "360")],
)
def test_charts_are_in_the_users_unit(client, name, unit, given, heading, tick):
    chart = client.draw_chart(fit_request(name, unit, temperature_unit=given), chart="life_stress")
    assert {heading, tick} <= set(svg_texts(chart.content))


def test_the_commands_take_a_unit_and_read_it_from_a_header(client, tmp_path):
    printed = CliRunner().invoke(main, "acceleration --stress arrhenius=0.7,300,393 --temperature-unit K").output
    assert "606.4 times" in printed and "The Arrhenius law holds from 300 K" in printed
    file = tmp_path / "oven.csv"
    file.write_text("Hours,Temp (K)\n" + "".join(f"{t},{c + 273.15}\n" for t, c in zip(LIVES, CELSIUS, strict=True)))
    options = ["--stress", "Temp (K)=arrhenius", "--interval-method", "wald"]
    printed = CliRunner().invoke(main, ["accelerated", str(file), *options]).output
    assert f"{fit(client, 't', 'celsius').parameters['activation_energy'].value:.4g} eV" in printed


@pytest.mark.parametrize("unit", FROM_CELSIUS)
def test_drift_is_from_room_temperature_in_every_unit(client, unit):
    per_degree = 0.01 / (1.8 if unit == "fahrenheit" else 1)
    element, hot = {"influence": 1, "tolerance": 1, "temperature_coefficient": per_degree}, FROM_CELSIUS[unit](70)
    found = client.predict_drift([element], limit=1, temperatures=[hot], temperature_unit=unit)
    assert (found.cases[0].temperature, found.cases[0].mean, found.temperature_unit) == (hot, approx(0.5), unit)


def test_drift_points_out_kelvins_and_refuses_the_impossible(client):
    asked = {"elements": [{"influence": 1, "tolerance": 1}], "limit": 1}
    assert "looks like kelvins" in client.predict_drift(**asked, temperatures=[343]).notes[0]
    with refused("-40 K is below absolute zero"):
        client.predict_drift(**asked, temperatures=[-40], temperature_unit="kelvin")
