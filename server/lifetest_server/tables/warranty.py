"""Reads shipments and their returns, from a chart or from lists with dates."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from lifetest_server.analysis.warranty.chart import Shipment
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import counted
from lifetest_server.tables import words
from lifetest_server.tables.dates import any_month, holds_dates, refuse_serial_days
from lifetest_server.tables.framing import frame, open_grid
from lifetest_server.tables.grid import Grid, is_value, quoted
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import is_numeric
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.table import Table
from lifetest_server.tables.warranty_chart import SHIPPED, read_chart
from lifetest_server.tables.warranty_lists import holds_months, in_the_returns, read_lists
from lifetest_server.tables.workbook import is_workbook, sheets_with_data


@dataclass(frozen=True)
class WarrantyReading(Reading):
    shipments: list[Shipment]
    returns_start_next: bool
    time_unit: str


def read_warranty(content: bytes, options: ReadOptions, returns_content: bytes = b"") -> WarrantyReading:
    options.only("warranty returns", "cumulative", "date_order", "end_date")
    if is_workbook(content) and options.sheet is None:
        sheets = sheets_with_data(content)
        sales = [name for name in sheets if mentions(name, SHIPPED) and not mentions(name, words.RETURNS)]
        options = replace(options, sheet=sales[0]) if len(sheets) == 2 and len(sales) == 1 else options
    return with_doubts(partial(_read, content, returns_content), content, options)


def _read(content: bytes, second: bytes, grid: Grid, options: ReadOptions) -> tuple[Table, WarrantyReading]:
    header_row = _header_row(grid) if options.header_row is None else options.header_row
    others = [] if second else [name for name in grid.sheet_names if name != grid.sheet]
    sheet = next((name for name in others if mentions(name, words.RETURNS)), None)
    grid = replace(grid, unread_sheets=[name for name in grid.unread_sheets if name != sheet])
    table = frame(grid, replace(options, header_row=header_row))

    def returns_table() -> Table:
        if not (second or sheet):
            raise table.refusal(
                "this lists sales but no returns. If a column has their dates, name it as `end_column`. Otherwise add "
                "one, or a sheet named Returns, or a second file"
            )
        own = ReadOptions(sheet=sheet, date_order=options.date_order, decimal_mark=options.decimal_mark)
        with in_the_returns():
            found = frame(open_grid(second or content, own), own)
            refuse_serial_days(found)
        table.note(f"The returns are from {f'the sheet {quoted(sheet)}' if sheet else 'the second file'}.")
        table.notes.extend(f"Of the returns: {note}" for note in found.notes)
        if found.questions:
            raise InvalidInputError(f"{found.questions[0].problem} Mend that in the list of returns", "content")
        return found

    refuse_serial_days(table)
    found = read_lists(table, returns_table) if second or _is_list(table, bool(sheet)) else read_chart(table)
    units, returned = sum(it.units for it in found.shipments), sum(sum(it.returns) for it in found.shipments)
    contents = (
        f"{counted(len(found.shipments), 'shipment')} of {counted(units, 'unit')}, with {counted(returned, 'return')}"
    )
    if found.starts_next:
        table.note("A shipment's returns begin in the month after its own.")
    unit = options.time_unit or found.time_unit
    reading = describe(table, found.roles, contents, unit)
    return table, WarrantyReading(
        **vars(reading), shipments=found.shipments, returns_start_next=found.starts_next, time_unit=unit
    )


def _header_row(grid: Grid) -> int | None:
    """A chart's headers may be dates or numbers, which would pass for data."""
    rows = [it for it in zip(grid.rows[:30].tolist(), grid.cells[:30], strict=True) if sum(map(bool, it[1])) > 2]
    for number, row in rows:
        if any(not is_value(cell) and mentions(cell, SHIPPED) for cell in row[:6]):
            return int(number)
    # Under any other word, the sizes still show it: a word above a number, and then the periods.
    for (number, row), (_, below) in pairwise(rows[:2]):
        sized = any(above and not is_value(above) and is_value(cell) for above, cell in zip(row, below, strict=True))
        if sized and sum(map(is_value, row)) > 1:
            return int(number)
    return None


def _is_list(table: Table, has_returns_sheet: bool) -> bool:
    months = [column for column in table.columns if holds_months(column)]
    dates = any(map(holds_dates, table.columns)) or (len(months) + has_returns_sheet > 1 and len(table.columns) < 5)
    periods = [it for it in table.columns if is_numeric(it) and (any_month(it.name) or any(map(str.isdigit, it.name)))]
    return bool(table.options.columns.keys() & {"start", "end"}) or (dates and not periods)
