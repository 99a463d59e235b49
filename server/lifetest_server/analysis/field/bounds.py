"""The bounds of a model that is composed of several distributions, and the tests of its fit."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from lifetest_server.analysis.goodness.effort import Trial
from lifetest_server.analysis.goodness.exposure import LogSurvival, exposure_distances
from lifetest_server.analysis.goodness.verdicts import FitTest, FitTestResult, approximate_result
from lifetest_server.basics.assumptions import LEVEL
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.fitting.likelihood import Term
from lifetest_server.inference.calibrator import USUAL_CAUTION, Calibration, Caution, Model, calibrate
from lifetest_server.inference.question import IntervalMethod, Question
from lifetest_server.inference.simulation import Simulation

# Composed models near the normal law slowly, so they are simulated up to this many rows.
_MOST_ROWS = 600
_TESTED_REPLICATES = 499
_TESTS = (FitTest.ANDERSON_DARLING, FitTest.KOLMOGOROV, FitTest.CRAMER_VON_MISES)


class Testable(Model, Protocol):
    def fitted_replicates(self, count: int, generator: np.random.Generator) -> tuple[Sequence[Term], LogSurvival]:
        """The rows of the replicates that have a fit, and their log-survival under it."""


def calibration_for(
    question: Question, method: IntervalMethod, model: Model, simulation: Simulation, caution: Caution = USUAL_CAUTION
) -> Calibration:
    """The roots for likelihood-ratio bounds: from the calibrator where that serves, or else the normal law's."""
    notes: tuple[str, ...] = ()
    if method == IntervalMethod.BOOTSTRAP:
        return calibrate(question, model, simulation, caution)
    if method == IntervalMethod.AUTO and model.rows <= _MOST_ROWS:
        try:
            return calibrate(question, model, simulation, caution)
        except NotApplicableError as why:
            notes = (f"The bounds can't be calibrated, and are plain likelihood-ratio bounds: {why.problem}.",)
    roots = np.tile(question.normal_roots, (len(question.quantities), 1))
    return Calibration(roots, question.bounds(IntervalMethod.LIKELIHOOD), notes)


def fit_tests(
    model: Testable, terms: Sequence[Term], log_sf: LogSurvival, simulation: Simulation
) -> list[FitTestResult]:
    real = exposure_distances(terms, log_sf)
    count = simulation.count(_TESTED_REPLICATES, 10 * model.rows)
    if count < 199:
        return [FitTestResult(test, error=NotApplicableError("the sample is too large to simulate")) for test in _TESTS]
    generator = simulation.keyed(real[FitTest.CRAMER_VON_MISES][0])
    observed = {test: float(distance[0]) for test, distance in real.items()}
    trial = Trial(observed, lambda batch, _: exposure_distances(*model.fitted_replicates(batch, generator)), count)
    p_values, _, _ = trial.p_values()
    return [approximate_result(test, observed[test], p_values[test], LEVEL) for test in _TESTS]
