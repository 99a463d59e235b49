"""The tables of a workbook: where each goes, and the sheets of the long ones."""

import re
from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import Any

from lifetest_server.presentation import limits
from lifetest_server.presentation.document import Table
from lifetest_server.presentation.formats.office import needed_widths, writable
from lifetest_server.presentation.formats.xlsx_cells import Cells
from lifetest_server.presentation.wording import chance, label, words

SHEET_ROWS = 1_048_576
_MOST_ROWS_IN_REPORT, _MOST_COLUMNS_IN_REPORT = 25, 10
_HEADER_ROW = 3
_LONGEST_NAME, _WIDEST_COLUMN, _MEASURED_ROWS = 26, 50, 2_000
_A4 = 9


def fits_the_report(table: Table) -> bool:
    return len(table.rows) <= _MOST_ROWS_IN_REPORT and len(table.shown_columns) <= _MOST_COLUMNS_IN_REPORT


def set_up_page(sheet: Any, footer: str) -> None:
    sheet.set_paper(_A4)
    sheet.set_margins(0.65, 0.65, 0.7, 0.8)
    sheet.fit_to_pages(1, 0)
    sheet.set_footer(f"&L&8 {footer}&R&8Page &P of &N")


def write_rows(cells: Cells, sheet: Any, top: int, table: Table, rows: Iterator[Sequence[str]]) -> None:
    looks = ["text" if column.is_text else "number" for column in table.shown_columns]
    for place, (column, look) in enumerate(zip(table.shown_columns, looks, strict=True)):
        cells.write(sheet, top, place, column.heading, f"{look} header")
    for line, row in enumerate(rows, start=top + 1):
        for place, cell in enumerate(row):
            cells.write(sheet, line, place, cell, looks[place])


def add_sheets(workbook: Any, cells: Cells, heading: str, table: Table, footer: str) -> list[str]:
    """Every row of the table, on as many sheets as that takes. Returns their names."""
    remedy = "Make the report for Word or as HTML, and export the table as CSV."
    limits.WORKBOOK_CELLS.check(len(table.rows) * len(table.shown_columns), "format", remedy)
    needs = needed_widths(table, list(islice(table.shown_rows(all_rows=True), _MEASURED_ROWS)))
    rows, room, names = table.shown_rows(all_rows=True), SHEET_ROWS - _HEADER_ROW - 1, []
    for start in range(0, len(table.rows), room):
        sheet = workbook.add_worksheet(_free_name(workbook, heading))
        set_up_page(sheet, footer)
        widths = [min(whole, _WIDEST_COLUMN) + 5 for _, whole in needs]
        for place, width in enumerate(widths):
            sheet.set_column(place, place, width)
        if sum(widths) > 110:
            sheet.set_landscape()
        cells.write(sheet, 0, 0, heading, "sheet heading")
        cells.write(sheet, 1, 0, _about(table), "sheet caption")
        write_rows(cells, sheet, _HEADER_ROW, table, islice(rows, room))
        sheet.freeze_panes(_HEADER_ROW + 1, 0)
        sheet.repeat_rows(_HEADER_ROW)
        sheet.autofilter(_HEADER_ROW, 0, _HEADER_ROW + min(room, len(table.rows) - start), len(needs) - 1)
        names.append(sheet.name)
    return names


def _about(table: Table) -> str:
    """A sheet gets copied away from its report, and must still say its confidence and family."""
    stated = [
        f"{label(name)}: {chance(value, 8) if name == 'confidence' else words(str(value))}."
        for name, value in table.about.items()
        if value
    ]
    return " ".join([table.caption, *stated]).strip()


def _free_name(workbook: Any, heading: str) -> str:
    """Excel allows 31 UTF-16 units, none of its own signs, and no name twice in any case. It keeps History."""
    stem = re.sub(r"[][:*?/\\'\U00010000-\U0010ffff]", " ", writable(heading))[:_LONGEST_NAME].strip() or "Table"
    taken = {"history", *(sheet.name.lower() for sheet in workbook.worksheets())}
    names = (stem if place == 1 else f"{stem} {place}" for place in count(1))
    return next(name for name in names if name.lower() not in taken)
