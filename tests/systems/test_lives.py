"""Composed laws and standby. Expected values are recomputed textbook examples, SciPy's quadrature, or simulations."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from lifetest import LifeData
from lifetest.lives import competing, in_turn, life, mixture
from lifetest.systems import component, parallel, series, standby
from tests.support.reference import example
from tests.support.refusals import refused


def weibull(shape, scale):
    return life("weibull", {"shape": shape, "scale": scale})


@pytest.mark.parametrize("unit", [1, 1e-6, 3.6e6])
def test_mixture_and_truncation(client, unit):
    law = mixture((0.1, life("exponential", {"mean": 200 * unit})), (0.9, life("exponential", {"mean": 1e4 * unit})))
    found = client.evaluate_distribution(law, times=[500 * unit], quantiles=[0.1])
    ours = found.points[0].reliability, found.points[0].hazard * unit, found.mean / unit, found.lives[0].time / unit
    assert ours == approx(tuple(example(97)[1].values()))
    normal, expected = {"mean": 1000 * unit, "sd": 700 * unit}, example(98)[1]
    found = client.evaluate_distribution(life("normal", normal, truncated=True), times=[500 * unit], quantiles=[0.05])
    ours = found.points[0].reliability, found.mean / unit, found.sd / unit, found.lives[0].time / unit
    assert (ours, found.notes) == (approx(tuple(expected.values())[:4]), [])
    found = client.evaluate_distribution("normal", normal, quantiles=[0.05])
    assert found.lives[0].time / unit == approx(expected["untruncated_B_life"])
    assert "B5 is negative" in found.notes[0]


def test_other_forms_against_scipy(client):
    def at(law, time):
        return client.evaluate_distribution(law, times=[time]).points[0].reliability

    gamma, uniform = stats.gamma(0.5, scale=40), stats.uniform(10, 80)
    laws = life("gamma", {"shape": 0.5, "scale": 40}), life("uniform", {"start": 10, "end": 90})
    assert at(competing(*laws), 30) == approx(gamma.sf(30) * uniform.sf(30))
    assert at(life(laws[0], share=0.2), 30) == approx(1 - 0.2 * gamma.cdf(30))
    assert at(life(laws[0], time_factor=2, hazard_factor=3), 30) == approx(gamma.sf(60) ** 3)
    assert at(in_turn(*laws), 70) == approx(1 - integrate.quad(lambda x: gamma.cdf(70 - x) / 80, 10, 70)[0], rel=2e-5)
    assert at(in_turn(laws[0], laws[0], laws[0]), 300) == approx(stats.gamma(1.5, scale=40).sf(300), rel=2e-5)
    assert client.evaluate_distribution(life(laws[0], share=0.2), quantiles=[0.3]).lives[0].time == math.inf


def test_a_law_comes_back_as_it_acts(client):
    law = life(mixture((0.3, in_turn(weibull(2, 9), weibull(1, 5))), (0.7, weibull(3, 40))), share=0.5, time_factor=2)
    first = client.evaluate_distribution(law, times=[10])
    assert client.evaluate_distribution(first.model, times=[10]).points == first.points


def test_fitted_models_are_parts(client):
    draw = np.random.default_rng(1)
    times = np.append(20 * draw.weibull(2, 30), 900 * draw.weibull(4, 60))
    fits = [client.fit_field_model(LifeData(times), "mixture", times=[300], replicates=199)]
    fits.append(client.fit_modes(LifeData(times), "a" * 30 + "b" * 60, times=[300], interval_method="wald"))
    for fit in fits:
        system = client.evaluate_system(component("unit", distribution=fit), times=[300])
        assert system.points[0].reliability == approx(fit.reliability[0].value)


@pytest.mark.parametrize(
    ("shape", "waiting", "spares", "time", "expected"),
    [
        (2, {}, 2, 2000, tuple(example(99)[1].values())),
        (2, {"standby_rate": 2e-4}, 1, 1500, tuple(example(100)[1].values())),
        # By quadrature, for the standby examples of weibull.com.
        (1.5, {}, 2, 1000, (0.972304, 2708.24)),
        (1.5, {"standby_rate": 4e-4}, 1, 1000, (0.727527,)),
        (1.5, {"standby_model": weibull(1.5, 2000)}, 1, 1000, (0.705669,)),
    ],
)
def test_standby_with_any_law(client, shape, waiting, spares, time, expected):
    group = standby(component("a", distribution=weibull(shape, 1000), **waiting), spares=spares)
    found = client.evaluate_system(group, times=[time])
    assert (found.points[0].reliability, found.mttf)[: len(expected)] == approx(expected, rel=2e-6)


def test_untidy_standby_against_a_simulation(client):
    draw, size = np.random.default_rng(2), 400_000
    ended, switch = 100 * draw.weibull(0.7, size), draw.exponential(900, size)
    going = np.ones(size, bool)
    for _ in range(3):
        alive = draw.exponential(500, size) > ended
        going &= ~alive | ((switch > ended) & (draw.random(size) < 0.9))
        ended = ended + going * alive * draw.lognormal(math.log(60), 0.5, size)
    spare = component("b", distribution="lognormal", parameters={"median": 60, "log_sd": 0.5}, standby_rate=0.002)
    group = standby(
        component("a", distribution=weibull(0.7, 100)), spare, spares=2, switch_reliability=0.9, switch_rate=1 / 900
    )
    found = client.evaluate_system(group, times=[200])
    assert (found.points[0].reliability, found.mttf) == approx(((ended > 200).mean(), ended.mean()), rel=0.005)

    renewals = np.sort((100 * draw.weibull(2, (size, 3, 3))).cumsum(axis=2).reshape(size, -1), axis=1)[:, 2]
    found = client.evaluate_system(
        standby(component("a", distribution=weibull(2, 100)), spares=4, needed=3), times=[90]
    )
    assert (found.points[0].reliability, found.mttf) == approx(((renewals > 90).mean(), renewals.mean()), rel=0.005)


def test_a_tiny_chance_keeps_its_digits(client):
    law = life("gamma", {"shape": 2, "scale": 100})
    found = client.evaluate_system(standby(component("a", distribution=law), spares=3), times=[1])
    assert found.points[0].unreliability == approx(stats.gamma(8, scale=100).cdf(1), rel=1e-3, abs=0)
    both = parallel(component("a", distribution=life(law, share=0.5)), series(component("b", distribution=law)))
    assert client.evaluate_system(both).mttf == math.inf


def test_bad_laws(client):
    with refused("shares add up to 0.9"):
        client.evaluate_distribution(mixture((0.4, weibull(1, 1)), (0.5, weibull(2, 1))))
    with refused("must be after the start"):
        client.evaluate_distribution("uniform", {"start": 3, "end": 3})
    with refused("must be one family"):
        client.plan_estimation(life(weibull(2, 9), share=0.5), relative_error=0.3)


@pytest.mark.parametrize("waiting", [{"standby_rate": 1e-3}, {"switch_rate": 1e-3}])
def test_a_wait_far_shorter_than_the_time(client, waiting):
    """The spare is used with the chance that it, or its switch, outlasts the first life: by SciPy's quadrature."""

    def pair(first, second):
        spare = component("b", distribution=second, standby_rate=waiting.get("standby_rate"))
        return standby(component("a", distribution=first), spare, switch_rate=waiting.get("switch_rate"))

    def used(law):
        return integrate.quad(lambda share: math.exp(-1e-3 * law.ppf(share)), 0, 1)[0]

    wide, known = life("lognormal", {"median": 300, "log_sd": 2.5}), stats.lognorm(2.5, scale=300)
    assert client.evaluate_system(pair(wide, wide)).mttf == approx(known.mean() * (1 + used(known)), rel=1e-4)
    found = client.evaluate_system(pair(weibull(2, 500), life(weibull(2, 500), share=0.5)), times=[1e12])
    assert found.points[0].reliability == approx(0.5 * used(stats.weibull_min(2, scale=500)), rel=1e-4)


def test_lives_below_zero_are_pointed_out(client):
    unit = component("seal", distribution="normal", parameters={"mean": 1000, "sd": 600})
    assert "The law of seal has some lives below 0" in client.evaluate_system(standby(unit, spares=3)).notes[0]
