from lifetest_server.basics.limits import Limit

POINTS = Limit("points", 500, "Quantiles and times, together, at which a fit is reported.")
SAMPLES_PER_BATCH = Limit("samples_per_batch", 20_000, "Samples in one message of a FitMany stream.")
ESTIMATES_PER_BATCH = Limit("estimates_per_batch", 1_000_000, "Samples times reported quantities in that message.")
CELLS = Limit("cells", 1_000, "Cells of a chi-square test, and intervals of a life table.")
STEPS = Limit("steps", 200_000, "Distinct times of an estimate without a model, and ranked failures of a plot.")
GROUPS = Limit("groups", 30, "Groups in a comparison, levels of a factor, and failure modes.")
STRESSES = Limit("stresses", 6, "Stresses and factors of an accelerated test.")
STRESSED_ROWS = Limit(
    "stressed_rows", 100_000, "Rows of an accelerated test, of competing modes, and of all repair histories."
)
SEARCHED_ROWS = Limit("searched_rows", 20_000, "Distinct rows of a threshold, defective or mixture fit.")
WARRANTY_PERIODS = Limit("warranty_periods", 600, "Shipments of a warranty chart, its periods, and those forecast.")
PROFILED_ROWS = Limit("profiled_rows", 5_000, "Rows of a test under stress profiles.")
PROFILE_STEPS = Limit("profile_steps", 10_000, "Steps of all stress profiles, counted for each kind of unit.")
COUNTED_UNITS = Limit("counted_units", 10_000, "Units whose counts of failures are compared.")
