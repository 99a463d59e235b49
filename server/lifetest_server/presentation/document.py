"""A result as its reader meets it. The parts hold plain text, which is escaped where it is laid out."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lifetest.results.plan import Plan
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
    # What the caption says of every row, such as the confidence. A CSV has no caption, and gets a column for each.
    about: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(
        cls, items: Iterable[Any], columns: Sequence[Column], caption: str = "", most_shown: int | None = None
    ) -> "Table":
        """A row for each item, from its attributes. A column that no item fills is left out."""
        items = list(items)
        filled = [c for c in columns if not items or any(getattr(item, c.name) not in (None, "") for item in items)]
        return cls(filled, [[getattr(item, column.name) for column in filled] for item in items], caption, most_shown)

    @property
    def shown_columns(self) -> list[Column]:
        return [column for column in self.columns if column.heading]

    def shown_rows(self, all_rows: bool = False) -> Iterator[list[str]]:
        """The cells of those columns as text. A number's text is a `wording.Number`, which keeps its value."""
        for row in self.rows if all_rows else self.rows[: self.most_shown]:
            cells = zip(self.columns, row, strict=True)
            yield ["–" if cell is None else column.show(cell) for column, cell in cells if column.heading]

    def csv(self) -> str:
        header = [*(column.name for column in self.columns), *self.about]
        return csv_text([header, *([*row, *self.about.values()] for row in self.rows)])

    def sha256(self) -> str:
        return hashlib.sha256(self.csv().encode()).hexdigest()


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    draw: Callable[..., None]  # takes the Axes of each panel
    inches: tuple[float, float] = (5.8, 3.5)
    panels: int = 1
    subtitle: str = ""  # what it needs to stand alone in a slide
    kind: str = ""  # its word of ChartKind


@dataclass(frozen=True)
class Facts:
    """Labelled values. A pair whose value is empty is left out."""

    pairs: Sequence[tuple[str, str | None]]


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str | None  # one without a value is left out
    remark: str = ""


@dataclass(frozen=True)
class KeyFigures:
    items: Sequence[KeyFigure]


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


Block = str | Table | Chart | Facts | KeyFigures | Callout | Notes | SideBySide | None


@dataclass(frozen=True)
class Section:
    heading: str
    blocks: Sequence[Block]
    detail: bool = True


@dataclass(frozen=True)
class Fingerprint:
    of: str
    sha256: str
    seal: str = ""


@dataclass(frozen=True)
class Summary:
    """What fits one screen, and costs no more than the calculation itself."""

    headline: str | Callout
    figures: Sequence[KeyFigure | None] = ()
    results: Sequence[Block] = ()
    notes: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    warnings: Sequence[Callout | None] = ()
    name: str = ""
    plan: Plan | None = None
    rounding_step: float | None = None


@dataclass(frozen=True)
class Document:
    kind: str
    summary: Summary
    chart: Block = None
    details: Sequence[Section] = ()
    title: str = ""
    # For a report's record and its sign-off.
    fingerprint: Fingerprint | None = None
    source: str = ""
    run_id: str = ""
    signatories: Sequence[str] = ()

    @property
    def heading(self) -> str:
        return self.title or self.summary.name or self.kind

    @property
    def headline(self) -> Callout:
        headline = self.summary.headline
        return Callout(headline) if isinstance(headline, str) else headline

    def sections(self) -> list[Section]:
        """The content in reading order, without the blocks and sections that are empty."""
        summary = self.summary
        figures = KeyFigures([figure for figure in summary.figures if figure])
        assumptions = [claim for claim in dict.fromkeys(summary.assumptions) if claim not in summary.notes]
        laid_out = [
            # A warning comes before the answer, which it may undo.
            Section("", [*summary.warnings, self.headline, figures], detail=False),
            Section("", [self.chart], detail=False),
            Section("Results", summary.results, detail=False),
            Section("Notes", [Notes(list(dict.fromkeys(summary.notes)))], detail=False),
            Section("Assumptions", [Notes(assumptions)], detail=False),
            *self.details,
        ]
        filled = [Section(it.heading, [b for b in map(_filled, it.blocks) if b], it.detail) for it in laid_out]
        return [section for section in filled if section.blocks]

    def record(self, version: str) -> Facts:
        fingerprint = self.fingerprint or Fingerprint("", "")
        pairs = [
            ("Computed by", f"Lifetest {version}"),
            ("Data from the stored run", self.run_id),
            ("Source, as the requester states", self.source),
            (f"SHA-256 of {fingerprint.of}", fingerprint.sha256),
            ("Seal, over the closing too", fingerprint.seal),
        ]
        return Facts([(name, value) for name, value in pairs if value])


def _filled(block: Block) -> Block:
    match block:
        case Facts(pairs):
            return Facts(kept) if (kept := [(name, value) for name, value in pairs if value]) else None
        case KeyFigures(items):
            return KeyFigures(figures) if (figures := [figure for figure in items if figure.value]) else None
        case Notes(items=[]) | Table(rows=[]):
            return None
    return block
