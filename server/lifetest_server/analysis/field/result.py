"""What the threshold, defective and mixture fits take and give."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum, auto

from lifetest_server.analysis import limits
from lifetest_server.analysis.goodness.verdicts import FitTestResult
from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, NotApplicableError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Estimate, Level, Sides
from lifetest_server.distributions.families import FAMILIES, Distribution, Family
from lifetest_server.distributions.model import LifeModel
from lifetest_server.inference.question import Bounds, IntervalMethod
from lifetest_server.inference.simulation import Simulation
from lifetest_server.inference.summarised import NamedModel
from lifetest_server.samples.censoring import Sample


class FieldModel(StrEnum):
    THRESHOLD = auto()
    DEFECTIVE = auto()
    MIXTURE = auto()


@dataclass(frozen=True)
class FieldOptions:
    field_model: FieldModel | None = None
    distribution: Distribution = Distribution.WEIBULL
    confidence: float = DEFAULT_CONFIDENCE
    sides: Sides = Sides.TWO_SIDED
    quantiles: Sequence[float] = ()
    times: Sequence[float] = ()
    interval_method: IntervalMethod = IntervalMethod.AUTO
    replicates: int | None = None
    seed: int | None = None
    test_fit: bool = False
    known_threshold: float | None = None
    negative_threshold: bool = False

    def __post_init__(self) -> None:
        checks.given(self.field_model, "field_model")
        limits.POINTS.check(len(self.quantiles) + len(self.times), "quantiles")
        checks.each(checks.fraction, self.quantiles, "quantiles")
        checks.each(checks.non_negative, self.times, "times")
        if checks.fraction(self.confidence, "confidence") <= 0.5:
            raise InvalidInputError(f"must be above 0.5, got {self.confidence:g}", "confidence")
        self._check_threshold()
        offered = [IntervalMethod.AUTO, IntervalMethod.BOOTSTRAP, IntervalMethod.LIKELIHOOD]
        if self.interval_method not in offered + [IntervalMethod.WALD] * (not self.searches_threshold):
            raise NotApplicableError(
                f"a {self.field_model} model has no {self.interval_method} bounds", "interval_method"
            )
        _ = self.simulation

    def _check_threshold(self) -> None:
        has_threshold, known = self.field_model == FieldModel.THRESHOLD, self.known_threshold is not None
        if not has_threshold:
            checks.unused("without a threshold model", known_threshold=self.known_threshold)
        if known:
            checks.finite(self.known_threshold, "known_threshold")
        if not self.searches_threshold:
            checks.unused("unless a threshold is to be estimated", negative_threshold=self.negative_threshold or None)
        if has_threshold and not self.family.log_time:
            problem = "this family already has a location; use Weibull, lognormal, loglogistic, gamma or exponential"
            raise InvalidInputError(problem, "distribution")
        if self.family.fixed_shape and not (known or (has_threshold and self.family.fixed_shape == 1)):
            raise InvalidInputError("must be a family with two parameters", "distribution")

    @property
    def searches_threshold(self) -> bool:
        return self.field_model == FieldModel.THRESHOLD and self.known_threshold is None

    @property
    def parameter_count(self) -> int:
        added = 3 if self.field_model == FieldModel.MIXTURE else int(self.known_threshold is None)
        return added + (1 if self.family.fixed_shape else 2)

    @property
    def family(self) -> Family:
        return FAMILIES[self.distribution]

    @property
    def level(self) -> Level:
        return Level(self.confidence, self.sides)

    @property
    def simulation(self) -> Simulation:
        return Simulation(self.replicates, self.seed)


@dataclass(frozen=True)
class Subpopulation:
    fraction: float
    model: LifeModel


@dataclass(frozen=True)
class FieldFit:
    parameters: dict[str, Estimate]
    subpopulations: list[Subpopulation]
    quantiles: list[Estimate]
    reliability: list[Estimate]
    log_likelihood: float
    on_boundary: bool
    flat: bool
    bounds: Bounds | None
    notes: list[str] = field(default_factory=list)
    tests: Sequence[FitTestResult] = ()
    assumptions: Sequence[str] = ()
    sample: Sample | None = None
    aicc: float | None = None
    bic: float = 0.0
    plain_bic: float | None = None
    model: NamedModel | None = None  # where its error travels with it
