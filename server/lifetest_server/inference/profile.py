"""Profile likelihood: the best fit with one quantity held, and the values at which it falls by a given amount."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.likelihood import Derivatives, Likelihood
from lifetest_server.fitting.newton import Maximum, maximise, pin
from lifetest_server.inference.quantities import Quantity
from lifetest_server.inference.wald import Linearised

_STENCIL = np.array([[1.0], [1 + 1e-4], [1 - 1e-4]])
_RESTARTS = 2.0 ** np.arange(-30, 13, 2)
# A working value this many standard errors out, with the likelihood still high, counts as unbounded.
_FARTHEST = 1e9
_MOST_ROUNDS = 80


@dataclass(frozen=True)
class Held:
    """The likelihood with a quantity held at `psi`: one entry of theta then follows from the others."""

    likelihood: Likelihood
    quantities: Sequence[Quantity]
    which: Integers  # the quantity of each column, in rising order
    psi: Floats
    shape_known: bool

    def take(self, samples: Integers) -> "Held":
        likelihood = self.likelihood.take(samples)
        return Held(likelihood, self.quantities, self.which[samples], self.psi[samples], self.shape_known)

    def __call__(self, theta: Floats) -> Derivatives:
        b = theta[-1]
        curve, bound, follows = np.empty((3, len(b))), np.zeros(theta.shape, dtype=bool), np.zeros_like(theta)
        edges = np.searchsorted(self.which, np.arange(len(self.quantities) + 1)).tolist()
        for quantity, start, end in zip(self.quantities, edges, edges[1:], strict=False):
            if start < end:
                assert quantity.solve is not None
                curve[:, start:end] = quantity.solve(self.psi[start:end], b[start:end] * _STENCIL)
                bound[quantity.index, start:end] = True
                if quantity.others is not None:
                    follows[:, start:end] = -quantity.others[:, None]
        value, gradient, hessian = self.likelihood(np.where(bound, curve[0] + (follows * theta).sum(0), theta))
        # `follows` is the gradient of the bound entry in the free ones, and the rest is the chain rule.
        step = b * (_STENCIL[1] - 1)
        follows[-1] = (curve[1] - curve[2]) / (2 * step)
        pull, coupling = (gradient * bound).sum(0), (hessian * bound).sum(1)
        mixed = follows[:, None] * (coupling + follows * (coupling * bound).sum(0) / 2)
        hessian += mixed + mixed.transpose(1, 0, 2)
        hessian[-1, -1] += pull * (curve[1] - 2 * curve[0] + curve[2]) / step**2
        gradient += follows * pull
        free = ~bound
        hessian = hessian * free * free[:, None] - np.eye(len(theta))[:, :, None] * bound
        derivatives = (value, gradient * free, hessian)
        return pin(derivatives, -1) if self.shape_known else derivatives


def held_maximum(held: Held, start: Floats, tolerance: float, floor: Floats | float = -np.inf) -> Maximum:
    """Maximise over the free parameters. A start below `floor` is first replaced by the best of a wide scan."""
    if not held.shape_known and np.any(floor > -np.inf):
        poor = np.flatnonzero(~(held(start)[0] > floor))
        if len(poor):
            columns = np.repeat(poor, len(_RESTARTS))
            scan = start[:, columns] * np.tile(_RESTARTS, len(poor))
            values = np.nan_to_num(held.take(columns)(scan)[0], nan=-np.inf).reshape(len(poor), -1)
            start = start.copy()
            start[:, poor] *= _RESTARTS[values.argmax(axis=1)]
    return maximise(held, start, tolerance, steps=60)


def profile_ends(solution: Solution, quantities: Sequence[Quantity], linear: Linearised, roots: Floats) -> Floats:
    """The working values at which the signed root of the likelihood ratio equals `roots`: (quantities, 2).

    The root is nearly linear in the distance from the estimate, so a secant step needs few rounds.
    A bracket keeps it safe, and an end that the likelihood never reaches is infinite.
    """
    which = np.repeat(np.arange(len(quantities)), 2)
    target = np.abs(roots.ravel())
    centre, unit = linear.value[which, 0], linear.error[which, 0] * np.sign(roots.ravel())
    peak = float(solution.maximum.value[0])
    noise = 1e-14 * abs(peak)
    theta = np.repeat(solution.theta, len(which), axis=1)
    inside, outside = np.zeros(len(which)), np.full(len(which), np.inf)
    last, last_root = np.zeros(len(which)), np.zeros(len(which))
    distance = target.copy()
    active = np.flatnonzero(target > 1e-4)
    for round_number in range(_MOST_ROUNDS):
        if not len(active):
            break
        at, goal = distance[active], target[active]
        psi = centre[active] + unit[active] * at
        held = Held(solution.likelihood, quantities, which[active], psi, solution.shape_known)
        found = held_maximum(held, theta[:, active], 1e-9 + noise, peak - 30 - goal**2)
        root = np.sqrt(2 * np.maximum(peak - np.nan_to_num(found.value, nan=-np.inf), 0.0))
        within = root < goal
        # A point that has slid towards b = 0 would trap the next round there.
        good_start = (root < 2 * goal + 2) & found.converged & (found.theta[-1] > 1e-4 * solution.theta[-1])
        theta[:, active] = np.where(good_start, found.theta, theta[:, active])
        inside[active] = low = np.where(within, at, inside[active])
        outside[active] = high = np.where(within, outside[active], at)
        secant = at + (goal - root) * (at - last[active]) / (root - last_root[active])
        last[active], last_root[active] = at, root
        trusted = (secant > low) & (secant < high) & (secant < 4 * at) & (round_number < 12 or round_number % 2)
        distance[active] = np.where(trusted, secant, np.where(np.isinf(high), 4 * at, (low + high) / 2))
        settled = np.abs(root - goal) < 1e-7 + noise / goal
        distance[active] = np.where(settled & ~trusted, at, distance[active])
        ran_off = np.isinf(high) & ~settled & ((at > _FARTHEST) | _at_end(quantities, which[active], psi))
        distance[active[ran_off]] = np.inf
        active = active[~(settled | ran_off | (high - low < 1e-12 * low))]
    ends: Floats = (centre + np.where(unit == 0, 0.0, unit * distance)).reshape(-1, 2)
    return ends


def _at_end(quantities: Sequence[Quantity], which: Integers, psi: Floats) -> list[bool]:
    """Whether each reported value has already reached the end of its range, in floating point."""
    values = [(quantities[index], quantities[index].natural(value)) for index, value in zip(which, psi, strict=True)]
    return [value in quantity.extent or 0 < value < 1e-150 for quantity, value in values]
