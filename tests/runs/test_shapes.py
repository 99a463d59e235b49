"""Runs of plans that hold for any shape. The statistic is checked against SciPy's censored fit."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.planning.test_shapes import MISSION
from tests.presentation.reading import Report, csv_rows, svg_texts
from tests.runs.test_run_service import event, failure
from tests.support.ageing import scale_of


def statistic_by_scipy(family, failed, suspended):
    data = stats.CensoredData(np.array(failed) / 1000, right=np.array(suspended) / 1000)
    shape, _, scale = (stats.weibull_min if family == "weibull" else stats.lognorm).fit(data, floc=0)
    return shape * math.log(scale) if family == "weibull" else math.log(scale) / shape


@pytest.mark.parametrize("family", ["weibull", "lognormal"])
def test_a_run_is_decided_by_the_fit_at_its_last_failure(client, family):
    plan, verdicts = client.plan_unknown_shape(**MISSION, distribution=family, time_unit="h"), set()
    generator, last = np.random.default_rng(1), plan.failures
    for reliability in (0.8, 0.95, 0.96, 0.998):
        lives = np.sort(scale_of(2, None, reliability, 1000) * generator.weibull(2, plan.units)).tolist()
        run = client.start_run(plan)
        client.record_events(run.id, [failure(unit + 1, life) for unit, life in enumerate(lives[: last - 1])])
        assert client.get_run(run.id).verdict == "continue"
        client.record_events(run.id, [failure(last, lives[last - 1]), failure(last + 1, lives[last])])
        run = client.get_run(run.id)
        statistic = statistic_by_scipy(family, lives[:last], [lives[last - 1]] * (plan.units - last))
        estimate = math.exp(-math.exp(-statistic)) if family == "weibull" else stats.norm.cdf(statistic)
        assert run.verdict == ("accept" if statistic >= plan.k else "reject")
        assert (run.decision.time, run.shown.estimate.value) == (approx(lives[last - 1]), approx(estimate, rel=1e-4))
        assert run.shown.estimate.lower >= 0.9 or run.verdict == "reject"
        report = Report(client.create_report(run))
        assert f"Verdict: {run.verdict}" in report.text and "Decision" in svg_texts(report.charts[0])
        assert csv_rows(client.export_table(run)) and client.verify_run(run.id).intact
        verdicts.add(run.verdict)
    assert verdicts == {"accept", "reject"}


def test_with_meters_the_verdict_waits_for_every_unit_to_come_of_age(client):
    plan = client.plan_unknown_shape(**MISSION)
    run, ages = client.start_run(plan, clock="meters"), [3000 + 200 * count for count in range(plan.failures)]
    client.record_events(run.id, [failure(unit + 1, age) for unit, age in enumerate(ages)])
    assert client.get_run(run.id).verdict == "continue" and client.create_report(client.get_run(run.id)).content
    others = range(plan.failures + 1, plan.units + 1)
    client.record_events(run.id, [event("reading", 5000, str(unit)) for unit in others])
    assert client.get_run(run.id).verdict == "accept"
    client.record(run.id, kind="void", voids=client.list_events(run.id).events[0].event_id, note="a typing error")
    assert client.get_run(run.id).verdict == "continue"


def test_a_withdrawn_unit_is_fitted_as_a_survivor_and_makes_the_bound_approximate(client):
    plan = client.plan_unknown_shape(**MISSION)
    run, ages = client.start_run(plan), [1500 + 300 * count for count in range(plan.failures)]
    lives = [failure(unit + 1, age) for unit, age in enumerate(ages)]
    client.record_events(run.id, [event("withdrawal", 900, str(plan.units)), *lives])
    run = client.get_run(run.id)
    statistic = statistic_by_scipy("weibull", ages, [900] + [ages[-1]] * (plan.units - plan.failures - 1))
    assert run.shown.estimate.value == approx(math.exp(-math.exp(-statistic)), rel=1e-4)
    assert run.shown.exactness == "approximate" and run.notes


@pytest.mark.parametrize("verdict", ["accept", "reject"])
def test_a_run_over_a_range_of_shapes(client, verdict):
    plan = client.plan_fixed(**MISSION, scheme="NUT", units=45, shape_range=(0.5, 5), time_unit="h")
    run, failures = client.start_run(plan), plan.reject_failures - (verdict == "accept")
    client.record_events(run.id, [*(failure(n + 1, 500 + n) for n in range(failures)), event("clock", plan.duration)])
    run = client.get_run(run.id)
    assert run.verdict == verdict and "Weibull shapes allowed for" in Report(client.create_report(run)).text
    if verdict == "accept":
        assert run.conclusion == "Shown: reliability of at least 90% at 1,000 h, with 90% confidence."
        failed = stats.beta.ppf(0.9, failures + 1, 45 - failures)
        worst = min((1 - failed) ** ((1000 / plan.duration) ** shape) for shape in (0.5, 5))
        assert run.shown.estimate.lower == approx(worst)


def test_time_lost_to_withdrawals_is_made_up_for_every_shape_in_the_range(client):
    test = client.plan_demonstration(reliability=0.9, mission_time=1000, confidence=0.9, units=22, shape_range=(0.5, 3))
    run = client.start_run(test)
    client.record_events(run.id, [*(event("withdrawal", 1, str(unit)) for unit in range(1, 6)), event("clock", 3000)])
    run = client.get_run(run.id)
    passes = [0.9 ** (17 * (run.decision.time / 1000) ** shape + 5 * 0.001**shape) for shape in (0.5, 1, 3)]
    assert run.verdict == "accept" and 0.09 < max(passes) <= 0.1 and run.shown.estimate.lower >= 0.9


def test_failures_that_were_found_together_do_not_accept(client):
    plan = client.plan_unknown_shape(**MISSION)
    late, early = client.start_run(plan), client.start_run(plan)
    for run, age in ((late, 1100), (early, 900)):
        client.record_events(run.id, [failure(unit + 1, age) for unit in range(plan.failures)])
    assert "log each at its true age" in client.get_run(late.id).summary
    assert [client.get_run(run.id).verdict for run in (late, early)] == ["continue", "reject"]
