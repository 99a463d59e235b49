"""A result as a pandas DataFrame. Only this imports pandas, and only when it is called."""

import io
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from google.protobuf.message_factory import GetMessageClass

from lifetest import enums
from lifetest.contract import unpacked
from lifetest.errors import LifetestError
from lifetest.messages import is_map, is_repeated

Row = dict[str, Any]
_ESTIMATES, _VALUES = "estimates", "values"
_LIFE_COLUMNS = ("lower", "upper", "count", "entry", "time_errors", "seen_until")


def as_frame(message: Any, table: str | None = None) -> Any:
    try:
        pandas = import_module("pandas")
    except ImportError:
        raise ImportError("to_pandas() needs pandas: pip install pandas") from None
    if message.DESCRIPTOR.name == "Study" and table != "revisions":
        if message.compared:
            raise LifetestError("a comparison has several results; call to_pandas() on one of its `compared`")
        message = unpacked(message.response)
    if "csv" in message.DESCRIPTOR.fields_by_name and table is None:
        return pandas.read_csv(io.StringIO(message.csv), float_precision="round_trip")
    tables = _tables(message)
    if table is None:
        # A list is a list even when it is empty.
        otherwise = tables[0] if "next_page_token" in message.DESCRIPTOR.fields_by_name else _VALUES
        table = next((name for name in tables[:-1] if _is_filled(message, name)), otherwise)
    if table not in tables:
        raise LifetestError(f"table: this result has no {table!r}; choose from {', '.join(tables)}", field="table")
    return pandas.DataFrame(_content(message, table))


def _tables(message: Any) -> list[str]:
    """In the proto's order, which puts what matters most first. All estimates together are one table."""
    if message.DESCRIPTOR.name == "LifeData":
        return ["rows", _VALUES]
    names = []
    for field in message.DESCRIPTOR.fields:
        kind = _kind(field)
        if kind == "Estimate":
            names += [_ESTIMATES] + [field.name] * is_repeated(field)
        elif kind == "LifeData" or (kind and is_repeated(field) and kind != "Any"):
            names.append(field.name)
    return [*dict.fromkeys(names), _VALUES]


def _is_filled(message: Any, table: str) -> bool:
    present = [field for field, _ in message.ListFields()]
    return table == "rows" or any(table == (_ESTIMATES if _kind(f) == "Estimate" else f.name) for f in present)


def _content(message: Any, table: str) -> list[Row] | dict[str, list[float]]:
    if message.DESCRIPTOR.name == "LifeData":
        if message.run_id:
            raise LifetestError(f"these data only name the run; fetch them with get_run_data({message.run_id!r})")
        return {name: list(getattr(message, name)) for name in _LIFE_COLUMNS if getattr(message, name)}
    if table == _VALUES:
        return [dict(_cells(message))]
    if table == _ESTIMATES:
        fields = [field for field, _ in message.ListFields() if _kind(field) == "Estimate"]
        return [row for field in fields for row in _rows(message, field)]
    field = message.DESCRIPTOR.fields_by_name[table]
    if not is_repeated(field):
        return _content(getattr(message, table), "rows")
    return list(_rows(message, field)) or {name: [] for name, _ in _cells(GetMessageClass(field.message_type)())}


def _rows(message: Any, field: Any) -> Iterator[Row]:
    value, label = getattr(message, field.name), "quantity" if _kind(field) == "Estimate" else "name"
    if is_map(field):
        yield from ({label: key, **dict(_cells(value[key]))} for key in sorted(value))
        return
    for item in value if is_repeated(field) else [value]:
        yield ({label: field.name} if label == "quantity" else {}) | dict(_cells(item))


def _cells(message: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A part's fields become columns such as `mean.lower`. Lists of parts are tables of their own, and are left out."""
    for field in message.DESCRIPTOR.fields:
        name, value, kind = prefix + field.name, getattr(message, field.name), _kind(field)
        unset = field.has_presence and not message.HasField(field.name)
        if is_map(field):
            for key in sorted(value):
                yield from _cells(value[key], f"{name}.{key}.") if kind else [(f"{name}.{key}", value[key])]
        elif kind:
            if not (unset or is_repeated(field) or kind == "Any"):
                yield from _cells(value, f"{name}.")
        elif is_repeated(field):
            yield name, [_plain(field, item) for item in value]
        else:
            # NaN, so that a column of numbers is one of floats even where every cell is empty.
            missing = float("nan") if field.type == field.TYPE_DOUBLE else None
            yield name, missing if unset else _plain(field, value)


def _plain(field: Any, value: Any) -> Any:
    return enums.words(field.enum_type).get(value) if field.enum_type else value


def _kind(field: Any) -> str:
    """The name of the message that a field, a list or a map holds, or "" for plain values."""
    element = field.message_type.fields_by_name["value"] if is_map(field) else field
    return element.message_type.name if element.message_type else ""
