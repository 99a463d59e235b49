"""Finds the header of an FMEA worksheet, and what its columns hold."""

import re
from functools import lru_cache

from lifetest_server.tables import words
from lifetest_server.tables.grid import Grid, is_value
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table, names

SCORES = ("severity", "occurrence", "detection")
LATER_SCORES = tuple(f"{score}_after" for score in SCORES)
TEXTS = ("name", "mode", "cause", "effect", "action", "frequency")
# The columns that were added when the worksheet was written back begin with this.
OWN = "Lifetest"
_ROLES = (*SCORES, *LATER_SCORES, *TEXTS, "category", "rate", "share", "effect_probability")
# A header means the first of these that it mentions: "Severity of the effect" is a severity.
_MEANINGS = (
    "rpn",
    "effect_probability",
    "share",
    "rate",
    "unused",
    "category",
    *SCORES,
    "action",
    "cause",
    "effect",
    "mode",
    "name",
)
_LETTERS = {"s": "severity", "o": "occurrence", "d": "detection", "p": "occurrence"}
_SEARCHED_ROWS = 60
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
    return next((meaning for meaning in _MEANINGS if mentions(text, words.WORKSHEETS[meaning])), "")


def header_rows(grid: Grid, stated: int | None) -> tuple[int, int]:
    """The first row of the header, and whether it has one row or two."""
    rows = grid.cells[: max(_SEARCHED_ROWS, stated or 0) + 1, :200].tolist()
    found = [0 if sum(map(is_value, row)) > 1 else len({*map(meaning_of, filter(None, row))} - {""}) for row in rows]
    at = max(range(len(rows)), key=found.__getitem__, default=0)
    if stated is not None:
        if stated not in grid.rows[: len(rows)]:
            return stated, 1
        at = grid.rows.tolist().index(stated)
    modes = [
        [place for place, cell in enumerate(row) if cell and meaning_of(cell) == "mode"]
        for row in rows[max(at - 1, 0) : at + 1]
    ]
    if stated is None and at and modes[0] and not modes[-1]:
        return int(grid.rows[at - 1]), 2
    lower = at + 1 < len(rows) and found[at + 1] > 1 and all(rows[at + 1][it] in ("", rows[at][it]) for it in modes[-1])
    return (int(grid.rows[at]), 1 + bool(lower and modes[-1])) if rows else (1, 1)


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
    roles = Roles(table, _ROLES, "a worksheet")

    def headed(meaning: str) -> list[Column]:
        return [column for column in roles.free if meaning_of(column.name) == meaning]

    roles.choose("category", [it for it in (*headed("category"), *headed("severity")) if _holds_categories(it)][:1])
    for score in SCORES:
        _choose_scores(table, roles, score, headed(score))
    roles.choose("frequency", [it for it in headed("occurrence") if it.distinct and not _holds_numbers(it)][:1])
    for role in ("rate", "share", "effect_probability"):
        roles.choose(
            role, [it for it in headed(role) if _holds_numbers(it) and not mentions(it.name, words.TOTALS)][:1]
        )
    for role in ("mode", "cause", "action", "name"):
        found = [it for it in headed(role) if it.distinct]
        roles.choose(role, ([it for it in found if not _holds_numbers(it)] or found)[:1])
    # Of the local, the next and the end effect, the last is the one that is scored.
    roles.choose("effect", headed("effect")[-1:])
    roles.require("mode")
    if not roles.keys() & {"severity", "category", "rate", "share"}:
        roles.require("severity")
    return roles, next(iter(headed("rpn")), None)


def _choose_scores(table: Table, roles: Roles, score: str, headed: list[Column]) -> None:
    """Of two like columns the second is after the action, unless their headers say otherwise."""
    scored = [it for it in headed if _holds_numbers(it) or (not it.distinct and len(it.name) < 30)]
    later = [it for it in scored if mentions(it.name, words.WORKSHEETS["after"])]
    first = [it for it in scored if it not in later and (it.distinct or later or it is not scored[0])]
    if score not in roles and first:
        roles[score] = first.pop(0)
    elif score == "severity" and "category" not in roles:
        roles.choose(score, [it for it in headed if it not in later][:1])
    if f"{score}_after" not in roles and (later or first):
        roles[f"{score}_after"] = (later or first)[0]
        rpns = [it.number for it in table.columns if meaning_of(it.name) in ("rpn", "action")]
        if not later and first[0].distinct and not any(roles[score].number < at < first[0].number for at in rpns):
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
