"""Risks when the failure rate is not constant. Expected values are from the bench in support/ageing.py, or SciPy."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.planning.test_fixed import NEED
from tests.presentation.reading import Report, csv_rows, svg_texts
from tests.support.ageing import estimated_statistics, scale_of, share_accepted
from tests.support.benches import within_sampling_error
from tests.support.refusals import refused

RISKS = {"producer_risk": 0.1, "consumer_risk": 0.1}
MISSION = {"acceptable_reliability": 0.99, "rejectable_reliability": 0.9, "mission_time": 1000, **RISKS}
SHAPES = (0.5, 0.8, 1.0, 1.7, 3.0, 5.0)
TESTS = 20_000


def agrees(share, chance, tests=TESTS, replicates=None):
    """Within the sampling error of the bench, and of the plan's own simulation."""
    tests = 1 / (1 / tests + 1 / (replicates or math.inf))
    return within_sampling_error(share * tests, tests, min(max(chance, 1 / tests), 1 - 1 / tests))


def test_a_short_test_on_many_units_names_its_assumption_and_the_cure(client):
    plan = client.plan_fixed(**NEED, scheme="NUT", duration=500, time_unit="h")
    worn = next(row for row in plan.sensitivity if row.shape == 1.5)
    failed = stats.weibull_min.cdf(500, 1.5, scale=scale_of(1.5, 1000))
    assert (plan.units, [row.shape for row in plan.sensitivity]) == (48, [0.7, 1.5, 2, 3])
    assert worn.consumer_risk == approx(stats.binom.cdf(plan.reject_failures - 1, 48, failed)) == approx(0.74, abs=0.01)
    assert worn.exactness == "exact" and worn.replicates is None
    note = plan.notes[-1]
    assert "assume a constant failure rate" in note and "74%, not 9.6%" in note and "Fewer units run for longer" in note
    cured = client.plan_fixed(**NEED, scheme="NUT", duration=1000)
    assert cured.units < 48 and cured.sensitivity[1].consumer_risk < 0.3


@pytest.mark.parametrize(
    ("method", "asked"),
    [
        ("plan_fixed", {"scheme": "NRT", "units": 10}),
        ("plan_fixed", {"scheme": "NRT", "units": 1}),
        ("plan_fixed", {"scheme": "NMr", "units": 4}),
        ("plan_fixed", {"scheme": "NUr", "units": 25}),
        ("plan_fixed", {"scheme": "NUT", "units": 25, "shape": 2}),
        ("plan_two_stage", {"units": 8}),
        ("plan_sequential", {"units": 8}),
        ("plan_sequential", {}),
        ("plan_sequential", {"scheme": "U", "units": 12, "shape": 2}),
    ],
)
def test_the_risks_at_other_shapes_are_those_of_the_bench(client, method, asked):
    plan, generator = getattr(client, method)(**NEED, **asked), np.random.default_rng(1)
    assert len(plan.sensitivity) == 4
    for row in plan.sensitivity:
        good, bad = (
            share_accepted(generator, plan, row.shape, scale_of(row.shape, mean), 5_000, row.units)
            for mean in (2000, 1000)
        )
        assert agrees(1 - good, row.producer_risk, 5_000, row.replicates), row
        assert agrees(bad, row.consumer_risk, 5_000, row.replicates), row
        assert (row.exactness == "approximate") == bool(row.replicates)


def test_a_demonstration_of_an_mtbf_passes_a_wearing_product_half_the_time(client):
    test = client.plan_demonstration(mtbf=1000, confidence=0.9, units=20)
    passes = stats.weibull_min.sf(test.duration, 1.5, scale=scale_of(1.5, 1000)) ** 20
    assert test.plan.sensitivity[1].consumer_risk == approx(passes) == approx(0.51, abs=0.01)
    assert "51%, not 10%" in test.notes[-1]


def test_a_requirement_keeps_its_own_terms_at_other_shapes(client):
    """Run for the mission time, a test of a reliability does not depend on the shape."""
    plan = client.plan_fixed(**MISSION, scheme="NUT", duration=1000, sensitivity_shapes=[0.5, 5])
    assert [row.consumer_risk for row in plan.sensitivity] == approx([plan.consumer_risk] * 2)
    assert not any("assume" in note for note in plan.notes)


def test_a_wrong_acceleration_factor(client):
    plan = client.plan_fixed(**NEED, units=10, acceleration_factor=8)
    assert [row.acceleration_factor for row in plan.acceleration_sensitivity] == [4, 16]
    for row in plan.acceleration_sensitivity:
        exposure = plan.total_time * row.acceleration_factor
        assert row.consumer_risk == approx(stats.poisson.cdf(plan.reject_failures - 1, exposure / 1000))
        assert row.producer_risk == approx(stats.poisson.sf(plan.reject_failures - 1, exposure / 2000))
    assert "if it is 4 the consumer's risk" in plan.notes[-1]


def test_the_report_draws_and_lists_the_exposure(client):
    plan = client.plan_fixed(**NEED, scheme="NUT", duration=500)
    report = Report(client.create_report(plan))
    assert report.row("1.5")[1] == f"{100 * plan.sensitivity[1].consumer_risk:.1f}%"
    assert {"True Weibull shape", "Consumer's", "Assumed"} <= set(svg_texts(report.charts[1]))
    rows = csv_rows(client.export_table(plan, table="sensitivity"))
    assert [float(row["consumer_risk"]) for row in rows] == approx([row.consumer_risk for row in plan.sensitivity])


def levels_at(need, shape):
    if "mission_time" in need:
        return [scale_of(shape, None, need[f"{it}_reliability"], 1000) for it in ("acceptable", "rejectable")]
    return [scale_of(shape, need[f"{it}_mtbf"]) for it in ("acceptable", "rejectable")]


def holds_by_brute_force(need, units, shapes, durations):
    """For each duration: whether any acceptance number holds both risks at every shape."""
    allowed, holds = np.arange(units)[:, None], True
    for shape in shapes:
        good, bad = (stats.weibull_min.cdf(durations, shape, scale=scale) for scale in levels_at(need, shape))
        holds &= (stats.binom.sf(allowed, units, good) <= 0.1) & (stats.binom.cdf(allowed, units, bad) <= 0.1)
    return holds.any(axis=0)


@pytest.mark.parametrize(
    ("need", "shapes"), [(MISSION, (0.5, 5)), (NEED, (0.8, 2.5)), (NEED | {"acceptable_mtbf": 5000}, (0.5, 5))]
)
def test_a_range_of_shapes_holds_both_risks_and_one_unit_fewer_does_not(client, need, shapes):
    plan, generator = client.plan_fixed(**need, scheme="NUT", shape_range=shapes), np.random.default_rng(2)
    grid = np.geomspace(*shapes, 25)
    accepted = np.array(
        [[share_accepted(generator, plan, shape, scale) for scale in levels_at(need, shape)] for shape in grid[::4]]
    )
    assert plan.producer_risk <= 0.1 and plan.consumer_risk <= 0.1
    assert agrees(1 - accepted[:, 0].min(), plan.producer_risk) and agrees(accepted[:, 1].max(), plan.consumer_risk)
    assert holds_by_brute_force(need, plan.units, grid, np.array([plan.duration])).all()
    assert not holds_by_brute_force(need, plan.units - 1, grid, np.geomspace(50, 20_000, 1500)).any()


def test_a_range_on_given_units_is_the_shortest(client):
    plan = client.plan_fixed(**NEED, scheme="NUT", units=60, shape_range=(0.8, 2.5))
    shorter = np.linspace(0.2, 0.999, 400) * plan.duration
    assert not holds_by_brute_force(NEED, 60, np.geomspace(0.8, 2.5, 60), shorter).any()
    again = client.evaluate_plan(plan)
    assert (again.producer_risk, again.consumer_risk) == approx((plan.producer_risk, plan.consumer_risk))


@pytest.mark.parametrize("asked", [{"mtbf": 1000}, {"reliability": 0.9, "mission_time": 1000}])
@pytest.mark.parametrize("size", [{"units": 10, "failures": 1}, {"units": 60}, {"duration": 1300}])
def test_a_demonstration_over_a_range_holds_at_its_worst_shape(client, asked, size):
    test = client.plan_demonstration(**asked, **size, confidence=0.9, shape_range=(0.5, 5))

    def highest_risk(units, duration):
        shapes = np.geomspace(0.5, 5, 400)
        scales = [scale_of(shape, asked.get("mtbf"), asked.get("reliability"), 1000) for shape in shapes]
        return stats.binom.cdf(test.failures, units, stats.weibull_min.cdf(duration, shapes, scale=scales)).max()

    assert highest_risk(test.units, test.duration) == approx(1 - test.confidence, rel=1e-4)
    assert test.confidence >= 0.9 and highest_risk(test.units - 1, test.duration) > 0.1


def test_where_no_range_plan_exists_the_advice_works(client):
    with refused("Use at least (\\d+) units", "NO_SUCH_PLAN") as caught:
        client.plan_fixed(**NEED, scheme="NUT", units=10, shape_range=(0.8, 2.5))
    units = int(caught.value.message.split("at least ")[1].split()[0])
    assert client.plan_fixed(**NEED, scheme="NUT", units=units, shape_range=(0.8, 2.5)).units == units
    with refused("Narrow the range", "NO_SUCH_PLAN"):
        client.plan_fixed(**NEED | {"acceptable_mtbf": 1100}, scheme="NUT", shape_range=(0.5, 5))
    with refused("needs NUT"):
        client.plan_fixed(**NEED, scheme="NRT", units=10, shape_range=(0.8, 2.5))


@pytest.mark.parametrize(("share", "size"), [(0.5, (19, 10)), (1, (13, 13))])
def test_an_unknown_shape_takes_fewer_units_than_pass_or_fail(client, share, size):
    plan = client.plan_unknown_shape(**MISSION, failed_share=share)
    trials = client.plan_attribute(acceptable_fraction=0.01, rejectable_fraction=0.1, **RISKS)
    assert ((plan.units, plan.failures), trials.units) == (size, 38)


def check_on_the_bench(plan, shapes, tests, generator):
    for shape in shapes:
        (good, durations), (bad, _) = (
            estimated_statistics(generator, plan.distribution, plan.units, plan.failures, shape, 1 - level, tests)
            for level in (plan.acceptable_fraction, plan.rejectable_fraction)
        )
        assert agrees(np.mean(good < plan.k), plan.producer_risk, tests), shape
        assert agrees(np.mean(bad >= plan.k), plan.consumer_risk, tests), shape
        if shape == plan.planning_shape:
            assert durations.mean() == approx(plan.expected_duration, rel=0.02)


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
@pytest.mark.parametrize("size", [{}, {"failed_share": 1}, {"units": 40}])
def test_an_unknown_shape_holds_its_risks_at_every_shape(client, family, size):
    plan = client.plan_unknown_shape(**MISSION, **size, distribution=family, planning_shape=1)
    assert max(plan.producer_risk, plan.consumer_risk) + 2 * plan.risk_error <= 0.1
    check_on_the_bench(plan, (0.5, 1, 5), 6_000, np.random.default_rng(3))


@pytest.mark.slow
@pytest.mark.parametrize("family", ["weibull", "lognormal"])
@pytest.mark.parametrize("share", [0.5, 1])
def test_an_unknown_shape_precisely_and_with_one_unit_fewer(client, family, share):
    plan = client.plan_unknown_shape(**MISSION, failed_share=share, distribution=family, planning_shape=1)
    generator, units = np.random.default_rng(4), plan.units - 1
    check_on_the_bench(plan, SHAPES, 50_000, generator)
    good, bad = (
        estimated_statistics(generator, family, units, math.ceil(share * units), 2, level, 200_000)[0]
        for level in (0.99, 0.9)
    )
    assert np.mean(good < np.quantile(bad, 0.9)) > 0.1


def test_an_unknown_shape_for_a_b_life(client):
    asked = {"rejectable_life": 1000, "life_fraction": 0.1, **RISKS, "time_unit": "h"}
    plan = client.plan_unknown_shape(**asked, acceptable_life=2500, planning_shape=2)
    assert plan.requirement == "B10 life of at least 1,000 h, with 90% confidence"
    assert plan.acceptable_fraction == approx(1 - 0.9 ** (0.4**2)) and "shape of at least 2" in plan.notes[0]
    for row in plan.sensitivity:
        reliability, generator = 0.9 ** (0.4**row.shape), np.random.default_rng(5)
        found, _ = estimated_statistics(generator, "weibull", plan.units, plan.failures, row.shape, reliability, 4_000)
        assert agrees(np.mean(found < plan.k), row.producer_risk, 4_000), row
    with refused("planning_shape: is required"):
        client.plan_unknown_shape(**asked, acceptable_life=2500)


def test_too_few_units_for_an_unknown_shape(client):
    with refused("Use at least 13", "NO_SUCH_PLAN"):
        client.plan_unknown_shape(**MISSION, units=12)
    assert client.plan_unknown_shape(**MISSION, units=13).failures <= 13
    with refused("Move the levels further apart", "LIMIT_EXCEEDED"):
        client.plan_unknown_shape(**MISSION | {"acceptable_reliability": 0.9001})


@pytest.mark.parametrize("kind", ["range", "unknown"])
def test_both_kinds_are_evaluated_saved_and_reported(client, kind):
    plan = (
        client.plan_unknown_shape(**MISSION)
        if kind == "unknown"
        else client.plan_fixed(**MISSION, scheme="NUT", shape_range=(0.5, 5))
    )
    saved = client.get_study(client.save_study(plan, f"A plan for a shape: {kind}").id)
    again = client.evaluate_plan(client.get_document(saved.subject).plan)
    assert (again.rule, again.consumer_risk) == (plan.rule, approx(plan.consumer_risk))
    report = Report(client.create_report(plan))
    assert plan.rule in report.text and "any shape" in report.text and len(report.charts) >= 2


def test_a_plan_file_keeps_its_range_of_shapes(client, lifetest, tmp_path):
    asked = [f"--{name.replace('_', '-')}={value}" for name, value in MISSION.items()]
    path = tmp_path / "plan.json"
    path.write_text(lifetest("plan", "fixed", *asked, "--scheme=NUT", "--shape-range=0.5,5", "--json"), "utf-8")
    assert "any shape from 0.5 to 5" in " ".join(lifetest("plan", "evaluate", "--plan", str(path)).split())
