"""Each unit's own entry, inspections and exit, from rows that share no schedule.

A failed unit's row doesn't show when it would have left, nor a survivor's how often it was inspected. Each
borrows that from the other kind. The calibration depends little on these details, and much on their kind.
"""

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.samples.designs import Individual
from lifetest_server.samples.exits import exit_law
from lifetest_server.samples.life_data import LifeData, Tally, merge

_MOST_CLASSES = 120
_MOST_AGES = 10
_GOLDEN = (5**0.5 - 1) / 2


def individual(data: LifeData) -> Individual:
    entered = np.zeros(len(data.lower)) if data.entry is None else data.entry
    limits = np.full(len(entered), np.inf) if data.seen_until is None else data.seen_until
    (until, upper, lower, entry), counts = merge(
        [limits, data.upper, np.maximum(data.lower, 0.0), entered], data.counts
    )
    failed = upper < np.inf
    by_window = _followed_for_a_window(lower[~failed], entry[~failed])
    origin = entry * by_window
    law = exit_law(*(_tally((ends - origin)[rows], counts[rows]) for ends, rows in ((upper, failed), (lower, ~failed))))
    rows, weights = _representatives(counts)
    # An evenly spread sequence stands in for chance, so that the design is the same on every call.
    spread = (0.5 + _GOLDEN * np.arange(len(rows))) % 1
    borrowed = origin[rows] + _exit_after(*law, (upper - origin)[rows], spread)
    failed_only = until[rows] < np.inf
    exits = np.where(failed_only, until[rows], np.where(failed[rows], borrowed, lower[rows]))
    lenders = np.flatnonzero(failed)
    lender = lenders[np.searchsorted(np.cumsum(counts[lenders]), spread * counts[lenders].sum())]
    inspected = np.where(failed[rows], rows, lender)
    steps = (upper - lower)[inspected]
    entries = _few(entry[rows], weights)
    exits = np.maximum(_few(exits, weights, upward=True), entries)
    # Grouping may have closed a narrow window.
    entries = np.where(failed_only & (entries == exits), 0.0, entries)
    anchors = np.where(steps > 0, upper[inspected], 0.0)
    classes, weights = merge([entries, exits, steps, anchors, failed_only.astype(float)], weights)
    entries, exits, steps, anchors, listed = classes
    return Individual(int(weights.sum()), weights, entries, exits, steps, anchors, listed)


def _tally(times: Floats, counts: Floats) -> Tally:
    (times,), counts = merge([times], counts) if len(times) else ([times], counts)
    return Tally(times, counts)


def _followed_for_a_window(exits: Floats, entries: Floats) -> bool:
    """Whether the survivors are more alike in how long they were seen than in the age at which they left."""
    return len(exits) > 1 and bool((exits - entries).std() < exits.std())


def _representatives(counts: Floats) -> tuple[Numeric, Floats]:
    """Rows at equal steps through the units, and the number of units that each stands for."""
    edges = np.unique(np.linspace(0, counts.sum(), _MOST_CLASSES + 1).round())
    return np.searchsorted(np.cumsum(counts), (edges[:-1] + edges[1:]) / 2), np.diff(edges)


def _exit_after(exits: Floats, shares: Floats, failures: Floats, spread: Floats) -> Floats:
    """The `spread` point of the exits' law, given that the unit was still there when it failed."""
    passed = np.append(0.0, np.cumsum(shares))
    gone = passed[np.searchsorted(exits, failures)]
    chosen = np.minimum(np.searchsorted(passed[1:], gone + spread * (1 - gone)), len(exits) - 1)
    later: Floats = np.maximum(exits[chosen], failures)
    return later


def _few(ages: Floats, weights: Floats, upward: bool = False) -> Floats:
    """Many ages as a few, so that the replicates share their rows. 0 and infinity stay as they are."""
    inner = np.flatnonzero((ages > 0) & (ages < np.inf))
    if len(np.unique(ages[inner])) <= _MOST_AGES:
        return ages
    inner = inner[np.argsort(ages[inner], kind="stable")]
    share = (np.cumsum(weights[inner]) - weights[inner] / 2) / weights[inner].sum()
    # The late exits count for more, since those units supply most of the failures.
    group = (_MOST_AGES * (share**1.5 if upward else share)).astype(np.intp)
    means = np.bincount(group, (weights * ages)[inner]) / np.maximum(np.bincount(group, weights[inner]), 1)
    ages = ages.copy()
    ages[inner] = means[group]
    return ages
