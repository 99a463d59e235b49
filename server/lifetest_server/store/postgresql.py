"""PostgreSQL, directly or through a pooler.

Each transaction makes its own settings. Those of a session would be lost to `?options=` in the URL, and a pooler
refuses them or gives the next transaction another session.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, cast

from psycopg.errors import LockNotAvailable
from sqlalchemy import URL, Connection, create_engine, event

from lifetest_server.store.heartbeat import Heartbeat
from lifetest_server.store.impatient import ImpatientConnection
from lifetest_server.store.trial_run import insert_trial_run

# Any numbers will do, as long as every replica uses the same.
_MIGRATION_LOCK, _WRITERS_MARK = 27402, 27403
_MIGRATION_SECONDS = 300
_DEFAULTS = {"connect_timeout": 3, "keepalives_idle": 10, "tcp_user_timeout": 10_000}
# A writer that has waited for a run's row must see what the last one committed; stricter levels fail instead.
# A wait for a lock is silent, so it must end before the connection's patience does.
_BEGIN = """BEGIN ISOLATION LEVEL READ COMMITTED;
    SET LOCAL lock_timeout = '3500ms';
    SET LOCAL idle_in_transaction_session_timeout = '60s';
    SET LOCAL extra_float_digits = 3"""
# Only `remote_apply` promises more than `on`.
_BEGIN_WRITING = f"""{_BEGIN};
    SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') <> 'remote_apply';
    SELECT pg_advisory_xact_lock_shared({_WRITERS_MARK})"""
# Lifetest's own writers whose heartbeat has stopped. The server's idle timeout misses one that froze mid-statement.
_END_FROZEN_WRITERS = f"""SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE pid IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND classid = 0 AND objid = {_WRITERS_MARK})
    AND datname = current_database() AND usename = session_user
    AND wait_event_type = 'Client' AND state_change < clock_timestamp() - interval '3s'"""


class Postgresql:
    connections = writers = 8

    def __init__(self, url: URL) -> None:
        settings = {name: value for name, value in _DEFAULTS.items() if name not in url.query}
        self.engine = create_engine(
            url,
            pool_size=self.connections,
            # Overflowing connections close after each use, and opening one costs the database a process.
            max_overflow=0,
            use_native_hstore=False,
            # With autocommit the driver leaves BEGIN to us, so the settings travel with it.
            connect_args=settings | {"autocommit": True, "client_encoding": "UTF8"},
        )
        event.listen(self.engine, "do_connect", _connect)
        self._heartbeat = Heartbeat()

    def is_absent(self) -> bool:
        return False

    def make_room(self) -> None:
        """Its administrator creates a PostgreSQL database."""

    def begun(self, connection: Connection, writes: bool) -> AbstractContextManager[object]:
        connection.exec_driver_sql(_BEGIN_WRITING if writes else _BEGIN)
        return self._heartbeat.kept_for(_driver(connection)) if writes else nullcontext()

    @contextmanager
    def unhurried(self, connection: Connection, seconds: float) -> Iterator[None]:
        driver = _driver(connection)
        driver.patience += seconds
        try:
            yield
        finally:
            del driver.patience

    @contextmanager
    def migrating(self, connection: Connection) -> Iterator[None]:
        connection.exec_driver_sql("SET LOCAL lock_timeout = '30s'")
        with self.unhurried(connection, _MIGRATION_SECONDS):
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})")
            yield

    def was_locked_out(self, problem: BaseException) -> bool:
        return isinstance(problem, LockNotAvailable)

    def free_locks(self) -> None:
        with self.engine.connect() as connection:
            connection.exec_driver_sql(_END_FROZEN_WRITERS)

    def try_writing(self, connection: Connection, size: int) -> None:
        # The commit still waits for the log and for any synchronous standby, as a real one does.
        with connection.begin_nested() as savepoint:
            insert_trial_run(connection, size)
            savepoint.rollback()

    def warnings(self, connection: Connection) -> list[str]:
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
        if encoding in ("UTF8", "SQL_ASCII"):
            return []
        return [f"the database's encoding is {encoding}, so text in other scripts will be refused; use UTF8"]


def _driver(connection: Connection) -> ImpatientConnection:
    return cast(ImpatientConnection, connection.connection.driver_connection)


def _connect(_dialect: object, _record: object, arguments: Any, settings: Any) -> ImpatientConnection:
    connection = ImpatientConnection.connect(*arguments, **settings)
    # A pooler makes up the process id that it announces. Prepared statements would stay behind in its sessions.
    if connection.execute("SELECT pg_backend_pid()").fetchone() != (connection.info.backend_pid,):
        connection.prepare_threshold = None
    return connection
