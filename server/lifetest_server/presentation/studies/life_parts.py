"""The parts of a report that describe life data and a distribution fitted to them."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lifetest.results.common import Estimate, LifeModel
from lifetest.results.empirical import GetPlotPointsResponse
from lifetest.results.fitting import FitResponse
from lifetest.results.life_data import Sample
from lifetest.v1 import common_pb2, distribution_pb2, empirical_pb2, life_data_pb2
from lifetest_server.basics.arrays import Flags
from lifetest_server.basics.prose import counted
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.paper import LINE_POINTS, Paper
from lifetest_server.presentation.document import Column, Facts, Fingerprint, Table
from lifetest_server.presentation.studies.estimates import Named
from lifetest_server.presentation.studies.study import Ask
from lifetest_server.presentation.wording import b_life, headed, in_full, label, with_unit

USUAL_QUANTILES = (0.01, 0.05, 0.1, 0.5)
INDEPENDENCE = "Units fail independently, and a unit's suspension says nothing about how soon it would have failed."

_TIMES = {"scale", "mean", "median", "sd", "location", "threshold"}
_STOP_RULES = {
    "complete": "every unit ran to failure",
    "time": "at a fixed time",
    "failures": "at a fixed number of failures",
    "time_or_failures": "at a time or a number of failures",
    "inspections": "failures were found at inspections",
    "random": "units left at various times",
}


def size(sample: Sample) -> str:
    return f"{counted(sample.units, 'unit')} with {counted(sample.failures, 'failure')}"


def criteria(log_likelihood: float, aicc: float | None, bic: float) -> Facts:
    named = (("Log-likelihood", log_likelihood), ("AICc", aicc), ("BIC", bic))
    return Facts([(name, with_unit(value, "", 6)) for name, value in named])


def rows_of(data: life_data_pb2.LifeData, chosen: Flags) -> life_data_pb2.LifeData:
    columns = {name: getattr(data, name) for name in ("lower", "upper", "count", "entry")}
    return life_data_pb2.LifeData(**{name: np.array(rows)[chosen].tolist() for name, rows in columns.items() if rows})


def plot_points(
    ask: Ask, data: life_data_pb2.LifeData, family: "common_pb2.Distribution.ValueType"
) -> GetPlotPointsResponse:
    points: GetPlotPointsResponse = ask(empirical_pb2.GetPlotPointsRequest(data=data, distribution=family))
    return points


def line_of(ask: Ask, model: LifeModel | None, paper: Paper) -> list[float]:
    if model is None:
        return []
    request = distribution_pb2.EvaluateDistributionRequest(
        model=model.to_message(), quantiles=paper.fractions(LINE_POINTS)
    )
    return [life.time for life in ask(request).lives]


def sample_facts(sample: Sample, data: life_data_pb2.LifeData) -> Facts:
    stopping = data.stopping
    rule = _STOP_RULES.get(sample.stop_rule or "", "")
    return Facts(
        [
            ("Units", in_full(sample.units)),
            ("Failures", in_full(sample.failures)),
            ("Suspensions", in_full(sample.suspensions)),
            ("Unit of time", sample.time_unit),
            ("How the test stopped", rule and rule + " (assumed from the rows)" * sample.stop_rule_assumed),
            ("Time limit", with_unit(stopping.time or None, sample.time_unit, 10)),
            ("Failure limit", with_unit(stopping.failures or None, "")),
            ("Further inspections", "; ".join(map(in_full, stopping.inspection_times))),
        ]
    )


def data_table(data: life_data_pb2.LifeData, extra: Sequence[tuple[Column, Sequence[object]]] = ()) -> Table:
    filled = [
        (Column("lower", headed("Working at", data.time_unit), in_full), data.lower),
        (Column("upper", headed("Failed by", data.time_unit), in_full), data.upper),
        *([(Column("count", "Units", in_full), data.count)] if data.count else []),
        *([(Column("entry", "Observed from", in_full), data.entry)] if data.entry else []),
        *extra,
    ]
    rows = list(zip(*(values for _, values in filled), strict=True))
    caption = "Equal times are a failure, and ∞ marks a suspension."
    return Table([column for column, _ in filled], rows, caption, limits.REPORT_ROWS.most)


def data_fingerprint(table: Table) -> Fingerprint:
    return Fingerprint("the data as CSV", table.sha256())


def named_estimates(fit: FitResponse, age: float | None = None) -> Iterator[Named]:
    unit = fit.sample.time_unit if fit.sample else ""
    aged = "For a survivor:" if age is None else f"From age {with_unit(age, unit, 10)}:"
    yield from named_parameters(fit.parameters, unit)
    if "mean" not in fit.parameters:
        yield "mean", headed("Mean life", unit), fit.mean
    yield from named_lives(fit.quantiles, unit)
    yield from named_by_time("reliability", "Reliability at", fit.reliability, unit)
    yield from named_by_time("hazard", "Hazard at", fit.hazard, unit)
    yield from named_by_time(
        "conditional_reliability", f"{aged} reliability for another", fit.conditional_reliability, unit
    )
    for _, description, life in named_lives(fit.remaining_life, unit):
        yield "remaining_life", f"{aged} remaining {description}", life


def named_parameters(parameters: Mapping[str, Estimate], unit: str) -> Iterator[Named]:
    for name, estimate in parameters.items():
        yield name, headed(label(name), _unit_of(name, unit)), estimate


def named_lives(quantiles: Sequence[Estimate], unit: str) -> Iterator[Named]:
    for life in quantiles:
        yield "quantiles", headed(f"{b_life(life.probability or 0)} life", unit), life


def named_by_time(name: str, phrase: str, estimates: Sequence[Estimate], unit: str) -> Iterator[Named]:
    for estimate in estimates:
        yield name, f"{phrase} {with_unit(estimate.time, unit, 10)}", estimate


def _unit_of(parameter: str, time_unit: str) -> str:
    if parameter.endswith("activation_energy"):
        return "eV"
    return time_unit if parameter.rstrip("_12") in _TIMES else ""
