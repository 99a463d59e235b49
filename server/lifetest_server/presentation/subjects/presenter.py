"""What every kind of subject offers."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

from google.protobuf.message import Message

from lifetest_server.basics.errors import LimitExceededError, NoFiniteEstimateError, NotApplicableError
from lifetest_server.presentation.document import Block, Chart, Document, Table

# Answers a calculation, with its response as the client would return it.
Ask = Callable[[Message], Any]
# By the words of ChartKind and TableKind, the main one first. Only the one that is chosen is computed.
Charts = Mapping[str, Callable[[], Chart]]
Tables = Mapping[str, Callable[[], Table]]
# The refusals of a calculation that these data don't allow.
UNDEFINED = (NotApplicableError, NoFiniteEstimateError, LimitExceededError)


class Study(Protocol):
    def charts(self) -> Charts: ...

    def tables(self) -> Tables: ...

    def document(self) -> Document: ...


def unless_undefined(blocks: Callable[[], list[Block]]) -> list[Block]:
    """A side calculation that these data don't allow leaves its reason in the report."""
    try:
        return blocks()
    except UNDEFINED as refusal:
        return [f"Not available: {refusal.problem}"]
