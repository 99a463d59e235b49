"""Drift, prediction, indices and time in hand. Expected values are recomputed textbook examples, or simulations."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from lifetest.lives import life
from tests.support.reference import example
from tests.support.refusals import refused

DIVIDER = [{"name": "R1", "nominal": 3000, "tolerance": 20}, {"name": "R2", "nominal": 2000, "tolerance": 20}]


def answers(number):
    return tuple(example(number)[1].values())


def test_time_in_hand(client):
    found = client.analyze_time_reserve(rate=0.01, mttr=2, work=100, reserve=5, target=0.99)
    assert (found.done_in_time, found.without_reserve, found.least_reserve) == approx(answers(106))
    repair = life("lognormal", {"median": 1.5, "log_sd": 0.8})
    found = client.analyze_time_reserve(mtbf=100, repair=repair, work=300, allowed_repair=4, reserve=9, target=0.95)
    assert (found.all_repairs_in_time, found.first_repair_in_time) == approx(answers(107))
    draw = np.random.default_rng(1)
    repairs = draw.lognormal(np.log(1.5), 0.8, (200_000, 16)) * (np.arange(16) < draw.poisson(3, (200_000, 1)))
    lost = repairs.sum(axis=1)
    assert (found.done_in_time, found.least_reserve) == approx(((lost <= 9).mean(), np.quantile(lost, 0.95)), rel=0.006)
    indices = client.compute_indices(mtbf=100, mttr=2, mission_time=300, allowed_repair=4)
    assert (indices.readiness_with_repair, indices.all_repairs_in_time) == approx((0.8714, 0.6663), abs=1e-4)


def test_correlated_elements_and_several_outputs(client):
    elements = [
        {"name": name, "influence": influence, "tolerance": 10} for name, influence in (("a", 0.6), ("b", -0.6))
    ]
    found = client.predict_drift(elements, limit=3, correlations=[{"first": "a", "second": "b", "correlation": 0.7}])
    assert (found.production_sd, found.reliability, found.if_independent) == approx(np.take(answers(110), [0, 1, 3]))
    given, expected = example(111)
    outputs = [{"influences": dict(zip("abc", row, strict=True)), "limit": 4} for row in given["influence"]]
    found = client.predict_drift([{"name": name, "tolerance": 5} for name in "abc"], outputs=outputs)
    assert [output.reliability for output in found.outputs] == approx(expected["P_each"])
    assert (found.output_correlations[0].correlation, found.product_rule) == approx(
        (expected["correlation"], expected["product_rule"])
    )
    assert found.reliability == approx(expected["P_all"], abs=1e-5)


def test_a_formula(client):
    found = client.predict_drift(DIVIDER, formula="1 + R1/R2", minimum=2.1, maximum=2.9, in_percent=True)
    (output,) = found.outputs
    assert (output.above, output.below, (1 - found.first_order) / 2) == approx(answers(112), rel=2e-4)
    assert (output.lowest, output.highest, output.influences["R2"]) == approx((2, 3.25, -0.6))
    # Flat at its nominal values, where first order says nothing: the square of one normal deviation.
    found = client.predict_drift(DIVIDER, formula="=(R1 - 1.5*R2)^2", maximum=500**2, in_percent=True)
    assert found.reliability == approx(1 - 2 * stats.norm.sf(500 / np.hypot(200, 200)), abs=1e-3)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("print(R1)", "can't hold"),
        ("R1.real", "can't hold"),
        ("log(R1)", "ln"),
        ("R1 R2", "can't be read"),
        ("R3", "'R3' is none of the elements"),
        ("9^9^9^9", "is inf at the nominal values"),
        ("(" * 400 + "R1" + ")" * 400, "can't be read"),
    ],
)
def test_a_formula_is_only_parsed(client, formula, cause):
    with refused(cause):
        client.predict_drift(DIVIDER, formula=formula, limit=1, in_percent=True)


def test_bad_drifts(client):
    with refused("in_percent: is required"):
        client.predict_drift(DIVIDER, formula="R1", limit=1)
    pairs = [{"first": "a", "second": other, "correlation": 0.9} for other in "bc"]
    with refused("can't all hold at once"):
        client.predict_drift([{"name": name, "influence": 1} for name in "abc"], limit=1, correlations=pairs)


def test_ranges_and_phases(client):
    given, expected = example(113)
    rows = zip(*(given[name] for name in ("counts", "low", "nominal", "high")), strict=True)
    parts = [
        {"count": n, "low_rate": low / 1e6, "base_rate": base / 1e6, "high_rate": high / 1e6}
        for n, low, base, high in rows
    ]
    found = client.predict_rate(parts, environment_factor=2.5, mission_time=10_000)
    assert [it.mtbf for it in (found.worst, found, found.best)] == approx(expected["mttf_worst_nominal_best"])
    assert [it.reliability for it in (found.worst, found, found.best)] == approx(expected["R_worst_nominal_best"])
    given, expected = example(114)
    parts, phases = (
        [{"phase_rates": row} for row in given["rates_by_block"]],
        [{"duration": it} for it in given["hours"]],
    )
    for length in ({"cycles": 365}, {"mission_time": 8760}):
        found = client.predict_rate(parts, phases=phases, **length)
        assert (found.rate, found.reliability) == approx((expected["mean_rate"], expected["R"]))
        assert [phase.share for phase in found.phases] == approx(expected["share_by_phase"])


def test_small_additions(client):
    found = client.compare_counts(example(115)[0]["counts"])
    assert (found.mean, found.variance, found.statistic, found.degrees_of_freedom, found.textbook_p_value) == approx(
        answers(115)
    )
    assert client.compare_counts([1, 9], [3, 2]).p_value == approx(stats.binom.cdf(1, 10, 0.6), abs=1e-3)
    found = client.compute_indices(
        mtbf=2000, availability=0.95, up_time=3500, repair_time=360, maintenance_time=260, planned_weight=0.25
    )
    assert (found.mttr, found.observed_availability, found.technical_utilisation, found.equivalent_outage) == approx(
        answers(116)
    )
    bake = {
        "use_value": 40,
        "test_value": 125,
        "thermal_resistance": 200,
        "power": 0.25,
        "load_factor": 0.6,
        "unpowered_test": True,
    }
    found, rule = (
        client.compute_acceleration(bake | law)
        for law in ({"law": "arrhenius", "constant": 0.7}, {"law": "ten_degree"})
    )
    assert (found.junction_rise, found.junction_in_use, found.acceleration_factor, rule.acceleration_factor) == approx(
        answers(117)
    )


@pytest.mark.parametrize("name", ["lambda", "\N{MICRO SIGN}"])
def test_names_that_python_reads_in_its_own_way(client, name):
    """A limit of half the tolerance is 1.5 standard deviations of a normal law."""
    elements = [{"name": name, "nominal": 100, "tolerance": 10}]
    found = client.predict_drift(elements, formula=f"2*{name}", limit=5, in_percent=True)
    assert found.reliability == approx(1 - 2 * stats.norm.sf(1.5))
