"""Durations as workbooks store them, and the one text that they all become."""

import re
from collections.abc import Iterable, Mapping

_DAY = 86_400
# A clock format may also show the time of a full date. This many days are 480,000 hours, or a date in 1954.
_FIRST_DATE = 20_000
_BUILT_IN_CLOCKS = (18, 19, 20, 21, 45, 47)
# Quoted and escaped text, padding, colours and locales. Elapsed time, such as [h], stays.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|am/pm|a/p')
_ISO = re.compile(r"P(?:0+Y)?(?:0+M)?(?:(\d{1,9})D)?(?:T(?:(\d{1,12})H)?(?:(\d{1,12})M)?(?:(\d{1,12}(?:\.\d+)?)S)?)?")


def duration_text(seconds: float) -> str:
    """H:MM:SS.fff. Rounding comes first, or a hair under a minute would be written as 60 seconds."""
    minutes, milliseconds = divmod(round(seconds * 1000), 60_000)
    return f"{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"


def iso_duration_text(stored: str) -> str:
    """From the ISO 8601 of ods, such as PT412H00M00S. One that is negative, or counts months, stays as it is."""
    parts = _ISO.fullmatch(stored)
    if not parts:
        return stored
    days, hours, minutes, seconds = map(float, parts.groups("0"))
    return duration_text(days * _DAY + hours * 3600 + minutes * 60 + seconds)


def overflowed_clock_text(days: float) -> str | None:
    """For a number in a clock format, if it is a duration that the parser would give as a date.

    The stored number is used because that date depends on the workbook's origin, and Excel's days 59 and 60 share one.
    """
    return duration_text(days * _DAY) if 1 - 0.0005 / _DAY <= days < _FIRST_DATE else None


def clock_styles(format_ids: Iterable[int], codes: Mapping[int, str]) -> set[int]:
    """Which of Excel's cell styles show a time and no date, given the format of each and the workbook's own formats."""
    clocks = {*_BUILT_IN_CLOCKS} - codes.keys() | {number for number, code in codes.items() if _is_clock(code)}
    return {style for style, number in enumerate(format_ids) if number in clocks}


def _is_clock(code: str) -> bool:
    shown = _LITERAL.sub("", code.lower()).partition(";")[0]
    return bool(re.search("[hs]", shown)) and not re.search(r"[dy\[]|mmm", shown)
