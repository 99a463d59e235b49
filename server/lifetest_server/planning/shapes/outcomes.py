"""The chance that a timed plan accepts Weibull lives of any shape. A replaced or repaired unit begins a new life."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats
from lifetest_server.inference.simulation import Simulation
from lifetest_server.planning.fixed.counting import Counting
from lifetest_server.planning.plan import Plan, PlanKind
from lifetest_server.planning.sequential.walk import Table

_STEPS = 1_024
# A convolution needs this many steps to a standard deviation of life.
_STEPS_PER_SD = 40
_NEGLIGIBLE = 1e-12
_SIMULATED_FAILURES = 120_000
_FEWEST_REPLICATES, _MOST_REPLICATES = 400, 20_000


@dataclass(frozen=True)
class Outcome:
    accepted: list[float]  # at each scale
    rejected: list[float]
    replicates: int | None = None


def outcome(plan: Plan, units: int, shape: float, scales: Floats) -> Outcome:
    """`scales` are the Weibull scales of the true lives, on the test's clock."""
    scheme, failures = plan.parsed_scheme, plan.reject_failures or 1
    each = (plan.duration or 0.0) if scheme.binomial else float(plan.ageing.time((plan.total_time or 0) / units))
    if plan.failures_per_unit:
        # The total is a sum of whole lives, as if one position had had them all.
        units, each = 1, plan.total_time or 0.0
    if plan.kind == PlanKind.FIXED and (scheme.binomial or failures == 1):
        law, exposures = Counting(units), (each / scales) ** shape
        return Outcome(law.not_reached(failures, exposures).tolist(), law.reached(failures, exposures).tolist())
    if plan.kind == PlanKind.FIXED and scheme.renews and (each / scales).max() <= _longest_convolved(shape):
        accepted = [_fewer_than(failures, units, time, shape) for time in each / scales]
        return Outcome(accepted, [1 - chance for chance in accepted])
    return _simulated(plan, units, shape, scales)


def _longest_convolved(shape: float) -> float:
    """In scales. Below a shape of 1 it is the early failures, and not the spread, that need fine steps."""
    sd = math.sqrt(special.gamma(1 + 2 / shape) - special.gamma(1 + 1 / shape) ** 2)
    return _STEPS / _STEPS_PER_SD * min(sd, (shape / 1.2) ** 3)


def _fewer_than(failures: int, units: int, time: float, shape: float) -> float:
    """The chance of fewer than `failures` on all positions by this many scales.

    The law of a position's k-th failure is the k-fold convolution of the life's. That gives the law of its count, and
    the count of all positions is a power of that one's transform.
    """
    size = 2 * _STEPS
    failed = -np.expm1(-(np.linspace(0, time, _STEPS + 1) ** shape))
    life, reached = np.fft.rfft(np.diff(failed), size), [1.0, float(failed[-1])]
    while reached[-1] * units > _NEGLIGIBLE and len(reached) <= failures:
        failed = np.append(0.0, np.fft.irfft(life * np.fft.rfft((failed[1:] + failed[:-1]) / 2, size), size)[:_STEPS])
        reached.append(float(failed[-1]))
    counts = -np.diff([*reached, 0.0])[:failures]
    # Damping keeps the counts beyond the transform's length from wrapping round.
    length = 1 << max(8 * failures, 32).bit_length()
    damping = _NEGLIGIBLE ** (np.arange(failures) / length)
    total = np.fft.irfft(np.fft.rfft(counts * damping[: len(counts)], length) ** units, length)[:failures] / damping
    return min(max(float(total.sum()), 0.0), 1.0)


def _simulated(plan: Plan, units: int, shape: float, scales: Floats) -> Outcome:
    """The staircase of failures is drawn once, at a scale of 1, and stretched to each."""
    failures = plan.reject_failures or 1
    if plan.boundaries:
        table = Table.of_boundaries(plan.boundaries, trials=False)
    else:
        table = Table(np.full(failures, plan.total_time, dtype=float), np.zeros(failures))
    replicates = min(max(_SIMULATED_FAILURES // failures, _FEWEST_REPLICATES), _MOST_REPLICATES)
    generator, power = Simulation().generator(), plan.ageing.shape
    spacings = generator.standard_exponential((replicates, min(units, failures)))
    first = np.cumsum(spacings / (units - np.arange(spacings.shape[1])), axis=1) ** (1 / shape)
    if plan.parsed_scheme.renews:
        totals = units * _renewed(first, failures, shape, generator)
    else:
        clocks = first**power
        totals = np.cumsum(clocks, axis=1) + (units - 1 - np.arange(failures)) * clocks
    reject = np.append(np.maximum.accumulate(table.reject)[1:], np.inf)
    accepted = []
    for scale in scales**power:
        passes = totals * scale > table.accept
        decided = (passes | (totals * scale <= reject)).argmax(axis=1)
        accepted.append(float(passes[np.arange(replicates), decided].mean()))
    return Outcome(accepted, [1 - chance for chance in accepted], replicates)


def _renewed(first: Floats, failures: int, shape: float, generator: np.random.Generator) -> Floats:
    """The first so many failures of positions whose first lives end at `first`. Later positions can't matter."""
    times, latest, block = first, first, -(-failures // first.shape[1])
    last_counted = np.full((len(first), 1), np.inf)
    while (open_ := np.flatnonzero((latest < last_counted).any(axis=0))).size:
        lives = generator.standard_exponential((len(first), open_.size, block)) ** (1 / shape)
        later = latest[:, open_, None] + np.cumsum(lives, axis=2)
        times = np.sort(np.hstack((times, later.reshape(len(first), -1))), axis=1)[:, :failures]
        latest, last_counted = later[:, :, -1], times[:, -1:]
    return times
