from lifetest_server.basics.limits import Limit

MODES = Limit("failure_modes", 50_000, "Rows of an FMEA worksheet.")
MATRIX = Limit("matrix_classes", 20, "Rows or columns of a criticality matrix.")
FAULTS = Limit("faults", 1_000, "Faults or blocks of a fault dictionary.")
FAULT_TESTS = Limit("fault_tests", 1_000, "Its tests.")
EXACT_SEARCH = Limit(
    "exact_search",
    2**27,
    "Tests times 2 to the power of the faults, up to which a search is always exact: 22 faults by 32 tests, or 20 by "
    "128. Beyond it, it is exact if the tests leave few sets of suspects, as along a chain, and otherwise a heuristic.",
)
PROBE_SECONDS = Limit(
    "probe_seconds", 3, "Seconds for proving that a set of probes is the smallest; then it is greedy."
)
PARAMETERS = Limit("forecast_parameters", 50, "Parameters in the forecast for one unit.")
TRAINING_UNITS = Limit("training_units", 2_000, "Units on which a screen is trained.")
SCREENED_UNITS = Limit("screened_units", 20_000, "Those and the new units together.")
FEATURES = Limit("features", 40, "Measurements of each.")
