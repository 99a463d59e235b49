"""Fits a field model, and sets it beside the plain family."""

from dataclasses import replace

from lifetest_server.analysis import limits
from lifetest_server.analysis.field.result import FieldFit, FieldModel, FieldOptions
from lifetest_server.analysis.field.subpopulations import fit_subpopulations
from lifetest_server.analysis.field.threshold_kinds import fit_any_threshold
from lifetest_server.analysis.goodness.testing import DISCERNING_FAILURES
from lifetest_server.analysis.life.assumptions import about_observation
from lifetest_server.analysis.life.result import information_criteria
from lifetest_server.analysis.life.rounded import allowing_for_steps
from lifetest_server.basics.assumptions import checked
from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.basics.prose import counted, figure
from lifetest_server.fitting.fitter import fit_or_none, solve
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.inference.question import IntervalMethod
from lifetest_server.samples.censoring import Sample, censoring_of, describe
from lifetest_server.samples.designs import Censoring, ending_by
from lifetest_server.samples.life_data import Kinds, LifeData, StopRule
from lifetest_server.samples.rounding import unheeded

_CLAIMS: dict[FieldModel | None, str] = {
    FieldModel.THRESHOLD: "Nothing fails before a threshold age, and life beyond it follows the {} distribution.",
    FieldModel.DEFECTIVE: "Only a fraction of the units can ever fail, and their lives follow the {} distribution.",
    FieldModel.MIXTURE: "The units are a mixture of two subpopulations, each with a {} distribution of its own.",
}


def fit_field_model(data: LifeData, options: FieldOptions) -> FieldFit:
    # The two-parameter exponential takes no intervals, and says so of times that look rounded.
    if options.interval_method != IntervalMethod.AUTO or (options.searches_threshold and options.family.fixed_shape):
        return _fit(data, options)
    quick = replace(options, interval_method=IntervalMethod.LIKELIHOOD, test_fit=False)
    return allowing_for_steps(data, lambda rows: _fit(rows, options), lambda rows: _fit(rows, quick))


def check_size(kinds: Kinds, options: FieldOptions) -> None:
    limits.SEARCHED_ROWS.check(sum(map(len, vars(kinds).values())), "data", "Round the times, or group them.")
    distinct = len(kinds.failures) + len(kinds.failures_before) + len(kinds.intervals)
    if distinct < options.parameter_count:
        raise NoFiniteEstimateError(
            f"this model has {counted(options.parameter_count, 'parameter')}, and the failures fall at only "
            f"{counted(distinct, 'distinct time')}. Fit the plain family."
        )


def _fit(data: LifeData, options: FieldOptions) -> FieldFit:
    kinds = sorted_for(data, options.family)
    sample = describe(data, kinds)
    check_size(kinds, options)
    if options.field_model == FieldModel.THRESHOLD:
        result = fit_any_threshold(data, sample, options)
    else:
        result = fit_subpopulations(
            kinds, _censoring(data, kinds, sample, options), solve(data, options.family), options
        )
    aicc, bic = information_criteria(result.log_likelihood, options.parameter_count, sample.units)
    plain = fit_or_none(data, options.family)
    plain_bic = information_criteria(plain.log_likelihood, plain.parameter_count, sample.units)[1] if plain else None
    notes = list(result.notes)
    if plain_bic is not None and plain_bic <= bic:
        notes.append(f"By BIC the plain {options.family.label} distribution describes these data as well or better.")
    sample, notes = sample.as_stated(), notes + unheeded(data)
    claim = _CLAIMS[options.field_model].format(options.family.label)
    if options.known_threshold is not None:
        claim += f" The threshold is taken to be {figure(options.known_threshold, 10)}."
    if result.tests and result.tests[0].p_value is not None:
        claim = checked(claim, result.tests[0].p_value, "Anderson–Darling test", sample.failures < DISCERNING_FAILURES)
        notes += [claim] * bool(result.tests[0].rejected)
    assumptions = [claim, *about_observation(data, sample)]
    return replace(result, sample=sample, aicc=aicc, bic=bic, plain_bic=plain_bic, notes=notes, assumptions=assumptions)


def _censoring(data: LifeData, kinds: Kinds, sample: Sample, options: FieldOptions) -> Censoring:
    if options.field_model != FieldModel.DEFECTIVE:
        return censoring_of(data, kinds, sample)
    # Some units never fail, so a replicate can't wait for a number of failures.
    timed = replace(sample, stop_rule=StopRule.RANDOM, stop_rule_assumed=False)
    return ending_by(censoring_of(data, kinds, timed), float(data.lower.max()))
