"""Which rows of a status column are failures."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics.arrays import Flags
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.tables import words
from lifetest_server.tables.grid import listed, quoted
from lifetest_server.tables.headers import mentions, understand
from lifetest_server.tables.legends import codes_in, legend_of
from lifetest_server.tables.options import rejoined
from lifetest_server.tables.table import Column, Table

_LEGEND = re.compile(r"\b([01]) ?(?:[=:–—-]|if|for) ?([^\W\d][^,;/\d]*)")
_ONE_IS_FAILURE = {"status": True, "failed": True, "failures": True, "censored": False, "suspensions": False}
FRACTIONS = "looks like failures out of a sample size; give the two numbers columns of their own"
_YES_NO = ("tf", "vf", "wf", "sn", "on", "jn", "tn")
_OPTIONS = {"failure": "failure_values", "suspension": "suspension_values"}
_NAMES = {"failure": "failure", "left": "failure before its time", "interval": "failure in an interval"}
_BY_HEADER = dict.fromkeys(("failed", "failures", "failure_times"), True) | dict.fromkeys(
    ("censored", "suspensions", "survivors", "suspension_times"), False
)


def _telling(vocabulary: frozenset[str]) -> list[str]:
    """A letter or two turn up in any text. The longest come first, so that "not failed" is found before "failed"."""
    return sorted((word for word in vocabulary if len(word) > 2 or words.is_unspaced(word)), key=len, reverse=True)


_FAILURE_PHRASES, _SUSPENSION_PHRASES = _telling(words.FAILURE_WORDS), _telling(words.SUSPENSION_WORDS)
# A mode may be "end cap" or "operating rod".
_HINTS = words.SURVIVAL_HINTS | {*_SUSPENSION_PHRASES} - {"end", "operating", "suspension", "pass", "run out", "runout"}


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
        listed_keys(values, column)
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
    initials, legend = _initials(column, set(keys.values())), _by_legend(table, column, set(keys.values()))
    kinds = {}
    for cell, key in keys.items():
        said = title_status(cell) if column.header.topic == "section" else None if initials else _word(key)
        if key in legend and not others:
            said = legend[key]
        elif initials and not stated and one is not None and column.header.meaning != "status":
            said = one == initials[key]
        known = (None if key in legend and not others else censoring.get(key)) or (
            None if said is None else "failure" if said else "suspension"
        )
        # Listed as a failure, Left still came before its time.
        kind = known if stated.get(key) == "failure" and known in _NAMES else stated.get(key) or known or others
        if kind is None and one is not None and not initials and key not in legend and key in words.YES | words.NO:
            kind = "failure" if one == (key in words.YES) else "suspension"
        kinds[cell] = kind or _refuse(column, cell)
    _doubt_codes(table, column, kinds, bool(stated or legend))
    if others:
        _doubt_unlisted(table, column, kinds, {cell for cell, key in keys.items() if key not in stated}, others)
    return status_of(column, kinds)


def listed_keys(values: Sequence[str] | None, column: Column) -> set[str]:
    return {*map(status_key, rejoined(values, {*map(status_key, column.distinct)}, status_key))} if values else set()


def hints_at_survival(cell: str) -> bool:
    return mentions(cell[:200], _HINTS)


def names_no_mode(cell: str) -> bool:
    key = status_key(cell)
    return (
        cell.casefold() in words.MISSING
        or not cell.strip("-–—_/. ")
        or key in words.NO_MODE
        or (_word(key) is False and len(key) > 1)
    )


def holds_status_words(column: Column) -> bool:
    """Whether every cell is one. A column of nothing but C or S may as well be a grade, and Left and Right sides."""
    if column.header.topic == "section":
        return "" not in column.cells and all(title_status(cell) is not None for cell in column.distinct)
    keys = {*map(status_key, column.sample[:50])}
    plain = keys - (_censoring(keys).keys() & words.CENSORING.keys())
    telling = any(len(key) > 1 or key == "f" or words.is_unspaced(key) for key in plain)
    return all(_word(key) is not None for key in plain) and (telling or "interval" in _censoring(keys).values())


def holds_flags(column: Column) -> bool:
    return bool(column.sample) and all(status_key(cell) in words.YES | words.NO for cell in column.distinct)


def holds_fractions(column: Column) -> bool:
    """As 2/77 gives the failures out of the units on test."""
    found = [re.fullmatch(r"(\d{1,9}) ?(?:/|of) ?(\d{1,9})", cell) for cell in column.sample[:50]]
    return bool(found) and all(parts and int(parts[1]) <= int(parts[2]) for parts in found)


def mentions_suspensions(column: Column, anywhere: bool = False) -> bool:
    cells = column.sample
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


def known_status(cell: str) -> bool | None:
    """Whether the cell is a word for a failure or for a survivor. None if it is neither."""
    return _word(status_key(cell))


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
    if holds_fractions(column):
        raise column.refusal_of(cell, FRACTIONS)
    if not cell and {True, False} <= {_word(status_key(value)) for value in column.sample[:50]}:
        remedy = "give each row its own status, or leave the row out with `skip_rows`"
    elif all(value.isdigit() for value in column.sample[:50]) and column.header.meaning == "failed":
        remedy += ", or if it counts failures name it as `failures_column`"
    elif len(column.distinct) > 2:
        remedy += ", and in `left_values` any that means a failure before the row's time"
    raise column.refusal_of(cell, f"could mean a failure or a suspension; {remedy}")


def _initials(column: Column, keys: set[str]) -> dict[str, bool]:
    """Which letter of such a pair is yes. The F of false is no failure, nor the S of sì a survivor."""
    if keys == {"s"} and column.header.meaning == "failed" and words.plain(column.name) not in ("failed", "failure"):
        return {"s": True}
    return next(({pair[0]: True, pair[1]: False} for pair in _YES_NO if keys == set(pair)), {})


def _by_legend(table: Table, column: Column, keys: set[str]) -> dict[str, bool | None]:
    """Whether each code that a legend explains is a failure. None, where it isn't understood, leaves that open."""
    texts = {key: text.strip(" \"'") for key, text in legend_of(table, column).items()}
    said = {key: _word(status_key(text)) for key, text in texts.items()}
    said = {key: title_status(texts[key]) if failed is None else failed for key, failed in said.items()}
    # A legend may tell the kinds of censoring apart, which its letters do too.
    said = {k: failed for k, failed in said.items() if failed is not None or k not in _censoring(keys)}
    # "1 = yes" only repeats the header.
    said = {
        k: failed for k, failed in said.items() if status_key(texts[k]) not in (words.NO if k == "0" else words.YES)
    }
    # By itself, "f = random" in a title is about something else.
    said = {k: failed for k, failed in said.items() if failed is not None or k.isdigit() or len(said) > 1}
    for code, other in ("01", "10") if keys <= {"0", "1"} else ():
        if said.get(code) is not None and said.get(other) is None:
            said[other] = not said[code]
    if said.keys() & keys and not codes_in(column.header.remark):
        table.note(f"The codes in {column} were read by the legend beside the table.")
    return {key: failed for key, failed in said.items() if key in keys}


def _doubt_unlisted(table: Table, column: Column, kinds: dict[str, str], unlisted: set[str], others: str) -> None:
    """The values of one kind were listed. A letter may have been left out on purpose, and a blank may mean ditto."""
    both = {True, False} <= {_word(status_key(cell)) for cell in kinds}
    for cell in (cell for cell in kinds if cell in unlisted):
        kind = kinds[cell]
        letter = len(cell) == 1 and cell.isascii() and kind != others and others not in kinds.values()
        if (letter or (not cell and both)) and kind in _OPTIONS:
            meanings = [(f"it is a {name}", {_OPTIONS[name]: [cell]}) for name in sorted(_OPTIONS, key=kind.__ne__)]
            what, remedy = (quoted(cell), "") if cell else ("a blank", " If it repeats the cell above, fill it in.")
            table.doubt(f"In {column}, {what} was taken as a {kind}.{remedy}", meanings, column)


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


def status_of(column: Column, kinds: dict[str, str]) -> Status:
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
    # French has one spelling, but for an accent, for "censoring" and "censored".
    if column.header.meaning == "state" and column.header.topic == "censor":
        return None if any(map(str.isdigit, column.sample[:9])) else False
    return _ONE_IS_FAILURE.get(column.header.meaning)


def _shown(cells: list[str]) -> str:
    return listed([cell if cell.isalnum() and len(cell) < 20 else quoted(cell) for cell in cells], 5)
