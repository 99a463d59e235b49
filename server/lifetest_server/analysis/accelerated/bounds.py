"""An accelerated test as the calibrator repeats it, and the choice of its bounds."""

from dataclasses import replace

from lifetest_server.analysis.accelerated.design import Design
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.distributions.families import Family
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.inference.calibrator import MANY_FOR_BOOTSTRAP, calibrated_ends
from lifetest_server.inference.large_sample import likelihood_ends, uncalibrated_ends, wald_ends
from lifetest_server.inference.linear_model import Cell, LinearModel
from lifetest_server.inference.question import Ends, IntervalMethod, Question
from lifetest_server.inference.simulation import Simulation
from lifetest_server.samples.censoring import censoring_of, describe
from lifetest_server.samples.designs import Censoring
from lifetest_server.samples.life_data import Stopping, StopRule

MOST_SIMULATED_LEVELS = 16


def accelerated_ends(question: Question, method: IntervalMethod, design: Design, simulation: Simulation) -> Ends:
    if method in (IntervalMethod.CHI_SQUARE, IntervalMethod.PIVOTAL, IntervalMethod.BINOMIAL):
        raise NotApplicableError(f"an accelerated test has no {method} bounds", "interval_method")
    if method == IntervalMethod.WALD:
        return wald_ends(question)
    if method == IntervalMethod.BOOTSTRAP:
        return _bootstrap(question, design, simulation)
    if method == IntervalMethod.AUTO and design.data.kinds().failed < MANY_FOR_BOOTSTRAP:
        try:
            return _bootstrap(question, design, simulation)
        except NotApplicableError as why:
            return uncalibrated_ends(question, why)
    return likelihood_ends(question)


def censoring_at(design: Design, level: Floats, family: Family) -> Censoring | None:
    """How one level's units were observed; None if none of them ran."""
    data, rule = design.adjusted.select(design.rows_at(level)), design.data.stopping.rule
    kinds = sorted_for(data, family)
    if not kinds.failed + kinds.suspensions.total:
        return None
    # Each level has its own limits, so only the kind of stop carries over.
    kept = rule in (StopRule.RANDOM, StopRule.TIME) or (rule == StopRule.FAILURES and kinds.failed > 0)
    data = replace(data, stopping=Stopping(rule if kept else None))
    return censoring_of(data, kinds, describe(data, kinds))


def _bootstrap(question: Question, design: Design, simulation: Simulation) -> Ends:
    if design.levels.shape[1] > MOST_SIMULATED_LEVELS:
        raise NotApplicableError(f"more than {MOST_SIMULATED_LEVELS} stress levels are too many to simulate")
    cells = [
        Cell(censoring, covariates)
        for level, covariates in zip(design.levels.T, design.standardised(design.levels).T, strict=True)
        if (censoring := censoring_at(design, level, question.solution.frame.family))
    ]
    return calibrated_ends(question, LinearModel(question.solution, cells), simulation)
