"""A real `lifetest serve` process on a free loopback port."""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

LIFETEST = [sys.executable, "-m", "lifetest_server"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    def __init__(self, *options, port=0, workers=1, database=None, env=None, program=LIFETEST):
        self._folder = tempfile.TemporaryDirectory()
        self.log = Path(self._folder.name, "log")
        self.database = database or f"sqlite:///{self._folder.name}/runs.db"
        command = [*program, "serve", "--port", str(port), "--workers", str(workers), *map(str, options)]
        environment = {**os.environ, "LIFETEST_DATABASE": self.database, **(env or {})}
        with self.log.open("w") as log:
            self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True, env=environment)
        self.banner = self.process.stdout.readline()
        assert "listening" in self.banner, self.log.read_text()
        self.port = int(re.search(r"listening on \S+:(\d+)", self.banner)[1])
        self.target = f"127.0.0.1:{self.port}"
        page = re.search(r"https?://\S+:\d+", self.banner)
        self.url = page[0] if page else None

    def healthy(self, service=""):
        with grpc.insecure_channel(self.target) as channel:
            answer = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(service=service), 30)
        return answer.status == answer.SERVING

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        code = self.process.wait(30)
        self.process.stdout.close()
        return code

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            self.stop()
        self._folder.cleanup()


def workers_of(server):
    """The ids of the server's own worker processes."""
    tasks = Path(f"/proc/{server.process.pid}/task").glob("*/children")
    children = [int(pid) for task in tasks for pid in task.read_text().split()]
    return [pid for pid in children if b"spawn_main" in Path(f"/proc/{pid}/cmdline").read_bytes()]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False
