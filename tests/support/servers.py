"""A real `lifetest serve` process on a free loopback port."""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

LIFETEST = [sys.executable, "-m", "lifetest_server"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Server:
    def __init__(self, *options, port=0, workers=1, database=None, env=None):
        self._folder = tempfile.TemporaryDirectory()
        self.log = Path(self._folder.name, "log")
        self.database = database or f"sqlite:///{self._folder.name}/runs.db"
        command = [*LIFETEST, "serve", "--port", str(port), "--workers", str(workers), *map(str, options)]
        environment = {**os.environ, "LIFETEST_DATABASE": self.database, **(env or {})}
        with self.log.open("w") as log:
            self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True, env=environment)
        self.banner = self.process.stdout.readline()
        assert "listening" in self.banner, self.log.read_text()
        self.port = int(re.search(r"listening on \S+:(\d+)", self.banner)[1])
        self.target = f"127.0.0.1:{self.port}"
        page = re.search(r"https?://\S+:\d+", self.banner)
        self.url = page[0] if page else None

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
