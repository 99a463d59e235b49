"""What every kind of subject offers."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

from google.protobuf.message import Message

from lifetest_server.reports.document import Chart, Document, Table

# Answers a calculation, with its response as the client would return it.
Ask = Callable[[Message], Any]
# By the words of ChartKind and TableKind, the main one first. Only the one that is chosen is computed.
Charts = Mapping[str, Callable[[], Chart]]
Tables = Mapping[str, Callable[[], Table]]


class Study(Protocol):
    def charts(self) -> Charts: ...

    def tables(self) -> Tables: ...

    def document(self) -> Document: ...
