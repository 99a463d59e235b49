"""A workbook whose sheets are measured before the native parser may allocate them."""

import io
import math
import zipfile
from collections.abc import Collection

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lifetest_server.tables.sheets.ods import OdsSurvey
from lifetest_server.tables.sheets.survey import Outline, Room, Survey
from lifetest_server.tables.sheets.xlsx import XlsxSurvey


class Book:
    """Sheets go by their index, from 0."""

    def __init__(self, content: bytes, room: Room) -> None:
        self._room = room
        self._survey = _survey(content, room)
        self._outlines: dict[int, Outline] = {}
        self._last: tuple[int, CalamineSheet] | None = None
        loaded = self._survey.loaded_on_opening
        # Sheets that don't fit together are each parsed from a copy in which the others are empty.
        self._emptied = set(range(len(loaded)) if sum(math.prod(each.size) for each in loaded) > room.cells else ())
        self._workbook = self._open(self._emptied)
        self.spellings = self._survey.spellings
        self.names = self._workbook.sheet_names
        sheets = self._workbook.sheets_metadata
        self.worksheets = [index for index, sheet in enumerate(sheets) if sheet.typ == SheetTypeEnum.WorkSheet]
        self.shown = [index for index in self.worksheets if sheets[index].visible == SheetVisibleEnum.Visible]

    def outline(self, index: int) -> Outline:
        if index not in self._outlines:
            self._outlines[index] = self._survey.outline(index)
        return self._outlines[index]

    def sheet(self, index: int) -> CalamineSheet | None:
        """None if it is too large."""
        outline = self.outline(index)
        if not self._room.holds(*outline.size):
            return None
        if self._last is None or self._last[0] != index:
            self._last = None  # frees its memory first
            workbook = self._open(self._emptied - {index}) if self._emptied else self._workbook
            self._last = index, workbook.get_sheet_by_index(index)
        sheet = self._last[1]
        if sheet.end:  # news only for a format that has no survey
            outline.reach(*sheet.end)
        return sheet if self._room.holds(*outline.size) else None

    def _open(self, emptied: Collection[int]) -> CalamineWorkbook:
        return CalamineWorkbook.from_filelike(io.BytesIO(self._survey.for_parser(emptied)))


def _survey(content: bytes, room: Room) -> Survey:
    if not content.startswith(b"PK"):
        # Only this format needs olefile, which takes a while to import.
        from lifetest_server.tables.sheets.xls import XlsSurvey

        return XlsSurvey(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    names = archive.namelist()
    if "content.xml" in names:
        return OdsSurvey(content, archive, room)
    return Survey(content) if "xl/workbook.bin" in names else XlsxSurvey(content, archive, room)
