"""The fields of the responses that look like a probability statement, named by their paths in the descriptors."""

import re
from functools import cache

from lifetest.contract import methods

# A message that means the same wherever it is held starts a path of its own, as a response does.
_SELF_CONTAINED = {"Cell", "Finding", "LifeData", "ReadOptions", "Run"}
_P_VALUE = re.compile(r"p_value|(^|_)p$")
_BOUND = re.compile(r"(^|_)(lower|upper)(_|$)")


@cache
def _messages():
    """Every message that a response can hold, by name, and the names of those that start a path."""
    pending = [method.response.DESCRIPTOR for method in methods().values()]
    roots, found = {message.name for message in pending} | _SELF_CONTAINED, {}
    while pending:
        message = pending.pop()
        if message.name not in found:
            found[message.name] = message
            pending += filter(None, map(_held, message.fields))
    return found, roots


def _held(field):
    message = field.message_type
    if message and message.GetOptions().map_entry:
        return message.fields_by_name["value"].message_type
    # A subject is a request, and states nothing.
    return None if message and message.name == "Subject" else message


def statements():
    """The path of every Estimate, p-value and pair of bounds. A pair goes by the name of its lower end."""
    messages, roots = _messages()

    def walk(message, path, above):
        for field in message.fields:
            held, name = _held(field), field.name
            if held is None:
                paired = "upper" in name and name.replace("upper", "lower") in message.fields_by_name
                if field.type == field.TYPE_DOUBLE and not paired and (_P_VALUE.search(name) or _BOUND.search(name)):
                    yield f"{path}.{name}"
            elif held.name == "Estimate":
                yield f"{path}.{name}"
            elif held.name not in roots | above:
                yield from walk(held, f"{path}.{name}", above | {held.name})

    return {path for root in roots for path in walk(messages[root], root, set())}


def shortest(path):
    """The name that `statements` gives a field: Finding.mtbf for Run.shown.mtbf."""
    messages, roots = _messages()
    root, *names = path.split(".")
    message, parts = messages[root], [root]
    for name in names:
        message = _held(message.fields_by_name[name])
        parts = [message.name] if message and message.name in roots else [*parts, name]
    return ".".join(parts)
