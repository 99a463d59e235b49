"""What a reader set aside or guessed that could change the answer, and the options that settle it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from lifetest_server.basics.errors import InvalidInputError, RefusalError
from lifetest_server.tables.grid import quoted
from lifetest_server.tables.options import ReadOptions

_MOST_ROWS = 100
# Each outcome is a reading of the whole file.
_MOST_CELLS_TRIED = 3_000_000

Changes = Mapping[str, Any]
Meanings = list[tuple[str, Changes]]


@dataclass(frozen=True)
class Question:
    """Each of `meanings` pairs a phrase with the options that say so. The first is the one that was used."""

    problem: str
    meanings: Sequence[tuple[str, Changes]]
    column: str = ""
    column_number: int | None = None
    rows: Sequence[int] = ()


@dataclass(frozen=True)
class Choice:
    meaning: str
    options: Changes
    outcome: str
    used: bool


@dataclass(frozen=True)
class Doubt:
    message: str
    column: str
    column_number: int | None
    rows: list[int]
    choices: list[Choice]


def doubts_of(
    questions: Sequence[Question], options: ReadOptions, contents: str, read: Callable[[ReadOptions], str], cells: int
) -> list[Doubt]:
    """`read` says what the file holds under other options. With `strict`, the first doubt is a refusal."""
    doubts, readings_left = [], _MOST_CELLS_TRIED // max(cells, 10_000)
    for question in questions:
        (meaning, changes), *others = question.meanings
        choices = [Choice(meaning, changes, contents, True)]
        for meaning, changes in others:
            readings_left -= 1
            outcome = _outcome(read, options.changed(changes)) if readings_left >= 0 else ""
            choices.append(Choice(meaning, changes, outcome, False))
        message = " ".join([question.problem, *map(_advice, choices[1:]), _advice(choices[0])])
        if options.strict:
            row = question.rows[0] if question.rows else None
            raise InvalidInputError(f"{message[0].lower()}{message[1:].removesuffix('.')}", "content", row)
        doubts.append(Doubt(message, question.column, question.column_number, [*question.rows[:_MOST_ROWS]], choices))
    return doubts


def _outcome(read: Callable[[ReadOptions], str], options: ReadOptions) -> str:
    try:
        return read(options)
    except RefusalError as refusal:
        return f"more must be said: {refusal.problem}"


def _advice(choice: Choice) -> str:
    settings = " and ".join(f"`{name}` to {_value(value)}" for name, value in choice.options.items())
    outcome = f" ({choice.outcome})" if choice.outcome and not choice.used else ""
    return f"If {choice.meaning}{', as was taken' * choice.used}, set {settings}{outcome}."


def _value(value: Any) -> str:
    if isinstance(value, list | tuple):
        more = f" and {len(value) - 12:,} more" if len(value) > 12 else ""
        return ",".join(map(_value, value[:12])) + more
    return quoted(value) if isinstance(value, str) else str(value).lower()
