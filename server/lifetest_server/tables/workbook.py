"""From an xlsx, xls or ods workbook to a grid."""

import io
import json
import subprocess
import sys
import threading
import zipfile
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from lifetest_server.basics.errors import InvalidInputError, LimitExceededError
from lifetest_server.tables import limits
from lifetest_server.tables.grid import INVISIBLE, Grid, StoredNumber, listed, padded, quoted, refusal

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OUT_OF_MEMORY = (b"memory allocation", b"MemoryError", b"Cell limit exceeded")
_DAMAGED = "is damaged, declares too many cells, or is not an xlsx, xls or ods workbook; save it again, or as CSV"
_STRAY_CELLS = "Delete the rows and columns of stray cells far from the table, or copy the table to a new workbook."
_HAS_MEMORY_CAP = sys.platform == "linux"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def sheets_with_data(content: bytes) -> list[str]:
    if content.startswith(_ZIP):
        limits.UNPACKED_BYTES.check(_unpacked_size(content), "content")
    return list(_open(content, None).get("candidates", ()))


def workbook_grid(content: bytes, sheet: str | None) -> Grid:
    if content.startswith(_ZIP):
        limits.UNPACKED_BYTES.check(_unpacked_size(content), "content")
    answer = _open(content, sheet)
    if answer.get("locked"):
        raise refusal("is protected by a password; save a copy without one")
    names, candidates = answer["names"], answer["candidates"]
    if not candidates:
        raise InvalidInputError(f"name one of the workbook's sheets: {listed([*map(quoted, names)])}", "sheet")
    if len(candidates) > 1:
        raise InvalidInputError(f"name one of the sheets with data: {listed([*map(quoted, candidates)])}", "sheet")
    if "far" in answer:
        raise _too_large(candidates[0], *answer["far"])
    rows = answer["rows"]
    cells = padded([_text(cell) for row in rows for cell in row], np.array([*map(len, rows)], dtype=np.intp))
    widths = np.full(len(rows), cells.shape[1])
    notes = [f"Only the sheet {quoted(candidates[0])} was read."] if len(names) > 1 and sheet is None else []
    return Grid(
        cells,
        np.arange(1, len(rows) + 1),
        widths,
        sheet=candidates[0],
        sheet_names=names,
        notes=notes,
        merged=[*map(tuple, answer["merged"])],
        hidden_rows=answer["hidden_rows"],
        hidden_columns=answer["hidden_columns"],
        unread_sheets=answer["unread"],
    )


def _too_large(sheet: str, lowest: list[int], rightmost: list[int]) -> LimitExceededError:
    rows, columns = lowest[0] + 1, rightmost[1] + 1
    if rows > limits.FILE_ROWS.most:
        limit, far, size = limits.FILE_ROWS, [lowest], f"{rows:,} rows"
    elif columns > limits.FILE_COLUMNS.most:
        limit, far, size = limits.FILE_COLUMNS, [rightmost], f"{columns:,} columns"
    else:
        limit, far, size = limits.FILE_CELLS, [lowest, rightmost], f"{rows * columns:,} cells"
    places = " and ".join(dict.fromkeys(_cell_name(*place) for place in far))
    problem = f"the sheet {quoted(sheet)} reaches as far as {places}, which makes {size}"
    return limit.exceeded(problem, "content", _STRAY_CELLS)


def _cell_name(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row + 1}"


def _unpacked_size(content: bytes) -> int:
    """As the archive declares it. One that lies meets the limits on memory and time instead."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise refusal(_DAMAGED) from None


def _open(content: bytes, sheet: str | None) -> dict[str, Any]:
    seconds, memory = limits.WORKBOOK_SECONDS, limits.WORKBOOK_MEMORY
    room = [limits.FILE_ROWS.most, limits.FILE_COLUMNS.most, limits.FILE_CELLS.most]
    job = {"sheet": sheet, "room": room, "capped": _HAS_MEMORY_CAP, "memory": memory.most, "seconds": seconds.most}
    # -P keeps this folder's modules from hiding the standard library's.
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_process.py")), json.dumps(job)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            with _watched(process.pid, memory.most) as exceeded:
                output, errors = process.communicate(content, timeout=seconds.most)
        except subprocess.TimeoutExpired:
            raise seconds.exceeded("the workbook takes too long to open", "content", "Save the sheet as CSV.") from None
        finally:
            process.kill()
    if process.returncode == 0:
        return dict(json.loads(output))
    if exceeded.is_set() or any(sign in errors for sign in _OUT_OF_MEMORY):
        remedy = "Delete stray cells far from the table, or save the sheet as CSV."
        raise memory.exceeded("the workbook takes too much memory to open", "content", remedy)
    raise refusal(_DAMAGED)


def _watched(pid: int, most: int) -> AbstractContextManager[threading.Event]:
    if _HAS_MEMORY_CAP:
        return nullcontext(threading.Event())
    from lifetest_server.tables.memory_watch import memory_watch

    return memory_watch(pid, most)


def _text(cell: str | float) -> str:
    if isinstance(cell, str):
        return cell.translate(INVISIBLE).strip()
    return StoredNumber(repr(cell).removesuffix(".0"))
