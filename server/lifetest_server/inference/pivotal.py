"""Exact bounds for complete, failure-stopped and progressively censored samples.

There the errors of the estimates, in units of the estimated sigma, have a law that depends only on
the family and the scheme. Simulating it once gives, for any data, the parameters that each draw implies.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from lifetest_server.basics.arrays import Floats
from lifetest_server.distributions.laws import Law
from lifetest_server.fitting.fitter import Solution
from lifetest_server.inference.drawing import AS_DRAWN, draw
from lifetest_server.inference.quantities import Quantity
from lifetest_server.inference.simulation import Simulation, refit
from lifetest_server.samples.designs import Progressive, Watched


def default_replicates(failures: int) -> int:
    return min(max(700_000 // failures, 4_000), 20_000)


def as_progressive(censoring: Watched | Progressive) -> Progressive:
    if isinstance(censoring, Progressive):
        return censoring
    failures = censoring.stop_failures
    return Progressive(censoring.units, (0,) * (failures - 1) + (censoring.units - failures,))


@lru_cache(maxsize=64)
def pivots(law: Law, scheme: Progressive, shape_known: bool, simulation: Simulation) -> Floats:
    """The estimates of theta from standard samples under the scheme."""
    assert simulation.replicates is not None
    samples = draw(scheme, law, AS_DRAWN, simulation.replicates, simulation.generator())
    return refit(samples, law, AS_DRAWN, shape_known).maximum.theta


def implied_parameters(solution: Solution, standard_fits: Floats) -> Floats:
    (a, b), (drawn_a, drawn_b) = solution.theta[:, 0], standard_fits
    return np.array(((a - drawn_a) / drawn_b, b / drawn_b))


def pivotal_ends(solution: Solution, quantities: Sequence[Quantity], standard_fits: Floats, tail: float) -> Floats:
    implied = implied_parameters(solution, standard_fits)
    return np.array([tail_points(quantity.working(implied), tail) for quantity in quantities])


def tail_points(draws: Floats, tail: float) -> Floats:
    """The order statistics that leave `tail` of the law below and above them, on average."""
    ranks = tail_ranks(len(draws), tail)
    return np.partition(draws, ranks)[ranks]


def tail_ranks(count: int, tail: float) -> list[int]:
    rank = min(max(round(tail * (count + 1)) - 1, 0), count - 1)
    return [rank, count - 1 - rank]
