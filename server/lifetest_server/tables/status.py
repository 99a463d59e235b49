"""Which rows of a status column are failures."""

import re

import numpy as np

from lifetest_server.arrays import Flags
from lifetest_server.errors import InvalidInputError
from lifetest_server.tables import words
from lifetest_server.tables.grid import listed, quoted
from lifetest_server.tables.table import Column, Table

_LEGEND = re.compile(r"\b([01]) ?(?:[=:–—-]|if|for) ?([^\W\d][^,;/\d]*)")
_ONE_IS_FAILURE = {"status": True, "failed": True, "failures": True, "censored": False, "suspensions": False}


def read_status(table: Table, column: Column) -> tuple[Flags, str]:
    """The failures, and a phrase that says which values were taken for what."""
    failures, suspensions = (
        {*map(status_key, values or ())} for values in (table.options.failure_values, table.options.suspension_values)
    )
    if both := failures & suspensions:
        raise InvalidInputError(f"{quoted(min(both))} is also in `suspension_values`", "failure_values")
    distinct = {cell: status_key(cell) for cell in dict.fromkeys(column.cells)}
    stated = dict.fromkeys(failures, True) | dict.fromkeys(suspensions, False)
    if stated and not stated.keys() & distinct.values():
        option = "failure_values" if failures else "suspension_values"
        raise InvalidInputError(f"no cell of {column} has such a value; it has {_shown([*distinct])}", option)
    one = _meaning_of_one(column)
    meanings = {}
    for cell, key in distinct.items():
        failed = stated.get(key, _word(key))
        if failed is None and bool(failures) != bool(suspensions):
            failed = not failures
        if failed is None and one is not None and key in words.YES | words.NO:
            failed = one == (key in words.YES)
        if failed is None:
            remedy = "list the values in `failure_values` or `suspension_values`"
            raise column.refusal_of(cell, f"could mean a failure or a suspension; {remedy}")
        meanings[cell] = failed
    said = [
        f"{_shown(cells)} = {name}"
        for name, wanted in (("failure", True), ("suspension", False))
        if (cells := [cell for cell, failed in meanings.items() if failed == wanted])
    ]
    return np.fromiter(map(meanings.__getitem__, column.cells), bool, len(column.cells)), ", ".join(said)


def holds_status_words(column: Column) -> bool:
    """Whether every cell is one. A column of nothing but C or S may as well be a grade or a size."""
    keys = {*map(status_key, column.distinct[:50])}
    return all(_word(key) is not None for key in keys) and any(len(key) > 1 or key == "f" for key in keys)


def holds_flags(column: Column) -> bool:
    return bool(column.distinct) and all(status_key(cell) in words.YES | words.NO for cell in column.distinct)


def mentions_suspensions(column: Column) -> bool:
    return any(len(cell) > 2 and _word(status_key(cell)) is False for cell in column.distinct[:1000])


def status_key(cell: str) -> str:
    text = cell.strip().removeprefix("'")
    if re.fullmatch(r"[-+]?[\d.,]+", text):
        return re.sub(r"[.,]0{1,9}$", "", text)
    return words.plain(text) or text


def _word(key: str) -> bool | None:
    return True if key in words.FAILURE_WORDS else False if key in words.SUSPENSION_WORDS else None


def _meaning_of_one(column: Column) -> bool | None:
    """A legend in the header outranks the header's name, and one that is not understood leaves the matter open."""
    remark = column.header.remark
    if legend := _LEGEND.findall(remark):
        said = {failed == (digit == "1") for digit, text in legend if (failed := _word(status_key(text))) is not None}
        return said.pop() if len(said) == 1 else None
    if re.search(r"\d", remark) and remark.replace(" ", "") not in ("0/1", "1/0"):
        return None
    return _ONE_IS_FAILURE.get(column.header.meaning)


def _shown(cells: list[str]) -> str:
    return listed([cell if cell.isalnum() and len(cell) < 20 else quoted(cell) for cell in cells], 5)
