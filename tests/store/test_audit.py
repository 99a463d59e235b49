"""Edits in the database under a running server, on SQLite and on PostgreSQL."""

import pytest

import lifetest_server
from lifetest import LifeData
from tests.runs.test_run_service import event, failure
from tests.store.test_store import execute
from tests.support.refusals import refused

EDITS = {
    "UPDATE events SET time = 500 WHERE sequence = 2": "Event 2 does not match its hash",
    "UPDATE events SET note = 'x' WHERE sequence = 3": "Event 3 does not match its hash",
    "UPDATE events SET relevant = false WHERE sequence = 2": "Event 2 does not match its hash",
    "UPDATE events SET kind = 'nothing' WHERE sequence = 2": "Event 2 does not match its hash",
    "DELETE FROM events WHERE sequence = 2": "Event 2 is missing",
    "DELETE FROM events WHERE sequence = 3": "The log ends at event 2",
    "UPDATE runs SET sequence = 2": "beyond the end of the log",
    "UPDATE runs SET name = 'Lot 8'": "definition",
    "UPDATE runs SET plan = '{'": "definition",
    "UPDATE runs SET timekeeping = '{}'": "definition",
    "UPDATE labels SET value = '8'": "definition",
    "UPDATE runs SET verdict = 'reject'": "in the list of runs",
    "UPDATE runs SET total_time = 1": "in the list of runs",
    "UPDATE verdicts SET verdict = 'accept' WHERE sequence = 2": "recorded after event 2",
    "UPDATE verdicts SET total_time = 1 WHERE sequence = 1": "recorded after event 1",
    "DELETE FROM verdicts WHERE sequence > 1": "after event 2, is not recorded",
    "UPDATE runs SET closing_note = 'passed'": "seal",
    "UPDATE runs SET closed_at = '', closed_by = '', closing_note = ''": "seal",
    "UPDATE runs SET created_by = 'auditor'": "seal",
}


def closed_run(client):
    """It is accepted, then rejected, and accepted again."""
    plan = client.evaluate_plan(accept_times=[400, 700], reject_times=[None, 100], rejectable_mtbf=300)
    run = client.start_run(plan, units=10, name="Lot 7", lot="7")
    for entry in (event("clock", 90), failure("4", 5, event_id="x"), {"kind": "void", "voids": "x", "note": "slip"}):
        client.record(run.id, **entry)
        # Writes in one millisecond would look like one.
        client.get_run(run.id)
    return client.close_run(run.id, note="signed")


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_is_found_and_nothing_is_made_from_it(database, edit):
    with lifetest_server.local(database) as client:
        run = closed_run(client)
        assert client.verify_run(run.id).intact
        execute(database, edit)
        for make in (client.create_report, client.export_table, lambda run: client.fit(LifeData.from_run(run.id))):
            with refused("changed outside Lifetest", "RUN_ALTERED"):
                make(run)
        verified = client.verify_run(run.id)
        assert not verified.intact and any(EDITS[edit] in problem for problem in verified.problems), verified
        assert "does not match its hash" in client.get_run(run.id).notes[0]
        listed = client.list_events(run.id)
        assert listed.events and (bool(listed.notes) or "Event" not in EDITS[edit])


def test_an_edit_that_is_put_right_is_intact_again(database):
    with lifetest_server.local(database) as client:
        run = closed_run(client)
        execute(database, "UPDATE events SET unit = 'nobody', time = NULL WHERE sequence = 2")
    with lifetest_server.local(database) as client:
        assert not client.verify_run(run.id).intact
        execute(database, "UPDATE events SET unit = '4', time = 5 WHERE sequence = 2")
        assert client.verify_run(run.id).intact and client.get_run(run.id) == run


def test_a_printed_hash_shows_up_a_log_that_was_written_anew(client):
    first, second = (client.start_run(units=2) for _ in range(2))
    client.record(first.id, **failure("1", 5))
    printed = client.get_run(first.id).log_hash
    client.record(first.id, **failure("2", 9))
    assert "covers the first 1;" in client.verify_run(first.id, expected_hash=printed[:16].upper()).summary
    assert client.verify_run(first.id, expected_hash=client.close_run(first.id).seal).intact
    assert not client.verify_run(second.id, expected_hash=printed).intact
