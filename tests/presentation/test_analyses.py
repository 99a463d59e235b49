import hashlib

import pytest
from matplotlib.figure import Figure
from pytest import approx

from lifetest import Client, LifeData
from lifetest.formatting import readable
from lifetest_server.distributions.families import Distribution
from lifetest_server.presentation.charts.paper import Paper
from tests.presentation.reading import Report, csv_rows, in_percent, printed, svg_texts
from tests.support import rounded
from tests.support.refusals import refused

DATA = LifeData([480, 700, 900, 1300, 1750], [2000] * 15, time_unit="h")


def test_a_report_states_what_the_methods_answer(client):
    options = {"quantiles": [0.1], "times": [500], "age": 100, "confidence": 0.95, "seed": 7}
    request, fit = Client.fit.request(DATA, **options), client.fit(DATA, **options)
    report = Report(client.create_report(request))
    assert report.row("Shape") == printed(fit.parameters["shape"])
    assert report.row("B10 life (h)") == printed(fit.quantiles[0])
    assert report.row("Reliability at 500 h") == printed(fit.reliability[0], in_percent)
    assert report.row("From age 100 h: remaining B10") == printed(fit.remaining_life[0])
    assert "95% two-sided bounds" in report.text and f"{fit.bounds.exactness.capitalize()}:" in report.text
    tests, ranking = client.goodness_of_fit(DATA, seed=7), client.rank_distributions(DATA, seed=7, confidence=0.95)
    kolmogorov = next(test for test in tests.tests if test.test == "kolmogorov")
    assert report.row("Kolmogorov")[1] == readable(kolmogorov.p_value, 2)
    assert all(
        text in report.text for text in (tests.summary, ranking.summary, *fit.notes, *fit.assumptions, *ranking.notes)
    )
    exported = client.export_table(request, table="data").csv
    assert report.row("SHA-256") == [hashlib.sha256(exported.encode()).hexdigest()]
    row = next(row for row in csv_rows(client.export_table(request)) if row["quantity"] == "quantiles")
    assert (float(row["probability"]), float(row["lower"])) == (0.1, fit.quantiles[0].lower)


@pytest.mark.parametrize("family", list(Distribution))
def test_points_lie_where_the_service_puts_them_and_the_family_is_straight(client, family):
    points = client.get_plot_points(DATA, family).points
    paper = Paper.around(family, points)
    axes = Figure().add_subplot()
    paper.rule(axes, points, [], "")
    paper.points(axes, points)
    assert axes.lines[0].get_ydata() == approx([point.y for point in points])
    assert axes.get_ylim()[0] < points[0].y and points[-1].y < axes.get_ylim()[1]
    for height, text in zip(axes.get_yticks(), axes.get_yticklabels(), strict=True):
        assert paper.height(float(text.get_text()[:-1]) / 100) == approx(height)
    if family != "gamma":
        lives = client.fit(DATA, family, interval_method="wald", quantiles=paper.fractions(3)).quantiles
        left, middle, right = axes.xaxis.get_transform().transform([life.value for life in lives])
        assert middle == approx((left + right) / 2)


def test_the_band_names_its_method(client):
    chart = client.draw_chart(Client.fit.request(DATA, "lognormal", interval_method="likelihood", sides="lower"))
    assert "90% lower bounds by the profile likelihood ratio" in chart.caption
    assert {"Lognormal probability plot", "Time (h)", "90% lower bounds"} <= set(svg_texts(chart.content))


def test_with_no_failure_there_are_bounds_and_reasons(client):
    data = LifeData([], [2000] * 20)
    report = Report(client.create_report(Client.fit.request(data, "exponential")))
    assert report.row("Mean")[:2] == ["∞", readable(client.fit(data, "exponential").mean.lower)]
    assert "There is no failure to plot" in report.text and "Not available" in report.text
    with refused(".", "NO_FINITE_ESTIMATE"):
        client.create_report(data)


def test_inspected_data_carry_the_note_on_their_points(client):
    data = client.read_life_data(dataset="cracks").data
    assert "Turnbull" in client.draw_chart(Client.fit.request(data, interval_method="wald")).caption


def test_a_table_with_an_approximate_row_is_not_called_exact(client):
    data = LifeData([17.9, 28.9, 33, 41.5, 42.1, 45.6])
    report = Report(client.create_report(data))
    assert (report.row("Shape")[3], report.row("Mean life")[3]) == ("exact", "approximate")
    rows = csv_rows(client.export_table(data))
    assert list(rows[0])[-5:] == ["standard_error", "exactness", "confidence", "sides", "distribution"]
    assert {row["quantity"] for row in rows if row["exactness"] != "exact"} == {"mean"}


def test_a_single_inspection_names_the_binomial_law(client):
    data = LifeData.from_intervals([None, 1000], [1000, None], [6, 194])
    assert "Clopper–Pearson" in client.draw_chart(Client.fit.request(data, "exponential")).caption


def test_a_family_that_is_ruled_out_is_flagged_beside_the_recommended_one(client):
    data = client.read_life_data(dataset="ball_bearings").data
    request, ranking = (
        Client.fit.request(data, "exponential", sides="lower"),
        client.rank_distributions(data, sides="lower"),
    )
    report = Report(client.create_report(request))
    assert "The data rule out the exponential distribution The Weibull distribution is recommended" in report.text
    assert ["B10 life (million revolutions)", *printed(ranking.quantiles[0])[:2]] in report.rows
    assert [report.row(name)[-1] for name in ("Rayleigh", "Weibull", "Normal")] == [
        "plausible",
        "recommended",
        "ruled out",
    ]


@pytest.mark.parametrize(
    ("stated", "said"),
    [
        ({}, "rounded to the nearest step of 100 (assumed from ties)"),
        ({"resolution": 0}, "exact, as stated"),
        ({"rounding": "up"}, "rounded up to a step of 100"),
    ],
)
def test_the_inputs_state_the_rounding(client, stated, said):
    report = Report(client.create_report(LifeData(rounded.HOURS, **stated)))
    assert report.row("Recorded times") == [said]
    assert report.text.count("look rounded") == (not stated)


@pytest.mark.parametrize("known_shape", [None, 0.5])
def test_after_a_burn_in_the_points_start_from_the_line(client, known_shape):
    times = [5454, 5974, 6936, 7976, 9055, 10765, 13660, 14712, 16368, 19036]
    data = LifeData.from_intervals([*times, 20000], [*times, None], [1] * 10 + [20], [5000] * 11)
    options = {"known_shape": known_shape, "interval_method": "wald"}
    unseen = 1 - client.fit(data, times=[5000], **options).reliability[0].value
    assert (
        f"start from the {readable(100 * unseen, 3)}%" in client.draw_chart(Client.fit.request(data, **options)).caption
    )


def test_long_data_are_cut_and_say_so(client):
    data = LifeData(range(1, 251))
    assert "The first 200 of 250 rows" in client.create_report(Client.fit.request(data, interval_method="wald")).html
