"""Life data as the client takes it."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, Self, TypedDict, Unpack

from lifetest.columns import extend_doubles, repeat_double
from lifetest.errors import LifetestError
from lifetest.messages import build
from lifetest.tabulation import as_frame
from lifetest.v1 import life_data_pb2

Column = Iterable[Any]


class Description(TypedDict, total=False):
    """How the test stopped and how its times were recorded. See the LifeData and Stopping messages."""

    stop_rule: str | None
    stop_time: float | None
    stop_failures: int | None
    inspection_times: Iterable[float] | None
    positions: int | None
    time_unit: str | None
    resolution: float | None
    rounding: str | None


STOPPING_FIELDS = {
    "stop_rule": "rule",
    "stop_time": "time",
    "stop_failures": "failures",
    "inspection_times": "inspection_times",
    "positions": "positions",
}


class LifeData:
    """Times to failure, exact or censored. Columns may be lists, NumPy arrays or pandas columns.

    The rows are the failures and then the suspensions; other columns, such as stresses, follow that order.
    """

    def __init__(self, failures: Column = (), suspensions: Column = (), **description: Unpack[Description]) -> None:
        self._message = _described(description)
        if isinstance(failures, Iterator):
            failures = list(failures)
        self._extend("failures", "lower", failures)
        self._extend("failures", "upper", failures)
        self._extend("suspensions", "lower", suspensions)
        repeat_double(self._message, "upper", math.inf, len(self._message.lower) - len(self._message.upper))

    @classmethod
    def from_intervals(
        cls,
        lower: Column,
        upper: Column,
        count: Column | None = None,
        entry: Column | None = None,
        *,
        seen_until: Column | None = None,
        **description: Unpack[Description],
    ) -> Self:
        """Failures in (lower, upper]. None or NaN is an open end, or no truncation.

        Where only failed units are listed, `seen_until` is the age up to which each would have been reported.
        """
        data = cls.from_message(_described(description))
        data._extend("lower", "lower", lower, -math.inf)
        data._extend("upper", "upper", upper, math.inf)
        if count is not None:
            data._extend("count", "count", count)
        if entry is not None:
            data._extend("entry", "entry", entry, -math.inf)
        if seen_until is not None:
            data._extend("seen_until", "seen_until", seen_until, math.inf)
        return data

    @classmethod
    def from_grouped(
        cls, edges: Column, failures: Column, survivors: int = 0, **description: Unpack[Description]
    ) -> Self:
        """Failures counted between inspections at `edges`, and the units still working at the last."""
        times, counts = list(edges), list(failures)
        if len(times) != len(counts) + 1:
            problem = f"edges: {len(counts)} counts need {len(counts) + 1} edges, got {len(times)}"
            raise LifetestError(problem, field="edges")
        rows = [row for row in zip(times, [*times[1:], None], [*counts, survivors], strict=True) if row[2] != 0]
        description.setdefault("inspection_times", [time for time in times if time != 0])
        lower, upper, count = ([row[column] for row in rows] for column in range(3))
        return cls.from_intervals(lower, upper, count, **description)

    @classmethod
    def from_run(cls, run_id: str) -> Self:
        """The data of a stored run, with the stopping rule of its plan."""
        return cls.from_message(life_data_pb2.LifeData(run_id=run_id))

    @classmethod
    def from_message(cls, message: life_data_pb2.LifeData) -> Self:
        data = cls.__new__(cls)
        data._message = message
        return data

    def to_message(self) -> life_data_pb2.LifeData:
        return self._message

    def to_pandas(self) -> Any:
        """The rows as a DataFrame."""
        return as_frame(self._message)

    def __len__(self) -> int:
        return len(self._message.lower)

    def __repr__(self) -> str:
        return f"LifeData({counts_of(self._message)})"

    def _extend(self, argument: str, field: str, values: Column, missing: float = math.nan) -> None:
        try:
            extend_doubles(self._message, field, values, missing)
        except (TypeError, ValueError, OverflowError) as problem:
            raise LifetestError(f"{argument}: {problem}", field=argument) from None


def counts_of(message: life_data_pb2.LifeData) -> str:
    if message.run_id:
        return f"run {message.run_id}"
    counts = message.count or [1] * len(message.upper)
    suspended = sum(count for count, upper in zip(counts, message.upper, strict=False) if upper == math.inf)
    return f"failures: {sum(counts) - suspended:,.0f}, suspensions: {suspended:,.0f}"


def _described(description: Description) -> life_data_pb2.LifeData:
    if not description:
        return life_data_pb2.LifeData()
    fields: dict[str, Any] = dict(description)
    stopping = {field: fields.pop(name, None) for name, field in STOPPING_FIELDS.items()}
    return build(life_data_pb2.LifeData, fields | {"stopping": stopping})
