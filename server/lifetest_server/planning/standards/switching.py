"""The switching rules of MIL-STD-105E, applied to a history of lots."""

from collections.abc import Sequence
from dataclasses import dataclass

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.planning import limits
from lifetest_server.planning.plan import Plan
from lifetest_server.planning.standards.lot_tables import Entry, Inspection, entry_for
from lifetest_server.planning.standards.named import StandardRequest, plan_standard

_WINDOW, _TO_NORMAL, _TO_REDUCED, _TO_DISCONTINUE = 5, 5, 10, 5
_CONDITIONS = (
    "the defectives of those lots are within the limit of the standard's Table VIII, production is steady, and the "
    "responsible authority agrees"
)


@dataclass(frozen=True)
class InspectedLot:
    name: str = ""
    defectives: int | None = None
    accepted: bool | None = None
    lot_size: int | None = None
    reduced: bool = False
    irregular: bool = False
    units: int | None = None
    inspection: Inspection | None = None


@dataclass(frozen=True)
class LotOutcome:
    name: str
    inspection: Inspection
    units: int
    reject_failures: int
    defectives: int | None
    accepted: bool
    change: str


@dataclass(frozen=True)
class NextInspection:
    summary: str
    inspection: Inspection
    reduced_possible: bool
    plan: Plan | None
    lots: list[LotOutcome]


def follow_inspection(
    lots: Sequence[InspectedLot] = (),
    lot_size: int | None = None,
    aql: float | None = None,
    level: str = "",
    inspection: Inspection | None = None,
    confirm_reduced: bool = False,
) -> NextInspection:
    limits.LOTS.check(len(lots), "lots")
    usual = checks.at_least(lot_size, 2, "lot_size")
    inspection = inspection or (lots[0].inspection if lots else None) or Inspection.NORMAL
    entry_for(usual, aql, level, inspection)
    # The verdicts since the present inspection began.
    record: list[bool] = []
    outcomes, reason = [], "No lot has called for a change."
    for number, lot in enumerate(lots, start=1):
        with within(f"lots[{lot.name or number}]"):
            if inspection == Inspection.DISCONTINUED:
                raise InvalidInputError(
                    "follows the lot that stopped sampling. Begin a new history, under tightened inspection"
                )
            size = usual if lot.lot_size is None else checks.at_least(lot.lot_size, 2, "lot_size")
            samples = (min(entry_for(size, aql, level, kind).units, size) for kind in (inspection, Inspection.REDUCED))
            sample, reduced_sample = samples
            if lot.units not in (None, sample, *[reduced_sample] * _has_good_record(inspection, record)):
                problem = f"is {lot.units:,}, but {inspection} inspection of this lot draws {sample:,}"
                raise InvalidInputError(f"{problem}; check the AQL, the level and the first lot's inspection", "units")
            if lot.inspection not in (None, inspection, Inspection.REDUCED):
                problem = f"is {lot.inspection}, but the lots before it call for {inspection} inspection"
                raise InvalidInputError(f"{problem}. To go on from what was done, begin the history here", "inspection")
            moved = lot.reduced or lot.inspection == Inspection.REDUCED or lot.units not in (None, sample)
            if moved and inspection != Inspection.REDUCED:
                _require_good_record(inspection, record, "reduced")
                inspection, record = Inspection.REDUCED, []
                reason = f"Reduced inspection began with lot {lot.name or number}."
            entry = entry_for(size, aql, level, inspection)
            record.append(_accepted(lot, entry, inspection, min(entry.units, size) if (aql or 0) <= 10 else None))
        following, why = _switch(inspection, record, lot, entry)
        change = f"To {following}: {why}" if why else ""
        name, sample = lot.name or str(number), min(entry.units, size)
        outcomes.append(LotOutcome(name, inspection, sample, entry.reject, lot.defectives, record[-1], change))
        if why:
            inspection, record, reason = following, [], f"At lot {lot.name or number}, {why}."
    if confirm_reduced and inspection != Inspection.REDUCED:
        _require_good_record(inspection, record, "confirm_reduced")
        inspection, reason = Inspection.REDUCED, f"The last ten lots were accepted, and you confirm that {_CONDITIONS}."
    if inspection == Inspection.DISCONTINUED:
        stop = "Stop sampling until the supplier has corrected the fault, then resume under tightened inspection."
        return NextInspection(f"{stop} {reason}", inspection, False, None, outcomes)
    possible = _has_good_record(inspection, record)
    reason += f" The last ten lots were accepted, so you may confirm a move to reduced if {_CONDITIONS}." * possible
    plan = plan_standard(StandardRequest("105E", level, usual, aql, inspection))
    return NextInspection(f"The next lot takes {inspection} inspection. {reason}", inspection, possible, plan, outcomes)


def _accepted(lot: InspectedLot, entry: Entry, inspection: Inspection, most: int | None) -> bool:
    if lot.defectives is None:
        if lot.accepted is None or (lot.accepted and entry.reject > entry.accept + 1):
            why = "under reduced inspection, where the count decides the next" if lot.accepted else "or else `accepted`"
            raise InvalidInputError(f"is required, {why}", "defectives")
        return lot.accepted
    if checks.non_negative(lot.defectives, "defectives") > (most or lot.defectives):
        raise InvalidInputError(f"is {lot.defectives:,}, but the sample has {most:,} units", "defectives")
    accepted = lot.defectives < entry.reject
    if lot.accepted not in (None, accepted):
        problem = f"disagrees with {inspection} inspection, which rejects from {entry.reject} defectives"
        raise InvalidInputError(f"{problem}; correct the count, or the inspection of the first lot", "accepted")
    return accepted


def _switch(inspection: Inspection, record: Sequence[bool], lot: InspectedLot, entry: Entry) -> tuple[Inspection, str]:
    if inspection == Inspection.NORMAL and record[-_WINDOW:].count(False) >= 2:
        return Inspection.TIGHTENED, "two of at most five lots in a row were rejected"
    if inspection == Inspection.TIGHTENED:
        if record.count(False) >= _TO_DISCONTINUE:
            return Inspection.DISCONTINUED, "five lots had been rejected under tightened inspection"
        if record[-_TO_NORMAL:].count(True) == _TO_NORMAL:
            return Inspection.NORMAL, "five lots in a row were accepted"
    if inspection == Inspection.REDUCED:
        if not record[-1]:
            return Inspection.NORMAL, "a lot was rejected"
        if (lot.defectives or 0) > entry.accept:
            return Inspection.NORMAL, "a lot was accepted with more defectives than the acceptance number"
        if lot.irregular:
            return Inspection.NORMAL, "production became irregular"
    return inspection, ""


def _has_good_record(inspection: Inspection, record: Sequence[bool]) -> bool:
    return inspection == Inspection.NORMAL and record[-_TO_REDUCED:].count(True) == _TO_REDUCED


def _require_good_record(inspection: Inspection, record: Sequence[bool], field: str) -> None:
    if not _has_good_record(inspection, record):
        raise InvalidInputError("needs the ten lots before it to be accepted under normal inspection", field)
