"""Bounds from failure times that are themselves estimates, as those from degradation are.

Their errors add to the lives' own spread. Standard samples are fitted with errors of several sizes, and each
then gives the one model that would have turned it into the real estimate: a generalised pivot.
"""

from dataclasses import replace

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.prose import percent
from lifetest_server.distributions.laws import Law
from lifetest_server.inference.calibrator import replicate_count
from lifetest_server.inference.drawing import AS_DRAWN, draw
from lifetest_server.inference.pivotal import tail_points
from lifetest_server.inference.question import Ends, IntervalMethod, Question
from lifetest_server.inference.replicates import WatchedSamples
from lifetest_server.inference.simulation import Simulation, refit_all
from lifetest_server.samples.designs import Progressive
from lifetest_server.samples.life_data import LifeData

_NEGLIGIBLE = 0.01
_WORK, _MOST_UNITS = 100_000, 2_000
# The errors' size over the sigma of the lives.
_RATIOS = np.array([0.02, 0.15, 0.3, 0.5, 0.75, 1.1, 1.6, 2.5, 4.0, 8.0, 30.0])
IGNORED = "The times are estimates, and these bounds leave out their own error, so they overstate the spread of life."


def errors_matter(question: Question, data: LifeData) -> bool:
    return data.time_errors is not None and _share(question, _errors(question, data)) >= _NEGLIGIBLE


def can_allow_for_errors(question: Question, data: LifeData) -> bool:
    """The pivot needs a complete sample of a size that can be simulated, and a law with no shape of its own."""
    complete = data.entry is None and data.seen_until is None and bool((data.lower == data.upper).all())
    return complete and data.units <= _MOST_UNITS and not question.solution.frame.family.law.depends_on_shape


def noisy_ends(question: Question, data: LifeData, simulation: Simulation) -> Ends:
    solution, counts = question.solution, data.counts[np.argsort(data.lower, kind="stable")]
    errors = np.repeat(_errors(question, data), counts.astype(int))
    law, (a, b) = solution.frame.family.law, solution.theta[:, 0]
    size = float(np.sqrt(np.mean(errors**2)))
    count = replicate_count(simulation, min(_WORK // len(errors), 2_000), len(errors) * len(_RATIOS), question.level)
    ratios = np.array([size * b]) if solution.shape_known else _RATIOS
    drawn_a, drawn_b = _standard_fits(law, errors / size, ratios, count, solution.shape_known, simulation)
    if solution.shape_known:
        implied = np.array((a - drawn_a[0], np.full(count, b)))
    else:
        # The errors over the estimated sigma rise with the ratio, and must be what they are in the real sample.
        seen = np.maximum.accumulate(np.log(ratios[:, None] * drawn_b), axis=0)
        below, each = np.clip((seen < np.log(size * b)).sum(axis=0) - 1, 0, len(ratios) - 2), np.arange(count)
        way = np.fmin(np.fmax((np.log(size * b) - seen[below, each]) / np.diff(seen, axis=0)[below, each], 0), 1)
        own_a, log_b = (
            fits[below, each] + way * np.diff(fits, axis=0)[below, each] for fits in (drawn_a, np.log(drawn_b))
        )
        implied = np.array((a - own_a, np.full(count, b))) / np.exp(log_b)
    ends = np.array([tail_points(quantity.working(implied), question.level.tail) for quantity in question.quantities])
    estimates = question.linear.value[:, 0]
    ends = np.column_stack((np.fmin(ends[:, 0], estimates), np.fmax(ends[:, 1], estimates)))
    note = (
        f"About {percent(min(_share(question, errors), 1.0), 2)} of the variance of these times is their own error. "
        "The bounds allow for that; the estimates don't, and so overstate the spread of life."
    )
    bounds = replace(question.bounds(IntervalMethod.PIVOTAL), replicates=count, replicates_without_estimate=0)
    return Ends(ends[:, :, None], bounds, (note,))


def _errors(question: Question, data: LifeData) -> Floats:
    """The timed failures' standard errors in order of time, on the standardised scale."""
    assert data.time_errors is not None
    frame, timed, b = question.solution.frame, data.lower == data.upper, question.solution.theta[1, 0]
    errors = data.time_errors[timed] / (data.lower[timed] if frame.family.log_time else 1.0) / frame.spread
    # A line that hardly rises has a boundless error, which says little of what the others add.
    capped = np.minimum(errors, 2 * np.sqrt(frame.family.law.moments(b)[1]) / b)
    ordered: Floats = capped[np.argsort(data.lower[timed], kind="stable")]
    return ordered


def _share(question: Question, errors: Floats) -> float:
    b = question.solution.theta[1, 0]
    return float(np.mean(errors**2) * b * b / question.solution.frame.family.law.moments(b)[1]) if len(errors) else 0.0


def _standard_fits(law: Law, errors: Floats, ratios: Floats, count: int, known: bool, simulation: Simulation) -> Floats:
    """(a, b) of the same standard samples and errors at each ratio: (2, ratios, replicates)."""
    generator, units = simulation.generator(), len(errors)
    lives = draw(Progressive(units, (0,) * units), law, AS_DRAWN, count, generator)
    assert isinstance(lives, WatchedSamples)
    # The lives are in rising order too: the longest are carried the farthest, and have the largest errors.
    noise = errors * generator.normal(size=(count, units))
    fits = []
    for ratio in ratios.tolist():
        width = 1.0 if known else np.hypot(1.0, ratio)
        blurred = replace(lives, times=(lives.times + ratio * noise) / width)
        fits.append(refit_all(blurred.likelihood(law), count, AS_DRAWN, known).maximum.theta / [[1.0], [width]])
    return np.stack(fits, axis=1)
