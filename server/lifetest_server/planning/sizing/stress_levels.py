"""The precision of a B-life in use for any allocation of units to stress levels, and the best allocation.

All is on the standardised scale of life, where a level is its position and the time at which its test ends.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.distributions.laws import Law
from lifetest_server.inference.drawing import draw, simulated_rows
from lifetest_server.inference.linear_model import joint_likelihood, settle_the_law
from lifetest_server.inference.simulation import Simulation, refit_usable
from lifetest_server.planning.sizing.information import unit_information
from lifetest_server.samples.designs import Watched

_GRID, _ROUNDS = 17, 6
_SIMULATED_ROWS = 80_000
_FEWEST_REPLICATES, _MOST_REPLICATES = 200, 2_000


@dataclass(frozen=True)
class Allocation:
    positions: Floats
    ends: Floats
    units: Floats


@dataclass(frozen=True)
class Outlook:
    law: Law
    z: float  # of the B-life
    end_at: Callable[[Numeric], Numeric]

    def information(self, positions: Floats, ends: Floats) -> Floats:
        """One unit's, about the location in use, its slope and the scale: (levels, 3, 3)."""
        design = np.zeros((len(positions), 3, 2))
        design[:, 0, 0], design[:, 1, 0], design[:, 2, 1] = 1.0, positions, 1.0
        information: Floats = design @ unit_information(self.law, ends) @ design.transpose(0, 2, 1)
        return information

    def variances(self, information: Floats) -> Numeric:
        gradient = np.array([1.0, 0.0, -self.z])
        regular = np.isfinite(information).all(axis=(-2, -1)) & (np.linalg.det(information) != 0)
        found = np.linalg.inv(np.where(regular[..., None, None], information, np.eye(3))) @ gradient @ gradient
        return np.where(regular & (found > 0), found, np.inf)

    def variance(self, allocation: Allocation) -> float:
        each = self.information(allocation.positions, allocation.ends)
        return float(self.variances(np.tensordot(allocation.units, each, 1)))

    def simulated_errors(self, allocation: Allocation, simulation: Simulation) -> tuple[Floats, int]:
        """The errors of the B-life in those simulated tests that have an estimate, and the number of all."""
        # Time counts from the end of the test. Eyring's law bends the levels off a line, which shifts no error.
        slope, start = np.polyfit(allocation.positions, -allocation.ends, 1)
        cells = [
            (
                Watched(int(units), int(units), np.array([end + start + slope * at]), np.ones(1)),
                np.array([start + slope * at, 1.0]),
            )
            for at, end, units in zip(allocation.positions, allocation.ends, allocation.units, strict=True)
        ]
        rows = sum(simulated_rows(design, self.law, theta) for design, theta in cells)
        count, generator = (
            min(max(_SIMULATED_ROWS // rows, _FEWEST_REPLICATES), _MOST_REPLICATES),
            simulation.generator(),
        )
        drawn = [draw(design, self.law, theta, count, generator) for design, theta in cells]
        covariates = list(allocation.positions[:, None])
        likelihood, truth = joint_likelihood(self.law, drawn, covariates), np.array([start, slope, 1.0])
        location, _, b = refit_usable(likelihood, settle_the_law(drawn, covariates), truth, False).maximum.theta
        return (location + self.z) / b - start - self.z, count


def best_allocation(outlook: Outlook, middle_share: float) -> tuple[float, float]:
    """The position of the lowest level and its share of the units, on a grid that closes in on the least variance."""
    low, high = np.array([0.0, 0.02]), np.array([0.98, 0.98 - middle_share])
    least, most = low, high
    (top,) = outlook.information(np.ones(1), outlook.end_at(np.ones(1)))
    for _ in range(_ROUNDS):
        positions, shares = np.linspace(low, high, _GRID).T
        lowest, middle = (
            outlook.information(at, outlook.end_at(at))[:, None] for at in (positions, (positions + 1) / 2)
        )
        share = shares[:, None, None]
        variances = outlook.variances(share * lowest + middle_share * middle + (1 - middle_share - share) * top)
        row, column = np.unravel_index(np.argmin(variances), (_GRID, _GRID))
        best, reach = np.array([positions[row], shares[column]]), 2 * (high - low) / (_GRID - 1)
        low, high = np.maximum(best - reach, least), np.minimum(best + reach, most)
    return float(best[0]), float(best[1])
