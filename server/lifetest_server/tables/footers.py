"""Rows of results under a table or among its rows. A label alone proves nothing: a grade may be called Std."""

import math
import re
from collections.abc import Iterator, Sequence
from statistics import fmean, median

import numpy as np

from lifetest_server.basics.arrays import Flags, Integers
from lifetest_server.tables import words
from lifetest_server.tables.grid import Cells, is_value
from lifetest_server.tables.headers import Header, is_unit
from lifetest_server.tables.numbers import any_reading
from lifetest_server.tables.results import MOST_RESULTS, is_label, is_sure_label
from lifetest_server.tables.status import status_key
from lifetest_server.tables.table import Table, rows_named

_TOTALS = {form + end for word in words.TOTALS for form in (word, word.capitalize(), word.upper()) for end in ("", ":")}
_STATUS_WORDS = words.FAILURE_WORDS | words.SUSPENSION_WORDS
# Results that could as well be serial numbers.
_LIKE_SERIAL = re.compile(r"[BbLl](1|5|10|50)|R2")
_SUMMING = words.TOTALS | {"avg", "median"}
_MOST_COMPARED = 20_000
_SAMPLED_ROWS = 200
# More rows than this after a blank one are another lot sooner than they are results.
_MOST_UNLABELLED = 6


def without_results_below(table: Table, indices: Integers, filled: Flags, headers: Sequence[Header]) -> Integers:
    if not len(indices):
        return indices
    body = _Body(table, indices, filled, headers)
    results, unsure = _by_labels(body)
    footer, likely = _unlabelled_footer(body, results)
    _doubt(table, indices[sorted({*unsure} - {*footer})], gone=False)
    _doubt(table, indices[footer], gone=likely)
    results[footer] = likely
    table.leave_out(table.grid.rows[indices[results]], "as a total, an average or another result")
    return np.compress(~results, indices)


class _Body:
    """The rows under the header, by their places among those rows."""

    def __init__(self, table: Table, indices: Integers, filled: Flags, headers: Sequence[Header]) -> None:
        self.cells, self.indices, self.headers, self.size = table.grid.cells, indices, headers, len(indices)
        self.label_columns = filled[indices].argmax(axis=1)
        self.labels: list[str] = self.cells[indices, self.label_columns].tolist()
        self.free = ~np.isin(table.grid.rows[indices], table.options.keep_rows)
        self.end = range(max(self.size - MOST_RESULTS, 0), self.size)
        searched = self.labels if self.size <= _MOST_COMPARED else self.labels[:5] + self.labels[self.end[0] :]
        known = _TOTALS.intersection(self.labels) | set(filter(_may_be_label, set(searched)))
        last = set(self.labels[-_SAMPLED_ROWS:])
        series = {label[0] for label in last - known if re.fullmatch(r"[A-Za-z]\d+", label)}
        known -= {label for label in known if _LIKE_SERIAL.fullmatch(label) and label[0] in series}
        self.labelled = [place for place, label in enumerate(self.labels) if label in known] if known else []
        ordinary = [place for place in range(min(self.size, _SAMPLED_ROWS)) if self.labels[place] not in known]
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
        for number, cell in enumerate(self.row(place)[:50] if 1 < len(above) <= _MOST_COMPARED else ()):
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
    return bool(_LIKE_SERIAL.fullmatch(cell)) if cell[-1].isdigit() else is_label(cell)


def _by_labels(body: _Body) -> tuple[Flags, list[int]]:
    """The rows that their labels and cells show to be results, and those that only their labels speak for."""
    results, unsure = np.zeros(body.size, dtype=bool), []
    places = [
        place
        for place in body.labelled
        if body.free[place] and not (body.has_status(place) or body.is_named_like_a_neighbour(place))
    ]
    ordinary = np.ones(body.size, dtype=bool)
    ordinary[places] = False
    last = int(np.flatnonzero(ordinary).max(initial=-1))
    apart = 2 * sum(place >= body.gap for place in places) >= body.size - body.gap
    run = range(0)
    for before, place in zip([-1, *places], places, strict=False):
        label, closing = body.labels[place], place > last or (apart and place >= body.gap)
        run = range(before + 1, place) if place - before > 1 else run
        groups = [np.array(run), *([np.flatnonzero(ordinary[:place])] if place in body.end else [])]
        verdict = _judge(body, place, groups, closing, alone=place == last + 1 == body.size - 1)
        results[place] = verdict is True or (verdict is None and place in body.end and body.adds_up(~results, place))
        unsure += [place] * (verdict is None)
    # Beta and Max are no units when they stand with other results.
    for place in (*places, *reversed(places)):
        beside = results[max(place - 1, 0) : place + 2].any()
        results[place] |= (
            beside
            and (is_label(body.labels[place]) or place > last)
            and (place > last or body.stands_among_numbers(place))
        )
    unsure += [place for place in places if place > last and _is_low(body, place)]
    unsure += _unlabelled_subtotals(body)
    return results, [place for place in unsure if not results[place]]


def _judge(body: _Body, place: int, groups: list[Integers], closing: bool, alone: bool) -> bool | None:
    """Whether a labelled row is a result, or None if that can't be told.

    `groups` are the rows that it might sum up, `closing` says that no data follow it, and `alone` that no label does.
    """
    label = body.labels[place]
    sure, named = is_sure_label(label), is_label(label)
    if _LIKE_SERIAL.fullmatch(label):
        return False
    # One last row under Load or Grade may stand apart, or share the longest time, and still be a unit.
    level = alone and body.headers[body.label_columns[place]].meaning == "covariate" and not body.lacks_cells(place)
    at_end = closing and named
    if (sure or closing or not named) and any(body.follows_from(g, place, True, at_end and not level) for g in groups):
        return True
    if body.has_status(place, coded=True) and not body.replaces_a_value(place):
        return sure and place in body.end and body.adds_up(np.ones(body.size, dtype=bool), place)
    set_off = at_end and (place >= body.gap or body.lacks_cells(place))
    if (set_off and not level) or (body.stands_among_numbers(place) and (sure or (at_end and not alone))):
        return True
    extreme = at_end and any(body.follows_from(group, place, True, True) for group in groups)
    return None if (sure and body.labels[0] != label) or set_off or extreme else False


def _is_low(body: _Body, place: int) -> bool:
    """B10 may be a serial number. As a result it would lie below most of the lives, and B50 among them."""
    if not _LIKE_SERIAL.fullmatch(body.labels[place]):
        return False
    for cell, column in zip(body.row(place)[:50], body.sample.T, strict=False):
        values = [value for each in column if (value := any_reading(each)) is not None]
        bound = max if body.labels[place].endswith("50") else fmean
        if values and (own := any_reading(cell)) is not None and own < bound(values):
            return True
    return False


def _unlabelled_subtotals(body: _Body) -> list[int]:
    """Rows that name no unit or lot, and hold the sum or mean of the named ones before them."""
    first = int(body.label_columns.min())
    if body.headers[first].meaning not in ("unit", "covariate") or body.size > _MOST_COMPARED:
        return []
    blank = np.flatnonzero(body.label_columns > first).tolist()
    runs = ((np.arange(before + 1, place), place) for before, place in zip([-1, *blank], blank, strict=False))
    return [p for run, p in runs if body.free[p] and not body.has_status(p) and body.follows_from(run, p, True)]


def _unlabelled_footer(body: _Body, results: Flags) -> tuple[list[int], bool]:
    """The last rows, if they are unlike those above although no known label says so, and whether they should go."""
    rest = np.flatnonzero(~results)
    after_gap = rest[rest >= body.gap]
    start = min(_where_names_change(body, rest), len(rest))
    blocks = [(after_gap, True)] * (len(after_gap) <= _MOST_UNLABELLED) + [(rest[start:], True), (rest[-1:], False)]
    for block, set_off in blocks:
        above = rest[: len(rest) - len(block)]
        places = [place for place in block.tolist() if body.free[place]]
        if not places or len(above) < 2 or any(map(body.has_status, places)):
            continue
        unlike, apart = len(above) >= start, places[0] >= body.gap
        # Among a few round numbers, one is the sum of the others by chance.
        telling = (
            len(above) > 3
            or set_off
            or body.lacks_cells(places[0])
            or (len(above) == 3 and body.labels[places[0]][-1] != "0")
        )
        computed = telling and any(body.follows_from(above, p, set_off) for p in places)
        outnumbered = apart and results[body.gap :].sum() > len(after_gap)
        labelled = apart and all(_is_labelled_after(body.row(place)) for place in places)
        if unlike and not computed and all(body.has_status(place, coded=True) for place in places):
            continue
        if computed or unlike or outnumbered or labelled:
            lacking = unlike and apart and all(map(body.lacks_cells, places))
            return places, bool((computed and set_off) or outnumbered or labelled or lacking)
    return [], False


def _where_names_change(body: _Body, rest: Integers) -> int:
    """Among `rest`, where a column of serial or row numbers ends in cells of another form."""
    start, looked_at = len(rest), rest[-_SAMPLED_ROWS:]
    first = int(body.label_columns.min())
    for number, header in enumerate(body.headers[:50]):
        if not (header.meaning == "unit" or number == first) or header.topic == "note" or not len(looked_at):
            continue
        cells = body.cells[body.indices[looked_at], number]
        forms = [_form(cell) for cell in cells]
        usual = forms[0]
        count = len(forms) - forms[::-1].index(usual)
        # A column of times has its own ways to be empty or marked, and is refused if it holds words.
        naming = (header.meaning in ("", "unit", "covariate") and not header.topic) or header.topic == "week"
        odd = len(forms) - count
        alike = (
            set(forms[:count]) == {usual} and len({re.sub(r"[\d\W]", "", c) for c in cells[:count]}) <= (count + 1) // 2
        )
        if naming and "9" in usual and alike and odd <= min(count + 1, MOST_RESULTS):
            start = min(start, len(rest) - odd)
    return start


def _form(cell: str) -> str:
    """9 for a number or a date, a9 for a serial number, 9a for a number before words, and a for words."""
    if not is_value(cell):
        return "a" * bool(cell) + "9" * bool(re.search(r"\d", cell)) + " " * (" " in cell)
    worded = re.search(r"[ %]([^\W\d]{2,})$", cell)
    return "9a" if worded and not is_unit(worded[1]) else "9"


def _is_labelled_after(row: Cells) -> bool:
    cells = [cell for cell in row if cell]
    return len(cells) == 2 and is_value(cells[0]) and is_sure_label(cells[1])


def _doubt(table: Table, indices: Integers, gone: bool) -> None:
    if rows := table.grid.rows[indices].tolist():
        meanings = [("they are results", {"skip_rows": rows}), ("they are data", {"keep_rows": rows})]
        fate = "were left out" if gone else "were read as data"
        problem = f"What stands in {rows_named(rows)} may be results of the table above. They {fate}."
        table.doubt(problem, meanings if gone else meanings[::-1], rows=rows)
