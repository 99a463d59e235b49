"""The one check of who may call what. Every front end and every stream passes through it."""

from contextlib import suppress

from sqlalchemy import Connection

from lifetest_server.basics.errors import DatabaseUnavailableError, PermissionDeniedError, UnauthenticatedError
from lifetest_server.rpc.caller import Caller
from lifetest_server.store.database import Database
from lifetest_server.store.tokens import Holder, Role, holders, token_hash


class TokenAccess:
    """Denies whatever a valid token or client certificate does not allow."""

    def __init__(self, database: Database, certificate_role: Role) -> None:
        self._database = database
        self._certificate_role = certificate_role
        self._last_known: dict[str, Holder] | None = None

    def __call__(self, caller: Caller, writes: bool) -> str:
        """The caller's name, if the call is allowed."""
        holder = self._holder(caller)
        if writes and holder.role != Role.WRITE:
            raise PermissionDeniedError(f"{holder.name!r} may read and calculate, but not write")
        return holder.name

    def refresh(self, connection: Connection) -> None:
        """Remember the valid tokens, so that calculations go on while the database is away."""
        self._last_known = holders(connection)

    def _holder(self, caller: Caller) -> Holder:
        if caller.authorization is None and caller.certificate_name:
            return Holder(caller.certificate_name, self._certificate_role)
        scheme, _, token = (caller.authorization or "").partition(" ")
        if scheme.lower() != "bearer" or not token.strip():
            raise UnauthenticatedError("this server needs a token, sent as `authorization: Bearer <token>`")
        hashed = token_hash(token.strip())
        holder = self._valid(hashed).get(hashed)
        if holder is None:
            raise UnauthenticatedError("the token is not valid, or has been revoked")
        return holder

    def _valid(self, hashed: str) -> dict[str, Holder]:
        with suppress(DatabaseUnavailableError), self._database.reading() as connection:
            return holders(connection, hashed)
        if self._last_known is None:
            raise DatabaseUnavailableError("tokens can't be checked until the database has been reached")
        return self._last_known
