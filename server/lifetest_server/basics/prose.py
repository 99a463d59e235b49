"""Numbers and counts inside sentences."""

import math
from collections.abc import Sequence

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LEAST_P = 1e-4


def figure(value: float, digits: int = 5) -> str:
    """A number to `digits` significant digits, with thousands separators."""
    if value == 0 or not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits}g}"
    text = f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def timed(value: float, unit: str, digits: int = 5) -> str:
    return f"{figure(value, digits)} {unit}".rstrip()


def as_power_of_ten(text: str) -> str:
    """1.2e+12 as 1.2 × 10¹². Any other number stays as it is."""
    mantissa, scientific, exponent = text.partition("e")
    if not scientific:
        return text
    digits = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    return f"{digits} × 10{str(int(exponent)).translate(_RAISED)}"


def p_figure(p_value: float) -> str:
    return figure(p_value, 2) if p_value >= _LEAST_P else f"< {figure(_LEAST_P)}"


def p_clause(p_value: float) -> str:
    return f"p {'= ' * (p_value >= _LEAST_P)}{p_figure(p_value)}"


def rounded_up(value: float, digits: int = 6) -> float:
    return -rounded_down(-value, digits)


def rounded_down(value: float, digits: int = 6) -> float:
    nearest = float(f"{value:.{digits}g}")
    if nearest <= value + 1e-14 * abs(value):
        return nearest
    return float(f"{nearest - 10.0 ** (math.floor(math.log10(abs(value))) - digits + 1):.{digits}g}")


def percent(fraction: float, digits: int = 3) -> str:
    if 0.99 < fraction < 1:
        digits = max(digits, 2 - math.floor(math.log10(1 - fraction)))
    return f"{figure(100 * fraction, digits)}%"


def rough_percent(fraction: float, digits: int = 3) -> str:
    """Of a share whose size no longer matters once it is tiny."""
    return percent(fraction, digits) if fraction >= _LEAST_P else f"less than {percent(_LEAST_P)}"


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}" + ("" if count == 1 else "s")


def ordinal(number: int) -> str:
    suffix = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number:,}{suffix}"


def listed(items: Sequence[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"
