"""Tests an accelerated model against separate fits, and warns of what the data can't show."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.analysis.accelerated.bounds import MOST_SIMULATED_LEVELS, censoring_at
from lifetest_server.analysis.accelerated.design import Design
from lifetest_server.analysis.accelerated.laws import StressLaw, constant_name
from lifetest_server.analysis.accelerated.regression import solve_with_covariates
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.assumptions import LEVEL, checked
from lifetest_server.basics.errors import NoFiniteEstimateError, NotApplicableError
from lifetest_server.basics.prose import figure, p_clause
from lifetest_server.distributions.families import Family
from lifetest_server.fitting.fitter import Solution
from lifetest_server.inference.linear_model import Cell, LinearModel
from lifetest_server.inference.nested import ChiSquareTest, NullReplicates, worth_simulating
from lifetest_server.inference.simulation import Simulation

_DISCERNING_FAILURES = 60


@dataclass(frozen=True)
class ModelTests:
    common_shape: ChiSquareTest
    stress_law: ChiSquareTest
    lack_of_fit: ChiSquareTest


def model_tests(
    design: Design, separate: Sequence[Solution | None], family: Family, shape: float | None, simulation: Simulation
) -> ModelTests:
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
    tests = ModelTests(_nested(locations, free), _nested(law, locations), _nested(law, free))
    failures = [int(design.data.counts[own_rows & (design.data.upper < np.inf)].sum()) for own_rows in membership]
    if len(own) > MOST_SIMULATED_LEVELS or not worth_simulating(failures):
        return tests
    cells = [
        Cell(censoring, basis[:, first])
        for (level, _), first in zip(own, membership[:, rows].argmax(axis=1), strict=True)
        if (censoring := censoring_at(design, level, family))
    ]
    null = NullReplicates(LinearModel(by_law, cells), shape is not None, simulation, free[0] - law[0])
    return ModelTests(
        null.judged(tests.common_shape, lambda null: null.separate - null.located),
        null.judged(tests.stress_law, lambda null: null.located - null.smallest),
        null.judged(tests.lack_of_fit, lambda null: null.separate - null.smallest),
    )


def model_assumptions(design: Design, tests: ModelTests, shape_known: bool, failures: int) -> list[str]:
    weak, test = failures < _DISCERNING_FAILURES, "likelihood-ratio test"
    beyond = "The law and the failure mechanism still hold at the use condition. No test at other levels can show that."
    if design.passed is not None:
        claim = (
            "Life is used up at the pace of the present stress, by the stress law, and a change of stress does no "
            "harm in itself (cumulative exposure)."
        )
        return [checked(claim, tests.lack_of_fit.p_value, "Anderson–Darling test", weak), beyond]
    shape = checked("The spread of life is the same at every level.", tests.common_shape.p_value, test, weak)
    claims = ["life follows the stress law between the levels tested"] * bool(design.stresses)
    several = design.factors and len(design.stresses) + len(design.factors) > 1
    claims += ["a factor's effect is the same whatever the other conditions are"] * bool(several)
    law = [checked(f"{', and '.join(claims).capitalize()}.", tests.stress_law.p_value, test, weak)] * bool(claims)
    return [*[shape] * (not shape_known), *law, *[beyond] * bool(design.stresses)]


def model_notes(design: Design, constants: Sequence[float], tests: ModelTests, left_out: int) -> list[str]:
    notes = []
    for stress, constant, tested in zip(design.stresses, constants, design.covariates(design.levels), strict=False):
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
    parts = ["the stress law"] * bool(design.stresses) + ["one effect of each factor under all conditions"] * bool(
        design.factors
    )
    law = ", or against ".join(parts)
    claims = [("one shape for all levels", tests.common_shape), (law, tests.stress_law)]
    for name, test in claims if design.passed is None else [("the model as a whole", tests.lack_of_fit)]:
        if test.p_value is not None and test.p_value <= LEVEL:
            notes.append(f"The data speak against {name} ({p_clause(test.p_value)}).")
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
