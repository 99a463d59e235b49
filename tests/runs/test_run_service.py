import asyncio
import csv
import io
import math

import pytest
from pytest import approx
from scipy import stats

from lifetest import AsyncClient, LifeData, LifetestError
from tests.planning.test_fixed import NEED
from tests.support.refusals import refused


def failure(unit, time, **more):
    return {"kind": "failure", "unit": unit, "time": time, **more}


def event(kind, time, unit=None, **more):
    return {"kind": kind, "unit": unit, "time": time, **more}


@pytest.mark.parametrize(
    ("scheme", "events", "total"),
    [
        ("U", [failure("1", 10), event("withdrawal", 30, "2")], 10 + 30 + 100),
        ("R", [failure("1", 10), failure("1", 60)], 300),
        ("R", [failure("1", 10), event("restart", 25, "1")], 285),
        ("M", [failure("1", 10), event("restart", 25, "1"), failure("2", 90)], 275),
        (
            "M",
            [
                failure("1", 10, event_id="x"),
                event("restart", 25, "1"),
                {"kind": "void", "voids": "x", "note": "rig fault"},
            ],
            285,
        ),
    ],
)
def test_total_time_follows_the_scheme(client, scheme, events, total):
    run = client.start_run(units=3, scheme=scheme)
    assert client.record_events(run.id, [*events, event("clock", 100)]).total_time == total
    assert sum(client.get_run_data(run.id).lower) == total


def test_the_boundary_is_crossed_between_events_and_a_late_failure_changes_it(client):
    plan = client.evaluate_plan(
        accept_times=[400, 700], reject_times=[None, 100], acceptable_mtbf=900, rejectable_mtbf=300
    )
    run = client.start_run(plan, units=10)
    assert (run.plan, run.time_to_accept, run.duration_to_accept, run.failures_to_reject) == (plan, 400, 40, 1)
    assert client.record(run.id, **failure("3", 55, event_id="after")).verdict == "accept"
    assert client.record(run.id, **failure("4", 20, event_id="late")).verdict == "reject"
    assert client.record(run.id, kind="void", voids="late", note="not relevant").verdict == "accept"
    run = client.get_run(run.id)
    assert [(change.verdict, change.sequence, change.decision.time) for change in run.history] == [
        ("accept", 1, 40),
        ("reject", 2, 55),
        ("accept", 3, 40),
    ]
    assert (run.failure_count, run.total_time, run.failure_totals, run.sequence) == (1, 550, [550], 3)
    assert (run.mtbf.lower, run.mtbf.upper) == approx((400 / math.log(20), math.inf))


@pytest.mark.parametrize("scheme", ["NRT", "NUT"])
def test_a_clock_reading_at_the_plans_duration_accepts(client, scheme):
    plan = client.plan_fixed(**NEED, scheme=scheme, units=37)
    run = client.start_run(plan)
    assert (
        client.record_events(run.id, [failure(3, 41.5), event("clock", 0.9999 * plan.duration)]).verdict == "continue"
    )
    assert client.record(run.id, **event("clock", plan.duration)).verdict == "accept"
    run = client.get_run(run.id)
    assert run.mtbf.lower == approx(2 * run.total_time / stats.chi2.ppf(0.95, 4))


def test_a_pass_fail_run(client):
    run = client.start_run(client.plan_demonstration(reliability=0.8, confidence=0.9))
    trials = [event("trial", number, passed=True) for number in range(11)]
    assert [answer.verdict for answer in client.stream_events(run.id, trials)] == ["continue"] * 10 + ["accept"]
    assert client.get_run(run.id, confidence=0.8).fraction.upper == approx(1 - 0.1 ** (1 / 11))


def test_repeats_are_harmless_and_conflicts_are_errors(client):
    run = client.start_run(units=["A", "B"], run_id="lot-7", name="Lot 7")
    first, again = (client.record(run.id, **failure("A", 5, event_id="e1")).receipts[0] for _ in range(2))
    assert (first.sequence, first.repeated, again.sequence, again.repeated) == (1, False, 1, True)
    with refused("another time", "ID_CONFLICT"):
        client.record(run.id, **failure("A", 6, event_id="e1"))
    assert client.start_run(units=["A", "B"], run_id="lot-7", name="Lot 7").failure_count == 1
    with refused("other content", "ID_CONFLICT"):
        client.start_run(units=3, run_id="lot-7", name="Lot 7")
    closed = client.close_run(run.id, note="done")
    assert client.close_run(run.id, note="twice") == closed
    assert client.record(run.id, **failure("A", 5, event_id="e1")).receipts[0].repeated
    with refused("closed", "RUN_CLOSED"):
        client.record(run.id, **failure("B", 7))


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (failure("9", 5), "'9' is not one of this run's units"),
        (failure("1", 50), "a unit ends once"),
        (event("withdrawal", 50, "2"), "a unit ends once"),
        (failure("3", -1), "not negative"),
        (failure("3", None), "time: is required"),
        (event("restart", 50, "1"), "no unit is restarted"),
        (event("trial", 1, passed=True), "timed events"),
        ({"kind": "void", "voids": "nothing", "note": "why"}, "has no event 'nothing'"),
    ],
)
def test_an_impossible_event_changes_nothing(client, bad, message):
    run = client.start_run(units=3)
    client.record(run.id, **failure("1", 10))
    before = client.get_run(run.id)
    with refused(message, "IMPOSSIBLE_EVENT"):
        client.record_events(run.id, [failure("2", 20), bad])
    assert client.get_run(run.id) == before


def test_a_stream_goes_on_after_a_refused_event(client):
    run = client.start_run(units=2)
    answers = list(
        client.stream_events(run.id, [failure("1", 5), failure("7", 6), failure("2", math.nan), failure("2", 7)])
    )
    assert [isinstance(answer, LifetestError) for answer in answers] == [False, True, True, False]
    assert answers[-1].failure_count == 2


def test_a_gap_in_the_log_is_noted_until_it_is_filled(client):
    run = client.start_run(units=1, scheme="M")
    assert "no failure or withdrawal before it" in client.record(run.id, **event("restart", 30, "1")).notes[0]
    filled = client.record(run.id, **failure("1", 10))
    assert (filled.notes, filled.total_time) == ([], 10)


def test_a_run_under_repair_warns_of_a_trend(client):
    run = client.start_run(units=1, scheme="M")
    times = [500, 700, 800, 860, 900, 930, 950, 965, 975]
    client.record_events(run.id, [event(kind, time, "1") for time in times for kind in ("failure", "restart")])
    assert any("coming faster" in note for note in client.get_run(run.id).notes)
    assert client.get_run_histories(run.id).histories[0].failure_times == times


def test_a_runs_data_is_analysed_by_its_id_with_its_stopping_rule(client):
    run = client.start_run(client.evaluate_plan(scheme="NUr", units=10, total_time=9000, reject_failures=5))
    times = [120, 340, 560, 810, 1150]
    client.record_events(run.id, [failure(unit, time) for unit, time in enumerate(times[:4], start=1)])
    assert client.fit(LifeData.from_run(run.id)).sample.stop_rule == "time"
    client.record(run.id, **failure(5, 1150))
    by_id, typed = client.fit(LifeData.from_run(run.id)), client.fit(LifeData(times, [1150] * 5, stop_rule="failures"))
    assert by_id == typed
    assert client.goodness_of_fit(LifeData.from_run(run.id)).tests[0].exactness == "exact"
    with refused("no run", "NOT_FOUND"):
        client.fit(LifeData.from_run("unknown"))


def test_listing_with_filters_and_pages(client):
    ids = [
        client.start_run(units=1, name=f"100% batch {n}", labels={"suite": "paging", "odd": str(n % 2)}).id
        for n in range(5)
    ]
    client.close_run(ids[0])
    first = client.list_runs(labels={"suite": "paging"}, page_size=3)
    second = client.list_runs(labels={"suite": "paging"}, page_size=3, page_token=first.next_page_token)
    assert ([run.id for run in first.runs + second.runs], second.next_page_token) == (ids[::-1], "")
    assert [run.id for run in client.list_runs(labels={"suite": "paging", "odd": "0"}, closed=False).runs] == [
        ids[4],
        ids[2],
    ]
    assert [run.id for run in client.list_runs(name_contains="0% BATCH 3").runs] == [ids[3]]
    assert not client.list_runs(name_contains="1%3").runs
    assert not client.list_runs(labels={"suite": "paging"}, verdict="accept").runs


def test_a_watch_sends_each_event_once_and_resumes(client):
    run = client.start_run(units=3)
    client.record(run.id, **failure("1", 5))
    watch = client.watch_run(run.id)
    assert [e.unit for e in next(watch).events] == ["1"]
    client.record_events(run.id, [failure("2", 6), failure("3", 7)])
    client.close_run(run.id)
    later = list(watch)
    assert ([e.unit for news in later for e in news.events], later[-1].run.closed) == (["2", "3"], True)
    assert [e.unit for news in client.watch_run(run.id, after_sequence=2) for e in news.events] == ["3"]


def test_the_export_keeps_text_as_text(client):
    run = client.start_run(units=["=1+1"])
    client.record(run.id, **failure("=1+1", 0.1 + 0.2, mode="@SUM(A1)", note='він сказав "ні",\n-2;=3'))
    (row,) = csv.DictReader(io.StringIO(client.export_run(run.id).csv))
    assert (row["unit"], row["mode"], row["note"]) == ("'=1+1", "'@SUM(A1)", "він сказав \"ні\",\n'-2;'=3")
    assert (float(row["time"]), row["recorded_by"]) == (0.1 + 0.2, "local")


def test_a_forged_risk_does_not_survive_the_start(client):
    plan = client.plan_fixed(**NEED, units=5)
    plan.to_message().consumer_risk = 0.001
    assert client.start_run(plan).plan.consumer_risk == approx(0.1)
    with refused("hold for exactly 30"):
        client.start_run(client.plan_fixed(**NEED, scheme="NUT", units=30), units=29)


def test_the_asyncio_client(server):
    async def journey():
        async with AsyncClient(server.target) as client:
            run = await client.start_run(await client.plan_sequential(**NEED), units=10)
            answers = [answer async for answer in client.stream_events(run.id, [failure(3, 41.5), event("clock", 900)])]
            await client.close_run(run.id)
            news = [item async for item in client.watch_run(run.id)]
            fits = await client.fit_many([LifeData([1, 2, 4]), LifeData([])], interval_method="wald")
            with refused("no run", "NOT_FOUND"):
                await client.get_run("unknown")
            return answers[-1].verdict, len(news[0].events), fits[0].sample.failures, fits[1].reason

    assert asyncio.run(journey()) == ("accept", 2, 3, "INVALID_ARGUMENT")


def test_voiding_a_failure_leaves_its_downtime_where_it_was(client):
    run = client.start_run(units=1, scheme="R")
    log = [failure("1", 100), failure("1", 900, event_id="x"), event("restart", 910, "1"), event("clock", 1000)]
    assert client.record_events(run.id, log).total_time == 990
    assert client.record(run.id, kind="void", voids="x", note="not relevant").total_time == 990


def test_trials_at_one_time(client):
    need = {"acceptable_fraction": 0.01, "rejectable_fraction": 0.06, "producer_risk": 0.05, "consumer_risk": 0.1}
    batch = [event("trial", 1, passed=number >= 4) for number in range(110)]
    with refused("depends on their order", "IMPOSSIBLE_EVENT"):
        client.record_events(client.start_run(client.plan_sequential_attribute(**need)).id, batch)
    run = client.start_run(client.plan_attribute(**need))
    assert client.record_events(run.id, batch).verdict == "reject"
    assert client.get_run(run.id).fraction.value == approx(4 / 110)


def test_a_fit_of_a_sequential_run_says_that_it_is_approximate(client):
    run = client.start_run(client.plan_sequential(**NEED), units=1)
    assert client.record_events(run.id, [failure("1", time) for time in (10, 30, 40, 70)]).verdict == "reject"
    fit = client.fit(LifeData.from_run(run.id), "exponential")
    assert (fit.sample.stop_rule, fit.bounds.exactness) == ("sequential", "approximate")


@pytest.mark.parametrize("voided", ["a", "b"])
def test_a_failure_entered_twice_is_noted_until_one_is_void(client, voided):
    run = client.start_run(units=2, scheme="R")
    assert not client.record(run.id, kind="failure", unit=1, time=100, event_id="a").notes
    assert "two failures at 100" in client.record(run.id, kind="failure", unit=1, time=100, event_id="b").notes[0]
    assert not client.record(run.id, kind="void", voids=voided, note="entered twice").notes


@pytest.mark.parametrize("scheme", ["NRT", "NM(r,T)", "NUr", "NRTs"])
def test_the_rule_is_restated_for_the_units_on_test(client, scheme):
    need = {"acceptable_mtbf": 3000, "rejectable_mtbf": 1000, "producer_risk": 0.1, "consumer_risk": 0.1}
    planned, wanted = (client.plan_fixed(**need, scheme=scheme, units=units) for units in (20, 8))
    plan = client.start_run(planned, units=8).plan
    assert plan.rule == wanted.rule != planned.rule
    assert plan.consumer_risk == pytest.approx(0.1)


@pytest.mark.parametrize("options", [{"scheme": "NUN"}, {"scheme": "NMr", "per_unit": True, "units": 3}])
def test_other_units_are_refused_where_they_set_the_failures(client, options):
    need = {"acceptable_mtbf": 3000, "rejectable_mtbf": 1000, "producer_risk": 0.1, "consumer_risk": 0.1}
    with refused("units"):
        client.start_run(client.plan_fixed(**need, **options), units=11)
