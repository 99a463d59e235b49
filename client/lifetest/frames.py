"""Takes pandas DataFrames without importing pandas: whoever has one has imported it."""

import sys
from collections.abc import Iterable
from typing import Any, Protocol


class Frame(Protocol):
    """A pandas DataFrame."""

    def to_csv(self, *args: Any, **kwargs: Any) -> Any: ...


def is_frame(value: object) -> bool:
    return isinstance(value, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def is_grouped_frame(value: object) -> bool:
    return isinstance(value, table_types()[1:])


def table_types() -> tuple[type, ...]:
    """The classes of a frame and of a grouped one, or none until pandas is loaded."""
    frame = getattr(sys.modules.get("pandas"), "DataFrame", None)
    return (frame, sys.modules["pandas.core.groupby"].DataFrameGroupBy) if frame else ()


def as_csv(frame: Any) -> tuple[bytes, dict[str, Any]]:
    """The frame as a file, and the reading options that leave nothing about that file to be guessed.

    The headers are row 1, so the frame's first row is row 2. An index is a column only if it has a name.
    """
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    levels = (name if isinstance(name, tuple) else [name] for name in frame.columns)
    headers = [_one_line(" ".join(map(str, parts)).strip()) for parts in levels]
    frame = frame.set_axis(range(len(headers)), axis="columns")
    frame = frame.astype({name: "Int64" for name, column in frame.items() if _is_whole(column)})
    for name, column in frame.items():
        if column.dtype.kind == "m":
            frame[name] = column.map(_hours, "ignore")
    text = frame.to_csv(index=False, header=headers, lineterminator="\r\n")
    if len(text.splitlines()) > len(frame) + 1:
        # The reader counts rows by lines, and a row's number is what ties it to the frame.
        frame = frame.apply(lambda column: column.astype(object).map(_one_line) if column.dtype.kind == "O" else column)
        text = frame.to_csv(index=False, header=headers, lineterminator="\r\n")
    return text.encode(), {"encoding": "utf-8", "delimiter": "comma", "decimal_mark": "point", "header_row": 1}


def rows_of(table: Any) -> Iterable[Any]:
    """A frame's rows as dicts without their empty cells. Anything else is rows already."""
    if not is_frame(table):
        rows: Iterable[Any] = table
        return rows
    return [
        {name: _cell(value) for (name, value), is_given in zip(row.items(), given, strict=True) if is_given}
        for row, given in zip(table.to_dict("records"), table.notna().to_numpy(), strict=True)
    ]


def _is_whole(column: Any) -> bool:
    """One empty cell turns a column of serial numbers into floats, and unit 3 is not "3.0"."""
    given = column.dropna()
    return column.dtype.kind == "f" and bool((given.abs() < 2**53).all() and (given % 1 == 0).all())


def _hours(duration: Any) -> str:
    return f"{duration.total_seconds() / 3600} hours"


def _one_line(cell: Any) -> Any:
    return " ".join(cell.splitlines()) if isinstance(cell, str) else cell


def _cell(value: Any) -> Any:
    # For the reason that `_is_whole` gives.
    return int(value) if isinstance(value, float) and value.is_integer() else value
