"""Numbers as people read them."""

import math


def readable(value: float, digits: int = 5) -> str:
    """A number to `digits` significant digits, with thousands separators and no trailing zeros."""
    if math.isinf(value):
        return "inf" if value > 0 else "-inf"
    size = abs(value)
    if size != 0 and not 1e-4 <= size < 1e12:
        return f"{value:.{digits}g}"
    if 0.99 < size < 1:
        # A reliability of 0.9999987 must not print as 1.
        digits = min(15, max(digits, 2 - math.floor(math.log10(1 - size))))
    decimals = max(0, digits - 1 - math.floor(math.log10(size))) if size else 0
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def printable(text: str) -> str:
    """Users' text must not drive the terminal."""
    return "".join(char if char.isprintable() else " " for char in text)
