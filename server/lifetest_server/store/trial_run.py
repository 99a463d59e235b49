"""A run that is written only to learn whether writing works. No other transaction ever sees it."""

import secrets

from sqlalchemy import Connection, insert

from lifetest_server.store.schema import runs


def insert_trial_run(connection: Connection, size: int) -> int:
    """Its number, which is negative so as to use up none of the real ones. Its text is too random to compress."""
    number = -1 - secrets.randbelow(2**31)
    blank = {column.name: column.type.python_type() for column in runs.c if not column.nullable}
    own = {"number": number, "id": f"trial {number}", "plan": secrets.token_urlsafe(size)[:size]}
    connection.execute(insert(runs), blank | own)
    return number
