"""Turns solutions and their ends into the results that callers read."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from lifetest_server.analysis.life.assumptions import about_model, about_stopping
from lifetest_server.analysis.life.options import FitOptions, Reported
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.estimate import Estimate, Exactness, Level, Sides
from lifetest_server.basics.prose import counted, percent
from lifetest_server.fitting.fitter import Solution
from lifetest_server.inference.question import Bounds, Ends, IntervalMethod, Question
from lifetest_server.inference.summarised import NamedModel
from lifetest_server.samples.censoring import Sample

_SLOPE_STEP = 1e-5
# Below these numbers of failures a method's coverage is known to be off by more than two points.
_TRUSTED_FAILURES = {IntervalMethod.WALD: 100, IntervalMethod.LIKELIHOOD: 30, IntervalMethod.BOOTSTRAP: 5}


@dataclass(frozen=True)
class Covariance:
    parameters: Sequence[str]
    values: Sequence[float]


@dataclass(frozen=True)
class Fit:
    model: NamedModel | None
    sample: Sample
    log_likelihood: float
    aicc: float | None
    bic: float
    covariance: Covariance | None
    bounds: Bounds
    notes: list[str]
    parameters: dict[str, Estimate]
    mean: Estimate
    quantiles: list[Estimate] = field(default_factory=list)
    reliability: list[Estimate] = field(default_factory=list)
    hazard: list[Estimate] = field(default_factory=list)
    conditional_reliability: list[Estimate] = field(default_factory=list)
    remaining_life: list[Estimate] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)


def information_criteria(log_likelihood: float, parameters: int, units: int) -> tuple[float | None, float]:
    """AICc, which needs more units than parameters plus one, and BIC."""
    spare = units - parameters - 1
    aicc = 2 * parameters * units / spare - 2 * log_likelihood if spare > 0 else None
    return aicc, parameters * math.log(units) - 2 * log_likelihood


def natural_table(question: Question, ends: Floats) -> Floats:
    """Value, lower, upper and signed standard error as reported: (quantities, 4, samples)."""
    value, error = question.linear.value[:, None], question.linear.error[:, None]
    working = np.concatenate((value, ends, value + _SLOPE_STEP * error, value - _SLOPE_STEP * error), axis=1)
    table = np.empty_like(working)
    for row, quantity in enumerate(question.quantities):
        table[row] = quantity.natural(working[row] if quantity.rising else working[row, [0, 2, 1, 3, 4]])
        if question.level.sides == Sides.LOWER:
            table[row, 2] = quantity.extent[1]
        elif question.level.sides == Sides.UPPER:
            table[row, 1] = quantity.extent[0]
    table[:, 3] = (table[:, 3] - table[:, 4]) / (2 * _SLOPE_STEP)
    return table[:, :4]


def natural_covariances(question: Question, table: Floats, rows: list[int]) -> Floats:
    """The covariance of those quantities as reported, row by row: (samples, entries)."""
    jacobian = question.linear.gradient[rows] * (table[rows, 3] / question.linear.error[rows])[:, None]
    covariances: Floats = np.einsum("pib,ijb,qjb->bpq", jacobian, question.solution.covariance, jacobian)
    return covariances.reshape(len(covariances), -1)


def estimates_of(rows: Sequence[Sequence[float]], items: Sequence[Reported], ends: Ends) -> list[Estimate]:
    return [
        Estimate(
            value,
            lower,
            upper,
            abs(error) if math.isfinite(error) else None,
            item.probability,
            item.time,
            ends.exactness(row),
        )
        for row, ((value, lower, upper, error), item) in enumerate(zip(rows, items, strict=True))
    ]


def lack_a_bound(question: Question, ends: Ends) -> list[bool]:
    """For each sample, whether a bound that was asked for ran to the end of its range, away from the estimate."""
    lacking: list[bool] = (
        (np.isinf(ends.working) & (ends.working != question.linear.value[:, None])).any(axis=(0, 1)).tolist()
    )
    return lacking


def assemble(
    question: Question, items: Sequence[Reported], ends: Ends, samples: Sequence[Sample], options: FitOptions
) -> list[Fit]:
    """One fit for each sample of the solution's batch."""
    solution, family = question.solution, options.family
    table = natural_table(question, ends.working)
    primary = [parameter.name for parameter in family.parameters if not parameter.alternative]
    free = [row for row, item in enumerate(items) if item.name in primary]
    names = [items[row].name for row in free]
    covariances = natural_covariances(question, table, free)
    columns: tuple[Any, ...] = (
        samples,
        table.transpose(2, 0, 1).tolist(),
        (solution.maximum.value + solution.constant).tolist(),
        covariances.tolist(),
        np.isfinite(covariances).all(axis=1).tolist(),
        lack_a_bound(question, ends),
        _chance_below_zero(solution),
    )
    fits, model = [], about_model(options)
    for sample, rows, log_likelihood, covariance, representable, unbounded, negative in zip(*columns, strict=True):
        groups = _grouped(estimates_of(rows, items, ends), items, options)
        notes = [*ends.notes, *method_notes(ends.bounds, sample.failures, unbounded)]
        if negative > 0.001:
            notes.append(
                f"This {family.label} distribution puts {percent(negative)} of lives below zero; "
                "a family of positive lives may suit better."
            )
        fits.append(
            Fit(
                NamedModel(family.name, {name: groups["parameters"][name].value for name in primary}),
                sample,
                log_likelihood,
                *information_criteria(log_likelihood, len(free), sample.units),
                Covariance(names, covariance) if representable else None,
                ends.bounds,
                notes,
                assumptions=[*model, *about_stopping(sample.stop_rule, sample.stop_rule_assumed)],
                **groups,
            )
        )
    return fits


def assemble_without_failures(
    items: Sequence[Reported], ends: Ends, sample: Sample, options: FitOptions, overruled: bool
) -> Fit:
    level: Level = options.level
    endless = np.array([np.inf, 1.0])
    estimates = []
    for item, working in zip(items, ends.working[:, :, 0], strict=True):
        quantity = item.quantity
        lower, upper = quantity.natural(working if quantity.rising else working[::-1])
        value = quantity.natural(quantity.working(endless))
        estimates.append(
            level.estimate(
                value, (lower, upper), quantity.extent, None, item.probability, item.time, ends.bounds.exactness
            )
        )
    notes = ["No unit failed, so life has a lower bound but no finite estimate and no upper bound."]
    if level.sides == Sides.TWO_SIDED:
        notes.append(
            f"That bound is the lower end of a two-sided interval; alone it has {percent(1 - level.tail)} confidence."
        )
    if overruled:
        notes.append(f"No {options.interval_method} bounds exist without a failure, so these are chi-square bounds.")
    aicc, bic = information_criteria(0.0, 1, sample.units)
    return Fit(None, sample, 0.0, aicc, bic, None, ends.bounds, notes, **_grouped(estimates, items, options))


@lru_cache(maxsize=256)
def method_notes(bounds: Bounds, failures: int, unbounded: bool) -> tuple[str, ...]:
    notes = []
    if failures < _TRUSTED_FAILURES.get(bounds.method, 0):
        name = "Wald" if bounds.method == IntervalMethod.WALD else bounds.method
        notes.append(
            f"With {counted(failures, 'failure')}, {name} bounds can miss more often than "
            f"{percent(bounds.confidence)} confidence says."
        )
    if unbounded:
        notes.append(
            "Some bounds don't exist at this confidence; they are shown as the end of the range, such as 0 or infinity."
        )
    return tuple(notes)


def _grouped(estimates: Sequence[Estimate], items: Sequence[Reported], options: FitOptions) -> dict[str, Any]:
    parameters = {}
    if (held := options.known_shape) is not None and options.family.spread_parameter:
        parameters[options.family.spread_parameter.name] = Estimate(held, held, held, 0.0, exactness=Exactness.EXACT)
    groups: dict[str, Any] = {"parameters": parameters}
    for estimate, item in zip(estimates, items, strict=True):
        if item.name:
            parameters[item.name] = estimate
        elif item.group == "mean":
            groups["mean"] = estimate
        else:
            groups.setdefault(item.group, []).append(estimate)
    return groups


def _chance_below_zero(solution: Solution) -> list[float]:
    if solution.frame.family.log_time:
        return [0.0] * solution.theta.shape[1]
    chances: list[float] = solution.frame.model(solution.theta).unreliability(0.0).tolist()
    return chances
