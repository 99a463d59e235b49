"""The tables as the code uses them. A change here needs a migration; a test holds the two together.

Moments are RFC 3339 text in UTC, which reads the same in every database.
"""

from datetime import UTC, datetime

from sqlalchemy import (
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
)

metadata = MetaData()

runs = Table(
    "runs",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("scheme", Text, nullable=False),
    Column("time_unit", Text, nullable=False),
    Column("units", Text, nullable=False),  # a JSON list
    Column("plan", Text, nullable=False),  # protobuf's JSON form, or empty
    Column("created_at", Text, nullable=False),
    Column("created_by", Text, nullable=False),
    Column("closed_at", Text, nullable=False),
    Column("closed_by", Text, nullable=False),
    Column("closing_note", Text, nullable=False),
    Column("sequence", Integer, nullable=False),
    Column("log_hash", Text, nullable=False),
    Column("timekeeping", Text, nullable=False, server_default=""),  # a JSON object, or empty
    Column("seal", Text, nullable=False, server_default=""),
    # These follow from the log, and are kept so that a list needs no replay.
    Column("verdict", Text, nullable=False),
    Column("total_time", Double, nullable=False),
    Column("failure_count", Integer, nullable=False),
    Column("time_on_test", Double),
    UniqueConstraint("id", name="runs_id"),
)
labels = Table(
    "labels",
    metadata,
    Column("run", Integer, ForeignKey("runs.number", name="labels_run"), primary_key=True),
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
    Index("labels_by_value", "name", "value"),
)
events = Table(
    "events",
    metadata,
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
    Column("at", Text, nullable=False, server_default=""),  # with the offset of the run's zone
    Column("relevant", Boolean),
    Column("reclassifies", Text, nullable=False, server_default=""),
    Column("replacement", Text, nullable=False, server_default=""),
    Column("hash", Text, nullable=False, server_default=""),  # of the chain, up to and with this event
    UniqueConstraint("run", "event_id", name="events_id"),
)
verdicts = Table(
    "verdicts",
    metadata,
    Column("run", Integer, ForeignKey("runs.number", name="verdicts_run"), primary_key=True),
    Column("sequence", Integer, primary_key=True),
    Column("verdict", Text, nullable=False),
    Column("recorded_at", Text, nullable=False),
    Column("time", Double),
    Column("total_time", Double),
    Column("failure_count", Integer),
)
tokens = Table(
    "tokens",
    metadata,
    Column("name", Text, primary_key=True),
    Column("hash", Text, nullable=False),
    Column("role", Text, nullable=False),
    Column("created_at", Text, nullable=False),
    Column("revoked_at", Text, nullable=False),
    UniqueConstraint("hash", name="tokens_hash"),
)
contents = Table(
    "contents",
    metadata,
    Column("hash", Text, primary_key=True),  # SHA-256
    Column("content", LargeBinary, nullable=False),
)
studies = Table(
    "studies",
    metadata,
    Column("number", Integer, primary_key=True),
    Column("id", Text, nullable=False),
    Column("revision", Integer, nullable=False),
    Column("name", Text, nullable=False),
    Column("folded_name", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("kind_name", Text, nullable=False),
    Column("headline", Text, nullable=False),
    Column("file_name", Text, nullable=False),
    Column("version", Text, nullable=False),
    Column("saved_at", Text, nullable=False),
    Column("saved_by", Text, nullable=False),
    Column("starts_runs", Boolean, nullable=False),
    Column("request_hash", Text, nullable=False),
    Column("subject", Text, ForeignKey("contents.hash", name="studies_subject"), nullable=False),  # a Subject message
    Column("result", Text, ForeignKey("contents.hash", name="studies_result"), nullable=False),  # part of a Study one
    Column("file", Text, ForeignKey("contents.hash", name="studies_file"), nullable=False),
    Column("form", Text, ForeignKey("contents.hash", name="studies_form"), nullable=False),
    UniqueConstraint("id", "revision", name="studies_revision"),
)


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
