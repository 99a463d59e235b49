"""Life data: checked once, then sorted by kind so that the order of the rows does not matter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Flags, Floats
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.samples import limits

# Beyond these, squares and products of times leave the range of a float.
SMALLEST_TIME, LARGEST_TIME = 1e-100, 1e100
ROW_COLUMNS = ("lower", "upper", "count", "entry", "time_errors", "seen_until")
_LONG_TO_SORT, _PROBED_ROWS = 20_000, 4_000


class StopRule(StrEnum):
    COMPLETE = auto()
    TIME = auto()
    FAILURES = auto()
    TIME_OR_FAILURES = auto()
    INSPECTIONS = auto()
    RANDOM = auto()
    SEQUENTIAL = auto()


class Rounding(StrEnum):
    NEAREST = auto()
    UP = auto()
    DOWN = auto()


@dataclass(frozen=True)
class Stopping:
    """How the test stopped, as far as the caller said."""

    rule: StopRule | None = None
    time: float | None = None
    failures: int | None = None
    inspection_times: Sequence[float] = ()
    positions: int | None = None


@dataclass(frozen=True)
class Tally:
    """Distinct times in rising order with their counts. Intervals also have `ends`."""

    times: Floats
    counts: Floats
    ends: Floats | None = None
    covariates: Floats | None = None

    def __len__(self) -> int:
        return len(self.times)

    @cached_property
    def total(self) -> int:
        return int(self.counts.sum()) if len(self) else 0


NO_ROWS = Tally(np.empty(0), np.empty(0), np.empty(0))


@dataclass(frozen=True)
class Kinds:
    failures: Tally
    suspensions: Tally
    failures_before: Tally
    intervals: Tally
    entries: Tally
    # Of the units that are known only because they failed: from their entry, or 0, to the age they were seen until.
    windows: Tally = NO_ROWS

    @property
    def right_censored_only(self) -> bool:
        return not (self.failures_before or self.intervals)

    @property
    def failed(self) -> int:
        return self.failures.total + self.failures_before.total + self.intervals.total


@dataclass(frozen=True)
class LifeData:
    """Rows of a failure in (lower, upper], with infinite open ends. An `entry` of 0 is none."""

    lower: Floats
    upper: Floats
    count: Floats | None = None
    entry: Floats | None = None
    stopping: Stopping = Stopping()
    time_unit: str = ""
    covariates: Floats | None = None  # one row per covariate
    resolution: float | None = None
    rounding: Rounding | None = None
    time_errors: Floats | None = None
    seen_until: Floats | None = None
    # For a caller that needs only sums, and each kind's first and last time: many untied rows then stay unsorted.
    ends_suffice: bool = False
    _kinds: dict[bool, Kinds] = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def of(cls, failures: ArrayLike, suspensions: ArrayLike = (), stopping: Stopping | None = None) -> "LifeData":
        failed, suspended = np.asarray(failures, dtype=float), np.asarray(suspensions, dtype=float)
        upper = np.concatenate([failed, np.full(len(suspended), np.inf)])
        return cls(np.concatenate([failed, suspended]), upper, stopping=stopping or Stopping()).check()

    @classmethod
    def joined(cls, parts: Sequence["LifeData"]) -> "LifeData":
        entry = np.concatenate([np.zeros(len(part.lower)) if part.entry is None else part.entry for part in parts])
        lower, upper, count = (
            np.concatenate([getattr(p, name) for p in parts]) for name in ("lower", "upper", "counts")
        )
        return cls(lower, upper, count, entry if entry.any() else None, time_unit=parts[0].time_unit)

    def check(self) -> "LifeData":
        """The same data if they are valid, with truncation in its normal form."""
        _check_lengths(self)
        _check_times(self.lower, self.upper)
        if self.count is not None:
            _check_counts(self.count)
        _check_recording(self)
        if self.seen_until is not None:
            _check_windows(self, self.seen_until)
            if (self.seen_until == np.inf).all():
                return replace(self, seen_until=None).check()
        if self.entry is None:
            return self
        lower, entry = _check_entries(self.lower, self.upper, self.entry)
        return replace(self, lower=lower, entry=entry if entry.any() else None)

    @property
    def counts(self) -> Floats:
        return np.ones(len(self.lower)) if self.count is None else self.count

    @property
    def units(self) -> int:
        return len(self.lower) if self.count is None else int(self.count.sum())

    def select(self, rows: Flags) -> "LifeData":
        count, entry, errors = (None if c is None else c[rows] for c in (self.count, self.entry, self.time_errors))
        entry = entry if entry is not None and entry.any() else None
        part = LifeData(self.lower[rows], self.upper[rows], count, entry, time_unit=self.time_unit)
        until = self.seen_until[rows] if self.seen_until is not None and self.seen_until[rows].min() < np.inf else None
        return replace(part, resolution=self.resolution, rounding=self.rounding, time_errors=errors, seen_until=until)

    def kinds(self, positive: bool = True) -> Kinds:
        """The rows by kind. For a life that is `positive`, (0, t] says only that it failed before t."""
        if positive not in self._kinds:
            self._kinds[positive] = self._sort(0.0 if positive else -math.inf)
        return self._kinds[positive]

    def _sort(self, start: float) -> Kinds:
        lower, upper = self.lower, self.upper
        exact, suspended = lower == upper, upper == np.inf
        before = intervals = entries = windows = NO_ROWS
        inexact = ~(exact | suspended)
        if inexact.any():
            open_below = lower <= start
            before = self._tally(inexact & open_below, upper)
            intervals = self._tally(inexact & ~open_below, lower, upper)
        if self.seen_until is not None:
            opened = np.zeros(len(lower)) if self.entry is None else self.entry
            windows = self._tally(self.seen_until < np.inf, opened, self.seen_until)
        if self.entry is not None:
            entries = self._tally((self.entry > 0) & (self.seen_until is None or self.seen_until == np.inf), self.entry)
        return Kinds(self._tally(exact, lower), self._tally(suspended, lower), before, intervals, entries, windows)

    def _tally(self, rows: Flags, times: Floats, ends: Floats | None = None) -> Tally:
        keys = [times.compress(rows)]
        if not len(keys[0]):
            return NO_ROWS
        if self.ends_suffice and len(keys[0]) > _LONG_TO_SORT and _seem_untied(keys[0]):
            return Tally(_with_ends_in_place(keys[0]), np.ones(len(keys[0])))
        if ends is not None:
            keys.append(ends[rows])
        if self.covariates is not None:
            keys.extend(self.covariates[:, rows])
        keys, counts = merge(keys, None if self.count is None else self.count[rows])
        covariates = None if self.covariates is None else np.array(keys[1 if ends is None else 2 :])
        return Tally(keys[0], counts, None if ends is None else keys[1], covariates)


def _seem_untied(times: Floats) -> bool:
    """Among so many rows, any rounding coarser than about a millionth of their spread leaves a tie."""
    probe = np.sort(np.append(times[:_PROBED_ROWS], times[_PROBED_ROWS :: len(times) // _PROBED_ROWS]))
    return bool((probe[1:] > probe[:-1]).all())


def _with_ends_in_place(times: Floats) -> Floats:
    for end, find in ((0, np.argmin), (-1, np.argmax)):
        place = int(find(times))
        times[[end, place]] = times[[place, end]]
    return times


def merge(keys: list[Floats], counts: Floats | None) -> tuple[list[Floats], Floats]:
    """Sort rows by their keys and add up the counts of equal ones."""
    if len(keys) == 1 and (counts is None or counts.min() == counts.max()):
        keys = [np.sort(keys[0])]
    else:
        order = np.argsort(keys[0]) if len(keys) == 1 else np.lexsort(keys[::-1])
        keys, counts = [key[order] for key in keys], None if counts is None else counts[order]
    if counts is None:
        counts = np.ones(len(keys[0]))
    differs = keys[0][1:] != keys[0][:-1]
    for key in keys[1:]:
        differs |= key[1:] != key[:-1]
    if differs.all():
        return keys, counts
    starts = np.concatenate(([0], differs.nonzero()[0] + 1))
    return [key[starts] for key in keys], np.add.reduceat(counts, starts)


def refuse_rows(bad: Flags, column: str, problem: str, *values: Floats) -> None:
    """Raise for the first bad row; `problem` is a format for that row's values."""
    if bad.any():
        row = int(bad.argmax())
        raise InvalidInputError(problem.format(*(f"{value[row]:.15g}" for value in values)), column, row + 1)


def _check_lengths(data: LifeData) -> None:
    rows = len(data.lower)
    for name in ROW_COLUMNS[1:]:
        if (column := getattr(data, name)) is not None and len(column) != rows:
            problem = f"has {len(column):,} rows but lower has {rows:,}; the columns must be equally long"
            raise InvalidInputError(problem, f"data.{name}")
    if not rows:
        raise InvalidInputError("has no rows; give at least one failure or suspension", "data")
    limits.ROWS.check(rows, "data")


def _check_times(lower: Floats, upper: Floats) -> None:
    if lower.min() >= SMALLEST_TIME and ((lower == upper) | (upper == np.inf)).all() and lower.max() <= LARGEST_TIME:
        return
    for name, column, open_end in (("data.lower", lower, -np.inf), ("data.upper", upper, np.inf)):
        _check_column(column, name, open_end)
    refuse_rows(lower > upper, "data.lower", "lower {} is above upper {}", lower, upper)
    refuse_rows(np.isinf(lower) & np.isinf(upper), "data.lower", "both ends are open, so the row holds no time")
    refuse_rows((lower < 0) & (upper == 0), "data.upper", "a unit can't have failed before time 0")


def _check_column(column: Floats, name: str, open_end: float) -> None:
    refuse_rows(np.isnan(column), name, "is NaN, not a time")
    times = np.where(column == open_end, 0.0, column)
    refuse_rows(times < 0, name, "the time {} is negative", times)
    refuse_rows(np.isinf(times), name, "a time must be finite")
    outside = (times > LARGEST_TIME) | ((times > 0) & (times < SMALLEST_TIME))
    refuse_rows(outside, name, f"the time {{}} is outside {SMALLEST_TIME} to {LARGEST_TIME}; change the unit", times)


def _check_counts(count: Floats) -> None:
    whole = (count >= 1) & (count == np.floor(count)) & np.isfinite(count)
    refuse_rows(~whole, "data.count", "must be a whole number of at least 1, got {}", count)
    limits.UNITS.check(float(count.sum()), "data.count")


def _check_recording(data: LifeData) -> None:
    if data.resolution is not None:
        if checks.non_negative(data.resolution, "data.resolution") and data.rounding is None:
            raise InvalidInputError("is required with a resolution: say nearest, up or down", "data.rounding")
        if 0 < data.resolution < 1e-12 * float(np.max(data.lower, initial=0.0)) or data.resolution > LARGEST_TIME:
            raise InvalidInputError("is out of all proportion to the times; 0 says they are exact", "data.resolution")
    if data.time_errors is not None:
        usable = (data.time_errors >= 0) & (data.time_errors < np.inf)
        refuse_rows(~usable, "data.time_errors", "must be finite and at least 0, got {}", data.time_errors)


def _check_windows(data: LifeData, seen_until: Floats) -> None:
    field = "data.seen_until"
    _check_column(seen_until, field, np.inf)
    problem = "says that only failed units are listed, but this one was still working at {}; leave its limit empty"
    refuse_rows((seen_until < np.inf) & (data.upper == np.inf), field, problem, data.lower)
    late = data.upper > seen_until + (data.resolution or 0.0) * (data.rounding != Rounding.DOWN)
    refuse_rows(late, field, "the failure at {} comes after the age {} up to which it was seen", data.upper, seen_until)
    opened = 0.0 if data.entry is None or len(data.entry) != len(seen_until) else np.maximum(data.entry, 0.0)
    refuse_rows(seen_until <= opened, field, "at {}, it leaves the unit no time in which to be seen", seen_until)


def _check_entries(lower: Floats, upper: Floats, entry: Floats) -> tuple[Floats, Floats]:
    _check_column(entry, "data.entry", -np.inf)
    entry = np.maximum(entry, 0.0)
    # A unit that was working when it entered and failed before `upper` failed between the two.
    raised = (lower <= 0) & (entry > 0) & (entry < upper) & (upper < np.inf)
    lower = np.where(raised, entry, lower)
    late = (entry > 0) & (entry > lower)
    refuse_rows(
        late,
        "data.entry",
        "entry at {} comes after the unit's exit at {}",
        entry,
        np.where(lower < 0, upper, lower),
    )
    return lower, entry
