"""Fits a field model, and sets it beside the plain family."""

from dataclasses import replace

from lifetest_server.analysis import limits
from lifetest_server.analysis.field.result import FieldFit, FieldModel, FieldOptions
from lifetest_server.analysis.field.subpopulations import fit_subpopulations
from lifetest_server.analysis.field.threshold import fit_threshold
from lifetest_server.analysis.life.result import information_criteria
from lifetest_server.basics.errors import NoFiniteEstimateError
from lifetest_server.basics.prose import counted
from lifetest_server.fitting.fitter import fit_or_none, solve
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.samples.censoring import describe
from lifetest_server.samples.life_data import LifeData


def fit_field_model(data: LifeData, options: FieldOptions) -> FieldFit:
    kinds = sorted_for(data, options.family)
    sample = describe(data, kinds)
    limits.SEARCHED_ROWS.check(sum(map(len, vars(kinds).values())), "data", "Round the times, or group them.")
    parameters = 5 if options.field_model == FieldModel.MIXTURE else 3
    distinct = len(kinds.failures) + len(kinds.failures_before) + len(kinds.intervals)
    if distinct < parameters:
        raise NoFiniteEstimateError(
            f"this model has {parameters} parameters, and the failures fall at only "
            f"{counted(distinct, 'distinct time')}. Fit the plain family."
        )
    if options.field_model == FieldModel.THRESHOLD:
        result = fit_threshold(data, options)
    else:
        result = fit_subpopulations(kinds, solve(data, options.family), options)
    aicc, bic = information_criteria(result.log_likelihood, parameters, sample.units)
    plain = fit_or_none(data, options.family)
    plain_bic = information_criteria(plain.log_likelihood, 2, sample.units)[1] if plain else None
    notes = list(result.notes)
    if plain_bic is not None and plain_bic <= bic:
        notes.append(f"By BIC the plain {options.family.label} distribution describes these data as well or better.")
    return replace(result, sample=sample, aicc=aicc, bic=bic, plain_bic=plain_bic, notes=notes)
