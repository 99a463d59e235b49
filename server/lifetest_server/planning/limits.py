from lifetest_server.basics.limits import Limit

FAILURES = Limit("plan_failures", 20_000, "Failures that a fixed, attribute, demonstration or estimation plan needs.")
UNITS = Limit("plan_units", 1_000_000_000, "Units or trials of a plan.")
SEQUENTIAL_FAILURES = Limit(
    "sequential_failures", 1_000, "Failures of the fixed plan for a requirement, for a staged or sequential design."
)
BOUNDARY_ROWS = Limit("boundary_rows", 10_000, "Rows of a boundary table.")
BOUNDARY_WORK = Limit(
    "boundary_work", 10_000_000_000, "Levels times the sum, over a table's steps, of the squared number of open rows."
)
CURVE_LEVELS = Limit("curve_levels", 200, "Levels at which a plan is evaluated.")
