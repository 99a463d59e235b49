import select
import socket
from contextlib import ExitStack

import pytest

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


@pytest.mark.parametrize("sent", STALLS.values(), ids=STALLS)
def test_silent_connections_make_way(web, sent):
    with ExitStack() as stack:
        crowd = [stalled(web, stack, sent) for _ in range(250)]
        assert send(web, "/healthz", method="GET")[0].status == 200
        eventually(lambda: send(web, PLAN, {"requirement": NEED})[0].status == 200, 10)
        eventually(lambda: len(ended(crowd)) >= 50, 10)
    assert "Exception" not in web.log.read_text()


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
