"""A run that is kept up event by event equals one that is replayed from nothing, whatever is tried in between."""

import random
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from pytest import approx

from lifetest_server.basics.errors import ImpossibleEventError
from lifetest_server.runs.admission import admit
from lifetest_server.runs.events import Event, EventKind
from lifetest_server.runs.notes import readings_needed, run_notes
from lifetest_server.runs.setup import Timekeeping, with_timekeeping
from lifetest_server.runs.standing import decided_at, standing
from lifetest_server.runs.timeline import Timeline
from lifetest_server.runs.unit_records import unit_records
from tests.runs.test_verdict import ASKED, setup_of
from tests.support.tools import quick_only

START = datetime(2026, 1, 5, tzinfo=UTC)
KINDS = ["failure"] * 4 + ["withdrawal", "restart", "restart", "pause", "resume", "resume", "start"]


def setups(client, clock):
    plans = [client.plan_sequential(**ASKED, scheme=scheme, units=10) for scheme in "URM"]
    plans += [client.plan_fixed(**ASKED, scheme=scheme, units=10, shape=1.7) for scheme in ("NUT", "NUr")]
    plans += [
        client.evaluate_plan(scheme=scheme, units=4, duration=400, reject_failures=3) for scheme in ("NUT", "NRT")
    ]
    starts = [START.isoformat()] + [""] * (clock == "meters")
    return [
        with_timekeeping(setup_of(plan), Timekeeping(clock, start, late_units=["2"]), "h", datetime.now(UTC))
        for plan in plans
        for start in starts
    ]


def any_event(draw, setup, number, dated=0.8, corrections=True):
    """Times are multiples of 100, which makes ties with each other and with the boundaries."""
    clock, hours = setup.keeping.clock, 100 * draw.randint(0, draw.choice([4, 12]))
    kind = draw.choice(KINDS + ["reading" if clock == "meters" else "clock"] * 7 + ["void", "reclassify"] * corrections)
    event = Event(str(number), EventKind(kind), at=START.timestamp() + 3600 * hours)
    if kind in ("void", "reclassify"):
        target = str(draw.randint(0, number))
        more = {"voids": target} if kind == "void" else {"reclassifies": target, "relevant": draw.random() < 0.5}
        return replace(event, **more)
    of_stand = kind == "clock" or (kind in ("pause", "resume") and draw.random() < 0.5)
    unit = "" if of_stand else draw.choice([*setup.units[:4], draw.choice(setup.units), "spare"])
    event = replace(event, unit=unit, relevant=False if kind == "failure" and draw.random() < 0.2 else None)
    if kind in ("failure", "restart") and corrections and draw.random() < 0.15:
        event = replace(event, replacement="spare")
    if clock == "meters":
        duty = 0.5 + (len(unit) + sum(map(ord, unit))) % 3 / 4
        meter = None if kind in ("pause", "resume") else hours * duty
        by_day = draw.random() < 0.5
        return (
            replace(event, time=meter, by_day=by_day) if draw.random() < dated else replace(event, time=meter, at=None)
        )
    return event if clock == "calendar" else replace(event, time=hours, at=None)


def state(timeline):
    progress, decision = timeline.progress, timeline.progress.decision
    where, records = standing(timeline), unit_records(timeline)
    run_notes(timeline)
    numbers = [*progress[:5], *timeline.failure_totals(100), *(record.time_on_test for record in records)]
    numbers += [decision.time, decision.total_time, decision.failure_count] if decision else [where.time_to_accept or 0]
    words = timeline.verdict, readings_needed(timeline), sorted(timeline.bench.gaps), [r.state for r in records]
    return (*words, bool(decision and decided_at(timeline, decision))), approx(numbers, rel=1e-6, abs=1e-4), numbers


@pytest.mark.parametrize("clock", quick_only(["shared"], ["shared", "meters", "calendar"]))
def test_kept_up_equals_replayed(local, clock):
    draw, verdicts = random.Random(5), set()
    for setup in setups(local, clock) * (8 if clock == "meters" else 12):
        timeline, log, dated = Timeline(setup), [], draw.choice([0, 0.8, 1])
        for number in range(45):
            event = any_event(draw, setup, number, dated)
            with suppress(ImpossibleEventError):
                undo = admit(timeline, [event])
                verdicts.add(timeline.verdict)
                undo() if draw.random() < 0.25 else log.append(event)
            (words, _, numbers), (expected_words, expected, _) = state(timeline), state(Timeline(setup, log))
            assert (words, numbers) == (expected_words, expected), (setup.plan.scheme, log, event)
    assert verdicts == {"continue", "accept", "reject"}


@pytest.mark.parametrize("clock", ["shared", "meters", "calendar"])
def test_any_arrival_order_of_dated_events_gives_the_same_state(local, clock):
    draw = random.Random(6)
    for setup in setups(local, clock) * 10:
        first, log = Timeline(setup), []
        for event in (any_event(draw, setup, number, 1, corrections=False) for number in range(50)):
            with suppress(ImpossibleEventError):
                admit(first, [event])
                log.append(event)
        second = Timeline(setup)
        for event in draw.sample(log, len(log)):
            admit(second, [event])
            assert second.progress.total >= 0
        (words, _, numbers), (expected_words, expected, _) = state(second), state(first)
        assert (words, numbers) == (expected_words, expected), (setup.plan.scheme, log)
