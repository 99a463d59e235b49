"""The points of a probability plot."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto

import numpy as np
from scipy import special

from lifetest_server.analysis import limits
from lifetest_server.analysis.empirical.survival import at_risk
from lifetest_server.analysis.empirical.turnbull import turnbull
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.assumptions import unseen_note
from lifetest_server.distributions.families import FAMILIES, Distribution, Family
from lifetest_server.fitting.fitter import fit_or_none
from lifetest_server.samples.life_data import Kinds, LifeData
from lifetest_server.samples.rounding import as_stated

_MOST_SHOWN = 2_000
# Of one unit's share. Below it, Turnbull's iteration was on its way to 0.
_COLLAPSED = 1e-3
_UNPLACED = (
    "Some failures have no point: their units could be seen only at ages that no other rows tie to the rest, so "
    "without a model their share of all units can't be estimated."
)


class PlottingPosition(StrEnum):
    BENARD = auto()
    MEDIAN = auto()


@dataclass(frozen=True)
class Positions:
    times: Floats
    probabilities: Floats
    ranks: Floats | None

    def on_paper(self, family: Family) -> tuple[Floats, Floats]:
        paper = FAMILIES[Distribution.WEIBULL] if family.law.depends_on_shape else family
        return paper.transform(self.times), paper.law.z_at(np.log1p(-self.probabilities), 1.0)


@dataclass(frozen=True)
class PlotPoint:
    time: float
    probability: float
    x: float
    y: float
    rank: float | None


@dataclass(frozen=True)
class PlotPoints:
    points: list[PlotPoint]
    notes: list[str]


def get_plot_points(
    data: LifeData,
    distribution: Distribution = Distribution.WEIBULL,
    plotting_position: PlottingPosition = PlottingPosition.BENARD,
) -> PlotPoints:
    kinds = as_stated(data).kinds()
    found = positions(kinds, plotting_position, _MOST_SHOWN)
    notes = []
    if kinds.windows and (lost := found.probabilities < _COLLAPSED / data.units).any():
        found = Positions(found.times[~lost], found.probabilities[~lost], None)
        notes.append(_UNPLACED)
    if (seen := _ages_seen(data)) != (0, np.inf):
        found, note = _of_all_units(found, data, FAMILIES[distribution], *seen)
        notes.append(note)
    ranks = [None] * len(found.times) if found.ranks is None else found.ranks.tolist()
    columns = (found.times, found.probabilities, *found.on_paper(FAMILIES[distribution]))
    points = [PlotPoint(*row) for row in zip(*(column.tolist() for column in columns), ranks, strict=True)]
    if kinds.windows:
        notes.append("The points are Turnbull's estimate, which allows for the ages at which failures could be seen.")
    elif not kinds.right_censored_only:
        notes.append("The points are Turnbull's estimate at the ends of the intervals.")
    elif kinds.entries:
        notes.append("With delayed entry the points are the midpoints of the Kaplan–Meier steps.")
    if kinds.right_censored_only and len(points) < kinds.failed and len(points) == _MOST_SHOWN:
        notes.append(f"Of {kinds.failed:,} failures, {len(points):,} evenly spaced ones are shown.")
    return PlotPoints([point for point in points if np.isfinite(point.x)], notes)


def _ages_seen(data: LifeData) -> tuple[float, float]:
    first = 0.0 if data.entry is None else float(data.entry.min())
    return first, np.inf if data.seen_until is None else float(data.seen_until.max())


def _of_all_units(found: Positions, data: LifeData, family: Family, first: float, last: float) -> tuple[Positions, str]:
    """The data show only fractions of the units that fail within these ages. The fit says how many those are."""
    if not (solution := fit_or_none(data, family)):
        return found, unseen_note(first, last, None, "", data.time_unit)
    before, by_last = np.where([first > 0, True], solution.model.unreliability(np.array([first, last])), 0.0).tolist()
    scaled = replace(found, probabilities=before + (by_last - before) * found.probabilities)
    return scaled, unseen_note(first, last, (before, by_last), f"the {family.label} fit", data.time_unit)


def positions(kinds: Kinds, position: PlottingPosition, most: int | None = None) -> Positions:
    """The fraction failed at each failure, or at `most` evenly spaced ones."""
    timed = kinds.right_censored_only and not kinds.windows
    if timed and not kinds.entries:
        return _ranked(kinds, position, most)
    if timed:
        times, deaths = kinds.failures.times, kinds.failures.counts
        curve = np.append(1.0, np.cumprod(1 - deaths / np.maximum(at_risk(kinds, times), deaths)))
        failed = 1 - (curve[1:] + curve[:-1]) / 2
    else:
        masses = turnbull(kinds)
        steps = masses.chances > 1e-9
        # At an exact failure the estimate jumps, and the point goes halfway up the jump.
        failed = (np.cumsum(masses.chances) - (masses.starts == masses.ends) * masses.chances / 2)[steps]
        times = masses.ends[steps]
    shown = np.flatnonzero(np.isfinite(times) & (failed < 1 - 1e-9))
    shown = shown[_evenly(len(shown), most).astype(np.intp)]
    return Positions(times[shown], failed[shown], None)


def _ranked(kinds: Kinds, position: PlottingPosition, most: int | None) -> Positions:
    """Johnson's ranks: each failure takes an equal share of the ranks left to the units at risk, plus one."""
    times, deaths, units = kinds.failures.times, kinds.failures.counts, kinds.failed + kinds.suspensions.total
    if most is None:
        limits.STEPS.check(kinds.failed, "data", "Use maximum likelihood.")
    places = at_risk(kinds, times) + 1
    left = (units + 1) * np.append(1.0, np.cumprod(1 - deaths / places))
    order = _evenly(kinds.failed, most)
    at = np.searchsorted(np.cumsum(deaths), order, side="right")
    ranks = units + 1 - left[at] * (1 - (order + 1 - (np.cumsum(deaths) - deaths)[at]) / places[at])
    if position == PlottingPosition.MEDIAN:
        return Positions(times[at], special.betaincinv(ranks, units - ranks + 1, 0.5), ranks)
    return Positions(times[at], (ranks - 0.3) / (units + 0.4), ranks)


def _evenly(count: int, most: int | None) -> Floats:
    return np.round(np.linspace(0, count - 1, min(count, most or count)))
