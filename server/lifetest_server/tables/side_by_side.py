"""Samples that stand side by side, a column each, as one column of times and one of groups."""

from dataclasses import replace

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.tables.headers import Header
from lifetest_server.tables.options import rejoined
from lifetest_server.tables.table import Column, Table, names
from lifetest_server.tables.times import Times


def stacked(table: Table) -> Table:
    options = table.options
    checks.unused("beside `sample_columns`", **{f"{role}_column": name for role, name in options.columns.items()})
    wanted = rejoined(options.sample_columns, {column.name.casefold() for column in table.columns}, str.casefold)
    chosen, times = list(dict.fromkeys(table.column(name, "sample_columns") for name in wanted)), Times(table)
    for column in chosen:
        # Reading each by itself makes a refusal name its own column, and sees that all have one unit.
        times.read_spans(column)
        if not column.distinct:
            raise table.refusal(f"{column} is empty")
    table.note(f"Stacked as the values of one sample each: {names(chosen)}.")
    if others := [column for column in table.columns if column not in chosen]:
        table.note(f"Not used: {names(others)}.")
    filled = [(it, set(it.distinct)) for it in chosen]
    cells = [
        (it.name, cell, row) for it, kept in filled for cell, row in zip(it.cells, it.rows, strict=True) if cell in kept
    ]
    groups, values, numbers = map(list, zip(*cells, strict=True))
    rows = np.array(numbers)
    columns = [
        Column("values", 1, Header("time", times.unit), values, rows),
        Column("sample", 2, Header(), groups, rows),
    ]
    roles = replace(options, columns={"time": "values", "group": "sample"}, other_columns=())
    return replace(table, rows=rows, columns=columns, options=roles)
