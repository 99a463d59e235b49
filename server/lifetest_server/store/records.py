"""What the store keeps of a run."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace

from lifetest_server.runs.events import Event, EventKind
from lifetest_server.runs.progress import Decision, Verdict


@dataclass(frozen=True)
class Definition:
    """`scheme` is U, R or M, or empty for trials. `plan` is protobuf's JSON form, or empty."""

    id: str
    name: str
    labels: Mapping[str, str]
    scheme: str
    time_unit: str
    units: tuple[str, ...]
    plan: str

    @property
    def hash(self) -> str:
        return _chained(
            "", [self.id, self.name, sorted(self.labels.items()), self.scheme, self.time_unit, self.units, self.plan]
        )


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

    @property
    def event(self) -> Event:
        return Event(self.event_id, EventKind(self.kind), self.unit, self.time, self.passed, self.voids)

    @property
    def as_sent(self) -> "LogEntry":
        return replace(self, sequence=0, recorded_at="", recorded_by="")

    def hash_after(self, earlier: str) -> str:
        return _chained(earlier, list(vars(self).values()))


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


def _chained(earlier: str, values: object) -> str:
    return hashlib.sha256((earlier + json.dumps(values, separators=(",", ":"))).encode()).hexdigest()
