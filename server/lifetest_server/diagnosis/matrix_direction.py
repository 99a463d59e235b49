"""Which way the columns of a user's criticality matrix run. They have no labels, but its ranks and rows do."""

from collections.abc import Mapping, Sequence
from itertools import combinations, permutations

from lifetest_server.basics.errors import InvalidInputError

# From the lowest. Standards disagree on the order within a group, so those words are not told apart.
_RANKS = (
    "low, very low, lowest, l, green, acceptable, broadly acceptable, negligible, minor",
    "medium, moderate, med, m, yellow, amber, orange, tolerable, alarp, undesirable, serious",
    "high, very high, highest, h, red, unacceptable, intolerable, extreme, critical",
)
_FREQUENCIES = (
    "rare, remote, seldom, unlikely, very unlikely, extremely unlikely, improbable, incredible, low, very low",
    "possible, occasional, sometimes, moderate, medium",
    "frequent, often, probable, reasonably probable, likely, very likely, almost certain, high, very high",
)
_REMEDY = "Give each row's ranks from the mildest category, or list the ranks from the most urgent in `rank_order`"
Lines = Sequence[Sequence[str]]


def milder_and_worse(lines: Lines) -> set[tuple[str, str]]:
    """Pairs of ranks, if each line runs from the mildest."""
    return {pair for line in lines for pair in combinations(line, 2) if pair[0] != pair[1]}


def is_worst_first(frequencies: Sequence[str], table: Lines, order: Sequence[str]) -> bool | None:
    """None if no label shows it. Ranks rise with the frequency as they do with the category."""
    across = milder_and_worse(table)

    def lean(rising: set[tuple[str, str]]) -> int:
        return len(across & rising) - len(across & {pair[::-1] for pair in rising})

    ranks = [*{rank for line in table for rank in line}]
    by_ranks = (
        milder_and_worse([order[::-1]]) if order else {(ranks[a], ranks[b]) for a, b in _rising(_levels(ranks, _RANKS))}
    )
    if shown := lean(by_ranks) or lean(_down(table, _levels(frequencies, _FREQUENCIES))):
        return shown < 0
    # A score of 1 is mostly the rarest, but not in every company, so numbers can only raise the question.
    if all(it.strip().isdecimal() and len(it) < 9 for it in frequencies):
        if (shown := lean(_down(table, dict(enumerate(map(int, frequencies)))))) < 0:
            problem = "its ranks rise one way with the score of occurrence, and the other way along its rows"
            raise InvalidInputError(f"{problem}, so one of the two runs from the worst. {_REMEDY}", "matrix")
        return False if shown else None
    if lean(_down(table, {at: -at for at in range(len(table))})) < 0:
        problem = "either its rows begin with the rarest class or its ranks with the worst category"
        remedy = "Begin with the most frequent class and the mildest category, or give `rank_order`"
        raise InvalidInputError(f"{problem}, and no label says which. {remedy}", "matrix")
    return None


def _levels(labels: Sequence[str], scale: Sequence[str]) -> dict[int, int]:
    """Of the labels that are known, by their places."""
    known = {word: level for level, group in enumerate(scale) for word in group.split(", ")}
    keys = (" ".join(label.casefold().split()) for label in labels)
    return {at: known[key] for at, key in enumerate(keys) if key in known}


def _rising(levels: Mapping[int, int]) -> list[tuple[int, int]]:
    return [(low, high) for low, high in permutations(levels, 2) if levels[low] < levels[high]]


def _down(table: Lines, levels: Mapping[int, int]) -> set[tuple[str, str]]:
    """The pairs of ranks that a category has at a lower and at a higher frequency."""
    return {pair for low, high in _rising(levels) for pair in zip(table[low], table[high], strict=True)}
