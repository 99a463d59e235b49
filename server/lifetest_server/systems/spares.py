"""Spares, stock and sections."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric, log1mexp
from lifetest_server.basics.errors import within
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Level
from lifetest_server.basics.roots import least_whole
from lifetest_server.distributions.composed import Life, Stressed, constant_rate, from_zero, rate_or_model
from lifetest_server.distributions.sums import CONVOLVED_DRAWS, renewal_counts, renewal_rows
from lifetest_server.inference.quantities import POSITIVE, UNIT
from lifetest_server.inference.tested import as_drawn
from lifetest_server.inference.uncertainty import uncertainty_of
from lifetest_server.systems import limits

# The log of the chance that so many spares suffice.
Sufficing = Callable[[Numeric], Numeric]
_NEGLIGIBLE = 1e-14
# Over more lives than this at one position, the error of the mean life outweighs that of its spread.
_FEW_LIVES = 6


@dataclass(frozen=True)
class Spares:
    spares: int
    reliability: float
    needed: Estimate | None = None
    achieved: Estimate | None = None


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
    needed: Estimate | None
    achieved: Estimate | None


@dataclass(frozen=True)
class Sections:
    sections: int
    unreliability: float


@dataclass(frozen=True)
class _Known:
    """A life, and where it comes from a test the lives at the two bounds of a risk."""

    life: Life
    level: Level
    ends: list[Life]

    @classmethod
    def of(cls, life: Life, time: float, confidence: float, risk: Callable[[Life], Numeric]) -> "_Known":
        level = Level(checks.fraction(confidence, "bound_confidence"))
        uncertainty = uncertainty_of(life, time, level, CONVOLVED_DRAWS if constant_rate(life) is None else None)
        with within("model"):
            ends = uncertainty.at_bounds(lambda draws: np.asarray(risk(as_drawn(life, draws)))) if uncertainty else ()
        return cls(life, level, [as_drawn(life, draws) for draws in ends])

    def fewest(self, sufficing: Callable[[Life], Sufficing], target: float) -> Spares | None:
        found = _fewest(sufficing(self.life), target)
        if found is None or not self.ends:
            return found
        worst, best = map(sufficing, self.ends)
        most, least = (it.spares if (it := _fewest(end, target)) else math.inf for end in (worst, best))
        chances = math.exp(worst(found.spares)), math.exp(best(found.spares))
        needed = self.level.estimate(found.spares, (least, most), POSITIVE)
        return replace(found, needed=needed, achieved=self.level.estimate(found.reliability, chances, UNIT))


def size_spares(
    rate: float | None = None,
    elements: int = 1,
    mission_time: float | None = None,
    target: float | None = None,
    model: Life | None = None,
    bound_confidence: float = DEFAULT_CONFIDENCE,
) -> Arrangements:
    whole, time = rate_or_model(rate, model), checks.positive(mission_time, "mission_time")
    checks.positive(elements, "elements")
    goal = checks.fraction(target, "target")

    def exposure(life: Life) -> Numeric:
        return -from_zero(life).log_reliability(time)

    def hot(life: Life, parts: int) -> Sufficing:
        return _hot(exposure(life), parts)

    def cold(life: Life, parts: int) -> Sufficing:
        one = _stock(Stressed((from_zero(life),), hazard_factor=1 / parts), time, 1)
        return lambda spares: parts * one(spares)

    ways = (hot, exposure), (cold, partial(_expected, time=time))
    known = [(way, _Known.of(whole, time, bound_confidence, risk)) for way, risk in ways]
    found = (lives.fewest(partial(way, parts=parts), goal) for way, lives in known for parts in (1, elements))
    return Arrangements(math.exp(-exposure(whole)), *found)


def size_stock(
    rate: float | None = None,
    units: int = 1,
    period: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    model: Life | None = None,
    bound_confidence: float = DEFAULT_CONFIDENCE,
) -> Stock:
    life, time = rate_or_model(rate, model), checks.positive(period, "period")
    expected = checks.positive(units, "units") * float(_expected(life, time))
    stock, goal = partial(_stock, time=time, units=units), checks.fraction(confidence, "confidence")
    if found := _fewest(stock(life), goal):
        risk = partial(_shortage, time=time, share=(found.spares + 0.5) / units)
        found = _Known.of(life, time, bound_confidence, risk).fewest(stock, goal)
    if found is None:
        raise limits.SPARES.exceeded(f"{expected:.3g} failures are expected", "period")
    return Stock(found.spares, found.reliability, expected, found.needed, found.achieved)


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


def _hot(exposure: Numeric, parts: Numeric) -> Sufficing:
    """The log-reliability, by the spares of each of `parts` equal parts in series."""
    return lambda spares: parts * log1mexp((spares + 1) * log1mexp(-exposure / parts))


def _expected(life: Life, time: float) -> Numeric:
    return renewal_rows(life, np.array([time]))[0][..., 0]


def _shortage(life: Life, time: float, share: float) -> Numeric:
    """Ranks many laws by their risk to a stock: how far a position's failures exceed its `share`, in their own SD."""
    if constant_rate(life) is not None or share > _FEW_LIVES:
        return _expected(life, time)
    most = math.ceil(2 * share + 8)
    tails = np.minimum(renewal_counts(life, most)(np.array([time]))[2:, ..., 0], 1.0)
    mean, square = tails.sum(axis=0), (2 * np.arange(most) + 1) @ tails
    return (mean - share) / np.sqrt(np.maximum(square - mean**2, 1e-12))


def _stock(life: Life, time: float, units: int) -> Sufficing:
    """For so many positions, each of which begins with a new unit."""
    expected = float(_expected(life, time))
    if constant_rate(life) is not None:
        return lambda spares: special.log1p(-special.gammainc(spares + 1, units * expected))
    limits.RENEWALS.check(
        expected, "model", "Over so many lives a constant rate, of one per mean life, is safe for parts that wear."
    )
    most = math.ceil(expected + 8 * math.sqrt(expected) + 8)
    while (tails := np.minimum(renewal_counts(life, most)(time)[2:], 1.0))[-1] > _NEGLIGIBLE:
        most *= 2
        limits.RENEWALS.check(most / 4, "model")
    first, masses = _summed(np.maximum(-np.diff(tails, prepend=1.0, append=0.0), 0.0), units)
    beyond = np.concatenate(([1.0], np.minimum(masses[:0:-1].cumsum()[::-1], 1.0), [0.0]))
    return lambda spares: np.log1p(-beyond[np.clip(np.asarray(spares) - first + 1, 0, len(masses)).astype(int)])


def _summed(masses: Floats, copies: int) -> tuple[int, Floats]:
    """The law of a sum of like counts: its least value that matters, and the chances from there on."""
    if copies == 1:
        return 0, masses
    from scipy.signal import convolve

    first, half = _summed(masses, copies // 2)
    total = convolve(convolve(half, half), masses if copies % 2 else np.ones(1))
    kept = np.flatnonzero(total > _NEGLIGIBLE * total.max())
    total = np.maximum(total[kept[0] : kept[-1] + 1], 0.0)
    return 2 * first + int(kept[0]), total / total.sum()


def _fewest(log_reliability: Sufficing, target: float) -> Spares | None:
    spares = int(least_whole(lambda count: log_reliability(count) >= math.log(target), 0, limits.SPARES.most))
    return Spares(spares, math.exp(log_reliability(spares))) if spares <= limits.SPARES.most else None
