"""Version 1: runs with their labels, logs and verdicts, and tokens."""

from alembic import op
from sqlalchemy import Boolean, Column, Double, ForeignKey, Integer, Text, UniqueConstraint

revision = "1"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "runs",
        Column("number", Integer, primary_key=True),
        Column("id", Text, nullable=False),
        Column("name", Text, nullable=False),
        Column("scheme", Text, nullable=False),
        Column("time_unit", Text, nullable=False),
        Column("units", Text, nullable=False),
        Column("plan", Text, nullable=False),
        Column("created_at", Text, nullable=False),
        Column("created_by", Text, nullable=False),
        Column("closed_at", Text, nullable=False),
        Column("closed_by", Text, nullable=False),
        Column("closing_note", Text, nullable=False),
        Column("sequence", Integer, nullable=False),
        Column("log_hash", Text, nullable=False),
        Column("verdict", Text, nullable=False),
        Column("total_time", Double, nullable=False),
        Column("failure_count", Integer, nullable=False),
        UniqueConstraint("id", name="runs_id"),
    )
    op.create_table(
        "labels",
        Column("run", Integer, ForeignKey("runs.number", name="labels_run"), primary_key=True),
        Column("name", Text, primary_key=True),
        Column("value", Text, nullable=False),
    )
    op.create_table(
        "events",
        Column("run", Integer, ForeignKey("runs.number", name="events_run"), primary_key=True),
        Column("sequence", Integer, primary_key=True),
        Column("event_id", Text, nullable=False),
        Column("kind", Text, nullable=False),
        Column("unit", Text, nullable=False),
        Column("time", Double),
        Column("mode", Text, nullable=False),
        Column("note", Text, nullable=False),
        Column("passed", Boolean),
        Column("voids", Text, nullable=False),
        Column("operator", Text, nullable=False),
        Column("recorded_at", Text, nullable=False),
        Column("recorded_by", Text, nullable=False),
        UniqueConstraint("run", "event_id", name="events_id"),
    )
    op.create_table(
        "verdicts",
        Column("run", Integer, ForeignKey("runs.number", name="verdicts_run"), primary_key=True),
        Column("sequence", Integer, primary_key=True),
        Column("verdict", Text, nullable=False),
        Column("recorded_at", Text, nullable=False),
        Column("time", Double),
        Column("total_time", Double),
        Column("failure_count", Integer),
    )
    op.create_table(
        "tokens",
        Column("name", Text, primary_key=True),
        Column("hash", Text, nullable=False),
        Column("role", Text, nullable=False),
        Column("created_at", Text, nullable=False),
        Column("revoked_at", Text, nullable=False),
        UniqueConstraint("hash", name="tokens_hash"),
    )
    op.create_index("labels_by_value", "labels", ["name", "value"])
