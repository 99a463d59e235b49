"""What every kind of subject offers. A new calculation needs a `summary`, and gets the rest from here."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

from google.protobuf.message import Message

from lifetest.result import wrap
from lifetest_server.basics.errors import LimitExceededError, NoFiniteEstimateError, NotApplicableError
from lifetest_server.presentation.document import Block, Chart, Fingerprint, Section, Summary, Table
from lifetest_server.presentation.inputs import fingerprint_of, stated_inputs

# Answers a calculation, with its response as the client would return it.
Ask = Callable[[Message], Any]
# By the words of ChartKind and TableKind, the main one first. Only the one that is chosen is computed.
Charts = Mapping[str, Callable[[], Chart]]
Tables = Mapping[str, Callable[[], Table]]
# The refusals of a calculation that these data don't allow.
UNDEFINED = (NotApplicableError, NoFiniteEstimateError, LimitExceededError)


class Presenter(ABC):
    kind: str
    signatories: ClassVar[Sequence[str]] = ()

    def __init__(self, request: Any, ask: Ask) -> None:
        self.request, self.ask = request, ask

    @cached_property
    def given(self) -> Any:
        """The request, with enums as words and None for what is unset."""
        return wrap(self.request)

    @cached_property
    def answer(self) -> Any:
        return self.ask(self.request)

    @property
    def unit(self) -> str:
        """Of time."""
        return str(getattr(self.request, "time_unit", ""))

    @abstractmethod
    def summary(self) -> Summary: ...

    def charts(self) -> Charts:
        return {}

    def tables(self) -> Tables:
        return {}

    def details(self) -> list[Section]:
        return [Section("Inputs", [stated_inputs(self.request)])]

    def fingerprint(self) -> Fingerprint:
        return fingerprint_of(self.request)

    def chart(self, kind: str) -> Chart:
        return replace(self.charts()[kind](), kind=kind)

    def main_chart(self) -> Block:
        kind = next(iter(self.charts()), None)
        return None if kind is None else self.chart(kind)


def unless_undefined(blocks: Callable[[], list[Block]]) -> list[Block]:
    """A side calculation that these data don't allow leaves its reason in the report."""
    try:
        return blocks()
    except UNDEFINED as refusal:
        return [f"Not available: {refusal.problem}"]
