"""What reliability costs and saves."""

from collections.abc import Iterable, Mapping
from typing import Any

from lifetest.calls.binding import returns
from lifetest.lives import Law, life_model, with_sample
from lifetest.messages import build, without
from lifetest.result import Result
from lifetest.results import costs, prediction
from lifetest.v1 import costs_pb2, prediction_pb2


def with_life(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """A method's `distribution` and `parameters` as its request's `model`."""
    law = arguments["distribution"]
    model = None if law is None else with_sample(law, arguments["parameters"])
    return without(arguments, "distribution", "parameters") | {"model": model}


class CostCalls:
    @returns(prediction.PlanMaintenanceResponse)
    @staticmethod
    def plan_maintenance(
        distribution: Law | None = None,
        parameters: Mapping[str, float] | None = None,
        *,
        models: Iterable[Mapping[str, Any] | Result] = (),
        initial_hazard: float | None = None,
        hazard_slope: float | None = None,
        preventive_cost: float | None = None,
        failure_cost: float | None = None,
        hazard_growth: float | None = None,
        mission_time: float | None = None,
        target: float | None = None,
        by_calendar: bool = False,
        confidence: float | None = None,
        sides: str | None = None,
        time_unit: str | None = None,
    ) -> prediction_pb2.PlanMaintenanceRequest:
        """Replacement age, maintenance period and burn-in, for a distribution or a fit and any further `models`."""
        fields = with_life(locals())
        first = fields.pop("model")
        further = [with_sample(model) if isinstance(model, Result) else model for model in models]
        return build(
            prediction_pb2.PlanMaintenanceRequest, fields | {"models": [first] * (first is not None) + further}
        )

    @returns(costs.AnalyzeRenewalsResponse)
    @staticmethod
    def analyze_renewals(
        distribution: Law,
        parameters: Mapping[str, float] | None = None,
        *,
        times: Iterable[float],
        claim_cost: float | None = None,
        confidence: float | None = None,
        sides: str | None = None,
        time_unit: str | None = None,
    ) -> costs_pb2.AnalyzeRenewalsRequest:
        """The expected failures where each failed unit is replaced, or repaired, and the cost of a warranty."""
        return build(costs_pb2.AnalyzeRenewalsRequest, with_life(locals()))

    @returns(costs.PlanBurnInResponse)
    @staticmethod
    def plan_burn_in(
        distribution: Law,
        parameters: Mapping[str, float] | None = None,
        *,
        warranty: float,
        cost_per_time: float,
        cost_in_house: float,
        cost_in_field: float,
        acceleration: float | None = None,
        repaired: bool = False,
        confidence: float | None = None,
        sides: str | None = None,
        time_unit: str | None = None,
    ) -> costs_pb2.PlanBurnInRequest:
        """The burn-in of least cost, or that none pays."""
        return build(costs_pb2.PlanBurnInRequest, with_life(locals()))

    @returns(costs.PlanInspectionsResponse)
    @staticmethod
    def plan_inspections(
        distribution: Law | None = None,
        parameters: Mapping[str, float] | None = None,
        *,
        rate: float | None = None,
        interval: float | None = None,
        coverage: float | None = None,
        intervals_per_overhaul: int | None = None,
        inspection_cost: float | None = None,
        downtime_cost: float | None = None,
        overhaul_cost: float | None = None,
        confidence: float | None = None,
        sides: str | None = None,
        time_unit: str | None = None,
    ) -> costs_pb2.PlanInspectionsRequest:
        """Availability where failures stay hidden until an inspection, and the interval of least cost."""
        return build(costs_pb2.PlanInspectionsRequest, with_life(locals()))

    @returns(costs.AssessRedesignResponse)
    @staticmethod
    def assess_redesign(
        *,
        rate: float,
        unit_cost: float,
        service_time: float,
        failure_cost: float | None = None,
        exponent: float | None = None,
        new_rate: float | None = None,
        new_unit_cost: float | None = None,
        units: int | None = None,
        time_unit: str | None = None,
    ) -> costs_pb2.AssessRedesignRequest:
        """The failure rate of least life-cycle cost, and whether a given redesign pays."""
        return build(costs_pb2.AssessRedesignRequest, locals())

    @returns(costs.AnalyzeTimeReserveResponse)
    @staticmethod
    def analyze_time_reserve(
        *,
        work: float,
        rate: float | None = None,
        mtbf: float | None = None,
        mttr: float | None = None,
        repair: Result | None = None,
        reserve: float | None = None,
        target: float | None = None,
        allowed_repair: float | None = None,
        time_unit: str | None = None,
    ) -> costs_pb2.AnalyzeTimeReserveRequest:
        """The chance that work is done in time despite repairs, and the least reserve for a target."""
        return build(costs_pb2.AnalyzeTimeReserveRequest, locals() | {"repair": repair and life_model(repair)})
