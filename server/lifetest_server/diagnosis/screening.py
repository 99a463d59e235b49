"""A screen that is trained on measured units, and judged on each of them by a rule that never saw it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Flags, Floats
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Level
from lifetest_server.basics.prose import counted, p_clause, percent
from lifetest_server.diagnosis import limits
from lifetest_server.diagnosis.screening_limits import Stakes
from lifetest_server.diagnosis.screening_rules import ScreeningRule, pooled_covariance, scorer
from lifetest_server.inference.counts import fraction_ends
from lifetest_server.inference.quantities import UNIT
from lifetest_server.inference.simulation import Simulation
from lifetest_server.inference.tested import Draws, Test, Trials
from lifetest_server.inference.uncertainty import Uncertainty

FEWEST = 3
_SHUFFLES, _SIGNIFICANCE = 399, 0.05
# A new unit is unusual so many standard deviations beyond all the training units.
_UNUSUAL = 2.0


@dataclass(frozen=True)
class MeasuredUnit:
    name: str = ""
    values: Sequence[float] = ()
    bad: bool | None = None


@dataclass(frozen=True)
class UnitScore:
    name: str
    score: float
    passes: bool
    unusual: bool


@dataclass(frozen=True)
class Screen:
    summary: str
    better_than_chance: bool
    p_value: float
    threshold: float
    good_units: int
    bad_units: int
    false_rejects: int
    escapes: int
    training_errors: int
    good_rejected: Estimate
    bad_passed: Estimate
    share_shipped: Estimate
    bad_share_shipped: Estimate | None
    cost: float | None
    cost_without: float | None
    units: list[UnitScore]
    weights: list[float]
    constant: float | None
    notes: list[str]
    assumptions: list[str]


def screen_units(
    features: Sequence[str] = (),
    units: Sequence[MeasuredUnit] = (),
    rule: ScreeningRule = ScreeningRule.LINEAR,
    bad_share: float | None = None,
    escape_cost: float | None = None,
    reject_cost: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
) -> Screen:
    level, (names, table) = Level(confidence), _table(features, units)
    known = np.array([unit.bad is not None for unit in units])
    x, bad = table[known], np.array([unit.bad for unit in units if unit.bad is not None], dtype=bool)
    _check_training(x, bad, names, rule)
    share = float(bad.mean()) if bad_share is None else checks.fraction(bad_share, "bad_share")
    stakes = None if (escape_cost, reject_cost) == (None, None) else Stakes.of(share, escape_cost, reject_cost)
    lean = stakes.threshold if stakes else 0.0
    threshold, scores = lean * (rule != ScreeningRule.POTENTIAL), scorer(rule, x, table, lean)(bad)
    training_errors = int(((scores[known] >= threshold) == bad).sum())
    others = ~np.eye(len(x), dtype=bool)
    scores[known] = [scorer(rule, x[rest], x[~rest], lean)(bad[rest])[0] for rest in others]
    passed = scores[known] >= threshold
    good, faulty = (
        Trials(int((~bad).sum()), int((~passed & ~bad).sum())),
        Trials(int(bad.sum()), int((passed & bad).sum())),
    )
    rejected, escaped = _share(good, level), _share(faulty, level)
    shipped, bad_shipped = _share(Trials(len(x), int(passed.sum())), level), None
    if bad_share is not None:
        shipped, bad_shipped = _in_production(good, faulty, share, level)
    elif passed.any():
        bad_shipped = _share(Trials(int(passed.sum()), faulty.failures), level)
    p_value = _p_value(rule, x, bad)
    better = p_value <= _SIGNIFICANCE and rejected.value + escaped.value < 1
    reach = _UNUSUAL * x.std(axis=0, ddof=1)
    unusual = ((table < x.min(axis=0) - reach) | (table > x.max(axis=0) + reach)).any(axis=1)
    cost = stakes.cost(rejected.value, escaped.value) if stakes else None
    notes = [f"New units far outside the training units, where a verdict is a guess: {unusual.sum():,}."] * bool(
        unusual.any()
    )
    if stakes and cost is not None and cost >= stakes.cost_without:
        notes.append(f"At these costs the screen does not pay: {stakes.best_without} costs no more.")
    if not stakes:
        notes.append("With no costs given, a unit passes if it is more like the good units than the bad.")
    constant, *weights = _coefficients(x, bad) if rule == ScreeningRule.LINEAR else (None,)
    source = "is as given" if bad_share else f"is {percent(share)}, as among the training units"
    return Screen(
        _summary(better, p_value, share, shipped, bad_shipped, scores[~known] >= threshold, level),
        better,
        p_value,
        threshold,
        good.trials,
        faulty.trials,
        good.failures,
        faulty.failures,
        training_errors,
        rejected,
        escaped,
        shipped,
        bad_shipped,
        cost,
        stakes.cost_without if stakes else None,
        [
            UnitScore(unit.name or str(at + 1), score, score >= threshold, odd)
            for at, (unit, score, odd) in enumerate(zip(units, scores.tolist(), unusual.tolist(), strict=True))
        ],
        weights,
        constant,
        notes,
        [
            f"New units are like the training units, and the share of bad ones {source}.",
            "Each training unit was judged by a rule trained without it. The bounds take those verdicts as "
            "independent, so they are approximate.",
            "The rule and the features were chosen before looking. The best of several tries looks better than it is.",
        ],
    )


def _table(features: Sequence[str], units: Sequence[MeasuredUnit]) -> tuple[list[str], Floats]:
    limits.SCREENED_UNITS.check(len(checks.given(units or None, "units")), "units")
    names = list(features) or [f"feature {at + 1}" for at in range(len(units[0].values))]
    limits.FEATURES.check(len(checks.given(names or None, "features")), "features")
    for number, unit in enumerate(units, start=1):
        with within(f"units[{unit.name or number}]"):
            if len(checks.each(checks.finite, unit.values, "values")) != len(names):
                raise InvalidInputError(f"has {len(unit.values)} for {counted(len(names), 'feature')}", "values")
    return names, np.array([unit.values for unit in units])


def _check_training(x: Floats, bad: Flags, names: Sequence[str], rule: ScreeningRule) -> None:
    limits.TRAINING_UNITS.check(len(x), "units")
    classes = {"good": x[~bad], "bad": x[bad]}
    for fate, own in classes.items():
        if len(own) < FEWEST:
            raise InvalidInputError(
                f"has {counted(len(own), f'{fate} unit')}, and a class needs at least three", "units"
            )
    checked = {"training": x, **(classes if rule == ScreeningRule.NAIVE_BAYES else {})}
    for which, own in checked.items():
        if (constant := np.ptp(own, axis=0) == 0).any():
            advice = "leave it out" + ", or use the linear rule" * (own is not x)
            raise InvalidInputError(
                f"{names[int(constant.argmax())]!r} is constant over the {which} units; {advice}", "features"
            )
    if rule != ScreeningRule.LINEAR:
        return
    if len(x) < len(names) + FEWEST:
        problem = f"are {len(names)}, which is too many for the linear rule with {len(x)} training units"
        raise InvalidInputError(f"{problem}; leave some out, or use naive_bayes", "features")
    covariance = pooled_covariance(*(own / x.std(axis=0) for own in classes.values()))
    for count, name in enumerate(names, start=1):
        if np.linalg.eigvalsh(covariance[:count, :count])[0] < 1e-10:
            raise InvalidInputError(
                f"{name!r} follows exactly from the fate or the features before it; leave it out", "features"
            )


def _p_value(rule: ScreeningRule, x: Floats, bad: Flags) -> float:
    """The gap between the classes' mean scores, against that with shuffled fates. The test is exact."""
    scores, generator = scorer(rule, x, x, 0.0), Simulation().generator()
    gaps = np.array(
        [
            it[~fates].mean() - it[fates].mean()
            for fates in (bad, *(generator.permutation(bad) for _ in range(_SHUFFLES)))
            for it in [scores(fates)]
        ]
    )
    return float(np.mean(gaps >= gaps[0] - 1e-9 * abs(gaps[0])))


def _share(counts: Trials, level: Level) -> Estimate:
    ends = fraction_ends(counts.failures, counts.trials, level.tail)
    return level.estimate(counts.failures / counts.trials, ends, UNIT)


def _in_production(good: Trials, bad: Trials, share: float, level: Level) -> tuple[Estimate, Estimate | None]:
    """The yield and the bad share of it, where the training units are no fair sample of production."""
    tests = Test("good", "good", good, good), Test("bad", "bad", bad, bad)
    uncertainty = Uncertainty(tests, lambda draws, count: np.zeros((1, count)), level)
    fewer, more = (uncertainty.with_extra(extra) for extra in (0.0, 1.0))

    def passing(of_good: Draws, of_bad: Draws) -> tuple[Floats, Floats]:
        return (1 - share) * (1 - of_good[tests[0]]), share * of_bad[tests[1]]

    sound, unsound = (1 - share) * (1 - good.failures / good.trials), share * bad.failures / bad.trials
    shipped = uncertainty.estimate(
        sound + unsound, np.add(*passing(more, fewer)), np.add(*passing(fewer, more)), None, UNIT
    )
    low, high = (
        np.nan_to_num(wrong / (right + wrong), nan=end)
        for end, it in enumerate((fewer, more))
        for right, wrong in [passing(it, it)]
    )
    return shipped, uncertainty.estimate(
        unsound / (sound + unsound), low, high, None, UNIT
    ) if sound + unsound else None


def _coefficients(x: Floats, bad: Flags) -> list[float]:
    """The linear score's constant and weights, from its values at the mean and a step from it along each feature."""
    centre, steps = x.mean(axis=0), x.std(axis=0)
    middle, *others = scorer(ScreeningRule.LINEAR, x, np.vstack((centre, centre + np.diag(steps))), 0.0)(bad)
    weights = (np.array(others) - middle) / steps
    return [middle - math.fsum(weights * centre), *weights.tolist()]


def _summary(
    better: bool, p_value: float, share: float, shipped: Estimate, bad: Estimate | None, new: Flags, level: Level
) -> str:
    if not better:
        why = f"these units don't show that the measurements tell good from bad ({p_clause(p_value)})"
        why = (
            why
            if p_value > _SIGNIFICANCE
            else "the classes differ, but at this threshold bad units pass as often as good ones"
        )
        return f"The screen is no better than chance: {why}. Don't rely on its verdicts."
    assert bad
    verdicts = f" Of the {counted(len(new), 'new unit')}, it passes {new.sum():,}." * bool(len(new))
    return (
        f"The screen ships {percent(shipped.value)} of the units, and {percent(bad.value)} of those are bad (at "
        f"most {percent(bad.upper or 0.0)}, with {percent(1 - level.tail, 8)} confidence), against "
        f"{percent(share)} without it.{verdicts}"
    )
