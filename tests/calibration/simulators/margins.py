"""Tolerance limits, and stress against strength."""

from dataclasses import dataclass

from scipy import integrate

from lifetest import LifeData
from tests.calibration.checks import Bounds, Reading, Simulator


@dataclass(frozen=True)
class _Content:
    """Limits at 95% confidence are wrong when they hold less than their share."""

    law: object
    share: float
    path = "EstimateToleranceResponse.lower"
    label = "share held"

    def read(self, response, hidden):
        return Reading((self.law.cdf(response.upper) - self.law.cdf(response.lower) < self.share,), False)


def tolerance(truth, units, sides):
    def ask(client, draw):
        data = LifeData(truth.law.rvs(units, random_state=draw))
        return client.estimate_tolerance(data, content=0.9, confidence=0.95, sides=sides, distribution=truth.family)

    return Simulator(f"{truth}, {units} units, {sides}", ask, [_Content(truth.law, 0.9)])


def interference(stress, strength, of_stress, of_strength):
    """With no design, the law of the stress is given."""
    chance = integrate.quad(lambda share: strength.law.cdf(stress.law.ppf(share)), 0, 1, limit=200)[0]

    def ask(client, draw):
        load = of_stress.sample(stress.law, draw) if of_stress else (stress.family, stress.parameters)
        families = {"stress_distribution": of_stress and stress.family, "strength_distribution": strength.family}
        return client.analyze_stress_strength(load, of_strength.sample(strength.law, draw), **families)

    checks = [Bounds("AnalyzeStressStrengthResponse.failure", f"a chance of {chance:.2g}", chance)]
    return Simulator(f"{stress}, {of_stress or 'given'}; against {strength}, {of_strength}", ask, checks)
