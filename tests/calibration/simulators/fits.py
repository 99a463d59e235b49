"""One family fitted to one sample: its bounds, its fit tests, and the choice of the family."""

from tests.calibration.checks import Bounds, PValue, Simulator, where
from tests.calibration.simulators.simulation import effort

DISTANCE_TESTS = ["anderson_darling", "kolmogorov", "cramer_von_mises"]
FIT_TESTS = [*DISTANCE_TESTS, "chi_square"]


def parameter_checks(response, parameters, picks=()):
    return [Bounds(f"{response}.parameters", name, value, (*picks, name)) for name, value in parameters.items()]


def life_questions(law):
    return {"quantiles": [0.1], "times": [law.ppf(0.2)]}


def life_checks(response, law):
    """The answers to `life_questions`."""
    return [
        Bounds(f"{response}.quantiles", "B10", law.ppf(0.1), (0,)),
        Bounds(f"{response}.reliability", "reliability", 0.8, (0,)),
    ]


def fit_test_checks(response, tests):
    return [PValue(f"{response}.tests.p_value", test.replace("_", " "), (where(test=test),)) for test in tests]


def fit(truth, design, *, aged=False, known_shape=False, replicates=None, method=None):
    law, parameters, options = truth.law, dict(truth.parameters), life_questions(truth.law)
    time, age = law.ppf(0.2), law.ppf(0.1)
    if known_shape:
        options["known_shape"] = parameters.pop("shape")
    checks = [
        *parameter_checks("FitResponse", parameters),
        *life_checks("FitResponse", law),
        Bounds("FitResponse.mean", "mean life", law.mean()),
        Bounds("FitResponse.hazard", "hazard", law.pdf(time) / law.sf(time), (0,)),
    ]
    if aged:
        options["age"] = age
        checks += [
            Bounds("FitResponse.conditional_reliability", "conditional reliability", law.sf(age + time) / 0.9, (0,)),
            Bounds("FitResponse.remaining_life", "remaining B10", law.isf(0.9 * 0.9) - age, (0,)),
        ]

    def ask(client, draw):
        data = design.sample(law, draw)
        return client.fit(data, truth.family, interval_method=method, **options, **effort(draw, replicates))

    return Simulator(f"{truth}{' of known shape' if known_shape else ''}, {design}", ask, checks)


def fit_tests(truth, design, *, tested=None, tests=FIT_TESTS, replicates=199):
    def ask(client, draw):
        data = design.sample(truth.law, draw)
        return client.goodness_of_fit(data, tested or truth.family, tests=tests, **effort(draw, replicates))

    return Simulator(f"{truth}, {design}", ask, fit_test_checks("GoodnessOfFitResponse", tests))


def recommended(truth, design):
    """Rank, and then fit the family that is recommended."""

    def ask(client, draw):
        data = design.sample(truth.law, draw)
        family = client.rank_distributions(data, skip_tests=True).recommended
        return client.fit(data, family, **life_questions(truth.law))

    return Simulator(f"{truth}, {design}, the recommended fit", ask, life_checks("FitResponse", truth.law))


def spanning(truth, design):
    def ask(client, draw):
        return client.rank_distributions(design.sample(truth.law, draw), quantiles=[0.1], skip_tests=True)

    check = Bounds("RankDistributionsResponse.quantiles", "B10", truth.law.ppf(0.1), (0,))
    return Simulator(f"{truth}, {design}, across families", ask, [check])


def settled(truth, design, tests=FIT_TESTS):
    """The true family's tests at a ranking's default effort, which stops early and has small stand-ins."""
    path, own = "RankDistributionsResponse.fits", where(distribution=truth.family)

    def ask(client, draw):
        return client.rank_distributions(design.sample(truth.law, draw), [truth.family], seed=int(draw.integers(2**31)))

    checks = [PValue(f"{path}.{test}_p", test.replace("_", " "), (own,)) for test in tests]
    return Simulator(f"{truth}, {design}, settled early", ask, checks)


def ranked(truth, design):
    """The true family's own row in a ranking."""
    path, own = "RankDistributionsResponse.fits", where(distribution=truth.family)

    def ask(client, draw):
        return client.rank_distributions(design.sample(truth.law, draw), ["weibull", "lognormal"], **effort(draw, 199))

    checks = [PValue(f"{path}.{test}_p", test.replace("_", " "), (own,)) for test in FIT_TESTS]
    checks.append(Bounds(f"{path}.quantiles", "B10", truth.law.ppf(0.1), (own, 0)))
    return Simulator(f"{truth}, {design}, its own row", ask, checks)
