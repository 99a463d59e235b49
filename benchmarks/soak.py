"""A bounded soak of mixed calls on loopback. Memory should stop growing once the caches are full."""

import itertools
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

from benchmarks.measure import Row, life_data, sample, served
from lifetest import Client, LifeData, LifetestError
from lifetest.systems import component, copies, parallel

_ROUNDS, _VISITS = 5, 250


def _visit(client: Client, number: int) -> None:
    """About ten calls, each with data of its own, so that no cache can hide a leak."""
    times, failed = sample(10 + number % 7, number)
    client.fit(LifeData(times), replicates=400, seed=number)
    client.fit_many([life_data(times, failed)] * 20, interval_method="wald")
    client.goodness_of_fit(LifeData(times), replicates=199)
    client.evaluate_system(parallel(copies(component("pump", mtbf=100 + number, mttr=2), 3)), times=[10])
    plan = client.plan_fixed(
        acceptable_mtbf=3000 + number, rejectable_mtbf=1000, producer_risk=0.1, consumer_risk=0.1, units=5
    )
    run = client.start_run(plan)
    client.record_events(run.id, [{"kind": "failure", "unit": 1, "time": time} for time in times])
    client.close_run(run.id)
    list(client.watch_run(run.id))
    with suppress(LifetestError):
        client.fit(LifeData([-1]))


def soak() -> Iterator[Row]:
    numbers, memory = itertools.count(), []
    with served(2) as server, ThreadPoolExecutor(4) as pool:
        for _ in range(_ROUNDS):
            list(pool.map(partial(_visit, server.client), itertools.islice(numbers, _VISITS)))
            memory.append(server.memory() / 1e6)
    what = f"Memory after each {10 * _VISITS:,} mixed calls, the last over the third"
    yield Row(what, ", ".join(f"{size:.0f}" for size in memory) + " MB", memory[-1] / memory[2], most=1.02)
