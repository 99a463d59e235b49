"""What differs between SQLite and PostgreSQL."""

from contextlib import AbstractContextManager
from typing import Protocol

from sqlalchemy import Connection, Engine


class Backend(Protocol):
    engine: Engine
    # How many connections the engine opens, and how many of them may write at once.
    connections: int
    writers: int

    def is_absent(self) -> bool:
        """Whether connecting would create the database."""

    def make_room(self) -> None:
        """Do what must come before the first connection to an absent database."""

    def begun(self, connection: Connection, writes: bool) -> AbstractContextManager[object]:
        """Begin a transaction with the settings that the store counts on. It is committed after the block."""

    def unhurried(self, connection: Connection, seconds: float) -> AbstractContextManager[object]:
        """Allow each statement of the block this much longer to answer."""

    def migrating(self, connection: Connection) -> AbstractContextManager[object]:
        """Shut out other processes that would migrate, and allow the statements of the block more time."""

    def was_locked_out(self, problem: BaseException) -> bool:
        """Whether the driver's error means only that another transaction held a lock for too long."""

    def free_locks(self) -> None:
        """End the transactions of servers that froze while they held a lock."""

    def try_writing(self, connection: Connection, size: int) -> None:
        """Write `size` characters beside an empty run, and leave no trace of them."""

    def warnings(self, connection: Connection) -> list[str]:
        """What is unwise about this database, though it works."""
