"""The server process: workers, the gRPC port, health and a graceful stop."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import grpc
from grpc_health.v1 import health, health_pb2_grpc
from grpc_health.v1.health_pb2 import HealthCheckResponse
from grpc_reflection.v1alpha import reflection

from lifetest.contract import methods
from lifetest_server.errors import InvalidInputError
from lifetest_server.rpc import limits
from lifetest_server.rpc.grpc_front import GrpcFront
from lifetest_server.rpc.service import Service
from lifetest_server.rpc.settings import Settings
from lifetest_server.rpc.workers import Workers

_THREADS = 512


@dataclass(frozen=True)
class Running:
    service: Service
    port: int


@contextmanager
def running(settings: Settings, stop: threading.Event) -> Iterator[Running]:
    """Serve until the block ends. Setting `stop` cuts the start short."""
    with ExitStack() as stack:
        server = grpc.server(
            ThreadPoolExecutor(_THREADS),
            maximum_concurrent_rpcs=_THREADS,
            options=[
                ("grpc.max_receive_message_length", limits.REQUEST_BYTES.most),
                ("grpc.so_reuseport", 0),
            ],
        )
        port = _listen(server, settings)
        workers = Workers(settings.workers, settings.log_level)
        stack.callback(workers.close)
        service = Service(workers.calculate)
        server.add_generic_rpc_handlers([GrpcFront(service)])
        names = sorted({method.service for method in methods().values()})
        status = health.HealthServicer()
        health_pb2_grpc.add_HealthServicer_to_server(status, server)
        reflection.enable_server_reflection([*names, health.SERVICE_NAME, reflection.SERVICE_NAME], server)
        workers.wait_until_ready(stop)
        for name in names:
            status.set(name, HealthCheckResponse.SERVING)
        server.start()
        stack.callback(lambda: server.stop(settings.grace_seconds).wait())
        stack.callback(status.enter_graceful_shutdown)
        yield Running(service, port)


def _listen(server: grpc.Server, settings: Settings) -> int:
    address = settings.address(settings.port)
    try:
        return server.add_insecure_port(address)
    except RuntimeError:
        raise InvalidInputError(f"can't listen on {address}; is it in use?", "port") from None
