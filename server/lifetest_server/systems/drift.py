"""The chance that an output stays in its limits, from its elements' tolerances, temperature and ageing.

The output's relative deviation is the sum of the elements', each times its influence coefficient. They are
independent and normal, and a tolerance is three standard deviations.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.prose import figure
from lifetest_server.basics.temperature import KELVINS_FROM, TemperatureUnit
from lifetest_server.systems import limits

_ROOM = {TemperatureUnit.CELSIUS: 20.0, TemperatureUnit.KELVIN: 293.15, TemperatureUnit.FAHRENHEIT: 68.0}


@dataclass(frozen=True)
class DriftingElement:
    name: str = ""
    influence: float | None = None
    tolerance: float = 0.0
    temperature_coefficient: float = 0.0
    hot_tolerance: float = 0.0
    cold_tolerance: float = 0.0
    ageing_coefficient: float = 0.0
    ageing_tolerance: float = 0.0


@dataclass(frozen=True)
class DriftCase:
    temperature: float
    mean: float
    temperature_sd: float
    sd: float
    reliability: float


@dataclass(frozen=True)
class DriftPrediction:
    reliability: float
    production_sd: float
    ageing_sd: float
    cases: list[DriftCase]
    temperature_unit: TemperatureUnit
    notes: list[str]


def predict_drift(
    elements: Sequence[DriftingElement] = (),
    limit: float | None = None,
    lower_limit: float | None = None,
    time: float = 0.0,
    reference_temperature: float | None = None,
    temperatures: Sequence[float] = (),
    temperature_unit: TemperatureUnit | None = None,
) -> DriftPrediction:
    limits.TIMES.check(len(temperatures), "temperatures")
    unit = TemperatureUnit(temperature_unit or TemperatureUnit.CELSIUS)
    reference = _ROOM[unit] if reference_temperature is None else reference_temperature
    for field, values in (("reference_temperature", [reference]), ("temperatures", temperatures)):
        for value in checks.each(checks.finite, values, field):
            if temperature_unit and value < unit.absolute_zero:
                raise InvalidInputError(f"{figure(value)} {unit.symbol} is below absolute zero", field)
    for number, element in enumerate(checks.given(elements or None, "elements"), start=1):
        with within(f"elements[{element.name or number}]"):
            for name, value in list(vars(element).items())[1:]:
                (checks.non_negative if name.endswith("tolerance") else checks.finite)(value, name)

    def weighted(name: str) -> list[float]:
        return [(element.influence or 0.0) * getattr(element, name) for element in elements]

    above = checks.positive(limit, "limit")
    below = above if lower_limit is None else checks.positive(lower_limit, "lower_limit")
    made, hot, cold, ageing = (
        math.hypot(*weighted(f"{kind}tolerance")) / 3 for kind in ("", "hot_", "cold_", "ageing_")
    )
    per_degree, per_time = math.fsum(weighted("temperature_coefficient")), math.fsum(weighted("ageing_coefficient"))
    aged, cases = ageing * checks.non_negative(time, "time"), []
    for temperature in temperatures or [reference]:
        change = temperature - reference
        mean, thermal = per_degree * change + per_time * time, abs(change) * (hot if change > 0 else cold)
        sd = math.hypot(made, thermal, aged)
        inside = (
            special.ndtr((above - mean) / sd) - special.ndtr((-below - mean) / sd) if sd else -below <= mean <= above
        )
        cases.append(DriftCase(temperature, mean, thermal, sd, float(inside)))
    notes = _unit_notes(temperature_unit, reference, [case.temperature for case in cases])
    return DriftPrediction(min(case.reliability for case in cases), made, aged, cases, unit, notes)


def _unit_notes(given: TemperatureUnit | None, reference: float, temperatures: Sequence[float]) -> list[str]:
    if given == TemperatureUnit.FAHRENHEIT:
        return ["The temperature coefficients and their tolerances were taken per °F. Divide one per °C by 1.8."]
    if given is None and (hottest := max(reference, *temperatures)) >= KELVINS_FROM:
        return [
            f"The temperatures were taken as °C, from a reference of {figure(reference)} °C, but {figure(hottest)} "
            "looks like kelvins. Give the temperature_unit: kelvin, or celsius to confirm."
        ]
    return []
