"""Reliability without a model: Kaplan–Meier, Nelson–Aalen and Turnbull."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum, auto

import numpy as np
from scipy import special

from lifetest_server.analysis import limits
from lifetest_server.analysis.empirical.beta_product import at_risk
from lifetest_server.analysis.empirical.bracket import Bracket
from lifetest_server.analysis.empirical.turnbull import turnbull
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.assumptions import INDEPENDENT, UNINFORMATIVE
from lifetest_server.basics.errors import InvalidInputError, NotApplicableError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Exactness, Level, Sides
from lifetest_server.basics.prose import figure
from lifetest_server.samples.censoring import Sample, describe
from lifetest_server.samples.life_data import Kinds, LifeData
from lifetest_server.samples.rounding import as_stated, unheeded

__all__ = ["at_risk", "estimate_survival"]

_MOST_SUSPENSIONS = 2_000


class SurvivalMethod(StrEnum):
    KAPLAN_MEIER = auto()
    NELSON_AALEN = auto()
    TURNBULL = auto()


@dataclass(frozen=True)
class SurvivalStep:
    time: float
    reliability: float
    from_time: float | None = None
    at_risk: float | None = None
    failures: float | None = None
    cumulative_hazard: float | None = None
    textbook_lower: float | None = None
    textbook_upper: float | None = None
    lower: float | None = None
    upper: float | None = None
    exactness: Exactness | None = None


@dataclass(frozen=True)
class Survival:
    method: SurvivalMethod
    sample: Sample
    steps: list[SurvivalStep]
    restricted_mean: Estimate
    median: float | None
    confidence: float
    exactness: Exactness | None
    notes: list[str]
    assumptions: list[str]
    reliability: list[Estimate]
    quantiles: list[Estimate]


def estimate_survival(
    data: LifeData,
    method: SurvivalMethod | None = None,
    horizon: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
    times: Sequence[float] = (),
    quantiles: Sequence[float] = (),
) -> Survival:
    kinds, level = data.kinds(), Level(confidence, sides)
    sample, bracket = describe(data, kinds).as_stated(), Bracket.of(as_stated(data).kinds())
    method = method or (SurvivalMethod.KAPLAN_MEIER if kinds.right_censored_only else SurvivalMethod.TURNBULL)
    steps, notes = _steps(data, method, level)
    if sample.resolution:
        notes.append("The steps are at the times as they were recorded. The bounds allow for the rounding.")
    notes += unheeded(data) * kinds.right_censored_only
    last = float(np.where(np.isfinite(data.upper), data.upper, data.lower).max())
    limits.POINTS.check(len(checks.each(checks.non_negative, times, "times")), "times")
    limits.POINTS.check(len(checks.each(checks.fraction, quantiles, "quantiles")), "quantiles")
    lives = [_quantile(steps, probability, bracket, level) for probability in quantiles]
    if any(life.value == math.inf for life in lives):
        notes.append("A life that the curve does not reach is shown as infinite. Only its lower bound says anything.")
    reach = {"horizon": 0.0 if horizon is None else checks.positive(horizon, "horizon"), "times": max(times, default=0)}
    for name, time in reach.items():
        if time > last and not (steps and steps[-1].reliability == 0):
            raise InvalidInputError(f"is beyond the last time observed, {figure(last)}", name)
    if kinds.entries.total == sample.units:
        notes.append(
            f"No unit was seen from new, so this is reliability given survival to {figure(kinds.entries.times[0])}."
        )
    unwatched = kinds.entries.times[at_risk(kinds, kinds.entries.times) == 0][
        int(kinds.entries.total == sample.units) :
    ]
    if len(unwatched) and kinds.right_censored_only:
        notes.append(f"No unit was watched just before {figure(unwatched[0])}, and none is taken to fail in that gap.")
    return Survival(
        method,
        sample,
        _bounded(steps, bracket, level) if bracket else steps,
        _restricted_mean(steps, horizon or last, bracket, level),
        next((step.time for step in steps if step.reliability <= 0.5 + 1e-12), None),
        confidence,
        bracket.exactness if bracket else None,
        [*notes, _about_bounds(bracket)],
        _assumptions(kinds),
        _reliability(steps, np.array(times, dtype=float), bracket, level),
        lives,
    )


def _steps(data: LifeData, method: SurvivalMethod, level: Level) -> tuple[list[SurvivalStep], list[str]]:
    kinds = data.kinds()
    if not kinds.failed:
        times = kinds.suspensions.times
        times = times[np.unique(np.linspace(len(times) - 1, 0, min(len(times), _MOST_SUSPENSIONS)).astype(np.intp))]
        pairs = zip(times.tolist(), at_risk(kinds, times).tolist(), strict=True)
        hazard = 0.0 if method == SurvivalMethod.NELSON_AALEN else None
        steps = [SurvivalStep(time, 1.0, None, present, 0.0, cumulative_hazard=hazard) for time, present in pairs]
        return steps, ["No unit failed, so the steps are the suspensions, and only the lower bounds say anything."]
    if method != SurvivalMethod.TURNBULL:
        if not kinds.right_censored_only:
            problem = "some failures are known only to an interval, which needs Turnbull's method"
            raise NotApplicableError(problem, "method")
        return _product_limit_steps(data, kinds, method, level), []
    if kinds.right_censored_only:
        # Here it is Kaplan–Meier's estimate, unless delayed entry leaves that undefined.
        with suppress(NotApplicableError):
            steps = _product_limit_steps(data, kinds, SurvivalMethod.KAPLAN_MEIER, level)
            return [replace(step, from_time=step.time) for step in steps], []
    return _turnbull_steps(kinds)


def _bounded(steps: list[SurvivalStep], bracket: Bracket, level: Level) -> list[SurvivalStep]:
    estimates = _reliability(steps, np.array([step.time for step in steps]), bracket, level)
    return [
        replace(step, lower=estimate.lower, upper=estimate.upper, exactness=estimate.exactness)
        for step, estimate in zip(steps, estimates, strict=True)
    ]


def _reliability(steps: list[SurvivalStep], times: Floats, bracket: Bracket | None, level: Level) -> list[Estimate]:
    curve = np.array([1.0, *(step.reliability for step in steps)])
    values = curve[np.searchsorted([step.time for step in steps], times, side="right")]
    if bracket:
        return bracket.reliability(times, values, level)
    return [Estimate(value, time=time) for time, value in zip(times.tolist(), values.tolist(), strict=True)]


def _quantile(steps: list[SurvivalStep], probability: float, bracket: Bracket | None, level: Level) -> Estimate:
    life = next((step.time for step in steps if step.reliability <= 1 - probability + 1e-12), math.inf)
    if bracket is None:
        return Estimate(life, probability=probability)
    ends = bracket.quantile_ends(probability, level.tail)
    return level.estimate(life, ends, probability=probability, exactness=bracket.exactness)


def _about_bounds(bracket: Bracket | None) -> str:
    if bracket is None:
        return (
            "There are no bounds: with delayed entry and these intervals, the number of units at risk at a failure is "
            "unknown. Fit a distribution for bounds."
        )
    if bracket.overlapping:
        return (
            "The intervals overlap, so the bounds at each time count only the units known to have failed or survived "
            "by then, and are wide. A fitted distribution gives narrower ones."
        )
    return "The bounds hold for each time by itself. Between steps, the lower one falls as units leave."


def _assumptions(kinds: Kinds) -> list[str]:
    found = [INDEPENDENT, *[UNINFORMATIVE] * bool(kinds.suspensions)]
    if not kinds.right_censored_only:
        found.append("When a unit was inspected did not depend on its condition.")
    if kinds.entries:
        found.append(
            "A unit that entered late is like the others that reached its age. The bounds take enough units to have "
            "been watched at every earlier age."
        )
    return found


def _product_limit_steps(data: LifeData, kinds: Kinds, method: SurvivalMethod, level: Level) -> list[SurvivalStep]:
    times, deaths = kinds.failures.times, kinds.failures.counts
    limits.STEPS.check(len(times), "data", "Use a life table.")
    if data.entry is not None and ((data.entry == data.upper) & (data.entry > 0)).any():
        raise NotApplicableError("a unit that failed at the moment it entered was never at risk", "data.entry")
    risk = at_risk(kinds, times)
    emptied = times[(risk == deaths) & (times <= kinds.entries.times.max(initial=-1.0))]
    if len(emptied):
        raise NotApplicableError(
            f"every unit under observation had failed at {figure(emptied[0])}, before later ones entered", "data.entry"
        )
    by_hazard = method == SurvivalMethod.NELSON_AALEN
    hazard, variance = (_nelson_aalen if by_hazard else _kaplan_meier)(deaths / risk, risk)
    lower, upper = _textbook_ends(hazard, variance, level)
    hazards = hazard.tolist() if by_hazard else [None] * len(times)
    curve = np.exp(-hazard) if by_hazard else np.cumprod(1 - deaths / risk)
    columns = zip(
        *(a.tolist() for a in (times, curve, risk, deaths)), hazards, lower.tolist(), upper.tolist(), strict=True
    )
    return [SurvivalStep(time, value, None, *others) for time, value, *others in columns]


def _kaplan_meier(failed: Floats, risk: Floats) -> tuple[Floats, Floats]:
    """Minus the log of reliability, and Greenwood's variance of that, from the share of those at risk that failed."""
    return -np.cumsum(np.log1p(-failed)), np.cumsum(failed / (1 - failed) / risk)


def _nelson_aalen(failed: Floats, risk: Floats) -> tuple[Floats, Floats]:
    return np.cumsum(failed), np.cumsum(failed * (1 - failed) / risk)


def _textbook_ends(hazard: Floats, variance: Floats, level: Level) -> tuple[Floats, Floats]:
    """Large-sample bounds on reliability, from normal ones on the log of the cumulative hazard."""
    factor = np.exp(-special.ndtri(level.tail) * np.sqrt(variance) / hazard)
    lower, upper = np.exp(-hazard * factor), np.exp(-hazard / factor)
    if hazard[-1] == math.inf:
        # Greenwood's variance fails with the last unit; the bound before it still holds.
        lower[-1], upper[-1] = 0.0, upper[-2] if len(upper) > 1 else 1.0
    return lower * (level.sides != Sides.UPPER), np.maximum(upper, level.sides == Sides.LOWER)


def _turnbull_steps(kinds: Kinds) -> tuple[list[SurvivalStep], list[str]]:
    masses = turnbull(kinds)
    surviving = np.append(np.cumsum(masses.chances[:0:-1])[::-1], 0.0)
    shown = np.isfinite(masses.ends) & (masses.chances > 1e-9)
    columns = (masses.ends[shown].tolist(), surviving[shown].tolist(), masses.starts[shown].tolist())
    notes = ["Within each step's interval the curve is unknown; the restricted mean puts the step at its middle."]
    if not masses.converged:
        notes.append("The iteration was stopped before it had settled, so the last digits may be off.")
    return [SurvivalStep(*row) for row in zip(*columns, strict=True)], notes


def _restricted_mean(steps: list[SurvivalStep], horizon: float, bracket: Bracket | None, level: Level) -> Estimate:
    """The area under the curve, with Greenwood's standard error."""
    times = np.minimum(
        [step.time if step.from_time is None else (step.from_time + step.time) / 2 for step in steps], horizon
    )
    areas = np.diff(times, prepend=0.0, append=horizon) * np.array([1.0, *(step.reliability for step in steps)])
    mean, error = float(areas.sum()), None
    if bracket is None or not horizon:
        return Estimate(mean, time=horizon)
    if steps and steps[0].failures and times[0] < horizon:
        risk, deaths = np.array([(step.at_risk, step.failures) for step in steps]).T
        beyond = np.cumsum(areas[:0:-1])[::-1]
        error = math.sqrt(np.sum(beyond**2 * deaths / (risk * np.maximum(risk - deaths, 1))))
    ends = bracket.mean_ends(horizon, level.tail)
    return level.estimate(mean, ends, (0.0, horizon), error, time=horizon, exactness=bracket.exactness)
