"""Stress laws: each is a covariate whose coefficient is the constant that engineers quote."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.prose import figure
from lifetest_server.basics.temperature import (
    CELSIUS_BELOW,
    KELVINS_FROM,
    TemperatureUnit,
    temperature_unit,
    unit_stated_in,
)
from lifetest_server.samples.life_data import refuse_rows

BOLTZMANN = 8.617333262e-5  # eV/K


class StressLaw(StrEnum):
    ARRHENIUS = auto()
    POWER = auto()
    EYRING = auto()
    EXPONENTIAL = auto()
    LINEAR = auto()
    COFFIN_MANSON = auto()
    TEN_DEGREE = auto()


_THERMAL = (StressLaw.ARRHENIUS, StressLaw.EYRING, StressLaw.TEN_DEGREE)
POWER_LAWS = (StressLaw.POWER, StressLaw.COFFIN_MANSON)
# Coffin–Manson takes a range of temperature. Only ratios of ranges matter, so its unit changes no factor.
_OF_TEMPERATURE = (*_THERMAL, StressLaw.COFFIN_MANSON)
_NAMES: dict[StressLaw | None, str] = {
    StressLaw.ARRHENIUS: "Arrhenius",
    StressLaw.EYRING: "Eyring",
    StressLaw.COFFIN_MANSON: "Coffin–Manson",
    StressLaw.TEN_DEGREE: "ten-degree",
}


@dataclass(frozen=True)
class Stress:
    name: str = ""
    law: StressLaw | None = None
    values: Sequence[float] = ()
    use_value: float | None = None
    temperature_unit: TemperatureUnit | None = None

    @property
    def label(self) -> str:
        return self.name or str(self.law)

    @property
    def unit(self) -> TemperatureUnit:
        return temperature_unit(self.temperature_unit, self.name)


@dataclass(frozen=True)
class KnownStress:
    law: StressLaw | None = None
    constant: float | None = None
    use_value: float | None = None
    test_value: float | None = None
    temperature_unit: TemperatureUnit | None = None
    thermal_resistance: float | None = None
    power: float | None = None
    load_factor: float | None = None
    unpowered_test: bool = False

    @property
    def unit(self) -> TemperatureUnit:
        return temperature_unit(self.temperature_unit)

    @property
    def junction_rise(self) -> float | None:
        if (self.thermal_resistance, self.power, self.load_factor, self.unpowered_test) == (None, None, None, False):
            return None
        if self.law not in _THERMAL:
            raise InvalidInputError("must be one of temperature, for a part that heats itself", "law")
        watts = checks.positive(self.power, "power") * checks.positive(
            1.0 if self.load_factor is None else self.load_factor, "load_factor"
        )
        degrees = 1.8 if self.unit == TemperatureUnit.FAHRENHEIT else 1.0
        return checks.positive(self.thermal_resistance, "thermal_resistance") * watts * degrees


@dataclass(frozen=True)
class Acceleration:
    acceleration_factor: float
    factors: list[float]
    notes: list[str]
    assumptions: list[str]
    junction_rise: float | None = None
    junction_in_use: float | None = None


def constant_name(law: StressLaw | None) -> str:
    if law == StressLaw.TEN_DEGREE:
        return "doublings"
    if law in _THERMAL or law in POWER_LAWS:
        return "activation_energy" if law in _THERMAL else "exponent"
    return "coefficient" if law == StressLaw.EXPONENTIAL else "slope"


def covariate(stress: Stress | KnownStress, values: Numeric) -> Numeric:
    law = stress.law
    if law == StressLaw.TEN_DEGREE:
        return -math.log(2) / 10 * stress.unit.to_kelvins(values)
    if law in _THERMAL:
        return 1 / (BOLTZMANN * stress.unit.to_kelvins(values))
    return -np.log(values) if law in POWER_LAWS else -values if law == StressLaw.EXPONENTIAL else values


def offset(stress: Stress | KnownStress, values: Numeric) -> Numeric:
    """The part of log-life that the law fixes outright."""
    return -np.log(stress.unit.to_kelvins(values)) if stress.law == StressLaw.EYRING else 0.0 * values


def check_values(stress: Stress | KnownStress, values: Floats, field: str) -> None:
    law, unit = checks.given(stress.law, "law"), stress.unit
    if law not in _OF_TEMPERATURE:
        checks.unused(f"to the {law} law, which takes its values as they are", temperature_unit=stress.temperature_unit)
    refuse_rows(~np.isfinite(values), field, "must be finite, got {}", values)
    if law in _THERMAL:
        refuse_rows(values <= unit.absolute_zero, field, f"{{}} {unit.symbol} is not above absolute zero", values)
    if law in POWER_LAWS:
        refuse_rows(values <= 0, field, "a power law needs a stress above 0, got {}", values)


def check_scale(stress: Stress) -> None:
    if stress.law in _OF_TEMPERATURE and (named := unit_stated_in(stress.name)) not in (None, stress.unit):
        problem = f"is {stress.unit}, but the name {stress.name!r} says {named}; change one of them"
        raise InvalidInputError(problem, "temperature_unit")


def scale_notes(stresses: Sequence[Stress]) -> list[str]:
    notes = []
    for stress in stresses:
        if stress.law not in _THERMAL:
            continue
        lowest = [min(stress.values), *([] if stress.use_value is None else [stress.use_value])]
        stated = bool(stress.temperature_unit or unit_stated_in(stress.name))
        taken = f"The values of {stress.label}, in use too, were taken as {stress.unit.symbol}"
        if doubt := _doubt(stress.unit, stated, lowest):
            notes.append(f"{taken}, {doubt}")
        elif not stress.temperature_unit and stress.unit != TemperatureUnit.CELSIUS:
            notes.append(f"{taken}, as its name says.")
    return notes


def _doubt(unit: TemperatureUnit, stated: bool, values: Sequence[float]) -> str:
    if unit == TemperatureUnit.CELSIUS and not stated and max(values) >= KELVINS_FROM:
        return (
            f"but {figure(max(values))} looks like kelvins. Give the temperature_unit: kelvin, or celsius to confirm."
        )
    if unit == TemperatureUnit.KELVIN and min(values) < CELSIUS_BELOW:
        return f"so {figure(min(values))} is {figure(min(values) - 273.15)} °C. Check that it is not a Celsius value."
    return ""


def compute_acceleration(stresses: Sequence[KnownStress] = ()) -> Acceleration:
    limits.STRESSES.check(len(checks.given(stresses or None, "stresses")), "stresses")
    logs, notes, assumptions, junction = [], [], [], list[float]()
    for number, given in enumerate(stresses, start=1):
        stress = replace(given, constant=1.0) if given.law == StressLaw.TEN_DEGREE and given.constant is None else given
        with within(f"stresses[{number}]"):
            use, test = checks.given(stress.use_value, "use_value"), checks.given(stress.test_value, "test_value")
            check_values(stress, np.array([use]), "use_value")
            check_values(stress, np.array([test]), "test_value")
            checks.finite(stress.constant, "constant")
            rise = stress.junction_rise
        notes += _known_notes(stress, use, test)
        if rise:
            use, test = use + rise, test + rise * (not stress.unpowered_test)
            stress, junction = replace(stress, use_value=use, test_value=test), junction or [rise, use]
            where = "in use only" if stress.unpowered_test else "in use and on test"
            notes.append(f"The junction is {figure(rise)} {stress.unit.symbol} above the ambient, {where}.")
        logs.append(_log_factor(stress))
        assumptions.append(_known_law(stress, use, test))
    assumptions.append("Units fail in the same way on test as in use.")
    assumptions += ["The stresses act independently, so their factors multiply."] * (len(stresses) > 1)
    return Acceleration(math.exp(sum(logs)), [math.exp(log) for log in logs], notes, assumptions, *junction)


def _log_factor(stress: KnownStress) -> float:
    use, test = (
        stress.constant * covariate(stress, value) + offset(stress, value)
        for value in (stress.use_value, stress.test_value)
    )
    return float(use - test)


def _known_notes(stress: KnownStress, use: float, test: float) -> list[str]:
    doubt = _doubt(stress.unit, stress.temperature_unit is not None, (use, test))
    if stress.law not in _THERMAL or not doubt:
        return []
    note = f"The temperatures {figure(use)} and {figure(test)} were taken as {stress.unit.symbol}, {doubt}"
    if stress.temperature_unit is None and min(use, test) >= CELSIUS_BELOW:
        factor = np.exp(_log_factor(replace(stress, temperature_unit=TemperatureUnit.KELVIN)))
        note += f" In kelvins their factor would be {figure(factor)}."
    return [note]


def _known_law(stress: KnownStress, use: float, test: float) -> str:
    unit = f" {stress.unit.symbol}" * (stress.law in _THERMAL or stress.temperature_unit is not None)
    constant = f"{constant_name(stress.law).replace('_', ' ')} of {figure(stress.constant or 0)}"
    name = _NAMES.get(stress.law, stress.law)
    return (
        f"The {name} law holds from {figure(use)}{unit} in use to {figure(test)}{unit} on test, "
        f"and its {constant}{' eV' * (constant_name(stress.law) == 'activation_energy')} is taken as known."
    )
