"""Growth tests, against the published examples in ../shared/reference and SciPy."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from lifetest import Client
from tests.presentation.reading import Report, svg_texts
from tests.support.reference import shared
from tests.support.refusals import refused

COUNTS = {"ends": [62, 100, 187, 210, 350, 500], "failures": [12, 6, 15, 3, 18, 16]}
START = {"initial_mtbf": 48, "first_phase": 500}


def recomputed(name):
    return next(it for it in json.loads(shared("published-examples.json").read_text()) if it["id"] == name)[
        "recomputed"
    ]


@pytest.mark.parametrize("unit", [1, 3600, 1e-6])
def test_the_helicopter_example_in_any_unit_of_time(client, unit):
    expected = recomputed("crow-grouped-helicopter")
    law = client.analyze_repairs(grouped=COUNTS | {"ends": [unit * end for end in COUNTS["ends"]]}).power_law
    found = [law.shape.value, law.rate_coefficient * unit**law.shape.value, law.present_mtbf.value / unit]
    assert found == approx([expected["shape"], expected["coefficient"], expected["mtbf_at_end"]], rel=2e-6)


def test_the_tests_of_counts_are_near_the_chi_square_table(client):
    found, ends = client.analyze_repairs(grouped=COUNTS), np.array([0, *COUNTS["ends"]]) / 500
    fitted = 70 * np.diff(ends**found.power_law.shape.value)
    pearson = stats.chisquare(COUNTS["failures"], fitted, ddof=1)
    assert found.fit_test.statistic == approx(pearson.statistic) and found.fit_test.p_value == approx(
        pearson.pvalue, abs=0.04
    )
    gain = 2 * np.sum(COUNTS["failures"] * np.log(fitted / (70 * np.diff(ends))))
    assert found.interval_trend.statistic == approx(gain, rel=1e-5)
    assert found.interval_trend.p_value == approx(stats.chi2.sf(gain, 1), abs=0.03)
    assert (
        "speak against" in client.analyze_repairs(grouped={"ends": [1, 2, 3], "failures": [20, 2, 20]}).assumptions[2]
    )


def test_one_sided_bounds_and_counts_with_no_estimate(client):
    both, lower = (client.analyze_repairs(grouped=COUNTS, **it) for it in ({"confidence": 0.8}, {"sides": "lower"}))
    assert lower.power_law.present_mtbf.lower == approx(both.power_law.present_mtbf.lower)
    early = client.analyze_repairs(grouped={"ends": [10, 20], "failures": [5, 0]})
    assert early.power_law is None and early.mtbf.lower == approx(40 / stats.chi2.ppf(0.95, 12))
    with refused("grouped.ends, row 2: must be above"):
        client.analyze_repairs(grouped={"ends": [10, 10], "failures": [5, 1]})


def test_counts_from_a_file_to_a_report(client, lifetest, tmp_path):
    rows = zip([0, *COUNTS["ends"]], COUNTS["ends"], COUNTS["failures"], strict=False)
    (path := tmp_path / "crow.csv").write_text("from,to,failures\n" + "".join(f"{a},{b},{n}\n" for a, b, n in rows))
    printed = lifetest("repairs", str(path), "--strict", "--report", str(tmp_path / "r.html"))
    assert "0.8136" in printed and "8.779" in printed and "The power law" in (tmp_path / "r.html").read_text("utf-8")
    exported = client.export_table(Client.analyze_repairs.request(grouped=COUNTS), table="data").csv
    assert client.read_histories(exported.encode(), strict=True).grouped.failures == COUNTS["failures"]
    with refused('row 3: "70" in column "from" is not the end of the interval before'):
        client.read_histories(b"from,to,failures\n0,62,12\n70,100,6")
    totals = client.read_histories(b"Hours,Failures\n100,5\n200,8\n300,10\n400,11")
    assert totals.doubts[0].choices[1].outcome == "4 intervals: 11 failures"


def test_the_handbooks_idealised_curve_solved_for_each_of_its_three(client):
    expected = recomputed("growth-plan-idealised")
    for time, mtbf, failures in zip(
        (3000, 4000, 5000, 5500), expected["final_mtbf"], expected["failures"], strict=True
    ):
        plan = client.plan_growth(**START, growth_rate=0.3, test_time=time)
        assert (plan.final_mtbf, plan.failures) == approx((mtbf, failures), rel=1e-6)
        assert client.plan_growth(**START, growth_rate=0.3, target_mtbf=mtbf).test_time == approx(time, rel=1e-5)
        assert client.plan_growth(**START, test_time=time, target_mtbf=mtbf).growth_rate == approx(0.3, rel=1e-5)
    with refused("the curve starts at 68.57", "NO_SUCH_PLAN"):
        client.plan_growth(**START, growth_rate=0.3, target_mtbf=60)


@pytest.mark.parametrize(
    ("failures", "standing"), [([12, 6, 5, 4], "not shown to be off"), ([20, 19, 22, 20], "behind")]
)
def test_a_test_is_drawn_against_its_plan(client, failures, standing):
    seen = {"ends": [500, 1000, 1500, 2000], "failures": failures}
    request = Client.plan_growth.request(**START, growth_rate=0.3, target_mtbf=140, grouped=seen)
    report = Report(client.create_report(request))
    assert f"After 2,000 the test is {standing} the plan's {48 * 4**0.3 / 0.7:.1f}" in report.text
    assert {"Planned", "Power law fit", "Mean so far"} <= set(svg_texts(report.charts[0]))


def test_without_a_power_law_the_mean_so_far_is_set_against_the_plans_mean(client):
    """By hand, the plan's mean at 2,000 is 48 * 4^0.3 = 72.75, and its MTBF then is 103.9."""
    early = {"ends": [1000, 2000], "failures": [30, 0]}
    summary = client.plan_growth(**START, growth_rate=0.3, test_time=5000, grouped=early).summary
    assert "not shown to be off the plan's 72.75: its mean MTBF so far" in summary


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        # By hand: 48 * 10^0.999 / 0.001.
        ({"test_time": 5000}, "even a growth rate of 0.999 gives 478,896"),
        ({"growth_rate": 0.3}, "at this growth rate it takes more than"),
        ({"growth_rate": 0.001}, "at this growth rate it takes more than"),
    ],
)
def test_a_target_out_of_reach_is_refused(local, given, cause):
    with refused(f"target_mtbf: is out of reach: .*{cause}", "NO_SUCH_PLAN"):
        local.plan_growth(**START, **given, target_mtbf=1e20)
