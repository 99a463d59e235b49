"""What a fit of life data takes for granted, in plain words."""

from functools import lru_cache

from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.basics.assumptions import INDEPENDENT, LEVEL, UNINFORMATIVE, checked
from lifetest_server.basics.prose import figure
from lifetest_server.distributions.families import FAMILIES, Distribution, Family
from lifetest_server.fitting.fitter import Solution, fit_or_none
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.inference.linear_model import Cell, LinearModel
from lifetest_server.inference.nested import ChiSquareTest, NullReplicates, worth_simulating
from lifetest_server.inference.simulation import Simulation
from lifetest_server.samples.censoring import Sample, censoring_of
from lifetest_server.samples.designs import Censoring, Individual, Progressive, Replaced
from lifetest_server.samples.life_data import LifeData, StopRule

# With fewer failures, a shape that is wrong by a third is found less than half the time.
_DISCERNING_FAILURES = 30
_REPLICATES = 999
_STOPS = {
    StopRule.TIME: "The test ended at a time that was set without regard to the failures.",
    StopRule.FAILURES: "The test ended at a number of failures that was set beforehand.",
    StopRule.TIME_OR_FAILURES: "The test ended at a set time or a set number of failures, whichever came first.",
    StopRule.INSPECTIONS: "The inspections were set without regard to the units' condition.",
    StopRule.RANDOM: UNINFORMATIVE,
    StopRule.SEQUENTIAL: "The sequential plan's stop is treated as a time that was set beforehand.",
}
_INFERRED = " That is inferred from the rows; give the stop rule if it is wrong."


def about_family(family: Family) -> str:
    return f"Lives follow the {family.label} distribution, also at ages beyond the data, where no test can check it."


@lru_cache(maxsize=64)
def about_stopping(rule: StopRule, assumed: bool) -> tuple[str, ...]:
    inferred = assumed and rule in (StopRule.TIME, StopRule.FAILURES)
    return (INDEPENDENT, _STOPS[rule] + _INFERRED * inferred) if rule in _STOPS else (INDEPENDENT,)


def about_observation(data: LifeData, sample: Sample, censoring: Censoring | None = None) -> list[str]:
    """`censoring` is the design that a simulation repeated, if one did."""
    said = list(about_stopping(sample.stop_rule, sample.stop_rule_assumed))
    if isinstance(censoring, Replaced):
        said[1:] = [
            f"Each of {censoring.positions} positions got a unit as good as new at a failure, up to a set number."
        ]
    elif isinstance(censoring, Progressive):
        removed = (
            "Working units were removed at failures"
            if censoring.exact
            else "The test is taken to have ended at a failure"
        )
        said[1:] = [
            f"{removed}, by a rule that was set beforehand." + _INFERRED * sample.stop_rule_assumed,
            UNINFORMATIVE,
        ]
    elif isinstance(censoring, Individual) and sample.suspensions and UNINFORMATIVE not in said:
        said.append(UNINFORMATIVE)
    if data.entry is not None:
        said.append("The age at which a unit entered says nothing of its life, but that it had lived so long.")
    if data.seen_until is not None:
        said.append(
            "Only units that had failed are listed, each of which would have been reported at any age up to its limit. "
            "How many others there are is judged from the family alone."
        )
    if sample.resolution is not None:
        way = "to the nearest" if data.rounding in (None, "nearest") else f"{data.rounding} to a"
        said.append(
            f"The failure times were rounded {way} step of {figure(sample.resolution)} {sample.time_unit}".rstrip()
            + "."
        )
    if data.time_errors is not None:
        said.append("The times are estimates, with independent errors of the stated sizes.")
    return said


def about_model(options: FitOptions) -> list[str]:
    """The family, and last the shape if that is held."""
    family, held = options.family, options.known_shape
    if family.name == Distribution.EXPONENTIAL:
        return ["The failure rate is taken to be constant: units don't wear out or improve with age."]
    if family.name == Distribution.RAYLEIGH:
        return ["Lives follow a Weibull distribution whose shape is taken to be 2."]
    if held is None or family.spread_parameter is None:
        return [about_family(family)]
    return [
        about_family(family),
        f"The {family.spread_parameter.name.replace('_', ' ')} is taken to be {figure(held)}.",
    ]


def checked_shape(claim: str, data: LifeData, held: Solution, sample: Sample) -> tuple[str, bool]:
    """The claim of a known shape with its check against a free one, and whether the data refute it."""
    family = FAMILIES[Distribution.WEIBULL] if held.frame.family.fixed_shape else held.frame.family
    if (data.upper == 0).any() and data.rounding is None:
        return f"{claim} A failure at time 0 keeps this from being checked.", False
    if sample.failures < 2 or not (free := fit_or_none(data, family)):
        return checked(claim, None, ""), False
    test = ChiSquareTest.of(2 * (free.log_likelihood - held.log_likelihood), 1)
    if worth_simulating([sample.failures]):
        model = LinearModel(held, [Cell(censoring_of(data, sorted_for(data, family), sample))])
        replicates = NullReplicates(model, False, Simulation(), test.statistic or 0.0, _REPLICATES)
        test = replicates.judged(test, lambda null: null.separate - null.smallest)
    assert test.p_value is not None
    weak = sample.failures < _DISCERNING_FAILURES
    return checked(claim, test.p_value, "likelihood-ratio test of the shape", weak), test.p_value <= LEVEL
