"""Labels of periods other than months, as numbers that rise by 1 from each period to the next."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from lifetest_server.tables import words
from lifetest_server.tables.dates import any_month, day_numbers

_YEAR = re.compile(r"(?:19|20)\d\d")
# Q1 2025, 2025-Q1, CW07/25 and 2025-W07.
_YEAR_LAST = re.compile(r"(?P<word>[^\W\d]+)\.? ?(?P<part>\d\d?)[-/ .']+(?P<year>\d{4}|\d\d)")
_YEAR_FIRST = re.compile(r"(?P<year>\d{4})[-/ .]*(?P<word>[^\W\d]+) ?(?P<part>\d\d?)")
_WORD_AND_NUMBER = re.compile(r"([^\W\d]+) ?(\d{1,4})")
_QUARTER, _WEEK = ("q", "t", "qtr"), ("w", "cw", "kw", "ww")


@dataclass(frozen=True)
class Periods:
    numbers: list[int]
    unit: str


def periods_of(labels: Sequence[str]) -> Periods | None:
    """Years, quarters, weeks, or one word with a number, as in Period 12. All must be of one kind."""
    if all(map(_YEAR.fullmatch, labels)):
        return Periods([int(label) for label in labels], "years")
    if any_month(labels[0]):
        return _weekly_dates(labels)
    return _parts_of_years(labels) or _numbered(labels)


def _weekly_dates(labels: Sequence[str]) -> Periods | None:
    for days in day_numbers(labels):
        steps = [after - before for before, after in pairwise(sorted(set(days)))]
        if steps and min(steps) < 28 and not any(step % 7 for step in steps):
            return Periods([day // 7 for day in days], "weeks")
    return None


def _parts_of_years(labels: Sequence[str]) -> Periods | None:
    found = [it for label in labels if (it := _YEAR_LAST.fullmatch(label) or _YEAR_FIRST.fullmatch(label))]
    if len(found) < len(labels) or len({it["word"].casefold() for it in found}) > 1:
        return None
    word, pairs = words.plain(found[0]["word"]), [(int(it["year"]) % 2000 + 2000, int(it["part"])) for it in found]
    if word in _QUARTER and all(1 <= part <= 4 for _, part in pairs):
        return Periods([4 * year + part for year, part in pairs], "quarters")
    if word in _WEEK or words.UNITS.get(word) == "weeks":
        return Periods([date.fromisocalendar(year, 1, 1).toordinal() // 7 + part for year, part in pairs], "weeks")
    return None


def _numbered(labels: Sequence[str]) -> Periods | None:
    found = [it for label in labels if (it := _WORD_AND_NUMBER.fullmatch(label))]
    if len(found) < len(labels) or len({it[1].casefold() for it in found}) > 1:
        return None
    word = words.plain(found[0][1])
    return Periods([int(it[2]) for it in found], words.UNITS.get(word, "") if len(word) > 1 else "")
