"""From parts to systems and back."""

from collections.abc import Iterable, Mapping
from typing import Any

from lifetest.calls.binding import returns
from lifetest.calls.fitting import life_model
from lifetest.errors import LifetestError
from lifetest.frames import Frame, is_frame
from lifetest.messages import build, without
from lifetest.result import Result
from lifetest.results import availability, diagram, prediction, redundancy
from lifetest.systems import Block
from lifetest.v1 import availability_pb2, diagram_pb2, prediction_pb2, redundancy_pb2

# Rows of a table, each with the fields of the message that the method's docstring names.
Rows = Iterable[Mapping[str, Any] | Result] | Frame


class SystemCalls:
    @returns(diagram.EvaluateSystemResponse, system="The diagram, made with the functions of `lifetest.systems`.")
    @staticmethod
    def evaluate_system(
        system: Block,
        *,
        times: Iterable[float] = (),
        reliabilities: Iterable[float] = (),
        minimal_sets: bool = False,
        planned_outage: float | None = None,
    ) -> diagram_pb2.EvaluateSystemRequest:
        """Reliability and MTTF without repair, and availability with it, of a diagram from `lifetest.systems`."""
        return build(diagram_pb2.EvaluateSystemRequest, locals())

    @returns(
        availability.EvaluateMarkovResponse,
        model="A standby group from `lifetest.systems`, or the transitions as (from, to, rate).",
        down="The states in which the system is down.",
        start="The state in which it begins. Default: the first that is named.",
    )
    @staticmethod
    def evaluate_markov(
        model: Block | Iterable[tuple[str, str, float]],
        *,
        down: Iterable[str] = (),
        start: str | None = None,
        times: Iterable[float] = (),
    ) -> availability_pb2.EvaluateMarkovRequest:
        """A standby group under repair, or a model of (from, to, rate) with the states that are `down`.
        It begins in `start`, or else in the first state named."""
        if isinstance(model, Block):
            return build(availability_pb2.EvaluateMarkovRequest, {model.kind: model.content, "times": times})
        rows = [dict(zip(("start", "end", "rate"), row, strict=True)) for row in model]
        names = list(dict.fromkeys(row[side] for row in rows for side in ("start", "end")))
        failed = {down} if isinstance(down, str) else set(down)
        if unknown := (failed | {start}) - {None, *names}:
            raise LifetestError(f"down, start: no transition has the state {unknown.pop()!r}", field="states")
        states = [{"name": name, "down": name in failed} for name in sorted(names, key=lambda name: name != start)]
        return build(availability_pb2.EvaluateMarkovRequest, {"states": states, "transitions": rows, "times": times})

    @returns(availability.ComputeIndicesResponse)
    @staticmethod
    def compute_indices(
        *,
        mtbf: float | None = None,
        mttr: float | None = None,
        logistic_delay: float | None = None,
        maintenance_ratio: float | None = None,
        mission_time: float | None = None,
        allowed_repair: float | None = None,
        calendar_time: float | None = None,
        maintenance_time: float | None = None,
        repair_time: float | None = None,
    ) -> availability_pb2.ComputeIndicesRequest:
        """Availability, technical utilisation and readiness of one item."""
        return build(availability_pb2.ComputeIndicesRequest, locals())

    @returns(availability.AnalyzeQueueResponse)
    @staticmethod
    def analyze_queue(
        *,
        arrival_rate: float | None = None,
        service_rate: float | None = None,
        servers: int | None = None,
        capacity: int | None = None,
        sources: int | None = None,
        birth_rates: Iterable[float] = (),
        death_rates: Iterable[float] = (),
        server_cost: float | None = None,
        downtime_cost: float | None = None,
    ) -> availability_pb2.AnalyzeQueueRequest:
        """A repair queue in the steady state; with costs, the cheapest crew."""
        return build(availability_pb2.AnalyzeQueueRequest, locals())

    @returns(redundancy.SizeSparesResponse)
    @staticmethod
    def size_spares(
        *, rate: float, mission_time: float, target: float, elements: int | None = None
    ) -> redundancy_pb2.SizeSparesRequest:
        """The hot or cold spares, of the whole system or of each element, that reach a reliability."""
        return build(redundancy_pb2.SizeSparesRequest, locals())

    @returns(redundancy.SizeStockResponse)
    @staticmethod
    def size_stock(
        *, rate: float, period: float, units: int | None = None, confidence: float | None = None
    ) -> redundancy_pb2.SizeStockRequest:
        """The stock of spare parts that lasts a period."""
        return build(redundancy_pb2.SizeStockRequest, locals())

    @returns(redundancy.OptimizeRedundancyResponse)
    @staticmethod
    def optimize_redundancy(
        stages: Rows, *, target: float | None = None, budget: float | None = None
    ) -> redundancy_pb2.OptimizeRedundancyRequest:
        """The cheapest units for each RedundantStage that meet a target, or the best within a budget."""
        return build(redundancy_pb2.OptimizeRedundancyRequest, locals())

    @returns(redundancy.OptimizeSectionsResponse)
    @staticmethod
    def optimize_sections(
        *, unreliability: float, switch_unreliability: float, spares: int | None = None
    ) -> redundancy_pb2.OptimizeSectionsRequest:
        """The best number of redundant sections."""
        return build(redundancy_pb2.OptimizeSectionsRequest, locals())

    @returns(redundancy.AllocateRequirementResponse, parts="The parts' names, or a weight for each name.")
    @staticmethod
    def allocate_requirement(
        parts: Mapping[str, float] | Iterable[str],
        *,
        mtbf: float | None = None,
        reliability: float | None = None,
        mission_time: float | None = None,
        acceptable_mtbf: float | None = None,
    ) -> redundancy_pb2.AllocateRequirementRequest:
        """Share a system's requirement among parts: equally among names, or by a weight for each name."""
        fields = dict(locals())
        if is_frame(parts):
            return build(redundancy_pb2.AllocateRequirementRequest, fields)
        given: Any = parts
        # A pandas column of numbers is weights by its index, though it is no Mapping.
        weighted = isinstance(parts, Mapping) or (hasattr(given, "items") and given.dtype.kind in "iuf")
        weights: Any = parts if weighted else dict.fromkeys(parts, 1.0)
        rows = [{"name": name, "weight": weight} for name, weight in weights.items()]
        return build(redundancy_pb2.AllocateRequirementRequest, fields | {"parts": rows})

    @returns(prediction.PredictRateResponse)
    @staticmethod
    def predict_rate(
        parts: Rows,
        *,
        environment_factor: float | None = None,
        mission_time: float | None = None,
        storage_time: float | None = None,
        storage_ratio: float | None = None,
        cycles: float | None = None,
        reliabilities: Iterable[float] = (),
        allowed_repair: float | None = None,
    ) -> prediction_pb2.PredictRateRequest:
        """The failure rate of a list of each kind of Part."""
        return build(prediction_pb2.PredictRateRequest, locals())

    @returns(prediction.PredictDriftResponse)
    @staticmethod
    def predict_drift(
        elements: Rows,
        *,
        limit: float,
        lower_limit: float | None = None,
        time: float = 0.0,
        reference_temperature: float | None = None,
        temperatures: Iterable[float] = (),
        temperature_unit: str | None = None,
    ) -> prediction_pb2.PredictDriftRequest:
        """The chance that an output stays within its limits as each DriftingElement drifts."""
        return build(prediction_pb2.PredictDriftRequest, locals())

    @returns(prediction.PlanMaintenanceResponse)
    @staticmethod
    def plan_maintenance(
        distribution: str | Result | None = None,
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
    ) -> prediction_pb2.PlanMaintenanceRequest:
        """Replacement age, maintenance period and burn-in, for a distribution or a fit and any further `models`."""
        fields = without(locals(), "distribution", "parameters")
        first = [] if distribution is None else [life_model(distribution, parameters)]
        further = [life_model(model) if isinstance(model, Result) else model for model in models]
        return build(prediction_pb2.PlanMaintenanceRequest, fields | {"models": first + further})
