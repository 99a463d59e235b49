"""A plan of MIL-STD-105E or MIL-STD-690D, with its true risks."""

import re
from dataclasses import dataclass, replace

from scipy import special

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import figure, percent, rounded_up
from lifetest_server.basics.roots import least_positive
from lifetest_server.planning import limits
from lifetest_server.planning.evaluation import evaluate
from lifetest_server.planning.lots.sampling import sampling_law
from lifetest_server.planning.plan import Plan, PlanKind, Sampling, Terms
from lifetest_server.planning.standards.lot_tables import Inspection, entry_for

# Failures per hour.
_RATE_LEVELS = {"M": 1e-5, "P": 1e-6, "R": 1e-7, "S": 1e-8, "U": 1e-7, "V": 1e-8}
_CONFIDENCES = (0.6, 0.9, 0.1)
_GREATEST_PERCENTAGE = 10
_LIMITING_CHANCE = 0.1


@dataclass(frozen=True)
class StandardRequest:
    standard: str = ""
    level: str = ""
    lot_size: int | None = None
    aql: float | None = None
    inspection: Inspection | None = None
    sampling: Sampling | None = None
    confidence: float | None = None
    failures: int | None = None
    units: int | None = None


def plan_standard(request: StandardRequest) -> Plan:
    name = re.sub(r"[\W_]", "", request.standard.upper()).removeprefix("MILSTD")
    if name not in ("105E", "690D"):
        raise InvalidInputError(
            f"{request.standard!r} is not built in; choose MIL-STD-105E or MIL-STD-690D. For any other, type the "
            "contract's plan, or read its table from a spreadsheet, and evaluate that",
            "standard",
        )
    others = ("confidence", "failures", "units") if name == "105E" else ("lot_size", "aql", "inspection", "sampling")
    checks.unused(f"to MIL-STD-{name}", **{field: getattr(request, field) for field in others})
    return evaluate(_lot_plan(request) if name == "105E" else _rate_plan(request))


def _lot_plan(request: StandardRequest) -> Plan:
    lot, inspection = checks.at_least(request.lot_size, 2, "lot_size"), request.inspection or Inspection.NORMAL
    entry, aql = entry_for(lot, request.aql, request.level, inspection), request.aql or 0.0
    counts_defects = aql > _GREATEST_PERCENTAGE
    if counts_defects and request.sampling not in (None, Sampling.POISSON):
        raise InvalidInputError(
            "must be Poisson above an AQL of 10, which counts defects per hundred units", "sampling"
        )
    sampling, units = (
        request.sampling or (Sampling.POISSON if counts_defects else Sampling.BINOMIAL),
        min(entry.units, lot),
    )
    law, most = sampling_law(sampling, lot), 1e3 if sampling == Sampling.POISSON else 1.0
    limiting = float(
        least_positive(
            lambda level: law.at_most(entry.reject - 1, units, float(level)) <= _LIMITING_CHANCE, 1e-9, most, 1e-7
        )
    )
    cell = f"level {entry.level}, code letter {entry.letter}, AQL {figure(aql)}"
    notes = ["The standard's sample is no smaller than the lot, so every unit is inspected."] * (entry.units >= lot)
    notes += ["At this AQL the count is of defects, of which one unit may have several."] * counts_defects
    notes.append("The standard's protection comes from switching to tightened inspection over a series of lots.")
    return Plan(
        PlanKind.ATTRIBUTE,
        units=units,
        reject_failures=entry.reject,
        accept_failures=entry.accept,
        acceptable_fraction=aql / 100,
        rejectable_fraction=level if aql / 100 < (level := rounded_up(limiting, 3)) < most else None,
        sampling=sampling,
        lot_size=lot,
        standard=f"MIL-STD-105E, {inspection} inspection, {cell}",
        notes=notes,
    )


def _rate_plan(request: StandardRequest) -> Plan:
    level = request.level.strip().upper()
    if level not in _RATE_LEVELS:
        raise InvalidInputError(
            f"{request.level!r} is no failure-rate level; choose from {', '.join(_RATE_LEVELS)}", "level"
        )
    confidence = _CONFIDENCES[0] if request.confidence is None else checks.fraction(request.confidence, "confidence")
    if confidence not in _CONFIDENCES:
        raise InvalidInputError(
            "must be 60% or 90% to qualify, or 10% to maintain; for another, plan a demonstration", "confidence"
        )
    rate, failures = _RATE_LEVELS[level], checks.non_negative(request.failures or 0, "failures")
    limits.FAILURES.check(failures + 1, "failures")
    plan = Plan(PlanKind.FIXED, "NRT", request.units, reject_failures=failures + 1, time_unit="h", stated_as=Terms.RATE)
    return replace(
        plan,
        total_time=rounded_up(float(special.gammaincinv(failures + 1, confidence)) / rate),
        rejectable_mtbf=1 / rate,
        requested_consumer_risk=round(1 - confidence, 9),
        standard=f"MIL-STD-690D, level {level} ({percent(1000 * rate)} per 1,000 h), FRSP-{round(100 * confidence)}",
        notes=["The hours follow the standard's rule exactly, so its printed table may differ by rounding."],
    )
