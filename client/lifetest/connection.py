"""What the blocking and the asyncio client share: the options, and the channel settings that follow from them."""

import ipaddress
import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypedDict, Unpack

import grpc

from lifetest.contract import MAX_MESSAGE_BYTES
from lifetest.errors import LifetestError

DEFAULT_TARGET = "localhost:50051"
_SLOW_LINK_MS = 60_000
FilePath = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """How to reach a server.

    timeout: seconds allowed to a call, retries included (default 120).
    retry_for: seconds for which a call is retried while the server is UNAVAILABLE (default 15).
    keepalive: seconds of silence after which a server counts as lost, from 2 to 3600 (default 8), or 0 for never.
    A server that is working answers pings, so a long calculation is not silence.
    token: a bearer token from `lifetest token create`.
    tls: use TLS; implied by the files. ca_file is the authority to trust, if not a public one;
    cert_file and key_file are the client's own certificate, for mutual TLS.
    insecure: allow the token to travel to another machine without TLS.
    """

    timeout: float
    retry_for: float
    keepalive: float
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
        self.addresses = _addresses(target)
        self.target = ",".join(self.addresses)
        self.timeout = options.get("timeout", 120.0)
        self.retry_for = options.get("retry_for", 15.0)
        self.keepalive = options.get("keepalive", 8.0)
        if not (self.keepalive == 0 or 2 <= self.keepalive <= 3600):
            raise LifetestError("keepalive: must be from 2 to 3600 seconds, or 0 for never", field="keepalive")
        files = [options.get("ca_file"), options.get("key_file"), options.get("cert_file")]
        self.credentials = None
        if options.get("tls") or any(files):
            self.credentials = grpc.ssl_channel_credentials(*(Path(f).read_bytes() if f else None for f in files))
        self.local = all(map(_is_local, self.addresses))
        token = _token(options.get("token"))
        if token and not (self.credentials or self.local or options.get("insecure")):
            raise LifetestError("token: would travel in clear text; use TLS, or allow it with insecure", field="token")
        self.metadata = (("authorization", f"Bearer {token}"),) if token else None

    def open(self, module: Any, address: str, pings: bool, slow: bool) -> Any:
        """A channel from `grpc` or `grpc.aio`. It balances over all that the address resolves to."""
        options = [
            ("grpc.max_send_message_length", -1),
            ("grpc.max_receive_message_length", 2 * MAX_MESSAGE_BYTES),
            ("grpc.service_config", json.dumps({"loadBalancingConfig": [{"round_robin": {}}]})),
            ("grpc.initial_reconnect_backoff_ms", 100),
            ("grpc.max_reconnect_backoff_ms", 1000),
            # The default of 30 s would outlast a call's retries when a name has moved.
            ("grpc.dns_min_time_between_resolutions_ms", 2000),
            ("grpc.enable_http_proxy", int(not _is_local(address))),
        ]
        quiet, answer = round(375 * self.keepalive), round(625 * self.keepalive)
        if self.keepalive:
            # Despite its name, this is the time allowed for connecting.
            options.append(("grpc.min_reconnect_backoff_ms", answer))
        if self.keepalive and pings:
            answer = max(answer, _SLOW_LINK_MS) if slow else answer
            options += [
                ("grpc.keepalive_time_ms", quiet),
                ("grpc.keepalive_timeout_ms", answer),
                ("grpc.http2.ping_timeout_ms", answer),
                ("grpc.http2.max_pings_without_data", 0),
            ]
        if slow:
            # It is used just after another connection has died, so it must not keep one that may have died too.
            options.append(("grpc.client_idle_timeout_ms", 1000))
        if self.credentials is None:
            return module.insecure_channel(address, options)
        return module.secure_channel(address, self.credentials, options)

    def timed_out(self) -> LifetestError:
        code = grpc.StatusCode.DEADLINE_EXCEEDED
        return LifetestError(f"no answer from {self.target} within {self.timeout:g} s", code.name, code)


def _is_local(address: str) -> bool:
    listed = address.removeprefix("ipv4:").removeprefix("ipv6:").split(",")
    return all(is_loopback(part.rpartition(":")[0]) for part in listed)


def _addresses(target: str | Sequence[str]) -> list[str]:
    parts = [part.strip() for part in (target if isinstance(target, str) else ",".join(target)).split(",")]
    if not all(parts):
        raise LifetestError('target: give "host:port", or a list of them with none empty', field="target")
    # gRPC itself reads a list of numeric addresses that starts so.
    return [",".join(parts)] if parts[0].startswith(("ipv4:", "ipv6:")) else parts
