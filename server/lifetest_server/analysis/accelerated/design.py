"""An accelerated test's stresses and factors as standardised covariates, checked for what they can tell."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.analysis.accelerated.factors import Categories, Factor
from lifetest_server.analysis.accelerated.laws import Stress, check_scale, check_values, covariate, offset
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Flags, Floats
from lifetest_server.basics.errors import InvalidInputError, NoFiniteEstimateError, within
from lifetest_server.basics.prose import figure, listed
from lifetest_server.samples.life_data import LifeData


@dataclass(frozen=True)
class Design:
    """A condition is a column of values: each stress's, and then the number of each factor's level."""

    data: LifeData
    stresses: Sequence[Stress]
    factors: Sequence[Categories]
    values: Floats  # each row's condition; under a profile, the one at its end
    passed: Floats | None = None  # under a profile, the conditions that units went through

    @classmethod
    def checked(cls, data: LifeData, stresses: Sequence[Stress], factors: Sequence[Factor] = ()) -> "Design":
        """The rows of a level with no failure are still in it, with the number -1."""
        if not (stresses or factors):
            raise InvalidInputError("is required, unless there are factors", "stresses")
        limits.STRESSES.check(len(stresses) + len(factors), "stresses" if stresses else "factors")
        limits.STRESSED_ROWS.check(len(data.lower), "data")
        _check_names([it.label for it in stresses], [it.label for it in factors])
        for stress in stresses:
            with within(f"stresses.{stress.label}"):
                _check_stress(stress, data, any(other.use_value is not None for other in stresses))
        if not (data.upper < np.inf).any():
            raise NoFiniteEstimateError(
                f"no unit failed, so the effect of {'stress' if stresses else 'a factor'} can't be estimated"
            )
        categories = [Categories.of(factor, data) for factor in factors]
        return cls(
            data, stresses, categories, np.array([*(it.values for it in stresses), *(it.codes for it in categories)])
        )

    def select(self, rows: Flags) -> "Design":
        return replace(
            self, data=replace(self.data.select(rows), stopping=self.data.stopping), values=self.values[:, rows]
        )

    @property
    def informative(self) -> Flags:
        """The rows whose levels all have a failure."""
        return np.asarray((self.values[len(self.stresses) :] >= 0).all(axis=0))

    @property
    def use(self) -> Floats | None:
        if self.stresses and self.stresses[0].use_value is None:
            return None
        return np.array([*(it.use_value for it in self.stresses), *(it.in_use for it in self.factors)], dtype=float)

    @property
    def base(self) -> Floats:
        """The use condition, or else the middle of the stresses."""
        middle = self.levels[: len(self.stresses)].mean(axis=1)
        return np.append(middle, [it.in_use for it in self.factors]) if self.use is None else self.use

    @cached_property
    def levels(self) -> Floats:
        """The distinct conditions."""
        return np.unique(self.values if self.passed is None else self.passed, axis=1)

    def rows_at(self, level: Floats) -> Flags:
        rows: Flags = (level == self.values.T).all(axis=1)
        return rows

    @cached_property
    def centre_and_spread(self) -> tuple[Floats, Floats]:
        covariates = self.covariates(self.levels)
        return covariates.mean(axis=1), covariates.std(axis=1)

    def covariates(self, values: Floats) -> Floats:
        """One for each stress, and one for each level but the reference."""
        laws = [covariate(stress, row) for stress, row in zip(self.stresses, values, strict=False)]
        codes = zip(self.factors, values[len(self.stresses) :], strict=True)
        marks = [row == code for factor, row in codes for code in range(1, len(factor.levels))]
        return np.array([*laws, *marks], dtype=float).reshape(len(laws) + len(marks), *values.shape[1:])

    def standardised(self, values: Floats) -> Floats:
        centre, spread = self.centre_and_spread
        return ((self.covariates(values).T - centre) / spread).T

    def offsets(self, values: Floats) -> Floats:
        parts = (offset(stress, row) for stress, row in zip(self.stresses, values, strict=False))
        return sum(parts, np.zeros(values.shape[1:]))

    @cached_property
    def adjusted(self) -> LifeData:
        return self.with_covariates(self.data, self.values)

    def with_covariates(self, data: LifeData, values: Floats, stretch: Floats | float = 1.0) -> LifeData:
        """Rows at these conditions, with the laws' fixed parts and any `stretch` divided out of their times."""
        factor, covariates = np.exp(-self.offsets(values)) / stretch, self.standardised(values)
        entry = None if data.entry is None else data.entry * factor
        own = covariates if len(covariates) else None
        return LifeData(data.lower * factor, data.upper * factor, data.count, entry, covariates=own)

    def check_information(self) -> None:
        names = [it.label for it in self.stresses] + [it.label for it in self.factors]
        failed = self.data.upper < np.inf
        for stress, row in zip(self.stresses, self.levels, strict=False):
            if np.ptp(covariate(stress, row)) == 0:
                problem = f"has one level only, {figure(row[0])}; its effect needs two or more"
                raise InvalidInputError(problem, f"stresses.{stress.label}.values")
        if not _independent(self.standardised(self.levels)):
            raise InvalidInputError(
                f"{listed(names)} change together in this test, so their effects can't be told apart",
                "factors" if self.factors else "stresses",
            )
        for stress, row in zip(self.stresses, self.values[:, failed], strict=False):
            if row.min() == row.max():
                raise NoFiniteEstimateError(
                    f"all failures are at one level of {stress.label}, {figure(row[0])}, so its effect can't be "
                    "estimated. Test until a second level has failures, or fit that level alone and use a known factor."
                )
        if not _independent(self.standardised(np.unique(self.values[:, failed], axis=1))):
            raise NoFiniteEstimateError(
                f"among the levels with failures, {listed(names)} change together, so their effects can't be told apart"
            )


def _check_names(stresses: Sequence[str], factors: Sequence[str]) -> None:
    for field, names in (("stresses", stresses), ("factors", factors)):
        if twice := [name for name in names if names.count(name) > 1]:
            raise InvalidInputError(f"two of them have the same name, {twice[0]!r}; give each once", field)
    if both := [name for name in factors if name in stresses]:
        raise InvalidInputError(f"{both[0]!r} is a stress too; give it as one or the other", "factors")


def _check_stress(stress: Stress, data: LifeData, use_given: bool) -> None:
    values = np.array(stress.values)
    if len(values) != len(data.lower):
        raise InvalidInputError(f"has {len(values):,} values, but the data have {len(data.lower):,} rows", "values")
    check_scale(stress)
    check_values(stress, values, "values")
    if use_given:
        check_values(stress, np.array([checks.given(stress.use_value, "use_value")]), "use_value")


def _independent(covariates: Floats) -> bool:
    centred = covariates.T - covariates.mean(axis=1)
    return not len(covariates) or int(np.linalg.matrix_rank(centred, tol=1e-6)) == len(covariates)
