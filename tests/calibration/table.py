"""Every cell that is measured: a model, a simulator with its design and truth, the samples, and the target.

The fields that a cell measures are the paths of its simulator's checks. The dearest models come first, so that a pool
of processes ends evenly.
"""

from functools import partial

from scipy import stats

from tests.calibration import designs as d
from tests.calibration.cells import AT_MOST_EIGHT, AT_MOST_SEVEN, AT_MOST_SIX, AT_MOST_TWELVE, FIVE, TEN, Cell
from tests.calibration.simulators import (
    accelerated,
    diagnosis,
    empirical,
    field,
    fits,
    margins,
    repairs,
    runs,
    summaries,
    systems,
    warranty,
)
from tests.calibration.truths import (
    EXPONENTIAL,
    EXTREME_VALUE,
    GAMMA,
    LOGISTIC,
    LOGLOGISTIC,
    LOGNORMAL,
    NORMAL,
    RAYLEIGH,
    WEIBULL,
    Truth,
    lognormal,
    weibull,
)

BOTH = (WEIBULL, LOGNORMAL)
# The least replicates that the product takes. They make a cell several times cheaper than its defaults do.
FEW = 199

PIVOTAL = [d.complete(3), d.complete(10), d.failure_stopped(3, 20), d.progressive(6, 20, 2)]
NEARLY_FAILURE_STOPPED = [
    d.sudden_death(5, 8),
    d.failure_stopped(4, 20, late=0.001),
    d.one_withdrawn(4, 20),
    d.replaced(5, 10),
]
BOOTSTRAPPED = [
    d.time_stopped(7, 20),
    d.time_stopped(7, 200),
    d.random_exits(7, 20),
    d.inspections(7, 20),
    d.own_inspections(15, 30),
]
# A time that is rounded to 0 is refused unless the rounding is stated, so the unstated truths have few so short.
ROUNDED = [
    (weibull(3), d.rounded(30, 200, "nearest")),
    (LOGNORMAL, d.rounded(30, 200, "nearest")),
    (WEIBULL, d.rounded(30, 250, "up", told=True)),
    (LOGNORMAL, d.rounded(30, 250, "up", told=True)),
]
TESTED = [
    d.complete(20),
    d.failure_stopped(20, 40),
    d.time_stopped(20, 40),
    d.random_exits(20, 40),
    d.inspections(20, 40),
]
RULES = ("linear", "naive_bayes", "potential", "threshold")
NO_AGEING = [d.complete(5), d.complete(30), d.time_stopped(5, 20)]
# Steps of (end, volts at the start, volts at the end).
STEPS = [[(300, 2, 2), (400, 3, 3), (460, 4, 4), (520, 5, 5)]]
RAMPS = [[(1500, 0, 4.5)], [(250, 0, 8)]]
LOAD = Truth("normal", stats.norm(500, 100), {"mean": 500, "sd": 100})
WEIBULL_MIXTURE = (weibull(2, 150), weibull(4), 0.3)
LOGNORMAL_MIXTURE = (lognormal(0.5, 150), lognormal(0.4), 0.4)


def crossed(model, simulate, cases, samples, target=FIVE, short=0):
    """Each case under the Weibull truth and the lognormal, with a number of samples for each."""
    return [
        Cell(model, simulate(truth, case), count, target, short if truth is WEIBULL else 0)
        for case in cases
        for truth, count in zip(BOTH, samples, strict=True)
    ]


fit = partial(fits.fit, replicates=FEW)

TABLE = [
    Cell("mixture", field.mixture(*WEIBULL_MIXTURE, 60, test_fit=True, replicates=FEW), 200, AT_MOST_EIGHT),
    Cell("mixture", field.mixture(*LOGNORMAL_MIXTURE, 60, replicates=FEW), 100, AT_MOST_EIGHT),
    Cell("defective", field.defective(WEIBULL, 0.3, 60, test_fit=True, replicates=FEW), 250),
    Cell("defective", field.defective(LOGNORMAL, 0.3, 60, replicates=FEW), 100),
    Cell("threshold", field.threshold(weibull(2.5), 500, 40, test_fit=True, replicates=FEW), 300, AT_MOST_EIGHT),
    Cell("threshold", field.threshold(lognormal(0.6), 500, 40, replicates=FEW), 900, AT_MOST_EIGHT),
    Cell(
        "threshold", field.threshold(weibull(3.5), 100, 40, negative_threshold=True, replicates=FEW), 200, AT_MOST_EIGHT
    ),
    Cell("threshold", field.threshold(weibull(2), -10, 20, negative_threshold=True, replicates=FEW), 1000),
    Cell("threshold", field.threshold(lognormal(0.5), 0, 25, negative_threshold=True, replicates=FEW), 600),
    *(Cell("exponential-threshold", field.threshold(EXPONENTIAL, 500, *case), 1000) for case in ((15, 1.0), (40, 0.4))),
    Cell("profiles", accelerated.profiles(weibull(2), "four steps", STEPS, 16, FEW), 800, short=60),
    Cell("profiles", accelerated.profiles(lognormal(0.5), "four steps", STEPS, 30, FEW), 300),
    Cell("profiles", accelerated.profiles(weibull(2), "two ramps", RAMPS, 16, FEW), 600),
    Cell("factors", accelerated.suppliers(WEIBULL, (1, 1, 1), 15, 10, replicates=FEW), 500, short=100),
    Cell("factors", accelerated.suppliers(LOGNORMAL, (1, 1.6), 20, 16, True, FEW), 400),
    Cell("factors", accelerated.suppliers(WEIBULL, (1, 1.6), 15, 20, replicates=FEW), 800),
    # One level has no failure in 6% of the samples. Only those could put a true 95% lower bound on its life too high,
    # and they are more than 5%, so no such bound can miss as often as the floor asks.
    Cell("factors", accelerated.suppliers(WEIBULL, (1, 4), 15, 20, replicates=FEW), 500, AT_MOST_SEVEN),
    Cell("truncated", fit(WEIBULL, d.failed_so_far(15, 0.999)), 600, short=100),
    Cell("truncated", fit(LOGNORMAL, d.failed_so_far(30, 0.98)), 400),
    Cell("truncated", fit(weibull(3), d.failed_so_far(60, 0.9)), 1200),
    Cell("interference", margins.interference(LOAD, NORMAL, d.complete(15), d.complete(15)), 600, short=100),
    Cell(
        "interference",
        margins.interference(lognormal(0.3, 300), weibull(4), d.complete(8), d.time_stopped(15, 40)),
        600,
    ),
    Cell("interference", margins.interference(LOAD, weibull(6), None, d.failure_stopped(5, 20)), 600),
    Cell("interference", margins.interference(LOAD, weibull(6), None, d.delayed_entry(30)), 600),
    Cell("tolerance", margins.tolerance(NORMAL, 15, "two_sided"), 2000, short=500),
    Cell("tolerance", margins.tolerance(LOGNORMAL, 4, "lower"), 2000),
    *crossed("groups", partial(empirical.groups, count=3), [d.failure_stopped(4, 10)], (250, 100)),
    Cell("groups", empirical.groups(WEIBULL, d.time_stopped(7, 20), 2), 200),
    Cell("ratios", empirical.ratios(WEIBULL, weibull(3, 1500), d.complete(6), d.complete(12)), 500, short=100),
    Cell("ratios", empirical.ratios(LOGNORMAL, lognormal(0.4, 700), d.failure_stopped(4, 12)), 500),
    Cell("ratios", empirical.ratios(WEIBULL, weibull(3, 1500), d.time_stopped(8, 20)), 300),
    Cell("accelerated", accelerated.failure_stopped(WEIBULL, 3, 10, FEW), 400, short=120),
    Cell("accelerated", accelerated.failure_stopped(LOGNORMAL, 3, 10, FEW), 200),
    *(Cell("accelerated", accelerated.time_stopped(truth, 20, 15, FEW), 200) for truth in BOTH),
    Cell("accelerated", accelerated.rounded(weibull(3), 10, 100, FEW), 200),
    Cell("warranty", warranty.warranty(WEIBULL, 15, 6, 300, replicates=FEW), 600, short=100),
    Cell("warranty", warranty.warranty(weibull(0.6), 30, 12, 200, length=6, replicates=FEW), 400),
    Cell("warranty", warranty.warranty(WEIBULL, 40, 6, 300, length=1, replicates=FEW), 400),
    Cell("warranty", warranty.warranty(LOGNORMAL, 20, 4, 500, replicates=FEW), 400),
    Cell("warranty", warranty.warranty(weibull(2.5), 400, 12, 1000), 600),
    Cell("ranking", fits.recommended(WEIBULL, d.complete(10)), 500),
    *crossed("ranking", fits.spanning, [d.complete(10)], (200, 200), AT_MOST_SEVEN),
    Cell("ranking", fits.ranked(WEIBULL, d.complete(30)), 150),
    Cell("ranking", fits.settled(WEIBULL, d.complete(30)), 600),
    Cell("ranking", fits.settled(WEIBULL, d.complete(5000)), 600),
    Cell("ranking", fits.settled(WEIBULL, d.random_exits(2000, 4000)), 600),
    Cell("ranking", fits.settled(LOGNORMAL, d.time_stopped(1000, 5000)), 400),
    Cell("fit", fits.fit(WEIBULL, d.failure_stopped(4, 20), aged=True), 500),
    Cell("fit", fit(LOGNORMAL, d.failure_stopped(4, 20), aged=True), 500, short=300),
    Cell("fit", fits.fit(WEIBULL, d.time_stopped(15, 30), aged=True), 200),
    Cell("fit", fits.fit(WEIBULL, d.time_stopped(4, 20), known_shape=True), 500),
    *crossed("fit", fit, PIVOTAL, (500, 500)),
    *crossed("fit", fit, NEARLY_FAILURE_STOPPED, (1000, 500), short=400),
    *crossed("fit", fit, [d.replaced(5, 10, told=True)], (500, 300)),
    *crossed("fit", fit, BOOTSTRAPPED, (300, 300), short=120),
    *crossed("fit", fit, [d.delayed_entry(20)], (300, 900), short=120),
    *(Cell("other-families", fit(t, d.failure_stopped(5, 15)), 500) for t in (EXPONENTIAL, RAYLEIGH, NORMAL)),
    *(Cell("other-families", fit(t, d.sudden_death(5, 8)), 400) for t in (LOGISTIC, EXTREME_VALUE)),
    Cell("other-families", fits.fit(EXPONENTIAL, d.time_stopped(7, 20)), 500),
    Cell("other-families", fits.fit(EXPONENTIAL, d.inspections(6, 200, count=1)), 1000),
    Cell("other-families", fit(LOGLOGISTIC, d.random_exits(7, 20)), 300),
    Cell("other-families", fit(GAMMA, d.complete(10)), 300),
    *(Cell("rounded", fit(truth, design), 400) for truth, design in ROUNDED),
    Cell("rounded", fit(WEIBULL, d.rounded(30, 250, "nearest", told=True)), 300),
    *(Cell("rounded-tests", fits.fit_tests(truth, design), 600, short=150) for truth, design in ROUNDED),
    *crossed("fit-tests", fits.fit_tests, TESTED, (500, 400), short=250),
    Cell("fit-tests", fits.fit_tests(WEIBULL, d.progressive(15, 40, 1)), 400),
    Cell("fit-tests", fits.fit_tests(WEIBULL, d.replaced(20, 10, told=True)), 400),
    Cell("fit-tests", fits.fit_tests(WEIBULL, d.delayed_entry(30), tests=fits.DISTANCE_TESTS), 400),
    Cell("fit-tests", fits.fit_tests(WEIBULL, d.own_inspections(20, 40), tests=fits.DISTANCE_TESTS), 400),
    Cell("modes", field.modes(weibull(1.2, 1500), weibull(3), 20, 30, FEW), 200),
    Cell("modes", field.modes(lognormal(1.0, 1200), lognormal(0.4), 20, 30, FEW), 100),
    *(Cell("forecast", field.forecast(truth, 20, 400, replicates=FEW), 400) for truth in BOTH),
    Cell("forecast", field.forecast(WEIBULL, 10, 200, staggered=True, replicates=FEW), 600, short=200),
    Cell("forecast", field.forecast(LOGNORMAL, 10, 200, staggered=True, replicates=FEW), 200),
    *(Cell("degradation", field.degradation(t, 12, 0.6, FEW), 400) for t in (weibull(4), lognormal(0.3))),
    *(
        Cell("systems", systems.lower_bounds(form, truth, design), 400, AT_MOST_TWELVE)
        for form in systems.NEEDED
        for truth, design in ((WEIBULL, d.complete(3)), (WEIBULL, d.time_stopped(7, 20)), (EXPONENTIAL, d.complete(3)))
    ),
    Cell("systems", systems.lower_bounds("parallel", WEIBULL, d.complete(10), (1, 1, 1)), 400, AT_MOST_TWELVE),
    Cell("systems", systems.lower_bounds("parallel", LOGNORMAL, d.complete(3), (1, 1, 1)), 600, AT_MOST_TWELVE),
    Cell("systems", systems.lower_bounds("parallel", weibull(3), d.failure_stopped(4, 12)), 600, AT_MOST_TWELVE),
    Cell("systems", systems.lower_bounds("2 of 3", LOGNORMAL, d.failure_stopped(5, 8)), 600, AT_MOST_TWELVE),
    *(Cell("systems", systems.counted(form, n), 400, AT_MOST_TWELVE) for form in systems.NEEDED for n in (3, 10)),
    *(
        Cell("fitted-parts", simulator, 400, AT_MOST_TWELVE)
        for simulator in (
            systems.mixed_part(weibull(2, 100), weibull(3), 0.3, 40),
            systems.mixed_part(LOGNORMAL, None, 0.2, 50),
            systems.delayed_part(weibull(2.5), 500, 25),
            systems.delayed_part(lognormal(0.5), 800, 15),
            systems.delayed_part(EXPONENTIAL, 500, 6),
            systems.part_with_modes(WEIBULL, (1.0, 1.3), 10),
            systems.accelerated_part(weibull(2), 30, 10),
            systems.accelerated_part(LOGNORMAL, 45, 20),
        )
    ),
    Cell("system-kinds", systems.tree(50), 600, AT_MOST_SEVEN, short=200),
    Cell("system-kinds", systems.shared_load(4), 300),
    Cell("upkeep", systems.renewals(WEIBULL, d.complete(8)), 300),
    *(Cell("upkeep", systems.spares(5, stock), 600, AT_MOST_SEVEN) for stock in (True, False)),
    Cell("upkeep", systems.worn_stock(weibull(2.5), d.complete(8), 20), 400, AT_MOST_SEVEN),
    Cell("upkeep", systems.inspections(5), 1000),
    Cell("upkeep", systems.savings(weibull(3), d.complete(15)), 500, AT_MOST_EIGHT),
    Cell("upkeep", systems.savings_by_calendar(weibull(3), d.complete(15)), 300, AT_MOST_EIGHT),
    *(Cell("false-savings", systems.no_ageing(EXPONENTIAL, it), 1000, AT_MOST_SIX) for it in NO_AGEING),
    Cell("false-savings", systems.no_ageing(EXPONENTIAL, d.complete(10), burn_in=True), 600, AT_MOST_SIX),
    *(Cell("counts", systems.dispersion(*case), 1000, AT_MOST_SEVEN) for case in ((10, 1), (6, 20))),
    *(
        Cell("screen-noise", diagnosis.noise(rule, *size), 500, AT_MOST_SIX)
        for rule in RULES
        for size in ((8, 6, 2), (40, 10, 6))
    ),
    *(Cell("screen-errors", diagnosis.errors(*case), 400, AT_MOST_SEVEN) for case in ((60, 3), (30, 5, 0.05))),
    Cell("unit-forecast", diagnosis.forecast(5, 0.02), 3000, TEN, short=500),
    *(
        Cell("unit-forecast", diagnosis.forecast(*case), 3000, TEN)
        for case in ((3, 0.05), (8, 0.3), (12, 0.05, "exponential", 2))
    ),
    Cell("survival", empirical.survival(WEIBULL, d.complete(10)), 1000, short=300),
    Cell("survival", empirical.survival(LOGNORMAL, d.random_exits(15, 30)), 500),
    Cell("survival", empirical.survival(WEIBULL, d.time_stopped(10, 20), "nelson_aalen"), 500),
    Cell("survival", empirical.turnbull(WEIBULL, d.inspections(10, 20)), 500),
    Cell("survival", empirical.life_table(WEIBULL, d.random_exits(15, 30)), 500),
    Cell("fleet", repairs.alike(1, 8), 400),
    Cell("fleet", repairs.alike(5, 3), 400),
    Cell("fleet", repairs.alike(3, 5, by_failures=True), 400),
    Cell("fleet", repairs.unlike(10, 5, cv=0.7), 1000, short=300),
    Cell("fleet", repairs.unlike(3, 8, cv=0.7), 500),
    *(Cell("fleet", repairs.unlike_to_failures(10, 5, cv), 500, AT_MOST_SEVEN, short=150) for cv in (0.05, 0.7)),
    Cell("fleet", repairs.unlike_to_failures(3, 8, cv=0.7), 500, AT_MOST_SEVEN),
    Cell("power-law", repairs.power_law(0.6, 3, 5, by_failures=True), 1000, short=300),
    Cell("power-law", repairs.counted(0.6, 15), 800),
    Cell("power-law", repairs.counted(1, 40), 600),
    Cell("power-law", repairs.power_law(0.6, 1, 5, by_failures=True), 400),
    *(Cell("power-law", repairs.power_law(1.5, units, 8), 400) for units in (1, 3)),
    *(Cell("rate", summaries.rate(scheme, 5, 10), 2000, short=1000) for scheme in ("NRT", "NRr", "NUT", "NUr")),
    Cell("rate", summaries.counted_rate(6, 200), 2000),
    Cell("rate", summaries.repaired_rate(6), 2000, short=1000),
    *(Cell("proportion", summaries.proportion(*case), 2000, short=1000) for case in ((0.08, 50), (0.3, 200))),
    *(Cell("availability", summaries.availability(6, timed), 2000, short=1000) for timed in (False, True)),
    *(Cell("moments", summaries.moments(NORMAL, d.complete(units)), 2000, short=1000) for units in (3, 20)),
    Cell("run-bounds", runs.timed("plan_fixed", "NMT", 1000), 300),
    # Its label depends on the verdict, and a tail that only an early acceptance can reach may be empty.
    Cell("run-bounds", runs.timed("plan_sequential", "M", 800), 300, AT_MOST_SEVEN),
    Cell("run-bounds", runs.trials(0.15), 300),
]
