"""The ways a request can be refused. Each has a gRPC status and a stable reason."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar


class RefusalError(Exception):
    code: ClassVar[str] = "INVALID_ARGUMENT"
    reason: ClassVar[str] = "INVALID_ARGUMENT"

    def __init__(self, problem: str, field: str = "", row: int | None = None) -> None:
        """`row` counts from 1, as people do."""
        place = field if row is None else f"{field}, row {row}"
        super().__init__(f"{place}: {problem}" if place else problem)
        self.problem = problem
        self.field = field
        self.row = row

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problem, self.field, self.row)


class InvalidInputError(RefusalError):
    """The request is wrong in itself."""


class LimitExceededError(RefusalError):
    reason = "LIMIT_EXCEEDED"


class NoFiniteEstimateError(RefusalError):
    code = "FAILED_PRECONDITION"
    reason = "NO_FINITE_ESTIMATE"


class NotApplicableError(RefusalError):
    """The method is not defined for these data."""

    code = "FAILED_PRECONDITION"
    reason = "NOT_APPLICABLE"


class NoSuchPlanError(RefusalError):
    """No plan meets the requirement within the given constraints."""

    reason = "NO_SUCH_PLAN"


class NumericRangeError(RefusalError):
    code = "OUT_OF_RANGE"
    reason = "NUMERIC_RANGE"


class NotFoundError(RefusalError):
    code = reason = "NOT_FOUND"


class ConflictError(RefusalError):
    """An id was used before, with other content."""

    code = "ALREADY_EXISTS"
    reason = "ID_CONFLICT"


class StudyChangedError(ConflictError):
    """Someone else has saved the revision that this save was to be."""

    reason = "STUDY_CHANGED"


class StudyAlteredError(RefusalError):
    code = "FAILED_PRECONDITION"
    reason = "STUDY_ALTERED"


class ImpossibleEventError(RefusalError):
    reason = "IMPOSSIBLE_EVENT"


class RunClosedError(RefusalError):
    code = "FAILED_PRECONDITION"
    reason = "RUN_CLOSED"


class RunAlteredError(RefusalError):
    code = "FAILED_PRECONDITION"
    reason = "RUN_ALTERED"

    @classmethod
    def of(cls, problems: Sequence[str]) -> "RunAlteredError":
        return cls(
            f"the stored run was changed outside Lifetest, or the database is damaged. {' '.join(problems[:3])} "
            "Restore it from a back-up; its events can still be listed",
            "run_id",
        )


class UnavailableError(RefusalError):
    code = reason = "UNAVAILABLE"


class DatabaseUnavailableError(UnavailableError):
    reason = "DATABASE_UNAVAILABLE"


class NewerSchemaError(RefusalError):
    code = "FAILED_PRECONDITION"
    reason = "NEWER_SCHEMA"


class OverloadedError(RefusalError):
    code = "RESOURCE_EXHAUSTED"
    reason = "OVERLOADED"


class CancelledError(RefusalError):
    code = reason = "CANCELLED"


class UnauthenticatedError(RefusalError):
    code = reason = "UNAUTHENTICATED"


class PermissionDeniedError(RefusalError):
    code = reason = "PERMISSION_DENIED"


class InternalError(RefusalError):
    code = reason = "INTERNAL"


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put a refusal's field inside `place`, for a check that does not know where its value came from."""
    try:
        yield
    except RefusalError as refusal:
        field = ".".join(filter(None, (place, refusal.field)))
        raise type(refusal)(refusal.problem, field, refusal.row) from None
