"""Repeats a test: draws lives from a model, and observes them as the design says."""

import math
from dataclasses import replace
from typing import Protocol

import numpy as np

from lifetest_server.basics.arrays import Flags, Floats, Numeric
from lifetest_server.fitting.likelihood import Kind, Term, design
from lifetest_server.fitting.standardised import window_terms
from lifetest_server.inference.replicates import InspectedSamples, RowSamples, Samples, WatchedSamples
from lifetest_server.samples.designs import (
    Censoring,
    Individual,
    InspectedOnce,
    Progressive,
    Replaced,
    Scale,
    Scheduled,
    Watched,
)
from lifetest_server.samples.life_data import Tally, merge

# The theta that leaves a model's lives as it draws them.
AS_DRAWN = np.array([0.0, 1.0])
_MOST_EXITS = 24


class Lives(Protocol):
    """What drawing needs of a model: the log-survival of z = b y - a, and its inverse. Every `Law` has both."""

    def log_sf(self, z: Numeric, shape: Numeric) -> Numeric: ...

    def z_at(self, log_sf: Numeric, shape: Numeric) -> Numeric: ...


def coarsened(censoring: Censoring, most: int = _MOST_EXITS) -> Censoring:
    """Many exit times as a few, at equal steps of their law. The root's law hardly notices."""
    if not isinstance(censoring, Watched) or len(censoring.exits) <= most:
        return censoring
    cumulative = np.cumsum(censoring.shares)
    # The late exits count for more, since those units supply most of the failures.
    edges = 1 - np.linspace(1, 0, most + 1) ** 1.5
    picked = np.minimum(np.searchsorted(cumulative, (edges[:-1] + edges[1:]) / 2), len(cumulative) - 1)
    kept, group = np.unique(picked, return_inverse=True)
    return replace(censoring, exits=censoring.exits[kept], shares=np.bincount(group, np.diff(edges)).astype(float))


def on_scale(censoring: Censoring, scale: Scale) -> Censoring:
    """The design for lives that are drawn on the standardised scale."""
    if isinstance(censoring, Watched):
        return replace(censoring, exits=scale.standardise(censoring.exits))
    if isinstance(censoring, Scheduled | InspectedOnce):
        return replace(censoring, times=scale.standardise(censoring.times))
    return censoring if isinstance(censoring, Progressive) else replace(censoring, scale=scale)


def simulated_rows(censoring: Censoring, law: Lives, theta: Floats) -> int:
    """About how many rows one replicate has."""
    match censoring:
        case Watched(exits=exits):
            return _most_failures(censoring, float(censoring.shares @ _failed_by(exits, law, theta))) + len(exits)
        case Progressive(removals=removals):
            return len(removals) + int(np.count_nonzero(removals))
        case Replaced():
            return 2 * censoring.stop_failures + 1
        case Individual():
            expected = float(censoring.counts @ _chances_to_fail(censoring, _log_chances(censoring, law, theta)[1]))
            failures = min(censoring.units, math.ceil(expected + 4 * math.sqrt(expected)))
            # An interval costs as much as three plain rows.
            ages = len(np.unique(censoring.entries)) + len(np.unique(censoring.exits))
            return failures * (3 if censoring.steps.any() else 1) + ages
    return 2 * len(censoring.times)


def draw(censoring: Censoring, law: Lives, theta: Floats, count: int, generator: np.random.Generator) -> Samples:
    """`count` samples from the model `theta`, with the censoring on the same standardised scale."""
    match censoring:
        case Watched():
            return _draw_watched(censoring, law, theta, count, generator)
        case Progressive():
            return _draw_progressive(censoring, law, theta, count, generator)
        case Replaced():
            return _draw_replaced(censoring, law, theta, count, generator)
        case Individual():
            return _draw_individual(censoring, law, theta, count, generator)
    failed_by = _failed_by(censoring.times, law, theta)
    if isinstance(censoring, InspectedOnce):
        found = generator.binomial(censoring.counts.astype(int), failed_by, (count, len(failed_by))).astype(float)
        return InspectedSamples(censoring.times, found, censoring.counts - found, scheduled=False)
    counts = generator.multinomial(censoring.units, scheduled_chances(censoring, failed_by), count).astype(float)
    return InspectedSamples(censoring.times, counts[:, : len(failed_by)], counts[:, len(failed_by) :], scheduled=True)


def scheduled_chances(censoring: Scheduled, failed_by: Floats) -> Floats:
    """A unit's chance to be found failed at each inspection, and then to leave after each."""
    still_watched = np.cumsum(censoring.shares[::-1])[::-1]
    chances = np.concatenate((np.diff(failed_by, prepend=0.0) * still_watched, (1 - failed_by) * censoring.shares))
    normalised: Floats = np.maximum(chances, 0.0) / np.maximum(chances, 0.0).sum()
    return normalised


def _failed_by(y: Floats, law: Lives, theta: Floats) -> Floats:
    chances: Floats = -np.expm1(law.log_sf(theta[1] * y - theta[0], theta[1]))
    return chances


def _most_failures(censoring: Watched, chance: float) -> int:
    """A number of failures that a replicate passes less than once in a billion."""
    expected = censoring.units * chance
    return min(censoring.stop_failures, math.ceil(expected + 6 * math.sqrt(expected * max(1 - chance, 0)) + 12))


def _draw_watched(
    censoring: Watched, law: Lives, theta: Floats, count: int, generator: np.random.Generator
) -> WatchedSamples:
    """Only the failures are drawn, as the lowest order statistics, so a huge fleet costs no more than a small one."""
    units, (a, b) = censoring.units, theta
    failed_by = _failed_by(censoring.exits, law, theta)
    still_watched = np.cumsum(censoring.shares[::-1])[::-1]
    seen_by = np.cumsum(np.diff(failed_by, prepend=0.0) * still_watched)
    width = _most_failures(censoring, seen_by[-1])
    log_sf = np.cumsum(generator.standard_exponential((count, width)) / (np.arange(width) - units), axis=1)
    failed = log_sf > np.log1p(-min(seen_by[-1], 1.0))
    width = max(1, int(failed.any(axis=0).sum()))
    log_sf, failed = log_sf[:, :width], failed[:, :width]
    if len(seen_by) > 1:
        # Units that have left can't be seen to fail, which stretches the later failures.
        log_sf = np.log1p(-np.interp(-np.expm1(log_sf), np.append(0.0, seen_by), np.append(0.0, failed_by)))
    if failed.all():
        times = (a + law.z_at(log_sf, b)) / b
    else:
        times = np.full(failed.shape, a / b if censoring.stops_by_count else min(a / b, censoring.exits[0]))
        times[failed] = (a + law.z_at(log_sf[failed], b)) / b
    failures = failed.sum(axis=1)
    if len(seen_by) == 1:
        by_count = failures == censoring.stop_failures
        exits = (
            np.where(by_count, times[:, -1], censoring.exits[0])[:, None] if by_count.any() else censoring.exits[None]
        )
        return WatchedSamples(times, failed, exits, (units - failures)[:, None].astype(float))
    finite = np.isfinite(censoring.exits)
    chances = (censoring.shares * (1 - failed_by))[finite] + 1e-300
    survivors = generator.multinomial(units - failures, chances / chances.sum())
    return WatchedSamples(times, failed, censoring.exits[None, finite], survivors.astype(float))


def _life_at(log_sf: Floats, law: Lives, theta: Floats) -> Floats:
    y: Floats = (theta[0] + law.z_at(log_sf, theta[1])) / theta[1]
    return y


def _draw_progressive(
    censoring: Progressive, law: Lives, theta: Floats, count: int, generator: np.random.Generator
) -> WatchedSamples:
    """Between two failures the cumulative hazard grows by an exponential variable over the units at risk."""
    removals = np.array(censoring.removals, dtype=float)
    at_risk = np.cumsum(removals[::-1] + 1)[::-1]
    times = _life_at(-np.cumsum(generator.standard_exponential((count, len(removals))) / at_risk, axis=1), law, theta)
    leaving = np.flatnonzero(removals)
    leaving = leaving if len(leaving) else np.array([len(removals) - 1])
    return WatchedSamples(times, np.ones(times.shape, bool), times[:, leaving], np.tile(removals[leaving], (count, 1)))


def _draw_replaced(
    censoring: Replaced, law: Lives, theta: Floats, count: int, generator: np.random.Generator
) -> WatchedSamples:
    """Only the positions whose first unit is among the shortest-lived can see a failure, so only those are followed."""
    scale, failures, rows = censoring.scale, censoring.stop_failures, np.arange(count)
    assert scale is not None
    followed = min(censoring.positions, failures)
    spacings = generator.standard_exponential((count, followed)) / (np.arange(followed) - censoring.positions)
    lives = _life_at(np.cumsum(spacings, axis=1), law, theta)
    born, due, times = np.zeros_like(lives), np.maximum(scale.to_time(lives), 0.0), np.empty((count, failures))
    for number, fresh in enumerate(_life_at(-generator.standard_exponential((failures, count)), law, theta)):
        failing = rows, due.argmin(axis=1)
        now = due[failing]
        times[:, number], lives[failing], born[failing] = lives[failing], fresh, now
        due[failing] = now + np.maximum(scale.to_time(fresh), 0.0)
    ages = np.column_stack((now[:, None] - born, now))
    survivors = np.column_stack((ages[:, :-1] > 0, np.full(count, censoring.positions - followed))).astype(float)
    exits = np.where(ages > 0, scale.standardise(ages), times.min(axis=1, keepdims=True))
    order = np.argsort(exits, axis=1)
    exits, survivors = (np.take_along_axis(column, order, axis=1) for column in (exits, survivors))
    return WatchedSamples(np.sort(times, axis=1), np.ones(times.shape, bool), exits, survivors)


def _log_chances(censoring: Individual, law: Lives, theta: Floats) -> tuple[Floats, Floats]:
    """For each class, the log of the chance to live to its entry, and from then to its exit."""
    assert censoring.scale is not None
    y = censoring.scale.standardise(np.array((censoring.entries, censoring.exits)))
    entered, left = law.log_sf(theta[1] * y - theta[0], theta[1])
    entered = np.where(censoring.entries > 0, entered, 0.0)
    return entered, np.minimum(np.nan_to_num(left - entered, nan=-np.inf, neginf=-np.inf), 0.0)


def _chances_to_fail(censoring: Individual, stays: Floats) -> Floats:
    chances: Floats = np.maximum(-np.expm1(stays), censoring.failed_only)
    return chances


def _draw_individual(
    censoring: Individual, law: Lives, theta: Floats, count: int, generator: np.random.Generator
) -> RowSamples:
    """The failures of each class are counted first, and only they are given lives."""
    scale, classes = censoring.scale, len(censoring.counts)
    assert scale is not None
    entered, stays = _log_chances(censoring, law, theta)
    failing = generator.binomial(censoring.counts.astype(int), _chances_to_fail(censoring, stays), (count, classes))
    sample, own = np.divmod(np.repeat(np.arange(failing.size), failing.ravel()), classes)
    y = _life_at(entered[own] + np.log1p(generator.random(len(own)) * np.expm1(stays)[own]), law, theta)
    timed, terms = censoring.steps[own] == 0, []
    if timed.any():
        (times,), weights = _padded(sample[timed], count, y[timed])
        terms.append(Term(Kind.FAILURE, design(times), weights))
    if not timed.all():
        terms += _found_at_inspections(censoring, sample[~timed], own[~timed], scale.to_time(y[~timed]), count)
    watched = censoring.failed_only == 0
    exits, entries = censoring.exits * watched, censoring.entries * watched
    for ages, weights in ((exits, censoring.counts - failing), (entries, -censoring.counts[None])):
        if len(shared := np.unique(ages[(ages > 0) & (ages < np.inf)])):
            terms.append(Term(Kind.SURVIVAL, design(scale.standardise(shared)), weights @ (ages[:, None] == shared)))
    if not watched.all():
        (opened, closed), counts = merge(
            [censoring.entries[~watched], censoring.exits[~watched]], censoring.counts[~watched]
        )
        terms += window_terms(Tally(opened, counts, closed), scale)
    return RowSamples(tuple(terms), failing.sum(axis=1).astype(float))


def _found_at_inspections(censoring: Individual, sample: Numeric, own: Numeric, ages: Floats, count: int) -> list[Term]:
    assert censoring.scale is not None
    step, anchor = censoring.steps[own], censoring.anchors[own]
    end = anchor + step * np.ceil((ages - anchor) / step)
    lower, upper = np.maximum(end - step, censoring.entries[own]), np.minimum(end, censoring.exits[own])
    first: Flags = lower < 1e-9 * step
    lower, upper, terms = censoring.scale.standardise(lower), censoring.scale.standardise(upper), []
    if first.any():
        (ends,), weights = _padded(sample[first], count, upper[first])
        terms.append(Term(Kind.FAILURE_BEFORE, design(ends), weights))
    if not first.all():
        (starts, ends), weights = _padded(sample[~first], count, lower[~first], upper[~first])
        terms.append(Term(Kind.INTERVAL, design(starts), weights, design(ends)))
    return terms


def _padded(sample: Numeric, count: int, *columns: Floats) -> tuple[list[Floats], Floats]:
    """Rows in order of their sample, as tables with one line per sample. A typical row of weight 0 fills them."""
    sizes = np.bincount(sample, minlength=count)
    used = np.arange(sizes.max()) < sizes[:, None]
    typical = np.argpartition(columns[0], len(sample) // 2)[len(sample) // 2]
    tables = [np.full(used.shape, column[typical]) for column in columns]
    for table, column in zip(tables, columns, strict=True):
        table[used] = column
    return tables, used.astype(float)
