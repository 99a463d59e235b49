"""Version 2: clocks, dated and reclassified events, a hash beside each event, and a seal on each run.

The hashes are spelt out here, since a migration must not change with the code.
"""

import hashlib
import json

from alembic import op
from sqlalchemy import Boolean, Column, Connection, Double, Text, text

revision = "2"
down_revision = "1"

_TEXTS = {"runs": ("timekeeping", "seal"), "events": ("at", "reclassifies", "replacement", "hash")}
_LOG = text(
    "SELECT event_id, kind, unit, time, mode, note, passed, voids, operator, sequence, recorded_at, recorded_by "
    "FROM events WHERE run = :run ORDER BY sequence"
).columns(passed=Boolean, time=Double)


def upgrade() -> None:
    for table, names in _TEXTS.items():
        for name in names:
            op.add_column(table, Column(name, Text, nullable=False, server_default=""))
    op.add_column("events", Column("relevant", Boolean))
    op.add_column("runs", Column("time_on_test", Double))
    connection = op.get_bind()
    for number in connection.scalars(text("SELECT number FROM runs")).all():
        _fill_in(connection, number)


def _fill_in(connection: Connection, number: int) -> None:
    key = {"run": number}
    run = connection.execute(text("SELECT * FROM runs WHERE number = :run"), key).one()
    labels = sorted(map(tuple, connection.execute(text("SELECT name, value FROM labels WHERE run = :run"), key)))
    chain = _chained("", [run.id, run.name, labels, run.scheme, run.time_unit, _parsed(run.units), run.plan])
    hashes = []
    for event in connection.execute(_LOG, key):
        chain = _chained(chain, list(event))
        hashes.append({**key, "sequence": event.sequence, "hash": chain})
    if hashes:
        connection.execute(text("UPDATE events SET hash = :hash WHERE run = :run AND sequence = :sequence"), hashes)
    seal = _chained("", [run.id, run.created_at, run.created_by])
    if run.closed_at:
        seal = _chained(seal, [run.log_hash, run.closed_at, run.closed_by, run.closing_note])
    plan = _parsed(run.plan)
    is_a_time = run.scheme and (not isinstance(plan, dict) or plan.get("shape", 1) == 1)
    connection.execute(
        text("UPDATE runs SET seal = :seal, time_on_test = :time WHERE number = :run"),
        {**key, "seal": seal, "time": run.total_time if is_a_time else None},
    )


def _parsed(content: str) -> object:
    """One damaged run must not keep the others from opening."""
    try:
        return json.loads(content)
    except ValueError:
        return None


def _chained(earlier: str, values: object) -> str:
    return hashlib.sha256((earlier + json.dumps(values, separators=(",", ":"), default=repr)).encode()).hexdigest()
