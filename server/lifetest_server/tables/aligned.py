"""Text whose columns are lined up with spaces or tabs, as a program or a text editor writes it."""

import re
from itertools import pairwise

from lifetest_server.tables.grid import is_value
from lifetest_server.tables.headers import is_unit, understand

_WIDE_GAP = re.compile(r" *\t[ \t]*| {2,}")
_MOST_LINES = 200_000


def aligned_rows(text: str, tabs: bool) -> list[list[str]] | None:
    """The cells of each line, if the text is such a table. `tabs` says that single tabs don't make its columns."""
    lines = [line.rstrip() for line in text.split("\n")]
    data = [place for place, line in enumerate(lines) if any(map(is_value, line.split()))]
    if len(lines) > _MOST_LINES or not data:
        return None
    rows = [_WIDE_GAP.split(line.strip()) for line in lines]
    header = _header(lines, rows, data)
    body = [place for place in range(data[0] if header is None else header, len(lines)) if _is_row(lines[place])]
    widths = {len(rows[place]) for place in body}
    if len(widths) == 1 and widths != {1}:
        return rows
    if tabs or header is None:
        return None
    words = [line.split() for line in lines]
    if len({len(words[place]) for place in body}) == 1 and not _has_units(words, body[1:]):
        return [words[place] if place in body else [line.strip()] for place, line in enumerate(lines)]
    edges = _edges([lines[place].expandtabs() for place in body])
    if len(edges) < 3 or not any(len(rows[place]) > 1 for place in body):
        return None
    cut = {place: [lines[place].expandtabs()[a:b].strip() for a, b in pairwise(edges)] for place in body}
    return [cut.get(place, [line.strip()]) for place, line in enumerate(lines)]


def _header(lines: list[str], rows: list[list[str]], data: list[int]) -> int | None:
    """The last line of words above the first row of numbers. A title may hold a number too."""
    first = next((place for place in data if len(rows[place]) > 1 or is_value(lines[place].strip())), data[0])
    above = next((place for place in range(first - 1, -1, -1) if _is_row(lines[place])), None)
    if above is None or len(lines[above].split()) < 2:
        return None
    known = any(understand(word).meaning for word in lines[above].split()[:50])
    return above if known or len(rows[above]) > 1 else None


def _is_row(line: str) -> bool:
    return bool(line.strip(" \t-=_+|"))


def _has_units(words: list[list[str]], places: list[int]) -> bool:
    """480 h is one cell, and so is 1 200."""
    pairs = [words[place] for place in places]
    grouped = all(re.fullmatch(r"\d{1,3}", row[0]) and re.fullmatch(r"\d{3}([.,]\d+)?", row[1]) for row in pairs)
    with_unit = all(is_unit(row[1]) for row in pairs) and any(row[1].casefold() != "s" for row in pairs)
    return len(pairs[0]) == 2 and (grouped or with_unit) if pairs else True


def _edges(lines: list[str]) -> list[int]:
    """Where columns begin. A stretch that only the header or only a few rows reach belongs to the column before."""
    width = max(map(len, lines))
    used = "".join("x" if any(line[place : place + 1].strip() for line in lines) else " " for place in range(width))
    edges = [0]
    for run in list(re.finditer("x+", used))[1:]:
        start, end = run.span()
        headed, filled = lines[0][start:end].strip(), any(line[start:end].strip() for line in lines[1:])
        if used[start - 2 : start] == "  " or (headed and filled):
            edges.append(start)
    return [*edges, width]
