"""The usual indices of one repairable item with constant rates."""

import math
from dataclasses import dataclass, fields, replace

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError

_MAY_BE_ZERO = ("logistic_delay", "maintenance_ratio", "maintenance_time", "repair_time", "planned_weight")
_NEEDS = {
    "logistic_delay": ("mtbf", "mttr"),
    "maintenance_ratio": ("mtbf", "mttr"),
    "mission_time": ("mtbf",),
    "allowed_repair": ("mttr",),
    "planned_weight": ("maintenance_time",),
    "maintenance_time": ("calendar_time",),
    "repair_time": ("calendar_time",),
}


@dataclass(frozen=True)
class ItemTimes:
    mtbf: float | None = None
    mttr: float | None = None
    logistic_delay: float | None = None
    maintenance_ratio: float | None = None
    mission_time: float | None = None
    allowed_repair: float | None = None
    calendar_time: float | None = None
    maintenance_time: float | None = None
    repair_time: float | None = None
    availability: float | None = None
    up_time: float | None = None
    planned_weight: float | None = None

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self) if getattr(self, field.name) is not None):
            (checks.non_negative if name in _MAY_BE_ZERO else checks.positive)(getattr(self, name), name)

    def solved(self) -> "ItemTimes":
        """With whichever mean the availability gives, and the calendar time that the totals do."""
        item = self
        if self.availability is not None:
            odds = checks.fraction(self.availability, "availability") / (1 - self.availability)
            checks.exactly_one(mtbf=self.mtbf, mttr=self.mttr)
            item = replace(
                item, mtbf=self.mtbf or (self.mttr or 0.0) * odds, mttr=self.mttr or (self.mtbf or 0.0) / odds
            )
        if self.up_time is not None:
            checks.unused("beside an up_time", calendar_time=self.calendar_time)
            item = replace(
                item, calendar_time=self.up_time + (self.maintenance_time or 0.0) + (self.repair_time or 0.0)
            )
        for name, others in _NEEDS.items():
            for needed in others if getattr(item, name) is not None else ():
                if getattr(item, needed) is None:
                    raise InvalidInputError(f"is required with {name}", needed)
        return item


@dataclass(frozen=True)
class Indices:
    availability: float | None = None
    operational_availability: float | None = None
    technical_utilisation: float | None = None
    mission_reliability: float | None = None
    operational_readiness: float | None = None
    readiness_with_repair: float | None = None
    repair_probability: float | None = None
    all_repairs_in_time: float | None = None
    mtbf: float | None = None
    mttr: float | None = None
    observed_availability: float | None = None
    equivalent_outage: float | None = None


def repair_probability(mttr: float, allowed: float) -> float:
    return -math.expm1(-allowed / mttr)


def compute_indices(given: ItemTimes) -> Indices:
    item = given.solved()
    mtbf, mttr = item.mtbf, item.mttr
    available = mtbf / (mtbf + mttr) if mtbf and mttr else None
    survives = math.exp(-item.mission_time / mtbf) if mtbf and item.mission_time else None
    mended = repair_probability(mttr, item.allowed_repair) if mttr and item.allowed_repair else None
    found = Indices(available, mission_reliability=survives, repair_probability=mended)
    found = replace(found, mtbf=None if given.mtbf else mtbf, mttr=None if given.mttr else mttr)
    if mtbf and mttr and item.logistic_delay is not None:
        found = replace(found, operational_availability=mtbf / (mtbf + mttr + item.logistic_delay))
    if mtbf and mttr and item.maintenance_ratio is not None:
        checks.unused("beside a maintenance_ratio", calendar_time=item.calendar_time)
        found = replace(found, technical_utilisation=mtbf / (mtbf * (1 + item.maintenance_ratio) + mttr))
    if item.calendar_time:
        idle = (item.maintenance_time or 0.0) + (item.repair_time or 0.0)
        if idle > item.calendar_time:
            raise InvalidInputError("is less than the time in maintenance and repair", "calendar_time")
        found = replace(found, technical_utilisation=1 - idle / item.calendar_time)
        if item.repair_time is not None and (unplanned := item.calendar_time - (item.maintenance_time or 0.0)):
            found = replace(found, observed_availability=1 - item.repair_time / unplanned)
    if item.planned_weight is not None:
        planned = checks.probability(item.planned_weight, "planned_weight") * (item.maintenance_time or 0.0)
        found = replace(found, equivalent_outage=(item.repair_time or 0.0) + planned)
    if survives is not None and available is not None:
        found = replace(found, operational_readiness=available * survives)
    if survives is not None and mended is not None:
        found = replace(found, readiness_with_repair=survives + (1 - survives) * mended)
    if mtbf and mttr and item.mission_time and item.allowed_repair:
        late = item.mission_time / mtbf * math.exp(-item.allowed_repair / mttr)
        found = replace(found, all_repairs_in_time=math.exp(-late))
    if found == Indices():
        raise InvalidInputError("give an mtbf and an mttr, or a calendar_time", "mtbf")
    return found
