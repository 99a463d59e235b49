"""Bounds from failure times that are themselves estimates, as those from degradation are.

Their errors add to the lives' own spread. So the test is repeated from a model with that share taken out,
and each replicate's times get errors of the same sizes.
"""

from dataclasses import replace

import numpy as np

from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.basics.prose import percent
from lifetest_server.inference.calibrator import calibrated_ends
from lifetest_server.inference.linear_model import Cell, LinearModel
from lifetest_server.inference.question import Ends, Question
from lifetest_server.inference.simulation import Simulation
from lifetest_server.samples.censoring import Sample, censoring_of
from lifetest_server.samples.life_data import LifeData

_NEGLIGIBLE, _MOST_REMOVED = 0.01, 0.75


def noisy_ends(question: Question, data: LifeData, sample: Sample, simulation: Simulation) -> Ends | None:
    """None where the times have no errors that matter."""
    solution, timed = question.solution, data.lower == data.upper
    if data.time_errors is None or not timed.any():
        return None
    frame, (a, b) = solution.frame, solution.theta[:, 0]
    noise = np.sort(data.time_errors[timed] / (data.lower[timed] if frame.family.log_time else 1.0) / frame.spread)
    mean, variance = frame.family.law.moments(b)
    # A line that hardly rises has a boundless error, which says little of what the others add.
    noise = np.minimum(noise, 2 * np.sqrt(variance) / b)
    share = float(np.mean(noise**2) * b * b / variance)
    if share < _NEGLIGIBLE:
        return None
    truth = solution
    if not solution.shape_known:
        narrowing = 1 - min(share, _MOST_REMOVED)
        sharper = b / (narrowing if frame.family.law.depends_on_shape else np.sqrt(narrowing))
        theta = np.array([[(a + mean) * sharper / b - frame.family.law.moments(sharper)[0]], [sharper]])
        truth = replace(solution, maximum=replace(solution.maximum, theta=theta))
    model = LinearModel(truth, [Cell(censoring_of(data, data.kinds(), sample))], noise)
    try:
        ends = calibrated_ends(question, model, simulation)
    except NotApplicableError:
        return None
    estimates = question.linear.value
    ends.working[:, 0], ends.working[:, 1] = (
        np.fmin(ends.working[:, 0], estimates),
        np.fmax(ends.working[:, 1], estimates),
    )
    note = (
        f"About {percent(min(share, 1.0), 2)} of the variance of these times is their own error. The bounds allow "
        "for that; the estimates don't, and so overstate the spread of life."
    )
    if share > _MOST_REMOVED:
        note += " With so much error the bounds on the spread can't be calibrated: measure longer or more often."
    return ends.doubted(note)
