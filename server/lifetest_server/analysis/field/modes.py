"""Competing failure modes. If they are independent, each is fitted with the others as suspensions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from lifetest_server.analysis import limits
from lifetest_server.analysis.life.fit import fit
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.analysis.life.result import Fit
from lifetest_server.basics.errors import InvalidInputError, NoFiniteEstimateError, NotApplicableError, RefusalError
from lifetest_server.basics.estimate import Estimate, Level
from lifetest_server.basics.roots import least_positive
from lifetest_server.distributions.model import LifeModel
from lifetest_server.samples.life_data import LifeData, Stopping, StopRule, refuse_rows


@dataclass(frozen=True)
class ModeFit:
    mode: str
    failures: int
    fit: Fit | None = None
    error: RefusalError | None = None


@dataclass(frozen=True)
class Modes:
    modes: list[ModeFit]
    quantiles: list[Estimate]
    reliability: list[Estimate]
    notes: list[str]


def fit_modes(data: LifeData, modes: Sequence[str], options: FitOptions) -> Modes:
    if len(modes) != len(data.lower):
        raise InvalidInputError(f"has {len(modes):,} entries, but the data have {len(data.lower):,} rows", "modes")
    if not data.kinds().right_censored_only:
        raise NotApplicableError("modes can be fitted apart only with exact failure times", "data")
    labels, failed = np.array([mode.strip() for mode in modes], dtype=object), data.lower == data.upper
    refuse_rows(failed & (labels == ""), "modes", "a failure needs its mode")
    names = sorted(set(labels[failed]))
    limits.GROUPS.check(len(names), "modes")
    if not names:
        raise NoFiniteEstimateError("no unit failed, so there is no mode to fit")
    stopping = data.stopping if len(names) == 1 else Stopping(StopRule.RANDOM)
    results = [
        _mode(
            name,
            replace(data, upper=np.where(failed & (labels == name), data.upper, np.inf), stopping=stopping),
            options,
        )
        for name in names
    ]
    notes = ["The modes are taken to be independent, which these data can't check."]
    fits = [result.fit for result in results if result.fit]
    if len(fits) < len(results):
        return Modes(results, [], [], [*notes, "A mode has no fit, so the unit's life under all modes is not given."])
    models = [LifeModel.named(one.model.distribution, one.model.parameters) for one in fits if one.model]
    reliability = [
        _all_survive(points, options.level) for points in zip(*(one.reliability for one in fits), strict=True)
    ]
    return Modes(results, [_first_of(models, p) for p in options.quantiles], reliability, notes)


def _mode(name: str, data: LifeData, options: FitOptions) -> ModeFit:
    try:
        return ModeFit(name, data.kinds().failed, fit(data, options))
    except (NoFiniteEstimateError, NotApplicableError) as why:
        return ModeFit(name, data.kinds().failed, error=why)


def _all_survive(points: Sequence[Estimate], level: Level) -> Estimate:
    """The modes' cumulative hazards add, and so do their variances. The bounds are on the log of that sum."""
    value, time = math.prod(point.value for point in points), points[0].time
    if value in (0.0, 1.0):
        return Estimate(value, time=time)
    hazard, error = -math.log(value), math.hypot(*((point.standard_error or 0.0) / point.value for point in points))
    factor = np.exp(-special.ndtri(level.tail) * error / hazard)
    return level.estimate(
        value, (np.exp(-hazard * factor), np.exp(-hazard / factor)), (0.0, 1.0), value * error, time=time
    )


def _first_of(models: Sequence[LifeModel], probability: float) -> Estimate:
    target, family = math.log1p(-probability), models[0].family
    high = min(family.transform(model.life_at(target)) for model in models)
    low = min(family.transform(model.life_at(target / len(models))) for model in models)

    def at(position: float) -> float:
        return float(family.to_time(low + (position - 1) * (high - low)))

    found = least_positive(
        lambda position: sum(model.log_reliability(at(position)) for model in models) <= target, 1.0, 2.0
    )
    return Estimate(at(float(found)), probability=probability)
