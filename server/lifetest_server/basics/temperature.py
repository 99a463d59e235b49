"""Units of temperature: conversion, the unit that a header names, and values that belie their unit."""

import re
import unicodedata
from enum import StrEnum, auto

from lifetest_server.basics.arrays import Numeric

# Room temperature is 293 K and the coldest usual rating 233 K, and few tests are run as hot as 230 °C.
KELVINS_FROM = 230.0
# Few tests are run as cold as 180 K, and most Celsius values lie below it.
CELSIUS_BELOW = 180.0


class TemperatureUnit(StrEnum):
    CELSIUS = auto()
    KELVIN = auto()
    FAHRENHEIT = auto()

    @property
    def symbol(self) -> str:
        return _SCALES[self][0]

    @property
    def absolute_zero(self) -> float:
        return _SCALES[self][1]

    def to_kelvins(self, value: Numeric) -> Numeric:
        return (value - self.absolute_zero) / _SCALES[self][2]

    def from_kelvins(self, kelvins: Numeric) -> Numeric:
        return kelvins * _SCALES[self][2] + self.absolute_zero


# The symbol, absolute zero, and the degrees in one kelvin.
_SCALES = {
    TemperatureUnit.CELSIUS: ("°C", -273.15, 1.0),
    TemperatureUnit.KELVIN: ("K", 0.0, 1.0),
    TemperatureUnit.FAHRENHEIT: ("°F", -459.67, 1.8),
}
# The unit's letter, in Latin and Cyrillic, and its name in the languages of the tables' headers.
_SPELLINGS = {
    TemperatureUnit.CELSIUS: ("cс", "celsius|centigrad|celsjusz|цельс|摄氏|攝氏|摂氏"),
    TemperatureUnit.KELVIN: ("kк", "kelvin|kelwin|кельвин|кельвін|开尔文|开氏|ケルビン"),
    TemperatureUnit.FAHRENHEIT: ("f", "fahrenheit|фаренгейт|华氏|華氏"),
}


def temperature_unit(given: str | None, name: str = "") -> TemperatureUnit:
    """As given, or else as the name says, or else Celsius."""
    return TemperatureUnit(given or _suggested_by(name) or TemperatureUnit.CELSIUS)


def unit_stated_in(name: str) -> TemperatureUnit | None:
    """The unit that a name gives beyond doubt, as "Temp (K)", "T, °F" and "degC" do."""
    text = _plain(name)
    for unit, (letters, words) in _SPELLINGS.items():
        if re.search(rf"{words}|(°|deg|degrees?|grad)\.? ?[{letters}]\b|[(\[] ?(in )?[{letters}] ?[)\]]", text):
            return unit
    return None


def _suggested_by(name: str) -> TemperatureUnit | None:
    """The same, or else by a last letter, as in "temp_k" and "TempF", which could also name a chamber."""
    text = _plain(name)
    last = (unit for unit, (letters, _) in _SPELLINGS.items() if _ends_in(letters, text))
    return unit_stated_in(name) or next(last, None)


def _ends_in(letters: str, text: str) -> bool:
    return re.search(rf"(^|\W|temp|temperature)[{letters}][)\]]?$", text) is not None


def _plain(name: str) -> str:
    """NFKC opens ℃ and ℉ into two signs, but would turn the look-alikes of the degree sign into other things."""
    return unicodedata.normalize("NFKC", re.sub("[º˚]", "°", name)).casefold().replace("_", " ").strip()
