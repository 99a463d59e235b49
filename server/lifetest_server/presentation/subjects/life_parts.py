"""The parts of a report that describe life data and a distribution fitted to them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lifetest.result import wrap
from lifetest.results.common import Estimate
from lifetest.results.empirical import LifeTableRow, SurvivalStep
from lifetest.results.fitting import FitResponse
from lifetest.results.life_data import Sample
from lifetest.v1 import common_pb2, life_data_pb2
from lifetest_server.basics.arrays import Flags
from lifetest_server.basics.prose import counted
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.probability import tally
from lifetest_server.presentation.document import Column, Facts, Fingerprint, KeyFigure, Table
from lifetest_server.presentation.subjects.estimates import Confidence, Named
from lifetest_server.presentation.wording import (
    b_life,
    chance,
    headed,
    in_full,
    label,
    two_decimals,
    unit_of,
    with_unit,
)

USUAL_QUANTILES = (0.01, 0.05, 0.1, 0.5)

_ROUNDINGS = {"nearest": "to the nearest step", "up": "up to a step", "down": "down to a step"}
_STOP_RULES = {
    "complete": "every unit ran to failure",
    "time": "at a fixed time",
    "failures": "at a fixed number of failures",
    "time_or_failures": "at a time or a number of failures",
    "inspections": "failures were found at inspections",
    "random": "units left at various times",
}


def size(sample: Sample, with_failures: bool = True) -> str:
    return counted(sample.units, "unit") + f" with {counted(sample.failures, 'failure')}" * with_failures


def tally_of(data: life_data_pb2.LifeData) -> str:
    counts = np.array(data.count or [1] * len(data.upper))
    return tally(int(counts.sum()), int(counts[np.isfinite(data.upper)].sum()))


def as_estimate(row: SurvivalStep | LifeTableRow, time: float) -> Estimate:
    estimate: Estimate = wrap(common_pb2.Estimate(time=time, value=row.reliability, lower=row.lower, upper=row.upper))
    return estimate


def criteria(log_likelihood: float, aicc: float | None, bic: float) -> Facts:
    named = (("Log-likelihood", log_likelihood), ("AICc", aicc), ("BIC", bic))
    return Facts([(name, None if value is None else two_decimals(value)) for name, value in named])


def rows_of(data: life_data_pb2.LifeData, chosen: Flags) -> life_data_pb2.LifeData:
    """The whole's stopping rule is left out, since it need not hold for a part."""
    part = life_data_pb2.LifeData()
    for field, value in data.ListFields():
        if field.name in ("lower", "upper", "count", "entry", "time_errors", "seen_until", "file_rows"):
            getattr(part, field.name).extend(np.array(value)[chosen].tolist())
        elif field.name in ("time_unit", "resolution", "rounding"):
            setattr(part, field.name, value)
    return part


def sample_facts(sample: Sample, data: life_data_pb2.LifeData) -> Facts:
    counts = [("Units", sample.units), ("Failures", sample.failures), ("Suspensions", sample.suspensions)]
    return Facts([*((name, in_full(count)) for name, count in counts), *observation_facts(data, sample).pairs])


def observation_facts(data: life_data_pb2.LifeData, sample: Sample | None = None) -> Facts:
    """How the test stopped and its times were recorded: as stated, or as the `sample` says that they were taken."""
    stopping = data.stopping
    rule = _STOP_RULES.get((sample.stop_rule if sample else wrap(stopping).rule) or "", "")
    assumed = bool(sample and sample.stop_rule_assumed)
    if data.seen_until:
        rule, assumed = "only failed units are listed, each up to an age of its own", False
    return Facts(
        [
            ("Unit of time", data.time_unit),
            ("How the test stopped", rule and rule + " (assumed from the rows)" * assumed),
            ("Time limit", with_unit(stopping.time or None, data.time_unit, 10)),
            ("Failure limit", with_unit(stopping.failures or None, "")),
            ("Further inspections", "; ".join(map(in_full, stopping.inspection_times))),
            ("Positions, refilled at each failure", with_unit(stopping.positions or None, "")),
            ("Recorded times", _recording(data, sample)),
            ("Errors of the times", "a standard error for each; see Data" * bool(data.time_errors)),
        ]
    )


def _recording(data: life_data_pb2.LifeData, sample: Sample | None) -> str:
    if data.HasField("resolution") and not data.resolution:
        return "exact, as stated"
    assumed = bool(sample and sample.resolution_assumed)
    rounding = "nearest" if assumed else wrap(data).rounding
    if not rounding:
        return ""
    step = with_unit(data.resolution or (sample.resolution if sample else None), data.time_unit, 10)
    return f"rounded {_ROUNDINGS[rounding]}{f' of {step}' * bool(step)}" + " (assumed from ties)" * assumed


def data_table(data: life_data_pb2.LifeData, extra: Sequence[tuple[Column, Sequence[object]]] = ()) -> Table:
    seen_until = headed("Seen until", data.time_unit)
    filled = [
        (Column("lower", headed("Working at", data.time_unit), in_full), data.lower),
        (Column("upper", headed("Failed by", data.time_unit), in_full), data.upper),
        *([(Column("count", "Units", in_full), data.count)] if data.count else []),
        *([(Column("entry", "Observed from", in_full), data.entry)] if data.entry else []),
        *([(Column("seen_until", seen_until, in_full), data.seen_until)] if data.seen_until else []),
        *extra,
        *([(Column("time_error", "Standard error"), data.time_errors)] if data.time_errors else []),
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
    for name, estimate in sorted(parameters.items(), key=lambda item: item[0] != "shape"):
        yield name, headed(label(name), unit_of(name, unit)), estimate


def named_lives(quantiles: Sequence[Estimate], unit: str) -> Iterator[Named]:
    for life in quantiles:
        yield "quantiles", headed(f"{b_life(life.probability or 0)} life", unit), life


def named_by_time(name: str, phrase: str, estimates: Sequence[Estimate], unit: str) -> Iterator[Named]:
    for estimate in estimates:
        yield name, f"{phrase} {with_unit(estimate.time, unit, 10)}", estimate


@dataclass(frozen=True)
class Lead:
    """The estimate with which an analysis opens."""

    name: str
    estimate: Estimate
    unit: str

    def sentence(self, confidence: Confidence) -> str:
        return f"The {self.name} is {confidence.phrase(self.estimate, self.unit)}"

    def bound(self, confidence: Confidence) -> str:
        """Where nothing has failed, only the lower bound says anything."""
        if confidence.sides == "upper":
            return f"the {self.name} has no upper bound"
        return f"the {self.name} is {confidence.of_lower_end().claim(self.estimate, self.unit)}"

    def figure(self, confidence: Confidence) -> KeyFigure | None:
        return confidence.figure(label(self.name), self.estimate, self.unit)

    def bound_figure(self, confidence: Confidence) -> KeyFigure:
        lower = confidence.of_lower_end()
        bound = lower.span(self.estimate, self.unit) * (confidence.sides != "upper")
        return KeyFigure(label(self.name), bound, f"{chance(lower.level, 8)} lower bound")


def lead_estimate(lives: Sequence[Estimate], reliability: Sequence[Estimate], unit: str, lives_asked: bool) -> Lead:
    """What was asked for, and otherwise B10."""
    if reliability and not (lives and lives_asked and len(lives) < len(USUAL_QUANTILES)):
        return Lead(f"reliability at {with_unit(reliability[0].time, unit, 10)}", reliability[0], "%")
    life = next((life for life in lives if life.probability == 0.1), lives[0])
    return Lead(f"{b_life(life.probability or 0)} life", life, unit)


def parameter_figures(parameters: Mapping[str, Estimate], confidence: Confidence, unit: str) -> list[KeyFigure | None]:
    ordered = sorted(parameters.items(), key=lambda item: item[0] != "shape")
    return [confidence.figure(label(name), estimate, unit_of(name, unit)) for name, estimate in ordered[:2]]


def failures_figure(sample: Sample) -> KeyFigure:
    return KeyFigure("Failures", in_full(sample.failures), f"of {counted(sample.units, 'unit')}")


def meaning_of_shape(family: str, shape: Estimate | None) -> str:
    """Only what the bounds show."""
    if family != "weibull" or shape is None or shape.lower is None or shape.upper is None or shape.lower == shape.upper:
        return ""
    if shape.lower > 1:
        return " The shape is above 1: the units wear out."
    if shape.upper < 1:
        return " The shape is below 1: failures grow rarer with age."
    return " The data can't tell whether the failure rate changes with age." * (
        shape.lower > 0 and shape.upper < np.inf
    )


def assumed_step(*samples: Sample | None) -> float | None:
    """A small group can show a multiple of the true step."""
    return min((it.resolution for it in samples if it and it.resolution_assumed and it.resolution), default=None)
