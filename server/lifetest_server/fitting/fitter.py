"""Maximum likelihood for every family, from one solver."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import InvalidInputError, NoFiniteEstimateError
from lifetest_server.distributions.families import Family
from lifetest_server.distributions.laws import SmallestExtremeValue
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.existence import HOLD_THE_SHAPE, require_maximum
from lifetest_server.fitting.likelihood import Kind, Likelihood, Term
from lifetest_server.fitting.newton import COARSE, PRECISE, KnownShape, Maximum, Objective, SampleLikelihood, maximise
from lifetest_server.fitting.standardised import Frame, Standardised, sorted_for, standardise
from lifetest_server.fitting.truncation import search_truncated
from lifetest_server.samples.life_data import LifeData

# Above this many rows, a fit to every k-th row supplies the start.
_THINNED_ROWS = 2000


@dataclass(frozen=True)
class Solution:
    """The maximum of a likelihood, on the standardised scale; one column per sample of a batch."""

    frame: Frame
    likelihood: SampleLikelihood
    maximum: Maximum
    constant: Numeric
    shape_known: bool

    @property
    def theta(self) -> Floats:
        return self.maximum.theta

    @property
    def log_likelihood(self) -> float:
        return float(self.maximum.value[0] + self.constant)

    @property
    def parameter_count(self) -> int:
        return len(self.theta) - self.shape_known

    @property
    def model(self) -> LifeModel:
        return self.frame.model(self.theta[:, 0])

    @cached_property
    def covariance(self) -> Floats:
        """The inverse observed information of theta: (parameters, parameters, samples)."""
        hessian = self.maximum.hessian
        if len(hessian) == 2:
            (aa, ab), (_, bb) = hessian
            covariance: Floats = np.array(((-bb, ab), (ab, -aa))) / (aa * bb - ab * ab)
        else:
            covariance = np.asarray(np.linalg.inv(-hessian.T).T, dtype=float)
        if self.shape_known:
            covariance[-1, -1] = 0.0
        return covariance


def held_shape(family: Family, known_shape: float | None) -> float | None:
    """1/sigma, if the family or the caller fixes it."""
    if known_shape is None:
        return family.fixed_shape
    if family.spread_parameter is None:
        raise InvalidInputError(f"the {family.label} distribution has no shape to hold", "known_shape")
    return family.spread_parameter.to_shape(checks.positive(known_shape, "known_shape"))


def solve(data: LifeData, family: Family, shape: float | None = None) -> Solution:
    """Fit one sample, or say why it has no finite estimate. `shape` is 1/sigma, if held."""
    shape = shape or family.fixed_shape
    kinds = sorted_for(data, family)
    require_maximum(kinds, family, shape is not None)
    problem = standardise(kinds, family, shape)
    b = None if shape is None else shape * problem.frame.spread
    if kinds.entries or kinds.windows:
        start = climb(problem.likelihood.without_truncation(), b, COARSE).theta
        maximum = search_truncated(problem, kinds, start, shape is not None)
    else:
        maximum = climb(problem.likelihood, b)
    return verified(problem, maximum, shape is not None)


def fit_or_none(data: LifeData, family: Family, shape: float | None = None) -> Solution | None:
    try:
        return solve(data, family, shape)
    except NoFiniteEstimateError:
        return None


def verified(problem: Standardised, maximum: Maximum, shape_known: bool) -> Solution:
    solution = Solution(problem.frame, problem.likelihood, maximum, problem.constant, shape_known)
    if not (maximum.converged[0] and 0 < solution.covariance[0, 0, 0] < np.inf):
        raise NoFiniteEstimateError(
            f"the likelihood is too flat for its maximum to be located in floating point. {HOLD_THE_SHAPE}"
        )
    return solution


def climb(likelihood: Likelihood, b: float | None = None, tolerance: float = PRECISE) -> Maximum:
    """Maximise from a start found in the data, holding b if it is given."""
    if likelihood.rows > 10 * _THINNED_ROWS:
        start = climb(_thinned(likelihood), b, COARSE).theta
    else:
        start = starting_point(likelihood, b)
    objective = objective_of(likelihood, b is not None)
    maximum = maximise(objective, start, tolerance * (1e3 if likelihood.law.depends_on_shape else 1))
    if likelihood.rows > 10 * _THINNED_ROWS and not maximum.converged.all():
        return maximise(objective, starting_point(likelihood, b), tolerance)
    return maximum


def objective_of(likelihood: Objective, shape_known: bool) -> Objective:
    return KnownShape(likelihood) if shape_known else likelihood


def starting_point(likelihood: Likelihood, b: float | None) -> Floats:
    """The extreme-value estimate of a at this b, which has a closed form, moved over to the law at hand."""
    terms, law = likelihood.terms, likelihood.law
    failed = sum(term.weights.sum(-1) for term in terms if term.kind is not Kind.SURVIVAL)
    # The data have a spread of 1, so by moments b is the standard deviation of Z.
    slope = b or (_gamma_shape(terms) if law.depends_on_shape else np.sqrt(law.moments(1.0)[1]))
    tilt = 1.0 if law.depends_on_shape else slope
    top = tilt * max(term.design[-1].max() for term in terms)
    exposure = sum(np.vecdot(term.weights, np.exp(tilt * term.design[-1] - top)) for term in terms)
    a = top + np.log(exposure / failed)
    if law.depends_on_shape:
        a = slope * np.where(slope > 3, np.minimum(a, 3 / np.sqrt(slope)), a)
    elif not isinstance(law, SmallestExtremeValue):
        a = -law.z_at(-np.exp(-np.clip(a, -2.0, 30.0)), slope)
    start = np.zeros((len(terms[0].design), len(a)))
    start[0], start[-1] = a, slope
    return start


def _gamma_shape(terms: tuple[Term, ...]) -> Numeric:
    """About 1/variance of the log-times, which is right for a large shape and safe for a small one."""
    squares = sum(np.vecdot(term.design[-1], term.design[-1]) for term in terms)
    precision = sum(term.weights.shape[1] for term in terms) / squares
    return np.minimum(np.maximum(precision, np.sqrt(precision)), 1e12)


def _thinned(likelihood: Likelihood) -> Likelihood:
    """Every k-th of the rows of each term, carrying the weight of its neighbours."""
    stride = likelihood.rows // _THINNED_ROWS
    terms = []
    for term in likelihood.terms:
        rows = term.weights.shape[1]
        starts = np.arange(0, rows, min(stride, max(1, rows // 20)))
        middles = (starts + np.append(starts[1:], rows)) // 2
        ends = None if term.ends is None else term.ends[..., middles]
        terms.append(Term(term.kind, term.design[..., middles], np.add.reduceat(term.weights, starts, axis=1), ends))
    return Likelihood(likelihood.law, _joined(terms), likelihood.exact_failures)


def _joined(terms: list[Term]) -> tuple[Term, ...]:
    joined = []
    for kind in Kind:
        if same := [term for term in terms if term.kind is kind]:
            ends = [term.ends for term in same if term.ends is not None]
            design = np.concatenate([term.design for term in same], axis=-1)
            weights = np.concatenate([term.weights for term in same], axis=-1)
            joined.append(Term(kind, design, weights, np.concatenate(ends, axis=-1) if ends else None))
    return tuple(joined)
