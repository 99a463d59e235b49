"""Tests an accelerated model against separate fits, and warns of what the data can't show."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.analysis.accelerated.design import Design
from lifetest_server.analysis.accelerated.laws import StressLaw, constant_name
from lifetest_server.analysis.accelerated.regression import solve_with_covariates
from lifetest_server.analysis.empirical.groups import ChiSquareTest
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import NoFiniteEstimateError, NotApplicableError
from lifetest_server.basics.prose import figure
from lifetest_server.distributions.families import Family
from lifetest_server.fitting.fitter import Solution


@dataclass(frozen=True)
class ModelTests:
    common_shape: ChiSquareTest
    stress_law: ChiSquareTest
    lack_of_fit: ChiSquareTest


def model_tests(design: Design, separate: Sequence[Solution | None], family: Family, shape: float | None) -> ModelTests:
    """Three nested models on the levels that have a fit of their own: the law, free locations, and all free."""
    own = [(level, fit) for level, fit in zip(design.levels.T, separate, strict=False) if fit is not None]
    try:
        if len(own) < 2:
            raise NotApplicableError("fewer than two levels have a fit of their own to compare with")
        membership = np.array([design.rows_at(level) for level, _ in own])
        rows = membership.sum(axis=0) > 0
        data = design.adjusted.select(rows)
        located = solve_with_covariates(replace(data, covariates=membership[1:, rows].astype(float)), family, shape)
        basis = _independent(design.standardised(design.values[:, rows]))
        by_law = solve_with_covariates(replace(data, covariates=basis), family, shape)
    except (NotApplicableError, NoFiniteEstimateError) as why:
        return ModelTests(*[ChiSquareTest(error=why)] * 3)
    free = (sum(fit.log_likelihood for _, fit in own), sum(fit.parameter_count for _, fit in own))
    law, locations = ((fit.log_likelihood, fit.parameter_count) for fit in (by_law, located))
    return ModelTests(_nested(locations, free), _nested(law, locations), _nested(law, free))


def model_notes(design: Design, constants: Sequence[float], tests: ModelTests, left_out: int) -> list[str]:
    notes = []
    for stress, constant, tested in zip(design.stresses, constants, design.covariates(design.levels), strict=True):
        if constant < 0 and stress.law != StressLaw.LINEAR:
            name = constant_name(stress.law).replace("_", " ")
            notes.append(f"The {name} of {stress.label} is negative: life grows with this stress. Check the data.")
        if design.use is not None:
            in_use = design.covariates(design.use)[design.stresses.index(stress)]
            beyond = max(in_use - tested.max(), tested.min() - in_use) / np.ptp(tested)
            if beyond > 0.5:
                notes.append(
                    f"The use value of {stress.label} lies {figure(beyond, 2)} times the tested range beyond it. "
                    "That is a far extrapolation: the bounds assume that the law and the failure mechanism hold there."
                )
    for name, test in (("one shape for all levels", tests.common_shape), ("the stress law", tests.stress_law)):
        if test.p_value is not None and test.p_value <= 0.05:
            notes.append(f"The data speak against {name} (large-sample p = {figure(test.p_value, 2)}).")
    if left_out and tests.lack_of_fit.p_value is not None:
        notes.append(f"The model's tests leave out each level that has no fit of its own ({left_out} in all).")
    return notes


def _nested(smaller: tuple[float, int], larger: tuple[float, int]) -> ChiSquareTest:
    if larger[1] == smaller[1]:
        return ChiSquareTest(error=NotApplicableError("the two models are the same here, so there is nothing to test"))
    return ChiSquareTest.of(2 * (larger[0] - smaller[0]), larger[1] - smaller[1])


def _independent(covariates: Floats) -> Floats:
    """Covariates of the same span with none redundant, since levels may have been left out."""
    centred = covariates - covariates.mean(axis=1, keepdims=True)
    variances, axes = np.linalg.eigh(centred @ centred.T / centred.shape[1])
    kept = variances > 1e-10
    return np.asarray((axes[:, kept] / np.sqrt(variances[kept])).T @ centred, dtype=float)
