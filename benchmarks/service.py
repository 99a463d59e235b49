"""Through the client and a server in another process."""

import itertools
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from functools import partial

import grpc
import numpy as np
from grpc_health.v1 import health_pb2, health_pb2_grpc

from benchmarks import peers
from benchmarks.measure import LIFETEST, Row, Sample, best_times, life_data, ms, sample, served
from lifetest import Client, LifeData
from lifetest.calls.runs import Event

_PLAN = "plan fixed --acceptable-mtbf 2000 --rejectable-mtbf 1000 --producer-risk 0.1 --consumer-risk 0.1"


def _mean_times(fits: Sequence[Callable[[Sample], object]], samples: Sequence[Sample]) -> list[float]:
    """Over many samples, because an optimiser's time depends on the sample."""
    rounds = [partial(lambda fit: [fit(rows) for rows in samples], fit) for fit in fits]
    return [seconds / len(samples) for seconds in best_times(rounds, 3)]


def calls() -> Iterator[Row]:
    with served() as server, grpc.insecure_channel(server.target) as channel:
        client, samples = server.client, [sample(20, seed) for seed in range(10_000)]

        def wald(rows: Sample) -> object:
            return client.fit(life_data(*rows), interval_method="wald")

        health = partial(health_pb2_grpc.HealthStub(channel).Check, health_pb2.HealthCheckRequest())
        trivial = partial(client.compute_indices, mtbf=1, mttr=1)
        own, empty, least, peer = _mean_times(
            [wald, lambda _: health(), lambda _: trivial(), lambda rows: peers.by_surpyval("weibull", *rows)],
            samples[:50],
        )
        yield Row(
            "Wald fit of 20 units over an empty RPC (a health check)", f"{ms(own)}, {ms(empty)}", own / empty, most=4
        )
        yield Row("The same over the cheapest calculation", f"{ms(own)}, {ms(least)}", own / least)
        yield Row("SurPyval in process over that fit", f"{ms(peer)}, {ms(own)}", peer / own, least=15)
        medium, large, idle = sample(100_000), sample(1_000_000), server.memory()
        theirs = partial(peers.by_surpyval, "weibull", *large)
        own, tenth, peer = best_times([partial(wald, large), partial(wald, medium), theirs], 3)
        request, growth = life_data(*large).to_message().ByteSize(), server.memory("VmHWM") - idle
        yield Row("SurPyval over a Wald fit of 1,000,000 rows", f"{ms(peer)}, {ms(own)}", peer / own, least=12)
        yield Row("That fit over one of 100,000 rows", f"{ms(own)}, {ms(tenth)}", own / tenth, most=12)
        measured = f"{growth / 1e6:.0f} MB above {idle / 1e6:.0f} MB idle, {request / 1e6:.0f} MB"
        yield Row("Its peak memory, server and worker, over the request", measured, growth / request, most=15)
        default, peer = best_times([lambda: client.fit(life_data(*large)), theirs])
        yield Row("SurPyval over the same with default bounds", f"{ms(peer)}, {ms(default)}", peer / default, least=8)
        many = partial(client.fit_many, [life_data(*rows) for rows in samples], interval_method="wald")
        own, peer = best_times([many, lambda: [peers.by_surpyval("weibull", *rows) for rows in samples[:50]]])
        what = "A SurPyval loop (timed on 50) over fit_many of 10,000 samples of 20"
        yield Row(what, f"{ms(200 * peer)}, {ms(own)}", 200 * peer / own, least=200)


def ranking() -> Iterator[Row]:
    with served() as server:
        for rows, most in ((1_000, 4), (10_000, 4), (100_000, 1)):
            # How soon a p-value is settled depends on the sample.
            samples = [sample(rows, seed) for seed in range(1, 4 if rows < 100_000 else 2)]
            own, peer = _mean_times(
                [lambda it: server.client.rank_distributions(life_data(*it)), lambda it: peers.all_by_surpyval(*it)],
                samples,
            )
            what = f"Ranking with tests, over SurPyval's nine plain fits: {rows:,} rows"
            yield Row(what, f"{ms(own)}, {ms(peer)}", own / peer, most=most)


def commands() -> Iterator[Row]:
    lines = ([*LIFETEST, "--help"], [*LIFETEST, *_PLAN.split()], [sys.executable, "-c", "import lifelines"])
    *own, peer = best_times([partial(subprocess.run, line, check=True, stdout=subprocess.DEVNULL) for line in lines])
    for name, seconds in zip(("--help", "plan fixed"), own, strict=True):
        yield Row(f"`lifetest {name}` over importing lifelines", f"{ms(seconds)}, {ms(peer)}", seconds / peer, most=1)


def runs() -> Iterator[Row]:
    with served() as server:
        for clock in ("shared", "meters", "calendar"):
            few, many = _append_times(server.client, clock)
            what = f"Appending to a run of 100,000 events over one of 1,000 (medians): {clock}"
            yield Row(what, f"{ms(many)}, {ms(few)}", many / few, most=2)


def _append_times(client: Client, clock: str) -> list[float]:
    """Ten units under a sequential plan. Every seventh event is a failure, and the others tell the time."""
    start, numbers = datetime(2000, 1, 3, tzinfo=UTC), itertools.count(1)

    def event() -> Event:
        number = next(numbers)
        kind = "failure" if number % 7 == 0 else "reading" if clock == "meters" else "clock"
        unit, hours = None if kind == "clock" else 1 + number % 10, None if clock == "calendar" else number
        return {"kind": kind, "unit": unit, "time": hours, "at": start + timedelta(hours=number)}

    def append_time(run_id: str) -> float:
        started = time.perf_counter()
        client.record(run_id, **event())
        return time.perf_counter() - started

    plan = client.plan_sequential(acceptable_mtbf=90, rejectable_mtbf=60, producer_risk=0.1, consumer_risk=0.1)
    short, long = (client.start_run(plan, units=10, clock=clock, started_at=start).id for _ in range(2))
    for run_id in [long] * 100 + [short]:
        client.record_events(run_id, [event() for _ in range(1000)])
    return list(np.median([(append_time(short), append_time(long)) for _ in range(200)], axis=0))


def workers() -> Iterator[Row]:
    def heavy(client: Client, seed: int) -> object:
        return client.goodness_of_fit(LifeData(np.arange(1.0, 51)), replicates=20_000, seed=seed)

    seconds = []
    for count in (1, 2):
        with served(count) as server, ThreadPoolExecutor(8) as pool:
            client = server.client
            seconds += best_times([lambda: list(pool.map(partial(heavy, client), range(12)))], 0)  # noqa: B023
            run_id = client.start_run(units=1).id
            latencies: list[float] = []
            load = [pool.submit(heavy, client, seed) for seed in range(24)]
            while not load[-1].done() and len(latencies) < 1000:
                started = time.perf_counter()
                client.record(run_id, kind="clock", time=len(latencies))
                latencies.append(time.perf_counter() - started)
    yield Row(
        "Simulation-heavy calls from one client: one worker over two",
        ", ".join(map(ms, seconds)),
        seconds[0] / seconds[1],
        least=1.6,
    )
    yield Row(
        "Recording an event while they fill both workers: median, worst",
        f"{ms(float(np.median(latencies)))}, {ms(max(latencies))}",
    )
