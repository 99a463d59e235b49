import select
import socket
import ssl
import time
from contextlib import ExitStack

import psutil
import pytest

from tests.serving.test_access import certificate
from tests.support.servers import Server
from tests.support.tools import eventually
from tests.web.test_api import NEED, PLAN, send

HEAD = f"POST {PLAN} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n".encode()
STALLS = {"nothing": b"", "half the headers": HEAD[:30], "half the body": HEAD + b"{"}


@pytest.fixture(scope="module")
def web():
    with Server("--http-port", 0) as running:
        yield running


def stalled(web, stack, sent):
    connection = stack.enter_context(socket.create_connection(("127.0.0.1", int(web.url.rpartition(":")[2]))))
    connection.sendall(sent)
    return connection


def ended(connections):
    return select.select(connections, [], [], 0)[0]


@pytest.mark.slow
@pytest.mark.parametrize("sent", STALLS.values(), ids=STALLS)
def test_silent_connections_make_way(web, sent):
    with ExitStack() as stack:
        crowd = [stalled(web, stack, sent) for _ in range(250)]
        assert send(web, "/healthz", method="GET")[0].status == 200
        eventually(lambda: send(web, PLAN, {"requirement": NEED})[0].status == 200, 10)
        eventually(lambda: len(ended(crowd)) >= 50, 10)
    assert "Exception" not in web.log.read_text()


@pytest.mark.slow
@pytest.mark.parametrize("tls", [False, True])
def test_a_caller_that_stops_reading_is_dropped(tls, tmp_path):
    certificate(tmp_path, "own")
    files = ["--tls-cert", tmp_path / "own.pem", "--tls-key", tmp_path / "own.key"]
    with Server("--http-port", 0, *files * tls) as server, ExitStack() as stack:
        connection = stalled(server, stack, b"")
        if tls:
            trust = ssl.create_default_context(cafile=tmp_path / "own.pem")
            connection = stack.enter_context(trust.wrap_socket(connection, server_hostname="127.0.0.1"))
        # Far more than the sockets' buffers hold.
        connection.sendall(b"GET /openapi.json HTTP/1.1\r\nHost: localhost\r\n\r\n" * 100)
        process, address = psutil.Process(server.process.pid), connection.getsockname()

        def held():
            return any(own.raddr == address for own in process.net_connections())

        eventually(held)
        eventually(lambda: time.sleep(0.5) or not held())
        assert '"error"' not in server.log.read_text()


@pytest.mark.slow
def test_silence_ends_a_connection_and_slow_progress_does_not(web):
    with ExitStack() as stack:
        slow = stalled(web, stack, HEAD + b"{")
        silent = [stalled(web, stack, sent) for sent in STALLS.values()]
        trickling = stalled(web, stack, HEAD[:-2] + b"X: ")
        spaces = 0
        while len(ended([*silent, trickling])) < 4:
            spaces += slow.send(b" ")
            if not ended([trickling]):
                trickling.send(b"x")
            select.select([slow], [], [], 0.5)
            assert spaces < 90
        slow.sendall(b"}".rjust(99 - spaces))
        assert slow.recv(100).startswith(b"HTTP/1.1 400")
