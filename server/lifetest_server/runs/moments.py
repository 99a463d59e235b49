"""Dates and times as people write them, in a run's zone."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from lifetest_server.basics.errors import InvalidInputError

SECONDS = {
    spelling: seconds
    for spellings, seconds in (
        ("s sec secs second seconds", 1),
        ("min mins minute minutes", 60),
        ("h hr hrs hour hours ч час часы год години std stunden", 3600),
        ("d day days", 86_400),
        ("wk week weeks", 604_800),
    )
    for spelling in spellings.split()
}
# A rig's clock may be a little ahead of the server's.
_SKEW = timedelta(minutes=2)
_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)


def zone_named(name: str) -> tzinfo | None:
    try:
        return ZoneInfo(name) if name else None
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InvalidInputError(f"{name!r} is not a zone; write it as Europe/Berlin or UTC", "time_zone") from None


def is_date_alone(text: str) -> bool:
    return bool(_DATE.fullmatch(text.strip()))


def read_moment(text: str, zone: tzinfo | None, field: str, now: datetime | None = None) -> datetime:
    """The moment with its offset, which a later change to the zone's rules can't move. None may follow `now`."""
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        moment = None
    if moment is None or not _DATE.match(text.strip()) or not 1971 <= moment.year < 9999:
        raise InvalidInputError(f"{text[:60]!r} is not a date and time; write it as 2026-03-30T09:15", field)
    if moment.tzinfo is None and is_date_alone(text):
        moment = moment.replace(tzinfo=zone or UTC)
    elif moment.tzinfo is None:
        moment = _in_zone(moment, zone, field)
    moment = moment.astimezone(UTC).astimezone(zone or moment.tzinfo)
    moment = moment.replace(tzinfo=timezone(moment.utcoffset() or timedelta()))
    # Somewhere it is already tomorrow.
    allowed = timedelta(hours=14) if is_date_alone(text) and zone is None else _SKEW
    if now is not None and moment > now + allowed:
        present = now.astimezone(zone or moment.tzinfo)
        raise InvalidInputError(f"{written(moment)} is in the future: it is now {written(present)}", field)
    return moment


def written(moment: datetime) -> str:
    return moment.isoformat(" ", "minutes")


def _in_zone(local: datetime, zone: tzinfo | None, field: str) -> datetime:
    shown = written(local)
    if zone is None:
        raise InvalidInputError(f"{shown} needs its offset, such as +01:00, since the run has no `time_zone`", field)
    first, second = (local.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    if first.utcoffset() == second.utcoffset():
        return first
    if first.astimezone(UTC).astimezone(zone).replace(tzinfo=None) != local:
        raise InvalidInputError(f"{shown} does not exist in {zone}: the clocks were put forward over it", field)
    raise InvalidInputError(
        f"{shown} occurs twice in {zone}, as the clocks were put back; "
        f"write {written(first)} for the first or {written(second)} for the second",
        field,
    )
