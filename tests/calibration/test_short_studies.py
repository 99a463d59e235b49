"""The table's cells on fewer samples, against the same targets. They catch a tail of about 12% for 5%."""

import pytest

from tests.calibration import designs
from tests.calibration.cells import Cell, measure
from tests.calibration.report import described
from tests.calibration.simulators.fits import fit, fit_tests
from tests.calibration.table import TABLE
from tests.calibration.truths import LOGNORMAL, WEIBULL

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("cell", [cell for cell in TABLE if cell.short], ids=str)
def test_meets_its_target(local, cell):
    measurement = measure(local, cell, cell.short)
    assert measurement.met, described(measurement)


@pytest.mark.parametrize("cell", [cell for cell in TABLE if not cell.short], ids=str)
def test_states_all_that_it_checks(local, cell):
    measurement = measure(local, cell, 3)
    assert not measurement.faults and all(rates.samples for rates in measurement.statements), described(measurement)


def test_a_method_that_is_off_misses_the_target(local):
    wald = Cell("fit", fit(WEIBULL, designs.time_stopped(7, 20), method="wald"), 120)
    measurement = measure(local, wald, wald.samples)
    assert measurement.used > 100 and not measurement.met


def test_fit_tests_have_power(local):
    wrong = Cell("power", fit_tests(LOGNORMAL, designs.complete(100), tested="weibull", tests=["anderson_darling"]), 40)
    assert measure(local, wrong, wrong.samples).worst.rates[0] > 0.7
