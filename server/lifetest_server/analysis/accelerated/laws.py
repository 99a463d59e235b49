"""Stress laws: each is a covariate whose coefficient is the constant that engineers quote."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.samples.life_data import refuse_rows

BOLTZMANN = 8.617333262e-5  # eV/K
ZERO_CELSIUS = 273.15


class StressLaw(StrEnum):
    ARRHENIUS = auto()
    POWER = auto()
    EYRING = auto()
    EXPONENTIAL = auto()
    LINEAR = auto()
    COFFIN_MANSON = auto()


_THERMAL = (StressLaw.ARRHENIUS, StressLaw.EYRING)
_POWERS = (StressLaw.POWER, StressLaw.COFFIN_MANSON)
_OTHER_SCALE = re.compile(r"kelvin|fahrenheit|кельвин|кельвін|[\W_](deg)?[kкf][])]?$", re.IGNORECASE)


@dataclass(frozen=True)
class Stress:
    name: str = ""
    law: StressLaw | None = None
    values: Sequence[float] = ()
    use_value: float | None = None

    @property
    def label(self) -> str:
        return self.name or str(self.law)


@dataclass(frozen=True)
class KnownStress:
    law: StressLaw | None = None
    constant: float | None = None
    use_value: float | None = None
    test_value: float | None = None


@dataclass(frozen=True)
class Acceleration:
    acceleration_factor: float
    factors: list[float]


def constant_name(law: StressLaw | None) -> str:
    if law in _THERMAL or law in _POWERS:
        return "activation_energy" if law in _THERMAL else "exponent"
    return "coefficient" if law == StressLaw.EXPONENTIAL else "slope"


def covariate(law: StressLaw | None, stress: Numeric) -> Numeric:
    if law in _THERMAL:
        return 1 / (BOLTZMANN * (stress + ZERO_CELSIUS))
    return -np.log(stress) if law in _POWERS else -stress if law == StressLaw.EXPONENTIAL else stress


def offset(law: StressLaw | None, stress: Numeric) -> Numeric:
    """The part of log-life that the law fixes outright."""
    return -np.log(stress + ZERO_CELSIUS) if law == StressLaw.EYRING else 0.0 * stress


def check_values(law: StressLaw | None, values: Floats, field: str) -> None:
    checks.given(law, "law")
    refuse_rows(~np.isfinite(values), field, "must be finite, got {}", values)
    if law in _THERMAL:
        refuse_rows(values <= -ZERO_CELSIUS, field, "{} °C is not above absolute zero", values)
    if law in _POWERS:
        refuse_rows(values <= 0, field, "a power law needs a stress above 0, got {}", values)


def check_scale(stress: Stress) -> None:
    if stress.law in _THERMAL and _OTHER_SCALE.search(stress.name):
        raise InvalidInputError("seems by its name to be in kelvins or °F, but temperatures must be in °C", "values")


def scale_notes(stresses: Sequence[Stress]) -> list[str]:
    return [
        f"The values of {stress.label} were taken as °C. If they are kelvins, subtract {ZERO_CELSIUS}."
        for stress in stresses
        if stress.law in _THERMAL and min(stress.values) > ZERO_CELSIUS
    ]


def compute_acceleration(stresses: Sequence[KnownStress] = ()) -> Acceleration:
    limits.STRESSES.check(len(checks.given(stresses or None, "stresses")), "stresses")
    logs = []
    for number, stress in enumerate(stresses, start=1):
        with within(f"stresses[{number}]"):
            use, test = checks.given(stress.use_value, "use_value"), checks.given(stress.test_value, "test_value")
            check_values(stress.law, np.array([use]), "use_value")
            check_values(stress.law, np.array([test]), "test_value")
            constant, law = checks.finite(stress.constant, "constant"), stress.law
        logs.append(constant * (covariate(law, use) - covariate(law, test)) + offset(law, use) - offset(law, test))
    return Acceleration(math.exp(sum(logs)), [math.exp(log) for log in logs])
