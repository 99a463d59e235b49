"""The parts of a report that test a model's fit and compare the families."""

from collections.abc import Collection, Sequence

from lifetest.results.goodness import FitTestResult, RankDistributionsResponse, RankedFit
from lifetest_server.basics.prose import percent
from lifetest_server.presentation.document import Block, Column, Notes, Table
from lifetest_server.presentation.subjects.estimates import estimate_table
from lifetest_server.presentation.subjects.life_parts import named_lives
from lifetest_server.presentation.wording import brief, label, level_of, words

_TESTS = {
    "anderson_darling": "Anderson–Darling",
    "kolmogorov": "Kolmogorov",
    "cramer_von_mises": "Cramér–von Mises",
    "chi_square": "Chi-square",
}


def p_value_exactness(found: Sequence[str | None]) -> tuple[Column, str]:
    """The column for what was found of each p-value, and the sentence that stands for it where all agree."""
    kinds = set(found) - {None}
    sentence = f"The p-values are {next(iter(kinds))}." if len(kinds) == 1 else ""
    return Column("exactness", "The p-value is" * (len(kinds) > 1), str), sentence


def fit_test_table(tests: Sequence[FitTestResult], replicates: int | None = None) -> Table:
    exactness, shared = p_value_exactness([test.exactness for test in tests])
    if any(test.error for test in tests):
        # The column also holds why a test is not defined.
        exactness, shared = Column("exactness", "The p-value is", str), ""
    columns = [
        Column("test", "Test", str),
        Column("statistic", "Statistic", brief),
        Column("p_value", "p-value", brief),
        Column("rejected", "At the 5% level", lambda rejected: "rejected" if rejected else "not rejected"),
        exactness,
    ]
    rows = [
        [
            _TESTS[test.test or ""],
            test.statistic,
            test.p_value,
            test.rejected,
            f"not defined: {test.error.message}" if test.error else test.exactness,
        ]
        for test in tests
    ]
    simulated = f"From {replicates:,} simulated samples, each censored and fitted alike." if replicates else ""
    return Table(columns, rows, f"{simulated} {shared}".strip())


def ranking_table(ranking: RankDistributionsResponse) -> Table:
    exactness, shared = p_value_exactness([fit.exactness for fit in ranking.fits])
    measures = [
        Column("log_likelihood", "Log-likelihood", _two_decimals),
        Column("aicc", "AICc", _two_decimals),
        Column("bic", "BIC", _two_decimals),
        Column("weight", "Weight", lambda weight: percent(weight, 2) if weight >= 0.001 else "< 0.1%"),
        # A page has room for one test.
        *(Column(f"{test}_p", f"{name} p" * (test == "anderson_darling"), brief) for test, name in _TESTS.items()),
        exactness,
    ]
    rows = [
        [label(fit.distribution), *(getattr(fit, column.name) for column in measures), _standing(fit, ranking)]
        for fit in ranking.fits
    ]
    return Table(
        [Column("distribution", "Family", str), *measures, Column("standing", "Standing", str)],
        rows,
        "In order of AICc. A weight is a share of the support, not a probability. "
        f"These tests have a simulation of their own. {shared}".rstrip(),
    )


def about_ranking(ranking: RankDistributionsResponse, sides: str | None, said: Collection[str]) -> list[Block]:
    """Notes that the report has `said` already are left out."""
    unit = ranking.sample.time_unit if ranking.sample else ""
    spanned = ", with bounds that span those of every plausible family" * (len(ranking.plausible) > 1)
    caption = (
        f"B-lives of the {words(ranking.recommended)} distribution{spanned}. {level_of(ranking.confidence, sides)}."
    )
    unfitted = [f"{label(fit.distribution)}: {fit.error.message}" for fit in ranking.fits if fit.error]
    return [
        ranking.summary,
        estimate_table(named_lives(ranking.quantiles, unit), caption),
        ranking_table(ranking),
        Notes([note for note in ranking.notes if note not in said] + unfitted),
    ]


def _standing(fit: RankedFit, ranking: RankDistributionsResponse) -> str:
    if fit.error:
        return "no fit"
    return "recommended" if fit.distribution == ranking.recommended else "plausible" if fit.plausible else "ruled out"


def _two_decimals(value: float) -> str:
    return f"{value:,.2f}"
