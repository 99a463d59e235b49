"""Which faults fail which tests, given directly or by a graph of blocks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Flags, Floats
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.diagnosis import limits

ONE_FAULT = "There is one fault at a time, and every test gives its true result."


@dataclass(frozen=True)
class Fault:
    name: str = ""
    weight: float | None = None
    rate: float | None = None
    probability: float | None = None


@dataclass(frozen=True)
class FaultTest:
    name: str = ""
    faults: Sequence[str] = ()
    cost: float | None = None


@dataclass(frozen=True)
class SignalLink:
    start: str = ""
    end: str = ""


@dataclass(frozen=True)
class FaultTable:
    faults: list[str]
    tests: list[str]
    fails: Flags  # (faults, tests)
    weights: Floats
    measure: str | None  # the field that the weights come from
    costs: Floats

    @classmethod
    def of(cls, faults: Sequence[Fault], tests: Sequence[FaultTest], links: Sequence[SignalLink]) -> "FaultTable":
        ends = [name for link in links for name in (link.start, link.end)]
        if not all(ends):
            raise InvalidInputError("needs a start and an end", f"links[{ends.index('') // 2 + 1}]")
        faults = faults or [Fault(name) for name in dict.fromkeys(ends or (it for test in tests for it in test.faults))]
        tests = tests or [FaultTest(fault.name) for fault in faults if links]
        limits.FAULTS.check(len(faults), "faults")
        limits.FAULT_TESTS.check(len(checks.given(tests or None, "tests")), "tests")
        places, named = _places([it.name for it in faults], "faults"), _places([it.name for it in tests], "tests")
        fails = np.zeros((len(faults), len(tests)), dtype=bool)
        for at, test in enumerate(tests):
            with within(f"tests[{test.name}]"):
                if links:
                    checks.unused("beside links", faults=test.faults or None)
                fails[_found([test.name] if links else test.faults, places, "name" if links else "faults"), at] = True
        if links:
            fails = _downstream(np.reshape(_found(ends, places, "links"), (-1, 2)), len(faults))[
                :, fails.argmax(axis=0)
            ]
        if not fails.any():
            raise InvalidInputError("separate nothing, since no fault fails any of them", "tests")
        costs = [test.cost for test in tests]
        priced = checks.each(checks.positive, costs, "tests.cost") if set(costs) != {None} else [1.0] * len(tests)
        return cls(list(places), list(named), fails, *_weights(faults), np.array(priced))

    def groups(self, among: Sequence[int]) -> list[list[int]]:
        """Those of these faults that no test tells apart."""
        found: dict[bytes, list[int]] = {}
        for at in among:
            found.setdefault(self.fails[at].tobytes(), []).append(at)
        return list(found.values())


def _places(names: Sequence[str], field: str) -> dict[str, int]:
    places: dict[str, int] = {}
    for at, name in enumerate(names):
        if not name.strip() or places.setdefault(name, at) != at:
            raise InvalidInputError(f"each needs a name of its own; got {name!r}", f"{field}[{at + 1}].name")
    return places


def _found(names: Sequence[str], places: dict[str, int], field: str) -> list[int]:
    for name in names:
        if name not in places:
            raise InvalidInputError(f"{name!r} is none of the faults or blocks: {', '.join(list(places)[:20])}", field)
    return [places[name] for name in names]


def _downstream(links: Floats, blocks: int) -> Flags:
    """Whether each block reaches each other one, or is it."""
    from scipy import sparse

    graph = sparse.csr_array((np.ones(len(links)), tuple(links.T)), shape=(blocks, blocks))
    reached: Flags = np.isfinite(sparse.csgraph.shortest_path(graph, unweighted=True))
    return reached


def _weights(faults: Sequence[Fault]) -> tuple[Floats, str | None]:
    """Given exactly one of several independent faults, each is as likely as its odds."""
    measures = [
        name for name in ("weight", "rate", "probability") if any(getattr(it, name) is not None for it in faults)
    ]
    if not measures:
        return np.ones(len(faults)), None
    if measures[1:]:
        raise InvalidInputError(f"give all a {measures[0]} or all a {measures[1]}, not both", "faults")
    values = []
    for fault in faults:
        with within(f"faults[{fault.name}]"):
            value = checks.non_negative(getattr(fault, measures[0]), measures[0])
            odds = measures == ["probability"] and value
            values.append(value / (1 - checks.fraction(value, "probability")) if odds else value)
    if not 0 < sum(values) < np.inf:
        raise InvalidInputError(f"need a {measures[0]} above 0 for at least one, and a finite sum", "faults")
    return np.array(values), measures[0]
