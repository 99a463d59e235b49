import hashlib

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from lifetest import Client, LifeData
from lifetest.formatting import readable
from lifetest.result import wrap
from lifetest_server.presentation import products
from lifetest_server.presentation.charts.degradation import degradation_chart
from tests.presentation.reading import Report, csv_rows, in_percent, printed, svg_texts
from tests.support import rounded


def test_an_accelerated_test(client):
    read = client.read_life_data(dataset="imotor")
    name = "_<b>$T$"
    asked = {"stresses": {name: read.extra_columns[0].numbers}, "laws": {name: "arrhenius"}, "use": {name: 130}}
    asked |= {"quantiles": [0.1], "interval_method": "likelihood"}
    request, fit = Client.fit_accelerated.request(read.data, **asked), client.fit_accelerated(read.data, **asked)
    report = Report(client.create_report(request))
    assert report.row("Activation energy (eV)") == printed(fit.parameters["activation_energy"])
    assert report.row("In use: B10") == printed(fit.quantiles[0])
    assert report.row("150") == ["10", "0", *printed(fit.levels[0].acceleration_factor)]
    assert list(csv_rows(client.export_table(request, table="fit_tests"))[0])[-4:] == [
        "error",
        "exactness",
        "textbook_p_value",
        "distribution",
    ]
    assert all(note in report.text for note in (*fit.notes, *fit.assumptions)) and "b" not in report.tags
    by_level, life_stress = ({text.strip() for text in svg_texts(chart)} for chart in report.charts)
    assert {f"{name} 150 (no failure)", f"{name} 220", f"In use: {name} 130"} <= by_level
    assert {f"{name} (°C)", "B10 to B90", "In use"} <= life_stress
    assert report.row("SHA-256") == [
        hashlib.sha256(client.export_table(request, table="data").csv.encode()).hexdigest()
    ]


def test_two_stresses_get_a_panel_each(client):
    read = client.read_life_data(dataset="capacitor")
    stresses = dict(zip(("arrhenius", "power"), (column.numbers for column in read.extra_columns), strict=True))
    request = Client.fit_accelerated.request(read.data, stresses=stresses, interval_method="wald")
    chart = client.draw_chart(request, chart="life_stress")
    assert {"arrhenius (°C)", "power"} <= set(svg_texts(chart.content)) and "held at their means" in chart.caption


def test_repair_histories(client):
    histories = client.read_histories(dataset="repair_histories").histories
    request, repairs = Client.analyze_repairs.request(histories), client.analyze_repairs(histories)
    report = Report(client.create_report(request))
    assert repairs.summary in report.text
    assert report.row("Pooled MTBF") == [*printed(repairs.mtbf), repairs.mtbf.exactness]
    assert report.row("Power law: MTBF")[:3] == printed(repairs.power_law.present_mtbf)
    assert f"Power law, shape {readable(repairs.power_law.shape.value, 3)}" in svg_texts(report.charts[0])
    steps = csv_rows(client.export_table(request, table="mean_cumulative"))
    assert [float(step["upper"]) for step in steps] == [step.upper for step in repairs.mean_cumulative]
    exported = client.export_table(request, table="data").csv.encode()
    assert client.read_histories(exported).histories == histories


def test_histories_with_no_failure_have_no_chart(client):
    report = Report(client.create_report(Client.analyze_repairs.request([{"end": 500}])))
    assert "no failure to draw" in report.text and not report.charts


def test_a_field_model(client):
    data = client.read_life_data(dataset="lfp1370").data
    report = Report(client.create_report(Client.fit_field_model.request(data, "defective")))
    assert report.row("Fraction") == printed(
        client.fit_field_model(data, "defective").parameters["fraction"], in_percent
    )
    assert {"Defective model", "90% two-sided bounds"} <= set(svg_texts(report.charts[0]))


def asked_for(local, request):
    """A report, and the requests that were made for it."""
    asked = []

    def ask(question):
        asked.append(question)
        return wrap(local.call(question))

    return Report(products.report(ask, request, "html", "", "", "", [])["html"]), asked


def test_a_field_model_is_tested_once_and_bounded_at_few_times(local):
    data = local.read_life_data(dataset="lfp1370").data
    report, asked = asked_for(local, Client.fit_field_model.request(data, "defective", test_fit=True, replicates=199))
    fits = [(it.test_fit, len(it.times)) for it in asked if it.DESCRIPTOR.name == "FitFieldModelRequest"]
    assert fits == [(True, 0), (False, 10)]
    assert report.row("Anderson–Darling")[2] == "not rejected"


def test_the_parts_of_a_sample_keep_its_rounding_and_errors(local):
    data = LifeData(rounded.HOURS, resolution=100, rounding="up").to_message()
    data.time_errors[:] = [5] * 20
    for request in (
        Client.fit_modes.request(data, "ab" * 10, interval_method="wald"),
        Client.fit_accelerated.request(data, stresses={"power": [10, 20] * 10}, interval_method="wald"),
        Client.forecast_failures.request(data, period=100, ages=[100]),
    ):
        report, asked = asked_for(local, request)
        assert report.row("Recorded times") == ["rounded up to a step of 100"] and report.row("Errors of the times")
        parts = [it.data for it in asked if hasattr(it, "data")]
        assert all(
            (it.resolution, it.rounding, len(it.time_errors)) == (100, data.rounding, len(it.lower)) for it in parts
        )


def test_degradation_fits_the_recommended_family_with_the_errors(local):
    request = Client.fit_degradation.request(local.read_measurements(dataset="laser_current").paths, limit=10)
    report, asked = asked_for(local, request)
    data = wrap(local.call(request)).data
    assert list(asked[-1].data.time_errors) == data.time_errors
    assert local.rank_distributions(data, skip_tests=True).fits[0].distribution == "gamma"
    assert report.row("B10")[:3] == printed(local.fit(data, "weibull", quantiles=[0.1]).quantiles[0])


def test_a_search_that_ends_on_a_boundary_is_flagged(client):
    data = LifeData([12, 30, 41, 55, 70, 96])
    assert client.fit_field_model(data, "defective").on_boundary
    assert "not settled" in client.create_report(Client.fit_field_model.request(data, "defective")).html


def test_modes_and_a_forecast(client):
    read = client.read_life_data(dataset="two_modes")
    arguments, asked = (read.data, read.extra_columns[0].texts), {"times": [5000], "interval_method": "wald"}
    report = Report(client.create_report(Client.fit_modes.request(*arguments, **asked)))
    modes = client.fit_modes(*arguments, **asked)
    assert report.row("All modes: Reliability at 5,000 km") == printed(modes.reliability[0], in_percent)
    assert all([f"{mode.mode}: Shape", *printed(mode.fit.parameters["shape"])] in report.rows for mode in modes.modes)
    report = Report(client.create_report(Client.forecast_failures.request(read.data, period=2000)))
    assert report.row("Failures in the period") == printed(client.forecast_failures(read.data, period=2000).failures)


@pytest.mark.parametrize("drift", ["linear", "exponential", "power", "logarithmic", "square_root"])
def test_a_drawn_drift_meets_the_limit_at_the_stated_time(client, drift):
    paths = [{"unit": "=A1", "times": [1, 2, 3, 4], "values": [2, 3.1, 3.9, 4.6]}]
    request = Client.fit_degradation.request(paths, limit=5, drift=drift)
    fit, axes = wrap(client.call(request)), Figure().add_subplot()
    degradation_chart(fit, wrap(request).paths, 5, "").draw(axes)
    extrapolated = next(line for line in axes.lines if line.get_linestyle() == ":")
    assert extrapolated.get_xydata()[-1] == approx(np.array([fit.units[0].time, 5]))
    assert Report(client.create_report(request)).row("=A1")[3] == readable(fit.units[0].time, 4)
    assert csv_rows(client.export_table(request))[0]["unit"] == "'=A1"


def test_the_median_without_a_model_has_bounds(local):
    """By the binomial table, the 6th and the 15th of 20 lives hold the median with at least 90% confidence."""
    report = Report(local.create_report(Client.estimate_survival.request(LifeData(list(range(1, 21))))))
    assert "90% bounds: 6 to 15" in report.text
