"""The store on SQLite and on a real PostgreSQL."""

import json
import shutil
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.config import Config
from alembic.migration import MigrationContext
from sqlalchemy import MetaData, create_engine, text

import lifetest_server
from lifetest_server.store import migrations
from lifetest_server.store.database import Database
from lifetest_server.store.schema import metadata
from tests.planning.test_fixed import NEED
from tests.support.reference import VALUES
from tests.support.refusals import refused
from tests.support.servers import LIFETEST


def execute(url, statement):
    with closing(Database(url)) as database, database.writing() as connection:
        connection.execute(text(statement))


def test_the_migrations_build_the_schema_that_the_code_uses(database):
    with closing(Database(database)) as opened, opened.writing() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_run_comes_back_whole_in_another_process(database):
    with lifetest_server.local(database) as client:
        run = client.start_run(client.plan_sequential(**NEED), units=["α", "b'; DROP TABLE runs"], labels={"lot": "7"})
        client.record(run.id, kind="failure", unit="α", time=1 / 3, note="відмова 💥", event_id="a")
        client.record(run.id, kind="clock", time=1e4)
        written = client.get_run(run.id), client.list_events(run.id)
    with lifetest_server.local(database) as client:
        assert (client.get_run(run.id), client.list_events(run.id)) == written
        assert (
            client.record(run.id, kind="failure", unit="α", time=1 / 3, note="відмова 💥", event_id="a")
            .receipts[0]
            .repeated
        )
        assert client.list_runs(labels={"lot": "7"}, verdict="accept").runs[0].total_time == 2e4


def test_writers_on_two_replicas_take_turns(database):
    with lifetest_server.local(database) as first, lifetest_server.local(database) as second:
        run = first.start_run(units=1, scheme="R")

        def record(number):
            return (first, second)[number % 2].record(
                run.id, kind="failure", unit="1", time=number // 2, event_id=str(number // 2)
            )

        with ThreadPoolExecutor(8) as pool:
            receipts = [answer.receipts[0] for answer in pool.map(record, range(200))]
        assert sorted(receipt.sequence for receipt in receipts if not receipt.repeated) == list(range(1, 101))
        assert first.get_run(run.id) == second.get_run(run.id)
        assert not first.get_run(run.id).notes


@pytest.mark.slow
def test_replicas_that_start_together_migrate_once(database):
    commands = [[*LIFETEST, "token", "create", f"rig{number}", "--database", database] for number in range(4)]
    processes = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for command in commands]
    assert [process.wait(120) for process in processes] == [0] * 4


def test_a_newer_schema_is_refused(database):
    execute(database, "UPDATE alembic_version SET version_num = '999'")
    with lifetest_server.local(database) as client, refused("schema version 999", "NEWER_SCHEMA"):
        client.list_runs()
    server = subprocess.run(
        [*LIFETEST, "serve", "--port", "0", "--database", database], capture_output=True, text=True, timeout=120
    )
    assert (server.returncode, "upgrade Lifetest" in server.stderr) == (1, True)


def test_a_log_that_was_altered_outside_is_reported(database):
    with lifetest_server.local(database) as client:
        run = client.start_run(units=1)
        client.record(run.id, kind="failure", unit="1", time=5)
    execute(database, "UPDATE events SET time = 500")
    with lifetest_server.local(database) as client:
        assert "does not match its hash" in client.get_run(run.id).notes[0]


def test_a_restored_backup_replaces_what_was_cached(tmp_path):
    live, backup = tmp_path / "runs.db", tmp_path / "backup.db"

    def copy(source, target):
        with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
            old.backup(new)

    with lifetest_server.local(str(live)) as client:
        run = client.start_run(units=2)
        client.record(run.id, kind="failure", unit="1", time=5)
        copy(live, backup)
        client.record(run.id, kind="failure", unit="2", time=9)
        copy(backup, live)
        assert client.get_run(run.id).failure_count == 1


def holds(found, stored):
    """Whether all that was stored is still there. A later release may add to it."""
    if isinstance(stored, dict):
        return all(name in found and holds(found[name], value) for name, value in stored.items())
    if isinstance(stored, list):
        return len(found) == len(stored) and all(map(holds, found, stored))
    return found == (pytest.approx(stored) if isinstance(stored, float) else stored)


def restore(fixture, version, url):
    """A copy of the fixture. PostgreSQL gets that version's tables from its migrations, and the rows from the file."""
    if url.startswith("sqlite"):
        shutil.copy(fixture, url.removeprefix("sqlite:///"))
        return
    source, target = create_engine(f"sqlite:///{fixture}"), create_engine(Database(url).url)
    with source.connect() as old, target.begin() as new:
        config = Config(attributes={"connection": new})
        config.set_main_option("script_location", str(Path(migrations.__file__).parent))
        command.upgrade(config, version)
        tables = MetaData()
        tables.reflect(new)
        for table in tables.sorted_tables:
            if table.name != "alembic_version":
                new.execute(table.insert(), [dict(row) for row in old.execute(table.select()).mappings()])
            if "number" in table.c:
                new.execute(text(f"SELECT setval('{table.name}_number_seq', (SELECT max(number) FROM {table.name}))"))
    source.dispose()
    target.dispose()


@pytest.mark.parametrize("version", ["1", "2", "3"])
def test_a_released_database_opens_whole(database, tmp_path, lifetest, version):
    """Every release must pass this with these files as they are."""
    restore(shutil.copy(VALUES / f"store-v{version}.sqlite", tmp_path / "fixture.db"), version, database)
    # Version 3 holds the runs of version 2, and its own file lists its studies.
    stored = json.loads((VALUES / f"store-v{min(version, '2')}.json").read_text())
    studies = json.loads((VALUES / "store-v3.json").read_bytes()) if version == "3" else []
    with lifetest_server.local(database) as client:
        assert [run.id for run in client.list_runs().runs] == list(stored)[::-1]
        for run_id, content in stored.items():
            run = client.get_run(run_id)
            assert holds({"run": run.to_dict(), **client.list_events(run_id).to_dict()}, content)
            assert not any("hash" in note for note in run.notes)
            assert client.verify_run(run_id, expected_hash=content["run"]["log_hash"]).intact
        assert client.record("repaired", kind="clock", time=999).receipts[0].sequence == 6
        assert client.verify_run(client.close_run("repaired").id).intact
        assert client.start_run(units=1).sequence == 0
        for study in studies:
            assert holds(client.get_study(study["id"], revision=study["revision"]).to_dict(), study)
        saved = client.save_study(client.estimate_proportion(trials=5, failures=1), "New")
        assert {it.id for it in client.list_studies().studies} == {saved.id, *(study["id"] for study in studies)}
    assert [line.split(",")[0] for line in lifetest("token", "list", "--database", database).splitlines()] == [
        "old: read",
        "rig7: write",
    ]


def test_an_edit_from_before_the_migration_is_not_sealed_in(tmp_path):
    copy = shutil.copy(VALUES / "store-v1.sqlite", tmp_path / "runs.db")
    with closing(sqlite3.connect(copy)) as connection, connection:
        connection.execute("UPDATE events SET note = 'edited' WHERE sequence = 1")
    with lifetest_server.local(str(copy)) as client:
        assert not client.verify_run("sequential").intact


def test_a_search_by_name_ignores_case_in_any_script(database, monkeypatch):
    monkeypatch.setattr("lifetest_server.store.queries._PAGE", 2)
    names = ["Prüfung Straße", "ВІДМОВА 7", "οδός", "50%_a", "Prüfung 2", "other", "PRU\u0308FUNG 3"]
    with lifetest_server.local(database) as client:
        for name in names:
            client.start_run(units=1, name=name)

        def found(part, **options):
            return [run.name for run in client.list_runs(name_contains=part, **options).runs]

        assert [found(part) for part in ("STRASSE", "відмова", "ΟΔΌΣ", "%_")] == [[name] for name in names[:4]]
        first = client.list_runs(name_contains="PRÜF", page_size=2)
        assert [run.name for run in first.runs] == [names[6], names[4]]
        assert (found("PRÜF", page_token=first.next_page_token), found("prüf", closed=True)) == ([names[0]], [])
