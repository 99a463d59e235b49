"""Simulated labs feed their logs week by week, and stop at the first verdict that they are given."""

import math
import random
from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime
from itertools import count, product

import pytest
from pytest import approx
from scipy import stats

from lifetest_server.basics.estimate import Level
from lifetest_server.rpc.plan_conversion import plan_definition
from lifetest_server.runs.admission import admit
from lifetest_server.runs.estimate import estimate_run
from lifetest_server.runs.setup import Clock, Timekeeping, set_up, with_timekeeping
from lifetest_server.runs.timeline import Timeline
from lifetest_server.runs.unit_records import unit_records
from lifetest_server.store.records import LogEntry
from tests.support.benches import within_sampling_error
from tests.support.labs import Lab, sheet
from tests.support.tools import quick_only

NEED = {"acceptable_mtbf": 1500, "rejectable_mtbf": 500, "producer_risk": 0.1, "consumer_risk": 0.1, "time_unit": "h"}
WEARING = NEED | {"acceptable_mtbf": 900, "shape": 2}
PLANS = {
    "NRT": ("plan_fixed", NEED | {"scheme": "NRT", "units": 12}),
    "NMT": ("plan_fixed", NEED | {"scheme": "NMT", "units": 12}),
    "NUT": ("plan_fixed", NEED | {"scheme": "NUT", "units": 16}),
    "NUT, shape": ("plan_fixed", WEARING | {"scheme": "NUT", "units": 16}),
    "NUr, shape": ("plan_fixed", WEARING | {"scheme": "NUr", "units": 16}),
    "sequential U": ("plan_sequential", NEED | {"scheme": "U", "units": 16}),
    "sequential R": ("plan_sequential", NEED | {"scheme": "R", "units": 12}),
    "sequential M": ("plan_sequential", NEED | {"scheme": "M", "units": 12}),
    "sequential U, shape": ("plan_sequential", WEARING | {"scheme": "U", "units": 16}),
}

# On these the log holds all that happened, so nothing is estimated.
EXACT = ["shared", "calendar"]
STYLES = [*EXACT, "dated", "no start", "undated", "found"]
# On meters the other units' hours at a failure are interpolated, so a few verdicts differ from those of the true
# hours. In 3,600 labs a style, that moved a risk by up to 0.007: with dates, towards rejection, since these labs
# don't log their weekends. So much is allowed beyond sampling error, on meters only.
INTERPOLATION = 0.01


@pytest.fixture(scope="module")
def plans(local):
    return {name: getattr(local, call)(**arguments) for name, (call, arguments) in PLANS.items()}


def defined(plan):
    return replace(plan_definition(plan.to_message()), consumer_risk=plan.consumer_risk)


def replayed(lab, definition):
    """The lab's timeline, at the end of the week in which it first had a verdict or no unit was left."""
    opening, numbers = dict(lab.opening), count()
    setup = set_up(definition, None, opening.pop("units"), "", False)
    keeping = Timekeeping(**opening | {"clock": Clock(lab.clock)})
    timeline = Timeline(with_timekeeping(setup, keeping, "", datetime.now(UTC)))

    def event(at=None, **fields):
        entry = LogEntry(str(next(numbers)), at=timeline.setup.keeping.moment(at) if at else "", **fields)
        return entry.event(timeline.setup)

    while timeline.verdict == "continue" and not lab.exhausted:
        admit(timeline, [event(**fields) for fields in lab.next_week()])
    return timeline


def study(plan, style, mean_life, labs, mishaps=None):
    """Counts of what the labs were told, and of what was true. On the exact clocks, each lab's times and verdict
    must be those that it worked out for itself."""
    draw, counts = random.Random(f"{plan.rule} {style} {mean_life}"), Counter()
    definition = defined(plan)
    # NUT's risks are those of units that all run to its end. Labs that lose some have a test of their own.
    mishaps = 0.1 * (plan.scheme != "NUT") if mishaps is None else mishaps
    for _ in range(labs):
        lab = Lab(draw, plan, mean_life, style, mishaps)
        timeline = replayed(lab, definition)
        verdict, shown = timeline.verdict, estimate_run(timeline, Level()).shown
        assert shown.confidence == approx(0.9, abs=1e-4)
        assert verdict != "accept" or shown.estimate.lower >= plan.rejectable_mtbf * (1 - 1e-6)
        if style in EXACT:
            times = {record.unit: record.time_on_test for record in unit_records(timeline)}
            assert times == approx({unit.serial: unit.age for unit in lab.units}, abs=1e-5)
            assert verdict == lab.true_verdict() or (plan.scheme == "NUT" and mishaps)
        while (truth := lab.true_verdict()) == "continue" and not lab.exhausted:
            lab.next_week()
        wrong = "reject" if mean_life == plan.acceptable_mtbf else "accept"
        counts.update(
            labs=1,
            wrong=int(verdict == wrong),
            undecided=int(verdict == "continue"),
            added=int(verdict == wrong != truth),
            spared=int(truth == wrong != verdict),
            # A bound that equals the truth would miss a product that is worse by a hair, so it counts.
            missed=int(shown.estimate.lower >= mean_life * (1 - 1e-6)),
        )
    return counts


def check_risks(plans, style, labs):
    for level, risk in (("acceptable_mtbf", "producer_risk"), ("rejectable_mtbf", "consumer_risk")):
        pooled, stated = Counter(), 0.0
        for name, plan in plans.items():
            counts = study(plan, style, getattr(plan, level), labs)
            assert within_sampling_error(counts["wrong"], labs, getattr(plan, risk)), (name, risk, counts)
            assert at_most(counts["missed"], labs, 0.1), (name, level, counts)
            pooled.update(counts)
            stated += getattr(plan, risk) / len(plans)
        total, added, spared = pooled["labs"], pooled["added"], pooled["spared"]
        assert within_sampling_error(pooled["wrong"], total, stated, 3), (risk, pooled)
        assert at_most(pooled["missed"], total, 0.1, 3), (level, pooled)
        assert pooled["undecided"] <= 0.01 * total
        # McNemar's test, of the verdicts given against the same labs' true ones.
        assert abs(added - spared) <= INTERPOLATION * total + 2 * math.sqrt(added + spared), (risk, pooled)


def at_most(count, labs, chance, deviations=4):
    return count <= labs * chance or within_sampling_error(count, labs, chance, deviations)


@pytest.mark.parametrize("style", quick_only(["dated"], STYLES))
def test_risks_and_bounds_hold(plans, style):
    """The risks are the plans' own, and the true verdicts the labs'. Over the nine plans this catches a risk or a
    miss rate of 0.20 for 0.10, and against the true verdicts a shift of 0.06. On the exact clocks it catches one
    wrong verdict, or a time that is off by a second."""
    check_risks(plans, style, 11)


@pytest.mark.slow
@pytest.mark.parametrize("style", STYLES)
def test_risks_and_bounds_hold_closely(plans, style):
    """Likewise: 0.14 for 0.10 over the nine plans, 0.25 under any one, and a shift of 0.025."""
    check_risks(plans, style, 70)


def test_the_checks_catch_a_lab_that_logs_too_many_hours(plans, monkeypatch):
    """Meters that run 30% fast turn a consumer's risk of 0.10 into about 0.28."""
    monkeypatch.setattr("tests.support.labs.Unit.meter", property(lambda unit: unit.meter_start + 1.3 * unit.age))
    with pytest.raises(AssertionError, match="_risk"):
        check_risks(plans, "undated", 11)


@pytest.mark.parametrize("labs", [25, pytest.param(400, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ["NUT", "NUT, shape"])
def test_losing_units_under_nut_keeps_the_consumers_risk(plans, name, labs):
    """The risk is the plan's. The producer's is not checked: the run says that lost units raise it."""
    plan = plans[name]
    counts = study(plan, "dated", plan.rejectable_mtbf, labs, mishaps=0.5)
    assert at_most(counts["wrong"], labs, plan.consumer_risk, 3)
    assert at_most(counts["missed"], labs, 0.1, 3)


@pytest.mark.parametrize("style", STYLES)
def test_through_the_server(client, plans, style):
    """Each unit's time is the lab's own. The verdict and bound are those of the timeline that the studies use."""
    # Each style takes every other plan, so that each plan is seen under three.
    for name, plan in list(plans.items())[STYLES.index(style) % 2 :: 2]:
        life = random.Random(name + style).choice([plan.acceptable_mtbf, plan.rejectable_mtbf])
        lab, twin = (Lab(random.Random(style + name), plan, life, style) for _ in range(2))
        run = client.start_run(plan, **lab.opening)
        verdict = run.verdict
        while verdict == "continue" and not lab.exhausted:
            week = lab.next_week()
            sent = client.import_events(run.id, sheet(week)) if style == "found" else client.record_events(run.id, week)
            verdict = sent.verdict
        run, timeline = client.get_run(run.id), replayed(twin, defined(plan))
        times = {record.unit: record.time_on_test for record in run.unit_records}
        assert times == approx({unit.serial: unit.age for unit in lab.units}, abs=1e-5), name
        assert (run.verdict, lab.weeks) == (timeline.verdict, twin.weeks), name
        assert run.shown.estimate.lower == approx(estimate_run(timeline, Level()).shown.estimate.lower), name


def trials_run(client, plan, ends, failures):
    """A run with so many failures at the start of each stage."""
    failed = {start + n for start, number in zip([0, *ends], failures, strict=False) for n in range(number)}
    run = client.start_run(plan)
    client.record_events(run.id, [{"kind": "trial", "time": n + 1, "passed": n not in failed} for n in range(ends[-1])])
    return client.get_run(run.id)


FRACTIONS = {"acceptable_fraction": 0.03, "rejectable_fraction": 0.16, "producer_risk": 0.1, "consumer_risk": 0.1}
SAMPLINGS = [{}, {"sampling": "poisson"}, {"lot_size": 60}, {"lot_size": 64}, {"lot_size": 500}]


@pytest.mark.parametrize("stages", [1, 2])
@pytest.mark.parametrize("sampling", quick_only(SAMPLINGS[:3], SAMPLINGS), ids=str)
def test_every_accepted_sample_shows_the_requirement(local, sampling, stages):
    """Every number of failures in each stage is tried, against the fraction that the plan was asked to reject."""
    plan = local.plan_attribute(**FRACTIONS, **sampling, stages=stages)
    ends = [stage.units for stage in plan.stages] or [plan.units]
    runs = [trials_run(local, plan, ends, counts) for counts in product(range(plan.reject_failures), repeat=len(ends))]
    bounds = [run.shown.estimate.upper for run in runs if run.verdict == "accept"]
    assert bounds and max(bounds) <= 0.16 * (1 + 1e-9)


@pytest.mark.parametrize(
    ("sampling", "stages"),
    [
        *product(["binomial"], [1, 2]),
        ("poisson", 1),
        ("poisson", 2),
    ],
)
def test_the_bound_of_a_clean_sample(local, sampling, stages):
    """At the bound, a sample with no failure has a chance of 0.1, by SciPy's law."""
    plan = local.plan_attribute(**FRACTIONS, sampling=sampling, stages=stages)
    run = trials_run(local, plan, [plan.units], [0])
    trials, bound = run.decision.total_time, run.shown.estimate.upper
    law = stats.poisson(trials * bound) if sampling == "poisson" else stats.binom(trials, bound)
    assert law.pmf(0) == approx(0.1)
