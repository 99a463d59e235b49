"""The three clocks and what happens in a lab. Every figure is worked out by hand."""

from datetime import UTC, datetime, timedelta

import pytest
from pytest import approx

from lifetest import LifeData
from tests.runs.test_run_service import event, failure
from tests.support.refusals import refused

BERLIN = {"time_zone": "Europe/Berlin"}


def reading(unit, time, at=None, **more):
    return event("reading", time, unit, at=at, **more)


def dated(kind, at, unit=None, **more):
    return {"kind": kind, "at": at, "unit": unit, **more}


def hours(client, run):
    return {record.unit: record.time_on_test for record in client.get_run(run.id).unit_records}


@pytest.fixture(scope="module")
def table(client):
    return client.evaluate_plan(accept_times=[900, 1500], reject_times=[None, 300], rejectable_mtbf=400, time_unit="h")


def test_one_meter_credits_one_unit(client):
    plan = client.plan_demonstration(mtbf=5000, confidence=0.9, units=12, time_unit="h")
    run = client.start_run(plan, clock="meters")
    one = client.record(run.id, **reading("1", 960))
    assert (one.verdict, one.total_time, one.summary) == ("continue", 960, "This credits 960 unit-hours.")
    assert client.record_events(run.id, [reading(unit, 960) for unit in range(2, 13)]).verdict == "accept"


def test_meters_that_do_not_start_at_zero(client):
    start = "2026-03-02T08:00Z"
    run = client.start_run(units=["A", "B", "C"], clock="meters", meter_starts={"A": 1000}, started_at=start)
    log = [reading("A", 1100), reading("B", 5200), event("start", 5000, "B"), reading("C", 70, start), reading("C", 90)]
    client.record_events(run.id, log)
    assert hours(client, run) == {"A": 100, "B": 200, "C": 20}


def test_a_failure_is_placed_by_the_moments(client):
    run = client.start_run(units=["A", "B", "C"], clock="meters", started_at="2026-03-02T00:00Z")
    log = [failure("A", 30, at="2026-03-04T00:00Z"), dated("pause", "2026-03-03T00:00Z", "C")]
    log += [dated("resume", "2026-03-08T00:00Z", "C"), reading("B", 80, "2026-03-10"), reading("C", 60, "2026-03-10")]
    client.record_events(run.id, log)
    # B had run 2 of its 8 days, and C 1 of its 3.
    assert client.get_run(run.id).failure_totals == approx([30 + 20 + 20])


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 2, 1, 0), (2, 0, 3, 1)])
def test_a_failure_that_was_found_at_a_read_out_is_placed_by_its_meter(client, order):
    plan = client.evaluate_plan(scheme="NRT", units=4, total_time=250, reject_failures=1, rejectable_mtbf=100)
    run, day = client.start_run(plan, clock="meters", started_at="2026-03-02", **BERLIN), "2026-03-09"
    log = [failure("1", 10, at=day), failure("2", 150, at=day), reading("3", 160, day), reading("4", 160, day)]
    for place in order:
        client.record(run.id, **log[place])
    client.record(run.id, **reading("1", 160, day))
    run = client.get_run(run.id)
    assert (run.verdict, run.failure_totals, run.shown.exactness) == ("reject", approx([40, 600]), "approximate")


def test_an_acceptance_names_the_unit_that_missed_the_read_out(client, table):
    run = client.start_run(table, units=3, clock="meters")
    assert "no more time from unit 3" in client.record_events(run.id, [reading("1", 500), reading("2", 500)]).notes[0]
    assert not client.record(run.id, **reading("3", 500)).notes


def test_another_unit_of_time_than_the_plans_is_refused(client, table):
    for options in ({"time_unit": "min"}, {"time_unit": "km", "clock": "meters"}):
        with refused("the plan's times are in 'h'"):
            client.start_run(table, units=2, **options)


def test_an_undated_failure_is_placed_by_the_order_of_the_log(client):
    run = client.start_run(units=["A", "B"], clock="meters")
    client.record_events(run.id, [reading("A", 1000), failure("B", 10), reading("A", 2000)])
    assert client.get_run(run.id).failure_totals == approx([1510])
    mixed = client.start_run(units=["A", "B"], clock="meters")
    for entry in (reading("A", 100, "2026-03-02"), failure("B", 10), reading("A", 300, "2026-03-09")):
        client.record(mixed.id, **entry)
    assert client.get_run(mixed.id).failure_totals == approx([210])


def test_an_undated_failure_that_is_entered_late_goes_by_its_own_meter(client):
    run = client.start_run(units=["A", "B"], scheme="R", clock="meters")
    weeks = [
        reading(unit, time * pace, at)
        for at, time in (("2026-03-02", 100), ("2026-03-09", 200))
        for unit, pace in (("A", 1), ("B", 2))
    ]
    client.record_events(run.id, [*weeks, failure("A", 125)])
    assert client.get_run(run.id).failure_totals == approx([125 + 250])


@pytest.mark.parametrize(("later", "verdict"), [(100, "reject"), (300, "continue")])
def test_a_rejection_waits_for_the_readings_that_it_depends_on(client, table, later, verdict):
    run = client.start_run(table, units=["A", "B", "C"], clock="meters")
    at = "2026-03-04T10:00Z"
    waiting = client.record(run.id, **failure("A", 50, at=at))
    assert (waiting.verdict, waiting.readings_needed, waiting.needs_confirmation) == ("continue", ["B", "C"], True)
    assert "units B and C" in waiting.notes[0] and client.get_run(run.id).summary.startswith("Waiting for readings")
    assert client.record(run.id, **reading("B", 100, at)).readings_needed == ["C"]
    last = client.record(run.id, **reading("C", later, at))
    assert (last.verdict, last.readings_needed) == (verdict, [])


def test_a_unit_that_was_read_while_paused_need_not_be_read_again(client, table):
    run = client.start_run(table, units=["A", "B"], clock="meters")
    client.record_events(run.id, [dated("pause", "2026-03-02T08:00Z", "B"), reading("B", 40, "2026-03-02T09:00Z")])
    assert client.record(run.id, **failure("A", 90, at="2026-03-05T08:00Z")).verdict == "reject"


def test_a_meter_that_runs_backwards_is_refused_and_the_advice_mends_it(client):
    run = client.start_run(units=["A"], clock="meters")
    client.record(run.id, **reading("A", 3100, event_id="slip"))
    with refused("backwards, from 3,100 to 480. If the reading at 3,100 is wrong, void 'slip'", "IMPOSSIBLE_EVENT"):
        client.record(run.id, **reading("A", 480))
    void = {"kind": "void", "voids": "slip", "note": "310"}
    assert client.record_events(run.id, [void, reading("A", 480)]).total_time == 480
    assert client.record_events(run.id, [event("start", 0, "A"), reading("A", 20)]).total_time == 500


def test_a_meter_that_outruns_the_calendar_is_pointed_out(client):
    run = client.start_run(units=["A"], clock="meters", time_unit="h")
    client.record(run.id, **reading("A", 150, "2026-03-02"))
    tried = client.record(run.id, **reading("A", 3100, "2026-03-09"), validate_only=True)
    assert tried.needs_confirmation and "gained 2,950 h while only 168 h passed" in tried.notes[0]
    assert not client.record(run.id, **reading("A", 310, "2026-03-09")).needs_confirmation


def test_calendar_hours_across_daylight_saving_and_a_weekend(client):
    run = client.start_run(units=10, clock="calendar", started_at="2026-03-27T08:00", **BERLIN)
    # The clocks go forward on the 29th, so Friday 08:00 to Monday 08:00 is 71 hours.
    assert client.record(run.id, **dated("clock", "2026-03-30T08:00")).total_time == 710
    weekend = [dated("pause", "2026-03-27T18:00"), dated("resume", "2026-03-30T06:00")]
    assert client.record_events(run.id, weekend).summary == "This takes back 590 unit-hours."
    assert client.record(run.id, **dated("failure", "2026-03-30T07:15Z", "3")).total_time == 132.5
    assert client.list_events(run.id).events[-1].at == "2026-03-30T09:15:00+02:00"
    assert client.get_run_data(run.id).lower == [13.25] * 10


def test_a_calendar_run_says_when_it_was_decided(client):
    plan = client.evaluate_plan(scheme="NRT", units=2, duration=3, reject_failures=1, time_unit="days")
    run = client.start_run(plan, clock="calendar", started_at=datetime(2025, 10, 24, 12), **BERLIN)
    client.record(run.id, **dated("clock", "2025-11-01T00:00"))
    assert client.get_run(run.id).decision.at == "2025-10-27T11:00:00+01:00"


@pytest.mark.parametrize(
    ("at", "message"),
    [
        ("2025-10-26T02:30", r"occurs twice in Europe/Berlin.*02:30\+02:00 for the first or 2025-10-26 02:30\+01:00"),
        ("2026-03-29T02:30", "does not exist"),
        (datetime.now(UTC) + timedelta(days=1), "in the future"),
        ("2025-11-03", "needs its time of day"),
        ("3.11.2025 10:00", "write it as"),
    ],
)
def test_a_moment_that_can_not_be_is_refused(client, at, message):
    run = client.start_run(units=1, clock="calendar", started_at="2025-10-26T00:30", **BERLIN)
    with refused(message):
        client.record(run.id, **dated("clock", at))
    assert client.record(run.id, **dated("clock", "2025-10-26 02:30+01:00")).total_time == 3


@pytest.mark.parametrize(
    ("options", "bad", "message"),
    [
        ({}, reading("1", 960), "record a clock event"),
        ({"clock": "meters"}, event("clock", 960), "record a reading of each"),
        ({"clock": "meters"}, failure("1", None), "what the unit's meter reads"),
        ({"clock": "calendar", "started_at": "2026-01-05T08:00Z"}, failure("1", 5), "give the date and time"),
        ({"clock": "calendar", "started_at": "2026-01-05T08:00Z"}, dated("clock", "2026-01-04T08:00Z"), "before the"),
        ({}, failure("1", 5, replacement="9"), "no unit is replaced"),
        ({}, event("clock", 5, relevant=False), "only to a failure"),
    ],
)
def test_an_event_of_another_clock_is_refused(client, options, bad, message):
    with refused(message, "IMPOSSIBLE_EVENT"):
        client.record(client.start_run(units=2, **options).id, **bad)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"clock": "calendar"}, "started_at: is required"),
        ({"clock": "calendar", "started_at": "2026-01-05T08:00"}, "needs its offset"),
        ({"clock": "calendar", "started_at": "2026-01-05T08:00Z", "time_unit": "cycles"}, "use meters"),
        ({"time_zone": "Berlin"}, "not a zone"),
        ({"time_zone": "../Berlin"}, "not a zone"),
        ({"meter_starts": {"1": 5}}, "unless the clock is meters"),
        ({"late_units": ["7"]}, "not one of the units"),
        ({"await_restart": True}, "no failed unit is restarted"),
    ],
)
def test_a_start_that_makes_no_sense_is_refused(client, options, message):
    with refused(message):
        client.start_run(units=2, **options)


@pytest.mark.parametrize("scheme", "URM")
def test_pauses_and_late_starts_end_no_life(client, scheme):
    run = client.start_run(units=["A", "B", "C", "D"], scheme=scheme, late_units=["D"])
    log = [event("pause", 10), event("resume", 30), event("pause", 20, "A"), event("resume", 50, "A")]
    client.record_events(run.id, [*log, event("start", 40, "B"), failure("A", 100), event("clock", 100)])
    assert hours(client, run) == {"A": 60, "B": 60, "C": 80, "D": 0}
    data = client.get_run_data(run.id)
    assert (data.lower, data.upper[0]) == ([60, 60, 80], 60)


def test_a_replacement_has_its_own_serial_number_and_meter(client):
    run = client.start_run(units=["A", "B"], scheme="R", clock="meters")
    with refused("first record that one's restart", "IMPOSSIBLE_EVENT"):
        client.record(run.id, **reading("C", 70))
    log = [failure("A", 100), event("restart", 20, "A", replacement="C"), reading("C", 70), reading("B", 160)]
    client.record_events(run.id, log)
    records = [(r.unit, r.state, r.time_on_test, r.replaces) for r in client.get_run(run.id).unit_records]
    assert records == [("A", "replaced", 100, ""), ("B", "running", 160, ""), ("C", "running", 50, "A")]


@pytest.mark.parametrize(("awaits", "verdict"), [(False, "accept"), (True, "continue")])
def test_a_place_can_earn_nothing_until_its_restart_is_logged(client, table, awaits, verdict):
    run = client.start_run(table, units=2, await_restart=awaits)
    assert client.record_events(run.id, [failure("1", 200), event("clock", 800)]).verdict == verdict
    restarted = client.record(run.id, **event("restart", 700, "1"))
    assert (restarted.verdict, restarted.total_time) == ("continue", 1100)


def test_a_meter_that_runs_while_its_unit_awaits_a_restart_earns_nothing_yet(client):
    run = client.start_run(units=1, scheme="M", clock="meters", await_restart=True)
    waiting = client.record_events(run.id, [failure("1", 100), reading("1", 250)])
    assert waiting.total_time == 100 and "until its restart is logged" in waiting.notes[0]
    restarted = client.record(run.id, **event("restart", 110, "1"))
    assert (restarted.total_time, restarted.notes) == (240, [])


def test_a_failure_that_is_not_relevant_stops_its_unit_and_can_be_reclassified(client, table):
    run = client.start_run(client.evaluate_plan(table, scheme="U", units=3))
    log = [failure("1", 50, relevant=False, event_id="rig"), event("clock", 200)]
    first = client.record_events(run.id, log)
    assert (first.verdict, first.failure_count, first.total_time) == ("continue", 0, 450)
    assert client.fit(LifeData.from_run(run.id), "exponential").sample.suspensions == 3
    ruling = {"kind": "reclassify", "reclassifies": "rig", "relevant": True, "note": "the seal", "event_id": "board"}
    with refused("operator: is required"):
        client.record(run.id, **ruling)
    second = client.record(run.id, **ruling, operator="review board")
    assert (second.verdict, second.total_time, second.summary) == ("reject", 450, "This counts 1 failure and rejects.")
    assert client.record(run.id, kind="void", voids="board", note="wrong unit").verdict == "continue"
    assert client.get_run(run.id).non_relevant_count == 1


def test_a_trial_that_is_not_relevant_is_no_trial(client):
    run = client.start_run(pass_fail=True)
    client.record_events(run.id, [event("trial", 1, passed=True), event("trial", 2, passed=False, relevant=False)])
    assert (client.get_run(run.id).trials, client.get_run(run.id).failure_count) == (1, 0)


def test_under_nut_each_unit_must_come_of_age(client):
    plan = client.evaluate_plan(scheme="NUT", units=3, duration=100, reject_failures=1, shape=2, rejectable_mtbf=90)
    run = client.start_run(plan, clock="meters")
    ahead = client.record_events(run.id, [reading("1", 400), failure("2", 130), reading("3", 60)])
    now = client.get_run(run.id)
    assert (ahead.verdict, now.duration_to_accept, now.failures_to_reject) == ("continue", approx(40), 1)
    assert client.record(run.id, **failure("3", 99), validate_only=True).verdict == "reject"
    assert client.record(run.id, **reading("3", 100)).verdict == "accept"


def test_with_a_shape_a_paused_unit_is_younger(client):
    plan = client.evaluate_plan(scheme="NUr", units=2, total_time=2500, reject_failures=1, shape=2, rejectable_mtbf=20)
    run = client.start_run(plan)
    client.record_events(run.id, [event("pause", 5, "1"), event("resume", 15, "1"), event("clock", 50)])
    run = client.get_run(run.id)
    assert (run.total_time, run.time_on_test, run.decision.time) == approx((40**2 + 50**2, 90, 40))


def test_validate_only_stores_nothing(client):
    run = client.start_run(client.plan_demonstration(mtbf=5000, confidence=0.9, units=12, time_unit="h"))
    assert not client.record(run.id, **event("clock", 150)).needs_confirmation
    assert not client.record(run.id, **event("clock", 310)).needs_confirmation
    before = client.get_run(run.id)
    tried = client.record(run.id, **event("clock", 3100), validate_only=True)
    assert (tried.summary, tried.needs_confirmation) == ("This credits 33,480 unit-hours and accepts.", True)
    assert client.get_run(run.id) == before
