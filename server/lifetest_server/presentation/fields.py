"""What the protos' comments say of a field, for forms, schemas and the inputs of a report."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from lifetest.result import result_class
from lifetest_server.presentation.wording import chance, label

_NUMBER = r"\d+(?:\.\d+)?"
_INTERVAL = re.compile(rf"[,;]?(?: each)? in ([(\[])({_NUMBER}), ({_NUMBER})([)\]])")
_FLOOR = re.compile(rf"[,;:](?: each)? (above|at least) ({_NUMBER})(?=[.;](?: |$))")
_SPAN = re.compile(rf", from ({_NUMBER}) to ({_NUMBER})(?=[.;,](?: |$))")
_DEFAULT = re.compile(r" Default: (.*?)\.(?: |$)")
_OBVIOUS = re.compile(r"[,;:](?: each)? (?:above 0|at least [01])(?=[.;](?: |$))")
_FRACTIONS = re.compile(r"(reliability|reliabilities|fraction|risk|confidence|relative_error)$")
# Where a field's name is not what its users call it.
_LABELS = {
    "quantiles": "B-lives",
    "quantile": "B-life",
    "reliabilities": "Lives at reliabilities",
    "times": "At times",
    "distribution": "Family",
    "sides": "Bounds",
    "time_unit": "Unit of time",
    "known_sd": "SD is known",
    "rate_fit": "Rate in FIT",
    "aql": "AQL",
    "returns_dated": "Sales and returns fall",
    "k": "Acceptance constant k",
    "sensitivity_shapes": "Also at shapes",
    "model": "Life",
    "models": "Life",
    "up_time": "Time in operation",
    "round_to": "Round the duration to",
}


@dataclass(frozen=True)
class About:
    label: str
    comment: str
    # For a person, who types a fraction as a percentage: without the range, the default or "Required."
    help: str
    required: bool
    default: str  # in words
    is_fraction: bool
    limits: dict[str, float]  # by the names of JSON Schema


@cache
def about(field: Any) -> About:
    comment = result_class(field.containing_type)._comments[field.name]
    limits = _limits(comment)
    within_one = limits.get("maximum", limits.get("exclusiveMaximum", 2)) <= 1 and "p_value" not in field.name
    is_fraction = field.type == field.TYPE_DOUBLE and bool(within_one or _FRACTIONS.search(field.name))
    default = found[1] if (found := _DEFAULT.search(comment)) else ""
    plain = _DEFAULT.sub(" ", comment.replace(" Required.", "")).strip()
    if is_fraction:
        plain = re.sub(r"0\.1 (is|for) B10", r"10% \1 B10", _INTERVAL.sub("", plain)).replace(" and below 1", "")
        default = re.sub(rf"^{_NUMBER}", lambda number: chance(float(number[0])), default)
    # That a time, a count or a rate is not negative goes without saying.
    plain = _OBVIOUS.sub("", plain).replace("_", " ")
    name = _LABELS.get(field.name) or label(field.name)
    return About(name, comment, plain, " Required." in comment, default, is_fraction, limits)


def _limits(comment: str) -> dict[str, float]:
    if found := _INTERVAL.search(comment):
        least = "exclusiveMinimum" if found[1] == "(" else "minimum"
        most = "exclusiveMaximum" if found[4] == ")" else "maximum"
        return {least: float(found[2]), most: float(found[3])}
    if found := _SPAN.search(comment):
        return {"minimum": float(found[1]), "maximum": float(found[2])}
    if found := _FLOOR.search(comment):
        return {"exclusiveMinimum" if found[1] == "above" else "minimum": float(found[2])}
    return {}
