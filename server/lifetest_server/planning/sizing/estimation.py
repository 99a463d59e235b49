"""What a test for estimation is asked and answers. Its error is the distance to the bound, over the estimate."""

from dataclasses import dataclass, field, replace

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Numeric
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Exactness, Level, Sides
from lifetest_server.basics.prose import counted, figure, percent, rounded_down
from lifetest_server.basics.scheme import Scheme
from lifetest_server.distributions.model import LifeModel
from lifetest_server.planning import limits
from lifetest_server.planning.assumptions import FAIR_SAMPLE, HANDLING

_LIKELY = 0.8


@dataclass(frozen=True)
class EstimationRequest:
    model: LifeModel | None = None
    quantile: float | None = None
    relative_error: float | None = None
    confidence: float = DEFAULT_CONFIDENCE
    sides: Sides = Sides.TWO_SIDED
    scheme: str = ""
    units: int | None = None
    duration: float | None = None
    failures: int | None = None
    seed: int | None = None
    chance_of_precision: float | None = None

    def __post_init__(self) -> None:
        if checks.fraction(self.confidence, "confidence") <= 0.5:
            raise InvalidInputError(f"must be above 0.5, got {self.confidence:g}", "confidence")
        if (
            self.chance_of_precision is not None
            and checks.fraction(self.chance_of_precision, "chance_of_precision") < 0.5
        ):
            raise InvalidInputError(f"must be at least 0.5, got {self.chance_of_precision:g}", "chance_of_precision")
        for name in ("relative_error", "units", "duration", "failures"):
            if getattr(self, name) is not None:
                checks.positive(getattr(self, name), name)
        limits.UNITS.check(self.units or 0, "units")
        limits.FAILURES.check(self.failures or 0, "failures")
        if self.sides == Sides.LOWER and (self.relative_error or 0) >= 1:
            raise InvalidInputError("must be below 1 for a lower bound", "relative_error")
        if self.model is not None and self.model.threshold:
            raise InvalidInputError("a plan can't use a threshold", "model")
        if self.parsed_scheme.by_failures_alone:
            checks.unused(f"to {self.parsed_scheme.code}, whose time is random", duration=self.duration)

    @property
    def tail(self) -> float:
        return Level(self.confidence, self.sides).tail

    @property
    def parsed_scheme(self) -> Scheme:
        if self.scheme:
            return Scheme.parse(self.scheme)
        stopped_early = self.failures or (self.units and self.relative_error and self.quantile is None)
        return Scheme.parse("NUT" if self.duration else "NUr" if stopped_early else "NUN")

    def error_between(self, lower_factor: Numeric, upper_factor: Numeric) -> Numeric:
        """The relative error when the bounds are these multiples of the estimate."""
        below, above = 1 - lower_factor, upper_factor - 1
        return {Sides.LOWER: below, Sides.UPPER: above, Sides.TWO_SIDED: np.maximum(below, above)}[self.sides]


@dataclass(frozen=True)
class Estimation:
    scheme: str
    failures: float
    relative_error: float
    exactness: Exactness
    chance_of_precision: float
    units: int | None = None
    duration: float | None = None
    total_time: float | None = None
    chance_of_enough_failures: float | None = None
    failures_needed: int | None = None
    simulated_confidence: float | None = None
    replicates: int | None = None
    notes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    summary: str = ""

    def described(self, request: EstimationRequest, subject: str, law: str, method: str) -> "Estimation":
        """With its sentences. `law` says how lives are distributed, and `method` how the bounds will be found."""
        scheme = Scheme.parse(self.scheme)
        timed, certain = not scheme.by_failures_alone, self.chance_of_precision == 1 and self.replicates is None
        size = [counted(self.units, "unit")] if self.units else []
        if self.duration is not None and scheme.by_calendar:
            size.append(f"a time of {figure(self.duration)}")
        elif self.total_time is not None and timed:
            size.append(f"a total time of {figure(self.total_time)}")
        size.append(f"{figure(self.failures, 3)} expected failures" if timed else counted(self.failures, "failure"))
        bounds = "both bounds" if request.sides == Sides.TWO_SIDED else f"the {request.sides} bound"
        summary = (
            f"Under {self.scheme}, {', '.join(size)} put {bounds} on {subject} within "
            f"{percent(self.relative_error)} of the estimate, at {percent(request.confidence)} confidence"
            f"{'' if certain else f', in {self._share} of such tests'}."
        )
        notes = list(self.notes)
        if request.chance_of_precision is None and self.chance_of_precision < _LIKELY:
            notes.append(
                "The other tests end with wider bounds. To be surer of the error, give a chance_of_precision, "
                "such as 0.9."
            )
        assumptions = [f"{law} {HANDLING[scheme.failed]}", FAIR_SAMPLE, method]
        if request.model is not None or timed:
            rests = "The times rest" if certain else "The size of the test and its chance of precision rest"
            assumptions.append(f"{rests} on the planning values, which are taken to be the true ones.")
        return replace(self, summary=summary, notes=notes, assumptions=assumptions)

    @property
    def _share(self) -> str:
        """Rounded towards promising less, and for a simulation to the digits that it has."""
        chance = self.chance_of_precision
        if self.exactness == Exactness.APPROXIMATE:
            return f"about {percent(rounded_down(min(chance, 0.999), 2 if chance < 0.99 else 3))}"
        least = "at least " * (self.exactness == Exactness.CONSERVATIVE)
        return least + percent(rounded_down(chance, 3 if chance < 0.999 else 6))
