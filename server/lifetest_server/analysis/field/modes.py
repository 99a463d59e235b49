"""Competing failure modes. If they are independent, each is fitted with the others as suspensions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.analysis.field.bounds import calibration_for
from lifetest_server.analysis.field.competing import CompetingModel
from lifetest_server.analysis.life.assumptions import about_model
from lifetest_server.analysis.life.fit import fit
from lifetest_server.analysis.life.options import FitOptions, Reported
from lifetest_server.analysis.life.result import Fit, estimates_of, natural_table
from lifetest_server.basics.assumptions import INDEPENDENT, UNINFORMATIVE
from lifetest_server.basics.errors import InvalidInputError, NoFiniteEstimateError, NotApplicableError, RefusalError
from lifetest_server.basics.estimate import Estimate
from lifetest_server.fitting.fitter import solve
from lifetest_server.fitting.standardised import sorted_for
from lifetest_server.inference.large_sample import wald_ends
from lifetest_server.inference.linear_model import Cell, LinearModel
from lifetest_server.inference.question import Bounds, Ends, IntervalMethod, Question
from lifetest_server.samples.censoring import censoring_of, describe
from lifetest_server.samples.life_data import LifeData, Stopping, StopRule, refuse_rows

_INDEPENDENT = "The modes are taken to be independent, which these data can't check."
_MOST_PROFILED = 8


@dataclass(frozen=True)
class ModeFit:
    mode: str
    failures: int
    fit: Fit | None = None
    error: RefusalError | None = None


@dataclass(frozen=True)
class Modes:
    modes: list[ModeFit]
    quantiles: list[Estimate]
    reliability: list[Estimate]
    notes: list[str]
    assumptions: list[str]
    bounds: Bounds | None = None


def fit_modes(data: LifeData, modes: Sequence[str], options: FitOptions) -> Modes:
    if len(modes) != len(data.lower):
        raise InvalidInputError(f"has {len(modes):,} entries, but the data have {len(data.lower):,} rows", "modes")
    if not data.kinds().right_censored_only:
        raise NotApplicableError("modes can be fitted apart only with exact failure times", "data")
    labels, failed = np.array([mode.strip() for mode in modes], dtype=object), data.lower == data.upper
    refuse_rows(failed & (labels == ""), "modes", "a failure needs its mode")
    names = sorted(set(labels[failed]))
    limits.GROUPS.check(len(names), "modes")
    if not names:
        raise NoFiniteEstimateError("no unit failed, so there is no mode to fit")
    stopping = data.stopping if len(names) == 1 else Stopping(StopRule.RANDOM)
    alone = {
        name: replace(data, upper=np.where(failed & (labels == name), data.upper, np.inf), stopping=stopping)
        for name in names
    }
    results = [_mode(name, own, options) for name, own in alone.items()]
    notes, fits = [_INDEPENDENT], [result.fit for result in results if result.fit]
    family, *shape = about_model(options)
    assumptions = [_INDEPENDENT, f"For each mode: {family}", *shape, INDEPENDENT, UNINFORMATIVE]
    if len(fits) < len(results):
        notes.append("A mode has no fit, so the unit's life under all modes is not given.")
        return Modes(results, [], [], notes, assumptions)
    if not (options.quantiles or options.times):
        return Modes(results, [], [], notes, assumptions)
    if len(fits) == 1:
        return Modes(results, fits[0].quantiles, fits[0].reliability, notes, assumptions, fits[0].bounds)
    estimates, ends = _together(list(alone.values()), options)
    lives = len(options.quantiles)
    return Modes(results, estimates[:lives], estimates[lives:], [*notes, *ends.notes], assumptions, ends.bounds)


def _mode(name: str, data: LifeData, options: FitOptions) -> ModeFit:
    try:
        return ModeFit(name, data.kinds().failed, fit(data, options, with_error=True))
    except (NoFiniteEstimateError, NotApplicableError) as why:
        return ModeFit(name, data.kinds().failed, error=why)


def _together(modes: Sequence[LifeData], options: FitOptions) -> tuple[list[Estimate], Ends]:
    """The B-lives and then the reliabilities under all modes."""
    parts = []
    for data in modes:
        kinds = sorted_for(data, options.family)
        censoring = censoring_of(data, kinds, describe(data, kinds))
        parts.append(LinearModel(solve(data, options.family, options.shape), [Cell(censoring)]))
    model, method = CompetingModel(parts), options.interval_method
    items = [Reported(model.life(p), "quantiles", probability=p) for p in options.quantiles]
    items += [Reported(model.reliability(t), "reliability", time=t) for t in options.times]
    question = Question.of(model.truth, [item.quantity for item in items], options.level)
    if method == IntervalMethod.WALD:
        ends = wald_ends(question)
    elif len(modes) > _MOST_PROFILED:
        ends = wald_ends(question).doubted(
            f"With more than {_MOST_PROFILED} modes, the bounds under all of them are Wald's."
        )
    else:
        method = method if method in (IntervalMethod.LIKELIHOOD, IntervalMethod.BOOTSTRAP) else IntervalMethod.AUTO
        ends = calibration_for(question, method, model, options.simulation).ends(question)
    return estimates_of(natural_table(question, ends.working)[:, :, 0].tolist(), items, ends), ends
