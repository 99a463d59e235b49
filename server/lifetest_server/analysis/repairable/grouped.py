"""The power law from counts of failures by interval (grouped Crow-AMSAA)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from lifetest_server.analysis import limits
from lifetest_server.analysis.life.options import FitOptions, reported
from lifetest_server.analysis.life.result import estimates_of, natural_table
from lifetest_server.analysis.repairable.power_law import PowerLaw
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.basics.differences import expanded
from lifetest_server.basics.errors import InvalidInputError, NoFiniteEstimateError
from lifetest_server.basics.estimate import Exactness, Level
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.likelihood import Derivatives
from lifetest_server.fitting.newton import maximise
from lifetest_server.fitting.standardised import Frame
from lifetest_server.inference.calibrator import default_ends, simulated_p_value
from lifetest_server.inference.counts import reciprocal
from lifetest_server.inference.question import Question
from lifetest_server.inference.roots import RefittedReplicates
from lifetest_server.inference.simulation import Simulation, refit_all
from lifetest_server.samples.limits import UNITS

_TOLERANCE = 1e-9
_REPLICATES = 999


@dataclass(frozen=True)
class IntervalCounts:
    ends: Sequence[float] = ()
    failures: Sequence[int] = ()

    def __post_init__(self) -> None:
        limits.CELLS.check(len(self.ends), "grouped.ends")
        if not self.ends or len(self.ends) != len(self.failures):
            problem = (
                f"has {len(self.failures):,} counts for {len(self.ends):,} ends; give one or more, a count for each"
            )
            raise InvalidInputError(problem, "grouped.failures")
        UNITS.check(sum(checks.each(checks.non_negative, self.failures, "grouped.failures")), "grouped.failures")
        if len(falling := np.flatnonzero(np.diff(checks.each(checks.positive, self.ends, "grouped.ends")) <= 0)):
            raise InvalidInputError("must be above the end before it", "grouped.ends", int(falling[0]) + 2)


@dataclass(frozen=True)
class IntervalTest:
    statistic: float
    degrees_of_freedom: int
    p_value: float
    textbook_p_value: float
    exactness: Exactness


@dataclass(frozen=True)
class _CountsLikelihood:
    """Poisson, for a batch of tests. exp(b y - a) failures are expected by the time t, for y = ln(t / the end)."""

    logs: Floats
    counts: Floats  # (tests or 1, intervals)
    truncated = False

    @property
    def rows(self) -> int:
        return len(self.logs)

    def take(self, samples: Integers) -> "_CountsLikelihood":
        return self if len(self.counts) == 1 else replace(self, counts=self.counts[samples])

    def expected(self, theta: Floats) -> Floats:
        a, b = theta[..., None]
        means: Floats = np.exp(b * self.logs - a) * -np.expm1(-b * np.diff(self.logs, prepend=-np.inf))
        return means

    def value(self, theta: Floats) -> Floats:
        means = self.expected(theta)
        total: Floats = (special.xlogy(self.counts, means) - means).sum(axis=-1)
        return total

    def __call__(self, theta: Floats) -> Derivatives:
        return expanded(self.value, theta)


@dataclass(frozen=True)
class GroupedFit:
    truth: Solution
    likelihood: _CountsLikelihood
    end: float
    judged_at_ends = True
    default_replicates = 800

    @classmethod
    def of(cls, grouped: IntervalCounts) -> "GroupedFit":
        end, counts = grouped.ends[-1], np.array(grouped.failures, dtype=float)
        if counts[0] == counts.sum() or counts[-1] == counts.sum():
            raise NoFiniteEstimateError("it needs failures beyond the first interval, and before the last")
        likelihood = _CountsLikelihood(np.log(np.array(grouped.ends) / end), counts[None])
        maximum = maximise(
            likelihood, np.array([[-math.log(counts.sum())], [1.0]]), _TOLERANCE * (1 + counts.sum() / 1e4)
        )
        if not maximum.converged[0]:
            raise NoFiniteEstimateError("the likelihood is too flat for its maximum to be located")
        frame, constant = Frame(FAMILIES[Distribution.WEIBULL], math.log(end), 1.0), -special.gammaln(counts + 1).sum()
        return cls(Solution(frame, likelihood, maximum, constant, False), likelihood, end)

    @property
    def rows(self) -> int:
        return self.likelihood.rows

    @property
    def failures(self) -> int:
        return int(self.likelihood.counts.sum())

    def repeat(self, count: int, generator: np.random.Generator) -> RefittedReplicates:
        counts = generator.poisson(self.likelihood.expected(self.truth.theta), (count, self.rows)).astype(float)
        lacking = int((np.maximum(counts[:, 0], counts[:, -1]) == counts.sum(axis=1)).sum())
        refits = refit_all(replace(self.likelihood, counts=counts), count, self.truth.theta[:, 0], False)
        return RefittedReplicates(self.truth, refits, lacking)

    def power_law(self, level: Level) -> tuple[PowerLaw, Sequence[str]]:
        """With the notes on its bounds."""
        everything = reported(self.truth.frame, FitOptions(times=[self.end]))
        items = [item for item in everything if item.name == "shape" or item.group == "hazard"]
        # The bounds of the MTBF are those of the rate the other way round, so both are found.
        question = Question.of(self.truth, [item.quantity for item in items], Level(abs(1 - 2 * level.tail) or 1e-9))
        ends = default_ends(question, lambda: self, self.failures, Simulation())
        shape, rate = estimates_of(natural_table(question, ends.working)[..., 0].tolist(), items, ends)
        way = 1 if level.tail < 0.5 else -1
        (least, most), (slowest, fastest) = ((it.lower or 0.0, it.upper or 0.0)[::way] for it in (shape, rate))
        law = PowerLaw(
            level.estimate(shape.value, (least, most)),
            self.end * self.failures ** (-1 / shape.value),
            float(self.failures * np.float64(self.end) ** -shape.value),
            None,
            1 - shape.value,
            level.estimate(reciprocal(rate.value), (reciprocal(fastest), reciprocal(slowest)), time=self.end),
            Exactness.APPROXIMATE,
            None,
            self.truth.log_likelihood,
        )
        return law, ends.notes

    def trend_test(self) -> IntervalTest:
        """Given their number, the failures of a constant rate fall in the intervals by their lengths."""
        constant = np.array([-math.log(self.failures), 1.0])
        replicates, fits = self._given_the_total(constant)
        gains = 2 * (replicates.value(fits) - replicates.value(constant[:, None]))
        gain = 2 * float((self.likelihood.value(self.truth.theta) - self.likelihood.value(constant[:, None]))[0])
        return _test(max(gain, 0.0), 1, gains, Exactness.CONSERVATIVE)

    def fit_test(self) -> IntervalTest | None:
        if self.rows < 3:
            return None

        def pearson(likelihood: _CountsLikelihood, theta: Floats) -> Floats:
            means = np.maximum(likelihood.expected(theta), 1e-300)
            statistics: Floats = ((likelihood.counts - means) ** 2 / means).sum(axis=-1)
            return statistics

        simulated = pearson(*self._given_the_total(self.truth.theta[:, 0]))
        return _test(
            float(pearson(self.likelihood, self.truth.theta)[0]), self.rows - 2, simulated, Exactness.APPROXIMATE
        )

    def _given_the_total(self, theta: Floats) -> tuple[_CountsLikelihood, Floats]:
        """Replicates with the real number of failures, and their fits."""
        means, generator = self.likelihood.expected(theta), Simulation().keyed(float(self.truth.theta[1, 0]))
        counts = generator.multinomial(self.failures, means / means.sum(), _REPLICATES).astype(float)
        replicates = replace(self.likelihood, counts=counts)
        return replicates, refit_all(replicates, _REPLICATES, theta, False).maximum.theta


def _test(statistic: float, freedom: int, simulated: Floats, exactness: Exactness) -> IntervalTest:
    # A replicate's refit is coarser than the real one, which would hide a tie of counts.
    p_value = simulated_p_value(statistic, simulated, 1e-3)
    return IntervalTest(statistic, freedom, p_value, float(special.chdtrc(freedom, statistic)), exactness)
