"""What a fit test gives, and its verdict in words."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum, auto

from lifetest_server.analysis.goodness.chi_square import Cell
from lifetest_server.basics.errors import NotApplicableError, RefusalError
from lifetest_server.basics.estimate import Exactness
from lifetest_server.basics.prose import listed, p_clause, percent


class FitTest(StrEnum):
    ANDERSON_DARLING = auto()
    KOLMOGOROV = auto()
    CRAMER_VON_MISES = auto()
    CHI_SQUARE = auto()


_NAMES = {
    FitTest.ANDERSON_DARLING: "Anderson–Darling",
    FitTest.KOLMOGOROV: "Kolmogorov",
    FitTest.CRAMER_VON_MISES: "Cramér–von Mises",
    FitTest.CHI_SQUARE: "chi-square",
}


@dataclass(frozen=True)
class FitTestResult:
    test: FitTest
    statistic: float | None = None
    p_value: float | None = None
    rejected: bool | None = None
    exactness: Exactness | None = None
    textbook_statistic: float | None = None
    textbook_p_value: float | None = None
    textbook_critical_value: float | None = None
    degrees_of_freedom: int | None = None
    cells: Sequence[Cell] = ()
    error: RefusalError | None = None


def approximate_result(
    test: FitTest, statistic: float | None, p_value: float | NotApplicableError | None, significance: float
) -> FitTestResult:
    """Of a test by `exposure_distances`, which has none for chi-square."""
    if p_value is None:
        p_value = NotApplicableError("the units share no schedule, so there are no cells to count them in")
    if isinstance(p_value, NotApplicableError):
        return FitTestResult(test, error=p_value)
    return FitTestResult(test, statistic, p_value, p_value <= significance, Exactness.APPROXIMATE)


def verdict(results: Sequence[FitTestResult], subject: str, significance: float) -> str:
    def named(chosen: Sequence[FitTestResult]) -> str:
        return listed([f"{_NAMES[result.test]} ({p_clause(result.p_value or 0)})" for result in chosen])

    answered, level = [result for result in results if result.p_value is not None], percent(significance)
    if not answered:
        return f"The fit can't be tested: {results[0].error}."
    rejecting = [result for result in answered if result.rejected]
    if not rejecting:
        return f"{subject} is not rejected at the {level} level by {named(answered)}."
    others = [result for result in answered if not result.rejected]
    return f"{subject} is rejected at the {level} level by {named(rejecting)}" + (
        f", but not by {named(others)}." if others else "."
    )
