"""How far from the estimate the bounds on a B-life fall, in simulated tests with the shape unknown.

Everything is on the standard scale, where mu is 0 and sigma 1, so the B-life is `z`. The bounds are those of a fit:
from pivots if a failure stops the test, and otherwise from the likelihood ratio with calibrated tail points.
With many failures a fit takes the plain likelihood ratio, whose bounds are a few percent narrower, and so do these.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.distributions.laws import Law
from lifetest_server.fitting.likelihood import Derivatives
from lifetest_server.fitting.newton import COARSE, Maximum, SampleLikelihood, maximise, newton_step
from lifetest_server.inference.drawing import AS_DRAWN, draw
from lifetest_server.inference.replicates import WatchedSamples
from lifetest_server.inference.simulation import Refits, Simulation, refit
from lifetest_server.samples.designs import Watched

REPLICATES = 4000
# A bound this many standard errors out counts as absent.
_FARTHEST = 300.0
_FEWEST_IN_TAIL = 20


@dataclass(frozen=True)
class Trial:
    """A test of `units`, of which `fraction` fail: on average if it is `timed`, and otherwise always."""

    law: Law
    z: float
    units: int
    fraction: float
    timed: bool
    # The failures from which its bounds are not calibrated.
    plain_from: float = math.inf

    @property
    def censoring(self) -> Watched:
        if self.timed:
            end = self.law.z_at(np.log1p(-np.float64(self.fraction)), 1.0)
            return Watched(self.units, self.units, np.array([end]), np.ones(1))
        return Watched(self.units, max(round(self.units * self.fraction), 1), np.array([math.inf]), np.ones(1))


@dataclass(frozen=True)
class _Held:
    """The likelihood in b alone, with each sample's B-life held at `life`. The first row of theta is idle."""

    likelihood: SampleLikelihood
    z: float
    life: Floats

    def take(self, samples: Integers) -> "_Held":
        return _Held(self.likelihood.take(samples), self.z, self.life[samples])

    def __call__(self, theta: Floats) -> Derivatives:
        b, life = theta[1], self.life
        value, gradient, hessian = self.likelihood(np.array([b * life - self.z, b]))
        curvature = (hessian[0, 0] * life + 2 * hessian[0, 1]) * life + hessian[1, 1]
        idle = np.zeros_like(b)
        slope = np.array([idle, gradient[0] * life + gradient[1]])
        return value, slope, np.array([[idle - 1, idle], [idle, curvature]])

    def root(self, best: Maximum, b: Floats) -> tuple[Floats, Floats]:
        """The root of the likelihood ratio, and the b that attains it, by a climb from `b`."""
        found = maximise(self, np.array([np.zeros_like(b), b]), 10 * COARSE, steps=30)
        drop = np.nan_to_num(best.value - found.value, nan=np.inf)
        return np.sqrt(2 * np.clip(drop, 1e-12, 1e6)), found.theta[1]


def attained_distances(trial: Trial, tail: float, simulation: Simulation) -> Floats:
    """From each test's estimate to its lower and its upper bound: (2, tests). Infinite where there is none."""
    samples = draw(trial.censoring, trial.law, AS_DRAWN, REPLICATES, simulation.generator(1))
    refits = refit(samples, trial.law, AS_DRAWN, False)
    distances = np.full((2, REPLICATES), np.inf)
    if len(refits.kept) < _FEWEST_IN_TAIL:
        return distances
    a, b = refits.maximum.theta
    life = (a + trial.z) / b
    roots = (
        np.sign(life - trial.z)
        * _Held(refits.likelihood, trial.z, np.full(len(b), trial.z)).root(refits.maximum, np.ones(len(b)))[0]
    )
    critical = _critical_roots(roots, _scores(samples.likelihood(trial.law), trial.z), tail)
    assert isinstance(samples, WatchedSamples)
    plain = samples.failed[refits.kept].sum(axis=1) >= trial.plain_from
    if not (trial.timed or plain.any()) and tail * len(b) >= _FEWEST_IN_TAIL:
        # The pivot's tail points are read where the root's are, which cancels most of their simulation error.
        shares = ((roots <= critical[0]).mean(), (roots < -critical[1]).mean())
        above, below = np.quantile((life - trial.z) * b, shares)
        distances[:, refits.kept] = np.maximum([[above], [-below]], 1e-12) / b
        return distances
    if REPLICATES - len(b) > REPLICATES * tail / 2:
        # With that many samples that have no estimate, a fit's bounds are no narrower than uncalibrated ones.
        critical = np.maximum(critical, -special.ndtri(tail))
    distances[:, refits.kept] = [
        _profiled(refits, trial.z, side, np.where(plain, -special.ndtri(tail), root))
        for side, root in zip((-1, 1), critical, strict=True)
    ]
    return distances


def _scores(likelihood: SampleLikelihood, z: float) -> Floats:
    """The root's linear part, at the true parameters. Its mean is known to be 0, and its variance 1."""
    _, gradient, hessian = likelihood(np.repeat(AS_DRAWN[:, None], REPLICATES, axis=1))
    change = np.array([1.0, -z])
    direction = np.linalg.solve(-hessian.mean(axis=2), change)
    scores: Floats = direction @ gradient / math.sqrt(direction @ change)
    return scores


def _critical_roots(roots: Floats, scores: Floats, tail: float) -> Floats:
    """The sizes of the root at the lower and the upper bound.

    The root is nearly normal. Its moments are corrected by the simulation's known errors in those of the scores.
    """
    mean, sd = roots.mean() - scores.mean(), roots.std() / scores.std()
    sizes: Floats = np.maximum(np.array([mean, -mean]) - sd * special.ndtri(tail), 0.01)
    return sizes


def _profiled(refits: Refits, z: float, side: int, critical: Floats) -> Floats:
    """The distance at which each root reaches `critical`, by secant steps in the logs of both."""
    best = refits.maximum
    a, fitted_b = best.theta
    life = (a + z) / fitted_b
    direction, variance = newton_step(np.array([1 / fitted_b, -life / fitted_b]), best.hessian)
    error = np.sqrt(variance)
    distance, slope = critical * error, np.ones(len(life))
    # Along the ridge of the likelihood, b changes by this share per unit of distance.
    rate = side * direction[1] / variance / fitted_b
    b = fitted_b * np.exp(np.clip(rate * distance, -2, 0.5))
    active, last = np.arange(len(life)), np.full((2, len(life)), np.nan)
    held = _Held(refits.likelihood, z, life)
    for _ in range(12):
        at = distance[active]
        root, b[active] = replace(held.take(active), life=life[active] + side * at).root(best.take(active), b[active])
        point = np.log([at, root / critical[active]])
        secant = (point[1] - last[1, active]) / (point[0] - last[0, active])
        slope[active], last[:, active] = np.clip(np.nan_to_num(secant, nan=1.0), 0.05, 4), point
        step = np.clip(-point[1] / slope[active], -1, 1)
        distance[active] = at * np.exp(step)
        distance[active[distance[active] > _FARTHEST * error[active]]] = np.inf
        active = active[(np.abs(step) > 0.01) & np.isfinite(distance[active])]
        if not len(active):
            break
    found: Floats = np.nan_to_num(distance, nan=np.inf, posinf=np.inf)
    return found
