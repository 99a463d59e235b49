"""Stress against strength: the chance that a unit meets a load which it can't bear."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from lifetest_server.analysis.empirical.groups import Group
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, NoFiniteEstimateError, within
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Level, Sides
from lifetest_server.basics.prose import listed, percent
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.distributions.model import LifeModel
from lifetest_server.inference.pivotal import tail_points
from lifetest_server.inference.plausible import Plausible, even_shares, plausible
from lifetest_server.inference.simulation import Simulation
from lifetest_server.samples.censoring import Sample
from lifetest_server.samples.rounding import unheeded

_DRAWS, _IN_TAIL, _MOST_DRAWS = 4_000, 40, 40_000
# Steps of the normal score over which the chance is summed: for the estimate, and for each draw.
_FINE, _COARSE, _FARTHEST = 0.002, 0.125, 12.0


@dataclass(frozen=True)
class Interference:
    failure: Estimate
    reliability: Estimate
    stress: LifeModel
    strength: LifeModel
    stress_sample: Sample | None
    strength_sample: Sample | None
    safety_factor: float | None
    safety_margin: float | None
    notes: list[str]
    assumptions: list[str]


def analyze_stress_strength(
    stress: LifeModel | None = None,
    strength: LifeModel | None = None,
    groups: Sequence[Group] = (),
    stress_group: str | None = None,
    strength_group: str | None = None,
    stress_distribution: Distribution | None = None,
    strength_distribution: Distribution | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
) -> Interference:
    level = Level(confidence, sides)
    given = {
        "stress": (stress, stress_group, stress_distribution),
        "strength": (strength, strength_group, strength_distribution),
    }
    places = {side: _place(side, model, name, family, groups) for side, (model, name, family) in given.items()}
    if places["stress"] is not None and places["stress"] == places["strength"]:
        raise InvalidInputError("is the stress's group too; choose another", "strength_group")
    fits = {side: _fitted(groups, at, given[side][2]) for side, at in places.items() if at is not None}
    load, bearing = (fits[side].best if side in fits else checks.given(given[side][0], side) for side in given)
    chance = float(chance_of_failure(load, bearing, _FINE)[0])
    failure, reliability = Estimate(chance), Estimate(1 - chance)
    if fits:
        least, most = _ends(fits, load, bearing, level)
        # "lower" asks for the lower bound of the reliability, as it does everywhere else.
        turned = {Sides.LOWER: Sides.UPPER, Sides.UPPER: Sides.LOWER}.get(sides, sides)
        failure = Level(confidence, turned).estimate(chance, (least, most), (0.0, 1.0))
        reliability = level.estimate(1 - chance, (1 - most, 1 - least), (0.0, 1.0))
    samples = {side: fit.sample.as_stated() for side, fit in fits.items()}
    gap, spread = float(bearing.mean - load.mean), math.sqrt(bearing.variance + load.variance)
    return Interference(
        failure,
        reliability,
        load,
        bearing,
        samples.get("stress"),
        samples.get("strength"),
        float(bearing.mean / load.mean) if 0 < load.mean < math.inf else None,
        gap / spread if 0 < spread < math.inf else None,
        [*unheeded(*(groups[at].data for at in places.values() if at is not None)), *_extrapolation(chance, fits)],
        [
            "Each unit meets one load, or one greatest load, which is independent of its strength.",
            *(
                f"The {side} follows the {model.family.label} distribution"
                + (", far into its tail too." if side in fits else ", with exactly the parameters given.")
                for side, model in zip(given, (load, bearing), strict=True)
            ),
        ],
    )


def _place(
    side: str, model: LifeModel | None, name: str | None, family: Distribution | None, groups: Sequence[Group]
) -> int | None:
    """Which of the groups is this side's sample, if it has one."""
    if model is not None:
        checks.unused(f"beside a given {side}", **{f"{side}_group": name, f"{side}_distribution": family})
        return None
    if not groups:
        raise InvalidInputError("is required, unless there is a sample of it", side)
    names = [group.name.casefold() for group in groups]
    found = [at for at, own in enumerate(names) if (own == name.casefold() if name else side in own)]
    if len(found) != 1:
        raise InvalidInputError(f"must name one of the groups: {listed([it.name for it in groups])}", f"{side}_group")
    return found[0]


def _fitted(groups: Sequence[Group], place: int, family: Distribution | None) -> Plausible:
    with within(f"groups[{place + 1}]"):
        fit = plausible(groups[place].data, FAMILIES[family or Distribution.NORMAL])
        if not fit.sample.failures:
            raise NoFiniteEstimateError("every value is only a lower limit, so there is nothing to fit")
        return fit


def _ends(fits: dict[str, Plausible], load: LifeModel, bearing: LifeModel, level: Level) -> tuple[float, float]:
    count = min(max(_DRAWS, round(_IN_TAIL / min(level.tail, 1 - level.tail))), _MOST_DRAWS)
    if count * min(level.tail, 1 - level.tail) < 5:
        raise InvalidInputError("is too extreme for bounds by simulation", "confidence")
    generator = Simulation().generator()
    drawn = {side: fit.models(even_shares(count, generator), 0.5) for side, fit in fits.items()}
    chances = chance_of_failure(drawn.get("stress", load), drawn.get("strength", bearing), _COARSE, load, bearing)
    least, most = tail_points(chances, level.tail)
    return float(least), float(most)


def chance_of_failure(stress: LifeModel, strength: LifeModel, step: float, *typical: LifeModel) -> Floats:
    """The mean, over the narrower of the two laws, of the other's tail. Then what is summed is smooth."""
    scores = np.arange(-_FARTHEST, _FARTHEST, step)
    weights, log_tails = np.exp(-(scores**2) / 2), special.log_ndtr(-scores)
    widths = [np.ptp(model.quantile(np.array([0.25, 0.75]))) for model in typical or (stress, strength)]
    stress, strength = (
        replace(it, mu=np.reshape(it.mu, (-1, 1)), shape=np.reshape(it.shape, (-1, 1))) for it in (stress, strength)
    )
    if widths[0] < widths[1]:
        tails = strength.unreliability(stress.life_at(log_tails))
    else:
        tails = stress.reliability(strength.life_at(log_tails))
    chances: Floats = np.minimum(np.nan_to_num(tails) @ weights / weights.sum(), 1.0)
    return chances


def _extrapolation(chance: float, fits: dict[str, Plausible]) -> list[str]:
    if not fits or chance * min(fit.sample.units for fit in fits.values()) > 0.1:
        return []
    return [
        f"A chance as small as {percent(chance, 2) if chance > 1e-6 else 'this'} comes from tails that the samples "
        "don't reach. It rests on the families chosen, and the bounds don't allow for that: try others too."
    ]
