"""Every calculation in plain words. The figures are held against the methods' own answers."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from lifetest import Client, LifeData
from lifetest.contract import methods
from lifetest.formatting import readable
from lifetest.v1 import reports_pb2
from lifetest_server.presentation.subjects.registry import PRESENTERS
from lifetest_server.rpc.routing import route
from tests.presentation.reading import NEED, Report, csv_rows, printed, svg_texts
from tests.support.fuzz import working_requests
from tests.support.refusals import refused

A = LifeData([410, 620, 700, 850, 990, 1100, 1320], [1500], time_unit="h")
B = LifeData([1150, 1700, 1900, 2300, 2750, 3100], [3200] * 2, time_unit="h")
SUBJECTS = {field.message_type.name: field.name for field in reports_pb2.Subject.DESCRIPTOR.fields}


@pytest.fixture(scope="module")
def summaries(local):
    requests = working_requests(local)["GetDocument"]
    return {request.subject.WhichOneof("request"): local.get_document(request.subject) for request in requests}


def test_every_calculation_is_a_subject_with_a_presenter():
    """FitMany is the streamed form of Fit."""
    services = ("AnalysisService", "PlanningService", "SystemService", "DiagnosisService")
    calculations = [method for method in methods().values() if method.service.endswith(services)]
    assert all(route(method.path).is_calculation for method in calculations)
    requests = {method.request.DESCRIPTOR.name for method in calculations if not method.streams_requests}
    assert len(requests) >= 41 and not requests - set(SUBJECTS) and not requests - set(PRESENTERS)


@pytest.mark.parametrize("name", SUBJECTS.values())
def test_a_summary_opens_with_a_sentence_and_a_few_figures(summaries, name):
    document = summaries[name]
    *_, headline, figures = document.sections[0].blocks
    assert document.headline.endswith(headline.callout.text) and re.fullmatch(r"\S+( \S+){3,}\.", document.headline)
    assert 1 <= len(figures.figures.items) <= 5
    assert not any(section.detail for section in document.sections)
    assert not re.search(r"\de[+-]\d|\.\d{7}|\b(None|nan|inf)\b", repr(document))


def test_the_chart_follows_the_figures_and_detail_comes_last(client):
    document = client.get_document(A, depth="full", title="Pump P-7")
    assert document.sections[1].blocks[0].pictures.items[0].kind == "probability"
    details = [section.detail for section in document.sections]
    assert details == sorted(details) and details[-1]
    assert (document.title, document.charts, document.tables[0]) == ("Pump P-7", ["probability"], "estimates")
    assert "<img" in document._repr_html_()


def test_a_fit_gives_b10_unasked_and_a_plot_that_stands_alone(client):
    fit = client.fit(A, quantiles=[0.1])
    value, lower, upper = printed(fit.quantiles[0])
    assert client.get_document(A).headline.startswith(f"The B10 life is {value} h ({lower} to {upper} h, with 90%")
    drawn = " ".join(svg_texts(client.draw_chart(A, title="Pump <P-7>").content))
    shape = f"Weibull: shape {readable(fit.parameters['shape'].value, 4)}"
    assert all(text in drawn for text in ("Pump <P-7>", shape, "7 failures, 1 suspension", "90% two-sided bounds"))


def test_with_no_failure_the_answer_is_a_bound(client):
    """The MTBF's bound is the total time over -ln 0.1."""
    request = Client.estimate_rate.request(total_time=23_026, failures=0, sides="lower")
    assert "so the MTBF is at least 10,000, with 90% confidence" in client.get_document(request).headline


def test_one_test_has_one_p_value_in_a_report(client):
    report = Report(client.create_report(client.read_life_data(dataset="ball_bearings").data))
    assert report.row("Anderson–Darling")[1] == report.row("Weibull")[4]


def test_an_exported_table_says_its_confidence_and_family(client):
    rows = csv_rows(client.export_table(Client.fit.request(A, "lognormal", confidence=0.95, sides="lower")))
    assert {(row["confidence"], row["sides"], row["distribution"]) for row in rows} == {("0.95", "lower", "lognormal")}


def test_groups_share_a_plot_and_have_a_ratio(client):
    request = Client.compare_groups.request({"A": A, "B": B}, quantiles=[0.1])
    ratio, report = (
        client.compare_groups({"A": A, "B": B}, quantiles=[0.1]).ratios[0],
        Report(client.create_report(request)),
    )
    lives = [client.fit(data, quantiles=[0.1]).quantiles[0] for data in (A, B)]
    assert ratio.ratio.value == approx(lives[1].value / lives[0].value)
    assert report.row("B10 life, B over A") == printed(ratio.ratio)
    assert [report.row(f"{name}: B10 life (h)")[:3] for name in "AB"] == [printed(life) for life in lives]
    legend = [text for text in svg_texts(report.charts[0]) if text.startswith(("A: shape", "B: shape"))]
    assert [text.partition("; ")[2] for text in legend] == ["7 failures, 1 suspension", "6 failures, 2 suspensions"]


@pytest.mark.parametrize("sides", ["two_sided", "lower"])
def test_a_ratio_of_exponential_lives_is_close_to_the_exact_f_bounds(client, sides):
    first, second = np.random.default_rng(5).exponential([[100], [250]], (2, 9))
    ratio = (
        client.compare_groups([LifeData(first), LifeData(second)], "exponential", quantiles=[0.1], sides=sides)
        .ratios[0]
        .ratio
    )
    exact = second.mean() / first.mean() / stats.f.isf(0.05 if sides == "two_sided" else 0.1, 18, 18)
    assert ratio.lower == approx(exact, rel=0.01)


def test_fits_of_one_sample_share_a_plot_but_have_no_ratio(client):
    fits = [{"fit": Client.fit.request(A, family)} for family in ("weibull", "lognormal")]
    document = client.get_document(reports_pb2.Comparison(subjects=fits), depth="chart")
    assert document.kind == "Fits compared" and "ratios" not in document.tables
    legend = svg_texts(document.sections[1].blocks[0].pictures.items[0].svg)
    assert sum(text.startswith(("Weibull: shape", "Lognormal: log")) for text in legend) == 2


def test_any_number_of_plans_are_compared(client):
    plans = [{"plan_fixed": Client.plan_fixed.request(**NEED, units=units)} for units in range(1, 12)]
    quickest = {"plan_sequential": Client.plan_sequential.request(**NEED)}
    comparison = reports_pb2.Comparison(subjects=[*plans, quickest])
    assert "“12. Sequential” decides soonest" in client.get_document(comparison, depth="chart").headline
    assert len(csv_rows(client.export_table(comparison))) == 12
    mixed = reports_pb2.Comparison(subjects=[quickest, {"fit": Client.fit.request(A)}])
    with refused("only plans, or only fits", "NOT_APPLICABLE"):
        client.get_document(mixed)
