"""Enum values as plain words: DISTRIBUTION_WEIBULL is "weibull", and UNSPECIFIED is None."""

from functools import cache
from typing import Any


@cache
def words(enum: Any) -> dict[int, str]:
    """The word for each number of an enum descriptor, but for 0."""
    prefix = len(enum.values_by_number[0].name.removesuffix("UNSPECIFIED"))
    return {value.number: value.name[prefix:].lower() for value in enum.values if value.number}


@cache
def numbers(enum: Any) -> dict[str, int]:
    """The number for each word of an enum descriptor, and for each full name in lower case."""
    full_names = {value.name.lower(): value.number for value in enum.values}
    return full_names | {word: number for number, word in words(enum).items()}
