"""The Lifetest service. Only `local` is public; everything else here may change in any release."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from lifetest_server.own_client import use_own_client

if TYPE_CHECKING:
    from lifetest import Client

__all__ = ["local"]

use_own_client()


@contextmanager
def local(database: str | None = None) -> Iterator["Client"]:
    """Yield a client whose calls run in this process, through the same handlers as a server's.

    No port is opened. Runs are kept in `database`, a URL as for `lifetest serve`, which defaults to
    the setting LIFETEST_DATABASE and then to a file in the user's data folder.
    """
    from lifetest import Client
    from lifetest_server.rpc.in_process import InProcessTransport

    with Client.over(InProcessTransport(database)) as client:
        yield client
