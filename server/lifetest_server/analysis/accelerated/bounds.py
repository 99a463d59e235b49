"""An accelerated test as the calibrator repeats it, and the choice of its bounds."""

from collections.abc import Callable
from dataclasses import replace

from lifetest_server.analysis.accelerated.design import Design
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.distributions.families import Family
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.inference.calibrator import Model, calibrated_ends, default_ends
from lifetest_server.inference.large_sample import likelihood_ends, wald_ends
from lifetest_server.inference.linear_model import Cell
from lifetest_server.inference.question import Ends, IntervalMethod, Question
from lifetest_server.inference.simulation import Simulation
from lifetest_server.samples.censoring import censoring_of, describe
from lifetest_server.samples.designs import Censoring
from lifetest_server.samples.life_data import LifeData, Stopping, StopRule

MOST_SIMULATED_LEVELS = 30


def accelerated_ends(
    question: Question, method: IntervalMethod, model: Callable[[], Model], failures: int, simulation: Simulation
) -> Ends:
    if method in (IntervalMethod.CHI_SQUARE, IntervalMethod.PIVOTAL, IntervalMethod.BINOMIAL):
        raise NotApplicableError(f"an accelerated test has no {method} bounds", "interval_method")
    if method == IntervalMethod.BOOTSTRAP:
        return calibrated_ends(question, model(), simulation)
    if method == IntervalMethod.AUTO:
        return default_ends(question, model, failures, simulation)
    return wald_ends(question) if method == IntervalMethod.WALD else likelihood_ends(question)


def cells_of(design: Design, family: Family) -> list[Cell]:
    if design.levels.shape[1] > MOST_SIMULATED_LEVELS:
        raise NotApplicableError(f"more than {MOST_SIMULATED_LEVELS} stress levels are too many to simulate")
    return [
        Cell(censoring, covariates)
        for level, covariates in zip(design.levels.T, design.standardised(design.levels).T, strict=True)
        if (censoring := censoring_at(design, level, family))
    ]


def censoring_at(design: Design, level: Floats, family: Family) -> Censoring | None:
    return censoring_within(design.adjusted.select(design.rows_at(level)), design.data.stopping.rule, family)


def censoring_within(cell: LifeData, rule: StopRule | None, family: Family) -> Censoring | None:
    """How one cell's units were observed, in a test that stopped by `rule`; None if none of them ran."""
    kinds = sorted_for(cell, family)
    if not kinds.failed + kinds.suspensions.total:
        return None
    # Each level has its own limits, so only the kind of stop carries over.
    kept = rule in (StopRule.RANDOM, StopRule.TIME) or (rule == StopRule.FAILURES and kinds.failed > 0)
    cell = replace(cell, stopping=Stopping(rule if kept else None))
    return censoring_of(cell, kinds, describe(cell, kinds))
