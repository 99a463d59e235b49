"""Reads a matrix of faults against tests, either way round."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from lifetest_server.tables import words
from lifetest_server.tables.fault_cells import (
    FAILS,
    PASSES,
    QUANTITIES,
    TICKS,
    Found,
    Rows,
    doubt_numbers,
    is_word,
    quantity_of,
    read_quantity,
    says,
)
from lifetest_server.tables.grid import quoted, refusal
from lifetest_server.tables.headers import mentions, understand
from lifetest_server.tables.numbers import is_mostly_numeric
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table


def read_matrix(table: Table, roles: Roles) -> Found:
    names = roles["name"]
    labels = {at: meaning for at, cell in enumerate(names.cells) if (meaning := quantity_of(cell))}
    healthy = [at for at, cell in enumerate(names.cells) if is_word(cell, "healthy")]
    table.leave_out(table.rows[healthy], "as a unit with no fault")
    body = [at for at in range(len(names.cells)) if at not in labels and at not in healthy]
    candidates = [it for it in roles.free if not mentions(it.name, words.TOTALS) and not is_word(it.name, "aside")]
    columns, marks = _marks(table, candidates, body, healthy)
    down: Rows = [{"name": names.cells[at]} for at in body]
    across: Rows = [{"name": column.name} for column in columns]
    for column in (it for at, it in enumerate(columns) if {"name": it.name} in across[:at]):
        raise table.refusal(f"two columns are headed {quoted(column.name)}; give each a name of its own")
    for at in body:
        if not names.cells[at] or names.cells.index(names.cells[at]) != at:
            raise names.refusal(at, "must be a name that no other row has")
    for role in roles.keys() & QUANTITIES:
        down = [it | value for it, value in zip(down, read_quantity(table, role, roles[role], body), strict=True)]
    for at, role in labels.items():
        table.note(f"Taken as each column's {role}: row {table.rows[at]}, {quoted(names.cells[at])}.")
        row = Column(
            names.cells[at],
            names.number,
            understand(names.cells[at]),
            [it.cells[at] for it in columns],
            table.rows[[at] * len(columns)],
        )
        across = [
            it | value for it, value in zip(across, read_quantity(table, role, row, range(len(columns))), strict=True)
        ]
    tests_down = "cost" in roles or bool(set(labels.values()) - {"cost"})
    if not labels and len(roles) == 1:
        tests_down = _names_tests(table, names, [it["name"] for it in down], [it["name"] for it in across])
    faults, tests = (across, down) if tests_down else (down, across)
    if any("cost" in it for it in faults) or any(it.keys() - {"name", "cost"} for it in tests):
        raise table.refusal(
            "costs and chances stand on the same side; give the costs to the tests, and the chances to the faults"
        )
    listed = [
        {"faults": [it["name"] for it, mark in zip(faults, row, strict=True) if mark]}
        for row in (marks.T if tests_down else marks).tolist()
    ]
    tests = [test | own for test, own in zip(tests, listed, strict=True)]
    return Found(faults, tests, roles=dict.fromkeys(columns, "fault" if tests_down else "test"))


def _names_tests(table: Table, names: Column, down: list[str], across: list[str]) -> bool:
    """Whether the rows are the tests, by the corner cell, as in Test \\ Fault, or else by names such as T1 and F1."""

    def leaning(labels: list[str]) -> float:
        bare = [re.sub(r"[\d\s]+$", "", label).casefold() for label in labels]
        return sum((it == "t" or says(it, "test")) - (it == "f" or says(it, "fault")) for it in bare) / len(bare)

    if corner := leaning([names.name]) or leaning(re.split(r"[\\/]| vs", names.name)[:1]):
        return corner > 0
    if abs(lead := leaning(down) - leaning(across)) > 0.5:
        return lead > 0
    table.note("The rows were taken as the faults. If they are the tests, write Test above their names.")
    return False


def _marks(
    table: Table, candidates: Sequence[Column], body: Sequence[int], healthy: Sequence[int]
) -> tuple[list[Column], Any]:
    """The columns that hold results, and for each whether the test fails in each row."""
    stated = {it.casefold() for it in table.options.failure_values or ()}
    fails, columns, seen = stated or FAILS | {"*"}, list[Column](), set()
    for column in candidates:
        cells = [column.cells[at].casefold() for at in body]
        odd = [at for at, cell in zip(body, cells, strict=True) if cell not in fails | FAILS | PASSES | {"*"}]
        # One letter with gaps between is a mark that is not known, and no description.
        lettered = (
            "" in cells and len(own := {*cells} - {""}) == 1 and len(mark := own.pop()) == 1 and not mark.isdigit()
        )
        if not lettered and (2 * len(odd) > len(body) or (odd and len(odd) == sum(map(bool, cells)) > 1)):
            doubt_numbers(table, column)
            # Among the results, a few short words such as high and low are likely results too.
            if columns and not is_mostly_numeric(column) and len(column.distinct) < 4 and max(map(len, cells)) < 6:
                problem = f"{column.title} was set aside. If it is a test, mark with x where it fails."
                table.doubt(problem, [("it is no test", {"other_columns": [table.reference(column)]})], column)
        elif odd:
            raise column.refusal(
                odd[0], "is no result; mark a test that fails with x, or list your marks in `failure_values`"
            )
        else:
            columns.append(column)
            seen |= set(cells)
    if not (columns and body):
        raise refusal("has no column of results; mark with x each test that a fault makes fail", table.header_row)
    crosses, ticks = sorted(seen & {*"x×✗✘"}), sorted(seen & TICKS)
    if crosses and ticks and not stated:
        fails = fails - TICKS
        meanings = [
            ("a cross is a test that fails", {"failure_values": sorted(seen & fails)}),
            ("a tick is", {"failure_values": ticks}),
        ]
        table.doubt("A tick may be a pass, or a fault that is detected.", meanings)
    for column, at in ((it, at) for it in columns for at in healthy if it.cells[at].casefold() in fails):
        raise column.refusal(at, "fails a unit with no fault; give the mark of a failed test in `failure_values`")
    if seen >= {"0", "1"} and not (stated or healthy or seen & fails - {"1"}):
        table.doubt(
            "Some tables write 1 for a pass.",
            [("1 is a test that fails", {"failure_values": ["1"]}), ("0 is", {"failure_values": ["0"]})],
        )
    return columns, np.array([[column.cells[at].casefold() in fails for at in body] for column in columns])
