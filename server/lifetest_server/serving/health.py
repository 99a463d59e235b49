"""Health that follows the database. The calculating services stay healthy without it."""

import logging
import threading
from collections.abc import Callable, Sequence

from grpc_health.v1 import health
from grpc_health.v1.health_pb2 import HealthCheckResponse

from lifetest_server.basics.errors import DatabaseUnavailableError, NewerSchemaError

_log = logging.getLogger("lifetest")
# The empty name stands for the whole server.
_NEED_THE_DATABASE = ("", "lifetest.v1.RunService")
_CHECK_SECONDS = 0.5


class Health:
    def __init__(self, services: Sequence[str], probe: Callable[[], None], report: Callable[[float], None]) -> None:
        self.servicer = health.HealthServicer()
        self.serving: bool | None = None
        self._probe, self._report = probe, report
        self._stopped = threading.Event()
        for name in services:
            self.servicer.set(name, HealthCheckResponse.SERVING)

    def start(self) -> None:
        """A database from a newer release stops the start. One that is away does not."""
        self._check(DatabaseUnavailableError)
        threading.Thread(target=self._keep_checking, daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()
        self.serving = False
        self.servicer.enter_graceful_shutdown()

    def _keep_checking(self) -> None:
        while not self._stopped.wait(_CHECK_SECONDS):
            self._check(DatabaseUnavailableError, NewerSchemaError)

    def _check(self, *tolerated: type[Exception]) -> None:
        try:
            self._probe()
            problem = None
        except tolerated as refusal:
            problem = str(refusal)
        if self.serving == (problem is None) or self._stopped.is_set():
            return
        if problem or self.serving is not None:
            _log.warning(problem or "the database is back")
        self.serving = problem is None
        self._report(self.serving)
        for name in _NEED_THE_DATABASE:
            self.servicer.set(name, HealthCheckResponse.SERVING if self.serving else HealthCheckResponse.NOT_SERVING)
