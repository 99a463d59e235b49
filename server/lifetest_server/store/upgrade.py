"""Brings a database's schema to this release's version."""

from functools import cache
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from lifetest_server.basics.errors import NewerSchemaError


def latest_version() -> str | None:
    return _scripts().get_current_head()


def known_version(connection: Connection) -> str | None:
    """None for a database without Lifetest's tables. One from a later release is refused."""
    version = MigrationContext.configure(connection).get_current_revision()
    if version not in {None, *(script.revision for script in _scripts().walk_revisions())}:
        raise NewerSchemaError(
            f"has schema version {version}, and this release knows up to {latest_version()}. "
            "Nothing was changed; upgrade Lifetest to open it",
            "database",
        )
    return version


def upgrade(connection: Connection) -> None:
    """`connection` is in a write transaction that shuts out every other process that would migrate."""
    if known_version(connection) != latest_version():
        command.upgrade(_config(connection), "head")


def _config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    return config


@cache
def _scripts() -> ScriptDirectory:
    return ScriptDirectory.from_config(_config())
