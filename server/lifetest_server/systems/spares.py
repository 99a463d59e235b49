"""Spares, stock, sections, and a requirement shared among parts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Numeric, log1mexp
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE
from lifetest_server.basics.roots import least_whole
from lifetest_server.systems import limits


@dataclass(frozen=True)
class Spares:
    spares: int
    reliability: float


@dataclass(frozen=True)
class Arrangements:
    reliability: float
    system_hot: Spares | None
    element_hot: Spares | None
    system_cold: Spares | None
    element_cold: Spares | None


@dataclass(frozen=True)
class Stock:
    spares: int
    probability: float
    expected_failures: float


@dataclass(frozen=True)
class Sections:
    sections: int
    unreliability: float


@dataclass(frozen=True)
class WeightedPart:
    name: str = ""
    weight: float = 1.0


@dataclass(frozen=True)
class Allocation:
    name: str
    rate: float
    rejectable_mtbf: float
    acceptable_mtbf: float | None
    reliability: float | None


@dataclass(frozen=True)
class Allocations:
    rate: float
    parts: list[Allocation]


def size_spares(
    rate: float | None = None, elements: int = 1, mission_time: float | None = None, target: float | None = None
) -> Arrangements:
    exposure = checks.positive(rate, "rate") * checks.positive(mission_time, "mission_time")
    checks.positive(elements, "elements")
    goal = checks.fraction(target, "target")
    found = (_fewest(arrangement(exposure, parts), goal) for arrangement in (_hot, _cold) for parts in (1, elements))
    return Arrangements(math.exp(-exposure), *found)


def size_stock(
    rate: float | None = None, units: int = 1, period: float | None = None, confidence: float = DEFAULT_CONFIDENCE
) -> Stock:
    expected = checks.positive(rate, "rate") * checks.positive(units, "units") * checks.positive(period, "period")
    found = _fewest(_cold(expected, 1), checks.fraction(confidence, "confidence"))
    if found is None:
        raise limits.SPARES.exceeded(f"{expected:.3g} failures are expected", "period")
    return Stock(found.spares, found.reliability, expected)


def optimize_sections(
    unreliability: float | None = None, switch_unreliability: float | None = None, spares: int = 1
) -> Sections:
    """Finer sections make better use of their spares, but each brings its switches."""
    exposure = -math.log1p(-checks.fraction(unreliability, "unreliability"))
    switch = -math.log1p(-checks.fraction(switch_unreliability, "switch_unreliability"))
    checks.positive(spares, "spares")

    def log_reliability(sections: Numeric) -> Numeric:
        return _hot(exposure + switch * sections, sections)(spares)

    best = int(least_whole(lambda n: log_reliability(n + 1) <= log_reliability(n), 1, limits.SPARES.most))
    limits.SPARES.check(best, "switch_unreliability")
    return Sections(best, -math.expm1(log_reliability(best)))


def allocate_requirement(
    parts: Sequence[WeightedPart] = (),
    mtbf: float | None = None,
    reliability: float | None = None,
    mission_time: float | None = None,
    acceptable_mtbf: float | None = None,
) -> Allocations:
    weights = checks.each(
        checks.positive, [part.weight for part in checks.given(parts or None, "parts")], "parts.weight"
    )
    if mission_time is not None or reliability is not None:
        checks.positive(mission_time, "mission_time")
    if checks.exactly_one(mtbf=mtbf, reliability=reliability) == "mtbf":
        rate = 1 / checks.positive(mtbf, "mtbf")
    else:
        rate = -math.log(checks.fraction(reliability, "reliability")) / (mission_time or 1.0)
    if acceptable_mtbf is not None and checks.positive(acceptable_mtbf, "acceptable_mtbf") * rate <= 1:
        raise InvalidInputError("must be above the least MTBF", "acceptable_mtbf")
    total = math.fsum(weights)
    return Allocations(
        rate,
        [
            Allocation(
                part.name,
                rate * share,
                1 / (rate * share),
                acceptable_mtbf and acceptable_mtbf / share,
                mission_time and math.exp(-rate * share * mission_time),
            )
            for part in parts
            for share in [part.weight / total]
        ],
    )


def _hot(exposure: Numeric, parts: Numeric) -> Callable[[Numeric], Numeric]:
    """The log-reliability, by the spares of each of `parts` equal parts in series."""
    return lambda spares: parts * log1mexp((spares + 1) * log1mexp(-exposure / parts))


def _cold(exposure: float, parts: int) -> Callable[[Numeric], Numeric]:
    return lambda spares: parts * special.log1p(-special.gammainc(spares + 1, exposure / parts))


def _fewest(log_reliability: Callable[[Numeric], Numeric], target: float) -> Spares | None:
    spares = int(least_whole(lambda count: log_reliability(count) >= math.log(target), 0, limits.SPARES.most))
    return Spares(spares, math.exp(log_reliability(spares))) if spares <= limits.SPARES.most else None
