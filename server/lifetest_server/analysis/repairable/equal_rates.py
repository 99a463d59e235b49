"""A test of whether the units of a fleet fail at one rate."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.analysis.repairable.histories import Fleet
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.estimate import Exactness
from lifetest_server.inference.simulation import Simulation

_DRAWS = 1_000_000
_FEWEST_REPLICATES, _MOST_REPLICATES = 199, 3_999


@dataclass(frozen=True)
class EqualRatesTest:
    statistic: float
    degrees_of_freedom: int
    p_value: float
    textbook_p_value: float
    exactness: Exactness


def compare_rates(fleet: Fleet, shape: float = 1.0) -> EqualRatesTest | None:
    """The likelihood ratio of one rate against one for each unit, set against fleets simulated at one rate.

    With a trend, `shape` is the power law's, and time is counted on the clock on which its rate is constant.
    """
    if len(fleet.ends) < 2 or fleet.failures < 2:
        return None
    order = np.lexsort((fleet.counts, fleet.ends, np.array(fleet.by_failure)))
    counts, stopped = fleet.counts[order], np.array(fleet.by_failure)[order]
    exposures = np.maximum((fleet.ends[order] / fleet.ends.max()) ** shape, 1e-300)
    statistic, generator = float(_likelihood_ratio(counts, exposures)), Simulation().generator()
    replicates = min(max(_DRAWS // len(counts), _FEWEST_REPLICATES), _MOST_REPLICATES)
    batches = np.array_split(np.arange(replicates), -(-replicates * len(counts) // _DRAWS))
    ratios = np.concatenate([_simulated(counts, exposures, stopped, len(batch), generator) for batch in batches])
    p_value = (1 + int((ratios >= statistic - 1e-9 * (1 + statistic)).sum())) / (1 + replicates)
    exactness = Exactness.EXACT if stopped.all() else Exactness.APPROXIMATE
    if not stopped.any() and (shape == 1 or exposures.min() == 1):
        exactness = Exactness.CONSERVATIVE
    textbook = float(special.chdtrc(len(counts) - 1, statistic))
    return EqualRatesTest(statistic, len(counts) - 1, p_value, textbook, exactness)


def _simulated(
    counts: Floats, exposures: Floats, stopped: Numeric, size: int, generator: np.random.Generator
) -> Numeric:
    """Units stopped at a time share out their failures by exposure, and the others take gamma times to their counts."""
    drawn_counts, drawn_exposures = np.tile(counts, (size, 1)), np.tile(exposures, (size, 1))
    if stopped.any():
        mtbf = exposures.sum() / counts.sum()
        drawn_exposures[:, stopped] = generator.gamma(counts[stopped], mtbf, (size, stopped.sum()))
        drawn_counts[:, ~stopped] = generator.poisson(exposures[~stopped] / mtbf, (size, (~stopped).sum()))
    else:
        drawn_counts[:] = generator.multinomial(int(counts.sum()), exposures / exposures.sum(), size)
    return _likelihood_ratio(drawn_counts, drawn_exposures)


def _likelihood_ratio(counts: Floats, exposures: Floats) -> Numeric:
    expected = exposures * counts.sum(axis=-1, keepdims=True) / exposures.sum(axis=-1, keepdims=True)
    return np.maximum(2 * special.rel_entr(counts, expected).sum(axis=-1), 0.0)
