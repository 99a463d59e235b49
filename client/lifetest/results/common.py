# Generated from lifetest/v1/common.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result


class LifeModel(Result):
    'One life distribution with known parameters.'

    distribution: str | None
    parameters: dict[str, float]

    _comments = {
        'distribution': 'The family. Required.',
        'parameters': 'Its parameters by the names listed under Distribution. Any family also takes a threshold, the age before which nothing fails.',
    }


class Estimate(Result):
    'An estimated quantity with its confidence bounds.'

    probability: float | None
    time: float | None
    value: float
    lower: float | None
    upper: float | None
    standard_error: float | None
    exactness: str | None

    _comments = {
        'probability': 'For a B-life, the fraction failed by then, in (0, 1).',
        'time': 'For a function of time, the time.',
        'value': 'The point estimate. May be infinite.',
        'lower': "The lower bound; the end of the quantity's range when none exists. Unset when not computed.",
        'upper': "The upper bound; the end of the quantity's range when none exists. Unset when not computed.",
        'standard_error': 'The large-sample standard error, at least 0. Unset where it has no meaning.',
        'exactness': 'How far the confidence of these bounds can be relied on. Unset without bounds.',
    }


class Error(Result):
    'Why a call failed, or one item of a call whose other items succeeded. A failed call carries this in the trailer lifetest-error-bin, beside the standard google.rpc.ErrorInfo.'

    code: str
    reason: str
    message: str
    field: str
    row: int | None

    _comments = {
        'code': 'The name of the gRPC status code, such as INVALID_ARGUMENT.',
        'reason': 'A stable string to branch on, such as NO_FINITE_ESTIMATE.',
        'message': 'The cause and the remedy, for people.',
        'field': 'The request field at fault; empty when no one field is.',
        'row': 'The row at fault, counted from 1.',
    }
