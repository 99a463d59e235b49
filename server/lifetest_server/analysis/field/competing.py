"""A unit's life under several independent failure modes."""

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.roots import least_positive
from lifetest_server.inference.joint import JointModel
from lifetest_server.inference.quantities import POSITIVE, REAL, UNIT, Quantity, constant


class CompetingModel(JointModel):
    """Each mode is repeated with the others' failures among its exits."""

    def reliability(self, time: float) -> Quantity:
        if time == 0 and self.truth.frame.family.log_time:
            return constant(1.0, UNIT)
        return Quantity(
            lambda theta: self._log_hazard_by(theta, time), lambda psi: np.exp(-np.exp(psi)), UNIT, False, pivotal=False
        )

    def life(self, probability: float) -> Quantity:
        frame, target = self.truth.frame, np.log1p(-probability)

        def gap(theta: Floats, y: Floats) -> Numeric:
            return np.log(-target) - self._log_hazard_by(theta, frame.to_time(y))

        def working(theta: Floats) -> Numeric:
            models = self.models(theta)
            low, high = (
                np.min([frame.standardise(model.life_at(target / shared)) for model in models], axis=0)
                for shared in (len(models), 1)
            )
            found = least_positive(lambda way: gap(theta, low + (way - 1) * (high - low)) <= 0, 1 + 0 * low, 2.0)
            return low + (found - 1) * (high - low)

        return Quantity(working, frame.to_time, POSITIVE if frame.family.log_time else REAL, pivotal=False, gap=gap)

    def _log_hazard_by(self, theta: Floats, time: Numeric) -> Numeric:
        return np.log(-sum(model.log_reliability(time) for model in self.models(theta)))
