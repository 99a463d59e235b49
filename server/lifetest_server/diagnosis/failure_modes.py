"""The priorities of an FMEA worksheet: products of scores, ranks from a matrix, and criticality from rates."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import counted, listed, percent
from lifetest_server.diagnosis import limits
from lifetest_server.diagnosis.matrix import Matrix, MatrixRow, key_of
from lifetest_server.distributions.composed import Life, from_zero
from lifetest_server.systems.prediction import Part, predict_rate

_SCORES = ("severity", "occurrence", "detection")
_TOP, _MOST_NAMED = 10, 5


@dataclass(frozen=True)
class FailureMode:
    item: str = ""
    mode: str = ""
    severity: int | None = None
    occurrence: int | None = None
    detection: int | None = None
    cause: str = ""
    effect: str = ""
    category: int | None = None
    frequency: str = ""
    rate: float | None = None
    share: float | None = None
    effect_probability: float = 1.0
    action: str = ""
    severity_after: int | None = None
    occurrence_after: int | None = None
    detection_after: int | None = None
    row: int = 0

    @property
    def name(self) -> str:
        return f"{self.item}: {self.mode}" if self.item else self.mode

    @property
    def identity(self) -> tuple[str, str, float | None, float | None]:
        """What the rows of one mode have in common."""
        return key_of(self.item), key_of(self.mode), self.share, None if self.share else self.rate


@dataclass(frozen=True)
class ObservedMode:
    mode: str = ""
    failures: int = 0
    model: Life | None = None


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
    grid, exposure = Matrix.of(matrix, rank_order), _Exposure(modes, mission_time, parts, observed)
    ranked = []
    for number, mode in enumerate(modes, start=1):
        with _at(mode, number):
            ranked.append(_ranked(mode, top_score, high, grid, bool(matrix), exposure.of(mode)))
    urgency, places = {rank: at for at, rank in enumerate(grid.order)}, range(len(modes))
    severities = [mode.severity or 0 for mode in modes]
    by_rpn = sorted((at for at in places if ranked[at].rpn), key=lambda at: (-(ranked[at].rpn or 0), -severities[at]))
    by_rank = sorted(
        (at for at in places if ranked[at].rank),
        key=lambda at: (urgency[ranked[at].rank], -severities[at], -(ranked[at].rpn or 0)),
    )
    if not any(it.rpn or it.rank or it.flagged or it.criticality is not None for it in ranked):
        problem = "no row has three scores, or a category and a frequency, or a rate with a mission_time"
        raise InvalidInputError(f"{problem}, so there is nothing to rank", "modes")
    known = {name for mode in modes for name in _names_of(mode)}
    missing = [it for it in observed if key_of(it.mode) not in known]
    assumptions = ["Scores are ranks, not measurements, so their product only orders the modes."] * bool(by_rpn)
    if categories := _categories(modes, ranked):
        assumptions.append(
            "Modes arise independently. Their rates and shares are taken as known, so criticality has no bounds."
        )
    summary = _summary(ranked, by_rpn, by_rank, missing)
    notes = _notes(modes, ranked, by_rpn, by_rank, mission_time)
    return Priorities(summary, ranked, by_rpn, by_rank, categories, missing, grid.rows, grid.order, notes, assumptions)


@contextmanager
def _at(mode: FailureMode, number: int) -> Iterator[None]:
    try:
        yield
    except InvalidInputError as error:
        where = f" (row {mode.row} of the file)" * bool(mode.row)
        raise InvalidInputError(
            f"for {mode.name!r}{where}, {error.problem}", f"modes[{number}].{error.field}"
        ) from None


def _score(value: int | None, top: int, field: str) -> int | None:
    if value is not None and not 1 <= value <= top:
        raise InvalidInputError(f"{value} is off its scale of 1 to {top}", field)
    return value


def _names_of(mode: FailureMode) -> list[str]:
    """A run may name a mode with its item."""
    return [key_of(name) for name in (mode.name, f"{mode.item} {mode.mode}", mode.mode)]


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


class _Exposure:
    """How many effects each row can expect in the mission."""

    def __init__(
        self, modes: Sequence[FailureMode], time: float | None, parts: Sequence[Part], observed: Sequence[ObservedMode]
    ) -> None:
        self._time = checks.positive(time, "mission_time") if time is not None or parts else None
        self._rates, self._shares = defaultdict[str, float](float), defaultdict[str, float](float)
        self._counted = set[object]()
        for part in predict_rate(parts).parts if parts else ():
            self._rates[key_of(part.name)] += part.rate
        checks.each(checks.given, [it.mode or None for it in observed], "observed.mode")
        self._lives = {key_of(it.mode): it.model for it in observed if it.model}
        self._modes_of, self._items_of = defaultdict[str, set[str]](set), defaultdict[str, set[str]](set)
        for item, mode, *_ in (mode.identity for mode in modes):
            self._modes_of[item].add(mode)
            self._items_of[mode].add(item)

    def of(self, mode: FailureMode) -> float | None:
        item, name, *_ = mode.identity
        chance = checks.probability(mode.effect_probability, "effect_probability")
        if (
            mode.share is not None
            and checks.probability(mode.share, "share")
            and item
            and mode.identity not in self._counted
        ):
            self._counted.add(mode.identity)
            self._shares[item] += mode.share
            if self._shares[item] > 1 + 1e-9:
                raise InvalidInputError(
                    f"the shares of its item's modes reach {percent(self._shares[item], 4)}, above the whole", "share"
                )
        rate = None if mode.rate is None else checks.non_negative(mode.rate, "rate")
        if self._time is None:
            return None
        seen = next((key for key in _names_of(mode) if self._lives.get(key)), None)
        if rate is None and seen and (life := self._lives[seen]):
            if seen == name and len(self._items_of[name]) > 1:
                raise InvalidInputError(
                    f"several items have this mode, so name the observed one as {mode.name!r}", "mode"
                )
            return -float(from_zero(life).log_reliability(self._time)) * chance
        if rate is None and item in self._rates:
            if mode.share is None and len(self._modes_of[item]) > 1:
                raise InvalidInputError("is required, to divide its item's rate among the modes", "share")
            rate = self._rates[item]
        return None if rate is None else rate * (1.0 if mode.share is None else mode.share) * chance * self._time


def _categories(modes: Sequence[FailureMode], ranked: Sequence[RankedMode]) -> list[CategoryCriticality]:
    """A mode that has several rows counts once in a category, at its highest."""
    found = defaultdict[int | None, dict[object, float]](dict)
    for mode, it in zip(modes, ranked, strict=True):
        if it.criticality is not None:
            found[it.category][mode.identity] = max(found[it.category].get(mode.identity, 0.0), it.criticality)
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
        "a rate, and so a criticality; the sums leave them out": rated,
    }
    notes = [
        f"Rows that lack {what}: {len(modes) - count:,} of {len(modes):,}."
        for what, count in lacking.items()
        if 0 < count < len(modes)
    ]
    if time is None and any(mode.rate is not None for mode in modes):
        notes.append("The rates are not used. Give a mission time for their criticality.")
    if time is not None and not rated:
        notes.append("No row has a rate, or the name of a part or of a fitted mode, so there is no criticality.")
    if milder := [mode.name for mode in modes if (mode.severity_after or _TOP) < (mode.severity or 0)]:
        notes.append(
            f"Severity falls in {counted(len(milder), 'row')}, which takes a change of design: {_some(milder)}."
        )
    return notes
