"""What Word and Excel share: the look of a report, and text that their XML can hold."""

import re
from collections.abc import Sequence

from lifetest.version import __version__
from lifetest_server.presentation.document import Document, Table

FONT = "Arial"
INK, MUTED, BLUE, RULE, BOX = "1B2530", "566270", "1F4E79", "DFE4EA", "8C97A3"
# A callout's edge and its ground.
TONES = {
    "plain": (BLUE, "EEF3F8"),
    "accept": ("1E7A4C", "E9F5EE"),
    "reject": ("B3261E", "FBECEB"),
    "warning": ("B3261E", "FFFFFF"),
}
SIGN_OFF = ("", "Name and position", "Signature", "Date")

_WIDTHS = dict.fromkeys("ijlft.,:; ", 0.5) | dict.fromkeys("r-()", 0.6) | dict.fromkeys("mwMW%∞жшщюмф", 1.6)
_BOLD = 1.1
_UNWRITABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def writable(text: str) -> str:
    """Control characters become spaces, as they do in a browser."""
    return _UNWRITABLE.sub(" ", text)


def overline(document: Document) -> str:
    return "Lifetest" + f" · {document.kind}" * (document.heading != document.kind)


def footer(document: Document) -> str:
    """It ties a loose page to its report, and holds nothing that a user typed."""
    return f"Lifetest {__version__}" + (f" · {document.fingerprint.sha256[:16]}" if document.fingerprint else "")


def needed_widths(table: Table, rows: Sequence[Sequence[str]]) -> list[tuple[float, float]]:
    """For each column, in digits: the least that breaks no word or number, and what would need no wrapping."""
    widths = []
    for place, column in enumerate(table.shown_columns):
        cells = {row[place] for row in rows}
        unbroken = " ".join(cells).split() if column.is_text else cells
        heading = [_BOLD * _width(word) for word in column.heading.replace("–", "– ").split()]
        least = max([1, *heading, *map(_width, unbroken)])
        widths.append((least, max(least, 0.6 * sum(heading) + 1, *map(_width, cells))))
    return widths


def _width(text: str) -> float:
    """Roughly, in the report's font. No line is as long as the part that is measured."""
    return sum(_WIDTHS.get(char, 1.8 if char > "\u2e7f" else 1.25 if char.isupper() else 1) for char in text[:200])
