"""A fit with covariates, read at any condition."""

from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.analysis.accelerated.design import Design
from lifetest_server.basics.arrays import Floats
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.standardised import Frame
from lifetest_server.inference.quantities import POSITIVE, Quantity, along, constant, linear


@dataclass(frozen=True)
class Fitted:
    design: Design
    solution: Solution

    def weights(self, condition: Floats) -> Floats:
        return np.append(1.0, self.design.standardised(condition))

    def frame(self, condition: Floats) -> Frame:
        return replace(self.solution.frame, centre=self.solution.frame.centre + self.design.offsets(condition))

    def model(self, condition: Floats) -> LifeModel:
        theta = self.solution.theta[:, 0]
        return self.frame(condition).model(np.array([self.weights(condition) @ theta[:-1], theta[-1]]))

    def at(self, condition: Floats, quantity: Quantity) -> Quantity:
        """`quantity` is one of `frame(condition)`."""
        return along(quantity, self.weights(condition))

    def ratio(self, condition: Floats, other: Floats) -> Quantity:
        """Life at one condition over life at the other."""
        if (condition == other).all():
            return constant(1.0, POSITIVE)
        spread, fixed = self.solution.frame.spread, self.design.offsets(condition) - self.design.offsets(other)
        ratio = linear(lambda psi: np.exp(spread * psi + fixed), POSITIVE)
        return along(ratio, self.weights(condition) - self.weights(other))
