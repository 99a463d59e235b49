"""The one exception that the client raises, and its one warning."""

from typing import Any, Self

import grpc

from lifetest.v1.common_pb2 import Error

ERROR_TRAILER = "lifetest-error-bin"


class LifetestError(Exception):
    """A refused or failed call.

    `reason` is a stable string to branch on, such as "NO_FINITE_ESTIMATE". `code` is the gRPC status.
    `field` and `row` (from 1) point at the input at fault, when there is one.
    """

    def __init__(
        self,
        message: str,
        reason: str = "INVALID_ARGUMENT",
        code: grpc.StatusCode = grpc.StatusCode.INVALID_ARGUMENT,
        field: str = "",
        row: int | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.reason = reason
        self.code = code
        self.field = field
        self.row = row

    def __repr__(self) -> str:
        return f"LifetestError({self.reason}: {self.message})"

    @classmethod
    def from_message(cls, error: Error) -> Self:
        row = error.row if error.HasField("row") else None
        return cls(error.message, error.reason, grpc.StatusCode[error.code], error.field, row)

    @classmethod
    def from_rpc_error(cls, failure: Any, target: str) -> Self:
        for key, value in tuple(failure.trailing_metadata() or ()):
            if key == ERROR_TRAILER:
                return cls.from_message(Error.FromString(value))
        code, details = failure.code(), failure.details()
        if code == grpc.StatusCode.UNAVAILABLE:
            details = f"cannot reach a Lifetest server at {target}; is `lifetest serve` running? ({details})"
        return cls(details or code.name, code.name, code)


class DoubtWarning(UserWarning):
    """Something in a DataFrame was set aside or guessed, and could change the answer."""
