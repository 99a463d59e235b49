"""A script that turns one sheet of a workbook on standard input into JSON on standard output.

A workbook of a few hundred bytes can declare billions of cells, and the native parser aborts its process when it
can't allocate them. So it gets a process of its own, with bounded memory. It imports little, to start quickly.
"""

import datetime
import io
import json
import re
import struct
import sys
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_MAYBE_VALUELESS = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""")
_ODS_ERROR = re.compile(rb'(?:office:string-value="" )?calcext:value-type="error"')
# The BOOLERR and FORMULA records of xls that hold an error. Each starts with its row and column.
_XLS_ERROR = re.compile(rb"\x05\x02\x08\x00(....)...\x01|\x06\x00..(....)..\x02\x00.\x00{3}\xff\xff", re.DOTALL)


def main() -> None:
    job = json.loads(sys.argv[1])
    if sys.platform == "linux":
        import resource

        for kind, most in ((resource.RLIMIT_AS, job["memory"]), (resource.RLIMIT_CPU, job["seconds"] + 1)):
            ceiling = resource.getrlimit(kind)[1]
            resource.setrlimit(kind, (most if ceiling == resource.RLIM_INFINITY else min(most, ceiling), ceiling))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        answer = _read(sys.stdin.buffer.read(), job["sheet"], job["cells"])
    except PasswordError:
        answer = {"locked": True}
    sys.stdout.write(json.dumps(answer))


def _read(content: bytes, wanted: str | None, most_cells: int) -> dict[str, Any]:
    """`candidates` are the sheets that could be meant. Only if there is one are its `size` and `rows` given."""
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(_with_ods_errors_as_text(content)))
    candidates = _with_data(workbook) if wanted is None else _named(workbook.sheet_names, wanted)
    answer: dict[str, Any] = {"names": workbook.sheet_names, "candidates": candidates}
    if len(candidates) == 1:
        sheet = workbook.get_sheet_by_name(candidates[0])
        height, width = answer["size"] = [last + 1 for last in sheet.end or (-1, -1)]
        if height * width <= most_cells:
            rows = answer["rows"] = [list(map(_value, row)) for row in sheet.to_python(skip_empty_area=False)]
            for row, column, text in _valueless_cells(content, candidates[0]):
                if row < len(rows):
                    rows[row] += [""] * (column + 1 - len(rows[row]))
                    rows[row][column] = text
            for row, column in _xls_errors(content):
                if row < height and column < width and rows[row][column] == "" and any(rows[row]):
                    rows[row][column] = "#ERROR"
    return answer


def _named(names: list[str], wanted: str) -> list[str]:
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    return alike or [name for number, name in enumerate(names, start=1) if str(number) == wanted]


def _with_data(workbook: CalamineWorkbook) -> list[str]:
    shown = [
        sheet.name
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    if len(shown) == 1:
        return shown
    return [name for name in shown if _has_numbers(workbook.get_sheet_by_name(name))] or shown[:1]


def _has_numbers(sheet: CalamineSheet) -> bool:
    return any(str(cell).lstrip("-<>")[:1].isdigit() for row in sheet.to_python(nrows=200) for cell in row)


def _value(cell: object) -> object:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime.timedelta) and cell.days >= 0:
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return cell if isinstance(cell, int | float) else str(cell)


def _valueless_cells(content: bytes, sheet: str) -> Iterator[tuple[int, int, str]]:
    """Errors and uncalculated formulas of an xlsx sheet. The parser gives them as empty, which means an open end."""
    xml = _sheet_xml(content, sheet)
    if not _MAYBE_VALUELESS.search(xml):
        return
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}row"):
            for cell in element:
                value, kind = cell.findtext("{*}v"), cell.get("t")
                uncalculated = cell.find("{*}f") is not None and not value and kind != "str"
                place = re.fullmatch(r"([A-Z]{1,3})([1-9]\d*)", cell.get("r", ""))
                if place and (kind == "e" or uncalculated):
                    column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(place[1][::-1]))
                    yield int(place[2]) - 1, column - 1, value or f"={cell.findtext('{*}f', '')}"
            element.clear()


def _xls_errors(content: bytes) -> Iterator[tuple[int, int]]:
    """Places of errors on any sheet. One from another sheet can cause a needless refusal, but no misreading."""
    if not content.startswith(b"PK"):
        for record in _XLS_ERROR.finditer(content):
            yield struct.unpack("<HH", record[1] or record[2])


def _with_ods_errors_as_text(content: bytes) -> bytes:
    """Without the attributes that mark an error, the parser gives the text that the cell shows instead of nothing."""
    if not content.startswith(b"PK"):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" not in archive.namelist():
            return content
        xml, errors = _ODS_ERROR.subn(b"", archive.read("content.xml"))
        if not errors:
            return content
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as copy:
            for name in archive.namelist():
                copy.writestr(name, xml if name == "content.xml" else archive.read(name))
    return buffer.getvalue()


def _sheet_xml(content: bytes, sheet: str) -> bytes:
    if not content.startswith(b"PK"):
        return b""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return b""
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        attributes = next(element.attrib for element in sheets if element.get("name") == sheet)
        link = next(value for name, value in attributes.items() if name.endswith("}id"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = next(element.attrib["Target"] for element in links if element.get("Id") == link)
        return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


if __name__ == "__main__":
    main()
