"""The fewest tests that tell all rows of a table apart: a set cover, by integer programming."""

import math
import time
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics.arrays import Flags, Integers
from lifetest_server.diagnosis import limits


@dataclass(frozen=True)
class Choice:
    tests: list[int]
    at_least: int


def fewest_to_detect(fails: Flags) -> Choice:
    chosen, left = [], fails
    while len(left):
        chosen.append(int(left.sum(axis=0).argmax()))
        left = left[~left[:, chosen[-1]]]
    best = _cover(fails, 1, limits.PROBE_SECONDS.most) if chosen[1:] else chosen
    return (
        Choice(sorted(chosen), math.ceil(len(fails) / fails.sum(axis=0).max()))
        if best is None
        else Choice(best, len(best))
    )


def fewest_to_separate(rows: Flags) -> Choice:
    """The rows all differ. Pairs of them become conditions only once a solution has failed to tell them apart."""
    chosen, least = _greedy(rows), math.ceil(math.log2(len(rows)))
    bound, conditions, tried = least, np.zeros((0, rows.shape[1]), dtype=bool), list[int]()
    deadline = time.monotonic() + limits.PROBE_SECONDS.most
    while bound < len(chosen):
        kinds = _kinds(rows[:, tried])
        order = np.argsort(kinds, kind="stable")
        gaps = range(1, min(len(rows), 4_000 // len(rows) + 2))
        pairs = np.hstack([np.array((order[:-gap], order[gap:])) for gap in gaps])
        first, second = pairs[:, kinds[pairs[0]] == kinds[pairs[1]]]
        if not len(first):
            return Choice(tried, len(tried))
        conditions = np.vstack((conditions, rows[first] ^ rows[second]))
        found = _cover(conditions, bound, deadline - time.monotonic())
        if found is None:
            return Choice(sorted(chosen), least)
        tried, bound = found, len(found)
    return Choice(sorted(chosen), len(chosen))


def _kinds(rows: Flags) -> Integers:
    if not rows.shape[1]:
        return np.zeros(len(rows), dtype=int)
    return np.unique(np.packbits(rows, axis=1), axis=0, return_inverse=True)[1].ravel()


def _greedy(rows: Flags) -> list[int]:
    """Each time the test that tells most pairs apart."""
    chosen, groups = list[int](), [(rows, rows.sum(axis=0))]
    while groups := [(own, failing) for own, failing in groups if len(own) > 1]:
        chosen.append(int(np.sum([failing * (len(own) - failing) for own, failing in groups], axis=0).argmax()))
        parts = []
        for own, failing in groups:
            # Only the rows that fail are counted anew; the counts of the others follow.
            side = own[:, chosen[-1]]
            counts = own[side].sum(axis=0)
            parts += [(own[side], counts), (own[~side], failing - counts)] if side.any() else [(own, failing)]
        groups = parts
    return chosen


def _cover(conditions: Flags, least: int, seconds: float) -> list[int] | None:
    """The fewest columns that meet every row, or None if the time does not suffice to prove it."""
    from scipy import optimize, sparse

    if seconds <= 0:
        return None
    ones = np.ones(conditions.shape[1])
    needs = [
        optimize.LinearConstraint(sparse.csr_array(conditions, dtype=float), 1),
        optimize.LinearConstraint(ones, least),
    ]
    found = optimize.milp(ones, integrality=ones, bounds=(0, 1), constraints=needs, options={"time_limit": seconds})
    return np.flatnonzero(found.x > 0.5).tolist() if found.status == 0 else None
