from lifetest_server.basics.limits import Limit

BOUNDED_ROWS = Limit(
    "rows_times_points",
    100_000_000,
    "Distinct rows times reported quantities, for any bounds but Wald's and chi-square.",
)
REPLICATES = Limit("replicates", 200_000, "Simulated samples behind one bound or p-value.")
SIMULATED_ROWS = Limit(
    "replicates_times_rows",
    20_000_000,
    "Replicates times the rows of each. Defaults stay below it, by fewer replicates or a large-sample method.",
)
SIMULATED_POINTS = Limit(
    "replicates_times_rows_times_points",
    400_000_000,
    "The same, times the quantities that a bootstrap bounds.",
)
TESTS = Limit("tests", 200, "Separate tests or fits whose errors one calculation carries.")
