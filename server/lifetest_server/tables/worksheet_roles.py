"""Finds the header of an FMEA worksheet, and what its columns hold."""

import re
from functools import lru_cache

from lifetest_server.tables import words
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.grid import Grid, is_value
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import is_numeric
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table, letter, names

SCORES = ("severity", "occurrence", "detection")
LATER_SCORES = tuple(f"{score}_after" for score in SCORES)
TEXTS = ("name", "mode", "cause", "effect", "action", "frequency")
# The columns that were added when the worksheet was written back begin with this.
OWN = "Lifetest"
_ROLES = (*SCORES, *LATER_SCORES, *TEXTS, "category", "rate", "share", "effect_probability", "count", "time")
# A header means the first of these that it mentions: "Severity of the effect" is a severity.
_MEANINGS = (
    "rpn",
    "aside",
    "effect_probability",
    "share",
    "rate",
    "unused",
    "category",
    "severity",
    "detection",
    "occurrence",
    "action",
    "mode_with_cause",
    "cause",
    "effect",
    "mode",
    "name",
)
_LETTERS = {"s": "severity", "o": "occurrence", "d": "detection", "p": "occurrence"}
# The initials of the scores in German, French, and Spanish or Italian. They count only as a whole set.
_INITIALS = ("BAE", "GFD", "GOD", "GPR")
_SEARCHED_ROWS, _MOST_HEADER_ROWS = 60, 3
_NUMBER = re.compile(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)? ?%?")
_BARE_TIME = re.compile(r"(?i:t|time)(?: ?[(\[,].*)?")
_ROMAN = re.compile(r"(?:cat\w* )?(i{1,3}|iv)\b")


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> str:
    tokens = words.plain(header[:200]).split()
    if header.startswith(OWN) or len(header) > 200:
        return ""
    # A narrow column is often headed from the top down, as S E V.
    text = "".join(tokens) if len(tokens) > 2 and all(len(it) == 1 for it in tokens) else " ".join(tokens)
    bare = [it.rstrip("012") for it in tokens if not it.isdigit() and it not in words.WORKSHEETS["after"]]
    if 0 < len(bare) < 4 and bare[-1] in _LETTERS and (len(bare) == 1 or mentions(text, words.WORKSHEETS["after"])):
        return _LETTERS[bare[-1]]
    # Under the heading of a group, as in "Assessment S".
    if header[-2:] in (" S", " O", " D"):
        return _LETTERS[tokens[-1]]
    said = [meaning for meaning in _MEANINGS if mentions(text, words.WORKSHEETS[meaning])]
    if len({*said} & {*SCORES}) > 1 and re.search(r" x |[×*].", header, re.IGNORECASE):
        return ""
    if re.search(r"\b(?:occurrence|detection|severity) rate\b", text):
        said.remove("rate")
    if said[:1] == ["mode"] and "%" in header:
        return "share"
    return next(iter(said), "").removesuffix("_with_cause")


def header_rows(grid: Grid, stated: int | None) -> tuple[int, int]:
    """The first row of the header, and how many rows it has."""
    rows = grid.cells[: max(_SEARCHED_ROWS, stated or 0) + _MOST_HEADER_ROWS, :200].tolist()
    numbers = [sum(bool(_NUMBER.fullmatch(cell)) for cell in row) for row in rows]
    found = [
        0 if count > 1 else len({*map(meaning_of, filter(None, row))} - {""})
        for row, count in zip(rows, numbers, strict=True)
    ]
    if not rows or (stated is not None and stated not in grid.rows[: len(rows)]):
        return stated or 1, 1
    best = found.index(max(found)) if stated is None else grid.rows.tolist().index(stated)

    def modes(at: int) -> list[int]:
        return [place for place, cell in enumerate(rows[at]) if cell and meaning_of(cell) == "mode"]

    above = range(best, max(best - _MOST_HEADER_ROWS, -1), -1) if stated is None else ()
    top, end = next(filter(modes, above), best), best + 1
    while modes(top) and end < min(top + _MOST_HEADER_ROWS, len(rows)) and not numbers[end]:
        # A lower row divides the groups of the first, and leaves the mode's column alone.
        uppers = [upper for upper, cell in zip(rows[top], rows[end], strict=True) if cell and cell != upper]
        divides = found[end] > 1 or (len(uppers) > 1 and ("" in uppers or max(found[end : end + 2]) > 2))
        if not divides or any(rows[end][it] not in ("", rows[top][it]) for it in modes(top)):
            break
        end += 1
    return int(grid.rows[top]), end - top


def column_meanings(table: Table) -> dict[Column, str]:
    """A column with no header is named by its letter, and such a D is no detection."""
    top = table.grid.rows.tolist().index(table.header_row)
    heads = table.grid.cells[top : top + _MOST_HEADER_ROWS]
    headed = [it for it in table.columns if it.name != letter(it.number) or it.name in heads[:, it.number - 1]]
    present = {it.name for it in headed}
    initials = next((dict(zip(it, SCORES, strict=True)) for it in _INITIALS if present >= {*it}), {})
    return dict.fromkeys(table.columns, "") | {it: initials.get(it.name) or meaning_of(it.name) for it in headed}


def category_of(cell: str) -> tuple[int | None, bool]:
    """Its number, and whether a word says beyond doubt which end is the worst."""
    for number, kind in enumerate(("minor", "marginal", "critical", "catastrophic"), start=1):
        if mentions(cell, words.WORKSHEETS[kind]):
            return number, True
    if roman := _ROMAN.match(words.plain(cell)):
        return ("i", "ii", "iii", "iv").index(roman[1]) + 1, False
    return (int(cell) if cell.isdecimal() and 0 < int(cell[:3]) <= 20 else None), False


def worksheet_roles(table: Table) -> tuple[Roles, Column | None]:
    """And the worksheet's own column of products, if it has one."""
    roles, meanings = Roles(table, _ROLES, "a worksheet"), column_meanings(table)

    def headed(meaning: str) -> list[Column]:
        return [column for column in roles.free if meanings[column] == meaning]

    # Beside scores, a class that marks only some rows names special characteristics.
    scored = any(map(_holds_numbers, headed("severity")))
    classes = [it for it in headed("category") if not scored or len(it.distinct) > 1 or all(it.cells)]
    roles.choose("category", [it for it in (*classes, *headed("severity")) if _holds_categories(it)][:1])
    for score in SCORES:
        _choose_scores(table, roles, score, headed(score), meanings)
    roles.choose("frequency", [it for it in headed("occurrence") if it.distinct and not _holds_numbers(it)][:1])
    for role in ("rate", "share", "effect_probability"):
        found = [it for it in headed(role) if _holds_numbers(it) and not mentions(it.name, words.TOTALS)]
        roles.choose(role, sorted(found, key=lambda it: role == "rate" and _is_of_a_mode(it))[:1])
    named = table.options.columns.keys() >= {"rate", "share"}
    if not named and roles.keys() >= {"rate", "share"} and _is_of_a_mode(roles["rate"]):
        table.note(f"{roles['rate'].title} is each mode's own rate, so {roles.pop('share')} was not applied to it.")
    for role in ("mode", "cause", "action"):
        found = [it for it in headed(role) if it.distinct]
        roles.choose(role, sorted(found, key=lambda it: (_holds_numbers(it), _says(it, "identifier")))[:1])
    _choose_multipliers(table, roles, meanings)
    found = [it for it in headed("name") if it.distinct]
    roles.choose("name", sorted(found, key=lambda it: (not _says(it, "focus"), _holds_numbers(it)))[:1])
    # Of the local, the next and the end effect, the last is the one that is scored.
    roles.choose("effect", headed("effect")[-1:])
    roles.require("mode")
    if not roles.keys() & {"severity", "category", "rate", "share"}:
        roles.require("severity")
    return roles, next((it for it in roles.others if meanings[it] == "rpn"), None)


def _choose_multipliers(table: Table, roles: Roles, meanings: dict[Column, str]) -> None:
    """The quantity and the operating time, by which MIL-STD-1629A multiplies a rate."""
    rated = bool(roles.keys() & {"rate", "share"})
    # Without rates they matter only beside a fit, so there an odd cell is no reason to refuse the sheet.
    numeric = [
        it for it in roles.free if meanings[it] in ("", "name") and (_holds_numbers if rated else is_numeric)(it)
    ]
    shares = [it for it in numeric if _says(it, "factor") or "%" in it.name + "".join(it.sample)]
    times = [it for it in numeric if _says(it, "operating_time") or (rated and _BARE_TIME.fullmatch(it.name))]
    roles.choose("time", [it for it in times if it not in shares])
    counts = [it for it in numeric if _says(it, "quantity") and it in roles.free]
    roles.choose("count", counts if rated or not counts[1:] else [])
    if "count" in roles and "rate" in roles and "count" not in table.options.columns:
        count, rate = roles["count"], roles["rate"]
        if _is_of_a_mode(rate):
            choices: Meanings = [
                ("it is for one item", {"count_column": table.reference(count)}),
                ("it is for all of them", {"other_columns": [table.reference(count)]}),
            ]
            table.doubt(f"{rate.title} may already be multiplied by {count}.", choices, count)
    for column in (it for it in numeric if rated and it in roles.free):
        name, role = table.reference(column), column.header.meaning
        choices = [("it has no bearing", {"other_columns": [name]})]
        if _says(column, "factor") or column in times:
            table.doubt(
                f"{column.title} was not applied. To apply it, give a column of operating times.", choices, column
            )
        elif role in ("time", "count") and role not in roles:
            choices.append(
                (f"it is the {'operating time' if role == 'time' else 'quantity'}", {f"{role}_column": name})
            )
            table.doubt(f"{column.title} was not applied to the rates.", choices, column)


def _says(column: Column, meaning: str) -> bool:
    return mentions(column.name, words.WORKSHEETS[meaning])


def _is_of_a_mode(rates: Column) -> bool:
    return mentions(rates.name, ("mode", "modal"))


def _choose_scores(table: Table, roles: Roles, score: str, headed: list[Column], said: dict[Column, str]) -> None:
    """Of two like columns the second is after the action, unless their headers say otherwise."""
    borders = [it.number for it in table.columns if said[it] in ("rpn", "action") or _says(it, "after")]

    def parted(one: Column, other: Column) -> bool:
        return any(one.number < at < other.number for at in borders)

    scored = [it for it in headed if _holds_numbers(it) or (not it.distinct and len(it.name) < 30)]
    later = [it for it in scored if _says(it, "after")]
    first = [it for it in scored if it not in later]
    # An empty column just before a like one is for words, as of the means of detection.
    if first and not first[0].distinct and not (parted(first[0], first[1]) if first[1:] else later):
        first.pop(0)
    if score not in roles and first:
        roles[score] = first.pop(0)
    elif score == "severity" and "category" not in roles:
        roles.choose(score, [it for it in headed if it not in later][:1])
    if f"{score}_after" not in roles and (later or first):
        roles[f"{score}_after"] = (later or first)[0]
        if not later and first[0].distinct and not parted(roles[score], first[0]):
            meanings = [("it is after an action", {f"{score}_after_column": table.reference(first[0])})]
            unused = [("it is neither", {"other_columns": [table.reference(first[0])]})]
            table.doubt(
                f"Columns {names([roles[score], first[0]])} both look like the {score}.", [*meanings, *unused], first[0]
            )


def _holds_numbers(column: Column) -> bool:
    cells = [cell for cell in column.cells[:2000] if cell.casefold() not in words.MISSING]
    return 2 * sum(map(is_value, cells)) >= len(cells) > 0


def _holds_categories(column: Column) -> bool:
    """Under a header of severity, bare numbers are scores."""
    cells = [cell for cell in column.sample if not cell.isdecimal() or meaning_of(column.name) == "category"]
    return 2 * sum(category_of(cell)[0] is not None for cell in cells) > len(column.sample)
