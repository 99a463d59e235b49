"""A run's check of its failure rate. The p-values are SciPy's chi-square, of totals worked by hand."""

import numpy as np
from scipy import stats

from tests.presentation.reading import Report
from tests.runs.test_run_service import event, failure

TIMES = [800, 850, 900, 950]


def four_of_five_fail(client, *plan, **given):
    run = client.start_run(*plan, **given)
    client.record_events(run.id, [failure(unit, time) for unit, time in enumerate(TIMES, start=1)])
    client.record(run.id, **event("clock", 1000))
    return client.get_run(run.id)


def p_value(shape):
    totals = (np.minimum.outer([*TIMES, 1000], [*TIMES, 1000.0]) ** shape).sum(axis=1)
    below = stats.chi2.cdf(2 * np.log(totals[-1] / totals[:-1]).sum(), 8)
    return 2 * min(below, 1 - below)


def test_failures_that_come_together_speak_against_a_constant_rate(client):
    run = four_of_five_fail(client, units=5, scheme="U")
    assert run.assumptions[0].startswith("The failure rate is constant. The data speak against this")
    assert f"p = {p_value(1):.2g}" in run.assumptions[0]
    assert any("coming faster" in note for note in run.notes)
    assert run.assumptions[0] in Report(client.create_report(run)).text
    assert run.mtbf.exactness == run.shown.estimate.exactness == run.exactness


def test_under_a_weibull_shape_it_is_that_shape_which_is_checked(client):
    plan = client.plan_demonstration(reliability=0.9, mission_time=1000, confidence=0.9, shape=10, units=5)
    run = four_of_five_fail(client, plan)
    assert run.assumptions[0].startswith("Lives are Weibull, of the shape 10. The data don't contradict this")
    assert f"p = {p_value(10):.2g}), but are too few" in run.assumptions[0]


def test_a_new_run_claims_nothing(client):
    assert "too few to check" in client.start_run(units=3).assumptions[0]


def test_a_long_log_is_checked_on_its_first_failures(client):
    run = client.start_run(units=1, scheme="R")
    client.record_events(run.id, [failure(1, 10 * count) for count in range(1, 1101)])
    assert client.get_run(run.id).assumptions[0].endswith("The check is of the first 1,000 failures.")
