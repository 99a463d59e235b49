"""Allows any model for a rounding that the caller did not state, and that ties reveal.

The estimates stay those of the times as they stand. The bounds and p-values are those of the intervals that rounding
to the nearest step implies.
"""

from collections.abc import Callable
from dataclasses import is_dataclass, replace
from typing import Any, TypeVar

from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.basics.estimate import Estimate, Exactness
from lifetest_server.inference.nested import ChiSquareTest
from lifetest_server.samples.life_data import LifeData
from lifetest_server.samples.rounding import grid_of

R = TypeVar("R")

# A step below this many standard deviations moves no bound by a twentieth of its distance from the estimate.
FELT = 0.03
TOO_COARSE = (
    "The failure times look rounded to a step so coarse that it hides their spread. These bounds take them as exact, "
    "and are too narrow if they are not."
)
_OF_THE_INTERVALS = ("tests", "common_shape", "stress_law", "lack_of_fit", "coverage", "notes", "assumptions")


def allowing_for_steps(data: LifeData, analyse: Callable[[LifeData], R], estimate: Callable[[LifeData], R]) -> R:
    """`estimate` gives the same estimates as `analyse`, with whatever bounds cost least."""
    grid, exact = grid_of(data), replace(data, resolution=0.0)
    if grid is None or not grid.assumed:
        return analyse(data)
    note = grid.question
    try:
        bounded = analyse(
            exact if grid.coarseness < FELT else replace(data, resolution=grid.step, rounding=grid.rounding)
        )
    except NoFiniteEstimateError:
        bounded, note = analyse(exact), TOO_COARSE
    result: Any = with_bounds_of(estimate(exact), bounded, note)
    if getattr(result, "sample", None):
        result = replace(result, sample=replace(result.sample, resolution=grid.step, resolution_assumed=True))
    allowed: R = result
    return allowed


def with_bounds_of(estimated: Any, bounded: R, note: str) -> R:
    """One result's estimates with another's bounds, which are then approximate and reach at least to the estimates."""
    joined = _joined(estimated, bounded)
    taken = {name: getattr(bounded, name) for name in _OF_THE_INTERVALS if hasattr(bounded, name)}
    bounds = getattr(bounded, "bounds", None)
    taken |= {"notes": [note, *taken["notes"]], "bounds": bounds and replace(bounds, exactness=Exactness.APPROXIMATE)}
    result: R = replace(joined, **taken)
    return result


def _joined(own: Any, other: Any) -> Any:
    if isinstance(own, Estimate):
        if other is None or other.lower is None or other.upper is None:
            return replace(own, lower=None, upper=None, exactness=None)
        lower, upper = min(other.lower, own.value), max(other.upper, own.value)
        return replace(own, lower=lower, upper=upper, exactness=Exactness.APPROXIMATE)
    if isinstance(own, ChiSquareTest):
        return other
    if isinstance(own, dict):
        return {name: _joined(value, other.get(name)) for name, value in own.items()}
    if isinstance(own, list) and len(own) == len(other):
        return list(map(_joined, own, other))
    if is_dataclass(own) and not isinstance(own, type) and type(own) is type(other) and _holds_estimates(own):
        return replace(own, **{name: _joined(value, getattr(other, name)) for name, value in vars(own).items()})
    return own


def _holds_estimates(result: Any) -> bool:
    parts = (next(iter(it.values()), None) if isinstance(it, dict) else it for it in vars(result).values())
    return any(isinstance(part, Estimate) for part in parts) or hasattr(result, "test")
