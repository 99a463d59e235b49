"""Plans for an unknown shape, for what a lab has, for accelerated tests, and from standards."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any, Unpack

from lifetest.calls.binding import returns
from lifetest.calls.planning import Requirement
from lifetest.messages import build
from lifetest.results.accelerated_plan import PlanAcceleratedResponse
from lifetest.results.plan import Plan
from lifetest.results.standards import FollowInspectionResponse, InspectedLot
from lifetest.results.suggestions import SuggestPlansResponse
from lifetest.v1 import accelerated_plan_pb2, acceptance_pb2, standards_pb2, suggestions_pb2


class SituationCalls:
    @returns(Plan)
    @staticmethod
    def plan_unknown_shape(
        *,
        producer_risk: float,
        consumer_risk: float,
        acceptable_reliability: float | None = None,
        rejectable_reliability: float | None = None,
        mission_time: float | None = None,
        acceptable_life: float | None = None,
        rejectable_life: float | None = None,
        life_fraction: float | None = None,
        distribution: str | None = None,
        failed_share: float | None = None,
        units: int | None = None,
        planning_shape: float | None = None,
        acceleration_factor: float | None = None,
        time_unit: str | None = None,
    ) -> acceptance_pb2.PlanUnknownShapeRequest:
        """The smallest test that holds both risks for every shape: its `units`, its `failures` and its constant `k`."""
        return build(acceptance_pb2.PlanUnknownShapeRequest, locals())

    @returns(SuggestPlansResponse)
    @staticmethod
    def suggest_plans(
        *,
        units: int,
        weeks: float | None = None,
        hours_per_week: float | None = None,
        duration: float | None = None,
        confidence: float | None = None,
        scheme: str | None = None,
        round_to: float | None = None,
        **requirement: Unpack[Requirement],
    ) -> suggestions_pb2.SuggestPlansRequest:
        """The plans that fit these units and this time, best first, or what could be shown instead."""
        return build(suggestions_pb2.SuggestPlansRequest, locals())

    @returns(PlanAcceleratedResponse)
    @staticmethod
    def plan_accelerated(
        law: str,
        *,
        use_value: float,
        duration: float,
        shape: float,
        highest_value: float | None = None,
        units: int | None = None,
        constant: float | None = None,
        life: float | None = None,
        use_fraction: float | None = None,
        highest_fraction: float | None = None,
        distribution: str | None = None,
        quantile: float | None = None,
        design: str | None = None,
        middle_share: float | None = None,
        levels: Mapping[float, int] | Iterable[Mapping[str, Any]] = (),
        temperature_unit: str | None = None,
        confidence: float | None = None,
        seed: int | None = None,
        time_unit: str | None = None,
    ) -> accelerated_plan_pb2.PlanAcceleratedRequest:
        """The stress levels that make a B-life in use most precise. `levels={95: 200, 120: 100}` evaluates your own."""
        if isinstance(levels, Mapping):
            levels = [{"value": value, "units": count} for value, count in levels.items()]
        return build(accelerated_plan_pb2.PlanAcceleratedRequest, locals())

    @returns(Plan)
    @staticmethod
    def plan_standard(
        standard: str,
        *,
        level: str | None = None,
        lot_size: int | None = None,
        aql: float | None = None,
        inspection: str | None = None,
        sampling: str | None = None,
        confidence: float | None = None,
        failures: int = 0,
        units: int | None = None,
    ) -> standards_pb2.PlanStandardRequest:
        """A plan of "MIL-STD-105E" or "MIL-STD-690D", with its true risks and OC curve."""
        return build(standards_pb2.PlanStandardRequest, locals())

    @returns(FollowInspectionResponse)
    @staticmethod
    def follow_inspection(
        lots: Iterable[int | bool | Mapping[str, Any] | InspectedLot],
        *,
        lot_size: int,
        aql: float,
        level: str | None = None,
        inspection: str | None = None,
        confirm_reduced: bool = False,
    ) -> standards_pb2.FollowInspectionRequest:
        """The inspection that MIL-STD-105E calls for next. A lot is its defectives, or True if it was accepted."""
        lots = [_lot(lot) for lot in lots]
        return build(standards_pb2.FollowInspectionRequest, locals())


def _lot(lot: Any) -> Any:
    # NumPy's truth values are no `bool`, and its integers no `int`.
    if type(lot).__name__.startswith("bool"):
        return {"accepted": bool(lot)}
    return {"defectives": lot} if isinstance(lot, Real) else lot
