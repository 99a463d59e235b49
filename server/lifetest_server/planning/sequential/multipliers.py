"""Solves for the two multipliers at which the best boundaries have exactly the risks asked for."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.planning.requirement import Risks
from lifetest_server.planning.sequential.walk import Table, walk

_LONGEST_STEP = 1.5
_HALVINGS = 12
_MOST_ROWS_TRIED = 25_000
_HIGHEST_LOG_PRICE = 60.0


@dataclass(frozen=True)
class Candidate:
    table: Table
    risks: Risks
    mean_length: float


def assess(table: Table, rates: Floats) -> Candidate:
    """`rates` are the failures per unit of length at the acceptable and the rejectable level."""
    outcomes = walk(table, rates)
    risks = Risks(float(outcomes.rejected[0].sum()), float(outcomes.accepted[1].sum()))
    return Candidate(table, risks, float((outcomes.expected_failures / rates).mean()))


@dataclass
class PriceSearch:
    """Newton's method on the logs of the multipliers. It remembers every plan that it tries."""

    boundaries: Callable[[float, float], Table]
    rates: Floats
    tried: list[Candidate] = field(default_factory=list)

    @property
    def spent(self) -> bool:
        return sum(len(candidate.table.accept) for candidate in self.tried) > _MOST_ROWS_TRIED

    def first_guess(self, risks: Risks, trials: bool) -> Floats:
        """From Wald's approximation to the expected lengths, whose slope in each risk is its price."""
        good, bad = self.rates
        drop = math.log(bad / good)
        drift = math.log1p(-good) - math.log1p(-bad) if trials else bad - good
        at_good = drift * (1 - good * trials) - good * drop
        at_bad = bad * drop - drift * (1 - bad * trials)
        return np.log([1.5 / (risks.producer * at_bad), 1.5 / (risks.consumer * at_good)])

    def at(self, log_prices: Floats) -> Candidate:
        table = self.boundaries(*np.exp(np.clip(log_prices, 0.01, _HIGHEST_LOG_PRICE)))
        candidate = assess(table, self.rates) if table.accept[0] > 0 else Candidate(table, Risks(0.0, 1.0), 0.0)
        self.tried.append(candidate)
        return candidate

    def solve(self, start: Floats, target: Risks, tolerance: float, difference: float, rounds: int = 25) -> Floats:
        """The log-multipliers with the risks nearest the target. `difference` is the step of the derivatives.

        The risks turn sharply where a row opens, which stalls Newton's method. But the excess risks are
        the gradient of a concave dual function, so a poor step is replaced by a climb along its line.
        """
        wanted = np.array([target.producer, target.consumer])

        def error(log_prices: Floats) -> Floats:
            risks = self.at(log_prices).risks
            excess: Floats = np.log(np.maximum(np.array([risks.producer, risks.consumer]) / wanted, 1e-30))
            return excess

        def rise(log_prices: Floats, residual: Floats, step: Floats) -> float:
            return float(np.exp(log_prices) * wanted * np.expm1(residual) @ step)

        point, residual, slopes = start, error(start), None
        for _ in range(rounds):
            if np.abs(residual).max() < tolerance or self.spent:
                break
            if slopes is None:
                slopes = np.array([error(point + difference * axis) - residual for axis in np.eye(2)]).T / difference
            # A little of the plain rule, that a risk falls as its price rises, keeps flat stretches solvable.
            step: Numeric = -np.linalg.lstsq(slopes - 1e-5 * np.eye(2), residual)[0]
            step = step if rise(point, residual, step) > 0 else residual.copy()
            step *= min(1.0, _LONGEST_STEP / max(float(np.abs(step).max()), 1e-300))
            reached = error(point + step)
            if reached @ reached < 0.5 * residual @ residual:
                slopes = slopes + np.outer(reached - residual - slopes @ step, step) / (step @ step)
                point, residual = point + step, reached
                continue
            first = rise(point, residual, step)
            low, high, share, slope = 0.0, 1.0, 1.0, rise(point + step, reached, step)
            for _ in range(_HALVINGS if slope < 0 else 0):
                if abs(slope) < 0.2 * first:
                    break
                share = (low + high) / 2
                reached = error(point + share * step)
                slope = rise(point + share * step, reached, step)
                low, high = (share, high) if slope > 0 else (low, share)
            point, residual, slopes = point + share * step, reached, None
        return point

    def best(self, risks: Risks) -> Candidate | None:
        holding = (candidate for candidate in self.tried if candidate.risks.within(risks))
        return min(holding, key=lambda candidate: candidate.mean_length, default=None)
