"""From CSV, TSV or pasted text to a grid."""

import csv
import io
import re
from collections import Counter
from itertools import islice

import numpy as np

from lifetest_server.tables import limits
from lifetest_server.tables.aligned import aligned_rows
from lifetest_server.tables.decoding import decode
from lifetest_server.tables.grid import INVISIBLE, Grid, check_size, listed, padded, refusal
from lifetest_server.tables.headers import is_unit, understand
from lifetest_server.tables.options import ReadOptions

# In order of trust: a comma may also be a decimal mark. The text holds no NUL, so that one never splits.
_SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " ", "none": "\0"}
_EXCEL_HINT = re.compile(r'"?sep=([\t;|,])"?(?=\n)', re.IGNORECASE)
# What stands around a table that was copied from a chat or a wiki.
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_LONE_NUMBER = re.compile(r'"?[<>-]?\d[\d.,\' ]*(?:[eE][-+]?\d+)?[+*†]?"?')
_SPACED_THOUSANDS = re.compile(r"\d{1,3}( \d{3})+([.,]\d+)?")
_MEASURED = ("time", "failure_times", "suspension_times", "failures", "value")
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_LINES = 300


def text_grid(content: bytes, options: ReadOptions) -> Grid:
    text, encoding, notes = decode(content, options.encoding)
    # Python's csv module writes \r\r\n on Windows unless it is told otherwise.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = text.translate(INVISIBLE)
    text = _FENCE.sub("", text) if text.startswith("```") else text
    limits.FILE_ROWS.check(text.count("\n"), "content")
    delimiter = options.delimiter
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() :]
        delimiter = delimiter or next(name for name, mark in _SEPARATORS.items() if mark == hint[1])
    delimiter = delimiter or _find_delimiter(text, options)
    limits.FILE_CELLS.check(text.count(_SEPARATORS[delimiter]) if delimiter != "space" else 0, "content")
    if aligned := _aligned(text, delimiter, options):
        sizes = np.array([*map(len, aligned)], dtype=np.intp)
        rectangle = padded([cell for row in aligned for cell in row], sizes)
        found = "tab" if delimiter == "tab" else "space"
        return Grid(rectangle, np.arange(1, len(aligned) + 1), sizes, encoding, found, notes=notes)
    cells, widths, last_lines = _split(text, delimiter)
    if delimiter in ("tab", "space") and _has_row_names(cells, widths):
        cells.insert(0, "#")
        widths[0] += 1
    lines = np.array([0, *last_lines])
    rows, sizes = lines[:-1] + 1, np.array(widths, dtype=np.intp)
    if len(spanning := rows[np.diff(lines) > 1]):
        notes.append(
            f"A quoted cell runs over several lines, which count as one row, from row {listed(spanning.tolist())}."
        )
    return Grid(padded(cells, sizes), rows, sizes, encoding, delimiter, notes=notes)


def _aligned(text: str, delimiter: str, options: ReadOptions) -> list[list[str]] | None:
    if '"' in text or options.delimiter not in (None, "space") or delimiter not in ("tab", "space", "none"):
        return None
    if delimiter == "tab":
        # Where every line has as many tabs, two in a row enclose an empty cell.
        counts = {line.count("\t") for line in text[:_SAMPLE_CHARACTERS].split("\n")[:-1] if "\t" in line}
        return aligned_rows(text, tabs=True) if len(counts) > 1 and "\t\t" in text else None
    return aligned_rows(text, tabs=False) if " " in text else None


def _split(text: str, delimiter: str) -> tuple[list[str], list[int], list[int]]:
    """All cells in one list, since a million small lists would keep the garbage collector busy."""
    if delimiter == "space":
        text = "\n".join(map(str.strip, text.split("\n")))
    elif '" ' in text:
        # The strict parser, which catches a quote left open, would also refuse spaces after a closed one.
        text = re.sub(rf'" +(?=[{_SEPARATORS[delimiter]}\n]|\Z)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=_SEPARATORS[delimiter], skipinitialspace=True, strict=True)
    cells: list[str] = []
    widths: list[int] = []
    last_lines: list[int] = []
    most = limits.FILE_CELLS.most
    try:
        for row in reader:
            cells += row
            widths.append(len(row))
            last_lines.append(reader.line_num)
            if len(cells) > most:
                check_size(len(widths), max(widths))
    except csv.Error:
        problem = "a quotation mark is unmatched or a cell is far too long; mend the row, or set `delimiter`"
        raise refusal(problem, last_lines[-1] + 1 if last_lines else 1) from None
    return list(map(str.strip, cells)), widths, last_lines


def _has_row_names(cells: list[str], widths: list[int]) -> bool:
    """R numbers its rows in a first column that has no place in the header."""
    if len(widths) < 3 or set(widths[1:]) - {0} != {widths[0] + 1}:
        return False
    names = cells[widths[0] :: widths[0] + 1]
    return len(names) > 1 and all(name == str(number) for number, name in enumerate(names, start=1))


def _find_delimiter(text: str, options: ReadOptions) -> str:
    filled = (line for line in text[:_SAMPLE_CHARACTERS].split("\n") if line.strip())
    lines = [line[:20_000] for line in islice(filled, _SAMPLE_LINES)]
    for name in ("tab", "semicolon", "pipe"):
        if _splits(lines, name):
            return name
    if _splits(lines, "comma") and not _is_one_column(lines, options):
        return "comma"
    if not (any(map(_is_spaced_header, lines[:20])) and _splits(lines, "space")):
        return "none"
    numbers = [line.strip() for line in lines if line.lstrip()[:1].isdigit()]
    if numbers and all(map(_SPACED_THOUSANDS.fullmatch, numbers)):
        raise refusal("the spaces could divide cells or group thousands; set `delimiter` to space or none")
    return "space"


def _splits(lines: list[str], delimiter: str) -> bool:
    """Whether it divides most lines with digits, all lines alike where none has any, or a line of known headers."""
    rows = [next(csv.reader([line], delimiter=_SEPARATORS[delimiter])) for line in lines]
    divided = Counter(len(row) > 1 for row, line in zip(rows, lines, strict=True) if re.search(r"\d", line))
    if divided[True] > divided[False] or (not divided and len({*map(len, rows)}) == 1 and len(rows[0]) > 1):
        return True
    return any(sum(bool(understand(cell.strip()).meaning) for cell in row[:50]) > 1 for row in rows[:20])


def _is_one_column(lines: list[str], options: ReadOptions) -> bool:
    """Whether the commas are inside numbers, as with 12,5 under the header `Time` or `Time, h`."""
    first = next((index for index, line in enumerate(lines) if _LONE_NUMBER.fullmatch(line.strip())), None)
    if first is None:
        return False
    if first == 0:
        return options.decimal_mark is not None and not options.columns
    name, _, rest = lines[first - 1].strip().partition(",")
    if rest:
        return is_unit(rest) and "," not in rest and understand(name).meaning in _MEASURED and not is_unit(name)
    return lines[first - 1].strip() == name and bool(understand(name).meaning or options.decimal_mark)


def _is_spaced_header(line: str) -> bool:
    meanings = {understand(word).meaning for word in line.split()[:50]} - {""}
    return len(meanings) > 1 and not understand(line.strip()).meaning
