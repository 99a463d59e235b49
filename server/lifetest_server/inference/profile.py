"""Profile likelihood: the values of a quantity at which the best fit has fallen by a given amount."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lifetest_server.basics.arrays import Flags, Floats, Integers
from lifetest_server.fitting.newton import Maximum, maximise
from lifetest_server.inference.holding import Held, Holding, holding
from lifetest_server.inference.quantities import Quantity
from lifetest_server.inference.question import Question

# Multiples of the parameters from which to start again: over all scales, and densely near the estimate.
_RESTARTS: Floats = np.exp2(np.arange(-30.0, 13, 2))
_NEARBY: Floats = np.exp2(np.arange(-10.0, 5, 0.5))
# A working value this many standard errors out, with the likelihood still high, counts as unbounded.
_FARTHEST = 1e9
_MOST_ROUNDS, _ROUGH_ROUNDS, _MOST_STALLS = 80, 8, 6
_SLID = np.log(100)
_STIFFNESS = 100.0
# With this many rows an interval is too short for a constraint to curve within it.
_NEARLY_QUADRATIC = 10_000
# An end is verified if its root is this close to the one that was asked for.
_VERIFIED = 2e-3


def profile_ends(question: Question, roots: Floats, rough: bool = False) -> Floats:
    """The working values at which the signed root of the likelihood ratio equals `roots`: (quantities, 2).

    An end that the likelihood never reaches is infinite. One that can't be verified is sought again, with a
    scan for other peaks at every step, and if that fails too it is NaN. `rough` ends are only near enough
    to start from, and get no second search.
    """
    solution, linear = question.solution, question.linear
    which = np.repeat(np.arange(len(question.quantities)), 2)
    centre, unit = linear.value[which, 0], linear.error[which, 0] * np.sign(roots.ravel())
    held, target = holding(solution, question.quantities, which, centre, _STIFFNESS), np.abs(roots.ravel())
    peak, start = float(solution.maximum.value[0]), solution.theta
    distance, verified = _search(held, unit, target, peak, start, scan=False, rough=rough)
    if rough:
        return np.where(verified, centre + unit * distance, np.nan).reshape(-1, 2)
    # Delayed entry, or a constraint that curves, can give the held likelihood a second peak.
    curved = np.array([not quantity.pivotal for quantity in question.quantities])[which]
    curved &= solution.likelihood.rows < _NEARLY_QUADRATIC
    suspects = np.flatnonzero(verified & np.isfinite(distance) & (curved | solution.likelihood.truncated))
    if len(suspects) and isinstance(held, Held) and not solution.shape_known:
        at_ends = replace(held, psi=centre + unit * distance).take(suspects)
        highest = _scanned(at_ends, np.repeat(start, len(suspects), axis=1), _NEARBY, peak)[1]
        verified[suspects] = highest <= peak - (target[suspects] - _VERIFIED) ** 2 / 2
    if len(again := np.flatnonzero(~verified)):
        found, sure = _search(held.take(again), unit[again], target[again], peak, start, scan=True)
        distance[again] = np.where(sure, found, np.nan)
    ends: Floats = (centre + np.where(unit == 0, 0.0, unit * distance)).reshape(-1, 2)
    return ends


def best_fits_at(question: Question, ends: Floats) -> Floats:
    """The best fit with each quantity at each of its `ends`: (quantities, 2, parameters). NaN where none is found."""
    solution, size = question.solution, len(question.solution.theta)
    peak, fits = float(solution.maximum.value[0]), np.full((len(ends), 2, size), np.nan)
    usable = np.isfinite(ends).any(axis=1) & (question.linear.error[:, 0] > 0)
    solved = np.array([quantity.solve is not None for quantity in question.quantities])
    for rows in (np.flatnonzero(usable & solved).tolist(), np.flatnonzero(usable & ~solved).tolist()):
        if rows:
            centre, which = question.linear.value[rows], np.repeat(np.arange(len(rows)), 2)
            psi = np.where(np.isfinite(ends[rows]), ends[rows], centre).ravel()
            held = holding(solution, question.part(rows).quantities, which, psi, _STIFFNESS)
            found = _held_maximum(held, np.repeat(solution.theta, len(psi), axis=1), 1e-4, peak, np.array(peak - 30))
            sound = found.converged & np.isfinite(ends[rows]).ravel() & (found.value > peak - 30)
            fits[rows] = np.where(sound, held.completed(found.theta), np.nan).T.reshape(-1, 2, size)
    return fits


def _search(
    at_estimate: Holding, unit: Floats, target: Floats, peak: float, estimate: Floats, scan: bool, rough: bool = False
) -> tuple[Floats, Flags]:
    """Each end's distance from the estimate in `unit`s, and whether the root there is the target.

    The root is nearly linear in the distance, so a secant step needs few rounds. A bracket keeps it safe.
    """
    size, solved = len(target), isinstance(at_estimate, Held)
    noise = 1e-14 * abs(peak) + (5e-3 if rough else 0.0 if solved else 1e-5)
    # A likelihood with several peaks can jump, and halving a bracket around a jump shows nothing more.
    narrowest = 1e-12 if solved and not at_estimate.likelihood.truncated else 1e-4
    theta = np.repeat(estimate, size, axis=1)
    inside, outside, last, last_root = np.zeros(size), np.full(size, np.inf), np.zeros(size), np.zeros(size)
    distance, verified = target.copy(), ~(target > 1e-4) | (unit == 0)
    stalls = np.zeros(size, int)
    slides = np.array([one.index == -1 for one in at_estimate.quantities])[at_estimate.which]
    # Under delayed entry the profile levels off as b slides to 0, and is then lost in rounding.
    slides &= (unit < 0) & (solved and at_estimate.likelihood.truncated)
    farthest = np.where(slides, -_SLID / unit, _FARTHEST)
    # A second search feels its way out, so that it stays on the ridge that leads from the estimate.
    distance[~verified] *= 0.2 if scan else 1.0
    stride, active = 1.6 if scan else 4.0, np.flatnonzero(~verified)
    for round_number in range(_ROUGH_ROUNDS if rough else _MOST_ROUNDS):
        if not len(active):
            break
        at, goal = np.minimum(distance, farthest)[active], target[active]
        psi = at_estimate.psi[active] + unit[active] * at
        held, start = replace(at_estimate.take(active), psi=psi), theta[:, active]
        if scan and solved and not held.shape_known:
            nearby, values = _scanned(held, np.repeat(estimate, len(active), axis=1), _NEARBY, peak)
            start = np.where(held(start)[0] >= values, start, nearby)
        found = _held_maximum(held, start, 1e-9 + noise / 10, peak, peak - 30 - goal**2)
        root = np.sqrt(2 * np.maximum(peak - np.nan_to_num(held.height(found), nan=-np.inf), 0.0))
        within = root < goal
        # A climb that stalled shows nothing, so the search steps back and comes again from nearer by.
        stalled = ~(within | found.converged | solved) & (stalls[active] < _MOST_STALLS)
        stalls[active] += stalled
        # A point that has slid towards b = 0, or lies far out on another peak, would trap the next round there.
        sound = (found.converged | (within & (not solved))) & (found.theta[-1] > 1e-4 * estimate[-1])
        theta[:, active] = np.where(sound & (root < goal + 1), found.theta, theta[:, active])
        inside[active] = low = np.where(within, at, inside[active])
        outside[active] = high = np.where(within | stalled, outside[active], at)
        secant = at + (goal - root) * (at - last[active]) / (root - last_root[active])
        last[active], last_root[active] = np.where(stalled, (last[active], last_root[active]), (at, root))
        trusted = (secant > low) & (secant < high) & (secant < stride * at) & (round_number < 12 or round_number % 2)
        distance[active] = np.where(trusted, secant, np.where(np.isinf(high), stride * at, (low + high) / 2))
        distance[active] = np.where(stalled, (low + at) / 2, distance[active])
        settled, closed = (
            ~stalled & (np.abs(root - goal) < 1e-7 + 20 * noise / goal),
            high - low < narrowest * low,
        )
        distance[active] = np.where(settled & ~trusted, at, distance[active])
        ran_off = (
            np.isinf(high) & within & ~settled & ((at >= farthest[active]) | _at_end(held.quantities, held.which, psi))
        )
        distance[active[ran_off]] = np.inf
        verified[active] = settled | ran_off | (closed & (np.abs(root - goal) < _VERIFIED))
        active = active[~(settled | ran_off | closed | (high < 1e-9))]
    return distance, verified


def _held_maximum(held: Holding, start: Floats, tolerance: float, peak: float, floor: Floats) -> Maximum:
    """Maximise over the free parameters. A start below `floor` is first replaced by the best of a wide scan."""
    if isinstance(held, Held) and not held.shape_known and len(poor := np.flatnonzero(~(held(start)[0] > floor))):
        start = start.copy()
        start[:, poor] = _scanned(held.take(poor), start[:, poor], _RESTARTS, peak)[0]
    return maximise(held, start, tolerance, steps=25 if held.likelihood.truncated else 60)


def _scanned(held: Holding, start: Floats, multiples: Floats, peak: float) -> tuple[Floats, Floats]:
    """The best multiple of each column, and its value. A value above the peak is lost in rounding."""
    columns = np.repeat(np.arange(start.shape[1]), len(multiples))
    values = held.take(columns)(start[:, columns] * np.tile(multiples, start.shape[1]))[0]
    values = np.where(values <= peak + 1e-3, values, -np.inf).reshape(-1, len(multiples))
    return start * multiples[values.argmax(axis=1)], values.max(axis=1)


def _at_end(quantities: Sequence[Quantity], which: Integers, psi: Floats) -> list[bool]:
    """Whether each reported value has already reached the end of its range, in floating point."""
    values = [(quantities[index], quantities[index].natural(value)) for index, value in zip(which, psi, strict=True)]
    return [value in quantity.extent or 0 < value < 1e-150 for quantity, value in values]
