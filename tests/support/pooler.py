"""A real PgBouncer in transaction mode, before one database of the tests' PostgreSQL."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import make_url

from tests.support.servers import free_port
from tests.support.tools import eventually, require


@contextmanager
def pooled(database):
    """The URL of `database` through the pooler. Each transaction gets the session that has rested longest."""
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    require(program, "PgBouncer is not installed")
    url, port = make_url(database), free_port()
    with tempfile.TemporaryDirectory() as folder:
        settings = Path(folder, "pgbouncer.ini")
        settings.write_text(
            f"[databases]\n{url.database} = host=127.0.0.1 port={url.port} user={url.username}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n"
            "pool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n"
        )
        os.chmod(folder, 0o755)
        # Like PostgreSQL, it refuses to run as root.
        user = "postgres" if os.geteuid() == 0 else None
        with subprocess.Popen([program, "--quiet", settings], user=user) as process:
            try:
                eventually(lambda: _listens(port))
                yield str(url.set(port=port))
            finally:
                process.kill()


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
