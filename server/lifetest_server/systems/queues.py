"""Repair queues. Each is a birth–death chain, whose steady chances are running products of rates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import figure
from lifetest_server.basics.roots import least_whole
from lifetest_server.systems import limits

_MOST_SHOWN = 1_000
_CREWS_SHOWN = 3


@dataclass(frozen=True)
class Queue:
    arrival_rate: float | None = None
    service_rate: float | None = None
    servers: int | None = None
    capacity: int | None = None
    sources: int | None = None
    birth_rates: Sequence[float] = ()
    death_rates: Sequence[float] = ()
    server_cost: float | None = None
    downtime_cost: float | None = None


@dataclass(frozen=True)
class CrewCost:
    servers: int
    mean_in_system: float
    utilisation: float
    cost: float
    cheapest: bool


@dataclass(frozen=True)
class SteadyQueue:
    servers: int
    mean_in_system: float
    mean_waiting: float
    busy_servers: float
    utilisation: float
    mean_time_in_system: float
    mean_wait: float
    throughput: float
    blocking: float | None
    probabilities: list[float]
    crews: Sequence[CrewCost] = ()


def analyze_queue(queue: Queue) -> SteadyQueue:
    for name in ("servers", "capacity", "sources"):
        if getattr(queue, name) is not None:
            limits.QUEUE_LENGTH.check(checks.positive(getattr(queue, name), name), name)
    if queue.birth_rates or queue.death_rates:
        others = {name: value for name, value in vars(queue).items() if not name.endswith(("_rates", "servers"))}
        checks.unused("beside birth and death rates", **others)
        if len(queue.birth_rates) != len(queue.death_rates):
            raise InvalidInputError("must be as many as the birth rates", "death_rates")
        births, deaths = (
            np.array(checks.each(checks.positive, getattr(queue, n), n)) for n in ("birth_rates", "death_rates")
        )
        return _steady(np.append(births, 0.0), deaths, queue.servers or 1)
    if queue.server_cost is None and queue.downtime_cost is None:
        return _with_servers(queue, queue.servers or 1)
    return _with_crews(
        queue, checks.positive(queue.server_cost, "server_cost"), checks.positive(queue.downtime_cost, "downtime_cost")
    )


def _load(queue: Queue) -> float:
    return checks.positive(queue.arrival_rate, "arrival_rate") / checks.positive(queue.service_rate, "service_rate")


def _with_servers(queue: Queue, servers: int) -> SteadyQueue:
    load, unlimited = _load(queue), not (queue.capacity or queue.sources)
    if unlimited and load >= servers:
        raise InvalidInputError(
            f"the queue is unstable: work arrives for {figure(load)} servers, so it grows without end. "
            f"Use at least {math.floor(load) + 1:,}",
            "servers",
        )
    if queue.capacity is not None and queue.capacity < servers:
        raise InvalidInputError(
            f"counts those in service too, so it must be at least the {servers:,} servers", "capacity"
        )
    present = np.arange((servers if unlimited else min(n for n in (queue.capacity, queue.sources) if n)) + 1.0)
    births = (queue.arrival_rate or 0.0) * (queue.sources - present if queue.sources else np.ones(len(present)))
    deaths = (queue.service_rate or 0.0) * np.minimum(present[1:], servers)
    steady = _steady(births, deaths, servers, load / servers if unlimited else 0.0)
    return steady if queue.capacity else replace(steady, blocking=None)


def _steady(births: Floats, deaths: Floats, servers: int, ratio: float = 0.0) -> SteadyQueue:
    """Beyond the last state the chances fall by `ratio` a step; if that is 0, arrivals there are turned away."""
    logs = np.append(0.0, np.cumsum(np.log(births[:-1]) - np.log(deaths)))
    masses = special.softmax(logs + np.append(np.zeros(len(deaths)), -math.log1p(-ratio)))
    present = np.arange(len(masses))
    busy = float(masses @ np.minimum(present, servers))
    waiting = float(masses @ np.maximum(present - servers, 0) + masses[-1] * ratio / (1 - ratio))
    offered = float(masses @ births)
    throughput = offered if ratio else float(masses[1:] @ deaths)
    tail = (
        masses[-1]
        * (1 - ratio)
        * ratio ** np.arange(min(math.ceil(-14 / math.log(ratio)), _MOST_SHOWN) + 1 if ratio else 1)
    )
    return SteadyQueue(
        servers,
        busy + waiting,
        waiting,
        busy,
        min(busy / servers, 1.0),
        (busy + waiting) / throughput,
        waiting / throughput,
        throughput,
        float(masses[-1] * births[-1]) / offered if births[-1] else None,
        np.append(masses[:-1], tail)[:_MOST_SHOWN].tolist(),
    )


def _with_crews(queue: Queue, server_cost: float, downtime_cost: float) -> SteadyQueue:
    """The cost is convex in the servers, so the cheapest number is the first that one more does not improve."""
    checks.unused("with costs, since an arrival that is turned away would cost nothing", capacity=queue.capacity)
    fewest = 1 if queue.sources else math.floor(_load(queue)) + 1
    limits.QUEUE_LENGTH.check(fewest, "arrival_rate")
    steady = cache(lambda servers: _with_servers(queue, servers))

    def cost(servers: int) -> float:
        return server_cost * servers + downtime_cost * steady(servers).mean_in_system

    most = queue.sources or 2 * fewest + 200
    best = min(int(least_whole(lambda servers: cost(int(servers) + 1) >= cost(int(servers)), fewest, most)), most)
    shown = range(max(fewest, best - _CREWS_SHOWN), min(best + _CREWS_SHOWN, most) + 1)
    crews = [CrewCost(n, steady(n).mean_in_system, steady(n).utilisation, cost(n), n == best) for n in shown]
    return replace(steady(queue.servers or best), crews=crews)
