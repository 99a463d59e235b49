"""Estimates with their bounds, as a table."""

from collections.abc import Iterable

from lifetest.results.common import Estimate
from lifetest_server.presentation.document import Column, Table

# The response's name for a quantity, a report's name for it, and the estimate if there is one.
Named = tuple[str, str, Estimate | None]

_COLUMNS = [
    Column("quantity", ""),
    Column("description", "Quantity", str),
    Column("probability", ""),
    Column("time", ""),
    Column("value", "Estimate"),
    Column("lower", "Lower bound"),
    Column("upper", "Upper bound"),
    Column("standard_error", ""),
]


def estimate_table(estimates: Iterable[Named], caption: str = "") -> Table:
    rows = [
        [name, description, *(getattr(estimate, column.name) for column in _COLUMNS[2:])]
        for name, description, estimate in estimates
        if estimate
    ]
    return Table(_COLUMNS, rows, caption)
