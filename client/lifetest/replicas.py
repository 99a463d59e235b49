"""Chooses the replica for each attempt of a call.

Each address has a channel of its own, so its certificate is checked against its own name, and gRPC looks that name
up again whenever the connection is lost. One channel over them all would take only numeric addresses and one name.
"""

import itertools
import threading
import time
from contextlib import suppress
from typing import Any

import grpc

from lifetest.connection import Connection
from lifetest.contract import Method

# A replica that has failed a call is passed over for this long, if there is another.
_REST_SECONDS = 2.0
_READY, _FAILING = grpc.ChannelConnectivity.READY, grpc.ChannelConnectivity.TRANSIENT_FAILURE


class Replica:
    def __init__(self, connection: Connection, module: Any, address: str) -> None:
        self._connection, self._module, self._address = connection, module, address
        self.failed_at = -float("inf")
        # False for a server of an earlier release, or a proxy, that hangs up on a caller who checks on it.
        self.takes_pings = True
        self.channels: dict[tuple[bool, bool], Any] = {}
        self._stubs: dict[tuple[str, bool, bool], Any] = {}
        self._opening = threading.Lock()
        self._channel(slow=False)

    def stub(self, method: Method, slow: bool) -> Any:
        """A `slow` one is for a link on which a ping may queue for a minute behind a large message."""
        key = (method.path, self.takes_pings, slow)
        if key not in self._stubs:
            channel = self._channel(slow)
            kind = channel.unary_stream if method.streams_responses else channel.unary_unary
            if method.streams_requests:
                kind = channel.stream_stream
            self._stubs[key] = kind(method.path, method.request.SerializeToString, method.response.FromString)
        return self._stubs[key]

    def state(self) -> grpc.ChannelConnectivity:
        """Asking also makes an idle channel connect."""
        channel = self._channel(slow=False)
        if self._module is grpc.aio:
            state: grpc.ChannelConnectivity = channel.get_state(try_to_connect=True)
            return state
        try:
            # The blocking channel's public way to ask is a thread that polls until it is closed.
            number = channel._channel.check_connectivity_state(True)
        except ValueError:
            return grpc.ChannelConnectivity.SHUTDOWN
        return next(state for state in grpc.ChannelConnectivity if state.value[0] == number)

    def wait(self, seconds: float) -> None:
        """Block this long, or until the connection's state changes.

        In older releases of grpcio a blocking channel connects only while some thread waits on it, so a plain
        sleep would let every attempt to connect time out.
        """
        with suppress(ValueError):
            core = self._channel(slow=False)._channel
            core.watch_connectivity_state(core.check_connectivity_state(True), time.time() + seconds)

    def _channel(self, slow: bool) -> Any:
        key = (self.takes_pings, slow)
        with self._opening:
            if key not in self.channels:
                self.channels[key] = self._connection.open(self._module, self._address, *key)
            return self.channels[key]


class Replicas:
    def __init__(self, connection: Connection, module: Any) -> None:
        """`module` is `grpc` or `grpc.aio`."""
        self._all = [Replica(connection, module, address) for address in connection.addresses]
        self._turns = itertools.count()

    def wait(self, seconds: float) -> None:
        for replica in self._all:
            replica.wait(seconds / len(self._all))

    def channels(self) -> list[Any]:
        return [channel for replica in self._all for channel in list(replica.channels.values())]

    def choose(self, patient: bool) -> Replica | None:
        """The connected replicas take turns. None, if `patient`, says to ask again: one may be about to connect."""
        if len(self._all) == 1:
            return self._all[0]
        rested = time.monotonic() - _REST_SECONDS
        states = {replica: replica.state() for replica in self._all}
        ready = [replica for replica in self._all if states[replica] == _READY]
        if sound := [replica for replica in ready if replica.failed_at < rested]:
            return sound[next(self._turns) % len(sound)]
        hopeful = [replica for replica in self._all if states[replica] not in (_READY, _FAILING)]
        if hopeful and patient:
            return None
        return min(ready or hopeful or self._all, key=lambda replica: replica.failed_at)
