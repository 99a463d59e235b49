import itertools
import math
import random
import re
from statistics import fmean

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.planning.test_fixed import NEED, need, seeded_grid
from tests.support.benches import bench_for, run_table, within_sampling_error
from tests.support.reference import example, published
from tests.support.refusals import refused


def columns(plan):
    return [row.accept_time for row in plan.boundaries], [row.reject_time for row in plan.boundaries]


def acceptance_by_recursion(plan, mtbf):
    """The chance of acceptance, stepping a vector of counts through the table with SciPy's Poisson law."""
    accept, reject = (np.array([time or 0 for time in column]) for column in columns(plan))
    reject[-1], alive, accepted = np.inf, np.eye(len(accept))[0], 0.0
    for start, end in itertools.pairwise(sorted({0, *accept, *reject[:-1]})):
        alive = np.convolve(alive, stats.poisson.pmf(np.arange(len(alive)), (end - start) / mtbf))[: len(alive)]
        alive[np.argmax(reject >= end) :] = 0
        accepted += alive[accept == end].sum()
        alive[accept == end] = 0
    return accepted


@pytest.mark.parametrize("number", ["I", "II", "III", "IV", "V", "VI", "VII", "VIII"])
def test_true_risks_of_the_mil_tables(client, number):
    inputs, exact = published(f"mil781-prst-{number}-D")
    plan = client.evaluate_plan(
        accept_times=inputs["accept"], reject_times=inputs["reject"], acceptable_mtbf=inputs["d"], rejectable_mtbf=1
    )
    assert (100 * plan.producer_risk, 100 * plan.consumer_risk) == approx(
        (exact["alpha_pct"], exact["beta_pct"]), rel=1e-9
    )
    assert plan.at_acceptable.expected_total_time == approx(exact["et_theta0"], rel=1e-9)
    assert plan.at_rejectable.expected_total_time == approx(exact["et_theta1"], rel=1e-9)
    assert (plan.longest_time, plan.reject_failures) == (exact["max_time"], exact["reject_count"])


def test_walds_lines_and_their_true_risks(client):
    _, expected = example(17)
    plan = client.plan_sequential(**need(2, 0.1, 0.1), method="wald", max_total_time=math.inf)
    assert (plan.wald_lines.slope, plan.wald_lines.reject_intercept) == approx((expected["a"], expected["r0"]))
    assert plan.boundaries[0].accept_time == approx(expected["t0_over_Ta"])
    assert (plan.producer_risk, plan.consumer_risk) == approx((expected["true_alpha"], expected["true_beta"]))
    times = plan.at_acceptable.expected_total_time, plan.at_rejectable.expected_total_time
    assert times == approx(tuple(expected["mean_time_over_Ta"].values()))
    assert plan.exceeds_risks


@pytest.mark.parametrize(("ratio", "limit", "least"), [(2, 25, 10.863), (1.5, 60, 28.105), (3, 12, 5.252)])
def test_optimal_mean_times(client, ratio, limit, least):
    """The targets come from a separate solution of the same dynamic programme."""
    plan = client.plan_sequential(**need(ratio, 0.1, 0.1, ratio), max_total_time=limit)
    assert plan.mean_expected_time == approx(least, rel=0.001)
    assert plan.longest_time == limit


@pytest.mark.parametrize(("ratio", "producer", "consumer"), seeded_grid(30, seed=11))
def test_default_plans_hold_both_risks_and_beat_the_fixed_plan(local, ratio, producer, consumer):
    plan = local.plan_sequential(**need(ratio, producer, consumer, 1234.5))
    fixed = local.plan_fixed(**need(ratio, producer, consumer, 1234.5), scheme="NR(r,T)")
    assert 1 - acceptance_by_recursion(plan, plan.acceptable_mtbf) == approx(plan.producer_risk, rel=1e-8)
    assert acceptance_by_recursion(plan, plan.rejectable_mtbf) == approx(plan.consumer_risk, rel=1e-8)
    assert plan.producer_risk <= producer and plan.consumer_risk <= consumer
    assert plan.longest_time <= 1.25 * fixed.total_time
    assert plan.mean_expected_time <= fixed.mean_expected_time * (1 + 1e-5)
    assert not design_notes(plan)


@pytest.mark.parametrize("options", [{"scheme": "R"}, {"scheme": "U"}, {"scheme": "U", "shape": 1.3}], ids=str)
@pytest.mark.parametrize("method", ["plan_sequential", "plan_two_stage"])
def test_a_unit_by_unit_simulation_agrees(client, method, options):
    plan = getattr(client, method)(**NEED, units=25, **options)
    assert max(plan.producer_risk, plan.consumer_risk) <= 0.1
    draw, table = random.Random(5), columns(plan)
    for point in (plan.at_acceptable, plan.at_rejectable):
        tests = [run_table((total for *_, total in bench_for(draw, plan, point.mtbf)), *table) for _ in range(3000)]
        assert within_sampling_error(sum(accepted for accepted, _ in tests), 3000, point.accept_probability)
        assert point.expected_total_time == approx(fmean(time for _, time in tests), rel=0.04)


def test_the_named_least_limit_works_and_a_shorter_one_does_not(client):
    with refused("the least limit that can is", "NO_SUCH_PLAN") as caught:
        client.plan_sequential(**NEED, max_total_time=15_000)
    least = float(re.search(r"can is ([\d,.]+)", caught.value.message)[1].replace(",", ""))
    plan = client.plan_sequential(**NEED, max_total_time=least)
    assert max(plan.producer_risk, plan.consumer_risk) <= 0.1
    # Neyman and Pearson: just below it, even the best randomised test misses the consumer's risk.
    good, bad = (stats.poisson(0.9995 * least / mtbf) for mtbf in (2000, 1000))
    count = good.isf(0.1)
    assert bad.cdf(count) - bad.pmf(count) * (0.1 - good.sf(count)) / good.pmf(count) > 0.1


def design_notes(plan):
    return [note for note in plan.notes if not note.startswith("The risks assume")]


def test_two_stage_plans_hold_both_risks_and_save_time(local):
    for ratio, producer, consumer in seeded_grid(12):
        plan = local.plan_two_stage(**need(ratio, producer, consumer))
        fixed = local.plan_fixed(**need(ratio, producer, consumer))
        if design_notes(plan):
            assert fixed.reject_failures <= 2
            assert (plan.total_time, plan.stages) == (fixed.total_time, [])
            continue
        first, second = plan.stages
        undecided = np.arange(first.accept_failures + 1, first.reject_failures)

        def accepts(mtbf, first=first, second=second, undecided=undecided):
            early, late = (
                stats.poisson(first.total_time / mtbf),
                stats.poisson((second.total_time - first.total_time) / mtbf),
            )
            return early.cdf(first.accept_failures) + early.pmf(undecided) @ late.cdf(
                second.accept_failures - undecided
            )

        assert (1 - accepts(1), accepts(1 / ratio)) == approx((plan.producer_risk, plan.consumer_risk))
        assert plan.producer_risk <= producer and plan.consumer_risk <= consumer
        assert plan.mean_expected_time < fixed.total_time


def test_a_designed_plan_evaluates_to_itself(client):
    for plan in (client.plan_sequential(**NEED), client.plan_two_stage(**NEED), client.plan_fixed(**NEED, units=3)):
        assert client.evaluate_plan(plan) == plan


@pytest.mark.parametrize(
    ("accept", "reject", "message"),
    [
        ([5, 4], [], "row 2.*sooner than the row before"),
        ([5, None, 7], [], "no accept limit"),
        ([5, 6], [None, 7], "beyond its accept limit"),
        ([5, 6], [1, 2], "nothing has failed"),
        ([5, 6, None], [None, None, 3], "may never end"),
        ([-5], [], "negative"),
    ],
)
def test_a_faulty_table_is_refused_by_row(client, accept, reject, message):
    with refused(message):
        client.evaluate_plan(accept_times=accept, reject_times=reject)


def test_too_few_units_without_replacement(client):
    with refused(r"units: must be at least \d+ under NU"):
        client.plan_sequential(**NEED, scheme="U", units=10)


def test_a_limit_that_differs_from_the_table_is_refused(client):
    with refused("total_time: differs from the table's 5,790"):
        client.evaluate_plan(accept_times=[4400, 5790], total_time=5000)
    plan = client.plan_sequential(**NEED)
    with refused("reject_failures: differs"):
        client.evaluate_plan(plan, reject_failures=4)
    assert client.evaluate_plan(plan, accept_times=[1000]).consumer_risk == approx(math.exp(-1))
