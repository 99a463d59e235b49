"""A failure rate from a parts list, by parts count or part stress."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.distributions.evaluation import Life, evaluate_distribution
from lifetest_server.distributions.model import LifeModel
from lifetest_server.systems.indices import repair_probability


@dataclass(frozen=True)
class Part:
    name: str = ""
    count: int = 1
    base_rate: float | None = None
    factors: Sequence[float] = ()
    load_factor: float = 1.0
    load_exponent: float = 1.0
    mttr: float | None = None
    cycle_rate: float = 0.0

    def rate(self, repaired: bool) -> float:
        checks.non_negative(self.cycle_rate, "cycle_rate")
        if repaired:
            checks.positive(self.mttr, "mttr")
        derating = checks.positive(self.load_factor, "load_factor") ** checks.non_negative(
            self.load_exponent, "load_exponent"
        )
        factor = math.prod(checks.each(checks.positive, self.factors, "factors"))
        return float(
            checks.positive(self.count, "count") * checks.non_negative(self.base_rate, "base_rate") * factor * derating
        )


@dataclass(frozen=True)
class PartRate:
    name: str
    rate: float
    share: float


@dataclass(frozen=True)
class Prediction:
    rate: float
    mtbf: float
    reliability: float | None
    mttr: float | None
    repair_probability: float | None
    time_per_cycle: float | None
    lives: list[Life]
    parts: list[PartRate]


def predict_rate(
    parts: Sequence[Part] = (),
    environment_factor: float = 1.0,
    mission_time: float | None = None,
    storage_time: float | None = None,
    storage_ratio: float | None = None,
    cycles: float | None = None,
    reliabilities: Sequence[float] = (),
    allowed_repair: float | None = None,
) -> Prediction:
    checks.positive(environment_factor, "environment_factor")
    repaired = allowed_repair is not None or any(part.mttr is not None for part in parts)
    rates = []
    for number, part in enumerate(checks.given(parts or None, "parts"), start=1):
        with within(f"parts[{part.name or number}]"):
            rates.append(environment_factor * part.rate(repaired))
    rate, per_cycle = math.fsum(rates), math.fsum(part.count * part.cycle_rate for part in parts)
    if not 0 < rate < math.inf:
        raise InvalidInputError("their rates must add up to a finite number above 0", "parts")
    if cycles and not per_cycle:
        raise InvalidInputError("have no effect, since no part has a cycle_rate", "cycles")
    stored = 0.0
    if storage_time is not None or storage_ratio is not None:
        stored = checks.non_negative(storage_time, "storage_time") * checks.non_negative(storage_ratio, "storage_ratio")
    exposure = rate * (checks.non_negative(mission_time or 0.0, "mission_time") + stored)
    exposure += per_cycle * checks.non_negative(cycles or 0.0, "cycles")
    mttr = (
        math.fsum(own / rate * (part.mttr or 0.0) for own, part in zip(rates, parts, strict=True)) if repaired else None
    )
    mended = (
        None
        if allowed_repair is None
        else repair_probability(mttr or 0.0, checks.positive(allowed_repair, "allowed_repair"))
    )
    return Prediction(
        rate,
        1 / rate,
        None if (mission_time, storage_time, cycles) == (None, None, None) else math.exp(-exposure),
        mttr,
        mended,
        per_cycle / rate or None,
        evaluate_distribution(LifeModel.exponential(rate), reliabilities=reliabilities).lives,
        [PartRate(part.name, own, own / rate) for own, part in zip(rates, parts, strict=True)],
    )
