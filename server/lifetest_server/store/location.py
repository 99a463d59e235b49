"""Reads the `database` setting: a URL or a path. No refusal quotes it, since it may hold a password."""

import os
import re
from urllib.parse import unquote

import platformdirs
from sqlalchemy import URL, exc, make_url

from lifetest_server.basics.errors import InvalidInputError

_FORMS = "write postgresql://USER@HOST/NAME, sqlite:///FILE or a path"
_MISTYPED = re.compile(
    r"""
      ^\W?[a-z][\w+.-]+:[/\\]                           # one slash; a drive has only one letter
    | ^\W?(jdbc|postgres\w*|sqlite3?)(\+\w+)?\s*([:;]|//)  # no slash, or no colon
    | ^[\w.-]{2,}:\d+/                                  # HOST:PORT/NAME
    | ^(?![a-z]:[/\\])(\w+/)?[^/\\:]+:.*@               # USER:PASSWORD@HOST
    | (^|[\s;])(host|dbname|user|password)\s*=          # the keywords of libpq
    """,
    re.IGNORECASE | re.VERBOSE,
)
_SQLITE_URL = re.compile(r"sqlite(\+pysqlite)?:///(?P<path>.*?)(?P<options>\?\w+=[^/\\]*)?", re.DOTALL)


def located(setting: str | None) -> URL:
    if not setting:
        return _file(str(platformdirs.user_data_path("lifetest") / "runs.db"))
    if found := _SQLITE_URL.fullmatch(setting):
        return _file(found["path"]).update_query_string((found["options"] or "?")[1:])
    if "://" in setting:
        return _server(setting)
    if _MISTYPED.search(setting):
        raise _refusal(f"looks like a mistyped URL; {_FORMS}. For a file of just this name, put sqlite:/// before it")
    return _file(setting)


def shown(url: URL) -> str:
    """The database's name for people and logs. Options are left out with the password, which may be among them."""
    if url.get_backend_name() == "sqlite":
        return url.database or ""
    place = {name: value for name, value in url.query.items() if name in ("host", "port", "dbname", "service")}
    return str(URL.create("postgresql", url.username, None, url.host, url.port, url.database, place))


def _file(name: str) -> URL:
    if name in ("", ":memory:"):
        raise _refusal("must be a file: a database in memory would lose acknowledged events")
    # Earlier releases read every path as part of a URL, and the file that they made must still be found.
    path, earlier = (os.path.abspath(os.path.expanduser(it)) for it in (name, unquote(name.partition("?")[0])))
    if not os.path.exists(path) and os.path.isfile(earlier):
        path = earlier
    if os.path.isdir(path):
        raise _refusal("is a folder; name a file in it, such as runs.db")
    return URL.create("sqlite", database=path)


def _server(setting: str) -> URL:
    try:
        url = make_url(setting)
    except (exc.ArgumentError, ValueError):
        raise _refusal("is not a URL such as sqlite:///runs.db or postgresql://host/name") from None
    if url.get_backend_name() == "sqlite":
        raise _refusal("needs three slashes before a file's path, as in sqlite:///runs.db")
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise _refusal(f"must be SQLite or PostgreSQL, not {url.get_backend_name()}")
    if "@" in (url.host or "") or re.search(r":.*@|@.*/", url.database or ""):
        raise _refusal(f"looks like a mistyped URL; {_FORMS}. In a password, write @ as %40")
    return url.set(drivername="postgresql+psycopg")


def _refusal(problem: str) -> InvalidInputError:
    return InvalidInputError(problem, "database")
