"""Failure times that were recorded in steps: as the caller stated, or as their ties reveal."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import figure
from lifetest_server.samples.life_data import LifeData, Rounding, Tally

# Where a recorded time stands in its step, counted from the step's start.
_PLACE = {Rounding.UP: 1.0, Rounding.NEAREST: 0.5, Rounding.DOWN: 0.0}
# Failures times step over spread, from which about one failure in twenty is expected to share its time.
_CROWDED = 0.35
_MOST_COMPARED = 400
_AS_INTERVALS = "If they were found at inspections, give each as the interval since the inspection before."
BUNCHED = (
    "Many failures share a few times at uneven steps. They are taken as exact, and the result may be far off if "
    f"they are not. {_AS_INTERVALS} If they are exact, give a resolution of 0."
)
_ESTIMATED = "The times are estimates, and their own error is left out here."
_TAKEN_AS_EXACT = "The failure times look rounded, and are taken as exact here. Give their resolution and rounding."


@dataclass(frozen=True)
class Grid:
    step: float
    rounding: Rounding
    assumed: bool
    coarseness: float  # the step over the standard deviation of the failures
    crowded: bool  # whether it is coarse enough to tie them

    @property
    def question(self) -> str:
        return (
            f"The failure times look rounded to steps of {figure(self.step)}. The bounds and p-values allow for "
            "rounding to the nearest step, and the estimates take the times as they stand. Were they rounded up, as "
            "when a failure is logged at the next check, or to the nearest? Give the rounding, or a resolution of 0 "
            "if they are exact: times that were rounded up make life look longer than it is."
        )


def grid_of(data: LifeData) -> Grid | None:
    if data.resolution == 0 or not (failures := data.kinds().failures):
        return None
    stated = data.rounding is not None
    if not stated and failures.total - len(failures) < 2:
        return None
    step = data.resolution or _step_of(failures)
    if step is None:
        if stated:
            problem = f"is required, as the failure times share no even step. {_AS_INTERVALS}"
            raise InvalidInputError(problem, "data.resolution")
        return None
    coarseness = step / (_spread(failures) or step)
    crowded = failures.total * coarseness >= _CROWDED
    return Grid(step, data.rounding or Rounding.NEAREST, not stated, coarseness, crowded) if stated or crowded else None


def unheeded(*samples: LifeData) -> list[str]:
    """Notes for an analysis that takes times as exact unless their rounding is stated, where they seem not to be."""
    notes = [_TAKEN_AS_EXACT] * any((grid := grid_of(data)) and grid.assumed for data in samples)
    notes += [BUNCHED] * any(map(is_bunched, samples))
    return notes + [_ESTIMATED] * any(data.time_errors is not None for data in samples)


def is_bunched(data: LifeData) -> bool:
    """Whether the failures tie more than any even step explains, and nothing is said of it."""
    if data.resolution is not None or data.rounding is not None:
        return False
    failures = data.kinds().failures
    return _mostly_tied(failures) and _step_of(failures) is None


def _mostly_tied(failures: Tally) -> bool:
    return failures.total - len(failures) >= max(3, failures.total / 3)


def _step_of(failures: Tally) -> float | None:
    """Where a step ties that many failures, it also puts most of their times next to one another."""
    step = _common_step(failures.times)
    return None if step and _mostly_tied(failures) and np.median(np.diff(failures.times)) > 3.5 * step else step


def as_stated(data: LifeData) -> LifeData:
    """The data that a likelihood takes: intervals, if the caller said how the times were rounded."""
    grid = None if data.rounding is None else grid_of(data)
    return within_steps(data, grid) if grid else data


def within_steps(data: LifeData, grid: Grid) -> LifeData:
    """Each failure as the interval that its recorded time stands for."""
    exact, times = data.lower == data.upper, data.lower
    lower = times - _PLACE[grid.rounding] * grid.step
    upper = lower + grid.step
    if grid.rounding == Rounding.NEAREST:
        if not (times[exact] == 0).any():
            # A life of 0 is seldom written down: it is entered as one step.
            lower = np.where(lower < 0.75 * grid.step, 0.0, lower)
        if (data.upper[times == times.max()] == np.inf).any():
            upper = np.minimum(upper, times.max())
    lower = np.maximum(tidied(lower, grid.step), 0.0 if data.entry is None else data.entry)
    upper = tidied(upper, grid.step)
    # A failure that was rounded up to its own entry, or to 0, happened within the first step.
    upper = np.where(upper > lower, upper, lower + grid.step)
    lower, upper = np.where(exact, lower, data.lower), np.where(exact, upper, data.upper)
    if (until := data.seen_until) is not None:
        # A step ends with its window, unless the failure was rounded down to the window's very end.
        until = np.where(until > lower, until, upper)
        upper = np.minimum(upper, until)
    return replace(data, lower=lower, upper=upper, seen_until=until, resolution=None, rounding=None)


def at_midpoints(data: LifeData, grid: Grid) -> LifeData:
    """Exact times for a step too fine to matter. Survivors that left with a failure stay with it."""
    stepped, exact = within_steps(data, grid), data.lower == data.upper
    middles = (stepped.lower + stepped.upper)[exact] / 2
    recorded, first = np.unique(data.lower[exact], return_index=True)
    place = np.minimum(np.searchsorted(recorded, data.lower), len(recorded) - 1)
    moved = (recorded[place] == data.lower) & (exact | (data.upper == np.inf))
    lower = np.where(moved, np.maximum(middles[first][place], stepped.lower * exact), data.lower)
    stopping = replace(data.stopping, time=data.stopping.time and max(data.stopping.time, float(lower.max())))
    return replace(stepped, lower=lower, upper=np.where(exact, lower, data.upper), stopping=stopping, resolution=0.0)


def tidied(edges: Floats, step: float) -> Floats:
    """Without the floating-point error that would keep one step's end from being the next one's start."""
    tidy: Floats = np.round(edges, 6 - math.floor(math.log10(step)))
    return tidy


def _spread(failures: Tally) -> float:
    mean = np.average(failures.times, weights=failures.counts)
    return float(np.sqrt(np.average((failures.times - mean) ** 2, weights=failures.counts)))


def _common_step(times: Floats) -> float | None:
    """The largest step of which every gap between the times is a multiple, by Euclid's algorithm."""
    gaps = np.diff(times)
    if len(gaps) < 2:
        return None
    noise, step = 1e-9 * times[-1], float(gaps.min())
    for gap in gaps[:_MOST_COMPARED].tolist():
        while gap > 1e-3 * step + noise:
            step, gap = gap, abs(math.remainder(step, gap))
        if step < 1e3 * noise:
            return None
    step = float(f"{(times[-1] - times[0]) / round((times[-1] - times[0]) / step):.9g}")
    return step if np.abs(gaps / step - np.round(gaps / step)).max() < 1e-3 else None
