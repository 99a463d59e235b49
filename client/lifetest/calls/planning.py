"""Sizing and evaluating test plans."""

from collections.abc import Iterable, Mapping
from itertools import zip_longest
from typing import Any, TypedDict, Unpack

from lifetest.calls.binding import returns
from lifetest.lives import life_model
from lifetest.messages import build, without
from lifetest.result import Result
from lifetest.results.plan import Plan
from lifetest.results.sizing import PlanDemonstrationResponse, PlanEstimationResponse, PlanVariablesResponse
from lifetest.v1 import acceptance_pb2, plan_pb2, sizing_pb2


class Requirement(TypedDict, total=False):
    """See the Requirement message."""

    acceptable_mtbf: float | None
    rejectable_mtbf: float | None
    acceptable_rate: float | None
    rejectable_rate: float | None
    acceptable_reliability: float | None
    rejectable_reliability: float | None
    mission_time: float | None
    acceptable_life: float | None
    rejectable_life: float | None
    life_fraction: float | None
    producer_risk: float | None
    consumer_risk: float | None
    shape: float | None
    acceleration_factor: float | None
    time_unit: str | None
    shape_range: Iterable[float]
    sensitivity_shapes: Iterable[float]


class FractionRequirement(TypedDict):
    acceptable_fraction: float
    rejectable_fraction: float
    producer_risk: float
    consumer_risk: float


class PlanFields(TypedDict, total=False):
    """The fields that define a plan. See the Plan message."""

    scheme: str | None
    units: int | None
    duration: float | None
    total_time: float | None
    reject_failures: int | None
    acceptable_mtbf: float | None
    rejectable_mtbf: float | None
    acceptable_fraction: float | None
    rejectable_fraction: float | None
    requested_producer_risk: float | None
    requested_consumer_risk: float | None
    shape: float | None
    acceleration_factor: float | None
    failures_per_unit: int | None
    sampling: str | None
    lot_size: int | None
    time_unit: str | None
    stages: Iterable[Mapping[str, float]] | None
    stated_as: str | None
    mission_time: float | None
    life_fraction: float | None
    shape_range: Iterable[float]
    sensitivity_shapes: Iterable[float]
    distribution: str | None
    failures: int | None
    k: float | None
    planning_shape: float | None


class PlanningCalls:
    @returns(Plan)
    @staticmethod
    def plan_fixed(
        *,
        scheme: str = "NRT",
        units: int | None = None,
        duration: float | None = None,
        criterion: str | None = None,
        reject_failures: int | None = None,
        per_unit: bool = False,
        unit_cost: float | None = None,
        hour_cost: float | None = None,
        round_to: float | None = None,
        **requirement: Unpack[Requirement],
    ) -> acceptance_pb2.PlanFixedRequest:
        """The shortest fixed plan that holds both risks. Give units or a duration, or neither for a table."""
        return build(acceptance_pb2.PlanFixedRequest, locals())

    @returns(Plan)
    @staticmethod
    def plan_two_stage(
        *,
        scheme: str | None = None,
        units: int | None = None,
        second_stage_ratio: float | None = None,
        **requirement: Unpack[Requirement],
    ) -> acceptance_pb2.PlanTwoStageRequest:
        """A two-stage plan on total time that holds both risks."""
        return build(acceptance_pb2.PlanTwoStageRequest, locals())

    @returns(Plan)
    @staticmethod
    def plan_sequential(
        *,
        max_total_time: float | None = None,
        method: str | None = None,
        scheme: str | None = None,
        units: int | None = None,
        **requirement: Unpack[Requirement],
    ) -> acceptance_pb2.PlanSequentialRequest:
        """The truncated sequential plan with the least expected time, or with method="wald" Wald's lines."""
        return build(acceptance_pb2.PlanSequentialRequest, locals())

    @returns(Plan)
    @staticmethod
    def plan_attribute(
        *,
        sampling: str | None = None,
        lot_size: int | None = None,
        stages: int | None = None,
        second_stage_ratio: float | None = None,
        **requirement: Unpack[FractionRequirement],
    ) -> acceptance_pb2.PlanAttributeRequest:
        """The smallest single sampling plan that holds both risks, or with stages=2 a double plan."""
        return build(acceptance_pb2.PlanAttributeRequest, locals())

    @returns(Plan)
    @staticmethod
    def plan_sequential_attribute(
        *, max_trials: int | None = None, method: str | None = None, **requirement: Unpack[FractionRequirement]
    ) -> acceptance_pb2.PlanSequentialAttributeRequest:
        """A truncated sequential plan of pass/fail trials."""
        return build(acceptance_pb2.PlanSequentialAttributeRequest, locals())

    @returns(PlanVariablesResponse)
    @staticmethod
    def plan_variables(
        *, known_sd: bool = False, **requirement: Unpack[FractionRequirement]
    ) -> sizing_pb2.PlanVariablesRequest:
        """A sampling plan for a normal measurement against one limit."""
        return build(sizing_pb2.PlanVariablesRequest, locals())

    @returns(PlanDemonstrationResponse)
    @staticmethod
    def plan_demonstration(
        *,
        mtbf: float | None = None,
        reliability: float | None = None,
        mission_time: float | None = None,
        confidence: float | None = None,
        failures: int = 0,
        units: int | None = None,
        duration: float | None = None,
        total_time: float | None = None,
        shape: float | None = None,
        acceleration_factor: float | None = None,
        better_mtbf: float | None = None,
        better_reliability: float | None = None,
        prior_failures: float | None = None,
        prior_time: float | None = None,
        producer_risk: float | None = None,
        time_unit: str | None = None,
        shape_range: Iterable[float] = (),
        sensitivity_shapes: Iterable[float] = (),
        round_to: float | None = None,
    ) -> sizing_pb2.PlanDemonstrationRequest:
        """A demonstration test, solved for whichever of target, confidence, units and duration is left out.

        With all of them given, it is solved for the failures that may be allowed.
        """
        return build(sizing_pb2.PlanDemonstrationRequest, locals())

    @returns(PlanEstimationResponse)
    @staticmethod
    def plan_estimation(
        distribution: str | Result | None = None,
        parameters: Mapping[str, float] | None = None,
        *,
        quantile: float | None = None,
        relative_error: float | None = None,
        confidence: float | None = None,
        sides: str | None = None,
        scheme: str | None = None,
        units: int | None = None,
        duration: float | None = None,
        failures: int | None = None,
        seed: int | None = None,
        chance_of_precision: float | None = None,
    ) -> sizing_pb2.PlanEstimationRequest:
        """A test that estimates a mean life or a B-life to a relative error, from planning values or a fit.

        The result states the chance that the test's bounds are that close. `chance_of_precision` asks for one.
        """
        fields = without(locals(), "distribution", "parameters")
        model = None if distribution is None else life_model(distribution, parameters)
        return build(sizing_pb2.PlanEstimationRequest, fields | {"model": model})

    @returns(
        Plan,
        plan="A plan to start from. The other arguments replace its fields.",
        accept_times="Of a sequential table: the total time that accepts with 0, 1, 2... failures; None for none.",
        reject_times="The total time up to which that many failures reject.",
        accept_trials="Of a table of pass/fail trials: the trials that accept with 0, 1, 2... failures.",
        reject_trials="The trials up to which that many failures reject.",
    )
    @staticmethod
    def evaluate_plan(
        plan: Plan | None = None,
        *,
        levels: Iterable[float] = (),
        accept_times: Iterable[float | None] = (),
        reject_times: Iterable[float | None] = (),
        accept_trials: Iterable[int | None] = (),
        reject_trials: Iterable[int | None] = (),
        **fields: Unpack[PlanFields],
    ) -> acceptance_pb2.EvaluatePlanRequest:
        """The true risks and OC curve of a plan, or of one typed in. A table's columns start at 0 failures."""
        rows = boundary_rows(accept_times, reject_times, accept_trials, reject_trials)
        typed = retyped(build(plan_pb2.Plan, plan or {}), {**fields, "boundaries": rows})
        return build(acceptance_pb2.EvaluatePlanRequest, {"plan": typed, "levels": levels})


def retyped(plan: plan_pb2.Plan, fields: Mapping[str, Any]) -> plan_pb2.Plan:
    """The plan with these fields in the place of its own. A new table also replaces the old one's limits."""
    changes = build(plan_pb2.Plan, fields)
    stale = [field.name for field, _ in changes.ListFields()]
    if changes.boundaries or changes.stages:
        stale += [
            "kind",
            "boundaries",
            "stages",
            "reject_failures",
            "duration",
            "total_time" if plan.total_time else "units",
        ]
    kept = {field.name: value for field, value in plan.ListFields() if field.name not in stale}
    changes.MergeFrom(plan_pb2.Plan(**kept))
    return changes


def boundary_rows(*columns: Iterable[float | None]) -> list[dict[str, Any]]:
    """Rows of a table from its accept and reject times and trials. None, NaN and 0 mean no limit."""
    names = ("accept_time", "reject_time", "accept_trials", "reject_trials")
    return [
        {name: value for name, value in zip(names, row, strict=True) if value == value} for row in zip_longest(*columns)
    ]
