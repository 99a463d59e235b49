"""The time from a start date to an end date."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, time

import numpy as np

from lifetest_server.basics.arrays import Flags, Floats
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.tables.grid import quoted
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.words import MISSING, TOPICS, month_number, narrow

_DAY = 86_400
_SECONDS = {
    "seconds": 1,
    "minutes": 60,
    "hours": 3600,
    "days": _DAY,
    "weeks": 7 * _DAY,
    "months": 365.25 * _DAY / 12,
    "years": 365.25 * _DAY,
}
_CLOCK = r"(?:,? +(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.0{1,6})?)? ?(?:(?P<half>[ap]m)|uhr)?)?"
_TIME_OF_DAY = re.compile(_CLOCK, re.ASCII | re.IGNORECASE)
_NUMERIC = re.compile(r"(\d{4}|\d\d?)([-./])(\d\d?)\2(\d{4}|\d\d?)" + _CLOCK, re.ASCII | re.IGNORECASE)
# 5 Mar 2024, 5. März 2024, 1er mars 2024, 5 de marzo de 2024, 05-janv.-24, 5 marca 2024 r., and March 5, 2024.
_NAMED = re.compile(
    r"(?:(\d\d?)(?:er|º)?(?: de |\. ?|[-/ ])([^\W\d]{2,12})(?: del?)?|([^\W\d]{3,12})\.? (\d\d?))"
    r"[-./, ]{1,2}(\d{4}|\d\d)(?: ?[rгр]\.?)?" + _CLOCK,
    re.IGNORECASE,
)
# 2024年3月5日, perhaps with its weekday in brackets; and 14時30分.
_EASTERN = re.compile(r"(\d{4}) ?年 ?(\d\d?) ?月 ?(\d\d?) ?[日号號](?: ?\(\w{1,3}\))? ?(.*)")
_EASTERN_CLOCK = re.compile(r"(\d\d?)[時时点點](\d\d?)分(?:(\d\d?)秒)?")
_SERIAL_DAY = re.compile(r"[345]\d{4}(?:[.,]\d+)?")
_DATE_WORDS = [word for word, topic in TOPICS.items() if topic == "date" and word not in ("at", "day", "when")]
_ORDERS = ("day_first", "month_first")


def holds_dates(column: Column) -> bool:
    return any(map(_readings, column.sample[:5]))


def is_date(text: str) -> bool:
    return bool(_readings(text))


def any_month(label: str) -> int:
    """The month that a label names, counted from the year 0; or from 1 to 12 if it has no year; or else 0."""
    if found := _readings(label):
        # A month is labelled by its first day or its last, which settles the order.
        day = min(found.values(), key=lambda moment: moment.day != 1)
        return 12 * day.year + day.month
    if parts := re.fullmatch(r"(\d{4})[-./ ]?M?(\d\d?)|(\d\d?)[-./](\d{4})", label):
        month = int(parts[2] or parts[3])
        return 12 * int(parts[1] or parts[4]) + month if 1 <= month <= 12 else 0
    parts = re.fullmatch(r"([^\W\d]{3,12})\.?(?:[-/ ']+(\d{4}|\d\d))?", label)
    month = month_number(parts[1]) if parts else 0
    return month and month + (12 * (int(parts[2]) % 2000 + 2000) if parts and parts[2] else 0)


def day_numbers(labels: Sequence[str]) -> list[list[int]]:
    """The labels as numbered days, under each order of day and month that fits them all."""
    found = [_readings(label) for label in labels]
    return [[it[order].toordinal() for it in found] for order in _ORDERS if all(order in it for it in found)]


def refuse_serial_days(table: Table) -> None:
    """A spreadsheet shows a date that has lost its format as a number of days since 1900."""
    for column in table.columns:
        if column.sample and mentions(column.name, _DATE_WORDS) and all(map(_SERIAL_DAY.fullmatch, column.sample[:50])):
            raise column.refusal_of(column.sample[0], "is not a date; format the column as dates, such as 2024-12-31")


def is_time_of_day(column: Column) -> bool:
    return bool(column.sample) and all(_time_of_day(cell) is not None for cell in column.sample[:50])


def moment_texts(table: Table, dates: Column, clocks: Column | None, midnight: bool) -> list[str]:
    """Each row's moment in ISO 8601, with a time of day only where the file gives one.

    A workbook keeps midnight as a bare date. With `midnight`, that is what one means among dates that have times.
    """
    moments = moments_of(table, dates)
    timed = {cell: ":" in cell or moment.time() != time() for cell, moment in moments.items()}
    if midnight and table.grid.sheet and any(timed.values()):
        timed = dict.fromkeys(timed, True)
    texts = []
    for index, cell in enumerate(dates.cells):
        moment, clock = moments.get(cell), _clock_in(clocks, index)
        if moment is None:
            texts.append("")
        elif clock is not None:
            texts.append(datetime.combine(moment.date(), clock).isoformat())
        else:
            texts.append((moment if timed[cell] else moment.date()).isoformat())
    return texts


def with_clocks(moments: Mapping[str, datetime], dates: Column, clocks: Column | None) -> list[datetime | None]:
    """Each row's moment, with its time of day if that has a column of its own."""
    pairs = ((moments.get(cell), _clock_in(clocks, index)) for index, cell in enumerate(dates.cells))
    return [day and (day if clock is None else datetime.combine(day.date(), clock, day.tzinfo)) for day, clock in pairs]


def _clock_in(clocks: Column | None, index: int) -> time | None:
    if clocks is None or clocks.cells[index].casefold() in MISSING:
        return None
    if (clock := _time_of_day(clocks.cells[index])) is None:
        raise clocks.refusal(index, "is not a time of day; write it as 14:30")
    return clock


def _time_of_day(cell: str) -> time | None:
    parts = _TIME_OF_DAY.fullmatch(f" {cell}")
    found = _valid(parts, {"any": ("2000", 1, 1)}) if parts and parts["hour"] else {}
    return found["any"].time() if found else None


def elapsed_days(start: Column, end: Column, most: int) -> list[float | None]:
    """For judging the first rows, and not for reading them: either order of day and month will do."""
    spans = []
    for cells in zip(start.cells[:most], end.cells, strict=False):
        began, ended = (next(iter(_readings(cell).values()), None) for cell in cells)
        known = began and ended and (ended.replace(tzinfo=None) - began.replace(tzinfo=None)).total_seconds() / _DAY
        spans.append(known if known and known > 0 else None)
    return spans


def elapsed(table: Table, start: Column, end: Column, clocks: Mapping[str, Column]) -> tuple[Floats, Flags, str]:
    """Each row's time, whether it has no end date and so is still running, and the unit.

    `clocks` may hold the columns "start_clock" and "end_clock", with the times of day.
    """
    moments = moments_of(table, start, end)
    unit = table.options.date_unit or "days"
    closing = closing_date(table.options.end_date)
    running = np.array([cell not in moments for cell in end.cells])
    times = np.empty(len(running))
    for index, (first, last) in enumerate(zip(start.cells, end.cells, strict=True)):
        began, ended = moments.get(first), moments.get(last, closing)
        if began is None:
            raise start.refusal(index, "holds no date; fill it in, or leave the row out with `skip_rows`")
        if ended is None:
            raise end.refusal(index, "holds no date; if the unit still runs, give the last day observed as `end_date`")
        if (clock := _clock_in(clocks.get("start_clock"), index)) is not None:
            began = datetime.combine(began.date(), clock, began.tzinfo)
        if (clock := _clock_in(clocks.get("end_clock"), index)) is not None and not running[index]:
            ended = datetime.combine(ended.date(), clock, ended.tzinfo)
        if (began.tzinfo is None) != (ended.tzinfo is None):
            raise start.refusal(index, "and its end must both have a time zone, or neither")
        if ended < began:
            raise start.refusal(index, f"comes after its end, {ended:%Y-%m-%d}; check `date_order` and `end_date`")
        times[index] = (ended - began).total_seconds() / _SECONDS[unit]
    return times, running, unit


def until_closing(table: Table, start: Column, roles: Mapping[str, Column]) -> Floats:
    """Each row's time from its start to the `end_date`."""
    # The end dates may be what shows the order of day and month.
    order = _order(table, _all_readings(start, roles["end"]))
    ordered = replace(table, options=replace(table.options, date_order=order))
    return elapsed(ordered, start, replace(start, cells=[""] * len(start.cells)), roles)[0]


def span_of_a_day(options: ReadOptions) -> float:
    return _DAY / _SECONDS[options.date_unit or "days"]


def closing_date(text: str | None, option: str = "end_date") -> datetime | None:
    try:
        return None if text is None else datetime.fromisoformat(text)
    except ValueError:
        raise InvalidInputError(f"write it as 2024-12-31, not {quoted(text or '')}", option) from None


def _all_readings(*columns: Column) -> dict[str, tuple[Column, dict[str, datetime]]]:
    readings = {cell: (column, _readings(cell)) for column in columns for cell in column.distinct}
    for cell, (column, found) in readings.items():
        if not found:
            raise column.refusal_of(cell, "is not a date; write it as 2024-12-31")
    return readings


def _order(table: Table, readings: Mapping[str, tuple[Column, dict[str, datetime]]]) -> str | None:
    shown = (next(iter(found)) for _, found in readings.values() if len(found) == 1)
    return table.options.date_order or next(shown, None)


def moments_of(table: Table, *columns: Column) -> dict[str, datetime]:
    """By cell, for every cell that is not empty."""
    readings = _all_readings(*columns)
    order, moments = _order(table, readings), {}
    for cell, (column, found) in readings.items():
        if order is not None and order not in found:
            raise column.refusal_of(cell, f"is not a date with the {order.replace('_', ' ')}; check `date_order`")
        if order is None and len(set(found.values())) > 1:
            # Nobody writes the month first with dots.
            if "." not in cell:
                raise column.refusal_of(cell, "could be two dates; set `date_order` to day_first or month_first")
            table.note("Dates with dots were read as day.month.year; `date_order` changes that.")
        moments[cell] = found[order or "day_first"]
    return moments


def _readings(cell: str) -> dict[str, datetime]:
    """The moment under each order of day and month that fits."""
    cell = narrow(cell)
    if parts := _EASTERN.fullmatch(cell):
        clock = _EASTERN_CLOCK.fullmatch(parts[4])
        hours = ":".join(part.zfill(2) for part in clock.groups("0")) if clock else parts[4]
        cell = f"{parts[1]}-{parts[2]}-{parts[3]} {hours}".strip()
    if parts := _NUMERIC.fullmatch(cell):
        first, second, third = parts[1], parts[3], parts[4]
        if len(first) == 4:
            return _valid(parts, dict.fromkeys(_ORDERS, (first, int(second), int(third))))
        orders = {"day_first": (third, int(second), int(first)), "month_first": (third, int(first), int(second))}
        # 24-01-15 may begin with its year.
        return _valid(parts, orders) if len(third) == 4 or (len(third) == 2 and parts[2] != "-") else {}
    if parts := _NAMED.fullmatch(cell):
        month = month_number(parts[2] or parts[3])
        return _valid(parts, dict.fromkeys(_ORDERS, (parts[5], month, int(parts[1] or parts[4]))))
    if cell[4:5] == "-":
        with suppress(ValueError):
            return dict.fromkeys(_ORDERS, datetime.fromisoformat(cell))
    return {}


def _valid(parts: re.Match[str], dates: dict[str, tuple[str, int, int]]) -> dict[str, datetime]:
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"].lower() == "pm")
    found = {}
    for order, (year, month, day) in dates.items():
        # Two-digit years run from 1969 to 2068, as in POSIX.
        century = 0 if len(year) == 4 else 1900 if int(year) > 68 else 2000
        with suppress(ValueError):
            found[order] = datetime(century + int(year), month, day, hour, minute, second)
    return found
