"""An accelerated test's stresses as standardised covariates, checked for what they can tell."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.analysis.accelerated.laws import Stress, check_scale, check_values, covariate, offset
from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Flags, Floats
from lifetest_server.basics.errors import InvalidInputError, NoFiniteEstimateError, within
from lifetest_server.basics.prose import figure, listed
from lifetest_server.samples.life_data import LifeData


@dataclass(frozen=True)
class Design:
    data: LifeData
    stresses: Sequence[Stress]
    values: Floats  # (stresses, rows)

    @classmethod
    def checked(cls, data: LifeData, stresses: Sequence[Stress]) -> "Design":
        limits.STRESSES.check(len(checks.given(stresses or None, "stresses")), "stresses")
        limits.STRESSED_ROWS.check(len(data.lower), "data")
        if len({stress.label for stress in stresses}) < len(stresses):
            raise InvalidInputError("two of them have the same name; give each its own", "stresses")
        for stress in stresses:
            with within(f"stresses.{stress.label}"):
                _check_stress(stress, data, any(other.use_value is not None for other in stresses))
        design = cls(data, stresses, np.array([stress.values for stress in stresses]))
        design._check_information()
        return design

    @property
    def use(self) -> Floats | None:
        return None if self.stresses[0].use_value is None else np.array([stress.use_value for stress in self.stresses])

    @cached_property
    def levels(self) -> Floats:
        """The distinct combinations: (stresses, levels)."""
        return np.unique(self.values, axis=1)

    def rows_at(self, level: Floats) -> Flags:
        rows: Flags = (level == self.values.T).all(axis=1)
        return rows

    @cached_property
    def centre_and_spread(self) -> tuple[Floats, Floats]:
        covariates = self.covariates(self.levels)
        return covariates.mean(axis=1), covariates.std(axis=1)

    def covariates(self, values: Floats) -> Floats:
        return np.array([covariate(stress, row) for stress, row in zip(self.stresses, values, strict=True)])

    def standardised(self, values: Floats) -> Floats:
        centre, spread = self.centre_and_spread
        return ((self.covariates(values).T - centre) / spread).T

    def offsets(self, values: Floats) -> Floats:
        total: Floats = np.sum([offset(s, row) for s, row in zip(self.stresses, values, strict=True)], axis=0)
        return total

    @cached_property
    def adjusted(self) -> LifeData:
        """The data with covariates, and with the laws' fixed parts divided out of the times."""
        data, factor = self.data, np.exp(-self.offsets(self.values))
        entry = None if data.entry is None else data.entry * factor
        return LifeData(
            data.lower * factor, data.upper * factor, data.count, entry, covariates=self.standardised(self.values)
        )

    def _check_information(self) -> None:
        names, failed = [stress.label for stress in self.stresses], self.data.upper < np.inf
        if _rank(self.standardised(self.levels)) < len(names):
            raise InvalidInputError(
                f"{listed(names)} change together in this test, so their effects can't be told apart", "stresses"
            )
        if not failed.any():
            raise NoFiniteEstimateError("no unit failed, so the effect of stress can't be estimated")
        for name, row in zip(names, self.values[:, failed], strict=True):
            if row.min() == row.max():
                raise NoFiniteEstimateError(
                    f"all failures are at one level of {name}, {figure(row[0])}, so its effect can't be estimated. "
                    "Test until a second level has failures, or fit that level alone and use a known factor."
                )
        if _rank(self.standardised(np.unique(self.values[:, failed], axis=1))) < len(names):
            raise NoFiniteEstimateError(
                f"among the levels with failures, {listed(names)} change together, so their effects can't be told apart"
            )


def _check_stress(stress: Stress, data: LifeData, use_given: bool) -> None:
    values = np.array(stress.values)
    if len(values) != len(data.lower):
        raise InvalidInputError(f"has {len(values):,} values, but the data have {len(data.lower):,} rows", "values")
    check_scale(stress)
    check_values(stress, values, "values")
    if np.ptp(covariate(stress, values)) == 0:
        raise InvalidInputError(f"has one level only, {figure(values[0])}; its effect needs two or more", "values")
    if use_given:
        check_values(stress, np.array([checks.given(stress.use_value, "use_value")]), "use_value")


def _rank(covariates: Floats) -> int:
    return int(np.linalg.matrix_rank(covariates.T - covariates.mean(axis=1), tol=1e-6))
