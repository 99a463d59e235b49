"""A life law in the short form of a model file."""

import math
from typing import Any

from lifetest import enums
from lifetest.messages import is_map
from lifetest.v1 import common_pb2, life_data_pb2

# They belong to the file that was read, and the model has a unit of its own.
_LABELS = ("file_rows", "time_unit")
_OF_EACH_ROW = ("count", "entry", "time_errors", "seen_until")


def written_law(law: common_pb2.LifeModel, run_id: str = "") -> dict[str, Any]:
    """With a `run_id`, that run is named in place of the law's data."""
    fields = _fields(law, "data", "parts")
    fields |= fields.pop("parameters", {})
    if law.parts:
        fields[fields.pop("form")] = [written_law(part) for part in law.parts]
    if law.HasField("data"):
        fields["data"] = {"run_id": run_id} if run_id else _written_data(law.data)
    return fields


def _written_data(data: life_data_pb2.LifeData) -> dict[str, Any]:
    fields = _fields(data, *_LABELS)
    if set(data.count) == {1}:
        del fields["count"]
    rows = list(zip(fields.get("lower", ()), fields.get("upper", ()), strict=True))
    if fields.keys() & _OF_EACH_ROW or any(upper not in (lower, math.inf) for lower, upper in rows):
        return fields
    ends = {
        "failures": [lower for lower, upper in rows if upper == lower],
        "suspensions": [lower for lower, upper in rows if upper != lower],
    }
    return {name: it for name, it in (ends | fields).items() if it != [] and name not in ("lower", "upper")}


def _fields(message: Any, *left_out: str) -> dict[str, Any]:
    return {field.name: _value(field, value) for field, value in message.ListFields() if field.name not in left_out}


def _value(field: Any, value: Any) -> Any:
    if is_map(field):
        return dict(sorted(value.items()))
    if field.is_repeated:
        return list(value)
    if field.enum_type:
        return enums.words(field.enum_type).get(value)
    return _fields(value) if field.message_type else value
