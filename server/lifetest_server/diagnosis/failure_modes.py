"""The priorities of an FMEA worksheet: products of scores, ranks from a matrix, and criticality from rates."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import counted, listed
from lifetest_server.diagnosis import limits
from lifetest_server.diagnosis.criticality import Criticality
from lifetest_server.diagnosis.matrix import Matrix, MatrixRow, key_of
from lifetest_server.diagnosis.modes import FailureMode, ObservedMode
from lifetest_server.systems.prediction import Part

_SCORES = ("severity", "occurrence", "detection")
_TOP, _MOST_NAMED = 10, 5


@dataclass(frozen=True)
class RankedMode:
    name: str
    rpn: int | None
    rank: str
    flagged: bool
    criticality: float | None
    rpn_after: int | None
    category: int | None
    frequency: str


@dataclass(frozen=True)
class CategoryCriticality:
    category: int | None
    criticality: float
    probability: float


@dataclass(frozen=True)
class Priorities:
    summary: str
    modes: list[RankedMode]
    by_rpn: list[int]
    by_rank: list[int]
    categories: list[CategoryCriticality]
    missing: list[ObservedMode]
    matrix: Sequence[MatrixRow]
    rank_order: Sequence[str]
    notes: list[str]
    assumptions: list[str]


def analyze_failure_modes(
    modes: Sequence[FailureMode] = (),
    top_score: int = _TOP,
    high_severity: int | None = None,
    matrix: Sequence[MatrixRow] = (),
    rank_order: Sequence[str] = (),
    mission_time: float | None = None,
    parts: Sequence[Part] = (),
    observed: Sequence[ObservedMode] = (),
) -> Priorities:
    limits.MODES.check(len(checks.given(modes or None, "modes")) + len(observed), "modes")
    _score(checks.at_least(top_score, 2, "top_score"), _TOP, "top_score")
    high = _score(high_severity, top_score, "high_severity") or math.ceil(0.9 * top_score)
    grid, criticality = Matrix.of(matrix, rank_order), Criticality(modes, mission_time, parts, observed)
    ranked = []
    for number, mode in enumerate(modes, start=1):
        try:
            ranked.append(_ranked(mode, top_score, high, grid, bool(matrix), criticality.of(mode)))
        except InvalidInputError as error:
            raise _placed(error, mode, number) from None
    by_rpn, by_rank = _orders(modes, ranked, grid.order)
    if not any(it.rpn or it.rank or it.flagged or it.criticality is not None for it in ranked):
        problem = "no row has three scores, or a category and a frequency, or a rate with a mission_time"
        raise InvalidInputError(f"{problem}, so there is nothing to rank", "modes")
    known = {key for mode in modes for key in mode.keys} if observed else set()
    missing = [it for it in observed if key_of(it.mode) not in known]
    assumptions = ["Scores are ranks, not measurements, so their product only orders the modes."] * bool(by_rpn)
    if categories := _categories(modes, ranked):
        assumptions.append(
            "Modes arise independently. Their rates and shares are taken as known, so criticality has no bounds."
        )
    summary = _summary(ranked, by_rpn, by_rank, missing)
    notes = [*grid.notes, *_notes(modes, ranked, by_rpn, by_rank, mission_time)]
    if criticality.quantities_unused:
        notes.append("Where a rate is from the parts list, that list's quantity was used and not the worksheet's.")
    return Priorities(summary, ranked, by_rpn, by_rank, categories, missing, grid.rows, grid.order, notes, assumptions)


def _orders(
    modes: Sequence[FailureMode], ranked: Sequence[RankedMode], ranks: Sequence[str]
) -> tuple[list[int], list[int]]:
    """The places of the rows that have a risk priority number, and of those that have a rank; the worst first."""
    places = {rank: at for at, rank in enumerate(ranks)}
    severity, rpn = np.array([mode.severity or 0 for mode in modes]), np.array([it.rpn or 0 for it in ranked])
    urgency = np.array([places.get(it.rank, -1) for it in ranked])
    by_rpn, by_rank = np.lexsort((-severity, -rpn)), np.lexsort((-rpn, -severity, urgency))
    return by_rpn[rpn[by_rpn] > 0].tolist(), by_rank[urgency[by_rank] >= 0].tolist()


def _placed(error: InvalidInputError, mode: FailureMode, number: int) -> InvalidInputError:
    where = f" (row {mode.row} of the file)" * bool(mode.row)
    return InvalidInputError(f"for {mode.name!r}{where}, {error.problem}", f"modes[{number}].{error.field}")


def _score(value: int | None, top: int, field: str) -> int | None:
    if value is not None and not 1 <= value <= top:
        raise InvalidInputError(f"{value} is off its scale of 1 to {top}", field)
    return value


def _ranked(mode: FailureMode, top: int, high: int, matrix: Matrix, own: bool, criticality: float | None) -> RankedMode:
    checks.given(mode.mode.strip() or None, "mode")
    before = [_score(getattr(mode, name), top, name) or 0 for name in _SCORES]
    after = [_score(getattr(mode, f"{name}_after"), top, f"{name}_after") for name in _SCORES]
    later = math.prod(new or old for new, old in zip(after, before, strict=True)) if any(after) else 0
    category = _score(
        mode.category or (mode.severity if own and mode.category is None else mode.category),
        matrix.categories,
        "category",
    )
    frequency = mode.frequency or (str(mode.occurrence or "") if own else "")
    row = matrix.row_of(frequency) if frequency else None
    rank = row.ranks[category - 1] if row and category else ""
    flagged = before[0] >= high or mode.category == matrix.categories
    return RankedMode(
        mode.name,
        math.prod(before) or None,
        rank,
        flagged,
        criticality,
        later or None,
        category,
        row.frequency if row else "",
    )


def _categories(modes: Sequence[FailureMode], ranked: Sequence[RankedMode]) -> list[CategoryCriticality]:
    """A mode that has several rows counts once in a category, at its highest. Phases of different lengths add up."""
    found = defaultdict[int | None, dict[object, float]](dict)
    for mode, it in zip(modes, ranked, strict=True):
        if it.criticality is not None:
            own, key = found[it.category], (*mode.identity, mode.operating_time)
            own[key] = max(own.get(key, 0.0), it.criticality)
    sums = {category: math.fsum(found[category].values()) for category in sorted(found, key=lambda it: -(it or 0))}
    return [CategoryCriticality(category, total, -math.expm1(-total)) for category, total in sums.items()]


def _some(names: Sequence[str]) -> str:
    names = list(dict.fromkeys(names))
    return listed([*names[:_MOST_NAMED], *[f"{len(names) - _MOST_NAMED:,} more"] * (len(names) > _MOST_NAMED)])


def _summary(
    ranked: Sequence[RankedMode], by_rpn: list[int], by_rank: list[int], missing: Sequence[ObservedMode]
) -> str:
    claims = []
    if flagged := [it.name for it in ranked if it.flagged]:
        claims.append(f"Flagged for severity, whatever the product: {_some(flagged)}.")
    if by_rpn:
        claims.append(f"The highest risk priority number is {ranked[by_rpn[0]].rpn}, for {ranked[by_rpn[0]].name}.")
    elif by_rank:
        claims.append(f"The most urgent is {ranked[by_rank[0]].name}, with the rank {ranked[by_rank[0]].rank}.")
    elif (worst := max(ranked, key=lambda it: it.criticality or 0.0)).criticality is not None:
        claims.append(f"The highest criticality is that of {worst.name}.")
    if missing:
        claims.append(f"Seen, but not in the worksheet: {_some([it.mode for it in missing])}.")
    return " ".join(claims)


def _notes(
    modes: Sequence[FailureMode],
    ranked: Sequence[RankedMode],
    by_rpn: list[int],
    by_rank: list[int],
    time: float | None,
) -> list[str]:
    rated = sum(it.criticality is not None for it in ranked)
    lacking = {
        "all three scores, and so a risk priority number": len(by_rpn),
        "a category or a frequency, and so a rank": len(by_rank),
        "a rate or a time, and so a criticality; the sums leave them out": rated,
    }
    notes = [
        f"Rows that lack {what}: {len(modes) - count:,} of {len(modes):,}."
        for what, count in lacking.items()
        if 0 < count < len(modes)
    ]
    timed = sum(mode.operating_time is not None for mode in modes)
    if time is None and any(mode.rate is not None and mode.operating_time is None for mode in modes):
        which = "The rates of rows with no operating time" if timed else "The rates"
        notes.append(f"{which} are not used. Give a mission time for their criticality.")
    if time is not None and timed:
        notes.append(f"Rows whose own operating time was used, and not the mission time: {timed:,} of {len(modes):,}.")
    if time is not None and not rated:
        notes.append("No row has a rate, or the name of a part or of a fitted mode, so there is no criticality.")
    if milder := [mode.name for mode in modes if (mode.severity_after or _TOP) < (mode.severity or 0)]:
        notes.append(
            f"Severity falls in {counted(len(milder), 'row')}, which takes a change of design: {_some(milder)}."
        )
    return notes
