"""What one replica's calls cost it and a PostgreSQL on this machine, in processor time."""

import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import psycopg

from benchmarks.measure import Row, ms, served

_CALLS, _WATCHES, _WATCH_SECONDS = 2_000, 50, 5


def _processor_seconds(pids: list[int]) -> float:
    fields = (Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split() for pid in pids)
    return sum(int(own[11]) + int(own[12]) for own in fields) / os.sysconf("SC_CLK_TCK")


def replica() -> Iterator[Row]:
    url = os.environ.get("BENCHMARK_DATABASE", "")
    if not url.startswith("postgres"):
        return
    with served() as server, psycopg.connect(url, autocommit=True) as database:

        def spent() -> list[float]:
            backends = database.execute("SELECT pid FROM pg_stat_activity WHERE backend_type != 'autovacuum worker'")
            return [time.perf_counter(), *map(_processor_seconds, ([server.pid], [pid for (pid,) in backends]))]

        def costs(work: Callable[[], object], count: int) -> list[str]:
            before = spent()
            work()
            return [ms((now - then) / count) for now, then in zip(spent(), before, strict=True)]

        client = server.client
        run_id = client.start_run(units=10).id
        singly = costs(lambda: [client.record(run_id, kind="clock", time=time) for time in range(_CALLS)], _CALLS)
        yield Row("One event on PostgreSQL: elapsed, the replica's processor, the database's", ", ".join(singly))
        watches = [client.watch_run(run_id, after_sequence=_CALLS) for _ in range(_WATCHES)]
        for watch in watches:
            next(watch)
        watching = costs(lambda: time.sleep(_WATCH_SECONDS), _WATCHES * _WATCH_SECONDS)[1:]
        yield Row("One second of an idle watch: the replica's processor, the database's", ", ".join(watching))
