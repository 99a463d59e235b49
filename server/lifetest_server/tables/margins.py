"""Titles, remarks and results that speak of more units than the table lists."""

import re
from collections.abc import Iterator

from lifetest_server.basics.prose import counted, figure
from lifetest_server.tables import words
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.grid import quoted
from lifetest_server.tables.headers import is_unit, mentions
from lifetest_server.tables.legends import codes_in
from lifetest_server.tables.status import title_status
from lifetest_server.tables.table import Table

_SIZES = [word for word, topic in words.TOPICS.items() if topic == "sample_size"]
_SURVIVORS = [
    *(word for word, meaning in words.HEADERS.items() if meaning in ("survivors", "suspensions", "censored")),
    *(word for word in words.SUSPENSION_WORDS if " " in word and not word.startswith(("end", "in "))),
]
_THE_REST = ("others", "other units", "the rest", "remainder", "übrigen", "restlichen")
# A whole number by itself, and the word after it.
_NUMBER = re.compile(r"(?<![\w./#-])(\d{1,7})(?![\w/%°-]|[.,:]\d) ?([^\W\d]+|[%°])?")
_N = re.compile(r"\b[nN] ?[=:]? ?(\d{1,7})\b(?![.,]\d)")
_PLACES = ("at", "after", "until", "to", "in", "since", "rig", "lot", "test", "no", "report", "bei", "nach")


def doubt_unlisted_units(table: Table, units: int, suspensions: int, last_time: float) -> None:
    """Without its survivors a sample gives lives that are far too short."""
    for row, text in _texts(table) if table.options.total_units is None else ():
        stated = _first_count(text)
        implied = row > table.rows[-1] and not suspensions
        spoken = (
            mentions(text, _SURVIVORS)
            or (implied and mentions(text, _THE_REST))
            or (implied and " " in text and title_status(text) is False and not mentions(text, ["operating", "end"]))
        )
        if spoken and not codes_in(text):
            missing = stated - suspensions if stated is not None else None if implied else 0
        elif mentions(text, _SIZES) or _N.search(text):
            missing = (int(size[1]) if (size := _N.search(text)) else stated or 0) - units
        else:
            continue
        if missing is None or missing > 0:
            meanings: Meanings = [("the table lists every unit", {"total_units": units})]
            if missing:
                meaning = f"{missing:,} more were still running at {figure(last_time, 10)}, and no longer"
                meanings.append((meaning, {"total_units": units + missing}))
            problem = f"Row {row} says {quoted(text)}, but the table has {counted(units, 'unit')}"
            remedy = "Give any other survivors rows of their own, with their times and a status."
            table.doubt(f"{problem}, with {counted(suspensions, 'suspension')}. {remedy}", meanings, rows=[row])
            return


def _texts(table: Table) -> Iterator[tuple[int, str]]:
    """Each cell of words, with the number that follows it."""
    for row, cells in table.margins:
        for cell, after in zip(cells, [*cells[1:], ""], strict=True):
            if after.isdigit() and not cell.isdigit():
                yield row, f"{cell.rstrip(':')}: {after}"
            elif " " in cell or "=" in cell or words.is_unspaced(cell):
                yield row, cell


def _first_count(text: str) -> int | None:
    for found in _NUMBER.finditer(text):
        before, after = words.plain(text[: found.start()]).rpartition(" ")[2], found[2] or ""
        named = before in _PLACES and not text[: found.start()].casefold().strip(" :=").endswith(tuple(_SIZES))
        named = named or (1950 <= int(found[1]) <= 2100 and not after and not text[: found.start()].endswith(": "))
        if not (named or is_unit(after) or len(after) == 1):
            return int(found[1])
    return None
