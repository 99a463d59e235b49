"""Fits a warranty chart with the one solver, and bounds it with the one calibrator."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from lifetest_server.analysis.life.assumptions import about_model
from lifetest_server.analysis.life.options import FitOptions, reported
from lifetest_server.analysis.life.result import Fit, assemble
from lifetest_server.analysis.warranty.chart import Chances, Chart, ReturnsDated
from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.basics.differences import expanded
from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.basics.prose import figure
from lifetest_server.fitting.existence import HOLD_THE_SHAPE
from lifetest_server.fitting.fitter import Solution, objective_of, solve
from lifetest_server.fitting.likelihood import Derivatives
from lifetest_server.fitting.newton import maximise
from lifetest_server.fitting.standardised import Frame
from lifetest_server.inference.calibrator import default_ends
from lifetest_server.inference.large_sample import likelihood_ends
from lifetest_server.inference.question import Ends, Question
from lifetest_server.inference.roots import RefittedReplicates
from lifetest_server.inference.simulation import refit_all
from lifetest_server.inference.summarised import FitError, NamedModel
from lifetest_server.samples.censoring import Sample
from lifetest_server.samples.life_data import LifeData, StopRule

# Its derivatives are by differences, which leave about this much of a gain unseen.
_TOLERANCE = 1e-8
_TOO_FEW_AGES = f"the returns fall in too few periods of age to show a shape. {HOLD_THE_SHAPE}"
_AT_THE_END = (
    "Each return is taken to have come at the very end of its period. If they came on any day, that makes the units "
    "seem to wear out, and neither the bounds nor the forecast hold."
)


@dataclass(frozen=True)
class ReturnsLikelihood:
    """Multinomial, for a batch of charts."""

    frame: Frame
    chances: Chances
    returned: Floats  # (charts or 1, periods)
    out: Floats  # (charts or 1, periods + 1)
    truncated = False

    @property
    def rows(self) -> int:
        return self.chances.work

    def take(self, samples: Integers) -> "ReturnsLikelihood":
        return self if len(self.out) == 1 else replace(self, returned=self.returned[samples], out=self.out[samples])

    def value(self, theta: Floats) -> Floats:
        back, out = self.chances.of(self.frame.model(theta[..., None]))
        total: Floats = special.xlogy(self.returned, back).sum(axis=-1) + special.xlogy(self.out, out).sum(axis=-1)
        return total

    def __call__(self, theta: Floats) -> Derivatives:
        return expanded(self.value, theta)


@dataclass(frozen=True)
class _RepeatedChart:
    truth: Solution
    chart: Chart
    judged_at_ends = True
    default_replicates = 400

    @cached_property
    def _chances(self) -> Chances:
        return Chances(self.chart.dating, self.chart.periods)

    @property
    def rows(self) -> int:
        return self._chances.work

    def repeat(self, count: int, generator: np.random.Generator) -> RefittedReplicates:
        chart, truth, (back, still_out) = self.chart, self.truth, self._chances.of(self.truth.model)
        returned, out = np.zeros((count, chart.periods)), np.zeros((count, chart.periods + 1))
        for seen, units in enumerate(np.bincount(chart.seen, chart.units)):
            shares = np.append(back[:seen], still_out[seen])
            counts = generator.multinomial(int(units), shares / shares.sum(), count)
            returned[:, :seen] += counts[:, :-1]
            out[:, seen] = counts[:, -1]
        likelihood = ReturnsLikelihood(truth.frame, self._chances, returned, out)
        lacking = int((returned.sum(axis=1) < truth.parameter_count).sum())
        return RefittedReplicates(truth, refit_all(likelihood, count, truth.theta[:, 0], truth.shape_known), lacking)


def solved(chart: Chart, options: FitOptions) -> Solution:
    if not chart.returns.any():
        raise NoFiniteEstimateError(
            "no unit has come back, so there is nothing to fit or forecast. Estimate a rate from the units' total time "
            "in service, which bounds it"
        )
    if options.shape is None and chart.dating.last_period == 1:
        raise NoFiniteEstimateError(
            f"a warranty of {figure(chart.dating.length)} covers only each shipment's first count of returns, which "
            "can't show how they change with age. Count them in shorter periods, give a known_shape, or fit the "
            "exponential."
        )
    try:
        plain = solve(_as_lives(chart), options.family, options.shape)
    except NoFiniteEstimateError:
        # Its reason speaks of rows and inspections, which a chart doesn't have.
        if options.shape is None:
            raise NoFiniteEstimateError(_TOO_FEW_AGES) from None
        raise
    if chart.dating.dated == ReturnsDated.END:
        return plain
    chances = Chances(chart.dating, chart.periods)
    likelihood = ReturnsLikelihood(plain.frame, chances, chart.returns.sum(axis=0)[None], chart.out_by_period[None])
    maximum = maximise(objective_of(likelihood, plain.shape_known), plain.theta, _TOLERANCE)
    solution = Solution(plain.frame, likelihood, maximum, 0.0, plain.shape_known)
    if not (maximum.converged[0] and 0 < solution.covariance[0, 0, 0] < 1e6):
        raise NoFiniteEstimateError(_TOO_FEW_AGES)
    return solution


def bounded(chart: Chart, solution: Solution, options: FitOptions, time_unit: str) -> Fit:
    units, returned = int(chart.units.sum()), int(chart.returns.sum())
    sample = Sample(units, returned, units - returned, StopRule.INSPECTIONS, False, time_unit)
    items = reported(solution.frame, options)
    question = Question.of(solution, [item.quantity for item in items], options.level)
    fit = assemble(question, items, _ends(chart, question, options), [sample], options)[0]
    model = NamedModel.of(solution.model, FitError.of(solution, returned, sample.suspensions / units))
    return replace(fit, model=model, assumptions=about_model(options))


def _ends(chart: Chart, question: Question, options: FitOptions) -> Ends:
    if chart.dating.dated == ReturnsDated.END:
        return likelihood_ends(question).doubted(_AT_THE_END)
    return default_ends(
        question, lambda: _RepeatedChart(question.solution, chart), chart.returns.sum(), options.simulation
    )


def _as_lives(chart: Chart) -> LifeData:
    """As if each shipment was sold on one day. For any other dating, that gives the start and its refusals."""
    ends, length = np.arange(1.0, chart.periods + 1), chart.dating.length
    if chart.dating.dated == ReturnsDated.END:
        starts, length = ends, chart.dating.last_period
    elif length <= 1 < chart.dating.last_period:
        # So short a warranty still spans two counts, and the first holds the younger returns.
        starts, ends = np.minimum(ends - 1, 1) * length / 2, ends * length / 2
    else:
        starts = np.minimum(ends - 1, np.ceil(length) - 1)
    ends = np.minimum(ends, length)
    counts = np.append(chart.returns.sum(axis=0), chart.out_by_period[1:])
    lower, upper = np.append(starts, ends), np.append(ends, np.full(len(ends), np.inf))
    return LifeData(lower[counts > 0], upper[counts > 0], counts[counts > 0], resolution=0.0)
