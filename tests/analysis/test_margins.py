"""Tolerance limits, and stress against strength."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from lifetest import LifeData
from tests.support.refusals import refused

LOADS = [212, 247, 231, 268, 225, 254, 239, 281, 219, 243]
STRENGTHS = [342, 318, 365, 297, 351, 329, 376, 334]


@pytest.mark.parametrize(
    ("units", "content", "confidence", "sides", "k"),
    [(20, 0.95, 0.95, None, 2.760346), (20, 0.99, 0.9, "lower", 3.051543), (43, 0.9, 0.99, None, 2.222825)],
)
def test_factors_are_those_of_r_envstats(client, units, content, confidence, sides, k):
    found = client.estimate_tolerance(units=units, content=content, confidence=confidence, sides=sides)
    assert (found.k, found.lower) == (pytest.approx(k, abs=1e-6), None)


def test_limits_of_a_lognormal_sample(client):
    found = client.estimate_tolerance(LifeData(np.array(LOADS) / 1e4), content=0.9, distribution="lognormal")
    logs = np.log(LOADS) - math.log(1e4)
    assert (found.lower, found.upper) == pytest.approx(
        np.exp(logs.mean() + found.k * logs.std(ddof=1) * np.array([-1, 1]))
    )
    with refused("row 2: is no exact value"):
        client.estimate_tolerance(LifeData([1], [2]), content=0.9)


@pytest.mark.parametrize(("gap", "spread"), [(20, 7), (20, 0.01), (20, 500), (70, 7), (-30, 7)])
def test_normal_laws_have_a_closed_form(client, gap, spread):
    found = client.analyze_stress_strength(
        ("normal", {"mean": 20, "sd": 6}), ("normal", {"mean": 20 + gap, "sd": spread})
    )
    assert found.failure.value == pytest.approx(stats.norm.sf(gap / math.hypot(6, spread)), rel=1e-7, abs=0)
    assert found.failure.lower is None


def test_laws_with_thresholds_agree_with_quadrature(client):
    load, bearing = stats.weibull_min(3, 1, 2), stats.gamma(3, 3, 2)
    found = client.analyze_stress_strength(
        ("weibull", {"scale": 2, "shape": 3, "threshold": 1}), ("gamma", {"scale": 2, "shape": 3, "threshold": 3})
    )
    assert found.failure.value == pytest.approx(
        integrate.quad(lambda x: load.pdf(x) * bearing.cdf(x), 3, 9)[0], rel=1e-6
    )


def test_against_a_fixed_load_the_bound_is_the_noncentral_ts(client):
    found = client.analyze_stress_strength(("normal", {"mean": 290, "sd": 1e-6}), LifeData(STRENGTHS), sides="lower")
    seen = (np.mean(STRENGTHS) - 290) / np.std(STRENGTHS, ddof=1) * math.sqrt(8)
    assert stats.nct.cdf(seen, 7, stats.norm.ppf(found.reliability.lower) * math.sqrt(8)) == pytest.approx(
        0.9, abs=0.01
    )
    assert (found.failure.lower, found.failure.upper) == (0, pytest.approx(1 - found.reliability.lower))


def test_two_columns_of_a_sheet(client, lifetest, tmp_path):
    rows = [f"{load};{strength}" for load, strength in zip(LOADS, [*STRENGTHS, "", ""], strict=True)]
    (path := tmp_path / "bracket.csv").write_text("\n".join(["Peak load (MPa);Breaking (MPa)", *rows]))
    said = lifetest("stress-strength", path, "--stress-group", "Peak load (MPa)", "--strength-group", "Breaking (MPa)")
    expected = stats.norm.sf((np.mean(STRENGTHS) - np.mean(LOADS)) / math.hypot(np.std(LOADS), np.std(STRENGTHS)))
    assert f"is {100 * expected:.4g}% (" in said and f"SD {np.std(LOADS):.4g} MPa" in said
