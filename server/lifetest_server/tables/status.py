"""Which rows of a status column are failures."""

import re
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics.arrays import Flags
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.tables import words
from lifetest_server.tables.grid import listed, quoted
from lifetest_server.tables.headers import mentions, understand
from lifetest_server.tables.table import Column, Table

_LEGEND = re.compile(r"\b([01]) ?(?:[=:–—-]|if|for) ?([^\W\d][^,;/\d]*)")
_ONE_IS_FAILURE = {"status": True, "failed": True, "failures": True, "censored": False, "suspensions": False}
_NAMES = {"failure": "failure", "left": "failure before its time", "interval": "failure in an interval"}
_BY_HEADER = dict.fromkeys(("failed", "failures", "failure_times"), True) | dict.fromkeys(
    ("censored", "suspensions", "survivors", "suspension_times"), False
)


def _telling(vocabulary: frozenset[str]) -> list[str]:
    """A letter or two turn up in any text. The longest come first, so that "not failed" is found before "failed"."""
    return sorted((word for word in vocabulary if len(word) > 2 or words.is_unspaced(word)), key=len, reverse=True)


_FAILURE_PHRASES, _SUSPENSION_PHRASES = _telling(words.FAILURE_WORDS), _telling(words.SUSPENSION_WORDS)


@dataclass(frozen=True)
class Status:
    failed: Flags
    # Of the failures: those that came at some time before the row's, and those said to lie in an interval.
    before: Flags
    within: Flags
    legend: str  # which values were taken for what


def read_status(table: Table, column: Column) -> Status:
    options, keys = table.options, {cell: status_key(cell) for cell in dict.fromkeys(column.cells)}
    failures, suspensions, lefts = (
        {*map(status_key, values or ())}
        for values in (options.failure_values, options.suspension_values, options.left_values)
    )
    if both := (failures | lefts) & suspensions:
        raise InvalidInputError(f"{quoted(min(both))} is also in `suspension_values`", "failure_values")
    stated = (
        dict.fromkeys(failures, "failure") | dict.fromkeys(suspensions, "suspension") | dict.fromkeys(lefts, "left")
    )
    if stated and not stated.keys() & keys.values():
        option = "failure_values" if failures else "suspension_values" if suspensions else "left_values"
        raise InvalidInputError(f"no cell of {column} has such a value; it has {_shown([*keys])}", option)
    others = None if bool(failures) == bool(suspensions) else "suspension" if failures else "failure"
    censoring, one = _censoring(set(keys.values())), _meaning_of_one(column)
    kinds = {}
    for cell, key in keys.items():
        said = title_status(cell) if column.header.topic == "section" else _word(key)
        known = censoring.get(key) or (None if said is None else "failure" if said else "suspension")
        # Listed as a failure, Left still came before its time.
        kind = known if stated.get(key) == "failure" and known in _NAMES else stated.get(key) or known or others
        if kind is None and one is not None and key in words.YES | words.NO:
            kind = "failure" if one == (key in words.YES) else "suspension"
        kinds[cell] = kind or _refuse(column, cell)
    _doubt_codes(table, column, kinds, bool(stated))
    return _status(column, kinds)


def read_modes(table: Table, column: Column) -> Status:
    """A unit that did not fail has no mode, or a word that says so."""
    suspensions = {*map(status_key, table.options.suspension_values or ())}
    kinds = {
        cell: "suspension" if names_no_mode(cell) or status_key(cell) in suspensions else "failure"
        for cell in dict.fromkeys(column.cells)
    }
    return _status(column, kinds)


def names_no_mode(cell: str) -> bool:
    key = status_key(cell)
    return cell.casefold() in words.MISSING or key in words.NO_MODE or (_word(key) is False and len(key) > 1)


def holds_status_words(column: Column) -> bool:
    """Whether every cell is one. A column of nothing but C or S may as well be a grade, and Left and Right sides."""
    if column.header.topic == "section":
        return "" not in column.cells and all(title_status(cell) is not None for cell in column.distinct)
    keys = {*map(status_key, column.distinct[:50])}
    plain = {key for key in keys if key not in words.CENSORING}
    telling = any(len(key) > 1 or key == "f" or words.is_unspaced(key) for key in plain)
    return all(_word(key) is not None for key in plain) and (telling or "interval" in _censoring(keys).values())


def holds_flags(column: Column) -> bool:
    return bool(column.distinct) and all(status_key(cell) in words.YES | words.NO for cell in column.distinct)


def mentions_suspensions(column: Column, anywhere: bool = False) -> bool:
    cells = column.distinct[:1000]
    if anywhere:
        return any(title_status(cell[:200]) is False for cell in cells[:200])
    return any(status_key(cell) in _SUSPENSION_PHRASES for cell in cells)


def title_status(title: str) -> bool | None:
    """Whether a phrase, such as "Units still running", speaks of failures or of survivors. None if it is unclear."""
    if (said := _BY_HEADER.get(understand(title).meaning)) is not None:
        return said
    rest, survived = f" {words.plain(title)} ", False
    for phrase in _SUSPENSION_PHRASES:
        sought = phrase if words.is_unspaced(phrase) else f" {phrase} "
        if sought in rest:
            rest, survived = rest.replace(sought, " "), True
    failed = mentions(rest, [*_FAILURE_PHRASES, "failures"])
    # "Did not fail" and the like deny the word that they hold.
    denied = mentions(rest, ["not", "no", "without", "non", "never"])
    return None if failed == survived or (failed and denied) else failed


def status_key(cell: str) -> str:
    text = cell.strip().removeprefix("'")
    if re.fullmatch(r"[-+]?[\d.,]+", text):
        return re.sub(r"[.,]0{1,9}$", "", text)
    return words.plain(text) or text


def _word(key: str) -> bool | None:
    return True if key in words.FAILURE_WORDS else False if key in words.SUSPENSION_WORDS else None


def _censoring(keys: set[str]) -> dict[str, str]:
    """A lone R may be a repair. It is right-censored only beside L or I."""
    found = {key: words.CENSORING[key] for key in keys if key in words.CENSORING}
    letters = [key for key in found if len(key) == 1 and key.isascii()]
    found |= {"e": "failure"} if "e" in keys and letters else {}
    kept = {key: kind for key, kind in found.items() if len(found) > 1 or key not in letters}
    return {key: "suspension" if kind == "right" else kind for key, kind in kept.items()}


def _refuse(column: Column, cell: str) -> str:
    remedy = "list the values in `failure_values` or `suspension_values`"
    if all(value.isdigit() for value in column.distinct[:50]) and column.header.meaning == "failed":
        remedy += ", or if it counts failures name it as `failures_column`"
    elif len(column.distinct) > 2:
        remedy += ", and in `left_values` any that means a failure before the row's time"
    raise column.refusal_of(cell, f"could mean a failure or a suspension; {remedy}")


def _doubt_codes(table: Table, column: Column, kinds: dict[str, str], stated: bool) -> None:
    """Minitab takes the lowest value of a censoring column for a suspension, and JMP takes 0 for a failure."""
    codes = {status_key(cell): kind for cell, kind in kinds.items()}
    if (
        stated
        or column.header.topic != "censor"
        or not codes.keys() <= {"0", "1"}
        or _LEGEND.search(column.header.remark)
    ):
        return
    code = "1" if "1" in codes else "0"
    ways = [("JMP", "suspension_values", "a suspension"), ("Minitab", "failure_values", "a failure")]
    if code == "0":
        ways = [(ways[0][0], *ways[1][1:]), (ways[1][0], *ways[0][1:])]
    meanings = [(f"{code} is {what} (as in {program})", {option: [code]}) for program, option, what in ways]
    table.doubt(f"{column.title} does not say which of 0 and 1 is a failure.", meanings, column)


def _status(column: Column, kinds: dict[str, str]) -> Status:
    names = _NAMES | {"suspension": "suspension"}
    said = [
        f"{_shown(cells)} = {name}"
        for kind, name in names.items()
        if (cells := [cell for cell, its in kinds.items() if its == kind])
    ]
    order = {cell: list(names).index(kind) for cell, kind in kinds.items()}
    codes = np.fromiter(map(order.__getitem__, column.cells), np.int8, len(column.cells))
    return Status(codes < 3, codes == 1, codes == 2, ", ".join(said))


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
