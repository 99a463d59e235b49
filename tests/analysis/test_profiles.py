"""Step and ramp stress. Expected values are ReliaSoft's published example, and SciPy's quadrature and search."""

import io

import numpy as np
import openpyxl
import pytest
from scipy import integrate, optimize, stats

from lifetest import LifeData
from tests.support.refusals import refused

ENDS = [250, 350, 370, 380, 390, 400]
FAILURES = [280, 310, 330, 352, 360, 366, 371, 374, 378, 381, 385]


def steps(unit=1.0):
    return [{"end": end * unit, "value": volts} for volts, end in enumerate(ENDS, start=2)]


@pytest.mark.parametrize("unit", [1, 3600, 1e-4])
def test_the_voltage_example(client, unit):
    asked = {"profile": steps(unit), "use": {"power": 2}, "quantiles": [0.1], "sides": "lower"}
    fit = client.fit_accelerated(LifeData(unit * np.array(FAILURES)), **asked, interval_method="wald")
    assert (fit.quantiles[0].value / unit, fit.quantiles[0].lower / unit) == pytest.approx(
        (507.9439, 300.5039), rel=1e-5
    )
    assert fit.parameters["exponent"].value == pytest.approx(3.998468, rel=1e-5)
    assert fit.model.parameters == pytest.approx({"shape": 2.678288, "scale": 1176.85 * unit}, rel=1e-5)
    assert fit.log_likelihood + 11 * np.log(unit) == pytest.approx(-48.88882, abs=1e-5)


def test_profiles_that_never_change_give_the_constant_stress_fit(client):
    motors = client.read_life_data(dataset="imotor")
    celsius, asked = motors.extra_columns[0].numbers, {"use": {"eyring": 130}, "quantiles": [0.1]}
    flat = [{"end": end, "value": level, "profile": f"{level:g}"} for level in set(celsius) for end in (500, np.inf)]
    held, stepped = (
        client.fit_accelerated(motors.data, "lognormal", **how, **asked, interval_method="likelihood")
        for how in ({"stresses": {"eyring": celsius}}, {"profile": flat, "unit_profiles": celsius})
    )
    assert stepped.log_likelihood == pytest.approx(held.log_likelihood)
    for end in ("value", "lower", "upper"):
        assert getattr(stepped.quantiles[0], end) == pytest.approx(getattr(held.quantiles[0], end), rel=1e-4)


@pytest.mark.slow
def test_ramps_a_rest_a_constant_stress_a_factor_and_censoring_together(client):
    def volts(time, fast):
        return 0 if 100 < time <= 130 else time / 20 if time <= 100 else 5 + (time - 130) * (0.05 if fast else 0.01)

    lower = [70, 90, 140, 160, 185, 200, 150, 95, 180, 230, 290, 330, 400, 135, 260, 60]
    upper = [70, 90, 140, 160, 185, None, 175, 95, 180, 230, 290, 330, None, 135, 300, 60]
    fast, celsius, lots = [True] * 7 + [False] * 9, [80, 60] * 8, list("aabbaabbabbaabba")

    def log_likelihood(x):
        intercept, exponent, energy, shift, shape = x
        total = 0
        for low, high, quick, heat, lot in zip(lower, upper, fast, celsius, lots, strict=True):
            scale = np.exp(
                intercept + energy * (1 / (heat + 273.15) - 1 / 343.15) / 8.617333262e-5 + shift * (lot == "b")
            )

            def pace(time, quick=quick, scale=scale):
                return volts(time, quick) ** exponent / scale

            first, last = (
                integrate.quad(pace, 0, t or 0, points=[100, 130] if (t or 0) > 130 else None)[0] for t in (low, high)
            )
            law = stats.weibull_min(shape)
            total += np.log(
                law.pdf(first) * pace(low) if low == high else law.sf(first) - (law.sf(last) if high else 0)
            )
        return total

    profile = [
        {"profile": name, "end": end, "start_value": start, "value": value}
        for name, top in (("fast", 18.5), ("slow", 7.7))
        for end, start, value in ((100, 0, 5), (130, None, 0), (400, 5, top))
    ]
    fit = client.fit_accelerated(
        LifeData.from_intervals(lower, upper),
        stresses={"arrhenius": celsius},
        profile=profile,
        unit_profiles=["fast" if quick else "slow" for quick in fast],
        factors={"lot": lots},
        use={"power": 1, "arrhenius": 70},
        replicates=199,
    )
    names = ("exponent", "activation_energy", "lot=b", "shape")
    found = [np.log(fit.model.parameters["scale"]), *(fit.parameters[name].value for name in names)]
    assert log_likelihood(found) == pytest.approx(fit.log_likelihood, abs=1e-3)
    assert np.abs(optimize.approx_fprime(found, log_likelihood, 1e-6)).max() < 0.02
    assert fit.bounds.method == "bootstrap"


def test_equivalent_ages(client):
    fit = client.fit_accelerated(LifeData(FAILURES), profile=steps(), use={"power": 2}, interval_method="wald")
    assert fit.equivalent.data.upper[0] == pytest.approx(250 + 30 * 1.5**3.998468, rel=1e-5)


def test_what_has_no_answer_says_why(client):
    with refused("row 11: this unit ran to 385, but its stress profile ends at 381"):
        client.fit_accelerated(LifeData(FAILURES), profile=[*steps()[:4], {"end": 381, "value": 6}], use={"power": 2})
    with refused(r"profile\[2\].end: is not after"):
        client.fit_accelerated(LifeData(FAILURES), profile=steps()[::-1], use={"power": 2})
    with refused("single ramp", "NO_FINITE_ESTIMATE"):
        client.fit_accelerated(
            LifeData(FAILURES), profile=[{"end": 400, "start_value": 0, "value": 7}], use={"power": 2}
        )
    with refused("all failures are at one level", "NO_FINITE_ESTIMATE"):
        client.fit_accelerated(LifeData(FAILURES[:3]), profile=steps(), use={"power": 2})
    with refused("unit_profiles, row 2: there is no profile 'b'"):
        client.fit_accelerated(LifeData([3, 4]), profile=steps(), unit_profiles=["", "b"], use={"power": 2})


PLAIN = [(250, None, 2), (350, None, 3), (370, None, 4.5)]


@pytest.mark.parametrize(
    ("text", "options", "expected", "doubts"),
    [
        ("Step;From (h);To (h);Volts\n1;0;250;2\n2;250;350;3\n3;350;370;4,5\n", {}, PLAIN, 0),
        ("Duration (h),Voltage\n250,2 V\n100,3 V\n20,4.5 V\n", {}, PLAIN, 0),
        ("Time (h),Voltage\n250,2\n350,3\n370,4.5\n", {}, PLAIN, 1),
        ("Time (h),Voltage\n0,2\n250,3\n", {}, [(250, None, 2), (np.inf, None, 3)], 1),
        ("Time (h),Voltage\n0,2\n250,3\n250,5\n300,5\n", {"ramps": True}, [(250, 2, 3), (300, None, 5)], 0),
        ("Until (h),Temp (C)\n10,-40 to 85 °C\n30,85\n", {}, [(10, -40, 85), (30, None, 85)], 0),
    ],
)
def test_profile_layouts(local, text, options, expected, doubts):
    read = local.read_profile(text.encode(), **options)
    assert [(step.end, step.start_value, step.value) for step in read.profile] == expected
    assert (len(read.doubts), read.time_unit) == (doubts, "h")


def test_from_one_workbook_to_a_report(lifetest, tmp_path):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [["Time (h)", "Volts"], *([time, 3] for time in FAILURES)]:
        book.active.append(row)
    sheet = book.create_sheet("Profile")
    for row in [["To (h)", "Volts"], *([end, volts] for volts, end in enumerate(ENDS, start=2))]:
        sheet.append(row)
    book.save(content)
    (path := tmp_path / "test.xlsx").write_bytes(content.getvalue())
    asked = ["--stress", "volts=power", "--use", "volts=2", "--report", tmp_path / "r.html", "--replicates", 199]
    assert "B10 life is 507.9 h" in lifetest("accelerated", path, "--sheet", "Sheet", "--profile", path, *asked)
    assert "Stress profile" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("counts", [[5, 9, 6], [2, 5, 6, 7, 4, 3]])
def test_a_ridge_is_no_estimate(client, counts):
    """Two inspections can't fix three parameters. With five, SciPy's profile is level to 0.002 from exponent 128 on."""
    ends = ENDS[: len(counts) - 1]
    with refused("no clear peak", "NO_FINITE_ESTIMATE"):
        data = LifeData.from_intervals([0, *ends], [*ends, None], counts)
        client.fit_accelerated(data, profile=steps(), use={"power": 2})


def test_a_failure_found_within_a_rest_is_named(client):
    rested = [{"end": 100, "value": 2}, {"end": 200, "value": 0}, {"end": 300, "value": 4}]
    with refused("row 2: a failure by 180, with the stress at 0"):
        data = LifeData.from_intervals([50, 120, 220, 250], [50, 180, 220, 250])
        client.fit_accelerated(data, profile=rested, use={"power": 2})
