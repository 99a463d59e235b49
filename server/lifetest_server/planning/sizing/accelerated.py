"""Plans an accelerated test of one stress: where to put the units so that a B-life in use is most precise.

The variance is that of maximum likelihood in large samples (Meeker and Escobar, Statistical Methods for Reliability
Data, chapter 20). A simulation with the real fitter says how far that holds for this many units.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from functools import cached_property

import numpy as np
from scipy import special

from lifetest_server.analysis.accelerated import laws
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats, Numeric
from lifetest_server.basics.errors import InvalidInputError, NoSuchPlanError, within
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE
from lifetest_server.basics.prose import counted, figure, listed, percent
from lifetest_server.basics.temperature import TemperatureUnit
from lifetest_server.distributions.families import FAMILIES, Distribution
from lifetest_server.inference.simulation import Simulation
from lifetest_server.planning import limits
from lifetest_server.planning.shapes.levels import checked_shape
from lifetest_server.planning.sizing.stress_levels import Allocation, Outlook, best_allocation

_FAMILIES = (Distribution.WEIBULL, Distribution.LOGNORMAL, Distribution.LOGLOGISTIC)
_FEWEST_UNITS = 6
_NOTED_CHANCE = 0.05
# The simulated error may exceed the large-sample one by this factor before a note says so.
_NOTED_EXCESS = 1.2


class AcceleratedDesign(StrEnum):
    OPTIMUM = auto()
    COMPROMISE = auto()


@dataclass(frozen=True)
class PlannedLevel:
    value: float | None = None
    units: int = 0


@dataclass(frozen=True)
class AcceleratedRequest:
    law: laws.StressLaw | None = None
    use_value: float | None = None
    highest_value: float | None = None
    temperature_unit: TemperatureUnit | None = None
    units: int | None = None
    duration: float | None = None
    distribution: Distribution = Distribution.WEIBULL
    shape: float | None = None
    constant: float | None = None
    life: float | None = None
    use_fraction: float | None = None
    highest_fraction: float | None = None
    quantile: float = 0.1
    design: AcceleratedDesign | None = None
    middle_share: float | None = None
    levels: Sequence[PlannedLevel] = ()
    confidence: float = DEFAULT_CONFIDENCE
    seed: int | None = None
    time_unit: str = ""


@dataclass(frozen=True)
class LevelOutlook:
    value: float
    units: int
    fraction: float
    expected_failures: float
    chance_of_no_failure: float
    acceleration_factor: float


@dataclass(frozen=True)
class AcceleratedPlan:
    summary: str
    levels: list[LevelOutlook]
    life: float
    standard_error: float
    precision_factor: float
    simulated_standard_error: float | None
    simulated_precision_factor: float | None
    replicates: int
    chance_of_no_estimate: float
    chance_of_empty_level: float
    notes: list[str]
    assumptions: list[str]


@dataclass(frozen=True)
class _Model:
    """The planning values. A level's `position` is its covariate, scaled to 0 in use and 1 at the highest stress."""

    request: AcceleratedRequest
    use: float
    highest: float

    @cached_property
    def stress(self) -> laws.KnownStress:
        request = self.request
        return laws.KnownStress(request.law, request.constant, self.use, self.highest, request.temperature_unit)

    @cached_property
    def sigma(self) -> float:
        shape = checked_shape(checks.given(self.request.shape, "shape"), "shape")
        return shape if self.request.distribution == Distribution.LOGNORMAL else 1 / shape

    def z(self, fraction: float | None, field: str) -> float:
        law = FAMILIES[self.request.distribution].law
        return float(law.z_at(np.log1p(-checks.fraction(fraction, field)), 1.0))

    def position(self, values: Numeric) -> Numeric:
        use, highest = (laws.covariate(self.stress, value) for value in (self.use, self.highest))
        return (laws.covariate(self.stress, values) - use) / (highest - use)

    def value(self, positions: Numeric) -> Numeric:
        values = np.linspace(self.use, self.highest, 2_001)
        if self.request.law in (laws.StressLaw.POWER, laws.StressLaw.COFFIN_MANSON):
            values = np.geomspace(self.use, self.highest, 2_001)
        return np.interp(positions, self.position(values), values)

    def log_factor(self, values: Numeric) -> Numeric:
        """The log of life in use over life at these values."""
        fixed = laws.offset(self.stress, self.use) - laws.offset(self.stress, values)
        return self._slope * self.position(values) + fixed

    def end(self, values: Numeric) -> Numeric:
        """The standardised time at which the test stops."""
        return self._end_in_use + self.log_factor(values) / self.sigma

    @cached_property
    def life(self) -> float:
        shift = self.sigma * (self.z(self.request.quantile, "quantile") - self._end_in_use)
        return checks.positive(self.request.duration, "duration") * math.exp(shift)

    @cached_property
    def _slope(self) -> float:
        request, stress = self.request, self.stress
        if request.constant is not None:
            span = laws.covariate(stress, self.use) - laws.covariate(stress, self.highest)
            return checks.finite(request.constant, "constant") * float(span)
        if request.use_fraction is None or request.highest_fraction is None:
            raise InvalidInputError("is required, unless both use_fraction and highest_fraction are given", "constant")
        checks.unused("beside both fractions", life=request.life)
        gap = self.z(request.highest_fraction, "highest_fraction") - self.z(request.use_fraction, "use_fraction")
        return self.sigma * gap - float(laws.offset(stress, self.use) - laws.offset(stress, self.highest))

    @cached_property
    def _end_in_use(self) -> float:
        request, given = self.request, "use_fraction"
        if request.constant is not None or request.use_fraction is None:
            _ = self._slope
            given = checks.exactly_one(
                life=request.life, use_fraction=request.use_fraction, highest_fraction=request.highest_fraction
            )
        if given == "life":
            ratio = checks.positive(request.duration, "duration") / checks.positive(request.life, "life")
            return self.z(request.quantile, "quantile") + math.log(ratio) / self.sigma
        z = self.z(getattr(request, given), given)
        return z if given == "use_fraction" else z - float(self.log_factor(self.highest)) / self.sigma


def plan_accelerated(request: AcceleratedRequest) -> AcceleratedPlan:
    model = _checked_model(request)
    law, z = FAMILIES[request.distribution].law, model.z(request.quantile, "quantile")
    outlook = Outlook(law, z, lambda positions: model.end(model.value(positions)))
    values, units = _own_levels(request, model) if request.levels else _designed(request, model, outlook)
    allocation = Allocation(model.position(values), model.end(values), units)
    log_surviving = law.log_sf(allocation.ends, 1.0)
    fractions, empty = -np.expm1(log_surviving), np.exp(units * log_surviving)
    columns = (values, units.astype(int), fractions, units * fractions, empty, np.exp(model.log_factor(values)))
    levels = [LevelOutlook(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]
    error = model.sigma * math.sqrt(outlook.variance(allocation))
    if not (error < 50 and (units * fractions).sum() >= 1):
        raise NoSuchPlanError(
            "hardly a unit would fail in this time. Test for longer, or at a higher stress", "duration"
        )
    errors, replicates = outlook.simulated_errors(allocation, Simulation(seed=request.seed))
    enough, errors = len(errors) >= replicates / 4, model.sigma * errors
    plan = AcceleratedPlan(
        "",
        levels,
        model.life,
        error,
        math.exp(-special.ndtri((1 - request.confidence) / 2) * error),
        float(errors.std()) if enough else None,
        math.exp(min(np.quantile(np.abs(errors), request.confidence), 700)) if enough else None,
        replicates,
        1 - len(errors) / replicates,
        float(-np.expm1(np.log1p(-np.minimum(empty, 1 - 1e-16)).sum())),
        [],
        [
            *laws.compute_acceleration([replace(model.stress, constant=request.constant or 1.0)]).assumptions[1:],
            f"Lives are {FAMILIES[request.distribution].label}, with one shape at every level, and the stress law "
            "holds from the use condition to the highest level. All units start together and stop at the duration.",
            "The levels and their precision rest on the planning values, which the test itself is to estimate.",
        ],
    )
    return replace(plan, summary=_summary(request, model, plan), notes=_notes(request, model, plan))


def _checked_model(request: AcceleratedRequest) -> _Model:
    if request.distribution not in _FAMILIES:
        raise InvalidInputError(
            f"must be Weibull, lognormal or loglogistic, got {request.distribution}", "distribution"
        )
    if not checks.fraction(request.confidence, "confidence") > 0.5:
        raise InvalidInputError(f"must be above 0.5, got {request.confidence:g}", "confidence")
    use, highest = checks.finite(request.use_value, "use_value"), request.highest_value
    own = [checks.finite(level.value, f"levels[{n}].value") for n, level in enumerate(request.levels, start=1)]
    highest = checks.finite(
        max(own, key=lambda it: abs(it - use)) if highest is None and own else highest, "highest_value"
    )
    model = _Model(request, use, highest)
    for field, values in (("use_value", [use]), ("highest_value", [highest]), ("levels", own)):
        laws.check_values(model.stress, np.array(values), field)
    if highest == use or not model.log_factor(highest) > 0:
        raise InvalidInputError(
            "must shorten life against the use_value; check both, and the planning values", "highest_value"
        )
    checks.positive(request.duration, "duration")
    return model


def _own_levels(request: AcceleratedRequest, model: _Model) -> tuple[Floats, Floats]:
    checks.unused(
        "beside your own levels", design=request.design, middle_share=request.middle_share, units=request.units
    )
    limits.STRESS_LEVELS.check(len(request.levels), "levels")
    for number, level in enumerate(request.levels, start=1):
        with within(f"levels[{number}]"):
            checks.positive(level.units, "units")
    limits.ACCELERATED_UNITS.check(sum(level.units for level in request.levels), "levels")
    values, units = np.array([(level.value, level.units) for level in request.levels], dtype=float).T
    if len(set(values)) < 2:
        raise InvalidInputError(
            "give at least two different stresses, since one can't show how life depends on it", "levels"
        )
    order = np.argsort(model.position(values))
    return values[order], units[order]


def _designed(request: AcceleratedRequest, model: _Model, outlook: Outlook) -> tuple[Floats, Floats]:
    total, middle = checks.at_least(request.units, _FEWEST_UNITS, "units"), 0.0
    limits.ACCELERATED_UNITS.check(total, "units")
    if request.design == AcceleratedDesign.OPTIMUM:
        checks.unused("to the two-level optimum", middle_share=request.middle_share)
    else:
        middle = (
            0.2 if request.middle_share is None else checks.fraction(request.middle_share, "middle_share", 0.500001)
        )
    low, share = best_allocation(outlook, middle)
    in_middle = max(round(middle * total), 1) * bool(middle)
    lowest = min(max(round(share * total), 2), total - in_middle - 2)
    rows = [(low, lowest), *[((low + 1) / 2, in_middle)] * bool(middle), (1.0, total - in_middle - lowest)]
    positions, units = np.array(rows, dtype=float).T
    # No chamber holds a stress to more digits, and the optimum is flat.
    inner = [float(f"{value:.5g}") for value in model.value(positions[:-1])]
    return np.array([*inner, model.highest]), units


def _stress_text(model: _Model, value: float) -> str:
    thermal = model.request.law in (laws.StressLaw.ARRHENIUS, laws.StressLaw.EYRING)
    return figure(value, 4) + f" {model.stress.unit.symbol}" * thermal


def _summary(request: AcceleratedRequest, model: _Model, plan: AcceleratedPlan) -> str:
    places = listed([f"{counted(level.units, 'unit')} at {_stress_text(model, level.value)}" for level in plan.levels])
    duration = f"{figure(request.duration or 0, 10)} {request.time_unit}".rstrip()
    return (
        f"Run {places} for {duration}. That gives the B{figure(100 * request.quantile)} life at "
        f"{_stress_text(model, model.use)} to within a factor of about {figure(plan.precision_factor, 3)}, with "
        f"{percent(request.confidence, 8)} confidence."
    )


def _notes(request: AcceleratedRequest, model: _Model, plan: AcceleratedPlan) -> list[str]:
    notes = laws.compute_acceleration([replace(model.stress, constant=request.constant or 0.0)]).notes
    if len({level.value for level in plan.levels}) == 2:
        notes.append("Two levels can't check the stress law. The three-level compromise can, for a little precision.")
    if plan.chance_of_empty_level > _NOTED_CHANCE:
        notes.append(
            f"Some level has no failure in {percent(plan.chance_of_empty_level, 2)} of such tests, and "
            f"{percent(plan.chance_of_no_estimate, 2)} give no estimate. More units or a longer test would cure that."
        )
    simulated = plan.simulated_precision_factor
    if simulated and math.log(simulated) > _NOTED_EXCESS * math.log(plan.precision_factor):
        notes.append(
            f"With so few failures that is optimistic: simulated tests give a factor of {figure(simulated, 3)}."
        )
    return notes
