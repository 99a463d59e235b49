"""Ranks the families on one sample by AICc, beside their fit tests."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from lifetest_server.analysis.goodness.testing import (
    DISCERNING_FAILURES,
    GoodnessOptions,
    goodness_of_fit,
    small_sample_note,
)
from lifetest_server.analysis.life.result import information_criteria
from lifetest_server.basics import checks
from lifetest_server.basics.errors import LimitExceededError, RefusalError
from lifetest_server.basics.prose import figure, listed
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.fitter import solve
from lifetest_server.inference.simulation import Simulation
from lifetest_server.samples.censoring import Sample, describe
from lifetest_server.samples.life_data import LifeData

_REPLICATES = 1_000
# Within this much of the lowest AICc, a family has about as much support as the best.
_CLOSE = 2.0


@dataclass(frozen=True)
class RankedFit:
    distribution: Distribution
    log_likelihood: float | None = None
    aicc: float | None = None
    bic: float | None = None
    weight: float | None = None
    anderson_darling_p: float | None = None
    kolmogorov_p: float | None = None
    cramer_von_mises_p: float | None = None
    chi_square_p: float | None = None
    model: LifeModel | None = None
    error: RefusalError | None = None


@dataclass(frozen=True)
class Ranking:
    summary: str
    sample: Sample
    fits: list[RankedFit]
    notes: list[str]


def rank_distributions(
    data: LifeData,
    distributions: Sequence[Distribution] = tuple(Distribution),
    skip_tests: bool = False,
    replicates: int | None = None,
    seed: int | None = None,
) -> Ranking:
    Simulation(replicates, seed)
    sample = describe(data, data.kinds())
    options = None if skip_tests else GoodnessOptions(replicates=replicates, seed=seed)
    chosen = dict.fromkeys(checks.each(checks.given, distributions, "distributions"))
    entries = [_entry(data, distribution, options) for distribution in chosen]
    fits = sorted((fit for fit in entries if not fit.error), key=lambda fit: (_criterion(fit), fit.bic))
    refused = [fit for fit in entries if fit.error]
    if not fits and refused[0].error:
        raise refused[0].error
    support = [math.exp((_criterion(fits[0]) - fit.aicc) / 2) if fit.aicc is not None else 0.0 for fit in fits]
    fits = [
        replace(fit, weight=share / sum(support) if share else None) for fit, share in zip(fits, support, strict=True)
    ]
    notes = [small_sample_note(sample.failures)] if sample.failures < DISCERNING_FAILURES else []
    return Ranking(_summary(fits), sample, fits + refused, notes)


def _entry(data: LifeData, distribution: Distribution, options: GoodnessOptions | None) -> RankedFit:
    try:
        solution = solve(data, FAMILIES[distribution])
    except LimitExceededError:
        raise
    except RefusalError as refusal:
        return RankedFit(distribution, error=refusal)
    criteria = information_criteria(solution.log_likelihood, solution.parameter_count, data.units)
    tests = goodness_of_fit(data, replace(options, distribution=distribution), _REPLICATES).tests if options else []
    p_values: dict[str, Any] = {f"{result.test}_p": result.p_value for result in tests}
    return RankedFit(distribution, solution.log_likelihood, *criteria, model=solution.model, **p_values)


def _criterion(fit: RankedFit) -> float:
    return math.inf if fit.aicc is None else fit.aicc


def _summary(fits: Sequence[RankedFit]) -> str:
    best, *others = fits
    text = f"The {FAMILIES[best.distribution].label} distribution ranks first"
    if close := [FAMILIES[fit.distribution].label for fit in others if not _criterion(fit) > _criterion(best) + _CLOSE]:
        text += f", but the data can't tell it from the {listed(close)}"
    if best.anderson_darling_p is not None and best.anderson_darling_p <= 0.05:
        text += f"; even so, the Anderson–Darling test rejects it (p = {figure(best.anderson_darling_p, 2)})"
    return text + "."
