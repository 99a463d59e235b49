"""A real PostgreSQL of the tests' own, in a temporary folder and on a free loopback port."""

import itertools
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import psycopg

from tests.support.servers import free_port
from tests.support.tools import frozen, require


class Postgres:
    def __init__(self):
        on_path = shutil.which("initdb")
        found = [Path(on_path)] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        require(found, "PostgreSQL is not installed")
        self._programs, self._numbers = found[-1].parent, itertools.count()
        self._folder, self.port = Path(tempfile.mkdtemp()), free_port()
        # PostgreSQL refuses to run as root.
        self._user = "postgres" if os.geteuid() == 0 else None
        if self._user:
            shutil.chown(self._folder, self._user)
        self._run("initdb", "--username=lifetest", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
        self.start()

    def new_database(self, options=""):
        name = f"test{next(self._numbers)}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} {options}")
        return self._url(name)

    def start(self):
        options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''"
        self._run("pg_ctl", "start", "--wait", "--options", options, "--log", str(self._folder / "log"))

    def crash(self):
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def frozen(self):
        return frozen(int((self._folder / "data" / "postmaster.pid").read_text().split()[0]))

    def remove(self):
        self.crash()
        shutil.rmtree(self._folder)

    def _url(self, name):
        return f"postgresql://lifetest@127.0.0.1:{self.port}/{name}"

    def _run(self, program, *arguments):
        command = [self._programs / program, *arguments, "-D", self._folder / "data"]
        as_user = ["runuser", "-u", self._user, "--"] if self._user else []
        subprocess.run(as_user + command, cwd=self._folder, check=True, stdout=subprocess.DEVNULL)
