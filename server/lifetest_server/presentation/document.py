"""The parts of a report. They hold plain text, which is escaped where it is laid out."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from lifetest_server.presentation.csv_text import csv_text
from lifetest_server.presentation.wording import number


@dataclass(frozen=True)
class Column:
    name: str  # in CSV, as in the protos
    heading: str  # in a report; empty keeps it to the CSV
    show: Callable[[Any], str] = number

    @property
    def is_text(self) -> bool:
        return self.show is str


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    caption: str = ""
    most_shown: int | None = None

    @classmethod
    def of(
        cls, items: Iterable[Any], columns: Sequence[Column], caption: str = "", most_shown: int | None = None
    ) -> "Table":
        """A row for each item, from its attributes. A column that no item fills is left out."""
        items = list(items)
        filled = [c for c in columns if not items or any(getattr(item, c.name) not in (None, "") for item in items)]
        return cls(filled, [[getattr(item, column.name) for column in filled] for item in items], caption, most_shown)

    def csv(self) -> str:
        return csv_text([[column.name for column in self.columns], *self.rows])

    def sha256(self) -> str:
        return hashlib.sha256(self.csv().encode()).hexdigest()


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    draw: Callable[..., None]  # takes the Axes of each panel
    inches: tuple[float, float] = (5.8, 3.5)
    panels: int = 1


@dataclass(frozen=True)
class Facts:
    """Labelled values. A pair whose value is empty is left out."""

    pairs: Sequence[tuple[str, str | None]]


@dataclass(frozen=True)
class Callout:
    text: str
    tone: str = "plain"  # or "accept", "reject", "warning"
    heading: str = ""


@dataclass(frozen=True)
class Notes:
    items: Sequence[str]


@dataclass(frozen=True)
class SideBySide:
    charts: Sequence[Chart]


Block = str | Table | Chart | Facts | Callout | Notes | SideBySide | None


@dataclass(frozen=True)
class Section:
    heading: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Fingerprint:
    of: str
    sha256: str
    seal: str = ""


@dataclass(frozen=True)
class Document:
    kind: str
    sections: Sequence[Section]
    fingerprint: Fingerprint
    name: str = ""
    signatories: Sequence[str] = ()
