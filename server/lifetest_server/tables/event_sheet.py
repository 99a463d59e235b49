"""Reads a run's events from a sheet: a row per event, or a grid of units against read-outs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from lifetest_server.basics.prose import counted
from lifetest_server.tables import words
from lifetest_server.tables.doubts import Changes
from lifetest_server.tables.event_grid import grid_events, header_of_grid
from lifetest_server.tables.event_rows import row_events
from lifetest_server.tables.framing import frame
from lifetest_server.tables.grid import Grid, quoted
from lifetest_server.tables.headers import is_unit, standard_unit
from lifetest_server.tables.logged import Lab, SheetEvent
from lifetest_server.tables.numbers import is_numeric
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import Reading, describe, with_doubts
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.status import holds_flags, title_status
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.times import Times

_ROLES = ("unit", "time", "status", "date", "mode", "note")
_SET_BY_SERVER = ("sequence", "recorded at", "recorded by")


@dataclass(frozen=True)
class EventSheet(Reading):
    events: list[SheetEvent]


def read_events(content: bytes, options: ReadOptions, lab: Lab) -> EventSheet:
    options.only("a run's events", "failure_values", "suspension_values", "date_order")
    return with_doubts(lambda grid, chosen: _read(grid, chosen, lab), content, options)


def _read(grid: Grid, options: ReadOptions, lab: Lab) -> tuple[Table, EventSheet]:
    header = header_of_grid(grid, options, lab)
    table = frame(grid, options if header is None else replace(options, header_row=header))
    roles, times = Roles(table, _ROLES, "a run's events"), Times(table)
    events, used = (row_events if header is None else grid_events)(table, roles, times, lab)
    if not events:
        raise table.refusal("the sheet holds no events")
    if all(map(is_unit, (times.unit, lab.time_unit))) and standard_unit(times.unit) != standard_unit(lab.time_unit):
        raise table.refusal(f"its times are in {quoted(times.unit)}, but the run's in {quoted(lab.time_unit)}")
    if not any(event.event_id for event in events):
        events = _in_order_of_time(table, events, lab)
        for column in table.columns:
            _doubt_column(table, roles, column, used.get(column, "other"), events, by_unit=header is not None)
    kinds = [event.kind for event in events]
    contents = ", ".join(counted(kinds.count(kind), _NOUNS.get(kind, kind)) for kind in dict.fromkeys(kinds))
    return table, EventSheet(**vars(describe(table, used, contents, times.unit)), events=events)


_NOUNS = {"clock": "clock reading", "reclassify": "reclassification"}


def _in_order_of_time(table: Table, events: list[SheetEvent], lab: Lab) -> list[SheetEvent]:
    """A sheet may have its newest rows first, or go unit by unit."""
    if lab.clock != "meters":
        return events
    events = list(_without_repeated_stops(events))
    if all(event.at for event in events):
        events.sort(key=lambda event: event.at[:19])
    read_outs = {event.at for event in events if event.kind == "reading" and len(event.at) == len("2026-01-31")}
    found = [replace(event, found=event.kind == "failure" and event.at in read_outs) for event in events]
    if any(event.found for event in found):
        table.note("A failure that has the date of a read-out, and no time of day, was taken as found at it.")
    return found


def _without_repeated_stops(events: list[SheetEvent]) -> Iterator[SheetEvent]:
    """Each later read-out may list a failed unit again, with its meter where it stopped."""
    stops = [event for event in events if event.kind in ("failure", "withdrawal")]
    first: dict[object, SheetEvent] = {}
    for stop in sorted(stops, key=lambda event: event.at[:19]):
        first.setdefault((stop.kind, stop.unit, stop.time), stop)
    for event in events:
        repeated = first.get((event.kind, event.unit, event.time), event) is not event
        yield SheetEvent(event.row, "reading", event.unit, event.time, event.at) if repeated else event


def _doubt_column(
    table: Table, roles: Roles, column: Column, role: str, events: list[SheetEvent], by_unit: bool
) -> None:
    if role not in ("other", "note") or (role == "other" and column not in roles.free):
        return
    if words.plain(column.name) in _SET_BY_SERVER or "note" in table.options.columns:
        return
    set_aside: tuple[str, Changes] = (
        "it says nothing that the verdict depends on",
        {"other_columns": [table.reference(column)]},
    )
    failed = {event.row for event in events if event.kind != "reading"}
    rows = [int(row) for row, cell in zip(column.rows, column.cells, strict=True) if row not in failed and _tells(cell)]
    if rows:
        problem = (
            f"{column.title} speaks of a failure in row {rows[0]}, which was read as none; if it is one, mark it so."
        )
        table.doubt(problem, [set_aside], column, rows)
    elif role == "note" or column.header.meaning == "covariate" or column.header.topic or not column.distinct:
        return
    elif by_unit and is_numeric(column):
        table.doubt(f"{column.title} is not one of the run's units; if it is one, head it so.", [set_aside], column)
    elif "status" not in roles and (holds_flags(column) or (len(column.distinct) <= 3 and not is_numeric(column))):
        meanings = [set_aside, ("it says what happened", {"status_column": table.reference(column)})]
        table.doubt(f"{column.title} was set aside.", meanings[: 1 if by_unit else 2], column)


def _tells(cell: str) -> bool:
    return bool(cell) and not cell.isdigit() and title_status(cell[:300]) is True
