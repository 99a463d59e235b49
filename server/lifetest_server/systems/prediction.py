"""A failure rate from a parts list, by parts count or part stress."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.prose import counted
from lifetest_server.distributions.evaluation import LifePoint, evaluate_distribution
from lifetest_server.distributions.model import LifeModel
from lifetest_server.systems import limits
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
    low_rate: float | None = None
    high_rate: float | None = None
    phase_rates: Sequence[float] = ()

    def base_rates(self, phases: int) -> Floats:
        """Nominal, highest and lowest, in each phase."""
        if self.phase_rates:
            checks.unused(
                "beside phase_rates", base_rate=self.base_rate, low_rate=self.low_rate, high_rate=self.high_rate
            )
            if len(self.phase_rates) != phases:
                raise InvalidInputError(
                    f"has {len(self.phase_rates)} rates for {counted(phases, 'phase')}", "phase_rates"
                )
            return np.tile(checks.each(checks.non_negative, self.phase_rates, "phase_rates"), (3, 1))
        base = checks.non_negative(self.base_rate, "base_rate")
        high = base if self.high_rate is None else checks.at_least(self.high_rate, base, "high_rate")
        low = base if self.low_rate is None else checks.non_negative(self.low_rate, "low_rate")
        if low > base:
            raise InvalidInputError(f"must be at most the base rate, {base:g}, got {low:g}", "low_rate")
        return np.full((3, phases or 1), [[base], [high], [low]])

    def multiple(self, repaired: bool) -> float:
        checks.non_negative(self.cycle_rate, "cycle_rate")
        if repaired:
            checks.positive(self.mttr, "mttr")
        derating = checks.positive(self.load_factor, "load_factor") ** checks.non_negative(
            self.load_exponent, "load_exponent"
        )
        factor = math.prod(checks.each(checks.positive, self.factors, "factors"))
        return float(checks.positive(self.count, "count") * factor * derating)


@dataclass(frozen=True)
class Phase:
    name: str = ""
    duration: float | None = None
    factor: float = 1.0


@dataclass(frozen=True)
class RateExtreme:
    rate: float
    mtbf: float
    reliability: float | None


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
    lives: list[LifePoint]
    parts: list[PartRate]
    worst: RateExtreme | None
    best: RateExtreme | None
    phases: list[PartRate]


def predict_rate(
    parts: Sequence[Part] = (),
    environment_factor: float = 1.0,
    mission_time: float | None = None,
    storage_time: float | None = None,
    storage_ratio: float | None = None,
    cycles: float | None = None,
    reliabilities: Sequence[float] = (),
    allowed_repair: float | None = None,
    phases: Sequence[Phase] = (),
) -> Prediction:
    checks.positive(environment_factor, "environment_factor")
    repaired = allowed_repair is not None or any(part.mttr is not None for part in parts)
    limits.PHASES.check(len(phases), "phases")
    lengths = np.array(checks.each(checks.positive, [phase.duration for phase in phases], "phases.duration") or [1.0])
    factors = environment_factor * np.array(
        checks.each(checks.non_negative, [it.factor for it in phases], "phases.factor") or [1.0]
    )
    rows = []
    for number, part in enumerate(checks.given(parts or None, "parts"), start=1):
        with within(f"parts[{part.name or number}]"):
            rows.append(part.multiple(repaired) * part.base_rates(len(phases)))
    table, shares = np.array(rows) * factors, lengths / lengths.sum()
    rates, by_phase = (table[:, 0] @ shares).tolist(), table[:, 0].sum(axis=0).tolist()
    rate, per_cycle = math.fsum(rates), math.fsum(part.count * part.cycle_rate for part in parts)
    if not 0 < rate < math.inf:
        raise InvalidInputError("their rates must add up to a finite number above 0", "parts")
    if cycles and not per_cycle and not phases:
        raise InvalidInputError("have no effect, since no part has a cycle_rate", "cycles")
    time, passes = (
        checks.non_negative(mission_time or 0.0, "mission_time"),
        checks.non_negative(cycles or 0.0, "cycles"),
    )
    if phases:
        checks.unused("beside phases; make it one of them", storage_time=storage_time, storage_ratio=storage_ratio)
        if cycles is not None:
            checks.unused("beside phases and their cycles", mission_time=mission_time)
        time, passes = time or passes * lengths.sum(), passes or time / lengths.sum()
    elif storage_time is not None or storage_ratio is not None:
        time += checks.non_negative(storage_time, "storage_time") * checks.non_negative(storage_ratio, "storage_ratio")

    def at_rate(own: float) -> RateExtreme:
        timed = (mission_time, storage_time, cycles) != (None, None, None)
        return RateExtreme(
            own, 1 / own if own else math.inf, math.exp(-own * time - per_cycle * passes) if timed else None
        )

    ranged = any((part.low_rate, part.high_rate) != (None, None) for part in parts)
    worst, best = (at_rate(own) if ranged else None for own in (table[:, 1:].sum(axis=0) @ shares).tolist())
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
        at_rate(rate).reliability,
        mttr,
        mended,
        per_cycle / rate or None,
        evaluate_distribution(LifeModel.exponential(rate), reliabilities=reliabilities).lives,
        [PartRate(part.name, own, own / rate) for own, part in zip(rates, parts, strict=True)],
        worst,
        best,
        [PartRate(it.name, own, own * share / rate) for it, own, share in zip(phases, by_phase, shares, strict=False)],
    )
