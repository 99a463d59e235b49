"""What a run says that it has shown. The bounds are checked against SciPy's distributions and closed forms."""

import math
import re

import pytest
from pytest import approx
from scipy import stats

from tests.planning.test_fixed import NEED
from tests.presentation.reading import Report, svg_texts
from tests.runs.test_run_service import event, failure

CYCLES = {"reliability": 0.95, "mission_time": 100_000, "confidence": 0.9, "shape": 2, "time_unit": "cycles"}
A_SUM = re.compile(r"\d{3},\d{3},\d{3}|e\+\d|cycles\^")


def test_a_demonstration_opens_with_its_requirement_and_shows_no_sum(client, lifetest, server):
    test = client.plan_demonstration(**CYCLES, units=8)
    run = client.start_run(test, product="Hinge H4", lot="2611", customer="Example Ltd")
    assert run.conclusion.startswith("Not shown yet: reliability of at least 95%")
    recorded = client.record(run.id, **event("clock", 240_000))
    run, report = client.get_run(run.id), Report(client.create_report(run))
    claim = "Shown: reliability of at least 95% at 100,000 cycles, with 90% confidence"
    assert run.conclusion == claim + "." and report.text.index(claim) < report.text.index("Verdict: accept")
    assert (run.shown.estimate.lower, run.shown.confidence) == (approx(0.95), approx(0.9))
    assert (report.row("Product"), report.row("Lot"), report.row("Customer")) == (
        ["Hinge H4"],
        ["2611"],
        ["Example Ltd"],
    )
    assert report.row("8")[0] == "240,000" and report.figure("Total time on test") == "1,920,000 cycles"
    assert not A_SUM.search(" ".join([report.text, repr(recorded), *svg_texts(report.charts[0])]))
    for line in (lifetest("run", "show", run.id, "--server", server.target) + repr(client.list_runs())).splitlines():
        assert not re.match(r"\s*(total time|time to accept|longest time)", line), line


def test_a_sequential_run_with_a_shape_speaks_of_time_on_each_unit(client):
    need = {"acceptable_life": 300_000, "rejectable_life": 150_000, "life_fraction": 0.1, "shape": 2}
    plan = client.plan_sequential(**need, producer_risk=0.1, consumer_risk=0.1, scheme="U", units=9, time_unit="cycles")
    run = client.start_run(plan)
    each = math.sqrt(plan.boundaries[0].accept_time / 9)
    assert run.duration_to_accept == approx(each) and not A_SUM.search(run.summary)
    client.record(run.id, **event("clock", 2 * each))
    run = client.get_run(run.id)
    assert run.conclusion == "Shown: B10 life of at least 150,000 cycles, with 90% confidence."
    assert "equivalent of" in run.summary and not A_SUM.search(run.summary)
    assert "Equivalent time on each unit (cycles)" in svg_texts(client.draw_chart(run).content)


def test_the_bound_is_one_sided_and_the_plans_own(client):
    test = client.plan_demonstration(mtbf=5000, confidence=0.9, failures=1, units=12, time_unit="h")
    run = client.start_run(test)
    client.record_events(run.id, [failure(3, 700), event("clock", test.duration)])
    run = client.get_run(run.id)
    assert run.shown.estimate.lower == approx(5000) == 2 * test.total_time / stats.chi2.ppf(0.9, 4)
    assert "MTBF of at least 5,000 h, with 90% confidence" in run.shown.summary
    assert (run.shown.sides, run.all_data) == ("lower", None)
    report = Report(client.create_report(run))
    assert report.row("At the decision")[2] == "5,000" and "two-sided" not in report.text


def test_a_failure_after_the_acceptance_did_not_end_the_test(client):
    run = client.start_run(client.plan_demonstration(mtbf=100, confidence=0.9, units=1))
    client.record(run.id, **failure(1, 300))
    assert client.get_run(run.id).all_data.estimate.lower == approx(2 * 300 / stats.chi2.ppf(0.9, 4))


def test_under_nut_the_bound_is_binomial(client):
    need = {"acceptable_reliability": 0.98, "rejectable_reliability": 0.85, "mission_time": 500}
    plan = client.plan_fixed(**need, producer_risk=0.1, consumer_risk=0.05, scheme="NUT", duration=500)
    run = client.start_run(plan)
    client.record_events(run.id, [failure(1, 100), event("clock", 500)])
    shown = client.get_run(run.id).shown
    assert shown.estimate.lower == approx(stats.beta.ppf(0.05, plan.units - 1, 2)) and shown.estimate.lower > 0.85


def test_a_rejected_run_does_not_seem_to_show_the_requirement(client):
    need = {"acceptable_mtbf": 1500, "rejectable_mtbf": 500, "producer_risk": 0.1, "consumer_risk": 0.1}
    plan = client.plan_fixed(**need, scheme="NUT", units=16)
    run = client.start_run(plan)
    client.record_events(run.id, [failure(n + 1, plan.duration - n) for n in range(plan.reject_failures)])
    shown = client.get_run(run.id).shown
    fraction = stats.beta.ppf(shown.confidence, plan.reject_failures, 17 - plan.reject_failures)
    assert shown.estimate.lower == approx(plan.duration / -math.log1p(-fraction)) == approx(500)


def test_a_rate_and_a_lot_have_upper_bounds(client):
    risks = {"producer_risk": 0.1, "consumer_risk": 0.1}
    run = client.start_run(client.plan_fixed(acceptable_rate=1e-4, rejectable_rate=1e-3, **risks, units=1))
    client.record(run.id, **event("clock", 1e5))
    run = client.get_run(run.id)
    assert (run.shown.sides, run.shown.estimate.upper) == ("upper", approx(math.log(10) / run.plan.total_time))
    plan = client.plan_attribute(acceptable_fraction=0.02, rejectable_fraction=0.2, lot_size=50, **risks)
    run = client.start_run(plan)
    client.record_events(run.id, [event("trial", n, passed=n > 0) for n in range(plan.units)])
    run = client.get_run(run.id)
    most = max(bad for bad in range(51) if stats.hypergeom.cdf(1, 50, bad, plan.units) > 0.1)
    assert run.conclusion == "Shown: fraction defective of at most 20%, with 90% confidence."
    assert run.shown.estimate.upper == approx(most / 50)


def test_failures_after_the_decision_are_shown_beside_it(client):
    run = client.start_run(client.plan_sequential(**NEED, units=10, time_unit="h"))
    client.record_events(run.id, [failure(1 + n % 10, 600 + 10 * n) for n in range(30)])
    run = client.get_run(run.id)
    assert (run.verdict, run.mtbf.value, run.all_data.mtbf.value) == ("accept", math.inf, approx(8900 / 30))
    assert run.all_data.estimate.lower == approx(2 * 8900 / stats.chi2.ppf(0.9, 62))
    report = Report(client.create_report(run))
    assert report.row("From all the data")[:2] == ["30", "296.7"] and "contradict" in report.text


@pytest.mark.parametrize(
    ("options", "conclusion"),
    [
        ({"mtbf": 100, "producer_risk": 0.1}, "shows no requirement"),
        ({"mtbf": 100, "confidence": 0.9, "prior_failures": 1, "prior_time": 100}, "with 72.81% confidence"),
    ],
)
def test_no_more_is_claimed_than_the_test_itself_shows(client, options, conclusion):
    """With the prior, the test runs for 130.26 h, and exp(-1.3026) is 27.18%."""
    run = client.start_run(client.plan_demonstration(**options, units=1))
    client.record(run.id, **event("clock", 1000))
    assert conclusion in client.get_run(run.id).conclusion


def test_a_requirement_can_not_be_forged(client):
    plan = client.plan_demonstration(**CYCLES, units=8).plan
    plan.to_message().requirement = "reliability of at least 99.9%"
    plan.to_message().mission_time = 200_000
    assert "at least 81.4506% at 200,000 cycles" in client.start_run(plan).conclusion


def test_the_report_lists_rulings_and_voids_apart(client):
    run = client.start_run(units=3, scheme="R")
    log = [failure(1, 10, event_id="a"), failure(2, 20, event_id="b"), {"kind": "void", "voids": "b", "note": "typo"}]
    ruling = {"kind": "reclassify", "reclassifies": "a", "relevant": False, "note": "rig fault", "operator": "board"}
    client.record_events(run.id, [*log, ruling])
    report = Report(client.create_report(run))
    assert report.row("No. 1: failure of unit 1 at 10") == [
        "Reclassified as not relevant by no. 4",
        "rig fault",
        "board (local)",
    ]
    assert report.row("No. 2: failure of unit 2 at 20") == ["No. 3", "typo", "local"]
