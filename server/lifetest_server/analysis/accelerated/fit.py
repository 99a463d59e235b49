"""Fits a life–stress model, and reports it in engineers' terms."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.analysis.accelerated.bounds import accelerated_ends, cells_of
from lifetest_server.analysis.accelerated.design import Design
from lifetest_server.analysis.accelerated.diagnostics import ModelTests, model_assumptions, model_notes, model_tests
from lifetest_server.analysis.accelerated.exposure import Exposure
from lifetest_server.analysis.accelerated.exposure_fit import RepeatedProfiles, equivalent_lives, solve_exposed
from lifetest_server.analysis.accelerated.factors import Factor
from lifetest_server.analysis.accelerated.fitted import Fitted
from lifetest_server.analysis.accelerated.laws import Stress, StressLaw, constant_name, scale_notes
from lifetest_server.analysis.accelerated.profiles import ProfileStep, profiled
from lifetest_server.analysis.accelerated.ratios import factor_effects, factor_notes, reported_by_level
from lifetest_server.analysis.accelerated.regression import solve_with_covariates
from lifetest_server.analysis.accelerated.result import AcceleratedFit, EquivalentLives, LifeStressPoint, StressLevel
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
from lifetest_server.basics.errors import InvalidInputError, NotApplicableError
from lifetest_server.basics.estimate import Estimate
from lifetest_server.fitting.fitter import Solution, fit_or_none
from lifetest_server.inference import quantities
from lifetest_server.inference.calibrator import Model
from lifetest_server.inference.linear_model import LinearModel
from lifetest_server.inference.nested import ChiSquareTest
from lifetest_server.inference.plausible import unfinished_share
from lifetest_server.inference.quantities import REAL, along, linear
from lifetest_server.inference.question import IntervalMethod, Question
from lifetest_server.inference.summarised import FitError, NamedModel
from lifetest_server.samples.censoring import describe
from lifetest_server.samples.life_data import LifeData
from lifetest_server.samples.rounding import as_stated, unheeded

_CURVE_POINTS = 15


@dataclass(frozen=True)
class Conditions:
    """What the units were subjected to, and what kind they are."""

    stresses: Sequence[Stress] = ()
    factors: Sequence[Factor] = ()
    profile: Sequence[ProfileStep] = ()
    unit_profiles: Sequence[str] = ()


@dataclass(frozen=True)
class _Solved:
    """What differs between constant stresses and profiles."""

    whole: Design  # with the rows of any level that has no failure
    fitted: Fitted
    log_likelihood: float
    repeated: Callable[[], Model]
    tests: ModelTests
    levels: Sequence[Floats] = ()
    separate: Sequence[Solution | None] = ()
    equivalent: EquivalentLives | None = None


def fit_accelerated(data: LifeData, conditions: Conditions, options: FitOptions) -> AcceleratedFit:
    if options.interval_method != IntervalMethod.AUTO:
        return _fit(data, conditions, options)
    quick = replace(options, interval_method=IntervalMethod.WALD)
    return allowing_for_steps(
        data, lambda rows: _fit(rows, conditions, options), lambda rows: _fit(rows, conditions, quick)
    )


def _at_constant_stress(data: LifeData, conditions: Conditions, options: FitOptions) -> _Solved:
    checks.unused("without a profile", unit_profiles=conditions.unit_profiles or None)
    whole, family = Design.checked(data, conditions.stresses, conditions.factors), options.family
    for factor in () if family.log_time else whole.factors:
        factor.refuse_unfailed("only a family of log-lives can bound its life")
    design = whole.select(whole.informative)
    design.check_information()
    _check_options(design, options)
    solution = solve_with_covariates(design.adjusted, family, options.shape)
    levels = list(design.levels.T) if design.levels.shape[1] <= limits.GROUPS.most else []
    separate = [fit_or_none(design.adjusted.select(design.rows_at(level)), family, options.shape) for level in levels]
    exact = design.data.lower == design.data.upper
    return _Solved(
        whole,
        Fitted(design, solution),
        solution.log_likelihood - float(design.data.counts[exact] @ design.offsets(design.values)[exact]),
        lambda: LinearModel(solution, cells_of(design, family)),
        model_tests(design, separate, family, options.shape, options.simulation),
        levels,
        separate,
    )


def _under_profiles(data: LifeData, conditions: Conditions, options: FitOptions) -> _Solved:
    design, paths = profiled(
        data, conditions.stresses, conditions.factors, conditions.profile, conditions.unit_profiles
    )
    design.check_information()
    _check_options(design, options)
    exposure = Exposure(design, paths)
    solution = solve_exposed(exposure, options.family, options.shape)
    fitted, repeated, base = Fitted(design, solution), RepeatedProfiles(solution, exposure), design.base
    untested = ChiSquareTest(error=NotApplicableError("under a stress profile no level has a fit of its own"))
    tests = ModelTests(untested, untested, ChiSquareTest.attempt(lambda: repeated.fit_test(options.simulation)))
    lives = equivalent_lives(exposure, solution, base)
    equivalent = EquivalentLives(base[: len(design.stresses)].tolist(), lives, fitted.model(base))
    return _Solved(design, fitted, solution.log_likelihood, lambda: repeated, tests, equivalent=equivalent)


def _fit(data: LifeData, conditions: Conditions, options: FitOptions) -> AcceleratedFit:
    sample = describe(data, data.kinds()).as_stated()
    solved = (_under_profiles if conditions.profile else _at_constant_stress)(as_stated(data), conditions, options)
    fitted, design, use = solved.fitted, solved.fitted.design, solved.fitted.design.use
    accelerates = use is not None and design.stresses and options.family.log_time
    items = [*_parameters(fitted, options), *_at_use(fitted, options), *reported_by_level(fitted, options)]
    items += [Reported(fitted.ratio(_same_kind(design, it), it), "factors") for it in solved.levels if accelerates]
    question = Question.of(fitted.solution, [item.quantity for item in items], options.level)
    ends = accelerated_ends(question, options.interval_method, solved.repeated, sample.failures, options.simulation)
    table = natural_table(question, ends.working)
    estimates = list(zip(items, estimates_of(table[:, :, 0].tolist(), items, ends), strict=True))

    def group(name: str) -> list[Estimate]:
        return [estimate for item, estimate in estimates if item.group == name]

    unfinished = unfinished_share(data, sample)

    def with_error(condition: Floats) -> NamedModel:
        error = FitError.of(fitted.solution, sample.failures, unfinished, fitted.weights(condition))
        return NamedModel.of(fitted.model(condition), error)

    parameters = {item.name: estimate for item, estimate in estimates if item.name}
    constants = [estimate.value for estimate in list(parameters.values())[1 : len(design.stresses) + 1]]
    unbounded_mean = None if use is None else Estimate(float(fitted.model(use).mean))
    count = fitted.solution.parameter_count + sum(len(factor.unfailed) for factor in design.factors)
    return AcceleratedFit(
        options.family.name,
        sample,
        parameters,
        None if use is None else with_error(use),
        next(iter(group("mean")), unbounded_mean),
        group("quantiles"),
        group("reliability"),
        solved.log_likelihood,
        *information_criteria(solved.log_likelihood, count, sample.units),
        Covariance(list(parameters), natural_covariances(question, table, list(range(len(parameters))))[0].tolist()),
        ends.bounds,
        _levels(solved, with_error, iter(group("factors"))),
        **vars(solved.tests),
        curve=_curve(fitted),
        notes=[
            *scale_notes([replace(it, values=row) for it, row in zip(design.stresses, design.levels, strict=False)]),
            *unheeded(data),
            *ends.notes,
            *method_notes(ends.bounds, sample.failures, lack_a_bound(question, ends)[0]),
            *model_notes(design, constants, solved.tests, solved.separate.count(None)),
            *factor_notes(design),
        ],
        assumptions=[
            *about_model(options),
            *model_assumptions(design, solved.tests, options.shape is not None, sample.failures),
            *about_observation(data, sample),
        ],
        factors=factor_effects(solved.whole, fitted, options, iter(group("by_level"))),
        equivalent=solved.equivalent,
    )


def _same_kind(design: Design, level: Floats) -> Floats:
    """The stresses in use, for units of this level's factors."""
    return np.where(np.arange(len(level)) < len(design.stresses), design.base, level)


def _check_options(design: Design, options: FitOptions) -> None:
    checks.unused("to an accelerated test", age=options.age)
    if design.use is None and (options.quantiles or options.times):
        raise InvalidInputError(
            "is required for B-lives and reliability, which refer to the use condition", "use_value"
        )
    if not options.family.log_time and any(stress.law == StressLaw.EYRING for stress in design.stresses):
        raise InvalidInputError("Eyring's law multiplies life, so it needs a family of log-lives", "distribution")


def _parameters(fitted: Fitted, options: FitOptions) -> list[Reported]:
    frame, design = fitted.solution.frame, fitted.design
    centre, spread = design.centre_and_spread
    intercept = along(linear(lambda psi: frame.centre + frame.spread * psi, REAL), np.append(1.0, -centre / spread))
    items = [Reported(intercept, "parameters", "intercept")]
    laws = [constant_name(stress.law) for stress in design.stresses]
    names = [
        law if laws.count(law) == 1 else f"{it.label}.{law}" for it, law in zip(design.stresses, laws, strict=True)
    ]
    names += [f"{factor.label}={level}" for factor in design.factors for level in factor.levels[1:]]
    for index, name in enumerate(names):
        weights = np.eye(len(names) + 1)[index + 1] / spread[index]
        items.append(Reported(along(linear(lambda psi: frame.spread * psi, REAL), weights), "parameters", name))
    if (shape := frame.family.spread_parameter) and options.known_shape is None:
        items.append(Reported(quantities.parameter(frame, shape), "parameters", shape.name))
    return items


def _at_use(fitted: Fitted, options: FitOptions) -> list[Reported]:
    if (use := fitted.design.use) is None:
        return []
    frame, mean = fitted.frame(use), quantities.mean_life(fitted.frame(use))
    items = [Reported(mean, "mean")] if mean.solve else []
    items += [Reported(quantities.quantile(frame, p), "quantiles", probability=p) for p in options.quantiles]
    items += [Reported(quantities.reliability(frame, t), "reliability", time=t) for t in options.times]
    return [replace(item, quantity=fitted.at(use, item.quantity)) for item in items]


def _levels(
    solved: _Solved, with_error: Callable[[Floats], NamedModel], factors: Iterator[Estimate]
) -> list[StressLevel]:
    design, rows = solved.fitted.design, []
    for level, fit in zip(solved.levels, solved.separate, strict=True):
        own, (values, codes) = design.data.select(design.rows_at(level)), np.split(level, [len(design.stresses)])
        model = replace(fit.model, mu=fit.model.mu + design.offsets(level)) if fit else None
        names = [factor.levels[int(code)] for factor, code in zip(design.factors, codes, strict=True)]
        counts = own.units, own.kinds().failed
        rows.append(StressLevel(values.tolist(), *counts, next(factors, None), with_error(level), model, names))
    return rows


def _curve(fitted: Fitted) -> list[LifeStressPoint]:
    design, base, points = fitted.design, fitted.design.base, []
    for index, stress in enumerate(design.stresses):
        span = np.append(design.levels[index], base[index])
        for value in np.linspace(span.min(), span.max(), _CURVE_POINTS).tolist():
            model = fitted.model(np.where(np.arange(len(base)) == index, value, base))
            points.append(LifeStressPoint(stress.label, value, *model.quantile(np.array([0.1, 0.5, 0.9])).tolist()))
    return points
