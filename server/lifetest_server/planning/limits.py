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
SENSITIVITY_SHAPES = Limit("sensitivity_shapes", 12, "Shapes at which a plan's risks are wanted.")
EXPOSURE_FAILURES = Limit(
    "exposure_failures", 1_000, "Failures of a plan, other than NUT, that gives its risks at other shapes. It says so."
)
RANGED_UNITS = Limit("ranged_units", 5_000, "Fewest units, and failures, of a plan for a range of shapes.")
UNKNOWN_SHAPE_FAILURES = Limit("unknown_shape_failures", 1_000, "Failures of a plan for an unknown shape.")
ACCELERATED_UNITS = Limit("accelerated_units", 10_000, "Units of a planned accelerated test.")
STRESS_LEVELS = Limit("planned_levels", 16, "Stress levels of a planned accelerated test.")
LOTS = Limit("inspected_lots", 5_000, "Lots in a history of inspection.")
CURVE_LEVELS = Limit("curve_levels", 200, "Levels at which a plan is evaluated.")
