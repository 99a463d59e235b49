"""A call that is given DataFrames. Each goes through the server's reader first, as a file does."""

import inspect
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from google.protobuf.message import Message

from lifetest.errors import DoubtWarning, LifetestError
from lifetest.frames import as_csv, is_frame, is_grouped_frame, table_types
from lifetest.messages import build
from lifetest.result import wrap
from lifetest.v1 import tables_pb2

_LIFE_DATA = (tables_pb2.ReadLifeDataRequest, "read_life_data", "data")
# By the message that an argument becomes: the request that reads it, that method, and the part of its response.
_READERS: dict[str, tuple[type[Message], str, str]] = {
    "LifeData": _LIFE_DATA,
    "Subject": _LIFE_DATA,
    "Group": _LIFE_DATA,
    "History": (tables_pb2.ReadHistoriesRequest, "read_histories", "histories"),
    "DegradationPath": (tables_pb2.ReadMeasurementsRequest, "read_measurements", "paths"),
    "Part": (tables_pb2.ReadPartsRequest, "read_parts", "parts"),
    "FailureMode": (tables_pb2.ReadWorksheetRequest, "read_worksheet", "modes"),
    "InspectedLot": (tables_pb2.ReadLotsRequest, "read_lots", "lots"),
}
_BY_NAME = ("stresses", "factors")
# A longer list is a column of numbers or of events, and not worth searching for frames.
_MOST_FRAMES = 1000


def holds_frame(*values: object) -> bool:
    """Every call asks this, so it is kept quick."""
    if kinds := table_types():
        for value in values:
            for item in _items(value):
                if isinstance(item, kinds):
                    return True
    return False


class Framed:
    """Send each of `readings` within `advising`, and hand the responses to `request`."""

    def __init__(self, builder: Callable[..., Message], args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
        self._builder, signature = builder, inspect.signature(builder)
        self._bound = signature.bind(*args, **kwargs)
        fields = signature.return_annotation.DESCRIPTOR.fields
        self._kinds = {
            field.name: field.message_type.name
            for field in fields
            if field.message_type and field.message_type.name in _READERS
            if holds_frame(given := self._bound.arguments.get(field.name)) and not _has_lists(given, field)
        }
        self.readings = [
            self._reading(name, table)
            for name in self._kinds
            for table in _items(self._bound.arguments[name])
            if _is_table(table)
        ]

    @contextmanager
    def advising(self) -> Iterator[None]:
        """The reader's refusals name its options, which the method that was called does not take."""
        try:
            yield
        except LifetestError as error:
            if error.reason != "INVALID_ARGUMENT":
                raise
            message = f"{error.message.rstrip('.')}. {self._advice()}"
            raise LifetestError(message, error.reason, error.code, error.field, error.row) from None

    def request(self, responses: list[Any]) -> Message:
        for doubt in dict.fromkeys(doubt.message for response in responses for doubt in response.doubts):
            warnings.warn(f"{doubt} {self._advice()}", DoubtWarning, stacklevel=3)
        arguments, remaining = self._bound.arguments, iter(responses)
        if is_frame(frame := arguments.get("data")):
            _align(arguments, frame, responses[0].data.file_rows)
        for name, kind in self._kinds.items():
            arguments[name] = _replaced(arguments[name], remaining, _READERS[kind][2])
        if "time_unit" in self._bound.signature.parameters and responses and not arguments.get("time_unit"):
            arguments["time_unit"] = getattr(responses[0], "time_unit", None)
        return self._builder(*self._bound.args, **self._bound.kwargs)

    def _reading(self, name: str, table: Any) -> Message:
        options: dict[str, Any] = {}
        if is_frame(table) and (beside := _columns_beside(self._bound.arguments)):
            # A stress is numbers too, and must not be taken for a time or a count.
            named = (getattr(column, "name", column) for column in beside)
            options["other_columns"] = [it for it in named if isinstance(it, str) and it in table.columns]
        if is_grouped_frame(table) or (self._kinds[name] == "Group" and table is self._bound.arguments[name]):
            keys = table.keys if isinstance(table.keys, list) else [table.keys]
            if self._kinds[name] != "Group":
                raise LifetestError(f"{name}: give one DataFrame; groups go into compare_groups", field=name)
            if len(keys) != 1 or not isinstance(keys[0], str):
                problem = 'name the one column that divides the rows, as in frame.groupby("supplier")'
                raise LifetestError(f"{name}: {problem}", field=name)
            table, options = table.obj, {"group_column": keys[0]}
        content, stated = as_csv(table)
        return build(_READERS[self._kinds[name]][0], {"content": content, "options": stated | options})

    def _advice(self) -> str:
        kind = next(iter(self._kinds.values()))
        _, method, part = _READERS[kind]
        part = "groups" if kind == "Group" and len(self.readings) == 1 else part
        return f"To say how the DataFrame is read, pass `{method}(frame, ...).{part}` in its place."


def _columns_beside(arguments: dict[str, Any]) -> list[Any]:
    by_name = [arguments[name] for name in _BY_NAME if arguments.get(name) is not None]
    columns = [column for columns in by_name for _, column in columns.items()]
    return columns + ([arguments["unit_profiles"]] if "unit_profiles" in arguments else [])


def _is_table(value: object) -> bool:
    return isinstance(value, table_types())


def _has_lists(value: Any, field: Any) -> bool:
    """A frame with a list of times in each row is no table for the reader. Its rows are the messages' own fields."""
    own = [name for name in field.message_type.fields_by_name if is_frame(value) and name in value.columns]
    return any(
        isinstance(cell, list | tuple) or getattr(cell, "ndim", 0) for name in own for cell in value[name].iloc[:1]
    )


def _items(value: Any) -> Any:
    if isinstance(value, (dict, list, tuple)) and len(value) <= _MOST_FRAMES:
        return value.values() if isinstance(value, dict) else value
    return [value]


def _replaced(value: Any, responses: Iterator[Any], part: str) -> Any:
    def read(item: Any) -> Any:
        return getattr(wrap(next(responses)), "groups" if is_grouped_frame(item) else part) if _is_table(item) else item

    if isinstance(value, dict):
        return {name: read(item) for name, item in value.items()}
    return tuple(map(read, value)) if isinstance(value, list | tuple) else read(value)


def _align(arguments: dict[str, Any], frame: Any, file_rows: Any) -> None:
    """Columns that go row for row with the frame must follow its rows, which the reader may drop or split."""

    def aligned(column: Any, name: str) -> list[Any]:
        if isinstance(column, str) and column not in frame.columns:
            choices = ", ".join(map(str, frame.columns))
            raise LifetestError(f"{name}: the DataFrame has no column {column!r}; it has {choices}", field=name)
        column = frame[column] if isinstance(column, str) else column
        if hasattr(column, "notna"):
            if not column.index.equals(frame.index):
                raise LifetestError(f"{name}: its index is not the DataFrame's, so the rows may differ", field=name)
            column = column.astype(object).where(column.notna(), None)
        cells = list(column)
        if len(cells) != len(frame):
            raise LifetestError(f"{name}: has {len(cells):,} rows, and the DataFrame {len(frame):,}", field=name)
        return [cells[row - 2] for row in file_rows]

    for name in arguments.keys() & {"modes", "unit_profiles"}:
        arguments[name] = aligned(arguments[name], name)
    for kind in _BY_NAME:
        if arguments.get(kind) is not None:
            arguments[kind] = {name: aligned(column, kind) for name, column in arguments[kind].items()}
