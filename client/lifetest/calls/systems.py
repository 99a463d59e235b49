"""From parts to systems and back."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from lifetest.calls.binding import returns
from lifetest.calls.costs import with_life
from lifetest.errors import LifetestError
from lifetest.frames import Frame, is_frame
from lifetest.lives import Law
from lifetest.messages import build, without
from lifetest.result import Result
from lifetest.results import availability, diagram, fault_tree, prediction, redundancy
from lifetest.systems import Block
from lifetest.v1 import availability_pb2, diagram_pb2, fault_tree_pb2, prediction_pb2, redundancy_pb2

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
        confidence: float | None = None,
        sides: str | None = None,
        time_unit: str | None = None,
    ) -> diagram_pb2.EvaluateSystemRequest:
        """Reliability and MTTF without repair, and availability with it, of a diagram from `lifetest.systems`."""
        return build(diagram_pb2.EvaluateSystemRequest, locals())

    @returns(
        fault_tree.EvaluateFaultTreeResponse,
        source="The path of a file in Open-PSA XML, YAML or TOML, or its bytes; in place of gates and events.",
    )
    @staticmethod
    def evaluate_fault_tree(
        source: str | PathLike[str] | bytes | None = None,
        *,
        gates: Rows = (),
        events: Rows = (),
        common_causes: Rows = (),
        top: str | None = None,
        mission_time: float | None = None,
        cut_sets: int | None = None,
        confidence: float | None = None,
        sides: str | None = None,
        time_unit: str | None = None,
    ) -> fault_tree_pb2.EvaluateFaultTreeRequest:
        """The exact chance of a fault tree's top event, with importances and the likeliest cut sets."""
        fields = without(locals(), "source")
        try:
            content = source if source is None or isinstance(source, bytes) else Path(source).read_bytes()
        except OSError as problem:
            raise LifetestError(
                f"source: {str(source)[:200]!r} can't be read: {problem.strerror}", field="source"
            ) from None
        return build(fault_tree_pb2.EvaluateFaultTreeRequest, fields | {"content": content})

    @returns(
        availability.EvaluateMarkovResponse,
        model="A standby group or a diagram from `lifetest.systems`, or the transitions as (from, to, rate).",
        output="With transitions: what the system delivers in each state, by its name.",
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
        output: Mapping[str, float] | None = None,
        rules: Rows = (),
        load_sharing: Rows = (),
        outputs: Rows = (),
        crews: int | None = None,
        confidence: float | None = None,
        sides: str | None = None,
        time_unit: str | None = None,
    ) -> availability_pb2.EvaluateMarkovRequest:
        """A standby group under repair; a diagram with each RateRule, LoadSharing and StateOutput; or a model of
        (from, to, rate) with the states that are `down`, which begins in `start` or else in the first state named."""
        fields, delivers = without(locals(), "model", "down", "start", "output"), output or {}
        if isinstance(model, Block):
            given = {"standby": model.content} if model.kind == "standby" else {"system": model}
            return build(availability_pb2.EvaluateMarkovRequest, fields | given)
        rows = [dict(zip(("start", "end", "rate"), row, strict=True)) for row in model]
        names: list[Any] = list(dict.fromkeys(row[side] for row in rows for side in ("start", "end")))
        failed = {down} if isinstance(down, str) else set(down)
        if unknown := (failed | {start, *delivers}) - {None, *names}:
            raise LifetestError(f"down, start: no transition has the state {unknown.pop()!r}", field="states")
        states = [
            {"name": name, "down": name in failed, "output": delivers.get(name)}
            for name in sorted(names, key=lambda name: name != start)
        ]
        return build(availability_pb2.EvaluateMarkovRequest, fields | {"states": states, "transitions": rows})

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
        availability: float | None = None,
        up_time: float | None = None,
        planned_weight: float | None = None,
        time_unit: str | None = None,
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
        time_unit: str | None = None,
    ) -> availability_pb2.AnalyzeQueueRequest:
        """A repair queue in the steady state; with costs, the cheapest crew."""
        return build(availability_pb2.AnalyzeQueueRequest, locals())

    @returns(redundancy.SizeSparesResponse)
    @staticmethod
    def size_spares(
        distribution: Law | None = None,
        parameters: Mapping[str, float] | None = None,
        *,
        rate: float | None = None,
        mission_time: float,
        target: float,
        elements: int | None = None,
        bound_confidence: float | None = None,
        time_unit: str | None = None,
    ) -> redundancy_pb2.SizeSparesRequest:
        """The hot or cold spares, of the whole system or of each element, that reach a reliability."""
        return build(redundancy_pb2.SizeSparesRequest, with_life(locals()))

    @returns(redundancy.SizeStockResponse)
    @staticmethod
    def size_stock(
        distribution: Law | None = None,
        parameters: Mapping[str, float] | None = None,
        *,
        rate: float | None = None,
        period: float,
        units: int | None = None,
        confidence: float | None = None,
        bound_confidence: float | None = None,
        time_unit: str | None = None,
    ) -> redundancy_pb2.SizeStockRequest:
        """The stock of spare parts that lasts a period, from a rate, a life law or a fit."""
        return build(redundancy_pb2.SizeStockRequest, with_life(locals()))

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

    @returns(
        redundancy.AllocateRequirementResponse,
        parts="The parts' names, a weight for each name, or rows of WeightedPart.",
    )
    @staticmethod
    def allocate_requirement(
        parts: Mapping[str, float] | Iterable[str] | Rows,
        *,
        mtbf: float | None = None,
        reliability: float | None = None,
        mission_time: float | None = None,
        acceptable_mtbf: float | None = None,
        time_unit: str | None = None,
    ) -> redundancy_pb2.AllocateRequirementRequest:
        """Share a system's requirement among parts: equally among names, by weights, or at least cost."""
        fields = dict(locals())
        if is_frame(parts):
            return build(redundancy_pb2.AllocateRequirementRequest, fields)
        given: Any = parts
        # A pandas column of numbers is weights by its index, though it is no Mapping.
        weighted = isinstance(parts, Mapping) or (hasattr(given, "items") and given.dtype.kind in "iuf")
        rows = [{"name": name, "weight": weight} for name, weight in given.items()] if weighted else list(given)
        if not any(isinstance(row, Mapping | Result) for row in rows):
            rows = [{"name": name, "weight": 1.0} for name in dict.fromkeys(rows)]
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
        phases: Rows = (),
        time_unit: str | None = None,
    ) -> prediction_pb2.PredictRateRequest:
        """The failure rate of a list of each kind of Part."""
        return build(prediction_pb2.PredictRateRequest, locals())

    @returns(prediction.PredictDriftResponse)
    @staticmethod
    def predict_drift(
        elements: Rows,
        *,
        limit: float | None = None,
        lower_limit: float | None = None,
        time: float = 0.0,
        reference_temperature: float | None = None,
        temperatures: Iterable[float] = (),
        temperature_unit: str | None = None,
        formula: str | None = None,
        minimum: float | None = None,
        maximum: float | None = None,
        in_percent: bool | None = None,
        correlations: Rows = (),
        outputs: Rows = (),
    ) -> prediction_pb2.PredictDriftRequest:
        """The chance that an output stays within its limits as each DriftingElement drifts."""
        return build(prediction_pb2.PredictDriftRequest, locals())
