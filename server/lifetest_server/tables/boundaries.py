"""Reads a contract's sequential table: by the number of failures, where it rejects and where it accepts."""

import math
from dataclasses import dataclass, replace

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import counted, figure
from lifetest_server.planning.plan import Boundary, Plan, PlanKind
from lifetest_server.planning.validation import completed
from lifetest_server.tables import words
from lifetest_server.tables.framing import frame
from lifetest_server.tables.grid import Grid, is_value, refusal
from lifetest_server.tables.headers import is_unit, mentions, understand
from lifetest_server.tables.numbers import is_numeric
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.scales import scale_in
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.times import Times

_SIDES = {side: [word for word, topic in words.TOPICS.items() if topic == side] for side in ("accept", "reject")}
_TRIALS = [*(word for word, topic in words.TOPICS.items() if topic == "trial"), "trials", "sample size", "samples"]
_MULTIPLES = ["multiple", "multiples", "standardized", "standardised", "θ1", "θ0", "theta", "mtbf"]
_NO_LIMIT = ("#", "x", "∞")


@dataclass(frozen=True)
class BoundariesReading(Reading):
    plan: Plan


def read_boundaries(content: bytes, options: ReadOptions) -> BoundariesReading:
    options.only("a boundary table", "multiplier")
    return with_doubts(_read, content, options)


def _read(grid: Grid, options: ReadOptions) -> tuple[Table, BoundariesReading]:
    header_row = _header_row(grid) if options.header_row is None else options.header_row
    table = frame(grid, replace(options, header_row=header_row))
    roles, times = _roles(table), Times(table)
    top = (table.grid.rows <= table.header_row) & (table.grid.rows >= table.header_row - 1)
    heading = " ".join(table.grid.cells[top].ravel().tolist())
    trials = mentions(heading, _TRIALS)
    if mentions(heading, _MULTIPLES) and options.multiplier is None:
        problem = "its times seem to be multiples of an MTBF; give that MTBF as `multiplier`, or 1 if they are not"
        raise table.refusal(problem)
    factor = 1.0 if options.multiplier is None else checks.positive(options.multiplier, "multiplier")
    if options.multiplier is None and not trials:
        factor = _stated_scale(table, roles)
    order = _in_order_of_failures(table, roles, times)
    accept, reject = (_limits(times, roles.get(side), len(order), factor, trials) for side in _SIDES)
    if trials:
        rows = [Boundary(r, None, None, *(int(x) or None for x in (reject[i], accept[i]))) for r, i in enumerate(order)]
    else:
        rows = [Boundary(r, reject[index] or None, accept[index] or None) for r, index in enumerate(order)]
    kind = PlanKind.SEQUENTIAL_ATTRIBUTE if trials else PlanKind.SEQUENTIAL
    plan = _checked(table, Plan(kind, boundaries=rows, time_unit="" if trials else times.unit), order)
    longest = max(accept)
    if "duration" in words.plain(roles["accept"].name).split() and len(set(filter(None, accept))) == 1:
        # As an NUT plan exports it: the age of each unit, and no total.
        plan = Plan(
            PlanKind.FIXED, "NUT", duration=longest, reject_failures=sum(map(bool, accept)), time_unit=times.unit
        )
    for column in roles.free:
        if is_numeric(column):
            set_aside = ("it is no limit of this plan", {"other_columns": [table.reference(column)]})
            rejecting = [("it holds the limits that reject", {"reject_column": table.reference(column)})]
            table.doubt(f"{column.title} was set aside.", [set_aside, *rejecting * ("reject" not in roles)], column)
    contents = (
        f"{counted(len(rows), 'row')}, accepting at {figure(min(filter(None, accept)), 10)} to {figure(longest, 10)}"
    )
    reading = describe(
        table, {column: role for role, column in roles.items()}, contents + " trials" * trials, plan.time_unit
    )
    return table, BoundariesReading(**vars(reading), plan=plan)


def _stated_scale(table: Table, roles: Roles) -> float:
    scales = {scale_in(f"{roles[side].name} {roles[side].header.remark}") for side in _SIDES if side in roles}
    if len(scales) > 1:
        raise table.refusal(
            "the headers give the limits different scales; write both in one, and give it as `multiplier`"
        )
    if (scale := scales.pop()) != 1:
        table.note(f"The limits were multiplied by {figure(scale, 10)}, as their headers say.")
    return scale


def _header_row(grid: Grid) -> int | None:
    """The last row that speaks of accepting before the numbers begin."""
    found = None
    for number, row in zip(grid.rows[:100].tolist(), grid.cells[:100], strict=True):
        if found and any(map(is_value, row)):
            break
        if sum(map(bool, row)) > 1 and any(mentions(cell, _SIDES["accept"]) for cell in row[:50]):
            found = number
    return found


def _roles(table: Table) -> Roles:
    roles = Roles(table, ("failures", "accept", "reject"), "a boundary table")
    for side, other in (("accept", "reject"), ("reject", "accept")):
        named = [column for column in roles.free if mentions(column.name, _SIDES[side])]
        # The Japanese for "reject" holds the word for "accept".
        distinct = [word for word in _SIDES[other] if not any(word in own for own in _SIDES[side])]
        roles.choose(side, [column for column in named if not mentions(column.name, distinct)])
    roles.require("accept")
    counting = [c for c in roles.free if understand(c.name).meaning in ("failures", "failed") or c.name in ("r", "c")]
    roles.choose("failures", counting or [c for c in roles.free if mentions(c.name, ("failures", "defectives"))])
    if "failures" not in roles and roles.free:
        problem = "a boundary table has a row for each number of failures, from 0"
        raise table.refusal(f"{problem}; name their column as `failures_column`")
    return roles


def _in_order_of_failures(table: Table, roles: Roles, times: Times) -> list[int]:
    if "failures" not in roles:
        table.note("The rows were taken as those for 0, 1, 2 and more failures.")
        return list(range(len(table.rows)))
    column = roles["failures"]
    # A last row may stand for that many or more.
    bare = replace(column, cells=[cell.strip("≥>=+ ") for cell in column.cells])
    counts = times.numbers.read(bare).tolist()
    order = sorted(range(len(counts)), key=lambda index: math.inf if math.isnan(counts[index]) else counts[index])
    for wanted, index in enumerate(order):
        if counts[index] != wanted:
            raise column.refusal(
                index, f"stands where {wanted} should; give one row for each number of failures from 0"
            )
    return order


def _limits(times: Times, column: Column | None, size: int, factor: float, trials: bool) -> list[float]:
    """0 where a row has none."""
    if column is None:
        return [0.0] * size
    remark = column.header.remark if is_unit(column.header.remark) else ""
    # The scale goes into the numbers, and must not stay in their unit too.
    remark = words.plain(remark).split()[-1] if remark and scale_in(remark) != 1 else remark
    cells = ["" if cell.casefold() in _NO_LIMIT else cell.lstrip("≥≤<>= ") for cell in column.cells]
    bare = replace(column, cells=cells, header=replace(column.header, remark=remark))
    values = times.read_ages(bare, required=False) * factor
    column.refuse(trials & (values % 1 > 0), "is not a whole number of trials")
    return [0.0 if math.isnan(value) else value for value in values.tolist()]


def _checked(table: Table, plan: Plan, order: list[int]) -> Plan:
    try:
        completed(plan)
    except InvalidInputError as error:
        raise refusal(error.problem, table.rows[order[(error.row or 1) - 1]]) from None
    return plan
