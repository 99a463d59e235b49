"""Do counts of failures differ by more than one Poisson rate would make them?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.analysis import limits
from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, NotApplicableError
from lifetest_server.basics.prose import p_clause
from lifetest_server.inference.simulation import Simulation

_DRAWS, _MOST_REPLICATES = 4_000_000, 19_999
# From this least expected count on, the chi-square law is as good as the simulation.
_LARGE = 50
_SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class UnitCount:
    name: str = ""
    failures: int | None = None
    exposure: float | None = None


@dataclass(frozen=True)
class Dispersion:
    summary: str
    mean: float
    variance: float
    statistic: float
    degrees_of_freedom: int
    p_value: float
    textbook_p_value: float
    expected: list[float]
    assumptions: list[str]


def compare_counts(units: Sequence[UnitCount] = ()) -> Dispersion:
    limits.COUNTED_UNITS.check(len(units), "units")
    if len(units) < 2:
        raise InvalidInputError("must be two or more, to be compared", "units")
    counts = np.array(
        checks.each(checks.non_negative, [unit.failures for unit in units], "units.failures"), dtype=float
    )
    given = [unit.exposure for unit in units]
    shares = (
        np.array(checks.each(checks.positive, given, "units.exposure")) if set(given) != {None} else np.ones(len(units))
    )
    if counts.sum() < 2:
        raise NotApplicableError("fewer than two failures can't show a difference", "units")
    shares = shares / shares.sum()
    expected = counts.sum() * shares
    statistic = float(((counts - expected) ** 2 / expected).sum())
    p_value = textbook = float(special.chdtrc(len(units) - 1, statistic))
    if expected.min() < _LARGE:
        replicates = min(_DRAWS // len(units), _MOST_REPLICATES)
        drawn = Simulation().generator().multinomial(int(counts.sum()), shares, replicates)
        as_large = ((drawn - expected) ** 2 / expected).sum(axis=1) >= statistic * (1 - 1e-9)
        p_value = (1 + int(as_large.sum())) / (1 + replicates)
    summary = (
        f"The counts differ by more than chance ({p_clause(p_value)}): the rates differ, or failures come in bursts."
        if p_value <= _SIGNIFICANCE
        else f"The counts show no more difference than one rate would give ({p_clause(p_value)})."
    )
    exposure = "Each unit had the same exposure" if set(given) == {None} else "Failures are in proportion to exposure"
    assumptions = [f"{exposure}, which did not depend on its failures."]
    return Dispersion(
        summary,
        counts.mean(),
        counts.var(ddof=1),
        statistic,
        len(units) - 1,
        p_value,
        textbook,
        expected.tolist(),
        assumptions,
    )
