"""Events as they are sent, made into the entries that a run's log keeps."""

from dataclasses import replace
from datetime import UTC, datetime

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.runs import limits
from lifetest_server.runs.events import EventKind
from lifetest_server.runs.setup import Setup
from lifetest_server.store.records import LogEntry

_REASONS = {EventKind.VOID: "the event is void", EventKind.RECLASSIFY: "the failure is judged again"}


def checked_entry(entry: LogEntry) -> LogEntry:
    for name in ("event_id", "unit", "mode", "operator", "replacement"):
        limits.NAME_LENGTH.check(len(getattr(entry, name)), name)
    limits.NOTE_LENGTH.check(len(entry.note), "note")
    kind = EventKind(checks.given(entry.kind or None, "kind"))
    if kind in _REASONS and not entry.note.strip():
        raise InvalidInputError(f"is required: say why {_REASONS[kind]}", "note")
    if kind == EventKind.RECLASSIFY and not entry.operator.strip():
        raise InvalidInputError("is required: say who judged the failure again", "operator")
    if entry.replacement and not entry.replacement.strip():
        raise InvalidInputError("must not be blank", "replacement")
    # Minus zero would not come back from every database as it went in.
    return entry if entry.time is None else replace(entry, time=entry.time + 0.0)


def dated(entry: LogEntry, setup: Setup) -> LogEntry:
    """With its moment in the run's zone, so that two spellings of one moment are one event."""
    return replace(entry, at=setup.keeping.moment(entry.at, datetime.now(UTC))) if entry.at else entry
