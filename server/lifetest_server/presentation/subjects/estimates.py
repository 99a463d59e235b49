"""Estimates with their bounds: as a table, as a key figure, and inside a sentence."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from lifetest.result import wrap
from lifetest.results.common import Estimate
from lifetest.results.fitting import Bounds
from lifetest.v1 import common_pb2
from lifetest_server.presentation.document import Column, KeyFigure, Table
from lifetest_server.presentation.wording import Fraction, chance, exactness_key, level_of, number, with_unit

# The response's name for a quantity, a report's name for it, and the estimate if there is one.
Named = tuple[str, str, Estimate | None]

_COLUMNS = [
    Column("quantity", ""),
    Column("description", "Quantity", str),
    Column("probability", ""),
    Column("time", ""),
    Column("value", "Estimate"),
    Column("lower", "Lower bound"),
    Column("upper", "Upper bound"),
    Column("standard_error", ""),
]
_PROBABILITIES = ("reliability", "conditional_reliability", "fraction", "availability")


@dataclass(frozen=True)
class Confidence:
    """The level of a result's bounds, which words them."""

    level: float
    sides: str = "two_sided"

    @classmethod
    def of(cls, holder: Bounds | Any, default: float = 0.9) -> "Confidence":
        """From a response's bounds, or from a request's fields."""
        return cls(holder.confidence or default, holder.sides or "two_sided")

    def __str__(self) -> str:
        return level_of(self.level, self.sides)

    def of_lower_end(self) -> "Confidence":
        """By itself, one end of a 90% interval has 95% confidence."""
        return Confidence((1 + self.level) / 2 if self.sides == "two_sided" else self.level, "lower")

    def span(self, estimate: Estimate, unit: str = "") -> str:
        """Such as "1,420 to 5,662 h". A `unit` of "%" marks a probability."""
        show, (lower, upper) = _shower(unit), (estimate.lower, estimate.upper)
        if lower is None or upper is None:
            return ""
        if self.sides == "upper":
            return f"at most {show(upper)}"
        if self.sides == "lower" or upper == float("inf"):
            return f"at least {show(lower)}"
        return f"{show(lower) if unit == '%' else number(lower)} to {show(upper)}"

    def phrase(self, estimate: Estimate, unit: str = "") -> str:
        """Such as "3,137 h (1,420 to 5,662 h, with 90% confidence)"."""
        value = _shower(unit)(estimate.value)
        return f"{value} ({self.claim(estimate, unit)})" if self.span(estimate) else value

    def claim(self, estimate: Estimate, unit: str = "") -> str:
        return f"{self.span(estimate, unit)}, with {chance(self.level, 8)} confidence"

    def figure(self, name: str, estimate: Estimate | None, unit: str = "", unbounded: str = "") -> KeyFigure | None:
        if estimate is None:
            return None
        held, span = estimate.lower == estimate.upper, self.span(estimate, unit)
        remark = unbounded if held else f"{chance(self.level, 8)} bound{'s' * (' to ' in span)}: {span}"
        return KeyFigure(name, _shower(unit)(estimate.value), remark)

    def about(self, family: str | None = None) -> dict[str, Any]:
        return {"confidence": self.level, "sides": self.sides, **({"distribution": family} if family else {})}


def estimate_table(
    estimates: Iterable[Named],
    confidence: Confidence | None,
    caption: str = "",
    family: str | None = None,
    exactness: str | None = None,
) -> Table:
    """Exactness is in the caption if the rows agree, and in a column if not. `exactness` serves rows with none."""
    rows, found = [], set()
    for name, description, estimate in estimates:
        if estimate:
            bounded = estimate.lower is not None or estimate.upper is not None
            own = (estimate.exactness or exactness) if bounded else None
            values = [estimate.value, estimate.lower, estimate.upper]
            if name.startswith(_PROBABILITIES):
                values = [None if value is None else Fraction(value) for value in values]
            rows.append([name, description, estimate.probability, estimate.time, *values, estimate.standard_error, own])
            # A shape that is held has no bounds to speak of.
            if bounded and not (own == "exact" and estimate.standard_error == 0):
                found.add(own)
    # The other bound of a one-sided pair is only the end of the quantity's range.
    unasked = {"lower": ["upper"], "upper": ["lower"]}.get(confidence.sides, []) if confidence else ["lower", "upper"]
    columns = [Column(column.name, "") if column.name in unasked else column for column in _COLUMNS]
    columns.append(Column("exactness", "The bounds are" * (len(found) > 1), str))
    opening = caption or (f"{confidence}." if confidence else "")
    about = confidence.about(family) if confidence else {"confidence": None, "sides": None, "distribution": family}
    return Table(columns, rows, f"{opening} {exactness_key(found)}".strip(), about=about)


def with_bounds(value: float | None, bounded: Estimate | None) -> Estimate | None:
    """A result that has bounds only where its inputs come from tests."""
    return bounded or (None if value is None else wrap(common_pb2.Estimate(value=value)))


def _shower(unit: str) -> Callable[[float], str]:
    return chance if unit == "%" else lambda value: with_unit(value, unit) or ""
