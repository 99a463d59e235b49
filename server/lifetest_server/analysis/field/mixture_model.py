"""A defective or mixed population as the calibrator repeats it, and the quantities that it reports."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from scipy import special

from lifetest_server.analysis.field.mixture import Mixture
from lifetest_server.analysis.field.mixture_likelihood import LONGEST_LOGIT, MixtureLikelihood
from lifetest_server.analysis.field.result import FieldOptions
from lifetest_server.analysis.goodness.exposure import LogSurvival
from lifetest_server.analysis.life.options import Reported
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.fitting.fitter import Solution
from lifetest_server.fitting.likelihood import Term
from lifetest_server.fitting.standardised import Frame
from lifetest_server.inference import quantities
from lifetest_server.inference.drawing import AS_DRAWN, coarsened, draw, on_scale, simulated_rows
from lifetest_server.inference.quantities import POSITIVE, REAL, UNIT, Quantity
from lifetest_server.inference.roots import RefittedReplicates
from lifetest_server.inference.simulation import Refits, refit_all
from lifetest_server.samples.designs import Censoring

_LOG_SURVIVALS = -np.exp(np.linspace(-25, 3.5, 600))


@dataclass(frozen=True)
class _MixedLives:
    """Lives on the standardised scale, drawn through a table of the mixture's distribution."""

    mixture: Mixture

    def log_sf(self, z: Numeric, shape: Numeric) -> Numeric:
        return np.minimum(self.mixture.log_reliability(self.mixture.frame.to_time(z)), 0.0)

    def z_at(self, log_sf: Numeric, shape: Numeric) -> Numeric:
        frame = self.mixture.frame
        y = np.unique([frame.standardise(model.life_at(_LOG_SURVIVALS)) for model in self.mixture.models])
        y = y[np.isfinite(y)]
        log_odds = np.maximum.accumulate(self.mixture.log_odds_of_failure(frame.to_time(y)))
        return np.interp(np.log(np.expm1(-log_sf)), log_odds, y)


@dataclass(frozen=True)
class MixtureModel:
    truth: Solution
    censoring: Censoring
    default_replicates = 800

    @cached_property
    def _lives(self) -> _MixedLives:
        return _MixedLives(Mixture.of(self.truth.frame, self.truth.theta[:, 0]))

    @cached_property
    def _design(self) -> Censoring:
        return on_scale(coarsened(self.censoring), self.truth.frame)

    @cached_property
    def rows(self) -> int:
        return simulated_rows(self._design, self._lives, AS_DRAWN)

    @property
    def judged_at_ends(self) -> bool:
        """A mixture's best fit at a bound may be of another kind altogether, which its replicates don't resemble."""
        return len(self.truth.theta) == 3

    def repeat(self, count: int, generator: np.random.Generator) -> RefittedReplicates:
        """A replicate whose search ends on a boundary is left out, as a real one would have had no bounds."""
        real = self.truth.likelihood
        assert isinstance(real, MixtureLikelihood)
        samples = draw(self._design, self._lives, AS_DRAWN, count, generator)
        likelihood = replace(real, terms=samples.likelihood(real.law).terms)
        found = refit_all(likelihood, count, self.truth.theta[:, 0], False).maximum
        fewer = special.expit(-np.abs(found.theta[0])) * self.censoring.units
        inside = found.converged & (fewer > 0.01) & (found.theta[2::2] < real.sharpest).all(axis=0)
        kept, others = np.flatnonzero(inside), np.flatnonzero(~inside)
        refits = Refits(likelihood.take(kept), found.take(kept), kept)
        return RefittedReplicates(self.truth, refits, len(others), likelihood.take(others))

    def fitted_replicates(self, count: int, generator: np.random.Generator) -> tuple[tuple[Term, ...], LogSurvival]:
        refits = self.repeat(count, generator).refits
        assert isinstance(refits.likelihood, MixtureLikelihood)
        return refits.likelihood.terms, log_survival(self.truth.frame, refits.maximum.theta)


def log_survival(frame: Frame, theta: Floats) -> LogSurvival:
    return lambda y: Mixture.of(frame, theta[:, :, None]).log_reliability(frame.to_time(y))


def reported(frame: Frame, subpopulations: int, options: FieldOptions) -> list[Reported]:
    items = [Reported(Quantity(lambda theta: theta[0], _share, UNIT, pivotal=False), "parameters", "fraction")]
    for index, parameter in product(range(subpopulations), frame.family.parameters):
        own = quantities.of_part(quantities.parameter(frame, parameter), slice(1 + 2 * index, 3 + 2 * index))
        items.append(Reported(own, "parameters", parameter.name + f"_{index + 1}" * (subpopulations > 1)))
    items += [Reported(_life(frame, p), "quantiles", probability=p) for p in options.quantiles]
    return items + [Reported(_reliability(frame, t), "reliability", time=t) for t in options.times]


def _share(logit: Numeric) -> Numeric:
    """A bound that only the limit of the search stopped is the end of the range."""
    return np.where(np.abs(logit) < LONGEST_LOGIT, special.expit(logit), logit > 0)


def _life(frame: Frame, probability: float) -> Quantity:
    return Quantity(
        lambda theta: frame.standardise(Mixture.of(frame, theta).quantile(probability)),
        frame.to_time,
        POSITIVE if frame.family.log_time else REAL,
        pivotal=False,
        gap=lambda theta, y: (
            special.logit(probability) - Mixture.of(frame, theta).log_odds_of_failure(frame.to_time(y))
        ),
    )


def _reliability(frame: Frame, time: float) -> Quantity:
    if time == 0 and frame.family.log_time:
        return quantities.constant(1.0, UNIT)
    return Quantity(
        lambda theta: -Mixture.of(frame, theta).log_odds_of_failure(time), special.expit, UNIT, pivotal=False
    )
