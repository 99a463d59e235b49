"""The sentences in which a result says what it takes for granted, and what the data say of that."""

import math

from lifetest_server.basics.prose import p_clause, rough_percent, timed

LEVEL = 0.05
# The true family trails a wrong one by more than this in log-likelihood at most about one time in forty,
# however alike the two are: their log-ratio is nearly normal, with a mean of minus half its variance.
RULED_OUT = 2.0
# A fit that has more of its lives below zero is no model of life.
BELOW_ZERO = 0.01
INDEPENDENT = "Units fail independently of one another, and are a fair sample of those that the result is used for."
UNINFORMATIVE = "A unit left the test for a reason that says nothing of its remaining life."
_ONLY_FAILED = "Only failed units are listed"


def checked(claim: str, p_value: float | None, test: str, weak: bool = False) -> str:
    """`claim` with the verdict of `test` on it. No p-value means that the data are too few to test it.

    A test that finds nothing proves nothing, and `weak` adds that it could hardly have found anything.
    """
    if p_value is None:
        return f"{claim} The data are too few to check this."
    result = f"({test}, {p_clause(p_value)})"
    if p_value <= LEVEL:
        return f"{claim} The data speak against this {result}."
    return f"{claim} The data don't contradict this {result}" + (", but are too few to confirm it." if weak else ".")


def unseen_note(first: float, last: float, failed: tuple[float, float] | None, model: str, unit: str) -> str:
    """For a plot of data that cover only the ages from `first` to `last`, by which `model` says so many `failed`."""
    if last < math.inf:
        if failed is None:
            return f"{_ONLY_FAILED}, so the points are fractions of those that fail by {timed(last, unit)}."
        return (
            f"{_ONLY_FAILED}, so the points end at the {rough_percent(failed[1])} that {model} says fail "
            f"by {timed(last, unit)}. They show its shape up to that age, and can't confirm that share."
        )
    if failed is None:
        return f"No unit was seen from new, so the points are fractions of those that lived to {timed(first, unit)}."
    return (
        f"No unit was seen from new, so the points start from the {rough_percent(failed[0])} that {model} says had "
        f"failed by {timed(first, unit)}. They show how well it fits after that age only."
    )
