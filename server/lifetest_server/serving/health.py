"""Health that follows the database and the workers. Each service needs only one of them; the whole server, both."""

import logging
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from grpc_health.v1 import health
from grpc_health.v1.health_pb2 import HealthCheckResponse

_log = logging.getLogger("lifetest")
_WHOLE_SERVER = ""
_CHECK_SECONDS = 0.1


@dataclass
class Need:
    """Something without which `services` can't answer. `problem` must not block."""

    services: Sequence[str]
    problem: Callable[[], str | None]
    recovery: str
    report: Callable[[float], None] = lambda up: None
    last_problem: str | None = None


class Health:
    def __init__(self, needs: Sequence[Need]) -> None:
        self.servicer = health.HealthServicer()
        self.serving = False
        self._needs = needs
        self._stopped = threading.Event()
        self._lock = threading.Lock()

    def start(self) -> None:
        self._check(first=True)
        threading.Thread(target=self._keep_checking, daemon=True).start()

    def stop(self) -> None:
        with self._lock:
            self._stopped.set()
            self.serving = False
            self.servicer.enter_graceful_shutdown()

    def _keep_checking(self) -> None:
        while not self._stopped.wait(_CHECK_SECONDS):
            self._check()

    def _check(self, first: bool = False) -> None:
        changed = False
        for need in self._needs:
            if (problem := need.problem()) != need.last_problem:
                _log.warning(problem or need.recovery)
                changed |= (problem is None) != (need.last_problem is None)
                need.last_problem = problem
        with self._lock:
            if (first or changed) and not self._stopped.is_set():
                self._publish()

    def _publish(self) -> None:
        failing = {name for need in self._needs if need.last_problem for name in (_WHOLE_SERVER, *need.services)}
        self.serving = not failing
        for need in self._needs:
            need.report(need.last_problem is None)
        for name in {_WHOLE_SERVER, *(name for need in self._needs for name in need.services)}:
            self.servicer.set(name, HealthCheckResponse.NOT_SERVING if name in failing else HealthCheckResponse.SERVING)
