"""What the blocking and the asyncio client share: channel settings and the retry rule."""

import ipaddress
import json
import os
import random
import socket
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypedDict, Unpack

import grpc

from lifetest.contract import MAX_MESSAGE_BYTES, Method
from lifetest.errors import LifetestError

DEFAULT_TARGET = "localhost:50051"
FilePath = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """How to reach a server.

    timeout: seconds allowed to a call, retries included (default 120).
    retry_for: seconds for which a call is retried while the server is UNAVAILABLE (default 15).
    token: a bearer token from `lifetest token create`.
    tls: use TLS; implied by the files. ca_file is the authority to trust, if not a public one;
    cert_file and key_file are the client's own certificate, for mutual TLS.
    insecure: allow the token to travel to another machine without TLS.
    """

    timeout: float
    retry_for: float
    token: str | None
    tls: bool
    ca_file: FilePath | None
    cert_file: FilePath | None
    key_file: FilePath | None
    insecure: bool


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _token(given: str | None) -> str:
    """Without the white space that comes along from a file or a paste."""
    token = (given or "").lstrip("\ufeff").strip()
    if not (token.isascii() and token.isprintable()) or " " in token:
        raise LifetestError("token: holds a space or a sign that no token has; copy it again", field="token")
    return token


class Connection:
    def __init__(self, target: str | Sequence[str], **options: Unpack[Options]) -> None:
        if unknown := options.keys() - Options.__annotations__.keys():
            raise TypeError(f"unknown option {unknown.pop()!r}")
        self.addresses = target.split(",") if isinstance(target, str) else list(target)
        self.target = ",".join(self.addresses)
        self.timeout = options.get("timeout", 120.0)
        self.retry_for = options.get("retry_for", 15.0)
        files = [options.get("ca_file"), options.get("key_file"), options.get("cert_file")]
        self.credentials = None
        if options.get("tls") or any(files):
            self.credentials = grpc.ssl_channel_credentials(*(Path(f).read_bytes() if f else None for f in files))
        hosts = [address.removeprefix("ipv4:").rpartition(":")[0] for address in self.addresses]
        self.local = all(map(is_loopback, hosts))
        token = _token(options.get("token"))
        if token and not (self.credentials or self.local or options.get("insecure")):
            raise LifetestError("token: would travel in clear text; use TLS, or allow it with insecure", field="token")
        self.metadata = (("authorization", f"Bearer {token}"),) if token else None

    def open(self, module: Any) -> Any:
        """A channel from `grpc` or `grpc.aio`."""
        options = [
            ("grpc.max_send_message_length", -1),
            ("grpc.max_receive_message_length", 2 * MAX_MESSAGE_BYTES),
            ("grpc.service_config", json.dumps({"loadBalancingConfig": [{"round_robin": {}}]})),
            ("grpc.initial_reconnect_backoff_ms", 100),
            ("grpc.max_reconnect_backoff_ms", 1000),
            ("grpc.enable_http_proxy", int(not self.local)),
        ]
        target = self.target
        if len(self.addresses) > 1 and not target.startswith(("ipv4:", "ipv6:")):
            # gRPC balances over a list only when it is one of numeric addresses.
            split = [address.rpartition(":") for address in self.addresses]
            target = "ipv4:" + ",".join(f"{socket.gethostbyname(host)}:{port}" for host, _, port in split)
            options.append(("grpc.default_authority", self.addresses[0]))
        if self.credentials is None:
            return module.insecure_channel(target, options)
        return module.secure_channel(target, self.credentials, options)

    def timed_out(self) -> LifetestError:
        code = grpc.StatusCode.DEADLINE_EXCEEDED
        return LifetestError(f"no answer from {self.target} within {self.timeout:g} s", code.name, code)

    @staticmethod
    def stub(channel: Any, method: Method) -> Any:
        kind = channel.unary_stream if method.streams_responses else channel.unary_unary
        if method.streams_requests:
            kind = channel.stream_stream
        return kind(method.path, method.request.SerializeToString, method.response.FromString)


class Retry:
    """Paces the attempts of one call. Every method is safe to repeat: writes carry their own ids."""

    def __init__(self, connection: Connection, timeout: float | None) -> None:
        self._connection = connection
        self._deadline = None if timeout is None else time.monotonic() + timeout
        self._failing_since: float | None = None
        self._pause = 0.05

    def time_left(self) -> float | None:
        return None if self._deadline is None else max(self._deadline - time.monotonic(), 0.0)

    def succeeded(self) -> None:
        self._failing_since, self._pause = None, 0.05

    def pause_after(self, failure: Any) -> float:
        """Seconds to wait before the next attempt. Raises when there is to be none."""
        now = time.monotonic()
        if self._failing_since is None:
            self._failing_since = now
        pause = self._pause * random.uniform(0.5, 1.5)
        self._pause = min(2 * self._pause, 0.5)
        give_up = min(self._failing_since + self._connection.retry_for, self._deadline or float("inf"))
        if failure.code() != grpc.StatusCode.UNAVAILABLE or now + 2 * pause >= give_up:
            raise LifetestError.from_rpc_error(failure, self._connection.target) from None
        return pause
