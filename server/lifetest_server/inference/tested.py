"""A life or a chance that is known only from a test, and its plausible values."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.distributions.composed import Composed, Life, Mixture, Named
from lifetest_server.distributions.model import LifeModel
from lifetest_server.inference.plausible import Plausible


@dataclass(frozen=True)
class Trials:
    trials: int
    failures: int


@dataclass(frozen=True)
class Test:
    """All that share a `key` share its error. `content` tells two different tests that were given one name."""

    key: str
    name: str = field(compare=False)
    content: object
    found: Plausible | Trials = field(compare=False, repr=False)
    # Lives of one fit at different conditions have this in common, and are drawn from the same shares.
    source: str = field(default="", compare=False)

    @property
    def failures(self) -> int:
        return self.found.failures

    @property
    def unfinished(self) -> float:
        return 1.0 if isinstance(self.found, Trials) else self.found.unfinished

    def drawn(self, shares: Floats, extra: float) -> Any:
        """A column of models, or of chances to fail."""
        if isinstance(self.found, Trials):
            failed, passed = self.failures + extra, self.found.trials - self.failures + 1 - extra
            chances = (
                special.betaincinv(failed, passed, shares[0])
                if failed > 0 < passed
                else np.full(shares.shape[1], 1.0 * (failed > 0))
            )
            return chances[:, None]
        model = with_columns(self.found.models(shares, extra), lambda values: np.reshape(values, (-1, 1)))
        if isinstance(model, LifeModel) and not np.ptp(model.shape):
            return replace(model, shape=float(np.ravel(model.shape)[0]))
        return model


def with_columns(drawn: Any, change: Callable[[Floats], Any]) -> Any:
    """A drawn law or chance, with a change to each of the parameters that differ between draws."""
    if isinstance(drawn, LifeModel):
        names = ("mu", "shape", "threshold")
        return replace(drawn, **{name: with_columns(getattr(drawn, name), change) for name in names})
    if isinstance(drawn, Mixture):
        parts, shares = (tuple(with_columns(it, change) for it in each) for each in (drawn.parts, drawn.shares))
        return Mixture(parts, shares)
    return change(drawn) if np.ndim(drawn) else drawn


Draws = Mapping[Test, Any]


@dataclass(frozen=True)
class Tested(Named):
    """Its one part is the test's best fit."""

    test: Test


@dataclass(frozen=True)
class Unbounded(Named):
    """Its one part is a fit whose error can't be carried, and which is so taken as known."""

    why: str


def reasons_unbounded(life: Life | None) -> Iterator[str]:
    if isinstance(life, Unbounded):
        yield life.why
    elif isinstance(life, Composed):
        for part in life.parts:
            yield from reasons_unbounded(part)


def tests_of(life: Life | None) -> Iterator[Test]:
    if isinstance(life, Tested):
        yield life.test
    elif isinstance(life, Composed):
        for part in life.parts:
            yield from tests_of(part)


def as_drawn(life: Life, draws: Draws) -> Life:
    if isinstance(life, Tested):
        drawn: Life = draws.get(life.test, life.parts[0])
        return drawn
    return (
        life.with_parts(lambda part: as_drawn(part, draws))
        if any(tests_of(life)) and isinstance(life, Composed)
        else life
    )


def some(draws: Draws, rows: Any) -> Draws:
    """Some of the draws, or with a whole number one of them as plain values."""

    def taken(column: Floats) -> Any:
        return float(column[rows, 0]) if isinstance(rows, int) else column[rows]

    return {test: with_columns(drawn, taken) for test, drawn in draws.items()}


def distinct(tests: Iterable[Test]) -> list[Test]:
    found = list(dict.fromkeys(tests))
    keys = Counter(test.key for test in found)
    for test in found:
        if keys[test.key] > 1:
            raise InvalidInputError(f"the test {test.name!r} is described twice, in different ways", "test")
    return sorted(found, key=lambda test: test.key)


def about_knowledge(tests: Sequence[Test] | bool, what: str) -> str:
    """`what` is a plural, such as "rates"."""
    if not tests:
        return f"The {what} are taken as known, so the results have no confidence bounds."
    return (
        "The bounds allow for the error of each test, and parts that share a test share its error. Each fitted family "
        f"is taken to be right, and all other {what} as known."
    )
