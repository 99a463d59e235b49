"""Worksheets and fault searches."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import lifetest_server
from benchmarks.measure import Row, best_times, ms, served
from lifetest import Client


def _worksheet(rows: int) -> bytes:
    scores = np.random.default_rng(1).integers(1, 11, (rows, 3))
    lines = (f"item {n // 4},mode {n},cause {n},{s},{o},{d},a remark" for n, (s, o, d) in enumerate(scores))
    return "\n".join(["Item,Failure mode,Cause,Severity,Occurrence,Detection,Remark", *lines]).encode()


def _whole_job(client: Client, content: bytes) -> None:
    client.write_worksheet(content, client.analyze_failure_modes(client.read_worksheet(content).modes))


def diagnosis() -> Iterator[Row]:
    draw = np.random.default_rng(1)
    weights, costs = (dict(enumerate(draw.uniform(1, 9, 20))) for _ in range(2))
    tables = {n: [n] for n in range(20)}, {n: np.flatnonzero(draw.random(20) < 0.3).tolist() for n in range(20)}
    with lifetest_server.local() as client:
        small, large = best_times([partial(_whole_job, client, _worksheet(rows)) for rows in (1_000, 10_000)])
        searches = best_times(
            [partial(client.plan_fault_search, weights=weights, costs=costs, tests=it) for it in tables]
        )
    what = "A worksheet read, ranked and written back: 10,000 rows over 1,000"
    yield Row(what, f"{ms(large)}, {ms(small)}", large / small, most=12)
    with served() as server:
        small, large = best_times([partial(_whole_job, server.client, _worksheet(rows)) for rows in (1_000, 10_000)])
    yield Row("The same through a server in another process", f"{ms(large)}, {ms(small)}", large / small, most=12)
    yield Row("Exact search of 20 faults by 20 tests: single checks; a random table", "; ".join(map(ms, searches)))
