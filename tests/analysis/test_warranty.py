"""Warranty returns, against ReliaSoft's published example, SciPy's quadrature, and units sold day by day."""

import json
import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

from lifetest import Client
from tests.calibration.simulators.warranty import chart_of, sold_and_returned
from tests.presentation.reading import Report, csv_rows
from tests.support.reference import shared
from tests.support.refusals import refused

CHART = {"shipped": [100, 140, 150], "returns": [[3, 3, 5], [None, 2, 4], [None, None, 4]]}


def parameters(result):
    return [result.fit.parameters[name].value for name in ("shape", "scale")]


@pytest.mark.parametrize(("dated", "key"), [("end", "recomputed"), ("within", "as_intervals")])
def test_the_published_example(client, dated, key):
    examples = json.loads(shared("published-examples.json").read_text())
    expected = next(it for it in examples if it["id"] == "warranty-nevada")[key]
    result = client.analyze_warranty(**CHART, periods=1, returns_dated=dated)
    assert parameters(result) == approx([expected["shape"], expected["scale"]], rel=2e-6)
    assert [it.forecast.expected for it in result.shipments] == approx(expected["next_month"], rel=2e-6)
    assert result.forecast[0].expected == approx(expected["total"], rel=2e-6) and result.returns_dated == dated


@pytest.mark.parametrize(("starts_next", "length"), [(False, None), (True, None), (False, 2.5)])
def test_the_default_dating_by_quadrature(client, starts_next, length):
    def back_by(period, shape, scale):
        def failed(age):
            return -math.expm1(-((min(age, length or age) / scale) ** shape))

        kink = [length] if length and period - 1 < length < period else None
        return integrate.quad(failed, period - 1 + starts_next, period + starts_next, points=kink)[0] if period else 0

    def misfit(logs):
        shares = [back_by(period, *np.exp(logs)) for period in range(4)]
        return -(np.log(np.diff(shares)) @ [9, 7, 5] + np.log1p(-np.array(shares[1:])) @ [146, 134, 89])

    best = np.exp(optimize.minimize(misfit, [0, 3], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-12}).x)
    asked = {"returns_start_next": starts_next, "warranty_length": length, "future_shipments": [200]}
    result, shares = client.analyze_warranty(**CHART, **asked, periods=2), [back_by(k, *best) for k in range(6)]
    assert parameters(result) == approx(best, rel=1e-4) and result.returns_dated == "throughout"
    coming = [
        out * (shares[seen + 2] - shares[seen]) / (1 - shares[seen]) for seen, out in ((3, 89), (2, 134), (1, 146))
    ]
    coming.append(200 * shares[2 - starts_next])
    assert [it.forecast.expected for it in result.shipments] == approx(coming, rel=1e-3)
    assert result.total.expected == approx(sum(it.expected for it in result.forecast)) == approx(sum(coming), rel=1e-3)


def test_only_the_default_finds_the_truth_of_units_sold_day_by_day(client):
    draw = np.random.default_rng(1)
    sold, back = sold_and_returned(lambda units: draw.exponential(40, units), 6, 30_000, draw)
    chart = {"shipped": [30_000] * 6, "returns": chart_of(sold, back, 6), "periods": 3, "cost_per_return": 50}
    right, within, end = (client.analyze_warranty(**chart, returns_dated=it) for it in (None, "within", "end"))
    assert right.fit.parameters["shape"].value == approx(1, abs=0.03) and not any(it.worse for it in right.shipments)
    assert within.fit.parameters["shape"].lower > 1.2 and end.fit.parameters["shape"].lower > 1.7
    assert right.total.expected == approx(np.sum((back >= 6) & (back < 9)), rel=0.04)
    assert (right.total.cost, right.total.upper_cost) == approx((50 * right.total.expected, 50 * right.total.upper))
    assert "misses the returns at some ages" in " ".join(end.notes) and "don't contradict" in right.assumptions[1]


def test_nothing_is_forecast_beyond_the_warranty(client):
    result = client.analyze_warranty(**CHART, warranty_length=3, periods=6)
    assert [it.expected > 0 for it in result.forecast] == [True] * 3 + [False] * 3
    assert (result.forecast[-1].lower, result.forecast[-1].upper) == (0, 0)


def test_a_worse_shipment_is_flagged_with_the_number_compared_allowed_for(client):
    """With one period each, a shipment's returns are hypergeometric."""
    shipments = [
        {"name": name, "units": 1000, "returns": [count]} for name, count in zip("ABCD", (9, 30, 11, 8), strict=True)
    ]
    result = client.analyze_warranty(shipments, distribution="exponential")
    assert [it.worse for it in result.shipments] == [False, True, False, False] and "Shipment B does" in result.summary
    assert result.least_p_value == approx(4 * stats.hypergeom.sf(29, 4000, 58, 1000), rel=0.1)


@pytest.mark.parametrize(
    ("asked", "problem", "reason"),
    [
        ({"shipped": [10, 9], "returns": [[6, 5], [None, 1]]}, r"shipments\[1\].*reach 11 in its 2nd period", None),
        ({"shipped": [10, 9], "returns": [[1, 2], [3, 1]]}, "row 2: holds a return in period 1, before", None),
        (CHART | {"warranty_length": 1}, "3rd period, after a warranty of 1", None),
        (CHART | {"future_shipments": [5, 5], "periods": 1}, "go beyond the 1 period", None),
        (CHART | {"shipped": [10**9] * 3}, "units", "LIMIT_EXCEEDED"),
        (CHART | {"periods": 601}, "warranty_periods", "LIMIT_EXCEEDED"),
        ({"shipped": [10], "returns": [[0, 0]]}, "no unit has come back", "NO_FINITE_ESTIMATE"),
        ({"shipped": [100], "returns": [[4]]}, "Give a known_shape", "NO_FINITE_ESTIMATE"),
    ],
)
def test_bad_input_names_its_cause(client, asked, problem, reason):
    with refused(problem, reason or "INVALID_ARGUMENT"):
        client.analyze_warranty(**asked)


def test_the_report_and_its_data_read_back(client):
    request = Client.analyze_warranty.request(**CHART, periods=2, cost_per_return=100)
    result, report = client.call(request), Report(client.create_report(request))
    assert result.summary in report.text and len(report.charts) == 2 and result.assumptions[0] in report.text
    assert [float(row["upper_cost"]) for row in csv_rows(client.export_table(request))] == [
        100 * it.upper for it in result.forecast
    ]
    again = client.read_warranty(client.export_table(request, table="data").csv.encode(), strict=True)
    assert parameters(client.analyze_warranty(again)) == approx(parameters(result))


def test_a_tail_beyond_the_draws_is_not_called_conservative(client):
    labels = [client.analyze_warranty(**CHART, confidence=it).total.exactness for it in (0.99, 0.999999)]
    assert labels == ["conservative", "approximate"]


@pytest.mark.parametrize("length", [1, 0.5])
def test_a_warranty_of_one_period_spans_two_counts(local, length):
    """Two counts fix both parameters, so SciPy's quadrature of the fit must give them back."""
    chart = {"shipped": [10_000], "returns": [[160, 40, 0]], "warranty_length": length}
    shape, scale = parameters(local.analyze_warranty(**chart))
    law = stats.weibull_min(shape, scale=scale)
    first = integrate.quad(law.cdf, 0, length)[0] + (1 - length) * law.cdf(length)
    assert (first, law.cdf(length)) == approx((0.016, 0.02), rel=1e-4)


def test_a_warranty_that_covers_one_count_needs_a_shape(local):
    chart = {"shipped": [1000], "returns": [[20, 0]], "warranty_length": 1, "returns_dated": "within"}
    with refused("a warranty of 1 covers only each shipment's first count", "NO_FINITE_ESTIMATE"):
        local.analyze_warranty(**chart)
    assert local.analyze_warranty(**chart, distribution="exponential").fit.mean.value == approx(-1 / math.log(0.98))
    with refused("too few periods of age", "NO_FINITE_ESTIMATE"):
        local.analyze_warranty(shipped=[1000], returns=[[20]])
