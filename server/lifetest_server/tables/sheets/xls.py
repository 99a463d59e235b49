"""The survey of an xls workbook: a walk over its records, whose numbers and fields are those of Microsoft's MS-XLS."""

import io
import struct
from collections.abc import Collection, Iterator

import olefile
from python_calamine import PasswordError

from lifetest_server.tables.sheets.durations import clock_styles, overflowed_clock_text
from lifetest_server.tables.sheets.survey import Outline, Survey

_BOF, _EOF, _FILE_PASS, _BOUND_SHEET, _FORMAT, _XF = 0x809, 0x0A, 0x2F, 0x85, 0x41E, 0xE0
_DIMENSIONS, _ROW, _COL_INFO, _MERGE_CELLS = 0x200, 0x208, 0x7D, 0xE5
_NUMBER, _RK, _MUL_RK, _FORMULA, _BOOL_ERR = 0x203, 0x27E, 0xBD, 0x06, 0x205
_LABEL, _LABEL_SST, _R_STRING = 0x204, 0xFD, 0xD6
_CELLS = frozenset((_NUMBER, _RK, _MUL_RK, _FORMULA, _BOOL_ERR, _LABEL, _LABEL_SST, _R_STRING))
_UNKNOWN = 0x7FFF
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_HARMLESS_CELLS = 1_000_000
_TWO_WORDS = struct.Struct("<HH")


class XlsSurvey(Survey):
    def __init__(self, content: bytes) -> None:
        super().__init__(content)
        self._starts: list[int] = []
        self._large_dimensions: list[int] = []
        with olefile.OleFileIO(io.BytesIO(content)) as container:
            if container.exists("EncryptedPackage"):  # a locked xlsx is such a container too
                raise PasswordError
            self._name = next(filter(container.exists, ("Workbook", "Book")), "")
            self._stream: bytes = container.openstream(self._name).read() if self._name else b""
        clocks = self._read_globals()
        self.loaded_on_opening = [self._read_sheet(start, clocks) for start in self._starts]

    def for_parser(self, emptied: Collection[int]) -> bytes:
        """Only kinds of records are changed, so that everything stays where the file says that it is."""
        if not emptied and not self._large_dimensions:
            return self.content
        stream = bytearray(self._stream)
        for place in self._large_dimensions:
            struct.pack_into("<H", stream, place, _UNKNOWN)
        for index in emptied:
            struct.pack_into("<H", stream, self._starts[index], _EOF)
        copy = io.BytesIO(self.content)
        container = olefile.OleFileIO(copy, write_mode=True)
        container.write_stream(self._name, bytes(stream))
        return copy.getvalue()

    def _read_globals(self) -> set[int]:
        """Finds where the sheets start, and returns the styles that are clocks."""
        formats, codes, is_biff8 = [], {}, True
        for _, kind, data in _records(self._stream, 0):
            if kind == _FILE_PASS:
                raise PasswordError
            if kind == _BOF:
                is_biff8 = data[:2] != b"\x00\x05"
            elif kind == _BOUND_SHEET:
                self._starts.append(int.from_bytes(data[:4], "little"))
            elif kind == _XF:
                formats.append(int.from_bytes(data[2:4], "little"))
            elif kind == _FORMAT:
                is_wide = is_biff8 and data[4:5] == b"\x01"
                code = data[5 if is_biff8 else 3 :].decode("utf-16-le" if is_wide else "latin-1", "replace")
                codes[int.from_bytes(data[:2], "little")] = code
        return clock_styles(formats, codes)

    def _read_sheet(self, start: int, clocks: set[int]) -> Outline:
        outline, number_rows = Outline(), set()
        for place, kind, data in _records(self._stream, start):
            if kind in _CELLS:
                row, column = _TWO_WORDS.unpack_from(data)
                outline.reach(row, column + (len(data) - 12) // 6 if kind == _MUL_RK else column)
                if kind in (_NUMBER, _RK, _MUL_RK) or (kind == _FORMULA and data[12:14] != b"\xff\xff"):
                    number_rows.add(row)
                    if clocks:
                        _take_durations(kind, data, clocks, outline)
                # The parser gives errors as empty, which would mean an open end.
                elif kind == _FORMULA and data[6] == 2:
                    outline.texts[row, column] = _ERRORS.get(data[8], "#ERROR")
                elif kind == _BOOL_ERR and data[7]:
                    outline.texts[row, column] = _ERRORS.get(data[6], "#ERROR")
            elif kind == _DIMENSIONS:
                # The parser reserves room for what is declared here, however few cells follow.
                top, bottom, left, right = struct.unpack_from("<IIHH" if len(data) >= 14 else "<4H", data)
                if top > bottom or left > right or bottom * right > _HARMLESS_CELLS:
                    self._large_dimensions.append(place)
            else:
                _take_layout(kind, data, outline)
        outline.number_rows = len(number_rows)
        return outline


def _records(stream: bytes, place: int) -> Iterator[tuple[int, int, bytes]]:
    """The place, kind and data of each record of one part of the stream, without those of the charts inside it."""
    depth, last = 0, len(stream) - 4
    while place <= last:
        kind, length = _TWO_WORDS.unpack_from(stream, place)
        if kind == _BOF:
            depth += 1
        if depth <= 1:
            if kind == _EOF:
                return
            yield place, kind, stream[place + 4 : place + 4 + length]
        elif kind == _EOF:
            depth -= 1
        place += 4 + length


def _take_layout(kind: int, data: bytes, outline: Outline) -> None:
    if kind == _ROW and data[12] & 0x20:
        row = int.from_bytes(data[:2], "little")
        outline.hidden_rows.append(range(row, row + 1))
    elif kind == _COL_INFO and data[8] & 1:
        first, last = _TWO_WORDS.unpack_from(data)
        outline.hidden_columns.append(range(first, last + 1))
    elif kind == _MERGE_CELLS:
        areas = struct.iter_unpack("<4H", data[2 : 2 + 8 * int.from_bytes(data[:2], "little")])
        outline.merged += [(top, left, bottom, right) for top, bottom, left, right in areas]


def _take_durations(kind: int, data: bytes, clocks: set[int], outline: Outline) -> None:
    row, first = _TWO_WORDS.unpack_from(data)
    # Each number follows its style, and takes four bytes if it is packed.
    for column, at in enumerate(range(4, len(data) - 2, 6) if kind == _MUL_RK else (4,), start=first):
        if data[at] + 256 * data[at + 1] in clocks:
            is_packed = kind in (_RK, _MUL_RK)
            days = _unpacked(data[at + 2 : at + 6]) if is_packed else struct.unpack_from("<d", data, at + 2)[0]
            if text := overflowed_clock_text(days):
                outline.texts[row, column] = text


def _unpacked(packed: bytes) -> float:
    """An RK number: 30 bits of an integer or of a double's upper end, a bit for which, and one for hundredths."""
    bits = int.from_bytes(packed, "little", signed=True)
    number: float = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return number / 100 if bits & 1 else number
