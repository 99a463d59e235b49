"""Reads faults against tests, as a matrix or a list, or blocks with their links."""

from dataclasses import dataclass

from lifetest_server.basics.prose import counted
from lifetest_server.tables import words
from lifetest_server.tables.fault_cells import (
    FAILS,
    MARKS,
    QUANTITIES,
    Found,
    Rows,
    holds_marks,
    is_word,
    quantity_of,
    says,
)
from lifetest_server.tables.fault_header import frame_faults
from lifetest_server.tables.fault_lists import read_graph, read_pairs
from lifetest_server.tables.fault_matrix import read_matrix
from lifetest_server.tables.grid import Grid, is_value
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import is_mostly_numeric
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.records import without_rows
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table

_ROLES, _KIND = ("name", "start", "end", *QUANTITIES), "a table of faults"


@dataclass(frozen=True)
class FaultsReading(Reading):
    faults: Rows
    tests: Rows
    links: Rows


def read_faults(content: bytes, options: ReadOptions) -> FaultsReading:
    options.only(_KIND, "multiplier", "failure_values")
    return with_doubts(_read, content, options)


def _read(grid: Grid, options: ReadOptions) -> tuple[Table, FaultsReading]:
    table = frame_faults(grid, options)
    table = without_rows(table, _totals(table, _roles(table)), "as a total")
    roles = _roles(table)
    if roles.keys() & {"start", "end"}:
        found = read_graph(table, roles)
    elif pairs := _columns_of_pairs(roles):
        found = read_pairs(table, roles, *pairs)
    else:
        found = read_matrix(table, roles)
    reading = describe(table, {column: role for role, column in roles.items()} | found.roles, _contents(found), "")
    return table, FaultsReading(**vars(reading), faults=found.faults, tests=found.tests, links=found.links)


def _contents(found: Found) -> str:
    tests = counted(len(found.tests or found.faults), "test")
    if found.links:
        return f"{counted(len(found.faults), 'block')} with {counted(len(found.links), 'link')} and {tests}"
    seen = len({name for test in found.tests for name in test["faults"]})
    return f"{counted(len(found.faults), 'fault')} and {tests}, which detect {seen:,}"


def _roles(table: Table) -> Roles:
    roles = Roles(table, _ROLES, _KIND)
    for role in QUANTITIES:
        # A test may be called Frequency. Any other cell under such a header is a number, or to be refused.
        headed = [it for it in roles.free if quantity_of(it.name) == role]
        roles.choose(role, [it for it in headed if not it.distinct or _has_digits(it)][:1])
    # A test may be called Short to ground, or Upstream.
    results = [it for it in roles.free if _is_results(it)]
    for role, meaning in (("start", "fed_from"), ("end", "feeds")):
        exact = [
            it
            for it in roles.free
            if is_word(it.name, meaning) and (results in ([], [it]) or (it.distinct and it not in results))
        ]
        loose = [it for it in roles.free[1:] if says(it.name, meaning) and not holds_marks(it) and not results]
        roles.choose(role, (exact + loose)[:1])
    free = [it for it in roles.free if not holds_marks(it) and it not in results]
    # Beside a column of blocks, From is what feeds them. Beside To alone, it is the block itself.
    if len(sources := [it for it in free if is_word(it.name, "from")]) > 1:
        roles.choose("start", [it for it in sources if it.header.meaning == "lower"][:1])
    free = [it for it in free if it in roles.free]
    headed = [it for it in free if says(it.name, "fault", "from", "test")]
    worded = [it for it in free if it.header.meaning != "unit" and not is_mostly_numeric(it)]
    roles.choose("name", (headed + worded + free + roles.free)[:1])
    roles.require("name")
    if "name" not in table.options.columns and holds_marks(roles["name"]) and not _has_digits(roles["name"]):
        raise table.refusal("no column holds the names of the faults or blocks; add one, or set `name_column`")
    return roles


def _totals(table: Table, roles: Roles) -> list[int]:
    """A block that has a link may be called Sum."""
    links = [roles[role].cells for role in ("start", "end") if role in roles]
    labels = (name or first for name, first in zip(roles["name"].cells, table.columns[0].cells, strict=True))
    return [
        at
        for at, label in enumerate(labels)
        if words.plain(label) in words.TOTALS
        and not any(cells[at] or mentions(" ".join(cells), [words.plain(label)]) for cells in links)
    ]


def _has_digits(column: Column) -> bool:
    return any(char.isdigit() for cell in column.sample for char in cell)


def _is_results(column: Column) -> bool:
    """Marks, and perhaps one number in a row of costs or weights."""
    others = [cell for cell in column.cells if cell.casefold() not in MARKS]
    failing = {cell.casefold() for cell in column.distinct} & FAILS
    if not others or not failing:
        return bool(failing)
    return len(others) == 1 and is_value(others[0]) and (failing != {"1"} or not {"", "0"}.isdisjoint(column.cells))


def _columns_of_pairs(roles: Roles) -> tuple[Column, Column, Column | None] | None:
    """Those of the faults, the tests and perhaps the results, if the table is a list and no matrix."""
    names = roles["name"]
    of_tests = is_word(names.name, "found_by") or (says(names.name, "test") and not says(names.name, "fault"))
    meanings = ("fault", "finds") if of_tests else ("test", "found_by")
    # Test ID heads a list, and Test 1 a matrix.
    others = [it for it in roles.free if is_word(_without_identifier(it.name), *meanings) and not _is_results(it)]
    marked = [it for it in roles.free if it not in others and _may_be_results(it)]
    if not (others and others[0].distinct) or marked[1:]:
        return None
    faults, tests = (others[0], names) if of_tests else (names, others[0])
    return faults, tests, next(iter(marked), None)


def _without_identifier(header: str) -> str:
    return " ".join(it for it in words.plain(header).split() if it not in {*words.WORKSHEETS["identifier"], "name"})


def _may_be_results(column: Column) -> bool:
    marks = [cell.casefold() in MARKS for cell in column.cells if cell]
    headed = column.header.meaning in ("status", "state", "failed")
    return bool(column.distinct) and column.header.meaning != "count" and (headed or 2 * sum(marks) > len(marks))
