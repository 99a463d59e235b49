"""The usual indices of one repairable item with constant rates."""

import math
from dataclasses import dataclass, fields, replace

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError

_MAY_BE_ZERO = ("logistic_delay", "maintenance_ratio", "maintenance_time", "repair_time")
_NEEDS = {
    "logistic_delay": ("mtbf", "mttr"),
    "maintenance_ratio": ("mtbf", "mttr"),
    "mission_time": ("mtbf",),
    "allowed_repair": ("mttr",),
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

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self) if getattr(self, field.name) is not None):
            (checks.non_negative if name in _MAY_BE_ZERO else checks.positive)(getattr(self, name), name)
            for needed in _NEEDS.get(name, ()):
                if getattr(self, needed) is None:
                    raise InvalidInputError(f"is required with {name}", needed)


@dataclass(frozen=True)
class Indices:
    availability: float | None = None
    operational_availability: float | None = None
    technical_utilisation: float | None = None
    mission_reliability: float | None = None
    operational_readiness: float | None = None
    readiness_with_repair: float | None = None
    repair_probability: float | None = None


def repair_probability(mttr: float, allowed: float) -> float:
    return -math.expm1(-allowed / mttr)


def compute_indices(item: ItemTimes) -> Indices:
    mtbf, mttr = item.mtbf, item.mttr
    available = mtbf / (mtbf + mttr) if mtbf and mttr else None
    survives = math.exp(-item.mission_time / mtbf) if mtbf and item.mission_time else None
    mended = repair_probability(mttr, item.allowed_repair) if mttr and item.allowed_repair else None
    found = Indices(available, mission_reliability=survives, repair_probability=mended)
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
    if survives is not None and available is not None:
        found = replace(found, operational_readiness=available * survives)
    if survives is not None and mended is not None:
        found = replace(found, readiness_with_repair=survives + (1 - survives) * mended)
    if found == Indices():
        raise InvalidInputError("give an mtbf and an mttr, or a calendar_time", "mtbf")
    return found
