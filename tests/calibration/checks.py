"""Reading one statement out of a response, and holding it against the truth.

A check reads the field at its `path`, so what a cell claims to measure is what it measures. Each repeated field or map
on the way takes one of `picks`: an index, a key, or a function of the list.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple


class Reading(NamedTuple):
    errors: tuple  # (lower bound too high, upper bound too low), or (rejected at 5%,)
    conservative: bool


@dataclass(frozen=True)
class Bounds:
    """A 90% interval. A `truth` that varies is a function of the estimate and of what the simulator kept hidden."""

    path: str
    label: str
    truth: Any
    picks: tuple = ()

    def read(self, response, hidden):
        *holders, last = _follow(response, self.path, self.picks)
        if last is None:
            return None
        estimate = holders.pop() if self.path.endswith(".lower") else last
        if estimate.lower is None or estimate.upper is None:
            return None
        truth = self.truth(estimate, hidden) if callable(self.truth) else self.truth
        return Reading((estimate.lower > truth, estimate.upper < truth), _conservative([*holders, estimate]))


@dataclass(frozen=True)
class LowerBound(Bounds):
    """A one-sided bound at 90%."""

    def read(self, response, hidden):
        found = super().read(response, hidden)
        return found and Reading(found.errors[:1], found.conservative)


@dataclass(frozen=True)
class PValue:
    """A p-value of a hypothesis that is true."""

    path: str
    label: str
    picks: tuple = ()
    bounded: bool = False  # an upper bound on a p-value by its definition, as Holm's is

    def read(self, response, hidden):
        *holders, p_value = _follow(response, self.path, self.picks)
        return None if p_value is None else Reading((p_value <= 0.05,), self.bounded or _conservative(holders))


@dataclass(frozen=True)
class Simulator:
    """`ask(client, draw)` simulates one sample and returns the response, or that and what the checks need to know."""

    design: str
    ask: Callable
    checks: list


def where(**wanted):
    """Picks the first item with these fields."""
    return lambda items: next((i for i in items if all(getattr(i, k) == v for k, v in wanted.items())), None)


def _follow(response, path, picks):
    """The messages along the path, and then its value: None if something on the way is absent."""
    root, *names = path.split(".")
    assert type(response).__name__ == root, f"{path} is not in a {type(response).__name__}"
    found, picks = [response], iter(picks)
    for name in names:
        value = getattr(found[-1], name)
        if isinstance(value, list | dict):
            pick = next(picks)
            value = (pick(value) if callable(pick) else value[pick]) if value else None
        found.append(value)
        if value is None:
            break
    return found


def _conservative(holders):
    """The label nearest to the statement decides."""
    labels = (getattr(holder, "exactness", None) for holder in reversed(holders))
    return next((label for label in labels if label not in (None, "unspecified")), None) == "conservative"
