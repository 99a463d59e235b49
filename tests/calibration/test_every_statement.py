"""No response may state a bound or a p-value that the table does not measure."""

from tests.calibration.descriptors import shortest, statements
from tests.calibration.studies import STUDIES
from tests.calibration.table import TABLE

# Each is a copy or a one-to-one function of a field that is measured, and so misses exactly when that does.
DERIVED = {
    "AnalyzeStressStrengthResponse.reliability": ("AnalyzeStressStrengthResponse.failure", "its complement"),
    "AnalyzeRenewalsResponse.points.renewal_cost": ("AnalyzeRenewalsResponse.points.renewals", "times a cost"),
    "AnalyzeRenewalsResponse.points.repair_cost": ("AnalyzeRenewalsResponse.points.repairs", "times a cost"),
    **{
        f"SizeSparesResponse.{way}.{bound}": (f"SizeSparesResponse.system_cold.{bound}", "at the same two lives")
        for way in ("system_hot", "element_hot", "element_cold")
        for bound in ("needed", "achieved")
    },
    "EstimateRateResponse.rate_fit": ("EstimateRateResponse.rate", "times 1e9"),
    **{
        f"AnalyzeWarrantyResponse.{part}.lower_cost": (f"AnalyzeWarrantyResponse.{part}.lower", "times a cost")
        for part in ("total", "forecast", "shipments.forecast")
    },
    "EstimateRateResponse.upper_rate_fit": ("EstimateRateResponse.rate", "its one-sided bound, times 1e9"),
    "EstimateRateResponse.lower_mtbf": ("EstimateRateResponse.rate", "the reciprocal of its one-sided bound"),
}

FOR_HAND_CHECKS = {
    "AnalyzeRepairsResponse.equal_rates.textbook_p_value": "from the chi-square table",
    "AnalyzeRepairsResponse.fit_test.textbook_p_value": "from the chi-square table",
    "AnalyzeRepairsResponse.interval_trend.textbook_p_value": "from the chi-square table",
    "AnalyzeRepairsResponse.power_law.handbook_mtbf": "the NIST handbook's approximation",
    "CompareCountsResponse.textbook_p_value": "from the chi-square table",
    "CompareGroupsResponse.likelihood_ratio.textbook_p_value": "from the chi-square table",
    "CompareGroupsResponse.log_rank.textbook_p_value": "from the chi-square table",
    "EstimateSurvivalResponse.steps.textbook_lower": "Greenwood's large-sample bounds",
    "FitAcceleratedResponse.common_shape.textbook_p_value": "from the chi-square table",
    "FitAcceleratedResponse.factors.test.textbook_p_value": "from the chi-square table",
    "FitAcceleratedResponse.lack_of_fit.textbook_p_value": "from the chi-square table",
    "FitAcceleratedResponse.stress_law.textbook_p_value": "from the chi-square table",
    "FitFieldModelResponse.tests.textbook_p_value": "from a table that ignores fitting and censoring",
    "GoodnessOfFitResponse.tests.textbook_p_value": "from a table that ignores fitting and censoring",
}

NO_PROBABILITY = {
    "Cell.lower": "the edges of a chi-square cell",
    "LifeData.lower": "data",
    "EvaluateMarkovResponse.points.lower_bound": "Esary and Proschan's inequalities, which always hold",
    **dict.fromkeys(
        [
            *(f"EvaluateFaultTreeResponse.bounds.{name}" for name in ("availability", "mttf", "reliability")),
            *(f"Evaluate{kind}Response.bounds.probability" for kind in ("Markov", "System")),
            "EvaluateMarkovResponse.if_independent.points.lower_bound",
        ],
        "a field of a shared message that this call never sets",
    ),
    "EvaluateSystemResponse.points.lower_bound": "Esary and Proschan's inequalities, which always hold",
}

MEASURED = set().union(*(cell.fields for cell in TABLE), *(study.fields for study in STUDIES.values()))
EXCUSED = {*DERIVED, *FOR_HAND_CHECKS, *NO_PROBABILITY}


def test_every_bound_and_p_value_has_a_cell():
    missing = statements() - MEASURED - EXCUSED
    assert not missing, f"add a check to a cell of table.py, or the reason for none here: {sorted(missing)}"


def test_no_entry_is_stale():
    assert not (MEASURED | EXCUSED) - statements(), "these are no longer bounds or p-values of any response"
    assert not MEASURED & EXCUSED, "these are measured, and need no excuse"


def test_derived_fields_have_measured_sources():
    assert {source for source, _ in DERIVED.values()} <= MEASURED


def test_the_walk_finds_each_kind_of_statement():
    assert statements() >= {
        "FitResponse.parameters",
        "AnalyzeRepairsResponse.power_law.shape",
        "EstimateSurvivalResponse.steps.lower",
        "CompareGroupsResponse.pairs.adjusted_p_value",
        "RankDistributionsResponse.fits.kolmogorov_p",
        shortest("WatchRunResponse.run.shown.mtbf"),
    }


def test_cells_have_names_of_their_own():
    """A cell's name is its seed."""
    assert len({str(cell) for cell in TABLE}) == len(TABLE)
