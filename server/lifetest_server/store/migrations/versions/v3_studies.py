"""Version 3: saved studies."""

from alembic import op
from sqlalchemy import Boolean, Column, ForeignKey, Integer, LargeBinary, Text, UniqueConstraint

revision = "3"
down_revision = "2"

_TEXTS = ("name", "folded_name", "kind", "kind_name", "headline", "file_name", "version", "saved_at", "saved_by")


def upgrade() -> None:
    op.create_table("contents", Column("hash", Text, primary_key=True), Column("content", LargeBinary, nullable=False))
    op.create_table(
        "studies",
        Column("number", Integer, primary_key=True),
        Column("id", Text, nullable=False),
        Column("revision", Integer, nullable=False),
        *(Column(name, Text, nullable=False) for name in _TEXTS),
        Column("starts_runs", Boolean, nullable=False),
        Column("request_hash", Text, nullable=False),
        *(
            Column(part, Text, ForeignKey("contents.hash", name=f"studies_{part}"), nullable=False)
            for part in ("subject", "result", "file", "form")
        ),
        UniqueConstraint("id", "revision", name="studies_revision"),
    )
