"""Ranks the families on one sample by AICc, beside their fit tests."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from lifetest_server.analysis.goodness.recommendation import plausible_families, recommended_family, spanning
from lifetest_server.analysis.goodness.testing import (
    DISCERNING_FAILURES,
    GoodnessOptions,
    p_values_for_ranking,
    small_sample_note,
)
from lifetest_server.analysis.life.assumptions import about_observation
from lifetest_server.analysis.life.fit import fit as fit_sample
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.analysis.life.result import information_criteria
from lifetest_server.basics import checks
from lifetest_server.basics.assumptions import LEVEL
from lifetest_server.basics.errors import LimitExceededError, RefusalError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Exactness, Sides
from lifetest_server.basics.prose import figure, listed, p_clause, percent
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.fitter import solve
from lifetest_server.inference.simulation import Simulation
from lifetest_server.samples.censoring import Sample, describe
from lifetest_server.samples.life_data import LifeData
from lifetest_server.samples.rounding import grid_of, unheeded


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
    exactness: Exactness | None = None
    plausible: bool = False
    quantiles: Sequence[Estimate] = ()


@dataclass(frozen=True)
class Ranking:
    summary: str
    sample: Sample
    fits: list[RankedFit]
    notes: list[str]
    assumptions: list[str]
    recommended: Distribution
    plausible: list[Distribution]
    quantiles: list[Estimate]
    confidence: float


def rank_distributions(
    data: LifeData,
    distributions: Sequence[Distribution] = tuple(Distribution),
    skip_tests: bool = False,
    replicates: int | None = None,
    seed: int | None = None,
    quantiles: Sequence[float] = (),
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
) -> Ranking:
    Simulation(replicates, seed)
    asked = FitOptions(
        quantiles=quantiles or (() if skip_tests else (0.1,)), confidence=confidence, sides=sides, seed=seed
    )
    sample = describe(data, data.kinds())
    # The fit tests need to know how many units were at risk.
    options = None if skip_tests or data.seen_until is not None else GoodnessOptions(replicates=replicates, seed=seed)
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
    if (grid := grid_of(data)) and grid.assumed:
        notes.insert(0, grid.question)
    else:
        notes[:0] = unheeded(data)
    plausible = plausible_families([(fit.model, fit.log_likelihood or 0.0) for fit in fits if fit.model])
    recommended = recommended_family(plausible)
    fits = [_with_lives(fit, data, asked) if fit.distribution in plausible else fit for fit in fits]
    own = next(fit.quantiles for fit in fits if fit.distribution == recommended)
    lives = [spanning(life, [fit.quantiles[row] for fit in fits if fit.plausible]) for row, life in enumerate(own)]
    assumptions = ["Lives follow one of the families that were ranked.", *about_observation(data, sample)]
    summary = _advice(recommended, plausible, lives, asked, data.time_unit)
    summary += f" The {FAMILIES[fits[0].distribution].label} distribution ranks first by AICc."
    summary = _warning(next(fit for fit in fits if fit.distribution == recommended)) + summary
    return Ranking(summary, sample, fits + refused, notes, assumptions, recommended, plausible, lives, confidence)


def _with_lives(ranked: RankedFit, data: LifeData, asked: FitOptions) -> RankedFit:
    lives = fit_sample(data, replace(asked, distribution=ranked.distribution)).quantiles if asked.quantiles else []
    return replace(ranked, plausible=True, quantiles=lives)


def _entry(data: LifeData, distribution: Distribution, options: GoodnessOptions | None) -> RankedFit:
    try:
        solution = solve(data, FAMILIES[distribution])
    except LimitExceededError:
        raise
    except RefusalError as refusal:
        return RankedFit(distribution, error=refusal)
    criteria = information_criteria(solution.log_likelihood, solution.parameter_count, data.units)
    tests = p_values_for_ranking(data, replace(options, distribution=distribution), solution) if options else []
    p_values: dict[str, Any] = {f"{result.test}_p": result.p_value for result in tests}
    exactness = max((result.exactness for result in tests if result.exactness), key=list(Exactness).index, default=None)
    return RankedFit(
        distribution, solution.log_likelihood, *criteria, model=solution.model, exactness=exactness, **p_values
    )


def _criterion(fit: RankedFit) -> float:
    return math.inf if fit.aicc is None else fit.aicc


def _advice(
    recommended: Distribution,
    plausible: Sequence[Distribution],
    lives: Sequence[Estimate],
    asked: FitOptions,
    unit: str,
) -> str:
    text = f"Use the {FAMILIES[recommended].label} distribution"
    others = [FAMILIES[name].label for name in plausible if name != recommended]
    text += f"; the data can't rule out the {listed(others)}." if others else "."
    for life in sorted(lives, key=lambda life: life.probability != 0.1)[:1]:
        span = asked.level.span(figure(life.lower or 0.0, 4), figure(life.upper or 0.0, 4))
        text += (
            f" B{figure(100 * (life.probability or 0))} is {f'{figure(life.value, 4)} {unit}'.rstrip()}, and "
            f"{span}{' across these families' * bool(others)} with {percent(asked.confidence)} confidence."
        )
    return text


def _warning(recommended: RankedFit) -> str:
    if (p_value := recommended.anderson_darling_p) is None or p_value > LEVEL:
        return ""
    return (
        f"The Anderson–Darling test rejects even the recommended family ({p_clause(p_value)}), so look for mixed "
        "populations or failure modes before relying on what follows. "
    )
