"""Warranty returns."""

from collections.abc import Iterable, Mapping
from typing import Any

from lifetest.calls.binding import returns as answers
from lifetest.errors import LifetestError
from lifetest.messages import build, without
from lifetest.results.tables import ReadWarrantyResponse
from lifetest.results.warranty import AnalyzeWarrantyResponse, Shipment
from lifetest.v1 import warranty_pb2

Counts = Iterable[Iterable[float | None]]


class WarrantyCalls:
    @answers(
        AnalyzeWarrantyResponse,
        shipped="In place of shipments: the units of each period, from the oldest.",
        returns="Beside shipped: a row for each shipment and a column for each period, with None before its first.",
        returns_by_age="In place of returns: each shipment's row from its own first period to the latest.",
    )
    @staticmethod
    def analyze_warranty(
        shipments: ReadWarrantyResponse | Iterable[Mapping[str, Any] | Shipment] = (),
        *,
        shipped: Iterable[int] | None = None,
        returns: Counts | None = None,
        returns_by_age: Counts | None = None,
        returns_start_next: bool | None = None,
        returns_dated: str | None = None,
        periods: int | None = None,
        warranty_length: float | None = None,
        future_shipments: Iterable[int] = (),
        cost_per_return: float | None = None,
        distribution: str | None = None,
        known_shape: float | None = None,
        quantiles: Iterable[float] = (),
        times: Iterable[float] = (),
        confidence: float | None = None,
        sides: str | None = None,
        replicates: int | None = None,
        seed: int | None = None,
        time_unit: str | None = None,
    ) -> warranty_pb2.AnalyzeWarrantyRequest:
        """Fit returns and forecast them, from `shipped` and `returns` or from the result of `read_warranty`."""
        fields = without(locals(), "shipped", "returns", "returns_by_age")
        if isinstance(shipments, ReadWarrantyResponse):
            told = {"returns_start_next": shipments.returns_start_next, "time_unit": shipments.time_unit}
            fields |= {name: value for name, value in told.items() if fields[name] is None}
            fields["shipments"] = shipments.shipments
        elif shipped is not None or returns is not None or returns_by_age is not None:
            if shipments or shipped is None or (returns is None) == (returns_by_age is None):
                problem = "give shipments, or else shipped with one of returns and returns_by_age"
                raise LifetestError(f"shipped: {problem}", field="shipped")
            fields["shipments"] = _shipments(list(shipped), returns, returns_by_age)
        return build(warranty_pb2.AnalyzeWarrantyRequest, fields)


def _shipments(shipped: list[int], by_period: Counts | None, by_age: Counts | None) -> list[dict[str, Any]]:
    field = "returns" if by_age is None else "returns_by_age"
    given = by_period if by_age is None else by_age
    assert given is not None
    # NaN is how an array leaves a cell empty.
    rows = [[None if cell != cell else cell for cell in row] for row in given]
    if len(rows) != len(shipped):
        raise LifetestError(f"{field}: has {len(rows):,} rows for {len(shipped):,} shipments", field=field)
    for number, row in enumerate(rows):
        if by_age is not None:
            while row and row[-1] is None:
                row.pop()
        elif len(row) != len(rows[0]):
            problem = f"has {len(row)} cells and the first has {len(rows[0])}; rows by age go in returns_by_age"
            raise LifetestError(f"returns, row {number + 1}: {problem}", field=field, row=number + 1)
        elif early := [period for period, cell in enumerate(row[:number], start=1) if cell]:
            problem = (
                f"holds a return in period {early[0]}, before this shipment's first; rows by age go in returns_by_age"
            )
            raise LifetestError(f"returns, row {number + 1}: {problem}", field=field, row=number + 1)
        else:
            del row[:number]
    return [{"units": units, "returns": [cell or 0 for cell in row]} for units, row in zip(shipped, rows, strict=True)]
