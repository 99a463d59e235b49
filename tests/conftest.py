import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import compileall
from py_compile import PycInvalidationMode

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

import lifetest_server
from lifetest import Client
from lifetest_server.cli.main import main
from tests.support.postgres import Postgres
from tests.support.servers import Server

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Under PYTHONDONTWRITEBYTECODE, each server, worker and command would compile the product anew."""
    if os.environ.get("PYTHONDONTWRITEBYTECODE") and not hasattr(session.config, "workerinput"):
        for folder in ("client/lifetest", "server/lifetest_server"):
            # By hash, so that an edit within the same second is not missed.
            compileall.compile_dir(
                session.config.rootpath / folder, quiet=2, invalidation_mode=PycInvalidationMode.CHECKED_HASH
            )


@pytest.fixture(scope="session", autouse=True)
def _own_database(tmp_path_factory):
    """No test may touch the database in the user's data folder."""
    os.environ["LIFETEST_DATABASE"] = f"sqlite:///{tmp_path_factory.mktemp('default')}/runs.db"


@pytest.fixture(autouse=True)
def _quiet_numpy():
    """The mathematics uses infinities freely; the service silences NumPy in the same way."""
    with np.errstate(all="ignore"):
        yield


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture(scope="session")
def client(server):
    """A client of a real gRPC server in another process."""
    with Client(server.target) as connected:
        yield connected


@pytest.fixture(scope="session")
def local(_own_database):
    """A client whose calls run in this process, for tests that make very many."""
    with lifetest_server.local() as connected:
        yield connected


@pytest.fixture
def lifetest():
    """Runs the command line in this process and returns what it printed."""

    def run(*arguments, exit_code=0, stdin=None):
        result = CliRunner().invoke(main, [str(argument) for argument in arguments], stdin, catch_exceptions=False)
        assert result.exit_code == exit_code, result.output
        return result.stdout if exit_code == 0 else result.output

    return run


@pytest.fixture(scope="session")
def postgres():
    cluster = Postgres()
    yield cluster
    cluster.remove()


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, tmp_path):
    """The URL of an empty database of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/runs.db"
    return request.getfixturevalue("postgres").new_database()
