"""The parts of a report that test a model's fit and compare the families."""

from collections.abc import Sequence

from lifetest.results.empirical import ChiSquareTest
from lifetest.results.goodness import FitTestResult, GoodnessOfFitResponse, RankDistributionsResponse, RankedFit
from lifetest_server.basics.assumptions import BELOW_ZERO, RULED_OUT
from lifetest_server.presentation.document import Column, Table
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.life_parts import named_lives
from lifetest_server.presentation.wording import Number, brief, chance, label, p_value, two_decimals, words

_TESTS = ("anderson_darling", "kolmogorov", "cramer_von_mises", "chi_square")
_NEGATIVE = "lives below 0"


def p_value_exactness(found: Sequence[str | None]) -> tuple[Column, str]:
    """The column for what was found of each p-value, and the sentence that stands for it where all agree."""
    kinds = set(found) - {None}
    sentence = f"The p-values are {next(iter(kinds))}." if len(kinds) == 1 else ""
    return Column("exactness", "The p-value is" * (len(kinds) > 1), str), sentence


def fit_test_table(
    tests: Sequence[FitTestResult], replicates: int | None, family: str | None, significance: float = 0.05
) -> Table:
    exactness, shared = p_value_exactness([test.exactness for test in tests])
    if any(test.error for test in tests):
        # The column also holds why a test is not defined.
        exactness, shared = Column("exactness", "The p-value is", str), ""
    columns = [
        Column("test", "Test", str),
        Column("statistic", "Statistic", brief),
        Column("p_value", "p-value", p_value),
        Column(
            "rejected",
            f"At the {chance(significance)} level",
            lambda rejected: "rejected" if rejected else "not rejected",
        ),
        exactness,
    ]
    rows = [
        [
            label(test.test),
            test.statistic,
            test.p_value,
            test.rejected,
            f"not defined: {test.error.message}" if test.error else test.exactness,
        ]
        for test in tests
    ]
    simulated = f"From {replicates:,} simulated samples, each censored and fitted alike." if replicates else ""
    return Table(columns, rows, f"{simulated} {shared}".strip(), about={"distribution": family})


def chi_square_table(tests: Sequence[tuple[str, ChiSquareTest]], caption: str, family: str | None) -> Table:
    exactness, shared = p_value_exactness([test.exactness for _, test in tests])
    columns = [
        Column("test", "Hypothesis", str),
        Column("statistic", "Statistic", brief),
        Column("degrees_of_freedom", "Degrees of freedom"),
        Column("p_value", "p-value", p_value),
        Column("error", "Remark" * any(test.error for _, test in tests), str),
        exactness,
        Column("textbook_p_value", ""),
    ]
    rows = []
    for text, it in tests:
        remark = it.error.message if it.error else ""
        rows.append([text, it.statistic, it.degrees_of_freedom, it.p_value, remark, it.exactness, it.textbook_p_value])
    caption += f" A small p-value speaks against the hypothesis. {shared}"
    return Table(columns, rows, caption.strip(), about={"distribution": family})


def ranking_table(ranking: RankDistributionsResponse, tested: GoodnessOfFitResponse | None = None) -> Table:
    """A family that was `tested` by itself shows those p-values, so that one test never has two."""
    exactness, shared = p_value_exactness([fit.exactness for fit in ranking.fits])
    any_tested = any(fit.exactness for fit in ranking.fits)
    measures = [
        Column("log_likelihood", "Log-likelihood", two_decimals),
        Column("aicc", "AICc", two_decimals),
        Column("bic", "BIC", two_decimals),
        Column(
            "weight", "Weight", lambda weight: chance(weight, 2) if weight >= 0.001 else Number("< 0.1%", weight, "%")
        ),
        # A page has room for one test.
        *(Column(f"{test}_p", f"{label(test)} p" * (any_tested and test == _TESTS[0]), p_value) for test in _TESTS),
        exactness,
    ]
    rows = []
    for fit in ranking.fits:
        own = tested.tests if tested and tested.model and tested.model.distribution == fit.distribution else []
        values = {f"{test.test}_p": test.p_value for test in own}
        cells = [values.get(column.name, getattr(fit, column.name)) for column in measures]
        rows.append([label(fit.distribution), *cells, _standing(fit, ranking)])
    negative = f"A fit with more than {chance(BELOW_ZERO)} of its lives below 0 is set aside, however well it ranks. "
    caption = (
        "In order of AICc. A weight is a share of the support, not a probability. A family is ruled out by a "
        f"log-likelihood more than {RULED_OUT:g} below the best, which tells more than a fit test does. "
        f"{negative * any(row[-1] == _NEGATIVE for row in rows)}{shared}"
    ).rstrip()
    return Table([Column("distribution", "Family", str), *measures, Column("standing", "Standing", str)], rows, caption)


def spanning_table(ranking: RankDistributionsResponse, confidence: Confidence) -> Table:
    unit = ranking.sample.time_unit if ranking.sample else ""
    spanned = ", with bounds that span those of every plausible family" * (len(ranking.plausible) > 1)
    caption = f"B-lives of the {words(ranking.recommended)} distribution{spanned}. {confidence}."
    return estimate_table(named_lives(ranking.quantiles, unit), confidence, caption, ranking.recommended)


def ranking_notes(ranking: RankDistributionsResponse) -> list[str]:
    return [*ranking.notes, *(f"{label(fit.distribution)}: {fit.error.message}" for fit in ranking.fits if fit.error)]


def notes_on_tests(ranking: RankDistributionsResponse) -> list[str]:
    return [note for note in ranking.notes if note.startswith(label(_TESTS[0]), len("The "))]


def _standing(fit: RankedFit, ranking: RankDistributionsResponse) -> str:
    if fit.error:
        return "no fit"
    if fit.plausible:
        return "recommended" if fit.distribution == ranking.recommended else "plausible"
    best = max(it.log_likelihood or 0.0 for it in ranking.fits if not it.error)
    return "ruled out" if (fit.log_likelihood or 0.0) < best - RULED_OUT else _NEGATIVE
