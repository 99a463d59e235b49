"""`lifetest token ...`. These work on the database itself, so only someone who can open it can grant access."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

import click

from lifetest_server.cli.session import plain_errors
from lifetest_server.store import tokens
from lifetest_server.store.database import Database

_database = click.option("--database", envvar="LIFETEST_DATABASE", help="The server's database.")


@contextmanager
def _opened(url: str | None) -> Iterator[Database]:
    with plain_errors(), closing(Database(url)) as database:
        yield database


@click.group()
def token() -> None:
    """Create, list and revoke bearer tokens."""


@token.command()
@click.argument("name")
@click.option(
    "--role", type=click.Choice(["read", "write"]), default="read", help="read (and calculate), or also write."
)
@_database
def create(name: str, role: str, database: str | None) -> None:
    """Print a new token for NAME. It is stored only as a hash, so it can't be shown again."""
    with _opened(database) as opened:
        click.echo(tokens.create_token(opened, name, tokens.Role(role)))


@token.command()
@click.argument("name")
@_database
def revoke(name: str, database: str | None) -> None:
    """Revoke NAME's token, at once and on every replica."""
    with _opened(database) as opened:
        tokens.revoke_token(opened, name)


@token.command("list")
@_database
def list_tokens(database: str | None) -> None:
    """List the tokens' names and roles."""
    with _opened(database) as opened:
        for row in tokens.list_tokens(opened):
            revoked = f", revoked {row['revoked_at']}" if row["revoked_at"] else ""
            click.echo(f"{row['name']}: {row['role']}, created {row['created_at']}{revoked}")
