"""What every reader tells about a file besides its data."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from lifetest_server.basics.prose import counted
from lifetest_server.tables.doubts import Doubt, doubts_of
from lifetest_server.tables.framing import open_grid
from lifetest_server.tables.grid import Grid
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.table import Column, Table, names

_PREVIEW_ROWS = 10
_PREVIEW_CHARACTERS = 100


@dataclass(frozen=True)
class ColumnPreview:
    name: str
    number: int
    role: str
    cells: list[str]


@dataclass(frozen=True)
class TablePreview:
    sheet_names: Sequence[str]
    sheet: str
    encoding: str
    delimiter: str | None
    header_row: int
    row_count: int
    rows: list[int]
    columns: list[ColumnPreview]


@dataclass(frozen=True)
class Reading:
    summary: str
    preview: TablePreview
    notes: list[str]
    contents: str  # what the file holds, in a few counts
    doubts: list[Doubt]


R = TypeVar("R", bound=Reading)


def with_doubts(read: Callable[[Grid, ReadOptions], tuple[Table, R]], content: bytes, options: ReadOptions) -> R:
    """Read the file, and again in each other way that a doubt offers, to say what it would then hold."""
    grid = open_grid(content, options)
    table, reading = read(grid, options)

    def contents(other: ReadOptions) -> str:
        return read(grid if other.sheet == options.sheet else open_grid(content, other), other)[1].contents

    return replace(reading, doubts=doubts_of(table.questions, options, reading.contents, contents, grid.cells.size))


def describe(table: Table, roles: Mapping[Column, str], contents: str, unit: str, legend: str = "") -> Reading:
    by_role: dict[str, list[Column]] = {}
    for column in table.columns:
        by_role.setdefault(roles.get(column, "other"), []).append(column)
    others = by_role.pop("other", [])
    sources = [
        f"{role.replace('_', ' ')} from {'column' if len(columns) == 1 else 'columns'} {names(columns)}"
        + (f" ({legend})" if role in ("status", "mode") and legend else "")
        for role, columns in by_role.items()
    ]
    parts = [contents, ", ".join(sources)]
    parts += [f"times in {unit}"] if unit else []
    parts += [f"other columns: {names(others)}"] if others else []
    parts += [f"{counted(len(table.left_out), 'row')} left out"] if table.left_out else []
    return Reading("; ".join(parts), _preview(table, roles), table.notes, contents, [])


def _preview(table: Table, roles: Mapping[Column, str]) -> TablePreview:
    columns = [
        ColumnPreview(
            column.name,
            column.number,
            roles.get(column, "other"),
            [cell[:_PREVIEW_CHARACTERS] for cell in column.cells[:_PREVIEW_ROWS]],
        )
        for column in table.columns
    ]
    grid, rows = table.grid, table.rows[:_PREVIEW_ROWS].tolist()
    return TablePreview(
        grid.sheet_names, grid.sheet, grid.encoding, grid.delimiter, table.header_row, len(table.rows), rows, columns
    )
