# Generated from lifetest/v1/common.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.life_data import LifeData


class LifeModel(Result):
    'One life law: a family with given parameters or fitted to a test, or a form that is made of other laws.'

    distribution: str | None
    parameters: dict[str, float]
    form: str | None
    parts: list[LifeModel]
    share: float | None
    truncated: bool | None
    time_factor: float | None
    hazard_factor: float | None
    data: LifeData | None
    total_time: float | None
    failures: int | None
    known_shape: float | None
    test: str | None
    fitted_as: str | None
    fit_error: FitError | None

    _comments = {
        'distribution': 'The family. Required, unless there is a form or a test.',
        'parameters': 'Its parameters by the names listed under Distribution. Any family also takes a threshold, the age before which nothing fails, and so does any form.',
        'form': 'In place of a family: how the law is made.',
        'parts': 'The laws that it is made of.',
        'share': 'The share of the units that have this life, in (0, 1]. Outside a mixture, the rest never fail.',
        'truncated': 'True to leave out the lives below 0, as for a normal law with a wide spread.',
        'time_factor': 'Units age this many times as fast, above 0.',
        'hazard_factor': 'Their hazard is this many times as high, above 0.',
        'data': 'A sample or a run to which the family is fitted, by default the Weibull. Results then have bounds where they can.',
        'total_time': 'In place of data, for a constant rate: the total time on test, above 0.',
        'failures': 'The failures in that time, at least 0.',
        'known_shape': "With data: hold the family's shape or spread at this value, above 0.",
        'test': 'A name for the test. Lives with the same name, or with the same failure times, share its error.',
        'fitted_as': 'With data: a law with more to it than the family, which is fitted as FitFieldModel does.',
        'fit_error': 'Beside parameters, in place of data: the error of the fit that gave them. Fits under stresses, by modes or groups, of returns, of degradation and of over 20,000 rows set it. Leave it out to take the law as known.',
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


class FitError(Result):
    'The error of a fitted family, from which calculations that use it get approximate bounds.'

    failures: int
    location: float
    log_shape: float
    correlation: float
    coefficients: int
    unfinished: float
    source: str

    _comments = {
        'failures': 'The failures that the fit rests on, at least 1.',
        'location': "The standard error of the family's location: of the log of its scale, median or mean for lives above 0. Above 0.",
        'log_shape': 'The standard error of the log of its shape, or of 1 over its spread. 0 where that is known.',
        'correlation': 'The correlation of those two, from -1 to 1.',
        'coefficients': 'How many coefficients were fitted beside the shape. Default: 1.',
        'unfinished': 'The share of the units that still ran when the clock ended the test, from 0 to 1.',
        'source': 'Lives with the same text here come from one fit, and err together.',
    }
