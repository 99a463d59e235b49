"""Timing, servers and the table of results."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lifetest import Client, LifeData
from lifetest.formatting import readable
from lifetest_server.basics.arrays import Flags, Floats

LIFETEST = [sys.executable, "-m", "lifetest_server"]
_TURNS = 12
Sample = tuple[Floats, Flags]


@dataclass(frozen=True)
class Row:
    what: str
    measured: str
    ratio: float | None = None
    least: float | None = None
    most: float | None = None

    def __str__(self) -> str:
        target = f"≥ {self.least:g}" if self.least else f"≤ {self.most:g}" if self.most else ""
        missed = self.ratio is not None and not (self.least or 0) <= self.ratio <= (self.most or np.inf)
        ratio = "" if self.ratio is None else f"{readable(self.ratio, 3)}×"
        return f"| {self.what} | {self.measured} | {ratio} | {target}{', missed' * missed} |"


def ms(seconds: float) -> str:
    return f"{readable(1000 * seconds, 3)} ms"


def best_times(calls: Sequence[Callable[[], object]], seconds: float = 1.0) -> list[float]:
    """The least time of each call. They take turns, so that a slow spell of the machine hits them alike."""
    best = [np.inf] * len(calls)
    spent = [0.0] * len(calls)
    for turn in range(_TURNS):
        for index, call in enumerate(calls):
            if turn >= 3 and spent[index] > seconds:
                continue
            until = time.perf_counter() + seconds / _TURNS
            while True:
                started = time.perf_counter()
                call()
                took = time.perf_counter() - started
                best[index], spent[index] = min(best[index], took), spent[index] + took
                if time.perf_counter() > until:
                    break
    return best


def sample(rows: int, seed: int = 1) -> Sample:
    """Weibull lives with about a third censored at random: the times, and which are failures."""
    draw = np.random.default_rng(seed)
    lives, exits = 1000 * draw.weibull(1.5, rows), draw.uniform(0, 3000, rows)
    return np.minimum(lives, exits), lives <= exits


def life_data(times: Floats, failed: Flags) -> LifeData:
    return LifeData(times[failed], times[~failed])


@dataclass(frozen=True)
class Served:
    client: Client
    target: str
    pid: int

    def memory(self, field: str = "VmRSS") -> int:
        """Bytes, over the server and its workers."""
        tasks = Path(f"/proc/{self.pid}/task").glob("*/children")
        pids = [self.pid, *(int(pid) for task in tasks for pid in task.read_text().split())]
        lines = (line for pid in pids for line in Path(f"/proc/{pid}/status").read_text().splitlines())
        return 1024 * sum(int(line.split()[1]) for line in lines if line.startswith(field))


@contextmanager
def served(workers: int = 1) -> Iterator[Served]:
    """A server in another process, with its default logging. BENCHMARK_DATABASE may name a PostgreSQL."""
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w") as log:
        database = os.environ.get("BENCHMARK_DATABASE", f"sqlite:///{folder}/runs.db")
        command = [*LIFETEST, "serve", "--port", "0", "--workers", str(workers), "--database", database]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True) as process:
            try:
                assert process.stdout is not None
                target = process.stdout.readline().split()[-1]
                with Client(target) as client:
                    yield Served(client, target, process.pid)
            finally:
                process.terminate()
