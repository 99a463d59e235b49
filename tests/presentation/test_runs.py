import pytest
from matplotlib.figure import Figure

from lifetest import Client, LifeData
from lifetest_server.presentation import limits
from lifetest_server.presentation.stored_run import StoredRun
from lifetest_server.presentation.subjects.run import StoredTestRun
from tests.presentation.reading import FRACTIONS, NEED, Report, printed, svg_texts
from tests.support.refusals import refused


def failure(unit, time, **more):
    return {"kind": "failure", "unit": unit, "time": time, **more}


def test_a_report_states_the_verdict_the_log_and_its_hash(client):
    run = client.start_run(client.plan_sequential(**NEED, units=10, time_unit="h"), name="Lot 12")
    void = {"kind": "void", "voids": "slip", "note": "wrong rig"}
    client.record_events(run.id, [failure(3, 41.5), failure(4, 50, event_id="slip"), void])
    assert "No verdict yet" in client.create_report(run).html and "still open" in client.create_report(run).html
    client.record(run.id, kind="clock", time=700)
    run = client.close_run(run.id)
    report = Report(client.create_report(run))
    assert "Verdict: accept" in report.text and "still open" not in report.text
    assert report.row("SHA-256") == [run.log_hash]
    assert report.row("At the decision")[1:3] == printed(run.shown.estimate)[:2]
    assert "Failure (void)" in report.text and "Voids no. 2" in report.text
    assert {"This run", "Decision", "After the decision"} <= set(svg_texts(report.charts[0]))
    assert client.export_table(run).csv == client.export_run(run.id).csv


@pytest.mark.parametrize(
    ("scheme", "events", "verdict"),
    [
        ("NRT", [failure(1, 100), {"kind": "clock", "time": 500}], "continue"),
        ("NRT", [failure(1, 100), {"kind": "clock", "time": 5000}], "accept"),
        ("NRT", [failure(unit, unit) for unit in range(1, 18)], "reject"),
        ("NUT", [failure(1, 100), {"kind": "clock", "time": 5000}], "accept"),
        ("NUT", [*({"kind": "withdrawal", "unit": n, "time": 1} for n in range(2, 20)), failure(1, 1000)], "continue"),
    ],
)
def test_the_staircase_ends_in_the_region_of_its_verdict(client, scheme, events, verdict):
    run = client.start_run(client.plan_fixed(**NEED, scheme=scheme, units=30))
    client.record_events(run.id, events)
    run = client.get_run(run.id)
    axes = Figure().add_subplot()
    StoredTestRun(StoredRun(run), client.call).charts()["boundaries"]().draw(axes)
    ((across, up),) = axes.lines[-1].get_xydata()
    inside = [p.get_gid() for p in axes.patches if p.get_path().contains_point((across * 1.000001, up))]
    assert (run.verdict, inside) == (verdict, [verdict] * (verdict != "continue"))
    assert "This run" in svg_texts(client.draw_chart(run).content)


def test_runs_of_trials_and_runs_without_a_plan(client):
    trials = client.start_run(client.plan_attribute(**FRACTIONS))
    client.record(trials.id, kind="trial", time=1, passed=False)
    report = Report(client.create_report(trials))
    assert report.figure("Trials") == "1" and report.row("So far")[1] == "100%"
    assert "No plan, so no verdict" in client.create_report(client.start_run(units=3)).html
    with refused("nowhere", "NOT_FOUND"):
        client.create_report(Client.get_run.request("nowhere"))


def test_a_long_log_is_cut_and_says_so(client):
    run, most = client.start_run(pass_fail=True), limits.REPORT_EVENTS.most
    client.record_events(run.id, [{"kind": "trial", "time": n, "passed": True} for n in range(most + 1)])
    report = Report(client.create_report(run))
    assert f"Only the first {most:,} of {most + 1:,} events" in report.text
    assert sum("Passed" in row for row in report.rows) == most


def test_an_analysis_can_take_its_data_from_a_run(client):
    run = client.start_run(units=5)
    client.record_events(run.id, [failure(1, 10), failure(2, 25), failure(3, 70)])
    report = Report(client.create_report(LifeData.from_run(run.id)))
    assert report.row("Data from the stored run") == [run.id] and report.row("Failures") == ["3"]
