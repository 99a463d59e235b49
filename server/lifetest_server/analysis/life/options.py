"""What a caller asks of a fit, and the quantities that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lifetest_server.analysis import limits
from lifetest_server.basics import checks
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Level, Sides
from lifetest_server.distributions.families import FAMILIES, Distribution, Family
from lifetest_server.fitting.fitter import held_shape
from lifetest_server.fitting.standardised import Frame
from lifetest_server.inference import quantities
from lifetest_server.inference.quantities import Quantity
from lifetest_server.inference.question import IntervalMethod
from lifetest_server.inference.simulation import Simulation


@dataclass(frozen=True)
class FitOptions:
    distribution: Distribution = Distribution.WEIBULL
    known_shape: float | None = None
    confidence: float = DEFAULT_CONFIDENCE
    sides: Sides = Sides.TWO_SIDED
    interval_method: IntervalMethod = IntervalMethod.AUTO
    quantiles: Sequence[float] = ()
    times: Sequence[float] = ()
    age: float | None = None
    replicates: int | None = None
    seed: int | None = None

    def __post_init__(self) -> None:
        limits.POINTS.check(len(self.quantiles) + len(self.times), "quantiles")
        checks.each(checks.fraction, self.quantiles, "quantiles")
        checks.each(checks.non_negative, self.times, "times")
        if self.age is not None:
            checks.non_negative(self.age, "age")
        # Each of these checks its own arguments.
        _ = self.level, self.shape, self.simulation

    @property
    def family(self) -> Family:
        return FAMILIES[self.distribution]

    @cached_property
    def shape(self) -> float | None:
        return held_shape(self.family, self.known_shape)

    @cached_property
    def level(self) -> Level:
        return Level(self.confidence, self.sides)

    @cached_property
    def simulation(self) -> Simulation:
        return Simulation(self.replicates, self.seed)


@dataclass(frozen=True)
class Reported:
    """A quantity and its place in the response."""

    quantity: Quantity
    group: str
    name: str = ""
    probability: float | None = None
    time: float | None = None


def reported(frame: Frame, options: FitOptions) -> list[Reported]:
    items = [
        Reported(quantities.parameter(frame, parameter), "parameters", parameter.name)
        for parameter in frame.family.parameters
        if not (parameter.of_spread and options.known_shape is not None)
    ]
    items.append(Reported(quantities.mean_life(frame), "mean"))
    items += [Reported(quantities.quantile(frame, p), "quantiles", probability=p) for p in options.quantiles]
    items += [Reported(quantities.reliability(frame, t), "reliability", time=t) for t in options.times]
    items += [Reported(quantities.hazard(frame, t), "hazard", time=t) for t in options.times]
    if (age := options.age) is not None:
        items += [
            Reported(quantities.conditional_reliability(frame, age, t), "conditional_reliability", time=t)
            for t in options.times
        ]
        items += [
            Reported(quantities.remaining_life(frame, age, p), "remaining_life", probability=p)
            for p in options.quantiles
        ]
    return items
