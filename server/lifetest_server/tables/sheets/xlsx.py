"""The survey of an xlsx workbook. The parser loads its sheets one by one, so only those asked for are looked at."""

import io
import posixpath
import re
import zipfile
from contextlib import suppress
from functools import cache
from xml.etree import ElementTree

from lifetest_server.tables.sheets.durations import clock_styles, overflowed_clock_text
from lifetest_server.tables.sheets.marks import Marks, marked_styles, marked_text
from lifetest_server.tables.sheets.markup import attributes
from lifetest_server.tables.sheets.survey import Outline, Room, Survey

_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*+(?<!/)>')
_UNUSUAL_CELL = re.compile(rb'<c(?=[\s>/])(?! r="[A-Z]{1,3}\d{1,7}")')
_UNCALCULATED = (re.compile(rb"</f>(?!<v>[^<])"), re.compile(rb"<f\b[^>]*/>(?!<v>[^<])"))
_HIDDEN = re.compile(rb"""hidden\s*=\s*["'](?:1|true)""")
_ROW_OR_COLUMN = re.compile(rb"<(?:\w+:)?(row|col)\b([^>]*)>")
_ROW_NUMBER = re.compile(rb"""\sr\s*=\s*["'](\d+)""")


class XlsxSurvey(Survey):
    def __init__(self, content: bytes, archive: zipfile.ZipFile, room: Room) -> None:
        super().__init__(content)
        self._archive, self._room = archive, room
        self._parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        main = next((path for kind, path in self._links("").values() if kind == "officeDocument"), "xl/workbook.xml")
        links = self._links(main)
        self._paths = [
            next((links[link][1] for name, link in sheet.items() if name.endswith("}id") and link in links), "")
            for sheet in self._tree(main).iterfind("{*}sheets/{*}sheet")
        ]
        styles = self._tree(next((path for kind, path in links.values() if kind == "styles"), "xl/styles.xml"))
        formats = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf")]
        codes = {int(code.get("numFmtId", 0)): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/*")}
        self._clocks, self._marks = clock_styles(formats, codes), marked_styles(formats, codes)

    def part(self, index: int) -> str:
        """The name of a sheet's XML in the archive."""
        return self._parts[self._paths[index].lower()]

    def outline(self, index: int) -> Outline:
        xml = self._archive.read(self.part(index))
        outline = None if self._marks or _needs_close_look(xml, self._clocks) else _glance(xml)
        if outline is None or not self._room.holds(*outline.size):
            outline = _close_look(xml, self._clocks, self._marks)
        if _HIDDEN.search(xml):
            _find_hidden(xml, outline)
        return outline

    def _tree(self, path: str) -> ElementTree.Element:
        name = self._parts.get(path.lower())
        return ElementTree.fromstring(self._archive.read(name).strip() if name else b"<absent/>")

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that this one refers to."""
        folder, name = posixpath.split(path)
        return {
            link.get("Id", ""): (
                posixpath.basename(link.get("Type", "")),
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in self._tree(posixpath.join(folder, "_rels", f"{name}.rels"))
        }


def _needs_close_look(xml: bytes, clocks: set[int]) -> bool:
    """Whether the sheet is spelt otherwise than spreadsheets do it, or may have cells that the parser gets wrong."""
    if b"<sheetData" not in xml or b't="e"' in xml or b"='" in xml or _UNUSUAL_CELL.search(xml):
        return True
    if any(pattern.search(xml) for pattern in _UNCALCULATED):
        return True
    styles = b"|".join(b"%d" % style for style in clocks)
    not_under_a_day = rb' s="(?:%b)"[^>]*+(?<!/)>(?!<v>0\.(?!9999))' % styles
    return 0 in clocks or bool(clocks and re.search(not_under_a_day, xml))


def _glance(xml: bytes) -> Outline:
    """A size that is no smaller than the true one."""
    columns, rows = set(), 0
    for cell in _FILLED_CELL.finditer(xml):
        columns.add(cell[1])
        if (row := int(cell[2])) > rows:
            rows = row
    corner = rows - 1, max((_column(letters.decode()) for letters in columns), default=-1)
    return Outline(corner, corner)


def _close_look(xml: bytes, clocks: set[int], marks: Marks) -> Outline:
    outline, row = Outline(), -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}row") or element.tag == "row":
            row = int(element.get("r", row + 2)) - 1
            _take_row(element, row, clocks, marks, outline)
            element.clear()
    return outline


def _take_row(cells: ElementTree.Element, row: int, clocks: set[int], marks: Marks, outline: Outline) -> None:
    space = cells.tag.removesuffix("row")
    value_tag, formula_tag, text_tag = f"{space}v", f"{space}f", f"{space}is"
    column, has_number = -1, False
    for cell in cells:
        # A cell need not state its place, and the parser believes one that contradicts its row.
        if place := cell.get("r"):
            letters = place.rstrip("0123456789")
            line, column = int(place[len(letters) :]) - 1, _column(letters)
        else:
            line, column = row, column + 1
        value, kind = cell.findtext(value_tag), cell.get("t", "n")
        if not value:
            formula = cell.findtext(formula_tag)
            # The parser gives uncalculated formulas and errors as empty, which would mean an open end.
            if kind == "e" or (formula is not None and kind != "str"):
                outline.texts[line, column] = f"={formula or ''}"
            elif cell.find(text_tag) is None and (value is None or kind == "n"):
                continue
        elif kind == "e":
            outline.texts[line, column] = value
        elif kind == "n":
            has_number = True
            if marks and (mark := marks.get(int(cell.get("s") or 0))):
                with suppress(ValueError):
                    outline.texts[line, column] = marked_text(float(value), mark)
            if clocks and int(cell.get("s") or 0) in clocks:
                with suppress(ValueError):
                    if text := overflowed_clock_text(float(value)):
                        outline.texts[line, column] = text
        outline.reach(line, column)
    outline.number_rows += has_number


def _find_hidden(xml: bytes, outline: Outline) -> None:
    """A filter and a collapsed outline also mark each row that they hide."""
    row = 0
    for tag in _ROW_OR_COLUMN.finditer(xml):
        if tag[1] == b"row":
            row = int(number[1]) if (number := _ROW_NUMBER.search(tag[2])) else row + 1
            if _HIDDEN.search(tag[2]):
                outline.hidden_rows.append(range(row - 1, row))
        elif _HIDDEN.search(tag[2]):
            span = attributes(tag[2])
            outline.hidden_columns.append(range(int(span[b"min"]) - 1, int(span.get(b"max", span[b"min"]))))


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1
