"""How a test is told from its rows, and what rounding does. Expected values are from SciPy or worked by hand."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from lifetest import LifeData, LifetestError

FAILED = [212.4, 431.7, 588.2, 803.9]
WEEKLY = [168] * 2 + [336] * 5 + [504] * 6 + [672] * 4 + [840] * 2 + [1008]
# Three positions; the first is refilled at 100 and 350, and the second at 420. The fourth failure ends it at 500.
REPLACED = ([100, 250, 420, 150], [80, 500])


def shape_bounds(fit):
    return fit.parameters["shape"].lower, fit.parameters["shape"].upper


@pytest.mark.parametrize(
    ("data", "method", "exactness", "said"),
    [
        (LifeData(FAILED, np.repeat(FAILED, 7)), "pivotal", "exact", "removed at failures"),
        (LifeData(FAILED, [804.7] * 16), "pivotal", "approximate", "ended at a failure"),
        (LifeData(FAILED, [300.0] + [803.9] * 15), "pivotal", "approximate", "ended at a failure"),
        (LifeData(FAILED, [870.3] * 16, stop_rule="failures"), "pivotal", "approximate", "ended at a failure"),
        (LifeData(FAILED, [804.7] * 16, stop_rule="time"), "bootstrap", "approximate", "ended at a time"),
        (LifeData(FAILED, [900] * 16), "bootstrap", "approximate", "ended at a time"),
        (LifeData([310, 420, 515, 640, 270, 480], [220, 345], positions=3), "bootstrap", "approximate", "3 positions"),
        (LifeData(*REPLACED), "bootstrap", "approximate", "Each of 3 positions"),
        (LifeData.from_intervals(FAILED, FAILED, entry=[0, 0, 300, 100]), "bootstrap", "approximate", "entered"),
    ],
)
def test_the_design_is_told_from_the_rows_and_named(client, data, method, exactness, said):
    fit = client.fit(data, quantiles=[0.1])
    assert (fit.bounds.method, fit.quantiles[0].exactness) == (method, exactness)
    assert said in " ".join(fit.assumptions)


def test_sudden_death_bounds_the_shape_as_a_complete_sample_of_the_minima_does(client):
    """The least of eight Weibull lives is Weibull with the same shape."""
    groups = client.fit(LifeData(FAILED, np.repeat(FAILED, 7)))
    assert shape_bounds(groups) == approx(shape_bounds(client.fit(LifeData(FAILED))), rel=0.02)


def test_a_run_with_replacement_supplies_its_design(client):
    run = client.start_run(client.evaluate_plan(scheme="NRr", units=3, reject_failures=4, total_time=900), units=3)
    for unit, time in (("1", 100), ("1", 350), ("2", 420), ("1", 500)):
        client.record(run.id, kind="failure", unit=unit, time=time)
    fit = client.fit(LifeData.from_run(run.id))
    assert "Each of 3 positions" in " ".join(fit.assumptions)
    assert shape_bounds(fit) == approx(shape_bounds(client.fit(LifeData(*REPLACED))))


def test_ties_raise_the_question_and_leave_the_estimates(client):
    fit = client.fit(LifeData(WEEKLY), quantiles=[0.1])
    shape, _, scale = stats.weibull_min.fit(WEEKLY, floc=0)
    assert (fit.model.parameters["shape"], fit.model.parameters["scale"]) == approx((shape, scale), rel=1e-4)
    assert fit.log_likelihood == approx(stats.weibull_min.logpdf(WEEKLY, shape, 0, scale).sum())
    assert (fit.sample.resolution, fit.sample.resolution_assumed) == (168, True)
    assert fit.quantiles[0].exactness == "approximate"
    assert "rounded up" in fit.notes[0]
    assert client.fit(LifeData(WEEKLY, resolution=0), quantiles=[0.1]).quantiles[0].exactness == "exact"


@pytest.mark.parametrize(("rounding", "start"), [("up", -168), ("down", 0)])
@pytest.mark.parametrize("resolution", [168, None])
def test_a_stated_rounding_gives_the_likelihood_of_the_intervals(client, rounding, start, resolution):
    lower = np.array(WEEKLY) + start

    def loss(x):
        law = stats.weibull_min(x[0], scale=x[1])
        return -np.log(law.cdf(lower + 168) - law.cdf(lower)).sum()

    best = optimize.minimize(loss, [2, 500], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-10})
    fit = client.fit(LifeData(WEEKLY, resolution=resolution, rounding=rounding))
    assert (fit.model.parameters["shape"], fit.model.parameters["scale"]) == approx(best.x, rel=1e-5)
    assert fit.log_likelihood == approx(-best.fun)


def test_a_chance_tie_among_finely_recorded_times_is_no_rounding(client):
    assert client.fit(LifeData([450, 1150, 1150, 1601, 2070, 2070, 3103, 8750])).sample.resolution is None


def test_a_time_rounded_to_zero_is_told_the_way_on(client):
    with pytest.raises(LifetestError, match="give their resolution and rounding"):
        client.fit(LifeData([0, *WEEKLY]))
    assert client.fit(LifeData([0, *WEEKLY], resolution=168, rounding="nearest")).sample.failures == 21


@pytest.mark.parametrize(
    ("described", "field"),
    [
        ({"resolution": 5}, "data.rounding"),
        ({"resolution": -1, "rounding": "up"}, "data.resolution"),
        ({"rounding": "up"}, "data.resolution"),
        ({"positions": 0}, "data.stopping.positions"),
        ({"positions": 5}, "data.stopping.positions"),
    ],
)
def test_an_unclear_recording_is_refused(client, described, field):
    with pytest.raises(LifetestError) as refusal:
        client.fit(LifeData(np.sqrt([2, 3, 5, 7]), **described))
    assert refusal.value.field == field


def test_the_order_of_rows_and_the_unit_of_time_change_nothing(client):
    draw = np.random.default_rng(3)
    entry, step = draw.uniform(0, 500, 25), draw.uniform(50, 200, 25)
    lower = entry + step * np.floor(1000 * draw.weibull(1.5, 25) / step)
    upper = np.where(lower < 1200, lower + step, np.inf)
    order = draw.permutation(25)
    fit = client.fit(LifeData.from_intervals(lower, upper, entry=entry))
    other = client.fit(LifeData.from_intervals(64 * lower[order], 64 * upper[order], entry=64 * entry[order]))
    assert shape_bounds(fit) == approx(shape_bounds(other), rel=1e-3)


@pytest.mark.parametrize("times", [[24] * 4 + [168] * 10 + [500] * 14 + [1000] * 12, [500] * 12 + [1000] * 8])
def test_ties_at_uneven_read_points_are_not_called_exact(client, times):
    fit, tested = client.fit(LifeData(times)), client.goodness_of_fit(LifeData(times))
    assert "exact" not in {fit.bounds.exactness, *(test.exactness for test in tested.tests)}
    assert "as the interval" in fit.notes[0]
    with pytest.raises(LifetestError, match="as the interval"):
        client.fit(LifeData(times, rounding="up"))


def test_an_exponential_allows_for_a_coarse_step(client):
    times = [100] * 22 + [200] * 5 + [300] * 2 + [400]
    stated = client.fit(LifeData(times, resolution=100, rounding="nearest"), "exponential").mean
    assert client.fit(LifeData(times), "exponential").mean.lower == approx(stated.lower)


def test_a_weighted_tail_agrees_with_the_exact_pivot_at_three_failures(client):
    data = LifeData([100, 200, 300], [300])
    exact, weighted = (client.fit(data, quantiles=[0.1], interval_method=m) for m in ("pivotal", "bootstrap"))
    assert np.log(weighted.quantiles[0].lower) == approx(np.log(exact.quantiles[0].lower), abs=1)


def test_errors_of_times_beside_survivors_are_not_said_to_be_allowed_for(client):
    data = LifeData([412, 655, 871, 993, 1100, 1290], [2000] * 60)
    plain = client.fit(data, quantiles=[0.1]).quantiles[0].lower
    data.to_message().time_errors.extend([300] * 6 + [0] * 60)
    fit = client.fit(data, quantiles=[0.1])
    assert fit.quantiles[0].lower == plain
    assert "leave out their own error" in " ".join(fit.notes)
