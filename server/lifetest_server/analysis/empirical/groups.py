"""Tests whether groups have the same life: by ranks, and by likelihood ratio within a family."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

from lifetest_server.analysis import limits
from lifetest_server.analysis.empirical.log_rank import log_rank
from lifetest_server.analysis.empirical.ratios import LifeRatio, log_lives, ratios_of
from lifetest_server.analysis.life.fit import fit
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.basics.assumptions import INDEPENDENT, UNINFORMATIVE
from lifetest_server.basics.errors import InvalidInputError, NoFiniteEstimateError, NotApplicableError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Exactness, Sides
from lifetest_server.basics.prose import figure, listed, p_clause
from lifetest_server.distributions.families import FAMILIES, Distribution, Family
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.fitter import Solution, fit_or_none, solve
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.inference.linear_model import Cell, LinearModel
from lifetest_server.inference.nested import ChiSquareTest, NullReplicates, worth_simulating
from lifetest_server.inference.simulation import Simulation
from lifetest_server.samples.censoring import censoring_of, describe
from lifetest_server.samples.life_data import LifeData
from lifetest_server.samples.rounding import Grid, as_stated, grid_of, unheeded

_FEW_FAILURES = 15
_MOST_SIMULATED_GROUPS = 8


@dataclass(frozen=True)
class Group:
    name: str
    data: LifeData


@dataclass(frozen=True)
class GroupFit:
    name: str
    units: int
    failures: int
    model: LifeModel | None
    quantiles: Sequence[Estimate] = ()
    parameters: Mapping[str, Estimate] = field(default_factory=dict)


@dataclass(frozen=True)
class PairComparison:
    first: str
    second: str
    p_value: float
    adjusted_p_value: float
    exactness: Exactness | None


@dataclass(frozen=True)
class GroupComparison:
    summary: str
    log_rank: ChiSquareTest
    likelihood_ratio: ChiSquareTest
    groups: list[GroupFit]
    pairs: list[PairComparison]
    notes: list[str]
    assumptions: list[str]
    ratios: list[LifeRatio]
    assumed_resolution: float | None


def compare_groups(
    groups: Sequence[Group],
    distribution: Distribution = Distribution.WEIBULL,
    quantiles: Sequence[float] = (),
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
) -> GroupComparison:
    options = FitOptions(distribution, confidence=confidence, sides=sides, quantiles=quantiles)
    if confidence <= 0.5:
        raise InvalidInputError(f"must be above 0.5, got {figure(confidence)}", "confidence")
    limits.GROUPS.check(len(groups), "groups")
    if len(groups) < 2:
        raise InvalidInputError(f"give at least two, got {len(groups)}", "groups")
    limits.STEPS.check(sum(len(group.data.lower) for group in groups) * max(len(groups) // 4, 1), "groups")
    family = FAMILIES[distribution]
    solutions = [fit_or_none(group.data, family) for group in groups]
    by_ranks = ChiSquareTest.attempt(lambda: log_rank([group.data for group in groups]))
    stepped, grid = _with_steps_stated(groups)
    ratio = ChiSquareTest.attempt(lambda: _likelihood_ratio(groups, solutions, family))
    if grid and ratio.p_value is not None:
        of_steps = [fit_or_none(group.data, family) for group in stepped]
        allowed = ChiSquareTest.attempt(lambda: _likelihood_ratio(stepped, of_steps, family))
        ratio = ratio if allowed.p_value is None else replace(ratio, p_value=allowed.p_value)
    fits = [
        GroupFit(group.name, group.data.units, group.data.kinds().failed, solution.model if solution else None)
        for group, solution in zip(groups, solutions, strict=True)
    ]
    notes = [*([grid.question] if grid else []), *unheeded(*(group.data for group in stepped))]
    if ratio.exactness and (notes or any(grid_of(group.data) for group in groups)):
        ratio = replace(ratio, exactness=Exactness.APPROXIMATE)
    if min(own.failures for own in fits) < _FEW_FAILURES:
        notes.append(
            f"A group has fewer than {_FEW_FAILURES} failures. A test that finds no difference is then weak evidence "
            "that there is none, and the log-rank test's p-value may be a little too small."
        )
    pairs = _pairs(groups) if len(groups) > 2 and by_ranks.p_value is not None else []
    assumptions = [
        INDEPENDENT,
        UNINFORMATIVE,
        f"Each group's lives follow a {family.label} distribution. Only the log-rank test does not rest on that.",
    ]
    summary, step = _summary(by_ranks, ratio), grid.step if grid else None
    comparison = GroupComparison(summary, by_ranks, ratio, fits, pairs, notes, assumptions, [], step)
    return _with_lives(comparison, groups, options) if quantiles else comparison


def _with_steps_stated(groups: Sequence[Group]) -> tuple[Sequence[Group], Grid | None]:
    """The groups as if rounded to the nearest step, if their ties reveal one, and that step.

    One table has one way of recording, so the step is that of all its failures.
    """
    if any(group.data.resolution is not None or group.data.rounding for group in groups):
        return groups, None
    grid = grid_of(LifeData.joined([group.data for group in groups]))
    if grid is None:
        return groups, None
    stated = [replace(group.data, resolution=grid.step, rounding=grid.rounding) for group in groups]
    return [Group(group.name, data) for group, data in zip(groups, stated, strict=True)], grid


def _with_lives(comparison: GroupComparison, groups: Sequence[Group], options: FitOptions) -> GroupComparison:
    fits, notes, lives = [], list(comparison.notes), []
    for group, own in zip(groups, comparison.groups, strict=True):
        if own.model is None:
            notes.append(f"{group.name} has no {options.family.label} fit, and so no B-life or ratio.")
            fits.append(own)
            continue
        bounded = fit(group.data, options, with_error=True)
        fits.append(replace(own, quantiles=bounded.quantiles, parameters=bounded.parameters))
        notes += [f"{group.name}: {note}" for note in bounded.notes if note not in comparison.notes]
        lives.append((group.name, log_lives(group.data, options, bounded)))
    ratios = [
        LifeRatio(name, lives[0][0], ratio)
        for name, own_lives in lives[1:]
        for ratio in ratios_of(own_lives, lives[0][1], options.level)
    ]
    return replace(comparison, groups=fits, notes=notes, ratios=ratios)


def _likelihood_ratio(groups: Sequence[Group], solutions: Sequence[Solution | None], family: Family) -> ChiSquareTest:
    if lacking := [group.name for group, solution in zip(groups, solutions, strict=True) if solution is None]:
        raise NoFiniteEstimateError(f"no {family.label} fit exists for {listed(lacking)} alone")
    pooled = solve(LifeData.joined([as_stated(group.data) for group in groups]), family)
    separate = sum(solution.log_likelihood for solution in solutions if solution)
    test = ChiSquareTest.of(2 * (separate - pooled.log_likelihood), pooled.parameter_count * (len(groups) - 1))
    if not worth_simulating([group.data.kinds().failed for group in groups]):
        return test
    rows = [(group.data, sorted_for(group.data, family)) for group in groups]
    model = LinearModel(pooled, [Cell(censoring_of(data, kinds, describe(data, kinds))) for data, kinds in rows])
    replicates = NullReplicates(model, pooled.shape_known, Simulation(), test.statistic or 0.0)
    return replicates.judged(test, lambda null: null.separate - null.smallest)


def _pairs(groups: Sequence[Group]) -> list[PairComparison]:
    from statsmodels.stats.multitest import multipletests

    tested = []
    for pair in combinations(groups, 2):
        try:
            test = log_rank([group.data for group in pair], simulate=len(groups) <= _MOST_SIMULATED_GROUPS)
            tested.append((pair[0].name, pair[1].name, test))
        except NotApplicableError:
            continue
    adjusted = multipletests([test.p_value for *_, test in tested], method="holm")[1]
    return [
        PairComparison(first, second, test.p_value or 0.0, float(p_value), test.exactness)
        for (first, second, test), p_value in zip(tested, adjusted, strict=True)
    ]


def _summary(by_ranks: ChiSquareTest, ratio: ChiSquareTest) -> str:
    verdicts = [
        f"the {name} test finds {'a' if test.p_value <= 0.05 else 'no'} difference ({p_clause(test.p_value)})"
        for name, test in (("log-rank", by_ranks), ("likelihood-ratio", ratio))
        if test.p_value is not None
    ]
    return f"At the 5% level, {listed(verdicts)}." if verdicts else "Neither test is defined for these data."
