"""Checks of single arguments. Each names the field, and returns the value for use in an expression."""

import math
from collections.abc import Callable, Iterable
from typing import TypeVar

from lifetest_server.basics.errors import InvalidInputError

T = TypeVar("T")
Number = TypeVar("Number", int, float)


def given(value: T | None, field: str) -> T:
    if value is None:
        raise InvalidInputError("is required", field)
    return value


def finite(value: float | None, field: str) -> float:
    number = given(value, field)
    if not math.isfinite(number):
        raise InvalidInputError(f"must be finite, got {number}", field)
    return number


def positive(value: Number | None, field: str) -> Number:
    number = given(value, field)
    if not 0 < number < math.inf:
        raise InvalidInputError(f"must be above 0 and finite, got {number:g}", field)
    return number


def non_negative(value: Number | None, field: str) -> Number:
    number = given(value, field)
    if not 0 <= number < math.inf:
        raise InvalidInputError(f"must be finite and not negative, got {number:g}", field)
    return number


def at_least(value: Number | None, least: Number, field: str) -> Number:
    number = given(value, field)
    if not least <= number < math.inf:
        raise InvalidInputError(f"must be at least {least:g} and finite, got {number:g}", field)
    return number


def fraction(value: float | None, field: str, below: float = 1.0) -> float:
    """A probability strictly between 0 and `below`."""
    number = given(value, field)
    if not 0 < number < below:
        raise InvalidInputError(f"must be between 0 and {below:g}, got {number:g}{_hint(number, below)}", field)
    return number


def probability(value: float | None, field: str) -> float:
    """A probability, 0 and 1 included."""
    number = given(value, field)
    if not 0 <= number <= 1:
        raise InvalidInputError(f"must be from 0 to 1, got {number:g}{_hint(number, 1)}", field)
    return number


def each(check: Callable[[T, str], T], values: Iterable[T], field: str) -> tuple[T, ...]:
    checked = []
    for row, value in enumerate(values, start=1):
        try:
            checked.append(check(value, field))
        except InvalidInputError as error:
            raise InvalidInputError(error.problem, field, row) from None
    return tuple(checked)


def exactly_one(**candidates: object) -> str:
    """The name of the one argument that is set."""
    chosen = [name for name, value in candidates.items() if value is not None]
    if len(chosen) != 1:
        got = " and ".join(chosen) or "none"
        raise InvalidInputError(f"give exactly one of {', '.join(candidates)}; got {got}", next(iter(candidates)))
    return chosen[0]


def unused(why: str, **arguments: object) -> None:
    """Refuse arguments that would otherwise be silently ignored."""
    for name, value in arguments.items():
        if value is not None:
            raise InvalidInputError(f"does not apply {why}", name)


def _hint(number: float, below: float) -> str:
    return f"; for {number:g}% write {number / 100:g}" if 1 <= number < 100 * below else ""
