"""The survey of an ods workbook. All its sheets are in one part, and a row or cell may stand for many like it."""

import io
import re
import zipfile
from collections.abc import Collection

from lifetest_server.tables.sheets.durations import iso_duration_text
from lifetest_server.tables.sheets.markup import attributes
from lifetest_server.tables.sheets.survey import Area, Outline, Room, Survey

# The prefixes are spelt out because the parser knows no others.
_TABLE = re.compile(rb"""<table:table\s(?:[^>"']++|"[^"]*+"|'[^']*+')*+(?<!/)>|<table:table\s[^>]*/>""")
_ROW_OR_COLUMN = re.compile(rb"<(/?)table:table-(row|column)(-group)?(?![\w-])([^>]*)>")
_CELL = re.compile(rb"<table:(?:covered-)?table-cell([^>]*)>")
_TO_LAST_FILLED = re.compile(
    rb".*<table:(?:covered-)?table-cell[^>]*?\s(?:office:[a-z-]*value|table:formula)[^>]*>", re.DOTALL
)
_COLUMNS_REPEATED = re.compile(rb"""table:number-columns-repeated\s*=\s*["']\+?(\d+)""")
_NUMBER = re.compile(rb"office:(?:date-|time-)?value\s*=")
_DURATION = re.compile(rb"""office:time-value\s*=\s*["']([^"']*)""")
# Without these attributes, the parser gives the text that an error's cell shows instead of nothing.
_ERROR_MARKS = (b'office:string-value="" calcext:value-type="error"', b'calcext:value-type="error"')


class OdsSurvey(Survey):
    def __init__(self, content: bytes, archive: zipfile.ZipFile, room: Room) -> None:
        super().__init__(content)
        self._archive = archive
        self._xml = archive.read("content.xml")
        self._has_errors = _ERROR_MARKS[-1] in self._xml
        if self._has_errors:
            for mark in _ERROR_MARKS:
                self._xml = self._xml.replace(mark, b"")
        self._bodies = _bodies(self._xml)
        self.loaded_on_opening = [_outline(self._xml, start, end, room) for start, end in self._bodies]
        durations = {found[1].decode(errors="replace") for found in _DURATION.finditer(self._xml)}
        self.spellings = {stored: iso_duration_text(stored) for stored in durations}

    def for_parser(self, emptied: Collection[int]) -> bytes:
        if not emptied and not self._has_errors:
            return self.content
        buffer, xml, place = io.BytesIO(), memoryview(self._xml), 0
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for name in ("mimetype", "META-INF/manifest.xml"):
                copy.writestr(name, self._archive.read(name))
            with copy.open("content.xml", "w") as part:
                for start, end in sorted(self._bodies[index] for index in emptied):
                    part.write(xml[place:start])
                    place = end
                part.write(xml[place:])
        return buffer.getvalue()


def _bodies(xml: bytes) -> list[tuple[int, int]]:
    """Where the contents of each sheet start and end. A table with no name is a link's cache, and no sheet."""
    bodies, end = [], 0
    while tag := _TABLE.search(xml, end):
        end = tag.end() if tag[0].endswith(b"/>") else xml.index(b"</table:table>", tag.end())
        if b"table:name" in attributes(tag[0]):
            bodies.append((tag.end(), end))
    return bodies


def _outline(xml: bytes, place: int, end: int, room: Room) -> Outline:
    outline = Outline()
    counts = {b"row": 0, b"column": 0}
    hidden = {b"row": outline.hidden_rows, b"column": outline.hidden_columns}
    groups: list[tuple[int, bool]] = []  # the start of each open group, and whether it is collapsed
    merges: list[tuple[Area, int]] = []
    known: dict[bytes, dict[bytes, bytes]] = {}  # most rows have the same attributes
    while tag := _ROW_OR_COLUMN.search(xml, place, end):
        is_end, axis, is_group, rest = tag.groups()
        place, first = tag.end(), counts[axis]
        given = known.get(rest) or known.setdefault(rest, attributes(rest))
        is_empty = rest.endswith(b"/")
        if is_group and is_end:
            start, is_collapsed = groups.pop()
            hidden[axis] += [range(start, first)] if is_collapsed else []
        elif is_group and not is_empty:
            groups.append((first, given.get(b"table:display") == b"false"))
        elif not is_group and not is_end:
            counts[axis] += int(given.get(b"table:number-%bs-repeated" % axis, 1))
            span = range(first, counts[axis])
            if given.get(b"table:visibility") in (b"collapse", b"filter"):
                hidden[axis].append(span)
            if axis == b"row" and not is_empty:
                place = xml.index(b"</table:table-row", place, end) + 2
                cells = xml[tag.end() : place]
                _take_extent(cells, span, outline)
                if b"-spanned" in cells:
                    merges += [(area, span.stop) for area in _merged(cells, first)]
    if room.holds(*outline.size):
        # A repeated row repeats its merges, but those past the last value are of no use.
        for (top, left, bottom, right), stop in merges:
            rows = range(top, min(stop, outline.size[0])) if left < outline.size[1] else ()
            outline.merged += [(row, left, row + bottom - top, right) for row in rows]
    return outline


def _take_extent(cells: bytes, rows: range, outline: Outline) -> None:
    """Empty cells after the last value don't count: spreadsheets write them up to the sheet's edge."""
    if found := _TO_LAST_FILLED.match(cells):
        filled = found[0]
        width = filled.count(b"<table:table-cell") + filled.count(b"<table:covered-table-cell")
        width += sum(int(repeats) - 1 for repeats in _COLUMNS_REPEATED.findall(filled))
        outline.reach(rows.stop - 1, width - 1)
        if _NUMBER.search(filled):
            outline.number_rows += rows.stop - rows.start


def _merged(cells: bytes, row: int) -> list[Area]:
    areas, column = [], 0
    for given in map(attributes, _CELL.findall(cells)):
        height, width = (int(given.get(b"table:number-%b-spanned" % axis, 1)) for axis in (b"rows", b"columns"))
        if height * width > 1:
            areas.append((row, column, row + height - 1, column + width - 1))
        column += int(given.get(b"table:number-columns-repeated", 1))
    return areas
