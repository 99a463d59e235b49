"""Saved studies. Rows are only ever added, and the key of id and revision makes two savers take turns."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from hashlib import sha256
from typing import Any

from sqlalchemy import Connection, Row, exc, exists, insert, select
from sqlalchemy.dialects import postgresql, sqlite

from lifetest_server.basics.errors import ConflictError, NotFoundError, StudyAlteredError, StudyChangedError
from lifetest_server.store import limits
from lifetest_server.store.database import Database
from lifetest_server.store.names import folded
from lifetest_server.store.schema import contents, now, studies


@dataclass(frozen=True)
class Attempt:
    """What tells the repeat of a save from another save of the same revision."""

    id: str
    revision: int
    request_hash: str
    saved_by: str


@dataclass(frozen=True)
class Parts:
    """The large parts of a revision. Each is stored once, however many revisions share it."""

    subject: bytes
    result: bytes
    file: bytes
    form: bytes


@dataclass(frozen=True)
class Description:
    name: str
    kind: str
    kind_name: str
    headline: str
    starts_runs: bool
    file_name: str
    version: str


@dataclass(frozen=True)
class StoredStudy:
    head: Row[Any]
    parts: Parts
    revisions: Sequence[Row[Any]]  # the latest first


class StudyStore:
    def __init__(self, database: Database) -> None:
        self._database = database

    def is_saved(self, attempt: Attempt) -> bool:
        """True if this very save is stored, and False if it is the study's next. Any other is refused."""
        with self._database.reading() as connection:
            revisions = _revisions(connection, attempt.id)
        latest = revisions[0].revision if revisions else 0
        if attempt.revision == latest + 1:
            limits.STUDY_REVISIONS.check(attempt.revision, "base_revision", "Save it as a new study")
            return False
        if attempt.revision > latest:
            raise _missing(attempt.id, latest, "base_revision")
        taken = next(row for row in revisions if row.revision == attempt.revision)
        if (taken.request_hash, taken.saved_by) == (attempt.request_hash, attempt.saved_by):
            return True
        last = f"{revisions[0].saved_by} saved revision {latest} at {revisions[0].saved_at}"
        ways_on = f"To save over it, which keeps it as a revision, give `base_revision` {latest}; or use another id"
        if attempt.revision == 1:
            raise ConflictError(f"{attempt.id!r} is already the id of a study: {last}. {ways_on}", "study_id")
        raise StudyChangedError(f"the study has changed since you opened it: {last}. {ways_on}", "base_revision")

    def add(self, attempt: Attempt, description: Description, parts: Parts) -> None:
        size = sum(map(len, vars(parts).values()))
        limits.STUDY_BYTES.check(size, "subject")
        hashes = {name: sha256(content).hexdigest() for name, content in vars(parts).items()}
        row = vars(attempt) | vars(description) | hashes | {"folded_name": folded(description.name)}
        with suppress(exc.IntegrityError), self._database.writing(size=size) as connection:
            _keep(connection, {hashes[name]: content for name, content in vars(parts).items()})
            connection.execute(insert(studies), row | {"saved_at": now()})
        # Another save may have taken the revision first.
        if not self.is_saved(attempt):
            raise RuntimeError("the revision was neither stored nor taken")

    def get(self, study_id: str, revision: int | None = None) -> StoredStudy:
        with self._database.reading() as connection:
            revisions = _revisions(connection, study_id)
            head = next((row for row in revisions if revision in (None, row.revision)), None)
            if head is None:
                raise _missing(study_id, revisions[0].revision if revisions else 0, "revision")
            hashes = [getattr(head, part.name) for part in fields(Parts)]
            rows = connection.execute(select(contents).where(contents.c.hash.in_(hashes))).all()
        # By what the bytes are now, so that a damaged part counts as missing.
        found = {sha256(row.content).hexdigest(): row.content for row in rows}
        if not found.keys() >= set(hashes):
            raise StudyAlteredError(
                f"revision {head.revision} was changed outside Lifetest, or the database is damaged. "
                "Restore it from a back-up, or open another revision",
                "study_id",
            )
        return StoredStudy(head, Parts(*(found[name] for name in hashes)), revisions)

    def matching(
        self,
        most: int,
        before: int | None,
        name_contains: str = "",
        kinds: Sequence[str] = (),
        starts_runs: bool | None = None,
    ) -> Sequence[Row[Any]]:
        """The latest revision of each study that matches, the last saved first."""
        later = studies.alias()
        query = select(studies).where(
            ~exists().where(later.c.id == studies.c.id, later.c.revision > studies.c.revision)
        )
        if before is not None:
            query = query.where(studies.c.number < before)
        if name_contains:
            query = query.where(studies.c.folded_name.contains(folded(name_contains), autoescape=True))
        if kinds:
            query = query.where(studies.c.kind.in_(set(kinds)))
        if starts_runs is not None:
            query = query.where(studies.c.starts_runs == starts_runs)
        with self._database.reading() as connection:
            return connection.execute(query.order_by(studies.c.number.desc()).limit(most)).all()


def _revisions(connection: Connection, study_id: str) -> Sequence[Row[Any]]:
    return connection.execute(select(studies).where(studies.c.id == study_id).order_by(studies.c.revision.desc())).all()


def _keep(connection: Connection, by_hash: dict[str, bytes]) -> None:
    held = set(connection.scalars(select(contents.c.hash).where(contents.c.hash.in_(by_hash))))
    insert_into = postgresql.insert if connection.dialect.name == "postgresql" else sqlite.insert
    # In one order, so that two saves with the same parts can't wait for each other.
    for name in sorted(by_hash.keys() - held):
        connection.execute(insert_into(contents).on_conflict_do_nothing(), {"hash": name, "content": by_hash[name]})


def _missing(study_id: str, latest: int, field: str) -> NotFoundError:
    if not latest:
        return NotFoundError(f"there is no study {study_id!r}", "study_id")
    return NotFoundError(f"the study {study_id!r} has no such revision; its latest is {latest}", field)
