"""One family, with or without covariates, as the calibrator repeats it: cell by cell, each under its own design."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lifetest_server.basics.arrays import Flags, Floats
from lifetest_server.distributions.laws import Law
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.likelihood import Likelihood, Term
from lifetest_server.inference.drawing import coarsened, draw, on_scale, simulated_rows
from lifetest_server.inference.replicates import Samples
from lifetest_server.inference.roots import RefittedReplicates
from lifetest_server.inference.simulation import refit_all, refit_usable
from lifetest_server.samples.designs import Censoring

_NO_COVARIATES = np.empty(0)


@dataclass(frozen=True)
class Cell:
    """Units that share their covariates, and how they were observed."""

    censoring: Censoring
    covariates: Floats = field(default_factory=lambda: _NO_COVARIATES)


@dataclass(frozen=True)
class LinearModel:
    truth: Solution
    cells: Sequence[Cell]
    judged_at_ends = True

    @property
    def law(self) -> Law:
        return self.truth.frame.family.law

    @cached_property
    def scaled(self) -> list[tuple[Censoring, Floats]]:
        """Each cell's design on the standardised scale, and its own (a, b)."""
        theta, frame = self.truth.theta[:, 0], self.truth.frame
        return [
            (
                on_scale(coarsened(cell.censoring), frame),
                np.array([theta[0] + cell.covariates @ theta[1:-1], theta[-1]]),
            )
            for cell in self.cells
        ]

    @cached_property
    def rows(self) -> int:
        return sum(simulated_rows(censoring, self.law, theta) for censoring, theta in self.scaled)

    @property
    def default_replicates(self) -> int:
        """Weighted replicates locate a tail as well as ten times as many plain ones."""
        return min(max(25_000 // self.rows, 200), 800)

    def draw(self, count: int, generator: np.random.Generator) -> list[Samples]:
        return [draw(censoring, self.law, theta, count, generator) for censoring, theta in self.scaled]

    def repeat(self, count: int, generator: np.random.Generator) -> RefittedReplicates:
        truth, drawn = self.truth, self.draw(count, generator)
        theta, known = truth.theta[:, 0], truth.shape_known
        covariates = [cell.covariates for cell in self.cells]
        likelihood = joint_likelihood(self.law, drawn, covariates)
        if len(theta) == 2:
            # A sample with no finite estimate still has a likelihood ratio, and such samples make up a whole tail.
            lacking = int((~drawn[0].have_maximum(known)).sum())
            return RefittedReplicates(truth, refit_all(likelihood, count, theta, known), lacking)
        refits = refit_usable(likelihood, settle_the_law(drawn, covariates), theta, known)
        return RefittedReplicates(truth, refits, count - len(refits.kept))


def joint_likelihood(law: Law, drawn: Sequence[Samples], covariates: Sequence[Floats]) -> Likelihood:
    """The likelihood of the cells' samples together, each at its own covariates."""
    parts = [samples.likelihood(law) for samples in drawn]
    terms = [_with_covariates(term, own) for part, own in zip(parts, covariates, strict=True) for term in part.terms]
    return Likelihood(law, tuple(terms), sum((part.exact_failures for part in parts), np.zeros(1)))


def settle_the_law(drawn: Sequence[Samples], covariates: Sequence[Floats]) -> Flags:
    """As for the real sample, the cells that have failures must be enough to settle every coefficient."""
    failing = np.array([samples.have_maximum(shape_known=True) for samples in drawn])
    points = np.array([[1.0, *own] for own in covariates])
    settled: Flags = np.linalg.matrix_rank(failing.T[:, :, None] * points, tol=1e-6) == points.shape[1]
    return settled


def _with_covariates(term: Term, covariates: Floats) -> Term:
    if not len(covariates):
        return term

    def widened(u: Floats) -> Floats:
        return np.concatenate((u[:1], covariates[:, None, None] * u[:1], u[1:]))

    return Term(term.kind, widened(term.design), term.weights, None if term.ends is None else widened(term.ends))
