import numpy as np
import pytest
from pytest import approx
from scipy import optimize

from tests.support.benches import within_sampling_error
from tests.support.reference import example, published
from tests.support.refusals import refused
from tests.support.tools import quick_only


def fleet():
    inputs, _ = example(62)
    return [
        {"failure_times": times, "end": end}
        for times, end in zip(inputs["event_times"], inputs["observed_until"], strict=True)
    ]


@pytest.mark.parametrize("name", ["case1", "small"])
def test_nist_trend_tests(client, name):
    inputs, exact = published(f"nist-8234-trend-{name}")
    found = client.analyze_repairs([{"failure_times": inputs["times"], "end": inputs["end"]}])
    ours = (found.reversals, found.mil_hdbk_189.statistic, 100 * found.mil_hdbk_189.percentile, found.laplace.statistic)
    assert ours == approx(tuple(exact.values()))
    assert found.trend == (name == "case1")


def test_nist_power_law(client):
    inputs, exact = published("nist-8452-power-law")
    law = client.analyze_repairs([{"failure_times": inputs["times"], "end": 1500}], confidence=0.8).power_law
    assert (law.shape.value, law.unbiased_shape, law.growth_slope) == approx(
        (exact["b_plain_mle"], exact["b"], exact["growth_slope"])
    )
    handbook = law.handbook_mtbf
    assert (handbook.value, handbook.lower, handbook.upper) == approx((exact["mtbf"], exact["lower"], exact["upper"]))


def test_gaps_keep_the_open_last_one(client):
    _, expected = example(62)
    found = client.analyze_repairs(fleet())
    assert found.gaps.lower == expected["gaps"] + expected["censored_tails"]
    assert client.fit(found.gaps).model.parameters["shape"] == approx(example(63)[1]["mle_censored_shape"])
    assert found.mtbf.value == approx(sum(unit["end"] for unit in fleet()) / 70)
    assert sum(row.flow * row.total_time for row in found.flow) == approx(70)


def test_the_mean_cumulative_function_by_its_definition(client):
    units = fleet()
    times = np.unique(np.concatenate([unit["failure_times"] for unit in units]))
    watched = np.array([times <= unit["end"] for unit in units])
    failed = np.array([np.isin(times, unit["failure_times"]) for unit in units])
    rates = failed.sum(axis=0) / watched.sum(axis=0)
    departures = (watched * (failed - rates) / watched.sum(axis=0)).cumsum(axis=1)
    steps = client.analyze_repairs(units).mean_cumulative
    assert [step.value for step in steps] == approx(rates.cumsum())
    counts = watched.sum(axis=0)
    errors = np.sqrt((departures**2).sum(axis=0) * counts / (counts - 1))[counts >= 5]
    assert [step.standard_error for step in steps[: len(errors)]] == approx(errors)


def test_the_power_law_of_many_units_solves_crows_equation(client):
    times, ends = (
        np.concatenate([unit["failure_times"] for unit in fleet()]),
        np.array([unit["end"] for unit in fleet()]),
    )
    shape = optimize.brentq(
        lambda b: 70 / b + np.log(times).sum() - 70 * (ends**b @ np.log(ends)) / (ends**b).sum(), 0.1, 5
    )
    law = client.analyze_repairs(fleet()).power_law
    coefficient = 70 / (ends**shape).sum()
    assert (law.shape.value, law.rate_coefficient) == approx((shape, coefficient))
    assert law.present_mtbf.value == approx(1 / (coefficient * shape * 3600 ** (shape - 1)))


@pytest.mark.parametrize("by_failure", quick_only([True], [True, False]))
def test_bounds_on_the_present_mtbf_cover_in_simulation(local, by_failure):
    missed = []
    for arrivals in np.random.default_rng(3).exponential(1, (250, 40)).cumsum(axis=1) ** (1 / 0.6):
        history = (
            {"failure_times": arrivals[:6]} if by_failure else {"failure_times": arrivals[arrivals < 40], "end": 40}
        )
        law = local.analyze_repairs([history], confidence=0.6).power_law
        truth = law.present_mtbf.time**0.4 / 0.6
        missed.append((law.present_mtbf.lower > truth, law.present_mtbf.upper < truth, law.shape.lower > 0.6))
    low, high, shape = np.sum(missed, axis=0)
    assert within_sampling_error(shape, 250, 0.2, 3)
    assert all(within_sampling_error(count, 250, 0.2, 3) if by_failure else 15 < count < 60 for count in (low, high))


def test_bad_histories(client):
    with refused(r"histories\[B\].failure_times, row 2: the failure at 70 comes after the end"):
        client.analyze_repairs([{"unit": "B", "failure_times": [10, 70], "end": 50}])
    with refused("end: is required"):
        client.analyze_repairs([{"unit": "A"}])
    quiet = client.analyze_repairs([{"end": 100}])
    assert (quiet.power_law, quiet.laplace, quiet.mtbf.lower) == (None, None, approx(100 / np.log(20)))


@pytest.mark.slow
def test_the_mean_cumulative_bounds_cover_where_one_unit_is_left(local):
    draw, missed = np.random.default_rng(5), 0
    for _ in range(120):
        units = [
            {"failure_times": draw.uniform(0, end, draw.poisson(end / 100)), "end": end} for end in [300] * 9 + [1000]
        ]
        last = local.analyze_repairs(units).mean_cumulative[-1]
        missed += not last.lower <= last.time / 100 <= last.upper
    assert missed <= 20
