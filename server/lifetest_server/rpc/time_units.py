"""Refuses a request whose lives come from data in different units of time, since no label converts a number."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from lifetest.messages import is_map
from lifetest_server.basics.errors import InvalidInputError


def check_time_units(request: Any) -> None:
    if "time_unit" not in request.DESCRIPTOR.fields_by_name or request.DESCRIPTOR.name == "AddTestedPartRequest":
        return
    tested = [(unit, owner) for unit, owner in _units(request, "") if unit]
    if len({request.time_unit, *(unit for unit, _ in tested)} - {""}) < 2:
        return
    # Loaded late, since few calls need the reader's words.
    from lifetest_server.tables.headers import standard_unit

    whole, of = (request.time_unit, "the whole is") if request.time_unit else (tested[0][0], "other data are")
    for unit, owner in tested:
        if standard_unit(unit) != standard_unit(whole):
            raise InvalidInputError(
                f"the data of {repr(owner) if owner else 'the life'} are in {unit}, but {of} in {whole}. Give both in "
                f"one unit, or give that life a time_factor, which is how many {unit} one unit of the whole is"
            )


def _units(message: Any, owner: str) -> Iterator[tuple[str, str]]:
    """Of each sample within a life, with the part whose life it is. A `time_factor` may be what converts it."""
    if message.DESCRIPTOR.name == "LifeModel":
        if message.HasField("time_factor"):
            return
        yield message.data.time_unit, owner
    for field, value in message.ListFields():
        if field.message_type and not is_map(field) and _holds_lives(field.message_type):
            for item in value if field.is_repeated else [value]:
                yield from _units(item, getattr(item, "name", "") or owner)


@cache
def _holds_lives(descriptor: Any) -> bool:
    reached = [descriptor]
    for message in reached:
        reached += {field.message_type for field in message.fields} - {None, *reached}
    return any(message.name == "LifeModel" for message in reached)
