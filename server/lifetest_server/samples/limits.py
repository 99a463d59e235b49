from lifetest_server.basics.limits import Limit

ROWS = Limit("rows", 3_000_000, "Rows of one sample.")
UNITS = Limit("units", 2_000_000_000, "Units of one sample: the sum of its counts.")
