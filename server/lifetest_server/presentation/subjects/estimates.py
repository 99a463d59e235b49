"""Estimates with their bounds, as a table."""

from collections.abc import Iterable

from lifetest.results.common import Estimate
from lifetest_server.presentation.document import Column, Table
from lifetest_server.presentation.wording import exactness_key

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


def estimate_table(estimates: Iterable[Named], caption: str = "", exactness: str | None = None) -> Table:
    """Exactness is in the caption if the rows agree, and in a column if not. `exactness` serves rows with none."""
    rows, found = [], set()
    for name, description, estimate in estimates:
        if estimate:
            bounded = estimate.lower is not None or estimate.upper is not None
            own = (estimate.exactness or exactness) if bounded else None
            rows.append([name, description, *(getattr(estimate, column.name) for column in _COLUMNS[2:]), own])
            # A shape that is held has no bounds to speak of.
            if bounded and not (own == "exact" and estimate.standard_error == 0):
                found.add(own)
    column = Column("exactness", "The bounds are" * (len(found) > 1), str)
    return Table([*_COLUMNS, column], rows, f"{caption} {exactness_key(found)}".strip())
