"""The server process: workers, the store, the gRPC port, health and a graceful stop."""

import logging
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import grpc
from grpc_health.v1 import health, health_pb2_grpc
from grpc_reflection.v1alpha import reflection, reflection_pb2_grpc

from lifetest.contract import methods
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.rpc import limits, routing
from lifetest_server.rpc.service import Service, trust_everyone
from lifetest_server.rpc.stored_runs import open_store
from lifetest_server.serving.access import TokenAccess
from lifetest_server.serving.database_probe import DatabaseProbe
from lifetest_server.serving.grpc_front import GrpcFront, GuardedReflection
from lifetest_server.serving.health import Health, Need
from lifetest_server.serving.observation import Observer
from lifetest_server.serving.settings import Settings
from lifetest_server.serving.workers import Workers
from lifetest_server.store.tokens import Role

_log = logging.getLogger("lifetest")
_STORING = ("lifetest.v1.RunService", "lifetest.v1.StudyService")
# More than the lanes hold together, so that a health check always finds a thread.
_THREADS = limits.OPEN_CALCULATIONS.most + limits.OPEN_STORE_CALLS.most + limits.OPEN_STREAMS.most + 64
_OPTIONS = {
    "grpc.max_receive_message_length": limits.REQUEST_BYTES.most,
    "grpc.so_reuseport": 0,
    # A caller that has vanished would keep its streams, and their threads, for hours.
    "grpc.keepalive_time_ms": 10_000,
    # On a slow link a ping may queue this long behind a large message.
    "grpc.http2.ping_timeout_ms": 60_000,
    "grpc.http2.max_pings_without_data": 0,
    "grpc.server_handshake_timeout_ms": 15_000,
    # Callers may check on us too. By default gRPC hangs up on those that ping more often than every five minutes.
    "grpc.keepalive_permit_without_calls": 1,
    "grpc.http2.min_ping_interval_without_data_ms": 500,
}


@dataclass(frozen=True)
class Running:
    service: Service
    health: Health
    observer: Observer
    port: int
    database_name: str


@contextmanager
def running(settings: Settings, stop: threading.Event) -> Iterator[Running]:
    """Serve until the block ends. Setting `stop` cuts the start short, and ends open watches."""
    with ExitStack() as stack:
        server = grpc.server(
            ThreadPoolExecutor(_THREADS), maximum_concurrent_rpcs=_THREADS, options=[*_OPTIONS.items()]
        )
        port, store, observer = _listen(server, settings), open_store(settings.database), Observer()
        stack.callback(observer.flush)
        stack.callback(store.database.close)
        stack.callback(stop.set)
        _log.info("starting", extra={"fields": {"database": store.database.name}})
        workers = Workers(settings.workers, settings.log_level, observer.workers_replaced.inc)
        stack.callback(workers.close)
        access = TokenAccess(store.database, Role(settings.certificate_role)) if settings.checks_callers else None
        service = Service(lambda: store, access or trust_everyone, workers.calculate, observer.observed, stop)
        observer.watch_lanes(service)
        names = sorted({routing.route(path).method.service for path in methods()})
        probe = DatabaseProbe(store.database, access.refresh if access else None)
        probe.start(stop)
        status = Health(
            [
                Need(_STORING, probe.problem, "the database is back", observer.database_up.set),
                Need([name for name in names if name not in _STORING], workers.problem, "a worker has started again"),
            ]
        )
        server.add_generic_rpc_handlers([GrpcFront(service)])
        health_pb2_grpc.add_HealthServicer_to_server(status.servicer, server)
        described = GuardedReflection([*names, health.SERVICE_NAME, reflection.SERVICE_NAME], service)
        reflection_pb2_grpc.add_ServerReflectionServicer_to_server(described, server)
        workers.wait_until_ready(stop)
        status.start()
        server.start()
        stack.callback(lambda: server.stop(settings.grace_seconds).wait())
        stack.callback(stop.set)
        stack.callback(status.stop)
        yield Running(service, status, observer, port, store.database.name)


def _listen(server: grpc.Server, settings: Settings) -> int:
    address = settings.address(settings.port)
    try:
        if settings.tls_cert is None or settings.tls_key is None:
            return server.add_insecure_port(address)
        authority = settings.tls_client_ca.read_bytes() if settings.tls_client_ca else None
        pair = (settings.tls_key.read_bytes(), settings.tls_cert.read_bytes())
        return server.add_secure_port(address, grpc.ssl_server_credentials([pair], authority, authority is not None))
    except RuntimeError:
        cause = "is it in use" + ", or do the certificate and key not match" * bool(settings.tls_cert)
        raise InvalidInputError(f"can't listen on {address}; {cause}?", "port") from None
