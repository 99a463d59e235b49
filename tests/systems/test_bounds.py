"""Systems of tested parts. Expected values are the exact bounds of one test, by SciPy, and functions of them."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from lifetest import LifeData
from lifetest.lives import from_counts, from_data, life, mixture
from lifetest.systems import component, copies, parallel, series, standby
from tests.support.refusals import refused

LIVES = [410, 720, 980, 1150, 1390]


def test_one_part_has_the_bounds_of_its_test(client):
    (found,) = client.evaluate_system(component("valve", trials=30, failures=2)).bounds.reliability
    assert (found.lower, found.upper) == approx((stats.beta.ppf(0.05, 28, 3), stats.beta.ppf(0.95, 29, 2)), rel=1e-3)
    part = component("board", distribution=from_counts(total_time=9000, failures=3), mttr=10)
    bounds = client.evaluate_system(part, times=[100], sides="lower").bounds
    mtbf = 18_000 / stats.chi2.ppf(0.9, 8)
    ours = bounds.mttf.lower, bounds.reliability[0].lower, bounds.availability.lower
    assert ours == approx((mtbf, math.exp(-100 / mtbf), mtbf / (mtbf + 10)), rel=2e-3)


def test_a_fit_brings_its_error(client):
    fit = client.fit(LifeData(LIVES), times=[300], replicates=19_999)
    (found,) = client.evaluate_system(component("pump", distribution=fit), times=[300]).bounds.reliability
    assert found.value == approx(fit.reliability[0].value)
    assert 1 - found.lower == approx(1 - fit.reliability[0].lower, rel=0.1)
    assert client.evaluate_system(component("pump", distribution=fit.model), times=[300]).bounds is None


def test_parts_of_one_test_share_its_error(client):
    one = stats.beta.ppf(0.1, 18, 3)

    def lowest(*tests):
        parts = [component(name, trials=20, failures=2, test=test) for name, test in zip("abc", tests, strict=True)]
        return client.evaluate_system(series(*parts), sides="lower").bounds.reliability[0].lower

    copied = client.evaluate_system(series(copies(component("a", trials=20, failures=2), 3)), sides="lower")
    assert (lowest("x", "x", "x"), copied.bounds.reliability[0].lower) == approx((one**3, one**3), rel=2e-3)
    assert lowest("x", "y", "z") > 1.15 * one**3
    with refused("described twice"):
        client.evaluate_system(series(*(component(f"p{n}", trials=9, failures=n, test="x") for n in (1, 2))))


def test_a_part_with_no_failure_counts_and_is_named(client):
    system = series(
        component("well tested", trials=5000, failures=5), component("hardly tested", trials=10, failures=0)
    )
    found = client.evaluate_system(system, sides="lower")
    assert found.bounds.reliability[0].lower == approx(0.999 * 0.1**0.1, rel=3e-3)
    assert found.bounds.test_next == "hardly tested"
    assert "No unit failed in the test of hardly tested" in found.notes[0]


def test_a_run_is_a_part(client):
    run = client.start_run(units=4).id
    for unit, time in enumerate(LIVES[:3], start=1):
        client.record(run, kind="failure", unit=str(unit), time=time)
    stored = client.get_run_data(run)
    from_run, from_rows = (
        client.evaluate_system(component("a", distribution=from_data(data, "exponential"))).bounds.mttf
        for data in (LifeData.from_run(run), stored)
    )
    assert from_run == from_rows
    assert from_run.lower < from_run.value < from_run.upper


@pytest.mark.parametrize("call", ["evaluate_system", "evaluate_markov"])
def test_a_repaired_standby_pair(client, call):
    """Its availability rises with the one MTBF, so its bound is the value at that MTBF's bound."""
    group = standby(component("a", distribution=from_counts(total_time=900, failures=3), mttr=20), spares=1, crews=1)
    load = 20 * stats.chi2.ppf(0.95, 8) / 1800
    found = getattr(client, call)(group).bounds.availability
    assert 1 - found.lower == approx(load**2 / (1 + load + load**2), rel=5e-3)


def test_spares_allow_for_the_test(client):
    counted = from_counts(total_time=50_000, failures=4)
    found = client.size_stock(counted, units=10, period=8760)
    worst, best = (87_600 * stats.chi2.ppf(*at) / 100_000 for at in ((0.95, 10), (0.05, 8)))
    assert (found.needed.lower, found.needed.upper) == tuple(stats.poisson.ppf(0.9, [best, worst]))
    assert found.achieved.lower == approx(stats.poisson.cdf(found.spares, worst), rel=0.01)
    unfailed = client.size_spares(from_counts(total_time=1000, failures=0), mission_time=500, target=0.99)
    assert (unfailed.system_cold.spares, unfailed.system_cold.needed.upper) == (0, stats.poisson.ppf(0.99, 1.498))


def test_truncated_samples_have_bounds_around_their_estimate(client):
    strengths = LifeData.from_intervals(*[[31, 35, 38, 40, 41, 44, 47, 52]] * 2, entry=[30] * 8)
    found = client.analyze_stress_strength(life("normal", {"mean": 20, "sd": 3}), strengths).failure
    assert found.lower < found.value < found.upper


def test_a_system_too_large_for_bounds_says_so(client):
    wide = parallel(copies(component("a", distribution=from_counts(total_time=90, failures=2)), 3000))
    found = client.evaluate_system(wide, times=range(1, 100))
    assert found.bounds is None
    assert "NOT allowed for" in found.notes[0]


def test_mean_lives_of_awkward_curves(client):
    """The mean is a closed form in the one rate, whose bounds are the chi-square's."""
    counted = from_counts(total_time=3000, failures=3)
    rates = stats.chi2.ppf([0.95, 0.05], [8, 6]) / 6000
    early = mixture((0.6, life("exponential", {"mean": 1e-3})), (0.4, counted))
    found = client.evaluate_system(component("a", distribution=early)).bounds.mttf
    assert [found.lower, found.upper] == approx(0.4 / rates, rel=2e-3)
    sudden = component("b", distribution=life("uniform", {"start": 1500, "end": 1510}))
    found = client.evaluate_system(series(component("a", distribution=counted), sudden)).bounds.mttf
    assert [found.lower, found.upper] == approx(-np.expm1(-1505 * rates) / rates, rel=1e-3)


@pytest.mark.parametrize("family", ["normal", "gamma"])
def test_a_narrow_life_has_students_bounds(client, family):
    """So narrow a gamma is normal."""
    lives = 1e6 + np.array(LIVES)
    found = client.evaluate_system(component("a", distribution=from_data(LifeData(lives), family))).bounds.mttf
    expected = stats.t.interval(0.9, 4, np.mean(LIVES), stats.sem(LIVES))
    assert (found.lower - 1e6, found.upper - 1e6) == approx(expected, rel=0.04)


def test_likelihoods_that_level_off(client):
    """Expected values are the fit's own likelihood-ratio bounds, which another engine finds."""
    once = LifeData.from_intervals([0, 200, 0, 500], [200, math.inf, 500, math.inf], [1, 9, 6, 4])
    lives = 1000 * np.random.default_rng(0).weibull(2.5, 12)
    listed = LifeData.from_intervals(lives, lives, seen_until=[2500] * 12)
    for data, family in ((once, "weibull"), (listed, "loglogistic")):
        fit = client.fit(data, family, times=[100, 400])
        bounds = client.evaluate_system(component("a", distribution=fit), times=[100, 400]).bounds
        assert [it.lower for it in bounds.reliability] == approx([it.lower for it in fit.reliability], abs=0.08)
        assert 0 < bounds.mttf.lower < bounds.mttf.value


def test_too_many_tests_leave_the_estimates(client):
    """A series of independent parts works with the product of their chances."""
    parts = [{"name": f"p{n}", "trials": 1000, "failures": 1} for n in range(201)]
    found = client.evaluate_system(series(*(component(**part) for part in parts)))
    assert (found.reliability, found.bounds) == (approx(0.999**201), None)
    tree = client.evaluate_fault_tree(
        gates=[{"name": "top", "kind": "or", "inputs": [part["name"] for part in parts]}], events=parts
    )
    assert (tree.probability, tree.bounds) == (approx(1 - 0.999**201), None)
    assert "NOT allowed for" in tree.notes[0]


def test_two_counts_in_one_place_are_two_tests(client):
    """Constant rates add, and running to failure costs their sum times a failure."""
    modes = [from_counts(total_time=3000, failures=3), from_counts(total_time=500, failures=1)]
    found = client.plan_maintenance(models=modes, preventive_cost=1, failure_cost=10)
    assert found.replacement.cost_rate == approx(10 * (1e-3 + 2e-3))


def test_a_fit_whose_error_cannot_be_carried_says_so(client):
    fit = client.fit(LifeData([400], [500, 900, 900]), interval_method="wald")
    found = client.evaluate_system(series(component("pump", distribution=fit), component("seal", trials=9, failures=1)))
    assert any("the fit of pump is NOT allowed for: one failure" in note for note in found.notes)


def test_a_further_part_in_series_raises_no_bound(client):
    pump = component("pump", distribution=from_data(LifeData(LIVES)))
    valve = component("valve", distribution=from_counts(total_time=5000, failures=0))
    alone, both = (client.evaluate_system(it).bounds.mttf for it in (pump, series(pump, valve)))
    assert both.lower < alone.lower
    assert both.upper == approx(alone.upper, rel=0.03)
