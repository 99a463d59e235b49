"""Batches of samples on the standardised scale, as a simulation makes them and the solver takes them."""

from dataclasses import dataclass

import numpy as np

from lifetest_server.basics.arrays import Flags, Floats, Integers
from lifetest_server.distributions.laws import Law
from lifetest_server.fitting.likelihood import Kind, Likelihood, Term, design


@dataclass(frozen=True)
class WatchedSamples:
    """Failure times in rising order, padded where not `failed`, and the survivors at each exit."""

    times: Floats  # (samples, failures)
    failed: Flags  # (samples, failures)
    exits: Floats  # (samples or 1, exits), rising
    survivors: Floats  # (samples, exits)

    def take(self, samples: Integers) -> "WatchedSamples":
        exits = self.exits if len(self.exits) == 1 else self.exits[samples]
        return WatchedSamples(self.times[samples], self.failed[samples], exits, self.survivors[samples])

    def __len__(self) -> int:
        return len(self.survivors)

    def likelihood(self, law: Law) -> Likelihood:
        weights = np.ones((1, self.failed.shape[1])) if self.failed.all() else self.failed.astype(float)
        terms = [Term(Kind.FAILURE, design(self.times), weights)]
        if self.survivors.any():
            terms.append(Term(Kind.SURVIVAL, design(self.exits), self.survivors))
        return Likelihood(law, tuple(terms), weights.sum(axis=1))

    def have_maximum(self, shape_known: bool) -> Flags:
        if shape_known:
            return self.failed[:, 0]
        outlived = ((self.survivors > 0) & (self.exits > self.times[:, :1])).any(axis=1)
        found: Flags = self.failed[:, 0] & (outlived | self.failed[:, 1:2].any(axis=1))
        return found


@dataclass(frozen=True)
class InspectedSamples:
    """Units found failed at each inspection, and units that left after it in working order.

    On a schedule a failure happened since the inspection before; otherwise at any earlier time.
    """

    times: Floats  # (inspections)
    found: Floats  # (samples, inspections)
    survivors: Floats  # (samples, inspections)
    scheduled: bool

    def take(self, samples: Integers) -> "InspectedSamples":
        return InspectedSamples(self.times, self.found[samples], self.survivors[samples], self.scheduled)

    def __len__(self) -> int:
        return len(self.survivors)

    def likelihood(self, law: Law) -> Likelihood:
        u, open_below = design(self.times), 1 if self.scheduled else len(self.times)
        terms = [Term(Kind.FAILURE_BEFORE, u[..., :open_below], self.found[:, :open_below])]
        if open_below < len(self.times):
            terms.append(Term(Kind.INTERVAL, u[..., :-1], self.found[:, 1:], u[..., 1:]))
        if (left := self.survivors.any(axis=0)).any():
            terms.append(Term(Kind.SURVIVAL, u[..., left], self.survivors[:, left]))
        return Likelihood(law, tuple(terms), np.zeros(1))

    def have_maximum(self, shape_known: bool) -> Flags:
        """The rules of `existence`, on inspection numbers."""
        number = np.arange(len(self.times))
        failed_by = np.where(self.found > 0, number, len(number)).min(axis=1)
        survived = np.where(self.survivors > 0, number, -1).max(axis=1)
        if self.scheduled:
            survived = np.maximum(survived, np.where(self.found > 0, number - 1, -1).max(axis=1))
        found: Flags = (failed_by < len(number)) & (survived >= 0)
        # A spread without limit is left to the solver, which then does not converge.
        return found if shape_known else found & (survived > failed_by)


@dataclass(frozen=True)
class RowSamples:
    """Rows of any kind, for designs in which each unit has a history of its own."""

    terms: tuple[Term, ...]
    failures: Floats  # (samples)

    def take(self, samples: Integers) -> "RowSamples":
        return RowSamples(tuple(term.take(samples) for term in self.terms), self.failures[samples])

    def __len__(self) -> int:
        return len(self.failures)

    def likelihood(self, law: Law) -> Likelihood:
        timed = sum((term.weights.sum(axis=1) for term in self.terms if term.kind is Kind.FAILURE), np.zeros(1))
        return Likelihood(law, self.terms, timed)

    def have_maximum(self, shape_known: bool) -> Flags:
        """The rarer ways to lack one are left to the solver, which then does not converge."""
        return self.failures > (0 if shape_known else 1)


Samples = WatchedSamples | InspectedSamples | RowSamples
