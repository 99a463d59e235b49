"""Sizes fixed acceptance plans, under each scheme's own law."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from functools import cached_property

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.prose import counted, figure, rounded_up
from lifetest_server.basics.roots import least_positive, least_whole
from lifetest_server.basics.scheme import Failed, Scheme, Stop
from lifetest_server.planning import limits
from lifetest_server.planning.fixed.counting import POISSON, SAFE, Counting, fewest_failures
from lifetest_server.planning.fixed.operation import expected_duration
from lifetest_server.planning.lots.sampling import BinomialSampling, smallest_sample
from lifetest_server.planning.plan import Plan, PlanKind
from lifetest_server.planning.requirement import Requirement


class Criterion(StrEnum):
    SHORTEST = auto()
    PRODUCER_EXACT = auto()
    EQUAL_RISK = auto()


@dataclass(frozen=True)
class FixedDesign:
    """The family of plans for one requirement and scheme. Its plans are defined but not yet evaluated."""

    requirement: Requirement
    scheme: Scheme
    criterion: Criterion = Criterion.SHORTEST
    reject_failures: int | None = None
    per_unit: bool = False

    def __post_init__(self) -> None:
        if self.per_unit and self.scheme != Scheme(Failed.REPAIRED, Stop.FAILURES):
            raise InvalidInputError(f"applies only to NMr, not to {self.scheme.code}", "per_unit")
        if self.per_unit:
            checks.unused("with per_unit, where the units settle it", reject_failures=self.reject_failures)

    @cached_property
    def fewest_failures(self) -> int:
        return self.reject_failures or fewest_failures(self.requirement.ratio, self.requirement.risks)

    @cached_property
    def fewest_units(self) -> int:
        if self.scheme.renews:
            return 1
        if not self.scheme.binomial or self.reject_failures:
            return self._failures(POISSON)
        # Running until nearly all have failed tells less, so the best number of failures is found by a scan.
        most = 2 * self.fewest_failures + 10
        return int(least_whole(lambda units: self._holding(int(units)) is not None, self.fewest_failures, most))

    def with_units(self, units: int | None) -> Plan:
        if units is not None and units < self.fewest_failures and not self.scheme.renews:
            raise self._too_few(units)
        law = Counting(units) if self.scheme.binomial else POISSON
        failures = self._failures(law)
        if self.scheme.stop is Stop.ALL_FAILED:
            if self.reject_failures and units not in (None, failures):
                raise InvalidInputError("must equal the units under NUN, where every unit fails", "reject_failures")
            failures = units = units or failures
        per_unit = math.ceil(failures / units) if self.per_unit and units else None
        failures = per_unit * units if per_unit and units else failures
        if not self.scheme.renews and units is not None and units < failures:
            raise self._too_few(units)
        return replace(self._plan(units, failures, self._length(law, failures)), failures_per_unit=per_unit)

    def with_duration(self, duration: float) -> Plan:
        """The fewest units that do it in exactly this time, or within it where time is random or not free."""
        if self.scheme.by_calendar and self.criterion == Criterion.SHORTEST and not self.reject_failures:
            return self._units_for_exactly(duration)
        if self.scheme.stop is Stop.ALL_FAILED:
            raise InvalidInputError("can't be chosen under NUN, where more units take longer; use NUr", "duration")
        most = limits.FAILURES.most if self.per_unit else limits.UNITS.most
        units = least_whole(lambda n: self.duration_of(self.with_units(int(n))) <= duration, self.fewest_units, most)
        if units > most:
            raise NoSuchPlanError(f"{figure(duration)} is too short for any number of units", "duration")
        return self.with_units(int(units))

    def with_both(self, units: int, duration: float) -> Plan:
        if not self.scheme.by_calendar or self.criterion != Criterion.SHORTEST:
            raise InvalidInputError("give units or duration, not both: here one follows from the other", "duration")
        shortest = self.with_units(units)
        length = self.requirement.ageing.clock(duration) * (1 if self.scheme.binomial else units)
        law = Counting(units) if self.scheme.binomial else POISSON
        (good, bad), risks = self.requirement.scales, self.requirement.risks
        most = min(units, limits.FAILURES.most) if self.scheme.binomial else limits.FAILURES.most
        failures = self.reject_failures or int(
            least_whole(lambda r: law.reached(r, length / good) <= risks.producer, 1, most)
        )
        if not self.reject_failures and (failures > most or law.not_reached(failures, length / bad) > risks.consumer):
            raise NoSuchPlanError(
                f"no failure limit holds both risks with {counted(units, 'unit')} for {figure(duration)}. "
                f"Run them for {figure(rounded_up(self.duration_of(shortest)), 6)}, or leave out the units",
                "duration",
            )
        return replace(self._plan(units, failures, length), duration=duration)

    def duration_of(self, plan: Plan) -> float:
        """Calendar time; where it is random, its mean at the acceptable level."""
        if plan.duration is not None:
            return plan.duration
        expected = expected_duration(plan, self.requirement.scales[0])
        if expected is None:
            raise InvalidInputError("is required: with a Weibull shape, total time gives no calendar time", "units")
        return expected

    def _plan(self, units: int | None, failures: int, length: float) -> Plan:
        blank = self.requirement.blank_plan(PlanKind.FIXED, self.scheme, units)
        if self.scheme.binomial:
            return replace(blank, reject_failures=failures, duration=self.requirement.ageing.time(length))
        settled = units is not None and self.scheme.renews and not self.scheme.by_failures_alone
        duration = length / units if units and settled else None
        return replace(blank, reject_failures=failures, total_time=length, duration=duration)

    def _failures(self, law: Counting) -> int:
        if self.reject_failures:
            return self.reject_failures
        holding = self.fewest_failures if law.units is None else self._holding(law.units)
        if holding is None:
            raise self._too_few(law.units)
        if self.criterion != Criterion.EQUAL_RISK or holding == 1:
            return holding
        (good, _), asked = self.requirement.scales, self.requirement.risks.producer
        return min((holding, holding - 1), key=lambda r: abs(law.reached(r, self._length(law, r) / good) - asked))

    def _holding(self, units: int) -> int | None:
        """The least failure limit at which `units` hold both risks under NUT."""
        start, block = self.fewest_failures, 8
        while start <= min(units, limits.FAILURES.most):
            failures: Floats = np.arange(start, min(start + block, units + 1), dtype=float)
            holds = Counting(units).ratio_told_apart(failures, self.requirement.risks) <= self.requirement.ratio
            if holds.any():
                return int(failures[holds.argmax()])
            start, block = start + block, 4 * block
        return None

    def _length(self, law: Counting, failures: int) -> float:
        (good, bad), risks = self.requirement.scales, self.requirement.risks
        shortest = float(bad * law.exposure_not_reached(failures, risks.consumer) * (1 + SAFE))
        longest = float(good * law.exposure_reached(failures, risks.producer) * (1 - SAFE))
        if self.criterion != Criterion.EQUAL_RISK:
            return shortest if self.criterion == Criterion.SHORTEST else longest

        def producer_bears_more(length: float) -> bool:
            producer, consumer = law.reached(failures, length / good), law.not_reached(failures, length / bad)
            return bool(producer / risks.producer >= consumer / risks.consumer)

        return float(least_positive(producer_bears_more, min(shortest, longest), max(shortest, longest)))

    def _units_for_exactly(self, duration: float) -> Plan:
        (good, bad), risks = self.requirement.scales, self.requirement.risks
        clock = self.requirement.ageing.clock(duration)
        if self.scheme.binomial:
            fractions = (-math.expm1(-clock / good), -math.expm1(-clock / bad))
            found = smallest_sample(BinomialSampling(), fractions, risks, self.fewest_failures - 1)
            if found is None:
                usual = figure(self.requirement.ageing.time(bad), 2)
                raise NoSuchPlanError(f"too few or too many units fail in {figure(duration)}; try {usual}", "duration")
            return replace(self._plan(found[0], found[1] + 1, clock), duration=duration)
        failures = np.arange(self.fewest_failures, limits.FAILURES.most + 1)
        for block in np.split(failures, [16, 256]):
            units = np.ceil(bad * POISSON.exposure_not_reached(block, risks.consumer) * (1 + SAFE) / clock)
            holds = (POISSON.reached(block, units * clock / good) <= risks.producer) & (units <= limits.UNITS.most)
            if holds.any():
                return self._in_exactly(int(units[holds.argmax()]), int(block[holds.argmax()]), duration)
        total = figure(rounded_up(self._length(POISSON, self.fewest_failures)), 6)
        raise NoSuchPlanError(f"{figure(duration)} is out of scale with the total time needed, {total}", "duration")

    def _in_exactly(self, units: int, failures: int, duration: float) -> Plan:
        return replace(self._plan(units, failures, units * duration), duration=duration)

    def _too_few(self, units: int) -> NoSuchPlanError:
        return NoSuchPlanError(
            f"{counted(units, 'unit')} can't hold both risks under {self.scheme.code}, where failed units are not "
            f"replaced. Use at least {self.fewest_units:,} units, or replace them (NRT)",
            "units",
        )
