"""Closes HTTP connections whose peer has fallen silent, and bounds the requests under way."""

import asyncio
import time

import h11
from starlette.types import ASGIApp, Receive, Scope, Send
from uvicorn.protocols.http.h11_impl import H11Protocol

from lifetest_server.basics.errors import UnavailableError
from lifetest_server.web import limits
from lifetest_server.web.errors import error_response

_CHECK_SECONDS = 0.5
_SILENCE_WHEN_CROWDED = 1.0


class WatchedConnection(H11Protocol):
    """uvicorn times a connection only between a response and the next byte, and otherwise waits for ever."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._progress_at, self._unsent = time.monotonic(), 0
        self._watch = self.loop.call_later(_CHECK_SECONDS, self._check)

    def data_received(self, data: bytes) -> None:
        super().data_received(data)
        # Headers must come whole in time, so part of them is no progress.
        if self.conn.their_state is not h11.IDLE:
            self._progress_at = time.monotonic()

    def on_response_complete(self) -> None:
        self._progress_at = time.monotonic()
        super().on_response_complete()

    def connection_lost(self, exc: Exception | None) -> None:
        self._watch.cancel()
        super().connection_lost(exc)

    def _check(self) -> None:
        now, unsent = time.monotonic(), self.transport.get_write_buffer_size()
        held_back = self.flow.read_paused or self.conn.they_are_waiting_for_100_continue
        owes_request = self.conn.their_state in (h11.IDLE, h11.SEND_BODY) and not held_back
        if unsent != self._unsent or not (owes_request or unsent):
            self._progress_at, self._unsent = now, unsent
        crowded = len(self.connections) >= limits.CONNECTIONS.most and not unsent
        if now - self._progress_at > (_SILENCE_WHEN_CROWDED if crowded else limits.SILENCE_SECONDS.most):
            # It stops counting now, so that no more are closed than need be.
            self.connections.discard(self)
            self.transport.abort()
        else:
            self._watch = self.loop.call_later(_CHECK_SECONDS, self._check)


class Bounded:
    """Refuses a request past the limit. A health check is always answered: a full server is not a broken one."""

    def __init__(self, app: ASGIApp) -> None:
        self._app, self._open = app, 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        limit, app = limits.CONNECTIONS, self._app
        if self._open >= limit.most and scope["path"] != "/healthz":
            app = error_response(UnavailableError(f"the server is at its limit `{limit.name}`; try again later"))
        self._open += 1
        try:
            await app(scope, receive, send)
        finally:
            self._open -= 1
