"""Brings a database's schema to this release's version."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, text

from lifetest_server.basics.errors import NewerSchemaError

# Any number will do, as long as every replica takes the same lock.
_MIGRATION_LOCK = 27402


def upgrade(connection: Connection) -> None:
    """`connection` is in a write transaction, which on SQLite already shuts out every other process."""
    if connection.dialect.name == "postgresql":
        connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _MIGRATION_LOCK})
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    scripts = ScriptDirectory.from_config(config)
    version = MigrationContext.configure(connection).get_current_revision()
    if version not in {None, *(script.revision for script in scripts.walk_revisions())}:
        raise NewerSchemaError(
            f"has schema version {version}, and this release knows up to {scripts.get_current_head()}. "
            "Nothing was changed; upgrade Lifetest to open it",
            "database",
        )
    if version != scripts.get_current_head():
        command.upgrade(config, "head")
