"""Plans from what a lab has, and accelerated tests. Expected values are from SciPy or ../shared/reference."""

import json
import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from lifetest import Client
from tests.planning.test_fixed import NEED
from tests.support.reference import shared
from tests.support.refusals import refused

SHOW = {"rejectable_mtbf": 5000, "confidence": 0.9}
BOND = {"use_value": 50, "duration": 183, "shape": 1.667, "constant": 0.726, "use_fraction": 0.001}


def test_twelve_units_and_six_weeks(client):
    found = client.suggest_plans(units=12, weeks=6, **SHOW)
    (option,) = found.options
    assert (found.duration, option.plan.reject_failures) == (1008, 1)
    assert option.plan.duration == math.ceil(5000 * math.log(10) / 12) == 960
    assert option.plan.consumer_risk == approx(math.exp(-12 * 960 / 5000)) and found.fewer_units is None


def test_plans_that_fit_come_best_first_after_saying_that_fewer_units_would_do(client):
    found = client.suggest_plans(units=40, weeks=6, **SHOW)
    assert found.fewer_units == 12 and found.summary.startswith("12 units would do within 1,008 h.")
    risks, most = [option.plan.producer_risk for option in found.options], found.options[0].plan.reject_failures
    assert risks == sorted(risks) and len(risks) > 2
    assert stats.poisson.cdf(most - 1, 40 * 1008 / 5000) <= 0.1 < stats.poisson.cdf(most, 40 * 1008 / 5000)
    assert all(it.plan.duration <= 1008 and it.plan.consumer_risk <= 0.1 for it in found.options)


@pytest.mark.parametrize("scheme", ["R", "U"])
def test_with_both_risks_the_plans_hold_them_within_the_time(client, scheme):
    found = client.suggest_plans(units=60, weeks=4, scheme=scheme, **NEED)
    assert found.options[0].name == "Sequential" and found.options[-1].name == "Fixed"
    for option in found.options:
        assert option.longest_duration <= 672 and not client.evaluate_plan(option.plan).exceeds_risks


@pytest.mark.parametrize("need", [SHOW, NEED])
def test_when_nothing_fits_each_remedy_is_the_least_that_works(client, need):
    found = client.suggest_plans(units=6, weeks=6, **need)
    assert not found.options and found.summary.startswith("No plan fits 6 units and 1,008 h. It would take")
    assert client.suggest_plans(units=found.units_needed, weeks=6, **need).options
    assert client.suggest_plans(units=6, duration=found.duration_needed, **need).options
    assert not client.suggest_plans(units=found.units_needed - 1, weeks=6, **need).options
    if need is SHOW:
        assert found.attainable.rejectable_mtbf == approx(6 * 1008 / math.log(10))


def test_a_plan_says_first_that_fewer_units_would_do(client):
    plan = client.plan_fixed(**NEED, scheme="NUT", duration=5000)
    document = client.get_document(Client.plan_fixed.request(**NEED, scheme="NUT", duration=5000))
    assert plan.fewer_units and plan.fewer_units < plan.units
    assert document.sections[0].blocks[0].callout.heading == "Fewer units would do"
    assert client.plan_fixed(**NEED, scheme="NUT", units=plan.fewer_units).duration <= 5000


def test_rounded_durations_have_their_own_risks(client):
    plan = client.plan_fixed(**NEED, units=10, time_unit="h")
    assert [offer.duration for offer in plan.rounded] == [2013, 2016]
    for offer in plan.rounded:
        assert offer.producer_risk == approx(stats.poisson.sf(14, 10 * offer.duration / 2000))
        assert offer.consumer_risk == approx(stats.poisson.cdf(14, 10 * offer.duration / 1000))
    weeks = client.plan_fixed(**NEED, units=10, round_to=1000)
    assert weeks.duration == 3000 and weeks.exceeds_risks == (weeks.producer_risk > 0.1)
    test = client.plan_demonstration(mtbf=5000, confidence=0.9, units=13, round_to=24)
    assert (test.duration, test.confidence) == (888, approx(1 - math.exp(-13 * 888 / 5000)))


def test_a_demonstration_is_solved_for_its_failures(client):
    """A reported case."""
    test = client.plan_demonstration(mtbf=500, confidence=0.8, total_time=10_000)
    assert test.failures == 15 and test.confidence == approx(stats.poisson.sf(15, 20))
    with refused("It takes 959.411 on each unit, or 20 units", "NO_SUCH_PLAN"):
        client.plan_demonstration(mtbf=5000, confidence=0.9, units=12, duration=600)


def test_a_weibull_demonstration_totals_its_hours(client):
    """A reported case."""
    test = client.plan_demonstration(reliability=0.95, mission_time=1000, confidence=0.9, shape=2, duration=1500)
    assert (test.units, test.total_time) == (20, 30_000) and "45,000,000" not in repr(client.get_document(test))


def test_one_call_gives_the_upper_fit_and_the_lower_mtbf(client):
    """A reported case: -ln 0.4 over 77 × 1,000 × 77.65 hours."""
    found = client.estimate_rate(units=77, duration=1000, failures=0, confidence=0.6, acceleration_factor=77.65)
    assert (found.upper_rate_fit, found.lower_mtbf) == approx((153.25, 6_525_276), rel=1e-4)
    some = client.estimate_rate(total_time=1e4, failures=3, acceleration_factor=10)
    assert (some.mtbf.value, some.lower_mtbf) == approx((1e5 / 3, 2e5 / stats.chi2.ppf(0.9, 8)))


def recomputed(name):
    return next(it for it in json.loads(shared("published-examples.json").read_text()) if it["id"] == name)[
        "recomputed"
    ]


def test_the_published_optimum(client):
    plan = client.plan_accelerated("arrhenius", **BOND, highest_value=120, units=300, design="optimum")
    expected = recomputed("alt-plan-optimum")
    assert [level.value for level in plan.levels] == approx([expected["low_c"], 120], abs=0.02)
    assert [level.units for level in plan.levels] == [round(units) for units in expected["units"]]
    assert (plan.standard_error, plan.life) == approx((expected["se_log_b10"], expected["b10"]), rel=3e-4)


def test_the_published_compromise_and_the_books_own_plan(client):
    plan = client.plan_accelerated("arrhenius", **BOND, highest_value=120, units=300)
    expected = recomputed("alt-plan-compromise")
    assert [level.value for level in plan.levels] == approx(expected["levels_c"], abs=0.02)
    assert [level.units for level in plan.levels] == [round(units) for units in expected["units"]]
    own = client.plan_accelerated("arrhenius", **BOND, levels={78: 155, 98: 60, 120: 84})
    assert plan.standard_error == approx(expected["se_log_b10"], rel=3e-4)
    assert own.standard_error == approx(expected["se_log_b10_of_book_plan_78_98_120_with_155_60_84"], rel=3e-4)


def test_the_simulated_check_agrees_with_scipys_optimiser(client):
    """A power law with an exponent of 3, fitted by BFGS."""
    asked = {
        "use_value": 10,
        "highest_value": 30,
        "units": 90,
        "duration": 500,
        "shape": 2,
        "constant": 3,
        "life": 3000,
    }
    plan, generator = client.plan_accelerated("power", **asked), np.random.default_rng(1)
    x = np.log(np.repeat([it.value for it in plan.levels], [it.units for it in plan.levels]) / 10)
    z = math.log(-math.log(0.9))
    truth = np.array([math.log(3000) - z / 2, -3, math.log(0.5)])

    def log_b10():
        logs = np.minimum(truth[0] + truth[1] * x + np.log(generator.weibull(2, 90)), math.log(500))

        def misfit(theta):
            scores = (logs - theta[0] - theta[1] * x) / math.exp(theta[2])
            return np.exp(scores).sum() - (scores - theta[2])[logs < math.log(500)].sum()

        found = optimize.minimize(misfit, truth, method="BFGS").x
        return found[0] + z * math.exp(found[2])

    assert plan.simulated_standard_error == approx(np.std([log_b10() for _ in range(500)]), rel=0.15)
    assert plan.standard_error == approx(plan.simulated_standard_error, rel=0.1)


def test_a_small_accelerated_test_gives_the_chance_of_an_empty_level(client):
    plan = client.plan_accelerated("arrhenius", **BOND, levels={70: 10, 120: 10})
    speed = math.exp(0.726 * 11604.518 * (1 / 323.15 - 1 / 343.15))
    none = 0.999 ** (10 * speed**1.667)
    assert plan.levels[0].chance_of_no_failure == approx(none, rel=1e-4) == approx(plan.chance_of_empty_level, rel=1e-3)
    assert plan.chance_of_no_estimate == approx(none, abs=0.04) and plan.notes


def test_over_a_range_twice_the_b_life_passes_as_often_as_is_said(client):
    need = {"rejectable_life": 1000, "life_fraction": 0.1, "confidence": 0.9, "shape_range": (1, 3)}
    plan = client.suggest_plans(units=20, weeks=10, **need).options[0].plan
    failed = [1 - 0.9 ** ((plan.duration / 2000) ** shape) for shape in (1, 2, 3)]
    assert plan.producer_risk == approx(stats.binom.sf(plan.reject_failures - 1, 20, failed).max())
    assert plan.requirement.startswith("B10 life of at least 1,000 h")
    short = client.suggest_plans(units=10, weeks=4, shape_range=(0.8, 2.5), **NEED)
    assert "It would take 33 units for 1,995 h." in short.summary


def test_more_time_never_gives_a_worse_offer(client):
    offers = [client.suggest_plans(units=10, duration=time, scheme="U", **NEED).attainable for time in (2000, 6720)]
    assert offers[1].acceptable_mtbf <= offers[0].acceptable_mtbf


def test_a_rounded_plan_allows_more_failures_where_that_holds_the_risks(client):
    for step in (168, 1000):
        plan = client.plan_fixed(**NEED, scheme="NUT", shape_range=(0.8, 2.5), units=100, round_to=step)
        assert plan.duration % step == 0 and not plan.exceeds_risks


def test_fit_is_per_billion_hours_in_any_unit_of_time(client):
    hours, days = (
        client.estimate_rate(total_time=total, failures=2, time_unit=unit)
        for total, unit in ((48e4, "h"), (2e4, "days"))
    )
    assert (days.upper_rate_fit, days.rate_fit.value) == approx((hours.upper_rate_fit, 2e9 / 48e4))
