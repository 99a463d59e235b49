"""Puts life data on a standard scale, so that the unit of time can't matter to the solver."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.distributions.families import Distribution, Family
from lifetest_server.distributions.model import LifeModel
from lifetest_server.fitting.likelihood import Kind, Likelihood, Term, design
from lifetest_server.samples.designs import Scale
from lifetest_server.samples.life_data import Kinds, LifeData, Tally, refuse_rows
from lifetest_server.samples.rounding import as_stated

# An interval this narrow, against the spread of the failures, is its midpoint's density times its width.
_NARROW = 1e-5


@dataclass(frozen=True)
class Frame:
    """y = (g(t) - centre)/spread. The two are arrays when each sample of a batch has its own."""

    family: Family
    centre: Numeric
    spread: Numeric

    def standardise(self, time: Numeric) -> Numeric:
        return (self.family.transform(time) - self.centre) / self.spread

    def to_time(self, y: Numeric) -> Numeric:
        return self.family.to_time(self.centre + self.spread * y)

    def model(self, theta: Floats) -> LifeModel:
        """The life distribution where the covariates, if any, are 0."""
        return LifeModel(self.family, self.centre + self.spread * theta[0] / theta[-1], theta[-1] / self.spread)


@dataclass(frozen=True)
class Standardised:
    frame: Frame
    likelihood: Likelihood
    constant: Numeric  # what turns the log-likelihood of y into that of t


def sorted_for(data: LifeData, family: Family) -> Kinds:
    """The rows by kind, as this family's likelihood can take them."""
    kinds = as_stated(data).kinds(family.log_time)
    if not family.log_time:
        return kinds
    if kinds.failures and kinds.failures.times[0] == 0:
        if family.name != Distribution.EXPONENTIAL:
            problem = (
                f"a failure at time 0 is impossible under the {family.label} distribution; enter it as a "
                "failure before the first check (lower 0, upper that time), or leave it out as dead on arrival. "
                "If the times were rounded, give their resolution and rounding"
            )
            refuse_rows(data.upper == 0, "data.upper", problem)
        # The exponential density is flat at 0, so any negligible time gives the same likelihood.
        instant = 1e-30 * float(np.min(data.lower, where=data.lower > 0, initial=1.0))
        kinds = replace(kinds, failures=replace(kinds.failures, times=np.maximum(kinds.failures.times, instant)))
    if kinds.suspensions and kinds.suspensions.times[0] == 0:
        old = kinds.suspensions
        aged = old.times > 0
        covariates = None if old.covariates is None else old.covariates[:, aged]
        kinds = replace(kinds, suspensions=Tally(old.times[aged], old.counts[aged], None, covariates))
    return kinds


def terms_of(kinds: Kinds, scale: Scale) -> tuple[Term, ...]:
    """The rows as they stand, on a given scale."""
    rows = (
        (Kind.FAILURE, kinds.failures, 1),
        (Kind.SURVIVAL, kinds.suspensions, 1),
        (Kind.SURVIVAL, kinds.entries, -1),
        (Kind.FAILURE_BEFORE, kinds.failures_before, 1),
        (Kind.INTERVAL, kinds.intervals, 1),
    )
    return tuple(
        Term(
            kind,
            design(scale.standardise(tally.times)),
            sign * tally.counts[None],
            design(scale.standardise(tally.ends)) if kind is Kind.INTERVAL else None,
        )
        for kind, tally, sign in rows
        if tally
    )


def window_terms(windows: Tally, scale: Scale) -> list[Term]:
    """Right truncation: each unit's likelihood is divided by its chance to fail within its window."""
    assert windows.ends is not None
    new, terms = windows.times == 0, []
    if new.any():
        terms.append(
            Term(Kind.FAILURE_BEFORE, design(scale.standardise(windows.ends[new])), -windows.counts[None, new])
        )
    if not new.all():
        opened, closed = (design(scale.standardise(ages[~new])) for ages in (windows.times, windows.ends))
        terms.append(Term(Kind.INTERVAL, opened, -windows.counts[None, ~new], closed))
    return terms


def standardise(kinds: Kinds, family: Family, shape: float | None = None) -> Standardised:
    """Centre on the failures. With a known shape the spread is sigma, so that b is 1."""
    tallies = (kinds.failures, kinds.failures_before, kinds.intervals, kinds.suspensions, kinds.entries)
    exact, before, starts, suspended, entered = (family.transform(t.times) if t else t.times for t in tallies)
    ends = family.transform(kinds.intervals.ends) if kinds.intervals else starts
    failed = exact if kinds.right_censored_only else np.concatenate((exact, before, starts, ends))
    centre = float(failed.sum()) / len(failed)
    spread = 1.0
    if shape is not None and not family.law.depends_on_shape:
        spread = 1 / shape
    elif not family.law.depends_on_shape:
        deviations = np.concatenate((failed, suspended[-1:])) - centre
        spread = math.sqrt(deviations @ deviations / len(deviations)) or 1.0

    def term(kind: Kind, transformed: Floats, tally: Tally, sign: float = 1.0) -> Term:
        counts = tally.counts if sign == 1 else sign * tally.counts
        return Term(kind, design((transformed - centre) / spread, tally.covariates), counts[None])

    terms = [
        term(kind, transformed, tally, sign)
        for kind, transformed, tally, sign in (
            (Kind.FAILURE, exact, kinds.failures, 1),
            (Kind.SURVIVAL, suspended, kinds.suspensions, 1),
            (Kind.FAILURE_BEFORE, before, kinds.failures_before, 1),
            (Kind.SURVIVAL, entered, kinds.entries, -1),
        )
        if len(transformed)
    ]
    densities = float(kinds.failures.total)
    constant = -densities * math.log(spread) - (float(exact @ kinds.failures.counts) if family.log_time else 0.0)
    if kinds.intervals:
        assert kinds.intervals.ends is not None
        gaps = kinds.intervals.ends - kinds.intervals.times
        widths = np.log1p(gaps / kinds.intervals.times) if family.log_time else gaps
        narrow = widths < _NARROW * (float(failed.std()) if shape is None else 1 / shape)
        lower, upper = (term(Kind.INTERVAL, edge, kinds.intervals) for edge in (starts, ends))
        if not narrow.all():
            wide = ~narrow
            terms.append(Term(Kind.INTERVAL, lower.design[..., wide], lower.weights[:, wide], upper.design[..., wide]))
        if narrow.any():
            counts = kinds.intervals.counts[narrow]
            terms.append(Term(Kind.FAILURE, (lower.design + upper.design)[..., narrow] / 2, counts[None]))
            densities += counts.sum()
            constant += float(counts @ np.log(widths[narrow] / spread))
    frame = Frame(family, centre, spread)
    if kinds.windows:
        terms += window_terms(kinds.windows, frame)
    blocks = tuple(block for whole in terms for block in whole.in_blocks())
    return Standardised(frame, Likelihood(family.law, blocks, np.array([densities])), constant)
