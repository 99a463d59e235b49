"""The rows under a header, and the evidence that one of them is a result of the others and no unit."""

import math
import re
from collections.abc import Iterator, Sequence
from statistics import fmean, median

import numpy as np

from lifetest_server.basics.arrays import Flags, Integers
from lifetest_server.tables import words
from lifetest_server.tables.grid import Cells
from lifetest_server.tables.headers import Header
from lifetest_server.tables.numbers import any_reading
from lifetest_server.tables.results import MOST_RESULTS, is_label
from lifetest_server.tables.status import status_key
from lifetest_server.tables.table import Table

_TOTALS = {form + end for word in words.TOTALS for form in (word, word.capitalize(), word.upper()) for end in ("", ":")}
_STATUS_WORDS = words.FAILURE_WORDS | words.SUSPENSION_WORDS
_OUTCOMES = {*_STATUS_WORDS, *words.EVENTS, *words.EVENTS.values()}
# Results that could as well be serial numbers.
LIKE_SERIAL = re.compile(r"[BbLl](1|5|10|50)|R2")
_SUMMING = words.TOTALS | {"avg", "median"}
MOST_COMPARED = 20_000
SAMPLED_ROWS = 200


class Body:
    """The rows under the header, by their places among those rows."""

    def __init__(self, table: Table, indices: Integers, filled: Flags, headers: Sequence[Header]) -> None:
        self.cells, self.indices, self.headers, self.size = table.grid.cells, indices, headers, len(indices)
        self.label_columns = filled[indices].argmax(axis=1)
        self.labels: list[str] = self.cells[indices, self.label_columns].tolist()
        self.free = ~np.isin(table.grid.rows[indices], table.options.keep_rows)
        self.end = range(max(self.size - MOST_RESULTS, 0), self.size)
        searched = self.labels if self.size <= MOST_COMPARED else self.labels[:5] + self.labels[self.end[0] :]
        known = _TOTALS.intersection(self.labels) | set(filter(_may_be_label, set(searched)))
        last = set(self.labels[-SAMPLED_ROWS:])
        series = {label[0] for label in last - known if re.fullmatch(r"[A-Za-z]\d+", label)}
        known -= {label for label in known if LIKE_SERIAL.fullmatch(label) and label[0] in series}
        self.labelled = [place for place, label in enumerate(self.labels) if label in known] if known else []
        ordinary = [place for place in range(min(self.size, SAMPLED_ROWS)) if self.labels[place] not in known]
        self.sample: Cells = self.cells[indices[ordinary]]
        self.statuses = [number for number in range(min(len(headers), 50)) if self._holds_statuses(number)]
        # A repeated header after the blank row announces more data.
        gaps = [p for p in self.end if p and indices[p] - indices[p - 1] > 1 and not filled[indices[p] - 1].any()]
        self.gap = gaps[-1] if gaps and len(gaps) < len(self.end) / 2 + 1 else self.size

    def row(self, place: int) -> Cells:
        found: Cells = self.cells[self.indices[place]]
        return found

    def _holds_statuses(self, number: int) -> bool:
        header, cells = self.headers[number], [cell for cell in self.sample[:5, number] if cell]
        headed = header.meaning in ("status", "state", "failed", "censored") or header.topic in ("mode", "kind")
        return headed or (bool(cells) and all(status_key(cell) in _STATUS_WORDS for cell in cells))

    def has_status(self, place: int, coded: bool = False) -> bool:
        """No result has one. A code, though, may be the sum of the codes above it."""
        if self.label_columns[place] in self.statuses and status_key(self.labels[place]) in _OUTCOMES:
            return True
        cells = [self.row(place)[number] for number in self.statuses if number != self.label_columns[place]]
        worded = any(re.match(r"[^\W\d]", cell) and cell.casefold() not in words.MISSING for cell in cells)
        return worded or (coded and any(cell in ("0", "1") for cell in cells))

    def is_named_like_a_neighbour(self, place: int) -> bool:
        return self.labels[max(place - 1, 0) : place + 2].count(self.labels[place]) > 1

    def replaces_a_value(self, place: int) -> bool:
        """Whether the label stands in a column of times or counts."""
        return self.headers[self.label_columns[place]].meaning not in ("", "unit", "covariate")

    def stands_among_numbers(self, place: int) -> bool:
        """Whether the label's column otherwise holds numbers, serial numbers or nothing, and so names no groups."""
        number = self.label_columns[place]
        cells = [cell for cell in self.sample[:, number] if cell]
        numbered = 2 * sum(bool(re.search(r"\d", cell)) for cell in cells) >= len(cells)
        header = self.headers[number]
        worded = header.meaning == "covariate" or header.topic in ("note", "mode", "reason")
        return len(self.sample) > 0 and numbered and not worded

    def lacks_cells(self, place: int) -> bool:
        return len(self.sample) > 0 and bool(((self.sample != "").all(axis=0) & (self.row(place) == "")).any())

    def adds_up(self, counted: Flags, place: int) -> bool:
        """Whether a number in the row is exactly the sum of the `counted` ones above it, however small they are."""
        if words.plain(self.labels[place]) not in words.TOTALS:
            return False
        for value, values in self._compared(np.flatnonzero(counted[:place]), place):
            if len(values) > 1 and value not in values and math.isclose(value, math.fsum(values)):
                return True
        return False

    def follows_from(self, above: Integers, place: int, rounded: bool, extremes: bool = False) -> bool:
        """Whether a number in the row is the sum or the mean of those above it or, if `rounded`, their spread."""
        for value, values in self._compared(above, place):
            decimals = len(f"{value:.12g}".partition(".")[2])
            # A fraction under whole numbers was worked out from them.
            loose = rounded or (decimals > 0 and not any(each % 1 for each in values))
            figures = _figures(values, loose) if value not in values or extremes else []
            figures += [min(values), max(values)] if figures and extremes else []
            if any(abs(value - figure) <= 0.51 * 10.0**-decimals * loose + 1e-9 * abs(value) for figure in figures):
                return True
        return False

    def _compared(self, above: Integers, place: int) -> Iterator[tuple[float, list[float]]]:
        for number, cell in enumerate(self.row(place)[:50] if 1 < len(above) <= MOST_COMPARED else ()):
            if (value := any_reading(cell)) is not None:
                readings = (any_reading(each.strip("+<>*")) for each in self.cells[self.indices[above], number])
                yield value, [reading for reading in readings if reading is not None and abs(reading) < 1e150]


def _figures(values: list[float], rounded: bool) -> list[float]:
    # Small whole numbers, such as counts and row numbers, add up by chance.
    if len(set(values)) < 2 or max(map(abs, values)) < 30:
        return []
    total, mean = math.fsum(values), fmean(values)
    if not rounded:
        return [total, mean] if mean % 1 else [total]
    return [total, mean, median(values), float(np.std(values)), float(np.std(values, ddof=1))]


def _may_be_label(cell: str) -> bool:
    if " " in cell and not _SUMMING.isdisjoint(words.plain(cell[:80]).split()):
        return True
    return bool(LIKE_SERIAL.fullmatch(cell)) if cell[-1].isdigit() else is_label(cell)
