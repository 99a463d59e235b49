"""NUT plans whose risks hold for every Weibull shape in a range.

Under NUT only the fraction failed by the end matters. So the consumer's risk is highest at the shape under which a bad
product fails least, and the producer's at the shape under which a good one fails most.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError
from lifetest_server.basics.prose import counted, figure, rounded_up
from lifetest_server.basics.roots import least_whole
from lifetest_server.basics.scheme import Scheme
from lifetest_server.planning import limits
from lifetest_server.planning.fixed.counting import SAFE, Counting
from lifetest_server.planning.lots.sampling import BinomialSampling, smallest_sample
from lifetest_server.planning.plan import Plan, PlanKind
from lifetest_server.planning.requirement import Requirement, Risks
from lifetest_server.planning.shapes.levels import Held, ShapeRange, checked_range, range_text

_MARGIN = 1000 * SAFE
_EXPOSURES = np.geomspace(1e-6, 12, 400)


def highest_risks(plan: Plan) -> tuple[float | None, float | None]:
    """The producer's and the consumer's risk, each at its own worst shape in the plan's range."""
    assert plan.duration is not None
    law, shapes, (good, bad) = Counting(plan.units), checked_range(plan.shape_range), plan.levels
    producer = consumer = None
    if good is not None:
        held = Held.of(plan, good)
        exposure = held.exposure_at(plan.duration, held.harshest_shape(plan.duration, shapes))
        producer = float(law.reached(plan.reject_failures, exposure))
    if bad is not None:
        held = Held.of(plan, bad)
        exposure = held.exposure_at(plan.duration, held.kindest_shape(plan.duration, shapes))
        consumer = float(law.not_reached(plan.reject_failures, exposure))
    return producer, consumer


def at_least_shape(plan: Plan) -> Plan:
    """The same plan with the least shape of its range as its own, for a run whose units may have to make up time.

    Ages whose mean of age^shape is enough at that shape are enough at every greater one (the power mean inequality).
    """
    shape, factor = checked_range(plan.shape_range)[0], plan.ageing.acceleration_factor
    good, bad = (level and factor * Held.of(plan, level).mean(shape) for level in plan.levels)
    return replace(plan, shape=shape, acceptable_mtbf=good, rejectable_mtbf=bad, total_time=None)


@dataclass(frozen=True)
class RangedDesign:
    """The plans for one requirement with a range of shapes. They are defined but not yet evaluated."""

    requirement: Requirement
    scheme: Scheme

    def __post_init__(self) -> None:
        checks.unused("beside a shape_range", shape=self.requirement.shape)
        if not self.scheme.binomial:
            problem = f"needs NUT, not {self.scheme.code}: only there does each unit simply fail by the end or not"
            raise InvalidInputError(f"{problem}. Give the scheme NUT", "shape_range")
        if len({self.requirement.form(level) for level in ("acceptable", "rejectable")}) > 1:
            raise InvalidInputError("needs both levels in one form, such as two reliabilities", "shape_range")

    @cached_property
    def fewest_units(self) -> int:
        (good, bad), shapes = self._levels, self._shapes
        if not (bad.latest(_EXPOSURES, shapes) < good.soonest(_EXPOSURES, shapes)).any():
            least = float((bad.latest(_EXPOSURES, shapes) / good.soonest(_EXPOSURES, shapes)).min())
            raise NoSuchPlanError(
                f"at no age do more bad units than good ones fail for every shape {range_text(shapes)}. Narrow the "
                f"range, move the levels more than {figure(rounded_up(least, 3))} times further apart, or state the "
                "requirement as a reliability or a B-life",
                "shape_range",
            )
        most, high = limits.RANGED_UNITS.most, 8
        while high < most and not self._holds(high):
            high = min(2 * high, most)
        units = int(least_whole(lambda count: self._holds(int(count)), 1, high))
        limits.RANGED_UNITS.check(units, "shape_range", "Narrow the range, or move the levels further apart.")
        return units

    def with_units(self, units: int) -> Plan:
        shortest, longest = self._durations(units)
        if not (holds := shortest <= longest).any():
            raise NoSuchPlanError(
                f"{counted(units, 'unit')} can't hold both risks for every shape {range_text(self._shapes)}. "
                f"Use at least {self.fewest_units:,} units, or narrow the range",
                "units",
            )
        best = int(holds.argmax())
        return self._plan(units, best + 1, float(shortest[best]))

    def with_duration(self, duration: float) -> Plan:
        return self.with_both(None, duration)

    def with_both(self, units: int | None, duration: float) -> Plan:
        (good, bad), shapes, risks = self._levels, self._shapes, self._risks
        most = float(good.exposure_at(duration, good.harshest_shape(duration, shapes)))
        least = float(bad.exposure_at(duration, bad.kindest_shape(duration, shapes)))
        found = None
        if units is not None:
            law = Counting(units)
            failures = int(least_whole(lambda count: law.reached(count, most) <= risks.producer, 1, units))
            if failures <= units and law.not_reached(failures, least) <= risks.consumer:
                found = units, failures - 1
        elif most < least:
            found = smallest_sample(BinomialSampling(), (-math.expm1(-most), -math.expm1(-least)), risks)
        if found is None:
            working = self.with_units(units or self.fewest_units)
            raise NoSuchPlanError(
                f"a test of {figure(duration)} can't hold both risks for every shape {range_text(shapes)}. "
                f"Run {counted(working.units or 0, 'unit')} for {figure(rounded_up(working.duration or 0), 6)}",
                "duration",
            )
        return self._plan(found[0], found[1] + 1, duration)

    @cached_property
    def _shapes(self) -> ShapeRange:
        return checked_range(self.requirement.shape_range)

    @property
    def _risks(self) -> Risks:
        return self.requirement.risks

    @cached_property
    def _levels(self) -> tuple[Held, Held]:
        # It checks that they are in order.
        _ = self.requirement.scales
        blank = self.requirement.blank_plan(PlanKind.FIXED, self.scheme, None)
        return Held.of(blank, self.requirement.mtbf("acceptable")), Held.of(blank, self.requirement.mtbf("rejectable"))

    def _durations(self, units: int) -> tuple[Floats, Floats]:
        """For each failure that might reject: the least time that suits the consumer, and the most for the producer."""
        (good, bad), law = self._levels, Counting(units)
        failures = np.arange(1.0, min(units, limits.RANGED_UNITS.most) + 1)
        shortest = bad.latest(law.exposure_not_reached(failures, self._risks.consumer), self._shapes)
        longest = good.soonest(law.exposure_reached(failures, self._risks.producer), self._shapes)
        return shortest * (1 + _MARGIN), longest * (1 - _MARGIN)

    def _holds(self, units: int) -> bool:
        shortest, longest = self._durations(units)
        return bool((shortest <= longest).any())

    def _plan(self, units: int, failures: int, duration: float) -> Plan:
        (good, bad), factor = self._levels, self.requirement.ageing.acceleration_factor
        shape = bad.kindest_shape(duration, self._shapes)
        return replace(
            self.requirement.blank_plan(PlanKind.FIXED, self.scheme, units),
            reject_failures=failures,
            duration=duration,
            shape=shape,
            shape_range=self._shapes,
            acceptable_mtbf=factor * good.mean(shape),
            rejectable_mtbf=factor * bad.mean(shape),
        )
