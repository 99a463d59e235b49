"""From an xlsx, xls or ods workbook to a grid."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from lifetest_server.errors import InvalidInputError
from lifetest_server.tables import limits
from lifetest_server.tables.grid import INVISIBLE, Grid, StoredNumber, check_size, listed, padded, quoted, refusal

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OUT_OF_MEMORY = (b"memory allocation", b"MemoryError", b"Cell limit exceeded")
_DAMAGED = "is damaged, declares too many cells, or is not an xlsx, xls or ods workbook; save it again, or as CSV"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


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
    check_size(*answer["size"])
    rows = answer["rows"]
    cells = padded([_text(cell) for row in rows for cell in row], np.array([*map(len, rows)], dtype=np.intp))
    widths = np.full(len(rows), cells.shape[1])
    notes = [f"Only the sheet {quoted(candidates[0])} was read."] if len(names) > 1 and sheet is None else []
    return Grid(cells, np.arange(1, len(rows) + 1), widths, sheet=candidates[0], sheet_names=names, notes=notes)


def _unpacked_size(content: bytes) -> int:
    """As the archive declares it. One that lies meets the limits on memory and time instead."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise refusal(_DAMAGED) from None


def _open(content: bytes, sheet: str | None) -> dict[str, Any]:
    seconds, memory = limits.WORKBOOK_SECONDS, limits.WORKBOOK_MEMORY
    job = {"sheet": sheet, "cells": limits.FILE_CELLS.most, "memory": memory.most, "seconds": seconds.most}
    # -P keeps this folder's modules from hiding the standard library's.
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_process.py")), json.dumps(job)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=seconds.most, check=False)
    except subprocess.TimeoutExpired:
        raise seconds.exceeded("the workbook takes too long to open", "content", "Save the sheet as CSV.") from None
    if done.returncode == 0:
        return dict(json.loads(done.stdout))
    if any(sign in done.stderr for sign in _OUT_OF_MEMORY):
        remedy = "Delete stray cells far from the table, or save the sheet as CSV."
        raise memory.exceeded("the workbook declares too many cells", "content", remedy)
    raise refusal(_DAMAGED)


def _text(cell: str | float) -> str:
    if isinstance(cell, str):
        return cell.translate(INVISIBLE).strip()
    return StoredNumber(repr(cell).removesuffix(".0"))
