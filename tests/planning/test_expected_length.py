"""A test stops at its verdict. Expected values come from SciPy's laws, or from tests simulated unit by unit."""

import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support.benches import bench_for

NEED = {"acceptable_mtbf": 2000, "rejectable_mtbf": 1000, "producer_risk": 0.1, "consumer_risk": 0.1}


def test_the_readmes_fixed_plan(client):
    plan = client.plan_fixed(**NEED, units=10)
    means = [stats.gamma(15, scale=mtbf).expect(lambda t: min(t, plan.total_time)) for mtbf in (2000, 1000)]
    assert [point.expected_total_time for point in (plan.at_acceptable, plan.at_rejectable)] == approx(means, rel=1e-5)
    assert round(plan.mean_expected_time) == 17_336
    assert plan.longest_time == plan.total_time
    assert max(point.expected_failures for point in plan.curve) < 15


def stopped_test(draw, plan, mtbf):
    """The failures, total time and calendar time at the verdict."""
    shape, renews, count, time, total = plan.shape or 1, plan.scheme[1] != "U", 0, 0.0, 0.0
    for next_time, _, next_total in bench_for(draw, plan, mtbf):
        running = plan.units - count * (not renews)
        end = plan.duration or (time**shape + (plan.total_time - total) / running) ** (1 / shape)
        if next_time > end:
            return count, total + running * (end**shape - time**shape), end
        count, time, total = count + 1, next_time, next_total
        if count == plan.reject_failures:
            break
    return count, total, time


@pytest.mark.parametrize(
    ("scheme", "shape"),
    [*((code, None) for code in ("NRT", "NMT", "NUT", "NRTs", "NUTs", "NRr", "NUr")), ("NUT", 2), ("NUTs", 0.8)],
)
def test_a_bench_that_stops_at_the_verdict_agrees(client, scheme, shape):
    plan, draw = client.plan_fixed(**NEED, scheme=scheme, units=30, shape=shape), random.Random(2)
    for point in (plan.at_acceptable, plan.at_rejectable):
        failures, total, duration = np.mean([stopped_test(draw, plan, point.mtbf) for _ in range(2000)], axis=0)
        if scheme.endswith("r"):
            assert point.expected_time_to_verdict == approx(total, rel=0.025)
            assert point.expected_failures == plan.reject_failures
            continue
        assert (point.expected_failures, point.expected_total_time) == approx((failures, total), rel=0.04)
        assert point.expected_duration in (approx(duration, rel=0.025), *[None] * (shape == 0.8))


@pytest.mark.parametrize("stages", [1, 2])
@pytest.mark.parametrize(
    ("lot", "scale"),
    [({}, 1), ({"lot_size": 150}, 1), ({"sampling": "poisson"}, 1), ({"sampling": "poisson"}, 0.1)],
    ids=str,
)
def test_trials_to_the_verdict(client, stages, lot, scale):
    levels = {"acceptable_fraction": 0.04 * scale, "rejectable_fraction": 0.16 * scale}
    plan = client.plan_attribute(**levels, producer_risk=0.1, consumer_risk=0.1, stages=stages, **lot)
    draw, point, size = np.random.default_rng(3), plan.at_rejectable, (10_000, plan.units)
    if "lot_size" in lot:
        outcomes = draw.permuted(np.tile(np.arange(150) < 24, (10_000, 1)), axis=1)[:, : plan.units]
    else:
        outcomes = draw.poisson(point.fraction, size) if lot else draw.random(size) < point.fraction
    counts = outcomes.cumsum(axis=1)
    over = counts >= plan.reject_failures
    over[:, -1] = True
    for first in plan.stages[:1]:
        over[:, : first.units] |= counts[:, : first.units] >= first.reject_failures
        over[:, first.units - 1] |= counts[:, first.units - 1] <= first.accept_failures
    assert point.expected_trials_to_verdict == approx(over.argmax(axis=1).mean() + 1, rel=0.015)
    assert point.expected_trials_to_verdict < point.expected_trials


def test_trials_to_the_verdict_at_the_ends_of_the_range(client):
    for lot in ({}, {"lot_size": 20}):
        curve = client.evaluate_plan(units=20, reject_failures=3, levels=[0, 1], **lot).curve
        assert [point.expected_trials_to_verdict for point in curve] == approx([20, 3])


def test_a_saved_plan_gets_fresh_expectations_and_assumptions(client):
    saved = client.plan_fixed(**NEED, units=10).to_message()
    saved.mean_expected_time, saved.assumptions[:] = saved.total_time, ["Anything goes."]
    plan = client.evaluate_plan(saved)
    assert math.floor(plan.mean_expected_time) in (17_335, 17_336)
    assert "Anything goes." not in plan.assumptions
