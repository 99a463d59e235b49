"""Bearer tokens. Only their hashes are stored; a token is 256 random bits, so a plain hash is enough."""

import hashlib
import secrets
from dataclasses import dataclass
from enum import StrEnum, auto

from sqlalchemy import Connection, exc, insert, select, update

from lifetest_server.basics.errors import ConflictError, NotFoundError
from lifetest_server.runs.setup import checked_name
from lifetest_server.store import schema
from lifetest_server.store.database import Database


class Role(StrEnum):
    READ = auto()
    WRITE = auto()


@dataclass(frozen=True)
class Holder:
    name: str
    role: Role


def token_hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def create_token(database: Database, name: str, role: Role) -> str:
    token = "lt_" + secrets.token_urlsafe(32)
    row = {"name": checked_name(name, "name"), "hash": token_hash(token), "role": role}
    try:
        with database.writing() as connection:
            connection.execute(insert(schema.tokens), row | {"created_at": schema.now(), "revoked_at": ""})
    except exc.IntegrityError:
        raise ConflictError(f"{name!r} is taken; logs refer to it, so it is never used again", "name") from None
    return token


def revoke_token(database: Database, name: str) -> None:
    tokens = schema.tokens
    with database.writing(creates=False) as connection:
        if connection.scalar(select(tokens.c.name).where(tokens.c.name == name)) is None:
            raise NotFoundError(f"there is no token named {name!r}", "name")
        connection.execute(update(tokens).filter_by(name=name, revoked_at="").values(revoked_at=schema.now()))


def list_tokens(database: Database) -> list[dict[str, str]]:
    tokens = schema.tokens.c
    with database.reading() as connection:
        rows = connection.execute(
            select(tokens.name, tokens.role, tokens.created_at, tokens.revoked_at).order_by(tokens.name)
        )
        return [dict(row) for row in rows.mappings()]


def holders(connection: Connection, only_hash: str | None = None) -> dict[str, Holder]:
    """Who holds each valid token, by its hash."""
    query = select(schema.tokens).filter_by(revoked_at="")
    rows = connection.execute(query if only_hash is None else query.filter_by(hash=only_hash))
    return {row.hash: Holder(row.name, Role(row.role)) for row in rows}
