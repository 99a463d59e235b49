"""The law of the times at which units leave a test, which is seen only for those that did not fail first."""

import math

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.samples.life_data import Tally


def exit_law(failures: Tally, suspensions: Tally) -> tuple[Floats, Floats]:
    """The exits and their chances: the product-limit estimate with the roles of failure and exit swapped."""
    exits, leaving = suspensions.times, suspensions.counts
    failed_by = np.append(0.0, np.cumsum(failures.counts))[np.searchsorted(failures.times, exits, "right")]
    present = np.cumsum(leaving[::-1])[::-1] + failures.total - failed_by
    shares, stays = product_limit(leaving, present)
    return (np.append(exits, math.inf), np.append(shares, stays)) if stays > 0 else (exits, shares)


def product_limit(leaving: Floats, present: Floats) -> tuple[Floats, float]:
    """The chance to leave at each time, and to stay beyond the last."""
    staying = np.append(1.0, np.cumprod(1 - leaving / np.maximum(present, 1)))
    return -np.diff(staying), float(staying[-1])
