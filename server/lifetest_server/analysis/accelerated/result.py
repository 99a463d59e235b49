"""What an accelerated fit gives."""

from dataclasses import dataclass

from lifetest_server.analysis.accelerated.ratios import FactorEffect
from lifetest_server.analysis.life.result import Covariance
from lifetest_server.basics.estimate import Estimate
from lifetest_server.distributions.families import Distribution
from lifetest_server.distributions.model import LifeModel
from lifetest_server.inference.nested import ChiSquareTest
from lifetest_server.inference.question import Bounds
from lifetest_server.inference.summarised import NamedModel
from lifetest_server.samples.censoring import Sample
from lifetest_server.samples.life_data import LifeData


@dataclass(frozen=True)
class StressLevel:
    values: list[float]
    units: int
    failures: int
    acceleration_factor: Estimate | None
    model: NamedModel
    separate_model: LifeModel | None
    categories: list[str]


@dataclass(frozen=True)
class LifeStressPoint:
    stress: str
    value: float
    b10: float
    median: float
    b90: float


@dataclass(frozen=True)
class EquivalentLives:
    values: list[float]
    data: LifeData
    model: LifeModel


@dataclass(frozen=True)
class AcceleratedFit:
    distribution: Distribution
    sample: Sample
    parameters: dict[str, Estimate]
    model: NamedModel | None
    mean: Estimate | None
    quantiles: list[Estimate]
    reliability: list[Estimate]
    log_likelihood: float
    aicc: float | None
    bic: float
    covariance: Covariance
    bounds: Bounds
    levels: list[StressLevel]
    common_shape: ChiSquareTest
    stress_law: ChiSquareTest
    lack_of_fit: ChiSquareTest
    curve: list[LifeStressPoint]
    notes: list[str]
    assumptions: list[str]
    factors: list[FactorEffect]
    equivalent: EquivalentLives | None
