"""SQLite: one file, whose commits survive a loss of power."""

import errno
import os
import shutil
import sqlite3
import time
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from sqlalchemy import URL, Connection, create_engine, delete, event

from lifetest_server.store.drives import is_on_network
from lifetest_server.store.schema import runs
from lifetest_server.store.trial_run import insert_trial_run

_LOCK_SECONDS = 7
_LEAST_FREE_BYTES = 2**20


class Sqlite:
    connections = 16
    # SQLite's own wait for a writer sleeps in steps; a queue in the process hands over at once.
    writers = 1

    def __init__(self, url: URL) -> None:
        self._path = Path(url.database or "")
        settings = {"isolation_level": None, "timeout": _LOCK_SECONDS}
        self.engine = create_engine(url, pool_size=8, max_overflow=self.connections - 8, connect_args=settings)
        event.listen(self.engine, "connect", _make_durable)

    def is_absent(self) -> bool:
        return not self._path.exists()

    def make_room(self) -> None:
        self._path.parent.mkdir(parents=True, exist_ok=True)

    def begun(self, connection: Connection, writes: bool) -> AbstractContextManager[object]:
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")
        return nullcontext()

    def unhurried(self, connection: Connection, seconds: float) -> AbstractContextManager[object]:
        return nullcontext()

    def migrating(self, connection: Connection) -> AbstractContextManager[object]:
        # A write transaction already shuts out every other process.
        return nullcontext()

    def was_locked_out(self, problem: BaseException) -> bool:
        return getattr(problem, "sqlite_errorname", "").startswith("SQLITE_BUSY")

    def free_locks(self) -> None:
        """Only the system can take a file's lock from a process, by ending it."""

    def try_writing(self, connection: Connection, size: int) -> None:
        disk = shutil.disk_usage(self._path.parent)
        # Some file systems report no size at all.
        if disk.total and disk.free < _LEAST_FREE_BYTES:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        number = insert_trial_run(connection, size)
        if size:
            connection.execute(delete(runs).where(runs.c.number == number))
        else:
            # Each commit makes a running `.backup` start again, so the routine trial leaves the file alone.
            connection.exec_driver_sql("ROLLBACK")

    def warnings(self, connection: Connection) -> list[str]:
        if not is_on_network(self._path):
            return []
        return [
            f"{self._path} is on a network drive, where SQLite's locks are unreliable and events can be lost; "
            "keep it on a local disk, or use PostgreSQL"
        ]


def _make_durable(connection: sqlite3.Connection, _: object) -> None:
    # On macOS a plain fsync leaves the data in the drive's cache. Other systems ignore this.
    connection.execute("PRAGMA fullfsync=ON")
    for attempts_left in range(50, -1, -1):
        started = time.monotonic()
        try:
            connection.execute("PRAGMA journal_mode=WAL")
            break
        except sqlite3.OperationalError as problem:
            # Processes that create the file together get "locked" here at once, whatever the timeout.
            if "locked" not in str(problem) or not attempts_left or time.monotonic() - started > _LOCK_SECONDS / 2:
                raise
            time.sleep(0.05)
    connection.execute("PRAGMA synchronous=FULL")
    connection.execute("PRAGMA foreign_keys=ON")
