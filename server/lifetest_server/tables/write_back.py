"""Adds columns to a user's table, as a workbook. In an xlsx file only the one sheet's XML is touched."""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from datetime import datetime
from html import escape
from typing import Any

from lxml import etree

from lifetest_server.tables import limits
from lifetest_server.tables.grid import Grid, StoredNumber
from lifetest_server.tables.sheets.survey import Room
from lifetest_server.tables.sheets.xlsx import XlsxSurvey
from lifetest_server.tables.table import letter
from lifetest_server.tables.worksheet_roles import OWN

# The new cells of each row, by its number in the file. The first row is the header's.
Added = Mapping[int, Sequence[str | float | None]]
# Item 1.10 is not item 1.1, and 1.200 may be twelve hundred: both stay text.
_PLAIN_NUMBER = re.compile(
    r"(?!.{17})-?(0|[1-9]\d{0,13})(\.\d{1,2}|\.\d{4,12})?(?<!\.\d0)|0\.\d{2,20}[1-9]|\d(\.\d{1,14})?[eE]-\d\d?"
)
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# Excel reads _x0041_ as a character's code.
_LIKE_A_CODE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_SHEET, _BOLD, _LONGEST_TEXT = "xl/worksheets/sheet1.xml", ' s="1"', 32_767
_SHEET_DATA, _DIMENSION = re.compile(r"<sheetData>.*</sheetData>"), re.compile(r"<dimension [^>]*>")
_MADE, _WIDTH, _WIDEST, _MEASURED_ROWS = datetime(2026, 1, 1), 18, 40, 200


def with_columns(content: bytes, grid: Grid, added: Added) -> tuple[bytes, str]:
    """The workbook, and its suffix. Columns from an earlier time are written over."""
    header = grid.cells[grid.rows.tolist().index(next(iter(added)))].tolist()
    used = max([len(header), *(right + 1 for *_, right in grid.merged)])
    first = next((at for at, cell in enumerate(header) if cell.startswith(f"{OWN} ")), used)
    span = header[first : first + len(added[next(iter(added))])]
    first = first if all(cell.startswith(f"{OWN} ") for cell in span) else used
    if zipfile.is_zipfile(io.BytesIO(content)) and grid.sheet:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if any(name.lower().endswith("workbook.xml") for name in archive.namelist()):
                macros = (
                    b"macroEnabled" in archive.read("[Content_Types].xml")
                    if "[Content_Types].xml" in archive.namelist()
                    else False
                )
                return _patched(content, archive, grid, added, first), "xlsm" if macros else "xlsx"
    return _rewritten(grid, added, first), "xlsx"


def _patched(content: bytes, archive: zipfile.ZipFile, grid: Grid, added: Added, first: int) -> bytes:
    room = Room(limits.FILE_ROWS.most, limits.FILE_COLUMNS.most, limits.FILE_CELLS.most)
    part = XlsxSurvey(content, archive, room).part(list(grid.sheet_names).index(grid.sheet))
    limits.WRITTEN_SHEET.check(archive.getinfo(part).file_size, "content", "Save the sheet as CSV.")
    sheet = etree.fromstring(archive.read(part), etree.XMLParser(resolve_entities=False, no_network=True))
    for dimension in sheet.findall("{*}dimension"):
        sheet.remove(dimension)
    # A formula that shows nothing is no part of the grid, but is the user's all the same.
    formulas = {_place(it.getparent().get("r", "")) for it in sheet.iterfind("{*}sheetData/{*}row/{*}c/{*}f")}
    if formulas & {*range(first + 1, first + 1 + len(next(iter(added.values()))))}:
        first = max(grid.cells.shape[1], *formulas)
    number = 0
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        number = int(row.get("r", number + 1))
        if number in added:
            _add_cells(row, number, added[number], first)
    _widen(sheet, first, first + len(next(iter(added.values()))))
    written = io.BytesIO()
    with zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED) as copy:
        for member in archive.infolist():
            changed = member.filename == part
            copy.writestr(
                member, etree.tostring(sheet, encoding="UTF-8", standalone=True) if changed else archive.read(member)
            )
    return written.getvalue()


def _place(reference: str) -> int:
    return sum(26**at * (ord(char) - 64) for at, char in enumerate(reversed(reference.rstrip("0123456789"))))


def _add_cells(row: Any, number: int, values: Sequence[str | float | None], first: int) -> None:
    cells, place, tag = {}, 0, row.tag.removesuffix("row")
    for cell in row.findall("{*}c"):
        place = _place(cell.get("r", "")) or place + 1
        cell.set("r", f"{letter(place)}{number}")
        cells[place] = cell
        row.remove(cell)
    # A header takes the look of its neighbour. A number would take its format too, and might show as a date.
    style = cells[max(cells)].get("s") if cells and str(values[0]).startswith(OWN) else None
    for place, value in enumerate(values, start=first + 1):
        cell = cells[place] = etree.Element(f"{tag}c", r=f"{letter(place)}{number}", **({"s": style} if style else {}))
        if isinstance(value, str):
            cell.set("t", "inlineStr")
            etree.SubElement(etree.SubElement(cell, f"{tag}is"), f"{tag}t").text = _CONTROLS.sub(" ", value)
        elif value is not None:
            etree.SubElement(cell, f"{tag}v").text = repr(value)
    row.attrib.pop("spans", None)
    row[:0] = [cells[place] for place in sorted(cells)]


def _widen(sheet: Any, first: int, end: int) -> None:
    """Unless the sheet already says how wide those columns are."""
    data = sheet.find("{*}sheetData")
    tag, columns = data.tag.removesuffix("sheetData"), sheet.find("{*}cols")
    if columns is None:
        data.addprevious(columns := etree.Element(f"{tag}cols"))
    if all(int(column.get("max", 0)) <= first for column in columns):
        etree.SubElement(columns, f"{tag}col", min=str(first + 1), max=str(end), width=str(_WIDTH), customWidth="1")


def _rewritten(grid: Grid, added: Added, first: int) -> bytes:
    """The rows are streamed into an empty workbook. An object for each cell would take most of the time and memory."""
    header, written = next(iter(added)), io.BytesIO()
    width = max(grid.cells.shape[1], first + len(added[header]))
    letters = [letter(place) for place in range(1, width + 1)]
    # A title would make its column as wide as itself.
    top = grid.rows.tolist().index(header)
    sizes = [min(max(map(len, cells)) + 3, _WIDEST) for cells in grid.cells[top : top + _MEASURED_ROWS].T]
    sizes += [_WIDTH] * (width - len(sizes))
    with zipfile.ZipFile(io.BytesIO(_empty_workbook(sizes))) as empty, zipfile.ZipFile(written, "w") as copy:
        for member in empty.infolist():
            if member.filename != _SHEET:
                copy.writestr(member, empty.read(member))
                continue
            before, after = _SHEET_DATA.split(_DIMENSION.sub("", empty.read(member).decode()))
            with io.TextIOWrapper(copy.open(member, "w"), "utf-8", newline="") as sheet:
                sheet.write(f"{before}<sheetData>")
                for number, cells in zip(grid.rows.tolist(), grid.cells, strict=True):
                    values: list[str | float | None] = [*map(_value_of, cells), *[None] * (width - len(cells))]
                    if number in added:
                        values[first : first + len(added[number])] = added[number]
                    sheet.write(_row_xml(number, letters, values, _BOLD * (number == header)))
                sheet.write(f"</sheetData>{after}")
    return written.getvalue()


def _empty_workbook(sizes: Sequence[int]) -> bytes:
    import xlsxwriter

    written = io.BytesIO()
    with xlsxwriter.Workbook(written, {"in_memory": True}) as book:
        book.set_properties({"created": _MADE})
        sheet = book.add_worksheet("Worksheet")
        # Only a format that is used is kept.
        sheet.write_blank(0, 0, None, book.add_format({"bold": True}))
        for place, size in enumerate(sizes):
            sheet.set_column(place, place, size)
    return written.getvalue()


def _value_of(cell: str) -> str | float:
    return float(cell) if isinstance(cell, StoredNumber) or _PLAIN_NUMBER.fullmatch(cell) else cell


def _row_xml(number: int, letters: Sequence[str], values: Sequence[str | float | None], style: str) -> str:
    cells = []
    for column, value in zip(letters, values, strict=True):
        if isinstance(value, str):
            if text := escape(_LIKE_A_CODE.sub("_x005F_", _CONTROLS.sub(" ", value[:_LONGEST_TEXT])), quote=False):
                cells.append(f'<c r="{column}{number}"{style} t="inlineStr"><is><t>{text}</t></is></c>')
        elif value is not None:
            cells.append(f'<c r="{column}{number}"{style}><v>{value:.16g}</v></c>')
    return f'<row r="{number}">{"".join(cells)}</row>'
