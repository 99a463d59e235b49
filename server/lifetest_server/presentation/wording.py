"""Values and names as a report prints them."""

import math
from collections.abc import Iterable
from datetime import datetime
from typing import Self

from lifetest.formatting import readable
from lifetest.results.common import Estimate, LifeModel
from lifetest.results.fitting import Bounds
from lifetest.results.life_data import LifeData
from lifetest_server.basics.prose import as_power_of_ten, counted, listed, p_figure, percent

_NAMED_AFTER = "Weibull Rayleigh Poisson Wald Arrhenius Eyring Laplace Turnbull Benard Kolmogorov Celsius Fahrenheit"
_PROPER = {
    **{word.lower(): word for word in f"{_NAMED_AFTER} MTBF MTTF MTTR SD".split()},
    "producer": "producer's",
    "consumer": "consumer's",
}
_COMPOUNDS = {
    "kaplan_meier": "Kaplan–Meier",
    "nelson_aalen": "Nelson–Aalen",
    "coffin_manson": "Coffin–Manson",
    "anderson_darling": "Anderson–Darling",
    "cramer_von_mises": "Cramér–von Mises",
    "chi_square": "chi-square",
    "ten_degree": "ten-degree",
    "two_sided": "two-sided",
    "rank_regression_x": "rank regression on X",
    "rank_regression_y": "rank regression on Y",
}
_FORMS = {"competing": "Competing modes", "sum": "Lives in turn"}
_FITTED_AS = {
    "threshold": "after a failure-free period",
    "any_threshold": "after a threshold of any sign",
    "defective": "for a defective share of the units",
    "mixture": "in two subpopulations",
}
_TIMES = {"start", "end", "scale", "mean", "median", "sd", "location", "threshold"}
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


class Number(str):
    """A number as it is printed, which keeps its value for a spreadsheet. `unit` is "%" for a fraction."""

    value: float
    unit: str

    def __new__(cls, text: str, value: float = 0.0, unit: str = "") -> Self:
        shown = super().__new__(cls, text)
        shown.value, shown.unit = value, unit
        return shown


class Fraction(float):
    """Marks a cell as a probability, in a column that also holds other numbers."""


def number(value: float, digits: int = 4) -> Number:
    if isinstance(value, Fraction):
        return chance(float(value), digits)
    return Number(as_power_of_ten(readable(value, digits).replace("inf", "∞")), value)


def p_value(value: float) -> Number:
    return Number(p_figure(value), value)


def brief(value: float) -> Number:
    return number(value, 3)


def two_decimals(value: float) -> Number:
    """For log-likelihoods, whose differences count."""
    return Number(f"{value:,.2f}", value)


def in_full(value: float) -> Number:
    """For inputs and counts."""
    return number(value, 10)


def chance(fraction: float, digits: int = 4) -> Number:
    """Every probability but a p-value is a percentage."""
    fraction = float(fraction)
    if 0.9 < fraction < 1:
        digits = min(14, max(digits, 2 - math.floor(math.log10(1 - fraction))))
    return Number(f"{number(100 * fraction, digits)}%", fraction, "%")


def chance_if_any(fraction: float | None) -> Number | None:
    return None if fraction is None else chance(fraction)


def with_unit(value: float | None, unit: str, digits: int = 4) -> Number | None:
    if value is None:
        return None
    if not unit:
        return number(value, digits)
    return Number(f"{number(value, digits)} {unit * math.isfinite(value)}".rstrip(), value, unit)


def headed(quantity: str, unit: str) -> str:
    return f"{quantity} ({unit})" if unit else quantity


def words(name: str | None) -> str:
    """A field's or an enum value's name inside a sentence."""
    return _COMPOUNDS.get(name or "") or " ".join(_PROPER.get(word, word) for word in (name or "").split("_"))


def label(name: str | None) -> str:
    text = words(name)
    return text[:1].upper() + text[1:]


def a_fit(family: str | None) -> str:
    return f"{'an' if family == 'exponential' else 'a'} {words(family)} fit"


def described(model: LifeModel, unit: str = "", digits: int = 4) -> str:
    """Such as "Weibull: shape 1.5, scale 300 h"."""
    # Fitted parameters have no more digits that mean anything.
    digits = min(digits, 5) if model.fit_error else digits
    # A time factor may be what converts the law's own unit into that of the whole.
    unit = "" if model.time_factor else unit
    parameters, parts = parameters_of(model, unit, digits), [f"({described(it, unit, digits)})" for it in model.parts]
    name = _FORMS.get(model.form or "") or label(
        model.form or model.distribution or ("weibull" if model.data else "exponential")
    )
    source = model.data and (f"the run {model.data.run_id}" if model.data.run_id else _units_of(model.data))
    if model.total_time:
        source = f"{counted(model.failures or 0, 'failure')} in {with_unit(model.total_time, unit, 10)}"
    if model.fit_error:
        source = f"{counted(model.fit_error.failures, 'failure')}, with the error of that fit"
    remarks = [
        listed(parts) if parts else "",
        parameters,
        _FITTED_AS.get(model.fitted_as or ""),
        source and f"fitted to {source}",
        model.known_shape and f"with its shape held at {number(model.known_shape, digits)}",
        model.truncated and "truncated at 0",
        model.time_factor and f"ageing {number(model.time_factor, min(digits, 6))} times as fast",
        model.hazard_factor and f"with {number(model.hazard_factor, digits)} times the hazard",
        model.share not in (None, 1) and f"for {chance(model.share or 0, digits)} of the units",
    ]
    return f"{name}: {', '.join(remark for remark in remarks if isinstance(remark, str) and remark)}"


def _units_of(data: LifeData) -> str:
    counts = data.count or [1] * len(data.lower)
    failed = sum(count for count, upper in zip(counts, data.upper, strict=False) if upper < math.inf)
    return f"{counted(sum(counts), 'unit')} with {counted(failed, 'failure')}"


def parameters_of(model: LifeModel, unit: str = "", digits: int = 4) -> str:
    ordered = sorted(model.parameters.items(), key=lambda item: item[0] not in ("shape", "start"))
    return ", ".join(f"{words(name)} {with_unit(value, unit_of(name, unit), digits)}" for name, value in ordered)


def unit_of(parameter: str, time_unit: str) -> str:
    if parameter.endswith("activation_energy"):
        return "eV"
    return time_unit if parameter.rstrip("_12") in _TIMES else ""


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
