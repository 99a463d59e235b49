"""A sheet with a row for each event or reading, such as a run's own export."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from lifetest_server.tables import words
from lifetest_server.tables.dates import holds_dates, is_time_of_day, moment_texts
from lifetest_server.tables.logged import Lab, SheetEvent
from lifetest_server.tables.numbers import is_numeric
from lifetest_server.tables.roles import Roles
from lifetest_server.tables.status import holds_flags, names_no_mode, status_key
from lifetest_server.tables.table import Column, Table
from lifetest_server.tables.times import Times

# Of an export, by their exact headers; the others go by their topics.
_OWN_FIELDS = ("event_id", "voids", "reclassifies", "passed")
_TOPICS = ("operator", "relevant", "replacement")
_TEXTS = ("mode", "note", "operator", "replacement", "event_id", "voids", "reclassifies")
# The apostrophe by which an export keeps a spreadsheet from running text as a formula.
_GUARD = re.compile(r"""(?:^|(?<=[;\t\r\n]))'(?=[ \t\r\n"]{0,64}[=+\-@＝＋－＠])""")


def row_events(table: Table, roles: Roles, times: Times, lab: Lab) -> tuple[list[SheetEvent], dict[Column, str]]:
    """The events, and the role of each column that was used."""
    _find_roles(table, roles, lab)
    size = len(table.rows)
    values = times.read_ages(roles["time"], required=False).tolist() if "time" in roles else [math.nan] * size
    times.agree_with_rows(roles.others)
    moments = dates_of(table, roles, lab)
    texts = {name: _texts(roles[name], exact="event_id" in roles) for name in (*_TEXTS, "unit") if name in roles}
    flags = {name: _flags(roles[name]) for name in ("relevant", "passed") if name in roles}
    if "replacement" in texts:
        lab = replace(lab, serials=[*dict.fromkeys([*lab.serials, *filter(None, texts["replacement"])])])
    serials = {cell: lab.serial(cell) or cell for cell in set(texts.get("unit", ()))}
    events, unread = [], []
    for index, row in enumerate(table.rows.tolist()):
        fields: dict[str, Any] = {name: column[index] for name, column in (texts | flags).items()}
        fields["unit"] = serials.get(fields.get("unit", ""), "")
        time = None if math.isnan(values[index]) else values[index]
        event = _with_kind(SheetEvent(row, "", time=time, at=moments[index], **fields), table, roles, index, lab)
        if event.kind == "reading" and event.time is None:
            unread.append(index)
        else:
            events.append(_with_only_unit(event, lab))
    table.leave_out(table.rows[unread], "as holding no reading")
    named = {column: role for role, column in roles.items()}
    return events, {column: "field" if role in (*_OWN_FIELDS, *_TOPICS) else role for column, role in named.items()}


def find_dates(roles: Roles, lab: Lab) -> None:
    """The column of dates, and perhaps another with their times of day."""
    dated = [column for column in roles.free if holds_dates(column) and words.plain(column.name) != "recorded at"]
    named = [column for column in dated if column.header.topic == "date"]
    roles.choose("date", named or dated)
    roles.choose("date", [column for column in roles.free if column.name == "at"])
    clocks = [column for column in roles.free if is_time_of_day(column)] if "date" in roles else []
    # Under "Run time", 07:30 is a duration.
    others = lab.clock == "calendar" or any(
        is_numeric(column) for column in roles.free if column.header.meaning != "unit"
    )
    beside = [c for c in clocks if c.header.topic == "time_of_day" or (others and c.number == roles["date"].number + 1)]
    roles.choose("time_of_day", beside[:1])


def dates_of(table: Table, roles: Roles, lab: Lab) -> list[str]:
    if "date" not in roles:
        return [""] * len(table.rows)
    return moment_texts(table, roles["date"], roles.get("time_of_day"), midnight=lab.clock == "calendar")


def _find_roles(table: Table, roles: Roles, lab: Lab) -> None:
    def where(test: Callable[[Column], object]) -> list[Column]:
        return [column for column in roles.free if test(column)]

    for name in _OWN_FIELDS:
        roles.choose(name, [column for column in roles.free if column.name.casefold() == name])
    for topic in ("mode", "note", *_TOPICS):
        roles.choose(topic, [column for column in roles.free if column.header.topic == topic][:1])
    roles.choose("mode", [column for column in roles.free if column.header.topic == "reason"][:1])
    find_dates(roles, lab)
    naming = where(lambda column: column.distinct and all(map(lab.serial, column.distinct[:20])))
    headed = roles.headed("unit")
    roles.choose("unit", [column for column in headed if column in naming][:1] or headed)
    roles.choose("unit", [column for column in naming if not is_numeric(column)])
    roles.choose("status", where(lambda column: column.name.casefold() == "kind"))
    roles.choose("status", roles.headed("status", "state", "failed") or where(lambda c: c.header.topic == "kind"))
    roles.choose("status", where(lambda c: c.distinct and all(lab.kind(x, table.options) for x in c.distinct[:50])))
    if lab.clock != "calendar":
        roles.choose("time", where(lambda column: column.header.topic in ("meter", "trial")))
        roles.choose("time", roles.headed("time", "failure_times") or roles.headed("value"))
    elif not roles.get("date"):
        roles.require("date")
    if lab.clock != "calendar" and ("status" not in roles or lab.clock != "meters" or where(is_numeric)):
        roles.require("time")
    if lab.clock == "meters" and len(lab.serials) > 1 and "time" in roles:
        roles.require("unit")
    if lab.clock != "meters" and not roles.keys() & {"mode", "passed"}:
        roles.require("status")


def _with_kind(event: SheetEvent, table: Table, roles: Roles, index: int, lab: Lab) -> SheetEvent:
    status, options = roles.get("status"), table.options
    cell = status.cells[index] if status else ""
    key, kind = status_key(cell), lab.kind(cell, options) if cell else None
    if not lab.clock and kind not in ("trial", "void", "reclassify"):
        passed = True if key in words.PASSED else False if kind in ("failure", "non_relevant") else event.passed
        if passed is None and options.failure_values is None:
            remedy = "list the values that mean a failed trial in `failure_values`"
            raise (status or roles["time"]).refusal(index, f"does not say whether the trial passed; {remedy}")
        relevant = False if kind == "non_relevant" else event.relevant
        return replace(event, kind="trial", passed=passed is not False, relevant=relevant if passed is False else None)
    if kind is None and status and holds_flags(status) and status.header.meaning == "failed" and key in words.YES:
        kind = "failure"
    elif kind is None and cell.casefold() in words.MISSING and not names_no_mode(event.mode):
        table.note("A row with a failure mode and no event was taken as a failure.")
        kind = "failure"
    elif kind is None and lab.clock == "meters":
        denied = status is not None and status.header.meaning == "failed" and key in words.NO
        kind = "reading" if denied or options.failure_values or cell.casefold() in words.MISSING else None
    if kind is None:
        remedy = "write failure, reading, withdrawal, restart, pause, resume or clock, or list it in `failure_values`"
        raise (status or roles["mode"]).refusal(index, f"is not an event; {remedy} or `suspension_values`")
    if kind == "non_relevant":
        return replace(event, kind="failure", relevant=False)
    keeps_relevance = kind in ("failure", "reclassify", "trial")
    return replace(event, kind=kind, relevant=event.relevant if keeps_relevance else None)


def _with_only_unit(event: SheetEvent, lab: Lab) -> SheetEvent:
    if event.unit.casefold() in ("all", "stand", "rig", *words.MISSING) and event.unit not in lab.serials:
        event = replace(event, unit="")
    needs_unit = event.kind in ("reading", "failure", "withdrawal", "restart", "start")
    return replace(event, unit=lab.serials[0]) if needs_unit and not event.unit and len(lab.serials) == 1 else event


def _texts(column: Column, exact: bool) -> list[str]:
    """Outside an export, a dash or "none" stands for nothing."""
    blank = () if exact or column.header.meaning == "unit" else words.MISSING
    return ["" if cell.casefold() in blank else _GUARD.sub("", cell) for cell in column.cells]


def _flags(column: Column) -> list[bool | None]:
    meanings: dict[str, bool | None] = dict.fromkeys(column.cells)
    for cell in column.distinct:
        key = status_key(cell)
        if key not in words.YES | words.NO and words.EVENTS.get(key) != "non_relevant" and key != "relevant":
            raise column.refusal_of(cell, "is neither yes nor no")
        meanings[cell] = key in words.YES or key == "relevant"
    return [meanings[cell] for cell in column.cells]
