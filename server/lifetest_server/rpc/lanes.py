"""Separate, bounded room for each kind of call, so that no kind can starve another."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from lifetest_server.basics.errors import OverloadedError
from lifetest_server.basics.limits import Limit


class Lane:
    def __init__(self, limit: Limit) -> None:
        self.limit = limit
        self.taken = 0
        self._lock = threading.Lock()

    @contextmanager
    def room(self, amount: int = 1) -> Iterator[None]:
        with self._lock:
            if self.taken + amount > self.limit.most:
                raise OverloadedError(
                    f"the server is at its limit `{self.limit.name}` of {self.limit.most:,}; try again later"
                )
            self.taken += amount
        try:
            yield
        finally:
            with self._lock:
                self.taken -= amount
