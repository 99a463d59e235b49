"""Reliability without a model: Kaplan–Meier, Nelson–Aalen and Turnbull."""

import math
import warnings
from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np
from scipy import special

from lifetest_server.analysis import limits
from lifetest_server.analysis.empirical.turnbull import turnbull
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, NotApplicableError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Exactness, Level, Sides
from lifetest_server.basics.prose import figure
from lifetest_server.samples.censoring import Sample, describe
from lifetest_server.samples.life_data import Kinds, LifeData, Tally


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
    lower: float | None = None
    upper: float | None = None
    cumulative_hazard: float | None = None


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


def estimate_survival(
    data: LifeData,
    method: SurvivalMethod | None = None,
    horizon: float | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
) -> Survival:
    kinds, level = data.kinds(), Level(confidence, sides)
    sample = describe(data, kinds)
    method = method or (SurvivalMethod.KAPLAN_MEIER if kinds.right_censored_only else SurvivalMethod.TURNBULL)
    exactness = None
    if method == SurvivalMethod.TURNBULL:
        steps, notes = _turnbull_steps(kinds)
    elif not kinds.right_censored_only:
        raise NotApplicableError("some failures are known only to an interval, which needs Turnbull's method", "method")
    else:
        steps, exactness = _product_limit_steps(data, kinds, method, level), Exactness.APPROXIMATE
        notes = [
            "The bounds are large-sample ones, for each time by itself; they are too narrow at the first few failures."
        ]
    last = float(np.where(np.isfinite(data.upper), data.upper, data.lower).max())
    if (
        horizon is not None
        and checks.positive(horizon, "horizon") > last
        and not (steps and steps[-1].reliability == 0)
    ):
        raise InvalidInputError(f"is beyond the last time observed, {figure(last)}", "horizon")
    if kinds.entries.total == sample.units:
        notes.append(
            f"No unit was seen from new, so this is reliability given survival to {figure(kinds.entries.times[0])}."
        )
    median = next((step.time for step in steps if step.reliability <= 0.5 + 1e-12), None)
    return Survival(
        method, sample, steps, _restricted_mean(steps, horizon or last, level), median, confidence, exactness, notes
    )


def at_risk(kinds: Kinds, times: Floats) -> Floats:
    """Units under observation just before each time. One that enters at a time is not yet at risk then."""

    def from_then_on(tally: Tally) -> Floats:
        return np.append(np.cumsum(tally.counts[::-1])[::-1], 0.0)[np.searchsorted(tally.times, times)]

    return from_then_on(kinds.failures) + from_then_on(kinds.suspensions) - from_then_on(kinds.entries)


def _product_limit_steps(data: LifeData, kinds: Kinds, method: SurvivalMethod, level: Level) -> list[SurvivalStep]:
    from lifelines import KaplanMeierFitter, NelsonAalenFitter

    times, deaths = kinds.failures.times, kinds.failures.counts
    limits.STEPS.check(len(times), "data", "Use a life table.")
    if not len(times):
        return []
    if data.entry is not None and ((data.entry == data.upper) & (data.entry > 0)).any():
        raise NotApplicableError("a unit that failed at the moment it entered was never at risk", "data.entry")
    risk = at_risk(kinds, times)
    if (risk[:-1] == deaths[:-1]).any():
        gap = figure(times[:-1][risk[:-1] == deaths[:-1]][0])
        raise NotApplicableError(
            f"every unit under observation had failed at {gap}, before later ones entered", "data.entry"
        )
    # The entrants come first, since lifelines takes whoever is present at its first time as at risk.
    entry = None if data.entry is None else np.where(data.entry > 0, data.entry, -1.0)
    alpha = 2 * min(level.tail, 1 - level.tail)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        arguments = {"entry": entry, "weights": data.counts, "timeline": times, "alpha": alpha}
        if method == SurvivalMethod.KAPLAN_MEIER:
            fitted = KaplanMeierFitter().fit(data.lower, data.lower == data.upper, **arguments)
            curve, ends = fitted.survival_function_.to_numpy()[:, 0], fitted.confidence_interval_.to_numpy()
        else:
            fitted = NelsonAalenFitter(nelson_aalen_smoothing=False).fit(
                data.lower, data.lower == data.upper, **arguments
            )
            curve, ends = (
                np.exp(-fitted.cumulative_hazard_.to_numpy()[:, 0]),
                np.exp(-fitted.confidence_interval_.to_numpy()),
            )
    ends = np.sort(ends, axis=1)[:, :: 1 if level.tail <= 0.5 else -1]
    if curve[-1] == 0:
        # Greenwood's variance vanishes with the last unit; the bound before it still holds.
        ends[-1] = 0.0, ends[-2, 1] if len(ends) > 1 else 1.0
    steps = []
    for time, count, present, value, pair in zip(
        *(a.tolist() for a in (times, deaths, risk, curve, ends)), strict=True
    ):
        bounded = level.estimate(value, pair, (0.0, 1.0))
        hazard = -math.log(value) if method == SurvivalMethod.NELSON_AALEN else None
        steps.append(SurvivalStep(time, value, None, present, count, bounded.lower, bounded.upper, hazard))
    return steps


def _turnbull_steps(kinds: Kinds) -> tuple[list[SurvivalStep], list[str]]:
    masses = turnbull(kinds)
    surviving = np.append(np.cumsum(masses.chances[:0:-1])[::-1], 0.0)
    shown = np.isfinite(masses.ends) & (masses.chances > 1e-9)
    columns = (masses.ends[shown].tolist(), surviving[shown].tolist(), masses.starts[shown].tolist())
    notes = ["Within each step's interval the curve is unknown; the restricted mean puts the step at its middle."]
    if not masses.converged:
        notes.append("The iteration was stopped before it had settled, so the last digits may be off.")
    return [SurvivalStep(*row) for row in zip(*columns, strict=True)], notes


def _restricted_mean(steps: list[SurvivalStep], horizon: float, level: Level) -> Estimate:
    """The area under the curve, with Greenwood's variance."""
    times = np.minimum(
        [step.time if step.from_time is None else (step.from_time + step.time) / 2 for step in steps], horizon
    )
    areas = np.diff(times, prepend=0.0, append=horizon) * np.array([1.0, *(step.reliability for step in steps)])
    if not steps or steps[0].at_risk is None or times[0] == horizon:
        return Estimate(float(areas.sum()), time=horizon)
    risk, deaths = np.array([(step.at_risk, step.failures) for step in steps]).T
    beyond = np.cumsum(areas[:0:-1])[::-1]
    error = math.sqrt(np.sum(beyond**2 * deaths / (risk * np.maximum(risk - deaths, 1))))
    mean, margin = float(areas.sum()), -special.ndtri(level.tail) * error
    return level.estimate(
        mean, (max(mean - margin, 0.0), min(mean + margin, horizon)), (0.0, horizon), error, time=horizon
    )
