"""A distribution's functions and moments at the points that a caller asks for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.prose import figure
from lifetest_server.distributions.composed import Life, below_zero_note


@dataclass(frozen=True)
class DistributionPoint:
    time: float
    reliability: float
    unreliability: float
    density: float
    hazard: float
    expected_failures: float | None


@dataclass(frozen=True)
class LifePoint:
    probability: float
    reliability: float
    time: float


@dataclass(frozen=True)
class Evaluation:
    model: Life
    mean: float
    variance: float
    sd: float
    median: float
    points: list[DistributionPoint]
    lives: list[LifePoint]
    notes: list[str]


def evaluate_distribution(
    model: Life,
    times: Sequence[float] = (),
    quantiles: Sequence[float] = (),
    reliabilities: Sequence[float] = (),
    units: int | None = None,
) -> Evaluation:
    at = np.array(checks.each(checks.non_negative, times, "times"))
    if units is not None:
        checks.positive(units, "units")
    columns = (at, model.reliability(at), model.unreliability(at), model.density(at), model.hazard(at))
    points = [
        DistributionPoint(time, survived, failed, density, hazard, None if units is None else units * failed)
        for time, survived, failed, density, hazard in zip(*(column.tolist() for column in columns), strict=True)
    ]
    lives = [
        LifePoint(p, 1 - p, float(model.quantile(p))) for p in checks.each(checks.fraction, quantiles, "quantiles")
    ]
    lives += [
        LifePoint(1 - r, r, float(model.life_at(math.log(r))))
        for r in checks.each(checks.fraction, reliabilities, "reliabilities")
    ]
    variance = float(model.variance)
    negative = [
        f"B{figure(100 * life.probability)} is negative, which no real life is." for life in lives if life.time < 0
    ]
    notes = [*negative[:1], *below_zero_note(model)]
    return Evaluation(
        model, float(model.mean), variance, variance**0.5, float(model.quantile(0.5)), points, lives, notes
    )
