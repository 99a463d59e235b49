"""Runs the HTTP application in a thread of the server's process."""

import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn

from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.serving.server import Running
from lifetest_server.serving.settings import Settings
from lifetest_server.web.app import application
from lifetest_server.web.connections import WatchedConnection


@contextmanager
def serving_http(server: Running, settings: Settings) -> Iterator[str]:
    """Serve until the block ends, and yield the URL."""
    host, port = settings.host.strip("[]"), settings.http_port or 0
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as problem:
        raise InvalidInputError(f"can't listen on {settings.address(port)}: {problem.strerror}", "http_port") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    url = f"{'https' if settings.tls_cert else 'http'}://{settings.address(listener.getsockname()[1])}"
    config = uvicorn.Config(
        application(server, settings),
        ssl_certfile=settings.tls_cert,
        ssl_keyfile=settings.tls_key,
        http=WatchedConnection,
        timeout_graceful_shutdown=round(settings.grace_seconds),
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
    )
    http = uvicorn.Server(config)
    thread = threading.Thread(target=http.run, args=([listener],), daemon=True)
    thread.start()
    while thread.is_alive() and not http.started:
        time.sleep(0.01)
    if not http.started:
        raise InvalidInputError("the HTTP server did not start; see the log", "http_port")
    try:
        yield url
    finally:
        server.health.stop()
        http.should_exit = True
        thread.join()
