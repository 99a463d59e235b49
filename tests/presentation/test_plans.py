import pytest

from lifetest import Client
from lifetest.formatting import readable
from lifetest.v1 import acceptance_pb2, reports_pb2
from lifetest.version import __version__
from tests.presentation.reading import FRACTIONS, NEED, Report, csv_rows, svg_texts
from tests.support.refusals import refused

EXCEEDS = "This plan exceeds the risks that were asked for"


def test_a_report_states_the_plan_in_full(client):
    plan = client.plan_fixed(**NEED, units=7, time_unit="h")
    report = Report(client.create_report(plan, title="Pump P-7"))
    assert plan.rule in report.text
    # 2,875.430267 h, rounded up so that the consumer's risk still holds.
    assert report.row("Duration") == [report.figure("Duration")] == ["2,875.44 h"] and "for 2,875.44 h:" in plan.rule
    assert report.row("Producer's:") == ["2,000", "10%", f"{readable(100 * plan.producer_risk, 4)}%"]
    assert report.row("Computed by") == [f"Lifetest {__version__}"]
    assert "Pump P-7" in report.text and "For the consumer" in report.text and EXCEEDS not in report.text
    assert len(report.charts) == 4


def test_the_printed_boundaries_have_the_printed_risks(client):
    plan = client.plan_sequential(**NEED)
    rows = [row for row in Report(client.create_report(plan)).rows if len(row) == 3 and row[0].isdigit()]
    rows = [row for row in rows if "%" not in row[1]]
    typed = acceptance_pb2.EvaluatePlanRequest(plan={"acceptable_mtbf": 2000, "rejectable_mtbf": 1000})
    for _, *cells in rows:
        reject, accept = (0 if cell == "–" else float(cell.replace(",", "")) for cell in cells)
        typed.plan.boundaries.add(reject_time=reject, accept_time=accept)
    again = client.call(typed).plan
    assert (again.producer_risk, again.consumer_risk) == (plan.producer_risk, plan.consumer_risk)


def test_results_that_were_sent_in_are_never_printed(client):
    forged = client.plan_fixed(**NEED, units=10).to_message()
    forged.reject_failures = 20
    forged.rule, forged.notes[:] = "FORGED", ["FORGED"]
    forged.trade_offs.add(units=987_654)
    true = client.call(acceptance_pb2.EvaluatePlanRequest(plan=forged)).plan
    run = client.start_run(forged)
    for subject in (forged, run):
        report = Report(client.create_report(subject))
        assert "FORGED" not in report.text and "987,654" not in report.text
        assert report.row("Consumer's:")[-1] == f"{readable(100 * true.consumer_risk, 4)}%"
        assert report.text.index(EXCEEDS) < report.text.index(true.rule)


def test_a_design_request_keeps_its_inputs_notes_and_trade_offs(client):
    need = {"acceptable_reliability": 0.95, "rejectable_reliability": 0.9, "mission_time": 123.456789}
    need |= {"producer_risk": 0.1, "consumer_risk": 0.1, "scheme": "NUT"}
    plan, request = client.plan_fixed(**need), Client.plan_fixed.request(**need)
    report = Report(client.create_report(request))
    assert report.row("Mission time") == ["123.456789"]
    assert plan.notes[0] in report.text
    exported = csv_rows(client.export_table(request, table="trade_offs"))
    assert [float(row["duration"]) for row in exported] == [row.duration for row in plan.trade_offs]


@pytest.mark.parametrize(
    ("method", "arguments"),
    [
        ("plan_fixed", NEED | {"scheme": "NUT", "units": 30, "shape": 2}),
        ("plan_fixed", NEED | {"scheme": "NMr", "units": 3, "acceleration_factor": 4}),
        ("plan_two_stage", NEED),
        ("plan_attribute", FRACTIONS | {"lot_size": 500}),
        ("plan_attribute", FRACTIONS | {"stages": 2}),
        ("plan_sequential_attribute", FRACTIONS),
        ("plan_variables", FRACTIONS),
        ("plan_demonstration", {"reliability": 0.9, "confidence": 0.9}),
        ("plan_demonstration", {"mtbf": 1000, "confidence": 0.9, "failures": 2}),
        ("plan_estimation", {"relative_error": 0.3}),
    ],
)
def test_every_kind_of_plan_has_a_report_and_a_table(client, method, arguments):
    result, request = getattr(client, method)(**arguments), getattr(Client, method).request(**arguments)
    report = Report(client.create_report(request))
    assert (getattr(result, "rule", None) or result.summary) in report.text
    assert "Sign-off" in report.text and "None" not in report.text
    assert csv_rows(client.export_table(request))


def test_a_few_chosen_levels_are_listed_but_not_joined_into_a_curve(client):
    plan = client.plan_fixed(**NEED)
    request = acceptance_pb2.EvaluatePlanRequest(plan=plan.to_message(), levels=[700, 5000])
    assert [row["mtbf"] for row in csv_rows(client.export_table(request))] == ["700.0", "5000.0"]
    assert client.draw_chart(request) == client.draw_chart(plan)


def test_tables_keep_every_digit(client):
    plan = client.plan_sequential(**NEED, units=3)
    curve = csv_rows(client.export_table(plan, table="operating_characteristic"))
    assert [float(row["accept_probability"]) for row in curve] == [point.accept_probability for point in plan.curve]
    limits = csv_rows(client.export_table(plan))
    assert [float(row["accept_time"] or 0) for row in limits] == [row.accept_time or 0 for row in plan.boundaries]


@pytest.mark.parametrize(("format", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_each_format_is_the_same_bytes_in_any_process(client, local, format, start):
    plan = client.plan_fixed(**NEED, units=10)
    chart = client.draw_chart(plan, format=format)
    assert chart.content.startswith(start) and format in chart.media_type
    assert local.draw_chart(plan, format=format) == chart


def test_a_report_holds_the_very_chart_that_is_drawn_alone(client):
    plan = client.plan_two_stage(**NEED)
    assert client.draw_chart(plan, chart="boundaries").content in Report(client.create_report(plan)).charts


def test_plans_share_a_chart_only_if_they_share_its_axes(client):
    fixed, staged = client.plan_fixed(**NEED), client.plan_two_stage(**NEED)
    assert {"Fixed", "Two-stage"} <= set(svg_texts(client.draw_chart(fixed, staged, chart="expected_time").content))
    with refused("differ", "NOT_APPLICABLE"):
        client.draw_chart(fixed, client.plan_attribute(**FRACTIONS))
    with refused("choose from operating_characteristic, expected_time$", "NOT_APPLICABLE"):
        client.draw_chart(fixed, staged, chart="boundaries")
    with refused("chart_plans", "LIMIT_EXCEEDED"):
        client.draw_chart(*[fixed] * 41)


def test_refusals_name_their_cause(client):
    with refused("subject: is required"):
        client.call(reports_pb2.CreateReportRequest())
    with refused("subjects: is required"):
        client.draw_chart()
    with refused("can't report on a str"):
        client.create_report("plan")
    with refused("consumer_risk: must be between"):
        client.create_report(Client.plan_fixed.request(**NEED | {"consumer_risk": 10}))
    with refused("has no chart", "NOT_APPLICABLE"):
        client.draw_chart(Client.plan_estimation.request(relative_error=0.3))
    with refused("title_length", "LIMIT_EXCEEDED"):
        client.create_report(client.plan_fixed(**NEED), title="x" * 201)
