"""Numbers as people type them: 2,000 and 10%, alone or in a list."""

import re
from decimal import Decimal
from itertools import pairwise
from typing import Any

import click

_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_FIRST_GROUP, _LATER_GROUP = re.compile(r" *[+-]?[1-9]\d{0,2}"), re.compile(r"\d{3}(\.\d*)? *")
_LEADING_ZERO = re.compile(r"0\d")


class Number(click.ParamType[Any]):
    def __init__(self, whole: bool = False, fraction: bool = False) -> None:
        self.name = "integer" if whole else "fraction" if fraction else "number"
        self._whole, self._fraction = whole, fraction

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        text = str(value).strip()
        digits = text.removesuffix("%").rstrip()
        if digits != text and not self._fraction:
            self.fail(f"this is not a fraction, so write {text!r} without the %", param, ctx)
        if "," in digits and not _GROUPED.fullmatch(digits):
            self.fail(f"{text!r} is not one number; a comma marks thousands, and a point the decimals", param, ctx)
        plain = digits.replace(",", "")
        try:
            # Divided in decimal, 99.9% is the same float as 0.999.
            return int(plain) if self._whole else float(plain if digits == text else Decimal(plain) / 100)
        except (ValueError, ArithmeticError):
            self.fail(f"{text!r} is not a {'whole ' * self._whole}number", param, ctx)


NUMBER, WHOLE_NUMBER, FRACTION = Number(), Number(whole=True), Number(fraction=True)


def refuse_split_thousands(items: list[str], param: click.Parameter | None, ctx: click.Context | None) -> None:
    """No one writes 000 for zero: it is the tail of a number such as 5,000."""
    for before, item in pairwise(items):
        if _LEADING_ZERO.match(item):
            typed = f"{before.strip()},{item.strip()}"
            meant = typed.replace(",", "" if _GROUPED.fullmatch(typed) else ".")
            problem = f"commas separate the values of a list, so {typed} would be {before.strip()} and {item.strip()}"
            raise click.BadParameter(f"{problem}. For one number, write {meant}", ctx, param)


def how_it_was_read(items: list[str]) -> str:
    """Empty unless a comma of the list could also mark thousands, as in 8,760."""
    for before, item in pairwise(items):
        if _FIRST_GROUP.fullmatch(before) and _LATER_GROUP.fullmatch(item):
            first, second = before.strip(), item.strip()
            return f"{first},{second} was read as two values, {first} and {second}. For one, write {first}{second}."
    return ""
