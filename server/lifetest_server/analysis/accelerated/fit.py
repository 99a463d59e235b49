"""Fits a life–stress model, and reports it in engineers' terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.analysis.accelerated.bounds import accelerated_ends
from lifetest_server.analysis.accelerated.design import Design
from lifetest_server.analysis.accelerated.diagnostics import model_assumptions, model_notes, model_tests
from lifetest_server.analysis.accelerated.laws import Stress, StressLaw, constant_name, scale_notes
from lifetest_server.analysis.accelerated.regression import solve_with_covariates
from lifetest_server.analysis.life.assumptions import about_model, about_observation
from lifetest_server.analysis.life.options import FitOptions, Reported
from lifetest_server.analysis.life.result import (
    Covariance,
    estimates_of,
    information_criteria,
    lack_a_bound,
    method_notes,
    natural_covariances,
    natural_table,
)
from lifetest_server.analysis.life.rounded import allowing_for_steps
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.estimate import Estimate
from lifetest_server.distributions.families import Distribution
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.fitter import Solution, fit_or_none
from lifetest_server.fitting.standardised import Frame
from lifetest_server.inference import quantities
from lifetest_server.inference.nested import ChiSquareTest
from lifetest_server.inference.quantities import POSITIVE, REAL, along, linear
from lifetest_server.inference.question import Bounds, IntervalMethod, Question
from lifetest_server.samples.censoring import Sample, describe
from lifetest_server.samples.life_data import LifeData
from lifetest_server.samples.rounding import as_stated, unheeded

_CURVE_POINTS = 15


@dataclass(frozen=True)
class StressLevel:
    values: list[float]
    units: int
    failures: int
    acceleration_factor: Estimate | None
    model: LifeModel
    separate_model: LifeModel | None


@dataclass(frozen=True)
class LifeStressPoint:
    stress: str
    value: float
    b10: float
    median: float
    b90: float


@dataclass(frozen=True)
class AcceleratedFit:
    distribution: Distribution
    sample: Sample
    parameters: dict[str, Estimate]
    model: LifeModel | None
    mean: Estimate | None
    quantiles: list[Estimate]
    reliability: list[Estimate]
    log_likelihood: float
    aicc: float | None
    bic: float
    covariance: Covariance
    bounds: Bounds
    levels: list[StressLevel]
    common_shape: ChiSquareTest
    stress_law: ChiSquareTest
    lack_of_fit: ChiSquareTest
    curve: list[LifeStressPoint]
    notes: list[str]
    assumptions: list[str]


@dataclass(frozen=True)
class _Fitted:
    design: Design
    solution: Solution

    def weights(self, values: Floats) -> Floats:
        return np.append(1.0, self.design.standardised(values))

    def frame(self, values: Floats) -> Frame:
        return replace(self.solution.frame, centre=self.solution.frame.centre + self.design.offsets(values))

    def model(self, values: Floats) -> LifeModel:
        theta = self.solution.theta[:, 0]
        return self.frame(values).model(np.array([self.weights(values) @ theta[:-1], theta[-1]]))


def fit_accelerated(data: LifeData, stresses: Sequence[Stress], options: FitOptions) -> AcceleratedFit:
    if options.interval_method != IntervalMethod.AUTO:
        return _fit(data, stresses, options)
    quick = replace(options, interval_method=IntervalMethod.WALD)
    return allowing_for_steps(
        data, lambda rows: _fit(rows, stresses, options), lambda rows: _fit(rows, stresses, quick)
    )


def _fit(data: LifeData, stresses: Sequence[Stress], options: FitOptions) -> AcceleratedFit:
    sample, rounded = describe(data, data.kinds()).as_stated(), unheeded(data)
    observed, data = about_observation(data, sample), as_stated(data)
    design, family = Design.checked(data, stresses), options.family
    _check_options(design, options)
    fitted = _Fitted(design, solve_with_covariates(design.adjusted, family, options.shape))
    levels = list(design.levels.T) if design.levels.shape[1] <= limits.GROUPS.most else []
    items = [*_parameters(fitted, options), *_at_use(fitted, options), *_factors(fitted, levels)]
    asked = [item.quantity for item in items]
    question = Question.of(fitted.solution, asked, options.level)
    ends = accelerated_ends(question, options.interval_method, design, options.simulation)
    table = natural_table(question, ends.working)
    estimates = list(zip(items, estimates_of(table[:, :, 0].tolist(), items, ends), strict=True))

    def group(name: str) -> list[Estimate]:
        return [estimate for item, estimate in estimates if item.group == name]

    parameters = {item.name: estimate for item, estimate in estimates if item.name}
    separate = [fit_or_none(design.adjusted.select(design.rows_at(level)), family, options.shape) for level in levels]
    tests = model_tests(design, separate, family, options.shape, options.simulation)
    exact = data.lower == data.upper
    log_likelihood = fitted.solution.log_likelihood - float(data.counts[exact] @ design.offsets(design.values)[exact])
    use, constants = design.use, [estimate.value for estimate in list(parameters.values())[1 : len(stresses) + 1]]
    unbounded_mean = None if use is None else Estimate(float(fitted.model(use).mean))
    return AcceleratedFit(
        family.name,
        sample,
        parameters,
        None if use is None else fitted.model(use),
        next(iter(group("mean")), unbounded_mean),
        group("quantiles"),
        group("reliability"),
        log_likelihood,
        *information_criteria(log_likelihood, fitted.solution.parameter_count, sample.units),
        Covariance(list(parameters), natural_covariances(question, table, list(range(len(parameters))))[0].tolist()),
        ends.bounds,
        _levels(fitted, levels, separate, iter(group("factors"))),
        **vars(tests),
        curve=_curve(fitted),
        notes=[
            *scale_notes(stresses),
            *rounded,
            *ends.notes,
            *method_notes(ends.bounds, sample.failures, lack_a_bound(question, ends)[0]),
            *model_notes(design, constants, tests, separate.count(None)),
        ],
        assumptions=[
            *about_model(options),
            *model_assumptions(tests, options.shape is not None, sample.failures),
            *observed,
        ],
    )


def _check_options(design: Design, options: FitOptions) -> None:
    checks.unused("to an accelerated test", age=options.age)
    if design.use is None and (options.quantiles or options.times):
        raise InvalidInputError(
            "is required for B-lives and reliability, which refer to the use condition", "use_value"
        )
    if not options.family.log_time and any(stress.law == StressLaw.EYRING for stress in design.stresses):
        raise InvalidInputError("Eyring's law multiplies life, so it needs a family of log-lives", "distribution")


def _parameters(fitted: _Fitted, options: FitOptions) -> list[Reported]:
    frame, stresses = fitted.solution.frame, fitted.design.stresses
    centre, spread = fitted.design.centre_and_spread
    intercept = along(linear(lambda psi: frame.centre + frame.spread * psi, REAL), np.append(1.0, -centre / spread))
    items = [Reported(intercept, "parameters", "intercept")]
    names = [constant_name(stress.law) for stress in stresses]
    for index, (stress, name) in enumerate(zip(stresses, names, strict=True)):
        constant = along(
            linear(lambda psi: frame.spread * psi, REAL), np.eye(len(names) + 1)[index + 1] / spread[index]
        )
        items.append(Reported(constant, "parameters", name if names.count(name) == 1 else f"{stress.label}.{name}"))
    if (shape := frame.family.spread_parameter) and options.known_shape is None:
        items.append(Reported(quantities.parameter(frame, shape), "parameters", shape.name))
    return items


def _at_use(fitted: _Fitted, options: FitOptions) -> list[Reported]:
    if (use := fitted.design.use) is None:
        return []
    frame, mean = fitted.frame(use), quantities.mean_life(fitted.frame(use))
    items = [Reported(mean, "mean")] if mean.solve else []
    items += [Reported(quantities.quantile(frame, p), "quantiles", probability=p) for p in options.quantiles]
    items += [Reported(quantities.reliability(frame, t), "reliability", time=t) for t in options.times]
    return [replace(item, quantity=along(item.quantity, fitted.weights(use))) for item in items]


def _factors(fitted: _Fitted, levels: Sequence[Floats]) -> list[Reported]:
    use, frame = fitted.design.use, fitted.solution.frame
    if use is None or not frame.family.log_time:
        return []

    def factor(level: Floats) -> quantities.Quantity:
        if (level == use).all():
            return quantities.constant(1.0, POSITIVE)
        fixed = fitted.design.offsets(use) - fitted.design.offsets(level)
        ratio = linear(lambda psi: np.exp(frame.spread * psi + fixed), POSITIVE)
        return along(ratio, fitted.weights(use) - fitted.weights(level))

    return [Reported(factor(level), "factors") for level in levels]


def _levels(
    fitted: _Fitted, levels: Sequence[Floats], separate: Sequence[Solution | None], factors: Iterator[Estimate]
) -> list[StressLevel]:
    rows = []
    for level, fit in zip(levels, separate, strict=True):
        own = fitted.design.data.select(fitted.design.rows_at(level))
        model = replace(fit.model, mu=fit.model.mu + fitted.design.offsets(level)) if fit else None
        rows.append(
            StressLevel(level.tolist(), own.units, own.kinds().failed, next(factors, None), fitted.model(level), model)
        )
    return rows


def _curve(fitted: _Fitted) -> list[LifeStressPoint]:
    design = fitted.design
    base = design.levels.mean(axis=1) if design.use is None else design.use
    points = []
    for index, stress in enumerate(design.stresses):
        span = np.append(design.levels[index], base[index])
        for value in np.linspace(span.min(), span.max(), _CURVE_POINTS).tolist():
            model = fitted.model(np.where(np.arange(len(base)) == index, value, base))
            points.append(LifeStressPoint(stress.label, value, *model.quantile(np.array([0.1, 0.5, 0.9])).tolist()))
    return points
