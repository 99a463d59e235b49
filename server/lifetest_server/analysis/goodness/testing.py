"""Runs the fit tests, and gives their verdict."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

import numpy as np
from scipy import special

from lifetest_server.analysis import limits
from lifetest_server.analysis.goodness.chi_square import cell_table, choose_cells, textbook_statistic
from lifetest_server.analysis.goodness.comparison import (
    Comparison,
    InspectedComparison,
    WatchedComparison,
    kolmogorov_table,
)
from lifetest_server.analysis.goodness.effort import OF_A_RANKING, OF_ONE_FAMILY, Effort
from lifetest_server.analysis.goodness.experiment import Experiment, Hypothesis, exposure_trial
from lifetest_server.analysis.goodness.verdicts import FitTest, FitTestResult, approximate_result, verdict
from lifetest_server.analysis.life.assumptions import about_observation
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, NoFiniteEstimateError, NotApplicableError
from lifetest_server.basics.estimate import Exactness
from lifetest_server.basics.prose import counted
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.fitter import Solution, held_shape, solve
from lifetest_server.fitting.standardised import Frame, sorted_for
from lifetest_server.inference.simulation import Simulation
from lifetest_server.samples.censoring import Sample, as_inspected, censoring_of, describe
from lifetest_server.samples.designs import Individual, InspectedOnce, Progressive, Watched, ends_by_count
from lifetest_server.samples.life_data import Kinds, LifeData
from lifetest_server.samples.rounding import Grid, at_midpoints, grid_of, is_bunched, unheeded

# With fewer failures the best test tells a Weibull from a lognormal less than half the time.
DISCERNING_FAILURES = 50
_GIVEN_REPLICATES = 20_000


# The power of the share that failed by which each distance grows.
_GROWTH = {FitTest.KOLMOGOROV: 0.5, FitTest.ANDERSON_DARLING: 1, FitTest.CRAMER_VON_MISES: 2}


@dataclass(frozen=True)
class GoodnessOptions:
    distribution: Distribution = Distribution.WEIBULL
    parameters: Mapping[str, float] = field(default_factory=dict)
    known_shape: float | None = None
    tests: Sequence[FitTest] = tuple(FitTest)
    significance: float = 0.05
    bin_edges: Sequence[float] = ()
    min_expected: float | None = None
    estimated_parameters: int | None = None
    replicates: int | None = None
    seed: int | None = None

    def __post_init__(self) -> None:
        checks.each(checks.given, self.tests, "tests")
        checks.fraction(self.significance, "significance", 0.5)
        limits.CELLS.check(max(len(self.bin_edges), len(self.tests)), "bin_edges")
        if len(self.bin_edges) in (1, 2) or any(not 0 <= low < high for low, high in pairwise(self.bin_edges)):
            raise InvalidInputError("give three or more rising times, none negative", "bin_edges")
        if self.min_expected is not None:
            checks.non_negative(self.min_expected, "min_expected")
        if self.parameters:
            checks.unused("beside given parameters", known_shape=self.known_shape)
        else:
            checks.unused("without given parameters", estimated_parameters=self.estimated_parameters)
        if self.estimated_parameters not in (None, 0, 1, 2, 3):
            raise InvalidInputError(f"must be from 0 to 3, got {self.estimated_parameters}", "estimated_parameters")


@dataclass(frozen=True)
class Goodness:
    summary: str
    model: LifeModel
    sample: Sample
    tests: list[FitTestResult]
    replicates: int | None
    replicates_without_estimate: int | None
    notes: list[str]
    assumptions: Sequence[str] = ()


@dataclass(frozen=True)
class _Measured:
    """A test's result on the real sample, and its statistic on a scale that doesn't change with the sample's size."""

    result: FitTestResult
    scaled: Callable[[Comparison], Floats] | None = None


def goodness_of_fit(
    data: LifeData, options: GoodnessOptions, effort: Effort = OF_ONE_FAMILY, fitted: Solution | None = None
) -> Goodness:
    """`fitted` is the family's fit to these rows, if the caller has it."""
    sample, grid = describe(data, sorted_for(data, FAMILIES[options.distribution])), grid_of(data)
    if grid is None:
        result = _tested(data, options, effort, fitted)
        if doubts := unheeded(data):
            result = replace(result, tests=list(map(_approximate, result.tests)), notes=[*doubts, *result.notes])
    elif grid.assumed:
        result = _allowing_for(grid, data, options, effort)
    else:
        result = _tested(as_inspected(data, grid) if grid.crowded else at_midpoints(data, grid), options, effort)
        result = replace(result, tests=[_approximate(test) for test in result.tests])
    return replace(result, sample=sample, assumptions=about_observation(data, sample))


def p_values_for_ranking(data: LifeData, options: GoodnessOptions, fitted: Solution) -> list[FitTestResult]:
    """Only the p-values count here, so rounded times are tested as their intervals alone."""
    if (grid := grid_of(data)) and grid.assumed:
        try:
            return _tested(as_inspected(data, grid), options, OF_A_RANKING).tests
        except NoFiniteEstimateError:
            return []
    return goodness_of_fit(data, options, OF_A_RANKING, fitted).tests


def _allowing_for(grid: Grid, data: LifeData, options: GoodnessOptions, effort: Effort) -> Goodness:
    """The statistics of the times as they stand, with the p-values of their intervals, which ties don't inflate."""
    timed = _tested(replace(data, resolution=0.0), options, effort)
    try:
        stepped = _tested(as_inspected(data, grid), replace(options, bin_edges=()), effort)
    except NoFiniteEstimateError:
        why = NotApplicableError("the times look rounded to a step so coarse that it hides their spread")
        stepped = replace(timed, tests=[FitTestResult(test, error=why) for test in options.tests])
    results = [
        _approximate(own)
        if own.error or (own.test == FitTest.CHI_SQUARE and options.bin_edges)
        else replace(own, p_value=other.p_value, rejected=other.rejected, exactness=other.exactness, error=other.error)
        for own, other in zip(timed.tests, stepped.tests, strict=True)
    ]
    return replace(timed, summary=_summary(results, options), tests=results, notes=[grid.question, *timed.notes])


def _approximate(result: FitTestResult) -> FitTestResult:
    return replace(result, exactness=Exactness.APPROXIMATE) if result.exactness == Exactness.EXACT else result


def _tested(data: LifeData, options: GoodnessOptions, effort: Effort, fitted: Solution | None = None) -> Goodness:
    family, simulation = FAMILIES[options.distribution], Simulation(options.replicates, options.seed)
    kinds = sorted_for(data, family)
    sample = describe(data, kinds)
    hypothesis = _hypothesis(data, options, fitted)
    model, notes = hypothesis.frame.model(hypothesis.theta), _notes(data, kinds, options)
    try:
        _require_freedom(kinds, hypothesis)
        censoring = censoring_of(data, kinds, sample)
        if isinstance(censoring, Individual):
            trial = exposure_trial(hypothesis, kinds, censoring, simulation, effort)
            p_values, drawn, lacking = trial.p_values(effort.settles_at(simulation))
            results = [
                approximate_result(test, trial.observed.get(test), p_values.get(test), options.significance)
                for test in options.tests
            ]
            return Goodness(_summary(results, options), model, sample, results, drawn, lacking, notes)
        experiment = Experiment.of(hypothesis, kinds, censoring, simulation, effort)
        count = experiment.count(simulation, effort.replicates if hypothesis.estimated else _GIVEN_REPLICATES)
    except NotApplicableError as why:
        results = [FitTestResult(test, error=why) for test in options.tests]
        return Goodness(_summary(results, options), model, sample, results, None, None, notes)
    measured = [_measure(test, experiment, options) for test in options.tests]
    trial = experiment.trial({it.result.test: it.scaled for it in measured if it.scaled}, count, simulation)
    p_values, drawn, lacking = trial.p_values(effort.settles_at(simulation))
    results = [_judged(it, p_values.get(it.result.test, it.result.p_value), experiment, options) for it in measured]
    if isinstance(experiment.design, Watched) and experiment.stood_in and experiment.rows > 1000:
        notes.append(f"The sample is large, so the p-values come from replicates of {experiment.design.units:,} units.")
    elif drawn and options.replicates is None and count < effort.replicates:
        notes.append(f"The sample is large, so the p-values rest on {count:,} replicates.")
    if any((result.cells and min(cell.expected for cell in result.cells) < 5 - 1e-6) for result in results):
        notes.append(
            "Some chi-square cells expect fewer than 5 units. That spoils the textbook p-value, not the true one."
        )
    return Goodness(
        _summary(results, options), model, sample, results, drawn or None, lacking if drawn else None, notes
    )


def _hypothesis(data: LifeData, options: GoodnessOptions, fitted: Solution | None) -> Hypothesis:
    family = FAMILIES[options.distribution]
    if not options.parameters:
        solution = fitted or solve(data, family, held_shape(family, options.known_shape))
        return Hypothesis(solution.frame, solution.theta[:, 0], solution.parameter_count)
    model = LifeModel.named(options.distribution, options.parameters, "")
    if model.threshold:
        raise InvalidInputError("a fit test takes no threshold; subtract it from the times", "parameters")
    spread = 1.0 if family.law.depends_on_shape else 1 / model.shape
    return Hypothesis(Frame(family, model.mu, spread), np.array([0.0, model.shape * spread]), 0)


def _require_freedom(kinds: Kinds, hypothesis: Hypothesis) -> None:
    if not kinds.failed:
        raise NotApplicableError("no unit failed, so there is no pattern of failures to test")
    if kinds.right_censored_only and kinds.failed <= hypothesis.estimated:
        needed = counted(hypothesis.estimated + 1, "failure")
        raise NotApplicableError(f"the fit can match {counted(kinds.failed, 'failure')} exactly; a test needs {needed}")


def _measure(test: FitTest, experiment: Experiment, options: GoodnessOptions) -> _Measured:
    real, estimated = experiment.real, experiment.hypothesis.estimated
    try:
        if isinstance(real, InspectedComparison) and len(real.samples.times) <= estimated:
            inspections = counted(len(real.samples.times), "inspection")
            raise NotApplicableError(f"the fit can match {inspections} exactly; a test needs {estimated + 1}")
        if test == FitTest.CHI_SQUARE:
            return _chi_square(experiment, options)
    except NotApplicableError as why:
        return _Measured(FitTestResult(test, error=why))
    result = FitTestResult(test, max(float(getattr(real, test)()[0]), 0.0))
    if test != FitTest.KOLMOGOROV:
        return _Measured(result, partial(_distance, test, experiment))
    scaled = real.textbook_kolmogorov() * math.sqrt(real.units)
    table_p, critical = kolmogorov_table(scaled, options.significance)
    result = replace(result, textbook_statistic=scaled, textbook_p_value=table_p, textbook_critical_value=critical)
    if not estimated and not isinstance(real, InspectedComparison) and not real.samples.survivors.any():
        from scipy.stats import kstwo

        return _Measured(replace(result, p_value=float(kstwo.sf(result.statistic, real.units))))
    return _Measured(result, partial(_distance, test, experiment))


def _distance(test: FitTest, experiment: Experiment, comparison: Comparison) -> Floats:
    """A distance grows with the share of units seen to fail, and so do those of the sample's replicates, which
    makes a test reject too seldom. Dividing that growth out leaves a law that hardly depends on the fit."""
    distance: Floats = getattr(comparison, test)()
    if experiment.stood_in and test == FitTest.KOLMOGOROV:
        # Bolshev's term: the largest gap of a smaller sample falls short by a sixth of a step.
        distance = distance + 1 / (6 * comparison.units)
    if experiment.hypothesis.estimated and isinstance(comparison, WatchedComparison):
        distance = distance / (comparison.deaths.sum(axis=1) / comparison.units) ** _GROWTH[test]
    return distance * math.sqrt(comparison.units) if test == FitTest.KOLMOGOROV else distance


def _chi_square(experiment: Experiment, options: GoodnessOptions) -> _Measured:
    real, frame = experiment.real, experiment.hypothesis.frame
    estimated = experiment.hypothesis.estimated or options.estimated_parameters or 0
    cells = choose_cells(real, frame, options.bin_edges, options.min_expected, estimated)
    statistic, freedom = float(cells.statistic(real)[0]), len(cells.starts) - 1 - estimated
    result = FitTestResult(
        FitTest.CHI_SQUARE, statistic, degrees_of_freedom=freedom, cells=cell_table(cells, real, frame)
    )
    if not isinstance(experiment.design, InspectedOnce):
        statistic = textbook_statistic(result.cells, real, frame, options.bin_edges)
        result = replace(
            result,
            textbook_statistic=statistic,
            textbook_p_value=float(special.chdtrc(freedom, statistic)),
            textbook_critical_value=float(special.chdtri(freedom, options.significance)),
        )
    return _Measured(result, cells.statistic)


def _judged(
    measured: _Measured, p_value: float | NotApplicableError | None, experiment: Experiment, options: GoodnessOptions
) -> FitTestResult:
    result = measured.result
    if isinstance(p_value, NotApplicableError):
        return FitTestResult(result.test, error=p_value)
    if p_value is None:
        return result
    exactness = _exactness(result.test, experiment, options) if measured.scaled else Exactness.EXACT
    if options.estimated_parameters:
        exactness = Exactness.CONSERVATIVE
    return replace(result, p_value=p_value, rejected=p_value <= options.significance, exactness=exactness)


def _exactness(test: FitTest, experiment: Experiment, options: GoodnessOptions) -> Exactness:
    """Exact where the statistic's law has nothing in it that was estimated."""
    design, hypothesis = experiment.design, experiment.hypothesis
    repeated = (
        design.exact if isinstance(design, Progressive) else isinstance(design, Watched) and len(design.exits) == 1
    )
    if not repeated or design.units != experiment.real.units:
        return Exactness.APPROXIMATE
    pivotal = ends_by_count(design) and not (hypothesis.frame.family.law.depends_on_shape and hypothesis.estimated == 2)
    if hypothesis.estimated and (not pivotal or (test == FitTest.CHI_SQUARE and options.bin_edges)):
        return Exactness.APPROXIMATE
    return Exactness.CONSERVATIVE if test == FitTest.CHI_SQUARE else Exactness.EXACT


def _notes(data: LifeData, kinds: Kinds, options: GoodnessOptions) -> list[str]:
    notes = []
    if 0 < kinds.failed < DISCERNING_FAILURES:
        notes.append(small_sample_note(kinds.failed))
    if data.resolution is None and not is_bunched(data) and kinds.failures.total > 1.25 * len(kinds.failures) + 1:
        notes.append(
            "Many failures share a time. If the times were rounded or read at inspections, give them as intervals: "
            "rounding alone can make a test reject."
        )
    if options.estimated_parameters:
        notes.append(
            "The p-values treat the parameters as fixed in advance, and so are too high. Leave them out to refit."
        )
    return notes


def small_sample_note(failures: int) -> str:
    return (
        f"With {counted(failures, 'failure')} the sample is too small to tell similar families apart: "
        "a test that does not reject is weak evidence for the family."
    )


def _summary(results: Sequence[FitTestResult], options: GoodnessOptions) -> str:
    family, given = FAMILIES[options.distribution].label, " with these parameters" * bool(options.parameters)
    return verdict(results, f"The {family} distribution{given}", options.significance)
