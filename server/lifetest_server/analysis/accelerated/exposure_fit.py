"""Fits a test under stress profiles with the one solver, and repeats it for the one calibrator."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lifetest_server.analysis.accelerated.bounds import censoring_within
from lifetest_server.analysis.accelerated.exposure import Exposure, ExposureLikelihood
from lifetest_server.analysis.goodness.exposure import exposure_distances
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.differences import precise_hessian
from lifetest_server.basics.errors import InvalidInputError, NoFiniteEstimateError, NotApplicableError
from lifetest_server.basics.estimate import Exactness
from lifetest_server.distributions.families import Family
from lifetest_server.fitting.existence import require_maximum
from lifetest_server.fitting.fitter import Solution, objective_of
from lifetest_server.fitting.likelihood import Term, design
from lifetest_server.fitting.newton import KnownShape, Maximum, maximise, pin
from lifetest_server.fitting.standardised import Frame, sorted_for, terms_of
from lifetest_server.inference.calibrator import simulated_p_value
from lifetest_server.inference.drawing import coarsened, draw, on_scale, simulated_rows
from lifetest_server.inference.nested import ChiSquareTest
from lifetest_server.inference.roots import RefittedReplicates
from lifetest_server.inference.simulation import FEWEST_REPLICATES, Simulation, refit_usable
from lifetest_server.samples.designs import Censoring, PlainTime, ending_by
from lifetest_server.samples.life_data import LifeData, refuse_rows

# The likelihood may have several peaks. Each start has these coefficients, in log life per standard deviation.
_STARTS = np.array([0.0, 0.3, 0.7, 1.5, 3.0, 6.0, -0.5, -2.0])
# Its derivatives are by differences, which leave about this much of a gain unseen.
_TOLERANCE = 1e-10
# A loss of log-likelihood that is as good as none.
_FLAT = 1e-4
_MOST_SIMULATED_CELLS, _MOST_SIMULATED_ROWS = 200, 10_000
_TABLE_POINTS, _TESTED_REPLICATES = 2_000, 399
_UNSETTLED = (
    "under these profiles the effect of stress can't be told from that of age: the likelihood has no clear peak. "
    "That is so for a single ramp, and where few steps have failures. Test a second profile, give a known_shape, or "
    "fit the exponential."
)


def solve_exposed(exposure: Exposure, family: Family, shape: float | None) -> Solution:
    plan, cells = exposure.design, exposure.paths.cells
    if not family.log_time:
        raise InvalidInputError("a stress profile speeds up time, so it needs a family of log-lives", "distribution")
    data, failed = plan.data, plan.data.upper < np.inf
    refuse_rows(data.upper == 0, "data.upper", "a failure at time 0 came before any stress; leave it out")
    require_maximum(sorted_for(data, family), family, shape_known=True)
    _refuse_failures_at_rest(exposure)
    own = [sorted_for(data.select(cells == cell), family) for cell in range(cells.max() + 1)]
    terms = [(cell, term) for cell, kinds in enumerate(own) for term in terms_of(kinds, PlainTime())]
    frame = Frame(family, float((np.log(data.upper) - plan.offsets(plan.values))[failed].mean()), 1.0)
    likelihood = ExposureLikelihood.of(exposure, frame, terms)
    starts = np.column_stack([_start(exposure, frame, size, shape) for size in _STARTS.tolist()])
    found = maximise(objective_of(likelihood, shape is not None), starts, _TOLERANCE * (1 + data.units), steps=120)
    values = np.nan_to_num(found.value, nan=-np.inf, posinf=-np.inf)
    best = found.take(np.argmax(values - 1e-5 * ~found.converged, keepdims=True))
    if not (best.converged[0] and _is_peak(best.hessian[..., 0], best.theta[-1, 0])):
        raise NoFiniteEstimateError(_UNSETTLED)
    if shape is None and _on_a_ridge(likelihood, best):
        raise NoFiniteEstimateError(_UNSETTLED)
    hessian = precise_hessian(likelihood.value, best.theta)
    best = replace(best, hessian=hessian if shape is None else pin((best.value, 0 * best.theta, hessian), -1)[2])
    return Solution(frame, likelihood, best, 0.0, shape is not None)


def _refuse_failures_at_rest(exposure: Exposure) -> None:
    data, cells = exposure.design.data, exposure.paths.cells
    if (found := (data.lower < data.upper) & (data.upper < np.inf)).any():
        plain = np.append(np.zeros(1 + len(exposure.design.centre_and_spread[0])), 1.0)
        start, end = (
            exposure.logs_at(cells, np.where(found, it, 0.0).clip(0), plain) for it in (data.lower, data.upper)
        )
        problem = "a failure by {}, with the stress at 0 since the check before, is impossible under a power law"
        refuse_rows(found & (end <= start), "data", f"{problem}; start its interval when it was last on", data.upper)


def _start(exposure: Exposure, frame: Frame, size: float, shape: float | None) -> Floats:
    """By the mean and spread of the failures' exposures under a guess of the stresses' effects."""
    plan, failed = exposure.design, exposure.design.data.upper < np.inf
    coefficients = size * (np.arange(len(plan.centre_and_spread[0])) < len(plan.stresses))
    logs = exposure.logs_at(exposure.paths.cells[failed], plan.data.upper[failed], np.r_[0.0, coefficients, 1.0])
    b = shape or 1 / max(float(logs.std()), 0.02)
    a = b * (logs.mean() - frame.centre) + np.log(plan.data.units / plan.data.counts[failed].sum())
    start: Floats = np.r_[a, b * coefficients, b]
    return start


def _is_peak(hessian: Floats, b: float) -> bool:
    """Whether every direction, with b on the log scale, has a standard error below a hundred."""
    scales = np.append(np.ones(len(hessian) - 1), b)
    return bool(np.isfinite(hessian).all() and np.linalg.eigvalsh(-hessian * scales * scales[:, None]).min() > 1e-4)


def _on_a_ridge(likelihood: ExposureLikelihood, best: Maximum) -> bool:
    """Whether quite another shape fits as well. Along a curved ridge, differences show a curvature that isn't there."""
    scaled = best.theta * np.array([0.7, 1 / 0.7])
    starts = np.hstack((scaled, np.vstack((np.tile(best.theta[:-1], 2), scaled[-1:]))))
    others = maximise(KnownShape(likelihood), starts, _FLAT / 100, steps=40).value
    return bool((others > best.value - _FLAT).any())


def equivalent_lives(exposure: Exposure, solution: Solution, condition: Floats) -> LifeData:
    """The ages at which the units would have used up as much life at this constant condition."""
    plan, theta = exposure.design, solution.theta[:, 0]
    pace = theta[1:-1] @ plan.standardised(condition) / theta[-1] + plan.offsets(condition)

    def aged(times: Floats) -> Floats:
        real = np.isfinite(times) & (times > 0)
        logs = exposure.logs_at(exposure.paths.cells, np.where(real, times, 0.0), theta)
        return np.where(real, np.clip(np.exp(logs + pace), 1e-90, 1e90), times)

    data = plan.data
    entry = None if data.entry is None else aged(data.entry)
    return LifeData(aged(data.lower), aged(data.upper), data.count, entry, time_unit=data.time_unit)


@dataclass(frozen=True)
class _Clock:
    """The scale on which one cell's lives follow the plain law: a table of its exposure against time."""

    times: Floats
    exposures: Floats

    def standardise(self, time: Numeric) -> Numeric:
        return np.where(time == np.inf, np.inf, np.log(np.interp(time, self.times, self.exposures)))

    def to_time(self, y: Numeric) -> Numeric:
        return np.interp(np.exp(y), self.exposures, self.times)


@dataclass(frozen=True)
class RepeatedProfiles:
    truth: Solution
    exposure: Exposure
    judged_at_ends = True
    default_replicates = 300

    @cached_property
    def _cells(self) -> list[tuple[int, Censoring, _Clock]]:
        plan, paths, cells = self.exposure.design, self.exposure.paths, []
        if len(paths.edges) > _MOST_SIMULATED_CELLS or self.truth.likelihood.rows > _MOST_SIMULATED_ROWS:
            raise NotApplicableError("there are too many profiles or steps to simulate")
        for cell, edges in enumerate(paths.edges):
            rows = paths.cells == cell
            if censoring := censoring_within(plan.data.select(rows), plan.data.stopping.rule, self.truth.frame.family):
                # A profile that was logged up to its unit's failure would have gone on.
                planned = edges[-1] > np.where(plan.data.upper < np.inf, plan.data.upper, plan.data.lower)[rows].max()
                clock = self._clock(cell, edges)
                ended = ending_by(censoring, edges[-1]) if planned else censoring
                cells.append((cell, on_scale(coarsened(ended), clock), clock))
        return cells

    def _clock(self, cell: int, edges: Floats) -> _Clock:
        points = len(edges) * (_TABLE_POINTS // len(edges) + 1) if self.exposure.nodes > 1 else len(edges)
        times = np.union1d(edges, np.interp(np.linspace(0, len(edges) - 1, points), np.arange(len(edges)), edges))
        times = np.append(times, 1e6 * max(edges[-1], float(np.exp(self.truth.frame.centre))))
        logs = self.exposure.logs_at(np.full(len(times), cell), times, self.truth.theta[:, 0])
        return _Clock(times, np.exp(logs - self.truth.frame.centre) * (times > 0))

    @cached_property
    def rows(self) -> int:
        law, plain = self.truth.frame.family.law, self.truth.theta[[0, -1], 0]
        return sum(simulated_rows(censoring, law, plain) for _, censoring, _ in self._cells)

    def repeat(self, count: int, generator: np.random.Generator) -> RefittedReplicates:
        truth, terms = self.truth, list[tuple[int, Term]]()
        law, plain = truth.frame.family.law, truth.theta[[0, -1], 0]
        for cell, censoring, clock in self._cells:
            drawn = draw(censoring, law, plain, count, generator).likelihood(law).terms
            terms += [(cell, _in_time(term, clock)) for term in drawn]
        likelihood = ExposureLikelihood.of(self.exposure, truth.frame, terms)
        refits = refit_usable(likelihood, np.ones(count, bool), truth.theta[:, 0], truth.shape_known)
        return RefittedReplicates(truth, refits, count - len(refits.kept))

    def fit_test(self, simulation: Simulation) -> ChiSquareTest:
        """Anderson and Darling's distance between the failures and those that the model expects."""
        law = self.truth.frame.family.law

        def distances(likelihood: object, theta: Floats) -> Floats:
            assert isinstance(likelihood, ExposureLikelihood)
            residuals = likelihood.residuals(theta)
            return exposure_distances(residuals, lambda z: law.log_sf(z, theta[-1, :, None]))["anderson_darling"]

        observed = float(distances(self.truth.likelihood, self.truth.theta)[0])
        count = simulation.count(_TESTED_REPLICATES, 10 * self.rows * self.exposure.nodes)
        if count < FEWEST_REPLICATES:
            raise NotApplicableError("the sample is too large to simulate")
        refits = self.repeat(count, simulation.keyed(observed)).refits
        simulated = distances(refits.likelihood, refits.maximum.theta) if len(refits.kept) else np.empty(0)
        return ChiSquareTest(observed, None, simulated_p_value(observed, simulated), None, Exactness.APPROXIMATE)


def _in_time(term: Term, clock: _Clock) -> Term:
    ends = None if term.ends is None else design(clock.to_time(term.ends[-1]))
    return replace(term, design=design(clock.to_time(term.design[-1])), ends=ends)
