"""The one calibrator: it repeats a test on its fitted model, and reads bounds and p-values from the replicates.

Bounds rest on the signed root of the likelihood ratio. Its law is close to standard normal, and changes slowly
with the parameters, so its tail points in the replicates can replace the normal's (Jeng and Meeker, 2000).
With few failures the change still matters, so each tail point is taken at its own end of the interval
(hybrid resampling: Chuang and Lai, 2000).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.basics.estimate import Level
from lifetest_server.basics.prose import percent
from lifetest_server.fitting.fitter import Solution
from lifetest_server.inference import limits
from lifetest_server.inference.large_sample import likelihood_ends, uncalibrated_ends
from lifetest_server.inference.profile import best_fits_at
from lifetest_server.inference.quantities import Quantity
from lifetest_server.inference.question import Bounds, Ends, IntervalMethod, Question
from lifetest_server.inference.simulation import Simulation

# From these numbers of failures the likelihood ratio is as true as a simulation of the default size.
MANY_FOR_PIVOTS, MANY_FOR_BOOTSTRAP = 500, 150
# A tail point is trusted when this many replicates lie beyond it, and by default rests on the larger number.
_FEWEST_IN_TAIL, _WANTED_IN_TAIL = 5, 40
FEWEST_FOR_P_VALUES = 99


class Replicates(Protocol):
    """Samples that a model has drawn and refitted."""

    @property
    def kept(self) -> int: ...

    @property
    def without_estimate(self) -> int: ...

    def tail_roots(self, quantity: Quantity, gradient: Floats, tail: float, ends: Floats) -> Floats:
        """The points that leave `tail` of the quantity's signed roots below and above them.

        `ends` are the best fits at the two ends of its uncalibrated interval, or NaN.
        """


class Model(Protocol):
    """A fitted model together with the design of its test."""

    @property
    def truth(self) -> Solution: ...

    @property
    def rows(self) -> int:
        """About how many rows one replicate has."""

    @property
    def default_replicates(self) -> int: ...

    @property
    def judged_at_ends(self) -> bool:
        """Whether a replicate drawn at the estimate can stand for one drawn at a bound, given its weight."""

    def repeat(self, count: int, generator: np.random.Generator) -> Replicates: ...


class Caution(NamedTuple):
    """Where a model's replicates are not trusted to make a bound narrower than the normal law's."""

    widened: slice = slice(0)  # for these quantities, always
    lacking: float = 0.0  # for all, once this share of the replicates, or half a tail, has no estimate


USUAL_CAUTION, ALWAYS_WIDENED = Caution(), Caution(slice(None))


@dataclass(frozen=True)
class Calibration:
    roots: Floats  # (quantities, 2)
    bounds: Bounds
    notes: tuple[str, ...]

    def ends(self, question: Question) -> Ends:
        ends = likelihood_ends(question, self.roots)
        return replace(ends, bounds=self.bounds, notes=self.notes + ends.notes)


def calibrated_ends(question: Question, model: Model, simulation: Simulation) -> Ends:
    return calibrate(question, model, simulation).ends(question)


def default_ends(question: Question, model: Callable[[], Model], failures: float, simulation: Simulation) -> Ends:
    """Calibrated bounds where the failures are few. If the test can't be repeated, plain ones that say so."""
    if failures >= MANY_FOR_BOOTSTRAP:
        return likelihood_ends(question)
    try:
        return calibrated_ends(question, model(), simulation)
    except NotApplicableError as why:
        return uncalibrated_ends(question, why)


def calibrate(
    question: Question, model: Model, simulation: Simulation, caution: Caution = USUAL_CAUTION
) -> Calibration:
    """The root's tail points for each quantity."""
    level, normal, rows = question.level, question.normal_roots, model.rows
    wanted = 2 * _FEWEST_IN_TAIL if model.judged_at_ends else _WANTED_IN_TAIL
    count = replicate_count(simulation, model.default_replicates, rows, level, wanted)
    work = count * rows * len(question.quantities) * (20 if model.truth.frame.family.law.depends_on_shape else 1)
    limits.SIMULATED_POINTS.check(work, "quantiles", "Ask for fewer points or replicates, or for likelihood bounds.")
    replicates, tail = model.repeat(count, simulation.generator()), min(level.tail, 1 - level.tail)
    if replicates.kept * tail < _FEWEST_IN_TAIL:
        problem = f"only {replicates.kept} of {count:,} simulated samples had a finite estimate"
        raise NotApplicableError(problem, "interval_method")
    roots = _roots(question, replicates, model.judged_at_ends and level.tail < 0.3)
    notes: tuple[str, ...] = ()
    if thin := replicates.without_estimate > count * max(tail / 2, caution.lacking):
        # The root's law is then a few lumps that move with the parameters, and its tail points can't be trusted.
        notes = (
            f"{percent(replicates.without_estimate / count, 2)} of the simulated samples had no finite estimate, so "
            "the data are too thin to calibrate on. Each bound is the wider of the bootstrap's and the likelihood "
            "ratio's.",
        )
    wide = slice(None) if thin else caution.widened
    roots[wide, 0], roots[wide, 1] = np.minimum(roots[wide, 0], normal[0]), np.maximum(roots[wide, 1], normal[1])
    bounds = question.bounds(IntervalMethod.BOOTSTRAP)
    bounds = replace(bounds, replicates=count, replicates_without_estimate=replicates.without_estimate)
    return Calibration(roots, bounds, notes)


def _roots(question: Question, replicates: Replicates, at_ends: bool) -> Floats:
    truth, linear = question.solution, question.linear
    ends = np.full((len(question.quantities), 2, len(truth.theta)), np.nan)
    if at_ends:
        ends = best_fits_at(question, likelihood_ends(question, rough=True).working[:, :, 0])
    roots = np.tile(question.normal_roots, (len(question.quantities), 1))
    known: dict[tuple[float, ...], Floats] = {}
    for row, (quantity, gradient) in enumerate(zip(question.quantities, linear.gradient[:, :, 0], strict=True)):
        if np.isfinite(gradient).all() and gradient.any():
            # Quantities that are functions of one another, such as a mean and a rate, share their root.
            key = (*np.round(gradient / np.abs(gradient).max(), 7), quantity.pivotal or truth.shape_known)
            if key not in known:
                known[key] = replicates.tail_roots(quantity, gradient, question.level.tail, ends[row])
            roots[row] = known[key]
    return roots


def replicate_count(
    simulation: Simulation, default: int, rows: int, level: Level, wanted: int = _WANTED_IN_TAIL
) -> int:
    tail = min(level.tail, 1 - level.tail)
    count = simulation.count(max(default, round(wanted / max(tail, 1e-9))), rows)
    if count * tail < _FEWEST_IN_TAIL:
        problem = f"{count:,} replicates are too few to locate a tail of {tail:.2g}"
        raise NotApplicableError(problem, "replicates")
    return count


def simulated_p_value(observed: float, simulated: Floats, slack: float = 1e-9) -> float:
    """The share of statistics as large as the observed one, itself among them. A near tie counts as large."""
    if len(simulated) < FEWEST_FOR_P_VALUES:
        raise NotApplicableError("too few simulated samples had a finite estimate")
    return (1 + int((~(simulated < observed * (1 - slack))).sum())) / (1 + len(simulated))
