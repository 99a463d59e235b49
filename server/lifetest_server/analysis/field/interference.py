"""Stress against strength: the chance that a unit meets a load which it can't bear."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifetest_server.analysis.empirical.groups import Group
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, NoFiniteEstimateError, within
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Level, Sides
from lifetest_server.basics.prose import listed, percent
from lifetest_server.distributions.composed import Life
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.distributions.model import LifeModel
from lifetest_server.inference.calibrator import default_ends
from lifetest_server.inference.joint import JointModel
from lifetest_server.inference.pivotal import tail_points
from lifetest_server.inference.plausible import Plausible, plausible
from lifetest_server.inference.quantities import UNIT, Quantity
from lifetest_server.inference.question import Question
from lifetest_server.inference.simulation import Simulation
from lifetest_server.inference.tested import Draws, Test, Tested, Trials, as_drawn, distinct, tests_of
from lifetest_server.inference.uncertainty import Uncertainty
from lifetest_server.samples.censoring import Sample, describe
from lifetest_server.samples.rounding import unheeded

# The normal scores over which a chance is summed: for the estimate, and for each draw.
_FINE, _COARSE = np.arange(-37, 37, 0.002), np.arange(-12, 12, 0.125)
# Refits use scores this far apart, if the log-odds then stay within the second figure.
_SPARSE_STEP, _SPARSE_ERROR = 0.4, 0.01


@dataclass(frozen=True)
class Interference:
    failure: Estimate
    reliability: Estimate
    stress: Life
    strength: Life
    stress_sample: Sample | None
    strength_sample: Sample | None
    safety_factor: float | None
    safety_margin: float | None
    notes: list[str]
    assumptions: list[str]


def analyze_stress_strength(
    stress: Life | None = None,
    strength: Life | None = None,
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
    laws = [
        Tested((fits[side].best,), Test(side, side, side, fits[side]))
        if side in fits
        else checks.given(given[side][0], side)
        for side in given
    ]
    load, bearing = laws
    widths = [np.nan_to_num(np.ptp(law.quantile(np.array([0.25, 0.75]))), nan=np.inf) for law in laws]
    by_stress = bool(widths[0] < widths[1])
    chance, survives = np.ravel(_chances(load, bearing, by_stress, _FINE)).tolist()
    failure, reliability = Estimate(chance), Estimate(survives)
    if any(any(tests_of(law)) for law in laws):
        odds = _calibrated_odds(laws, by_stress, float(_log_odds(np.array([chance, survives]))), level)
        odds = _drawn_odds(laws, by_stress, level) if odds is None else odds
        # "lower" asks for the lower bound of the reliability, as it does everywhere else.
        turned = Level(confidence, {Sides.LOWER: Sides.UPPER, Sides.UPPER: Sides.LOWER}.get(sides, sides))
        failure = turned.estimate(chance, (special.expit(odds[0]), special.expit(odds[1])), UNIT)
        reliability = level.estimate(survives, (special.expit(-odds[1]), special.expit(-odds[0])), UNIT)
    data = {side: groups[at].data for side, at in places.items() if at is not None}
    samples = {side: describe(own, own.kinds()).as_stated() for side, own in data.items()}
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
        [*unheeded(*data.values()), *_extrapolation(chance, samples)],
        [
            "Each unit meets one load, or one greatest load, which is independent of its strength.",
            *map(_assumed, given, laws),
        ],
    )


def _place(
    side: str, model: Life | None, name: str | None, family: Distribution | None, groups: Sequence[Group]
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
        if not fit.failures:
            raise NoFiniteEstimateError("every value is only a lower limit, so there is nothing to fit")
        return fit


def _calibrated_odds(laws: Sequence[Life], by_stress: bool, estimate: float, level: Level) -> Floats | None:
    """Bounds on the log-odds of failure, if each side is a known law or one family with a sample of its own."""
    unknown = [at for at, law in enumerate(laws) if any(tests_of(law))]
    tests = [law.test for law in laws if isinstance(law, Tested)]
    parts = [
        part for test in dict.fromkeys(tests) if not isinstance(test.found, Trials) and (part := test.found.repeated)
    ]
    if len(parts) < len(unknown):
        return None
    model, reach = JointModel(parts), min(math.sqrt(2 * abs(estimate)) + 5, 37)
    scores = np.arange(-reach, reach, _SPARSE_STEP)

    def working(theta: Floats) -> Floats:
        fitted = dict(zip(unknown, model.models(theta[..., None]), strict=True))
        return _log_odds(_chances(fitted.get(0, laws[0]), fitted.get(1, laws[1]), by_stress, scores))

    repeated = model if parts[1:] else parts[0]
    question = Question.of(repeated.truth, [Quantity(working, special.expit, UNIT, pivotal=False)], level)
    if not (0 < question.linear.error[0, 0] < np.inf and abs(question.linear.value[0, 0] - estimate) < _SPARSE_ERROR):
        return None
    ends = default_ends(question, lambda: repeated, min(test.failures for test in tests), Simulation()).working
    return ends[0, :, 0] if np.isfinite(ends).all() else None


def _drawn_odds(laws: Sequence[Life], by_stress: bool, level: Level) -> Floats:
    def chances(draws: Draws) -> Floats:
        return _chances(as_drawn(laws[0], draws), as_drawn(laws[1], draws), by_stress, _COARSE)

    tests = distinct(test for law in laws for test in tests_of(law))
    draws = Uncertainty(tests, lambda draws, _: chances(draws)[:1], level).even
    return tail_points(_log_odds(chances(draws)), level.tail)


def _log_odds(chances: Floats) -> Floats:
    odds: Floats = np.log(chances[0]) - np.log(chances[1])
    return odds


def _chances(stress: Life, strength: Life, by_stress: bool, scores: Floats) -> Floats:
    """To fail and to survive: the means, over the narrower law, of the other's tails. Then what is summed is smooth."""
    weights, log_tails = np.exp(-(scores**2) / 2), special.log_ndtr(-scores)
    logs = (
        strength.log_reliability(stress.life_at(log_tails))
        if by_stress
        else stress.log_reliability(strength.life_at(log_tails))
    )
    tails = np.nan_to_num([np.exp(logs), -np.expm1(logs)])[:: -1 if by_stress else 1]
    chances: Floats = np.minimum(tails @ weights / weights.sum(), 1.0)
    return chances


def _assumed(side: str, law: Life) -> str:
    family = law.parts[0] if isinstance(law, Tested) else law
    name = f"the {family.family.label} distribution" if isinstance(family, LifeModel) else "its law"
    how = "far into its tail too" if any(tests_of(law)) else "with exactly the parameters given"
    return f"The {side} follows {name}, {how}."


def _extrapolation(chance: float, samples: dict[str, Sample]) -> list[str]:
    if not samples or chance * min(sample.units for sample in samples.values()) > 0.1:
        return []
    return [
        f"A chance as small as {percent(chance, 2) if chance > 1e-6 else 'this'} comes from tails that the samples "
        "don't reach. It rests on the families chosen, and the bounds don't allow for that: try others too."
    ]
