"""Enum values as plain words: DISTRIBUTION_WEIBULL is "weibull", and UNSPECIFIED is None."""

from functools import cache
from typing import Any

# What people type in place of a word.
SYMBOLS = {
    sign + letter: word
    for letter, word in (("c", "celsius"), ("k", "kelvin"), ("f", "fahrenheit"))
    for sign in ("", "°")
}


@cache
def words(enum: Any) -> dict[int, str]:
    """The word for each number of an enum descriptor, but for 0."""
    prefix = len(enum.values_by_number[0].name.removesuffix("UNSPECIFIED"))
    return {value.number: value.name[prefix:].lower() for value in enum.values if value.number}


@cache
def numbers(enum: Any) -> dict[str, int]:
    """The number for each word of an enum descriptor, each full name in lower case, and each symbol."""
    full_names = {value.name.lower(): value.number for value in enum.values}
    by_word = {word: number for number, word in words(enum).items()}
    return full_names | by_word | {symbol: by_word[word] for symbol, word in SYMBOLS.items() if word in by_word}


def number_of(enum: Any, text: str) -> int | None:
    """The number for a word, a full name or a symbol, in any case and with hyphens or spaces."""
    return numbers(enum).get(text.strip().lower().replace("-", "_").replace(" ", "_"))
