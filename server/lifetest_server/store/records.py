"""What the store keeps of a run, and the hashes over it.

A field that schema 1 lacked enters a hash only when it is set, so the hashes of schema 1 stay valid.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace

from lifetest_server.runs.events import Event, EventKind
from lifetest_server.runs.moments import is_date_alone
from lifetest_server.runs.setup import Setup
from lifetest_server.runs.verdict import Decision, Verdict

LATER_FIELDS = ("at", "relevant", "reclassifies", "replacement")


@dataclass(frozen=True)
class Definition:
    """`scheme` is U, R or M, or empty for trials. `plan` is protobuf's JSON form, or empty.

    `timekeeping` is a JSON object of the fields of Timekeeping that differ from their defaults, or empty.
    """

    id: str
    name: str
    labels: Mapping[str, str]
    scheme: str
    time_unit: str
    units: tuple[str, ...]
    plan: str
    timekeeping: str = ""

    @property
    def hash(self) -> str:
        values = [self.id, self.name, sorted(self.labels.items()), self.scheme, self.time_unit, self.units, self.plan]
        return _chained("", values + [self.timekeeping] * bool(self.timekeeping))


@dataclass(frozen=True)
class LogEntry:
    """The order of the fields is part of the log's hash, and so of the stored format."""

    event_id: str = ""
    kind: str = ""
    unit: str = ""
    time: float | None = None
    mode: str = ""
    note: str = ""
    passed: bool | None = None
    voids: str = ""
    operator: str = ""
    sequence: int = 0
    recorded_at: str = ""
    recorded_by: str = ""
    at: str = ""
    relevant: bool | None = None
    reclassifies: str = ""
    replacement: str = ""

    def event(self, setup: Setup) -> Event:
        at = setup.keeping.seconds(self.at) if self.at else None
        later = (at, self.relevant, self.reclassifies, self.replacement, is_date_alone(self.at))
        return Event(self.event_id, EventKind(self.kind), self.unit, self.time, self.passed, self.voids, *later)

    @property
    def as_sent(self) -> "LogEntry":
        return replace(self, sequence=0, recorded_at="", recorded_by="")

    @property
    def later_fields(self) -> dict[str, object]:
        return {name: value for name in LATER_FIELDS if (value := getattr(self, name)) not in ("", None)}

    def hash_after(self, earlier: str) -> str:
        first, later = list(vars(self).values())[: -len(LATER_FIELDS)], self.later_fields
        return _chained(earlier, [*first, later] if later else first)


@dataclass(frozen=True)
class VerdictChange:
    verdict: Verdict
    sequence: int
    recorded_at: str
    decision: Decision | None


@dataclass(frozen=True)
class Receipt:
    event_id: str
    sequence: int
    repeated: bool


def opening_seal(run_id: str, created_at: str, created_by: str) -> str:
    return _chained("", [run_id, created_at, created_by])


def closing_seal(opening: str, log_hash: str, closed_at: str, closed_by: str, note: str) -> str:
    return _chained(opening, [log_hash, closed_at, closed_by, note])


def _chained(earlier: str, values: object) -> str:
    # SQLite lets any column hold bytes, which must spoil the hash and not the check.
    text = json.dumps(values, separators=(",", ":"), default=repr)
    return hashlib.sha256((earlier + text).encode()).hexdigest()
