"""Expected values are recomputed textbook examples, and statsmodels' regression bands."""

import math

import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy import stats

from tests.support.reference import example
from tests.support.refusals import refused


@pytest.mark.parametrize("number", [86, 87])
def test_forecasts(client, number):
    given, expected = example(number)
    paths = [{"unit": it["name"], "times": given["times"], "values": it["values"]} for it in given["parameters"]]
    limits = [
        {"name": it["name"], "minimum" if it["name"] == "gain" else "maximum": it["limit"]}
        for it in given["parameters"]
    ]
    found = client.forecast_unit(paths, limits=limits, confidence=given["confidence"])
    for it in found.parameters:
        ours = it.intercept, it.slope, it.residual_sd, it.crossing, it.earliest, it.earliest_reading
        assert ours == approx(tuple(expected[it.name].values()))
    if number == 87:
        assert (found.crossing.value, found.crossing.lower) == approx(tuple(expected["first_to_cross"].values()))
        assert (found.governing, found.extrapolation) == ("ripple", approx(found.remaining / 1250))
        last = client.forecast_unit(paths, limits=limits, confidence=0.9, last_crossing=True)
        assert last.crossing.lower == approx(expected["gain"]["lower_bound"])


@pytest.mark.parametrize(("drift", "slope"), [("linear", 0.0), ("linear", -0.01), ("power", 0.3), ("square_root", 0.2)])
def test_the_band_meets_the_limit_at_the_bound(client, drift, slope):
    times, scale = np.arange(1.0, 8), {"power": np.log, "square_root": np.sqrt}.get(drift, np.array)
    y = 1 + slope * scale(times) + np.random.default_rng(3).normal(0, 0.1, 7)
    path = {"times": 3.6e6 * times, "values": np.exp(y) if drift == "power" else y}
    bound = (
        client.forecast_unit([path], maximum=math.exp(2) if drift == "power" else 2, drift=drift).crossing.lower / 3.6e6
    )
    band = sm.OLS(y, sm.add_constant(scale(times))).fit().get_prediction([[1, scale(bound)]]).conf_int(alpha=0.2)
    assert (band[0, 1], bound > 7) == (approx(2), True)


def test_forecasts_with_no_crossing_or_no_time_left(client):
    path = {"times": [0, 1, 2, 3], "values": [9, 8.1, 6.9, 6]}
    assert client.forecast_unit([path], maximum=12).crossing.lower == math.inf
    assert client.forecast_unit([path], maximum=12, minimum=6.5).summary.startswith("Replace it now")
    assert client.forecast_unit([path], maximum=8).crossing.lower == 0
    bent = {"times": range(9), "values": [n * n + n % 2 for n in range(9)]}
    assert "bend away" in client.forecast_unit([bent], maximum=99).notes[0]
    with refused("three readings"):
        client.forecast_unit([{"times": [0, 1], "values": [1, 2]}], maximum=9)


@pytest.mark.parametrize("rule", ["naive_bayes", "linear", "potential"])
def test_screening_rules(client, rule):
    given, expected = example(83)
    found = client.screen_units(**given, rule=rule)
    assert [it.score for it in found.units[14:]] == approx(expected[rule]["scores"])
    assert [found.training_errors, found.false_rejects, found.escapes] == list(expected[rule].values())[1:]
    assert (found.bad_passed.lower, found.bad_passed.upper) == approx(stats.binomtest(1, 6).proportion_ci(0.9))
    assert found.better_than_chance
    if rule == "linear":
        assert found.constant + np.array(given["new"]) @ found.weights == approx(expected[rule]["scores"])


def test_costs_set_the_threshold(client):
    found = client.screen_units(**example(83)[0], bad_share=0.04, escape_cost=200, reject_cost=5)
    assert found.threshold == approx(example(84)[1]["score_threshold"])
    sound, unsound = 0.96 * (1 - found.false_rejects / 8), 0.04 * found.escapes / 6
    assert (found.share_shipped.value, found.bad_share_shipped.value) == approx(
        (sound + unsound, unsound / (sound + unsound))
    )


def test_a_nested_class_defeats_the_threshold_rule(client):
    draw = np.random.default_rng(4)
    units = {"good": draw.normal(50, 2, (60, 1)), "bad": draw.normal(50, 7, (60, 1))}
    assert client.screen_units(**units, rule="naive_bayes").better_than_chance
    assert client.screen_units(**units, rule="threshold").summary.startswith("The screen is no better than chance")


@pytest.mark.parametrize("number", [84, 85])
def test_limits_for_known_classes(client, number):
    given, expected = example(number)
    classes = {f"{fate}_{name}": given[fate][at] for fate in ("good", "bad") for at, name in enumerate(("mean", "sd"))}
    costs = {"escape_cost": given["cost_escape"], "reject_cost": given["cost_false_reject"]}
    it = client.plan_screen(**classes, bad_share=given["bad_share"], **costs)
    ours = (
        it.threshold,
        it.pass_from,
        it.pass_to,
        it.good_rejected,
        it.bad_passed,
        it.share_shipped,
        it.bad_share_shipped,
        it.cost,
    )
    assert ours == approx(tuple(expected.values()))


def test_a_sheet_of_units(client):
    given = example(83)[0]
    rows = [
        (values, fate, hours)
        for name, fate, hours in (("good", "OK", 2000), ("bad", "Fail", 90), ("new", "", ""))
        for values in given[name]
    ]
    text = "No.,Gain,Leak,Result,Lasted\n" + "".join(
        f"{n},{a},{b},{fate},{hours}\n" for n, ((a, b), fate, hours) in enumerate(rows)
    )
    read = client.read_screening(text.encode())
    assert (read.features, [doubt.column for doubt in read.doubts]) == (["Gain", "Leak"], ["Lasted"])
    assert [it.score for it in client.screen_units(read).units[14:]] == approx(example(83)[1]["linear"]["scores"])


def test_bad_training_units(client):
    good, bad = [[1, 5, 2], [2, 5, 4], [4, 5, 8]], [[5, 5, 10], [6, 5, 12], [9, 5, 18]]
    with refused("has 2 bad units, and a class needs at least three"):
        client.screen_units(good=good, bad=bad[:2])
    with refused("'b' is constant"):
        client.screen_units(good=good, bad=bad, features=["a", "b", "c"])
    with refused("'feature 2' follows exactly"):
        client.screen_units(good=np.array(good)[:, ::2], bad=np.array(bad)[:, ::2])
    with refused('row 2: "5" in column "B" is the same for every training unit'):
        client.read_screening(b"A,B,Fate\n1,5,good\n2,5,good\n4,5,good\n5,5,bad\n6,5,bad\n9,5,bad\n")


def test_a_lone_column_of_readings(client):
    read = client.read_measurements(b"Time,Value\n0,10\n100,10.3\n200,10.5\n300,10.9\n400,11.1\n")
    found = client.forecast_unit(read.paths, limits=[{"name": "current", "maximum": 12}])
    assert (found.governing, found.crossing.lower) == ("current", approx(example(86)[1]["current"]["lower_bound"]))
