"""Values and names as a report prints them."""

import math
from collections.abc import Iterable
from datetime import datetime

from lifetest.formatting import readable
from lifetest.results.common import Estimate
from lifetest.results.fitting import Bounds
from lifetest_server.basics.prose import percent

_PROPER = {
    **{word.lower(): word for word in ("Weibull", "Rayleigh", "Poisson", "Wald", "Arrhenius", "Eyring", "Laplace")},
    "mtbf": "MTBF",
    "mttf": "MTTF",
    "mttr": "MTTR",
    "sd": "SD",
    "producer": "producer's",
    "consumer": "consumer's",
}
_METHODS = {
    "wald": "Wald's method (Fisher matrix)",
    "likelihood": "the profile likelihood ratio",
    "chi_square": "chi-square on the total time on test",
    "pivotal": "simulated pivots",
    "bootstrap": "a likelihood ratio calibrated by bootstrap",
    "binomial": "the binomial law of the number failed (Clopper–Pearson)",
}
_EXACTNESS = {
    "exact": "Exact: given the model, the confidence is true at any sample size, up to any simulation error.",
    "conservative": "Conservative: given the model, the confidence is at least that stated.",
    "approximate": "Approximate: the confidence is close to that stated, and closer with more failures.",
}
_SIDES = {"two_sided": "two-sided bounds", "lower": "lower bounds", "upper": "upper bounds"}


def number(value: float, digits: int = 5) -> str:
    return readable(value, digits).replace("inf", "∞")


def brief(value: float) -> str:
    return number(value, 3)


def in_full(value: float) -> str:
    """For inputs, and for a plan's times, to which its risks belong."""
    return number(value, 10)


def chance(fraction: float) -> str:
    return percent(fraction, 5)


def with_unit(value: float | None, unit: str, digits: int = 5) -> str | None:
    return None if value is None else f"{number(value, digits)} {unit * math.isfinite(value)}".rstrip()


def headed(quantity: str, unit: str) -> str:
    return f"{quantity} ({unit})" if unit else quantity


def words(name: str | None) -> str:
    """A field's or an enum value's name inside a sentence."""
    return " ".join(_PROPER.get(word, word) for word in (name or "").split("_"))


def label(name: str | None) -> str:
    text = words(name)
    return text[:1].upper() + text[1:]


def b_life(probability: float) -> str:
    return f"B{number(100 * probability, 8)}"


def moment(rfc3339: str) -> str:
    return f"{datetime.fromisoformat(rfc3339):%Y-%m-%d %H:%M:%S}" if rfc3339 else ""


def exactness(word: str | None) -> str:
    return _EXACTNESS.get(word or "", "")


def least_exact(estimates: Iterable[Estimate]) -> str | None:
    """What can be said of them all."""
    found = {estimate.exactness for estimate in estimates}
    return next((word for word in reversed(_EXACTNESS) if word in found), None)


def exactness_key(found: Iterable[str | None]) -> str:
    """The meaning of each of these words, once."""
    wanted = set(found)
    return " ".join(meaning for word, meaning in _EXACTNESS.items() if word in wanted)


def level(bounds: Bounds) -> str:
    return level_of(bounds.confidence, bounds.sides)


def level_of(confidence: float, sides: str | None) -> str:
    return f"{percent(confidence, 8)} {_SIDES[sides or 'two_sided']}"


def bounds_method(bounds: Bounds) -> str:
    text = f"{level(bounds)} by {_METHODS.get(bounds.method or '', words(bounds.method))}"
    if bounds.replicates:
        text += f", from {bounds.replicates:,} simulated samples"
    if bounds.replicates_without_estimate:
        text += f" of which {bounds.replicates_without_estimate:,} had no finite estimate"
    return f"{text}."


def band_method(bounds: Bounds, estimates: Iterable[Estimate]) -> str:
    return f"{bounds_method(bounds)} {exactness(least_exact(estimates))}".rstrip()
