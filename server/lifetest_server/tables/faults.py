"""Reads faults against tests, either way round, or a list of blocks with those that each feeds."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lifetest_server.basics.prose import counted
from lifetest_server.tables import words
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.grid import Grid, quoted, refusal
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.numbers import Numbers, is_numeric
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.parts import rate_scale
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.records import frame_records
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.table import Column, Table

_Rows = list[dict[str, Any]]
_MEASURES = ("weight", "rate", "probability")
_TICKS = {*"✓✔√"}
_FAILS = {*"x×✗✘●•", *_TICKS, *words.YES, *words.FAULTS["fails"], *words.FAILURE_WORDS}
_PASSES = {*words.MISSING - {"*"}, *words.NO, *words.PASSED, "p"}


@dataclass(frozen=True)
class FaultsReading(Reading):
    faults: _Rows
    tests: _Rows
    links: _Rows


def read_faults(content: bytes, options: ReadOptions) -> FaultsReading:
    options.only("a table of faults", "multiplier", "failure_values")
    return with_doubts(_read, content, options)


def _read(grid: Grid, options: ReadOptions) -> tuple[Table, FaultsReading]:
    widths = (grid.cells[:100] != "").sum(axis=1)
    first = int(grid.rows[np.argmax(widths >= max(widths.max(initial=0) - 1, 2))]) if len(widths) else 1
    table = frame_records(grid, options, first if options.header_row is None else options.header_row)
    roles = Roles(table, ("name", "end", "cost", *_MEASURES), "a table of faults")
    # A test may be called Short to ground.
    ends = [it for it in roles.free if _is(it.name, "feeds")]
    ends += [it for it in roles.free[1:] if _says(it.name, "feeds") and not _is_marks(it)]
    roles.choose("end", ends[:1])
    worded = [it for it in roles.free if it.distinct and it.header.meaning != "unit"]
    roles.choose(
        "name",
        (
            [it for it in roles.free if _says(it.name, "fault", "from", "test") and not _is_marks(it)]
            + worded
            + roles.free
        )[:1],
    )
    for role in ("cost", *_MEASURES):
        roles.choose(
            role, [it for it in roles.free if _meaning(it.name) == role and (is_numeric(it) or not it.distinct)][:1]
        )
    names = roles.require("name")
    faults, tests, links, marks = _graph(table, roles) if "end" in roles else _matrix(table, roles, names)
    kinds = (
        f"{counted(len(faults), 'block')} with {counted(len(links), 'link')}"
        if links
        else counted(len(faults), "fault")
    )
    seen = f", which detect {len({name for test in tests for name in test['faults']}):,}" if marks else ""
    contents = f"{kinds} and {counted(len(tests or faults), 'test')}{seen}"
    reading = describe(
        table, {column: role for role, column in roles.items()} | dict.fromkeys(marks, "test"), contents, ""
    )
    return table, FaultsReading(**vars(reading), faults=faults, tests=tests, links=links)


def _says(text: str, *meanings: str) -> bool:
    return any(mentions(text, words.FAULTS[meaning]) for meaning in meanings)


def _is(text: str, meaning: str) -> bool:
    return words.plain(text) in words.FAULTS[meaning]


def _meaning(label: str) -> str:
    """Only a label that says nothing else: a test may be called Flow rate, and a fault Time out."""
    bare = words.plain(re.sub(r"[(\[,].*", "", label))
    return next((role for role in ("cost", *_MEASURES) if bare in words.FAULTS[role]), "")


def _is_marks(column: Column) -> bool:
    return all(cell.casefold() in _FAILS | _PASSES for cell in column.distinct)


def _numbers(table: Table, role: str, column: Column, used: Sequence[int]) -> list[dict[str, float]]:
    cells = [column.cells[at] for at in used]
    column = replace(column, cells=cells, rows=column.rows[list(used)])
    values = Numbers(table).read_parts(column, [cell[:-1].strip() if cell.endswith("%") else cell for cell in cells])
    values = values / np.where([cell.endswith("%") or "%" in column.name for cell in cells], 100, 1)
    column.refuse((values < 0) | np.isinf(values), "must be finite and not negative")
    if role == "probability" and math.isclose(np.nansum(values), 1, abs_tol=0.011):
        table.note("The chances add up to 1, so they were taken as those of the one fault, and not as independent.")
        role = "weight"
    values = values * rate_scale(table, column, values) if role == "rate" else values
    return [{} if math.isnan(value) else {role: value} for value in values.tolist()]


def _graph(table: Table, roles: Roles) -> tuple[_Rows, _Rows, _Rows, list[Column]]:
    names, blocks, links = roles["name"], dict[str, dict[str, Any]](), []
    names.refuse(np.array([not cell for cell in names.cells]), "names no block")
    known = {name.casefold(): name for name in names.cells} | {name: name for name in names.cells}
    for name, cell in zip(names.cells, roles["end"].cells, strict=True):
        fed = [cell] if cell.casefold() in known else re.split(r"\s*[;,\n]\s*", cell)
        # Spaces, a slash or a plus divide a list only if all that they part are blocks.
        parts = re.split(r"[\s/+&;,]+", cell)
        fed = parts if cell.casefold() not in known and all(it.casefold() in known for it in parts) else fed
        ends = [known.get(it) or known.get(it.casefold(), it) for it in fed if it.casefold() not in words.MISSING]
        links += [{"start": name, "end": end} for end in ends]
    blocks = {name: {"name": name} for name in (*names.cells, *(link["end"] for link in links))}
    for role in roles.keys() & {"cost", *_MEASURES}:
        for index, value in enumerate(_numbers(table, role, roles[role], range(len(table.rows)))):
            block = blocks[names.cells[index]]
            if any(block.setdefault(name, it) != it for name, it in value.items()):
                raise roles[role].refusal(index, f"differs from what an earlier row gives {quoted(block['name'])}")
    tests = [{"name": name, "cost": block.pop("cost")} for name, block in blocks.items() if "cost" in block]
    if tests and len(tests) < len(blocks):
        table.note("Only the blocks that have a cost were taken to have a probe.")
    if not links:
        raise table.refusal(f"{roles['end']} names no block that is fed")
    return list(blocks.values()), tests, links, []


def _matrix(table: Table, roles: Roles, names: Column) -> tuple[_Rows, _Rows, _Rows, list[Column]]:
    labels = {at: meaning for at, cell in enumerate(names.cells) if (meaning := _meaning(cell))}
    totals = [at for at, cell in enumerate(names.cells) if words.plain(cell) in words.TOTALS]
    table.leave_out(table.rows[totals], "as a total")
    healthy = [at for at, cell in enumerate(names.cells) if _is(cell, "healthy")]
    table.leave_out(table.rows[healthy], "as a unit with no fault")
    body = [at for at in range(len(names.cells)) if at not in labels and at not in totals and at not in healthy]
    candidates = [it for it in roles.free if not mentions(it.name, words.TOTALS) and not _is(it.name, "aside")]
    columns, marks = _marks(table, candidates, body, healthy)
    down: _Rows = [{"name": names.cells[at]} for at in body]
    across: _Rows = [{"name": column.name} for column in columns]
    for at in body:
        if not names.cells[at] or names.cells.index(names.cells[at]) != at:
            raise names.refusal(at, "must be a name that no other row has")
    for role in roles.keys() & {"cost", *_MEASURES}:
        down = [it | value for it, value in zip(down, _numbers(table, role, roles[role], body), strict=True)]
    for at, role in labels.items():
        row = Column(
            names.cells[at],
            names.number,
            names.header,
            [it.cells[at] for it in columns],
            table.rows[[at] * len(columns)],
        )
        across = [it | value for it, value in zip(across, _numbers(table, role, row, range(len(columns))), strict=True)]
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
    return faults, [test | own for test, own in zip(tests, listed, strict=True)], [], columns


def _names_tests(table: Table, names: Column, down: list[str], across: list[str]) -> bool:
    """Whether the rows are the tests, by the corner cell, as in Test \\ Fault, or else by names such as T1 and F1."""

    def leaning(labels: list[str]) -> float:
        bare = [re.sub(r"[\d\s]+$", "", label).casefold() for label in labels]
        return sum((it == "t" or _says(it, "test")) - (it == "f" or _says(it, "fault")) for it in bare) / len(bare)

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
    fails, columns, seen = stated or _FAILS | {"*"}, [], set()
    for column in candidates:
        cells = [column.cells[at].casefold() for at in body]
        odd = [at for at, cell in zip(body, cells, strict=True) if cell not in fails | _FAILS | _PASSES | {"*"}]
        # One letter with gaps between is a mark that is not known, and no description.
        lettered = (
            "" in cells and len(own := {*cells} - {""}) == 1 and len(mark := own.pop()) == 1 and not mark.isdigit()
        )
        if not lettered and (2 * len(odd) > len(body) or (odd and len(odd) == sum(map(bool, cells)) > 1)):
            if is_numeric(column) and column.header.meaning != "unit":
                name = table.reference(column)
                meanings: Meanings = [
                    ("it has no bearing", {"other_columns": [name]}),
                    ("it holds weights", {"weight_column": name}),
                ]
                table.doubt(
                    f"{column.title} was set aside.", [*meanings, ("it holds costs", {"cost_column": name})], column
                )
        elif odd:
            raise column.refusal(
                odd[0], "is no result; mark a test that fails with x, or list your marks in `failure_values`"
            )
        else:
            columns.append(column)
            seen |= set(cells)
    if not (columns and body):
        raise refusal("has no column of results; mark with x each test that a fault makes fail", table.header_row)
    crosses, ticks = sorted(seen & {*"x×✗✘"}), sorted(seen & _TICKS)
    if crosses and ticks and not stated:
        fails = fails - _TICKS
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
