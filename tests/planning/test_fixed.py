import math
import random
import re
from statistics import fmean

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support.benches import run_fixed, within_sampling_error
from tests.support.reference import example, published
from tests.support.refusals import refused

NEED = {"acceptable_mtbf": 2000, "rejectable_mtbf": 1000, "producer_risk": 0.1, "consumer_risk": 0.1}
SCHEMES = ["NUN", "NUT", "NUr", "NU(r,T)", "NUTs", "NU(r,Ts)"] + [
    f"N{failed}{stop}" for failed in "RM" for stop in ("T", "r", "(r,T)", "Ts", "(r,Ts)")
]


def need(ratio, producer, consumer, good=1.0):
    return {
        "acceptable_mtbf": good,
        "rejectable_mtbf": good / ratio,
        "producer_risk": producer,
        "consumer_risk": consumer,
    }


def seeded_grid(count, seed=3):
    draw = random.Random(seed)
    return [
        (math.exp(draw.uniform(math.log(1.2), math.log(10))), draw.uniform(0.01, 0.3), draw.uniform(0.01, 0.3))
        for _ in range(count)
    ] + [(1.2, 0.01, 0.01), (10, 0.3, 0.3)]


def test_the_first_plan(client):
    plan = client.plan_fixed(**NEED, scheme="NRT", units=10, time_unit="h")
    assert plan.reject_failures == 15
    assert plan.total_time == approx(500 * stats.chi2.ppf(0.9, 30), rel=1e-10)
    assert plan.duration == approx(2012.8, abs=0.01)
    assert plan.producer_risk == approx(stats.poisson.sf(14, plan.total_time / 2000), rel=1e-10)
    assert plan.rule == (
        "Run 10 units, replacing each that fails, for 2,012.81 h: "
        "accept with at most 14 failures, and reject with 15 or more."
    )


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("[NUr]", "NUr"),
        ("nrt", "NRT"),
        ("N,M,r", "NMr"),
        ("NU(T,r)", "NU(r,T)"),
        ("NМТΣ", "NMTΣ"),
        ("nr(r,t_sum)", "NR(r,TΣ)"),
    ],
)
def test_codes_as_people_type_them(client, typed, code):
    assert client.plan_fixed(**NEED, scheme=typed, units=30).scheme == code


def test_poisson_plans_hold_both_risks_and_none_is_shorter(local):
    for ratio, producer, consumer in seeded_grid(60):
        plan = local.plan_fixed(**need(ratio, producer, consumer), units=1)
        assert stats.poisson.sf(plan.reject_failures - 1, plan.total_time) <= producer
        assert stats.poisson.cdf(plan.reject_failures - 1, plan.total_time * ratio) <= consumer
        allowed = np.arange(plan.reject_failures + 5)
        shortest = stats.chi2.isf(consumer, 2 * allowed + 2) / 2 / ratio
        holds = stats.poisson.sf(allowed, shortest) <= producer
        assert shortest[holds].min() == approx(plan.total_time, rel=1e-9)


def test_binomial_plans_hold_both_risks_and_none_is_shorter(local):
    for ratio, producer, consumer in seeded_grid(25):
        fewest = local.plan_fixed(**need(ratio, producer, consumer), scheme="NUT").units
        for units in (fewest - 1, fewest, 3 * fewest):
            allowed = np.arange(units)
            shortest = -np.log1p(-stats.beta.isf(consumer, allowed + 1, units - allowed)) / ratio
            holds = stats.binom.sf(allowed, units, -np.expm1(-shortest)) <= producer
            assert holds.any() == (units >= fewest)
            if holds.any():
                plan = local.plan_fixed(**need(ratio, producer, consumer), scheme="NUT", units=units)
                assert plan.duration == approx(shortest[holds].min(), rel=1e-8)
                assert stats.binom.cdf(plan.reject_failures - 1, units, -math.expm1(-plan.duration * ratio)) <= consumer


@pytest.mark.parametrize("scheme", ["NRT", "NUT"])
@pytest.mark.parametrize("duration", [77, 500, 1900, 3000])
def test_a_duration_gives_the_fewest_units(client, scheme, duration):
    def holds(units):
        allowed = np.arange(200)
        laws = [
            stats.poisson(units * duration / mtbf)
            if scheme == "NRT"
            else stats.binom(units, -math.expm1(-duration / mtbf))
            for mtbf in (2000, 1000)
        ]
        return ((laws[0].sf(allowed) <= 0.1) & (laws[1].cdf(allowed) <= 0.1)).any()

    plan = client.plan_fixed(**NEED, scheme=scheme, duration=duration)
    assert plan.duration == duration
    assert plan.units == next(units for units in range(1, 1000) if holds(units))
    assert max(plan.producer_risk, plan.consumer_risk) <= 0.1


@pytest.mark.parametrize(
    "options",
    [
        *({"scheme": scheme} for scheme in SCHEMES),
        {"scheme": "NMr", "per_unit": True, "units": 4},
        {"scheme": "NU(r,T)", "shape": 2.5, "acceleration_factor": 4},
        {"scheme": "NUr", "shape": 0.7, "units": 40},
        {"scheme": "NUTs", "shape": 1.8},
    ],
    ids=str,
)
def test_a_unit_by_unit_simulation_agrees(client, options):
    plan = client.plan_fixed(**(NEED | {"rejectable_mtbf": 800, "units": 14} | options))
    draw = random.Random(7)
    for point in (plan.at_acceptable, plan.at_rejectable):
        tests = [run_fixed(draw, plan, point.mtbf) for _ in range(3000)]
        assert within_sampling_error(sum(accepted for accepted, _ in tests), 3000, point.accept_probability)
        if plan.scheme[2:] in ("r", "N", "T", "(r,T)"):
            durations = [min(time, plan.duration or math.inf) for _, time in tests]
            assert point.expected_duration == approx(fmean(durations), rel=0.03)


def test_failure_stopped_tests_take_longer_without_replacement(client):
    replaced, left_out = (client.plan_fixed(**NEED, scheme=scheme, units=20) for scheme in ("NRr", "NUr"))
    assert replaced.total_time == left_out.total_time
    assert replaced.expected_duration == approx(15 * 2000 / 20)
    assert left_out.expected_duration == approx(sum(2000 / running for running in range(6, 21)))
    assert replaced.longest_time == math.inf
    within = client.plan_fixed(**NEED, scheme="NUr", duration=left_out.expected_duration + 1)
    assert within.units == 20


@pytest.mark.parametrize("scheme", ["NRT", "NUT", "NUr"])
def test_the_cheapest_row_is_the_cheapest_of_all(local, scheme):
    plan = local.plan_fixed(**NEED, scheme=scheme, unit_cost=150, hour_cost=20)
    each = [local.plan_fixed(**NEED, scheme=scheme, units=units) for units in range(25, 130)]
    best = min(each, key=lambda other: 150 * other.units + 20 * (other.duration or other.expected_duration))
    assert plan.units == best.units
    assert [row.units for row in plan.trade_offs if row.chosen] == [best.units]


def test_every_form_of_requirement_gives_the_same_plan(client):
    risks = {"producer_risk": 0.1, "consumer_risk": 0.1}
    forms = [
        {"acceptable_rate": 1 / 2000, "rejectable_rate": 1 / 1000},
        {"acceptable_reliability": math.exp(-0.05), "rejectable_reliability": math.exp(-0.1), "mission_time": 100},
        {"acceptable_life": -2000 * math.log(0.9), "rejectable_life": -1000 * math.log(0.9), "life_fraction": 0.1},
    ]
    for form in forms:
        assert client.plan_fixed(**form, **risks).total_time == approx(20128.0119, rel=1e-8)


@pytest.mark.parametrize("number", [4, 5, 6, 7, 8, 9, 16])
def test_textbook_tables(client, number):
    inputs, expected = example(number)
    rows = [(float(risk), row) for risk, table in expected.items() for row in table] if number == 16 else []
    for risk, row in rows or [(inputs["alpha"], {"r": inputs["reject_at_failures"], **expected})]:
        plan = client.plan_fixed(acceptable_mtbf=1, producer_risk=risk, consumer_risk=risk, reject_failures=row["r"])
        assert 1 / plan.rejectable_mtbf == approx(row["Ta_over_Tb"], rel=1e-9)
        assert plan.total_time == approx(row["tmax_over_Ta"], rel=1e-9)
        assert not plan.exceeds_risks


def test_example_17_single_stage(client):
    expected = example(17)[1]["single_stage"]
    plan = client.plan_fixed(**need(2, 0.1, 0.1), scheme="NR(r,T)", criterion="producer_exact")
    assert (plan.reject_failures, plan.total_time) == approx((expected["r"], expected["tmax_over_Ta"]))
    assert plan.at_acceptable.expected_total_time == approx(expected["mean_time_at_Ta"])
    assert plan.at_rejectable.expected_total_time == approx(expected["mean_time_at_Tb"])


def test_examples_70_and_72(client):
    _, expected = example(70)
    plan = client.plan_fixed(**need(1.9, 0.2, 0.1, 200), scheme="NRr", criterion="producer_exact")
    found = (plan.reject_failures, plan.mtbf_threshold, plan.total_time, plan.consumer_risk)
    assert found == approx([expected[name] for name in ("r", "threshold", "total_time", "actual_beta")])
    _, expected = example(72)
    plan = client.plan_fixed(**need(4 / 3, 0.1, 0.1, 800), scheme="NRr")
    found = (plan.reject_failures, plan.mtbf_threshold, plan.producer_risk)
    assert found == approx([expected[name] for name in ("r", "threshold", "actual_alpha")])
    short = client.plan_fixed(**need(4 / 3, 0.1, 0.1, 800), scheme="NRr", reject_failures=75)
    assert short.producer_risk == approx(expected["at_r75"]["actual_alpha"])
    assert short.exceeds_risks


def test_published_failure_stopped_table(client):
    inputs, exact = published("failure-terminated-table")
    found = [
        [client.plan_fixed(**need(d, *risks), scheme="NRr").reject_failures for risks in inputs["alpha_beta"]]
        for d in inputs["d"]
    ]
    assert found == exact["r"]


@pytest.mark.parametrize("ratio", ["1.5", "2", "3", "5"])
def test_gost_equal_risk_plans(client, ratio):
    inputs, exact = published(f"gost27402-single-D{ratio}")
    plan = client.plan_fixed(**need(inputs["d"], 0.1, 0.1), criterion="equal_risk")
    assert (plan.reject_failures, plan.total_time) == approx((inputs["reject_count"], exact["equal_risk_duration"]))
    assert plan.exceeds_risks == (exact["alpha"] > 0.1) == any("above" in note for note in plan.notes)
    typed = client.evaluate_plan(
        total_time=inputs["duration_theta0"],
        reject_failures=inputs["reject_count"],
        acceptable_mtbf=1,
        rejectable_mtbf=1 / inputs["d"],
    )
    assert (typed.producer_risk, typed.consumer_risk) == approx((exact["alpha"], exact["beta"]))


def test_published_duration(client):
    _, exact = published("reliability-duration")
    plan = client.plan_fixed(**need(1.2, 0.2, 0.2, 3000))
    assert (plan.reject_failures - 1, plan.total_time) == approx((exact["accept"], exact["duration"]))


@pytest.mark.parametrize("criterion", ["shortest", "producer_exact"])
def test_the_time_in_the_rule_holds_both_risks(local, criterion):
    for ratio, producer, consumer in seeded_grid(40):
        plan = local.plan_fixed(**need(ratio, producer, consumer, 5000), units=7, criterion=criterion)
        total = 7 * float(re.search(r"for ([\d,.]+):", plan.rule)[1].replace(",", ""))
        assert stats.poisson.sf(plan.reject_failures - 1, total / 5000) <= producer
        assert stats.poisson.cdf(plan.reject_failures - 1, total * ratio / 5000) <= consumer


@pytest.mark.parametrize(
    ("change", "message", "reason"),
    [
        ({"acceptable_mtbf": 500}, "acceptable_mtbf.*Swap", "INVALID_ARGUMENT"),
        ({"producer_risk": 0.5}, "producer_risk: must be between 0 and 0.5", "INVALID_ARGUMENT"),
        ({"consumer_risk": 10}, "for 10% write 0.1", "INVALID_ARGUMENT"),
        ({"consumer_risk": None}, "consumer_risk: is required", "INVALID_ARGUMENT"),
        ({"acceptable_rate": 1e-4}, "exactly one of", "INVALID_ARGUMENT"),
        ({"scheme": "NXT"}, "not a scheme", "INVALID_ARGUMENT"),
        ({"scheme": "NRN"}, "never all fail", "INVALID_ARGUMENT"),
        ({"shape": 2}, "U scheme", "INVALID_ARGUMENT"),
        ({"units": 0}, "units: must be above 0", "INVALID_ARGUMENT"),
        ({"scheme": "NUr", "units": 14}, "at least 15 units", "NO_SUCH_PLAN"),
        ({"scheme": "NUT", "units": 16}, r"at least \d+ units", "NO_SUCH_PLAN"),
        ({"units": 10, "duration": 100}, "Run them for 2,012.81", "NO_SUCH_PLAN"),
        ({"acceptable_mtbf": 1000.001}, r"`plan_failures`.*ratio of at least 1\.019", "LIMIT_EXCEEDED"),
    ],
)
def test_bad_requests_say_what_would_work(client, change, message, reason):
    with refused(message, reason):
        client.plan_fixed(**(NEED | change))
