"""Reads lists: of blocks with those that they feed or are fed from, and of faults with the tests that find them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np

from lifetest_server.tables import words
from lifetest_server.tables.fault_cells import FAILS, PASSES, QUANTITIES, Found, doubt_numbers, is_word, read_quantity
from lifetest_server.tables.grid import listed, quoted
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table, rows_named

_Named = dict[str, dict[str, Any]]


def read_graph(table: Table, roles: Roles) -> Found:
    """A sheet may say what each block feeds, what it is fed from, or both."""
    names = roles["name"]
    names.refuse(np.array([not cell for cell in names.cells]), "names no block")
    known = _spellings(names)
    own, pairs = [known[_key(cell)] for cell in names.cells], list[tuple[str, str]]()
    sides = [role for role in ("end", "start") if role in roles]
    for role in sides:
        for name, cell in zip(own, roles[role].cells, strict=True):
            pairs += [(name, it) if role == "end" else (it, name) for it in _names_in(cell, known)]
    if not pairs:
        raise table.refusal(f"{roles[sides[0]]} names no block, so there is no link")
    blocks: _Named = {name: {"name": name} for name in (*own, *(name for pair in pairs for name in pair))}
    # Where even the blocks with no link have rows, one without is likely a slip of the pen.
    if (strangers := [*blocks][len({*own}) :]) and any("" in roles[role].cells for role in sides):
        table.note(f"Taken as further blocks, though they have no row: {listed([*map(quoted, strangers)])}.")
    for role in QUANTITIES:
        _give(table, roles, role, [[blocks[name]] for name in own])
    tests = [{"name": name, "cost": block.pop("cost")} for name, block in blocks.items() if "cost" in block]
    if tests and len(tests) < len(blocks):
        table.note("Only the blocks that have a cost were taken to have a probe.")
    _doubt_others(table, roles)
    return Found([*blocks.values()], tests, [{"start": start, "end": end} for start, end in dict.fromkeys(pairs)])


def read_pairs(table: Table, roles: Roles, of_faults: Column, of_tests: Column, results: Column | None) -> Found:
    """Each row has a fault and a test that it fails, or a list of either."""
    lead = min(of_faults, of_tests, key=lambda it: it.number)
    if not lead.cells[0]:
        raise lead.refusal(0, f"names no {'fault' if lead is of_faults else 'test'}")
    if "" in lead.cells:
        table.note(f"An empty cell in {lead} was taken from the row above.")

    def entries(column: Column) -> tuple[_Named, list[list[dict[str, Any]]]]:
        if column is lead:
            column = replace(column, cells=[*accumulate(column.cells, _or_above)])
        # A comma in the first column is part of a name, as in "R1, open".
        known = _spellings(column) if column.number == lead.number else {}
        rows, named = [_names_in(cell, known) for cell in column.cells], _Named()
        if lists := [int(number) for number, row in zip(table.rows, rows, strict=True) if row[1:]]:
            table.note(f"Taken as lists of names: the cells of {column} in {rows_named(lists)}.")
        return named, [[named.setdefault(_key(name), {"name": name}) for name in row] for row in rows]

    (faults, faults_by_row), (tests, tests_by_row) = entries(of_faults), entries(of_tests)
    for role in QUANTITIES:
        _give(table, roles, role, tests_by_row if role == "cost" else faults_by_row)
    fails: dict[str, dict[str, bool]] = {test["name"]: {} for test in tests.values()}
    for at, failed in enumerate(_results(table, results) if results else [True] * len(table.rows)):
        for fault, test in ((fault["name"], test["name"]) for fault in faults_by_row[at] for test in tests_by_row[at]):
            if fails[test].setdefault(fault, failed) != failed and results:
                raise results.refusal(at, f"differs from an earlier row of {quoted(fault)} and {quoted(test)}")
    for test in tests.values():
        test["faults"] = [fault for fault, failed in fails[test["name"]].items() if failed]
    given = {of_faults: "fault", of_tests: "test"} | ({results: "status"} if results else {})
    roles.set_aside([*given])
    _doubt_others(table, roles)
    return Found([*faults.values()], [*tests.values()], roles=given)


def _results(table: Table, column: Column) -> list[bool]:
    stated = {it.casefold() for it in table.options.failure_values or ()}
    for cell in (it for it in column.distinct if it.casefold() not in stated | FAILS | PASSES):
        raise column.refusal_of(cell, "is no result; write pass or fail, or list your marks in `failure_values`")
    unclear = [it for it in column.distinct if it.casefold() not in words.FAILURE_WORDS | words.PASSED | {*"xp"}]
    if unclear and not stated and not is_word(column.name, "finds", "found_by", "aside"):
        marks = sorted(column.distinct, key=lambda it: it.casefold() not in FAILS)
        meanings = [(f"{quoted(it)} is a test that fails", {"failure_values": [it]}) for it in marks[:4]]
        stated = {marks[0].casefold()}
        table.doubt(f"{column.title} does not say which mark is a test that fails.", meanings, column)
    return [cell.casefold() in (stated or FAILS) for cell in column.cells]


def _or_above(above: str, cell: str) -> str:
    return cell or above


def _key(name: str) -> str:
    """A name that is typed twice is seldom typed alike."""
    return " ".join(words.narrow(name).casefold().split()).removesuffix(".")


def _spellings(names: Column) -> dict[str, str]:
    """The first spelling of each name."""
    return {_key(name): name for name in reversed(names.cells)}


def _names_in(cell: str, known: Mapping[str, str]) -> list[str]:
    # Spaces, a slash or a plus divide a list only if all that they part are known names.
    parts = [cell] if _key(cell) in known else re.split(r"[\s/+&;,]+", cell)
    if not all(_key(it) in known for it in parts):
        parts = re.split(r"\s*[;,\n、，；]\s*", cell)
    return [known.get(_key(it), it) for it in parts if it.casefold() not in words.MISSING]


def _give(table: Table, roles: Roles, role: str, owners: list[list[dict[str, Any]]]) -> None:
    """Each row's value goes to what that row names."""
    values = read_quantity(table, role, roles[role], range(len(owners))) if role in roles else []
    for at, value in enumerate(values):
        if value and owners[at][1:]:
            raise roles[role].refusal(at, "stands beside several names; give each a row of its own")
        for owner in owners[at]:
            if any(owner.setdefault(name, it) != it for name, it in value.items()):
                raise roles[role].refusal(at, f"differs from what an earlier row gives {quoted(owner['name'])}")


def _doubt_others(table: Table, roles: Roles) -> None:
    for column in roles.free:
        doubt_numbers(table, column)
