"""Failure modes, faults against tests, and decisions on single units."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Unpack

from lifetest.calls.binding import returns
from lifetest.calls.systems import Rows
from lifetest.calls.tables import File, ReadOptions, table_fields
from lifetest.errors import LifetestError
from lifetest.messages import build, without
from lifetest.result import Result, request_of
from lifetest.results import failure_modes, faults, single_units, tables
from lifetest.v1 import failure_modes_pb2, faults_pb2, single_units_pb2, tables_pb2

_OF_FAULTS = {
    "table": "What `read_faults` gave, in place of the next arguments.",
    "tests": "For each test, the faults that make it fail; or with links, the blocks that can be probed.",
    "links": "Pairs of a block and one that it feeds.",
    "costs": "The cost of each test.",
    "weights": "How likely each fault is beside the others.",
    "rates": "In place of weights: each fault's failure rate.",
    "probabilities": "In place of weights: each fault's own chance, if faults arise independently.",
}
Named = Mapping[Any, float] | None
Tests = Mapping[Any, Iterable[Any]] | Iterable[Any]


class DiagnosisCalls:
    @returns(
        failure_modes.AnalyzeFailureModesResponse,
        matrix="Your own matrix: for each class of frequency, its ranks from the mildest category.",
        observed="A result of `fit_modes`, or rows of ObservedMode.",
    )
    @staticmethod
    def analyze_failure_modes(
        modes: Rows,
        *,
        top_score: int | None = None,
        high_severity: int | None = None,
        matrix: Mapping[Any, Iterable[Any]] | None = None,
        rank_order: Iterable[str] = (),
        mission_time: float | None = None,
        parts: Rows = (),
        observed: Result | Iterable[Mapping[str, Any]] = (),
        run_ids: Iterable[str] = (),
        time_unit: str | None = None,
    ) -> failure_modes_pb2.AnalyzeFailureModesRequest:
        """Risk priority numbers, ranks and criticality of each FailureMode, such as `read_worksheet` gives."""
        fields = dict(locals())
        fields["matrix"] = [{"frequency": name, "ranks": list(ranks)} for name, ranks in (matrix or {}).items()]
        if isinstance(observed, Result):
            fields["observed"] = observed_modes(observed)
        return build(failure_modes_pb2.AnalyzeFailureModesRequest, fields)

    @returns(faults.AnalyzeCoverageResponse, **_OF_FAULTS)
    @staticmethod
    def analyze_coverage(
        table: Result | None = None,
        *,
        tests: Tests = (),
        links: Iterable[Sequence[Any]] = (),
        costs: Named = None,
        weights: Named = None,
        rates: Named = None,
        probabilities: Named = None,
        time: float | None = None,
    ) -> faults_pb2.AnalyzeCoverageRequest:
        """Each fault's signature, the faults that go unseen or look alike, the coverage and the fewest probes."""
        return build(faults_pb2.AnalyzeCoverageRequest, _fault_table(locals()))

    @returns(
        faults.PlanFaultSearchResponse,
        results='The results so far, such as {"t1": "fail", "t2": "pass"}.',
        **_OF_FAULTS,
    )
    @staticmethod
    def plan_fault_search(
        table: Result | None = None,
        *,
        tests: Tests = (),
        links: Iterable[Sequence[Any]] = (),
        costs: Named = None,
        weights: Named = None,
        rates: Named = None,
        probabilities: Named = None,
        results: Mapping[Any, str] | None = None,
        confirm: bool = False,
    ) -> faults_pb2.PlanFaultSearchRequest:
        """The decision tree of least mean cost, and the next test to make."""
        fields = _fault_table(locals())
        for test, result in (results or {}).items():
            if result not in ("pass", "fail"):
                raise LifetestError(
                    f'results: that of {test!r} must be "pass" or "fail", got {result!r}', field="results"
                )
        fields["results"] = [{"test": test, "failed": result == "fail"} for test, result in (results or {}).items()]
        return build(faults_pb2.PlanFaultSearchRequest, fields)

    @returns(
        single_units.ForecastUnitResponse,
        minimum="For a single parameter: its least allowed value.",
        maximum="And its greatest.",
        drift="And the form of its drift.",
    )
    @staticmethod
    def forecast_unit(
        paths: Rows,
        *,
        minimum: float | None = None,
        maximum: float | None = None,
        drift: str | None = None,
        limits: Rows = (),
        confidence: float | None = None,
        for_reading: bool = False,
        last_crossing: bool = False,
        time_unit: str | None = None,
    ) -> single_units_pb2.ForecastUnitRequest:
        """When one unit will cross a limit, from readings such as dict(unit="gain", times=[...], values=[...])."""
        request = build(single_units_pb2.ForecastUnitRequest, without(locals(), "minimum", "maximum", "drift"))
        if (minimum, maximum, drift) != (None, None, None):
            request.limits.append(
                build(single_units_pb2.ParameterLimit, {"minimum": minimum, "maximum": maximum, "drift": drift})
            )
        return request

    @returns(
        single_units.ScreenUnitsResponse,
        table="What `read_screening` gave, in place of the next arguments.",
        good="The measurements of each unit that proved good.",
        bad="And of each that proved bad.",
        new="And of each that is to be screened.",
    )
    @staticmethod
    def screen_units(
        table: Result | None = None,
        *,
        good: Iterable[Iterable[float]] = (),
        bad: Iterable[Iterable[float]] = (),
        new: Iterable[Iterable[float]] = (),
        features: Iterable[str] = (),
        rule: str | None = None,
        bad_share: float | None = None,
        escape_cost: float | None = None,
        reject_cost: float | None = None,
        confidence: float | None = None,
    ) -> single_units_pb2.ScreenUnitsRequest:
        """Verdicts on new units from early measurements, with leave-one-out errors, the yield and the bad share."""
        fields = without(locals(), "table", "good", "bad", "new")
        classes = (("good", False, good), ("bad", True, bad), ("new", None, new))
        units = [
            {"name": f"{name} {number}", "values": values, "bad": fate}
            for name, fate, rows in classes
            for number, values in enumerate(rows.to_numpy() if hasattr(rows, "to_numpy") else rows, start=1)
        ]
        read: Any = table
        return build(
            single_units_pb2.ScreenUnitsRequest,
            fields | ({"features": read.features, "units": [*read.units, *units]} if read else {"units": units}),
        )

    @returns(single_units.PlanScreenResponse)
    @staticmethod
    def plan_screen(
        *,
        good_mean: float,
        good_sd: float,
        bad_mean: float,
        bad_sd: float,
        bad_share: float,
        escape_cost: float,
        reject_cost: float,
    ) -> single_units_pb2.PlanScreenRequest:
        """The limits of least cost on one measurement, whose classes are known and normal."""
        return build(single_units_pb2.PlanScreenRequest, locals())

    @returns(tables.ReadWorksheetResponse)
    @staticmethod
    def read_worksheet(file: File, **options: Unpack[ReadOptions]) -> tables_pb2.ReadWorksheetRequest:
        """Read an FMEA worksheet. The result's `modes` go into `analyze_failure_modes`."""
        return build(tables_pb2.ReadWorksheetRequest, table_fields(file, options))

    @returns(tables.WriteWorksheetResponse, analysis="A result of `analyze_failure_modes`, whose settings are used.")
    @staticmethod
    def write_worksheet(
        file: File, analysis: Result | None = None, **options: Unpack[ReadOptions]
    ) -> tables_pb2.WriteWorksheetRequest:
        """The worksheet as a workbook, with its priorities in new columns. Save the result's `content`."""
        request = build(
            tables_pb2.WriteWorksheetRequest,
            table_fields(file, options) | {"analysis": analysis and request_of(analysis)},
        )
        request.analysis.ClearField("modes")
        return request

    @returns(tables.ReadFaultsResponse)
    @staticmethod
    def read_faults(file: File, **options: Unpack[ReadOptions]) -> tables_pb2.ReadFaultsRequest:
        """Read faults against tests, or a graph of blocks, for `analyze_coverage` or `plan_fault_search`."""
        return build(tables_pb2.ReadFaultsRequest, table_fields(file, options))

    @returns(tables.ReadScreeningResponse)
    @staticmethod
    def read_screening(file: File, **options: Unpack[ReadOptions]) -> tables_pb2.ReadScreeningRequest:
        """Read early measurements and fates, for `screen_units`."""
        return build(tables_pb2.ReadScreeningRequest, table_fields(file, options))


def observed_modes(fits: Any) -> list[dict[str, Any]]:
    """A result of `fit_modes` as rows of ObservedMode."""
    return [{"mode": it.mode, "failures": it.failures, "model": it.fit and it.fit.model} for it in fits.modes]


def _fault_table(arguments: Mapping[str, Any]) -> dict[str, Any]:
    given, fields = arguments["tests"], without(arguments, *_OF_FAULTS)
    if read := arguments["table"]:
        if any(arguments[name] for name in list(_OF_FAULTS)[1:]):
            raise LifetestError(
                "table: holds the faults, tests and costs, so give none of those beside it", field="table"
            )
        return fields | {"faults": read.faults, "tests": read.tests, "links": read.links}
    costs = arguments["costs"] or {}
    tests = given if isinstance(given, Mapping) else dict.fromkeys(list(given) or costs, ())
    if unknown := costs.keys() - tests.keys():
        raise LifetestError(f"costs: there is no test {unknown.pop()!r}", field="costs")
    measures = {"weight": arguments["weights"], "rate": arguments["rates"], "probability": arguments["probabilities"]}
    return fields | {
        "faults": [
            {"name": name, field: value} for field, values in measures.items() for name, value in (values or {}).items()
        ],
        "tests": [{"name": name, "faults": failing, "cost": costs.get(name)} for name, failing in tests.items()],
        "links": [dict(zip(("start", "end"), link, strict=True)) for link in arguments["links"]],
    }
