"""The retry rule that the blocking and the asyncio client share."""

import random
import re
import time
from typing import Any

import grpc

from lifetest.connection import Connection
from lifetest.errors import LifetestError
from lifetest.replicas import Replica, Replicas

POLL_SECONDS = 0.005
# How long an attempt waits for any replica to connect before it settles for one.
_CHOICE_SECONDS = 1.0
# The longest that it takes to notice a silent server, or for a server to notice a silent database.
_SILENCE_SECONDS = 10.0
# gRPC tells these apart from other lost connections only in words.
_TIMED_OUT = re.compile(r"time[d ]*out|keepalive", re.IGNORECASE)
_PINGS_REFUSED = re.compile(r"too.many.pings", re.IGNORECASE)


class Retry:
    """Paces the attempts of one call. Every method is safe to repeat: writes carry their own ids."""

    def __init__(self, connection: Connection, replicas: Replicas, timeout: float | None) -> None:
        self._connection, self._replicas = connection, replicas
        self._deadline = None if timeout is None else time.monotonic() + timeout
        self._choosing_since: float | None = None
        self._excused: list[Replica] = []
        self.succeeded()

    def time_left(self) -> float | None:
        return None if self._deadline is None else max(self._deadline - time.monotonic(), 0.0)

    def choose(self) -> Replica | None:
        """The replica for the next attempt, or None to be asked again after POLL_SECONDS."""
        now = time.monotonic()
        since = self._choosing_since or now
        replica = self._replicas.choose(patient=now < min(since + _CHOICE_SECONDS, self._deadline or float("inf")))
        self._choosing_since = None if replica else since
        return replica

    def asked(self) -> None:
        """A request has gone out whose answer somebody waits for. A watch has none, and is rightly silent."""
        self._asked_at: float | None = time.monotonic()

    def succeeded(self) -> None:
        self._failing_since: float | None = None
        self._asked_at, self._failures, self._timeouts, self._pause = None, 0, 0, 0.05
        # Whether the next attempt is to allow for a slow link, which gRPC can't tell from a silent one.
        self.slow = False

    def pause_after(self, failure: Any, replica: Replica) -> float:
        """Seconds to wait before the next attempt. Raises when there is to be none."""
        error, now = LifetestError.from_rpc_error(failure, self._connection.target), time.monotonic()
        details = failure.details() or ""
        if error.code != grpc.StatusCode.UNAVAILABLE:
            raise error from None
        if _PINGS_REFUSED.search(details) and replica not in self._excused:
            replica.takes_pings = False
            self._excused.append(replica)
            return 0.0
        replica.failed_at = now
        if timed_out := error.reason == "UNAVAILABLE" and bool(_TIMED_OUT.search(details)):
            self._timeouts += 1
            # A watch stays on its connection, so it gives up its quick alarm only after a second try.
            self.slow = self._timeouts > (0 if self._asked_at else 1)
        # Time spent waiting on a peer that had frozen counts as time spent trying.
        silence = 0.0
        if self._asked_at and (timed_out or error.reason == "DATABASE_UNAVAILABLE"):
            silence = min(now - self._asked_at, _SILENCE_SECONDS)
        self._failing_since = self._failing_since or now - silence
        self._failures += 1
        pause = self._pause * random.uniform(0.5, 1.5)
        self._pause = min(2 * self._pause, 0.5)
        # However long that took, a fresh connection or each other replica gets its chance.
        owed = self._connection.retry_for > 0 and self._failures < max(len(self._connection.addresses), 2)
        late = now + 2 * pause + silence >= self._failing_since + self._connection.retry_for
        if (late and not owed) or now + 2 * pause >= (self._deadline or float("inf")):
            raise error from None
        return pause
