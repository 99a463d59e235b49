"""Lays a document out for Excel: a sheet that reads as the report does, and one for each long table."""

import io
import math
import textwrap
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from lifetest.version import __version__
from lifetest_server.presentation import document as parts
from lifetest_server.presentation.charts.rendering import rendered
from lifetest_server.presentation.formats import xlsx_tables as tables
from lifetest_server.presentation.formats.office import FONT, SIGN_OFF, footer, needed_widths, overline, writable
from lifetest_server.presentation.formats.xlsx_cells import LOOKS, Cells

# A workbook must have a date, and the same request must give the same bytes. This is the zip format's "no date".
_UNDATED = datetime(1980, 1, 1)
_POINTS = 10
# Widths are in digits of the default font, as Excel counts them.
_DIGIT_PIXELS, _SCREEN_DPI = 7, 96
_LEAST_WIDTH, _LABEL_WIDTH, _LEAST_COLUMN, _WIDEST_COLUMN = 100, 30, 13, 36
_ROW_POINTS, _GAP_POINTS, _TALLEST_ROW = 13.5, 7.5, 409
_PAGE_SHAPE = 1.44  # the height of A4 within its margins over that width, less a little for the printer's rounding


def as_xlsx(document: parts.Document) -> bytes:
    content = io.BytesIO()
    options = {"in_memory": True, "default_format_properties": {"font_name": FONT, "font_size": _POINTS}}
    with xlsxwriter.Workbook(content, options) as workbook:
        workbook.set_properties({"title": writable(document.heading), "created": _UNDATED})
        _ReportSheet(workbook, document).write()
    return content.getvalue()


def _column_widths(sections: Sequence[parts.Section]) -> list[float]:
    """The tables share the sheet's columns, so each is as wide as its widest use."""
    widths: list[float] = [_LABEL_WIDTH, *[_LEAST_COLUMN] * (len(SIGN_OFF) - 1)]
    for block in (block for section in sections for block in section.blocks):
        if isinstance(block, parts.Table) and tables.fits_the_report(block):
            needs = needed_widths(block, list(block.shown_rows(all_rows=True)))
            widths += [0] * (len(needs) - len(widths))
            for place, (_, whole) in enumerate(needs):
                widths[place] = max(widths[place], min(whole + 3, _WIDEST_COLUMN))
    return [width * max(1, _LEAST_WIDTH / sum(widths)) for width in widths]


class _ReportSheet:
    def __init__(self, workbook: Any, document: parts.Document) -> None:
        self._workbook, self._document, self._cells = workbook, document, Cells(workbook)
        self._sections = [*document.sections(), parts.Section("Record", [document.record(__version__)])]
        self._sheet, self._widths = workbook.add_worksheet("Report"), _column_widths(self._sections)
        self._pixels = _DIGIT_PIXELS * sum(self._widths)
        self._heights: list[float] = []
        # The first row of each run of rows that should share a page.
        self._starts: list[int] = []

    def write(self) -> None:
        tables.set_up_page(self._sheet, footer(self._document))
        self._sheet.hide_gridlines(2)
        for place, width in enumerate(self._widths):
            self._sheet.set_column(place, place, width)
        self._line(overline(self._document), "caption")
        self._line(self._document.heading, "title")
        for section in self._sections:
            for place, block in enumerate(section.blocks):
                self._start(section.heading * (place == 0))
                self._add(block, section.heading)
        if self._document.signatories:
            self._start("Sign-off")
            # A signature shares its page with the record.
            self._starts.pop()
            self._sign_off(self._document.signatories)
        self._sheet.print_area(0, 0, len(self._heights) - 1, len(self._widths) - 1)
        self._sheet.set_h_pagebreaks(self._page_breaks())

    def _start(self, heading: str = "") -> None:
        self._starts.append(self._new_row(_GAP_POINTS))
        if heading:
            self._line(heading, "heading")

    def _add(self, block: parts.Block, heading: str) -> None:
        last = len(self._widths)
        match block:
            case str():
                self._line(block, "paragraph")
            case parts.Callout():
                self._line(block.heading, f"{block.tone} heading")
                self._line(block.text, block.tone, padding=10)
            case parts.Notes(items):
                for note in items:
                    self._line(f"• {note}", "paragraph")
            case parts.KeyFigures(figures):
                for it in figures:
                    self._row([(it.label, "label", 1), (it.value or "", "figure", 2), (it.remark, "label", last)])
            case parts.Facts(pairs):
                for label, value in pairs:
                    self._row([(label, "label", 1), (value or "", "text", last)])
            case parts.Table():
                self._table(block, heading)
            case parts.Chart():
                self._picture(block)
            case parts.SideBySide(charts):
                for place, chart in enumerate(charts):
                    if place:
                        self._start()
                    self._picture(chart)

    def _table(self, table: parts.Table, heading: str) -> None:
        self._line(table.caption, "caption")
        if tables.fits_the_report(table):
            columns = table.shown_columns
            looks, ends = ["text" if it.is_text else "number" for it in columns], range(1, len(columns) + 1)
            self._row([(it.heading, f"{look} header", end) for it, look, end in zip(columns, looks, ends, strict=True)])
            for row in table.shown_rows(all_rows=True):
                self._row(list(zip(row, looks, ends, strict=True)))
            return
        for name in tables.add_sheets(self._workbook, self._cells, heading, table, footer(self._document)):
            words = f"This table of {len(table.rows):,} rows is on the sheet “{name}”."
            self._sheet.write_url(self._new_row(), 0, f"internal:'{name}'!A1", self._cells.format("link"), words)

    def _picture(self, chart: parts.Chart) -> None:
        width, height = (inches * _SCREEN_DPI for inches in chart.inches)
        scale = min(1.15, 0.97 * self._pixels / width, 0.85 * _PAGE_SHAPE * self._pixels / height)
        picture = {
            "image_data": io.BytesIO(rendered(chart, "png")),
            "description": writable(f"{chart.title}. {chart.caption}"),
            **dict.fromkeys(("x_scale", "y_scale"), scale),
        }
        self._sheet.insert_image(len(self._heights), 0, "chart.png", picture)
        for _ in range(math.ceil(scale * height * 72 / _SCREEN_DPI / _ROW_POINTS)):
            self._new_row()
        self._line(chart.caption, "caption")

    def _sign_off(self, roles: Sequence[str]) -> None:
        last = len(self._widths)
        ends = (1, (last + 1) // 2, last - 1, last)
        self._row([(text, "text header", end) for text, end in zip(SIGN_OFF, ends, strict=True)])
        for role in roles:
            self._row([(text, "box", end) for text, end in zip((role, "", "", ""), ends, strict=True)], padding=20)

    def _line(self, text: str, look: str, padding: float = 2) -> None:
        if text:
            self._row([(text, look, len(self._widths))], padding)

    def _row(self, spans: Sequence[tuple[str, str, int]], padding: float = 2) -> None:
        """Each span is its text, its look and the column before which it ends."""
        row, start, height = len(self._heights), 0, 0.0
        for text, look, end in spans:
            if end - start > 1:
                self._sheet.merge_range(row, start, row, end - 1, "", self._cells.format(look))
            self._cells.write(self._sheet, row, start, text, look)
            height, start = max(height, _height(text, look, sum(self._widths[start:end]))), end
        self._new_row(min(height + padding, _TALLEST_ROW))

    def _new_row(self, points: float = _ROW_POINTS) -> int:
        self._sheet.set_row(len(self._heights), points)
        self._heights.append(points)
        return len(self._heights) - 1

    def _page_breaks(self) -> list[int]:
        """Left to itself, Excel prints half a chart on each of two pages."""
        room, used, breaks = _PAGE_SHAPE * self._pixels * 72 / _SCREEN_DPI, sum(self._heights[: self._starts[0]]), []
        for start, end in zip(self._starts, [*self._starts[1:], None], strict=True):
            height = sum(self._heights[start:end])
            if used + height > room:
                breaks.append(start)
                used = 0
            used += height
        return breaks


def _height(text: str, look: str, width: float) -> float:
    """In points. Excel does not fit the height of a row to a merged cell."""
    stated = LOOKS[look]
    points = stated.get("font_size", _POINTS)
    letters = (width - 1.5 * stated.get("indent", 0)) * _POINTS / points * (1.0 if stated.get("bold") else 1.1)
    lines = len(textwrap.wrap(text[:5_000], max(1, int(letters)))) if stated.get("text_wrap") else 1
    return float(1.3 * points * max(1, lines))
