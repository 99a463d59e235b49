"""Rows of results under a table or among its rows. A label alone proves nothing: a grade may be called Std."""

import re
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from lifetest_server.basics.arrays import Flags, Integers
from lifetest_server.tables.body import LIKE_SERIAL, MOST_COMPARED, SAMPLED_ROWS, Body
from lifetest_server.tables.grid import Cells, is_value
from lifetest_server.tables.headers import Header, is_unit
from lifetest_server.tables.numbers import any_reading
from lifetest_server.tables.results import MOST_RESULTS, is_label, is_sure_label
from lifetest_server.tables.table import Table, rows_named

# More rows than this after a blank one are another lot sooner than they are results.
_MOST_UNLABELLED = 6


def without_results_below(table: Table, indices: Integers, filled: Flags, headers: Sequence[Header]) -> Integers:
    if not len(indices):
        return indices
    body = Body(table, indices, filled, headers)
    results, unsure = _by_labels(body)
    footer, likely = _unlabelled_footer(body, results)
    _doubt(table, indices[sorted({*unsure} - {*footer})], gone=False)
    _doubt(table, indices[footer], gone=likely)
    results[footer] = likely
    table.leave_out(table.grid.rows[indices[results]], "as a total, an average or another result")
    return np.compress(~results, indices)


def _by_labels(body: Body) -> tuple[Flags, list[int]]:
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
        closing = place > last or (apart and place >= body.gap)
        run = range(before + 1, place) if place - before > 1 else run
        groups = [np.array(run), *([np.flatnonzero(ordinary[:place])] if place in body.end else [])]
        verdict = _judge(body, place, groups, closing, alone=place == last + 1 == body.size - 1)
        results[place] = verdict is True or (verdict is None and place in body.end and body.adds_up(~results, place))
        unsure += [place] * (verdict is None)
    # Beta and Max are no units when they stand with other results. Above a total they may be, if it includes them.
    for place in places:
        results[place] |= bool(place and results[place - 1]) and _may_join(body, place, last)
    for place in reversed(places):
        if not results[place] and results[place + 1 : place + 2].any() and _may_join(body, place, last):
            included = body.adds_up(~results, place + 1)
            results[place] = not included and body.stands_among_numbers(place)
            unsure += [place] * (not included)
    unsure += [place for place in places if place > last and _is_low(body, place)]
    unsure += _unlabelled_subtotals(body)
    return results, [place for place in unsure if not results[place]]


def _may_join(body: Body, place: int, last: int) -> bool:
    return place > last or (is_label(body.labels[place]) and body.stands_among_numbers(place))


def _judge(body: Body, place: int, groups: list[Integers], closing: bool, alone: bool) -> bool | None:
    """Whether a labelled row is a result, or None if that can't be told.

    `groups` are the rows that it might sum up. `closing` says that no data follow it,
    and `alone` that it is the only such row.
    """
    label = body.labels[place]
    sure, named = is_sure_label(label), is_label(label)
    if LIKE_SERIAL.fullmatch(label):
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
    return None if sure or set_off or extreme else False


def _is_low(body: Body, place: int) -> bool:
    """B10 may be a serial number. As a result it would lie below most of the lives, and B50 among them."""
    if not LIKE_SERIAL.fullmatch(body.labels[place]):
        return False
    for cell, column in zip(body.row(place)[:50], body.sample.T, strict=False):
        values = [value for each in column if (value := any_reading(each)) is not None]
        bound = max if body.labels[place].endswith("50") else fmean
        if values and (own := any_reading(cell)) is not None and own < bound(values):
            return True
    return False


def _unlabelled_subtotals(body: Body) -> list[int]:
    """Rows that name no unit or lot, and hold the sum or mean of the named ones before them."""
    first = int(body.label_columns.min())
    if body.headers[first].meaning not in ("unit", "covariate") or body.size > MOST_COMPARED:
        return []
    blank = np.flatnonzero(body.label_columns > first).tolist()
    runs = ((np.arange(before + 1, place), place) for before, place in zip([-1, *blank], blank, strict=False))
    return [p for run, p in runs if body.free[p] and not body.has_status(p) and body.follows_from(run, p, True)]


def _unlabelled_footer(body: Body, results: Flags) -> tuple[list[int], bool]:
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


def _where_names_change(body: Body, rest: Integers) -> int:
    """Among `rest`, where a column of serial or row numbers ends in cells of another form."""
    start, looked_at = len(rest), rest[-SAMPLED_ROWS:]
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
