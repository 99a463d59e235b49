"""Systems, spares and maintenance, from parts that are known only from tests."""

import math
from dataclasses import dataclass
from functools import cache, reduce

import numpy as np
from scipy import integrate, optimize, stats
from scipy.linalg import expm

from lifetest import LifeData
from lifetest.lives import from_counts, from_data, life
from lifetest.systems import component, copies, k_of_n, parallel
from tests.calibration.checks import Bounds, LowerBound, PValue, Reading, Simulator
from tests.calibration.designs import stopped

# The parts that must work, of three. A lower bound at 90% is one end of an interval at 80%.
NEEDED = {"series": 3, "parallel": 1, "2 of 3": 2}
SPEEDS = (1.0, 1.5, 2.5)


def _works(needed, chances):
    a, b, c = chances
    return {3: a * b * c, 1: 1 - (1 - a) * (1 - b) * (1 - c), 2: a * b + a * c + b * c - 2 * a * b * c}[needed]


def lower_bounds(form, truth, design, speeds=SPEEDS):
    """Three parts, each with a test of its own. The bounds are lower ones at 90%."""
    time = float(truth.law.ppf(0.1))

    def works(at):
        return _works(NEEDED[form], [truth.law.sf(at * speed) for speed in speeds])

    def ask(client, draw):
        lives = [from_data(design.sample(truth.law, draw), truth.family) for _ in speeds]
        parts = [
            component(f"p{at}", distribution=life(law, time_factor=speed))
            for at, (law, speed) in enumerate(zip(lives, speeds, strict=True))
        ]
        return client.evaluate_system(k_of_n(NEEDED[form], *parts), times=[time], sides="lower")

    checks = [
        LowerBound("EvaluateSystemResponse.bounds.reliability", "reliability", works(time), (0,)),
        LowerBound("EvaluateSystemResponse.bounds.mttf", "MTTF", integrate.quad(works, 0, truth.law.ppf(1 - 1e-9))[0]),
    ]
    return Simulator(f"{form} of {truth}, {design}" + ", alike" * (speeds != SPEEDS), ask, checks)


def counted(form, failures):
    """Three repaired parts, whose tests the clock ended with so many failures expected."""
    rates = [speed / 1000 for speed in SPEEDS]

    def ask(client, draw):
        lives = [from_counts(total_time=failures / rate, failures=draw.poisson(failures)) for rate in rates]
        parts = [component(f"p{n}", distribution=law, mttr=20) for n, law in enumerate(lives)]
        return client.evaluate_system(k_of_n(NEEDED[form], *parts), times=[100], sides="lower")

    checks = [
        LowerBound(
            "EvaluateSystemResponse.bounds.reliability",
            "reliability",
            _works(NEEDED[form], np.exp(-100 * np.array(rates))),
            (0,),
        ),
        LowerBound(
            "EvaluateSystemResponse.bounds.availability",
            "availability",
            _works(NEEDED[form], [1 / (1 + 20 * it) for it in rates]),
        ),
    ]
    return Simulator(f"{form} of counts, {failures} expected", ask, checks)


def tree(trials):
    """An event, or two of three like ones that share a test."""
    gates = [
        {"name": "top", "kind": "or", "inputs": ["a", "vote"]},
        {"name": "vote", "kind": "k_of_n", "k": 2, "inputs": list("bcd")},
    ]

    def ask(client, draw):
        shared = {"trials": trials, "failures": draw.binomial(trials, 0.12), "test": "lot"}
        events = [
            {"name": "a", "trials": 2 * trials, "failures": draw.binomial(2 * trials, 0.04)},
            *({"name": name, **shared} for name in "bcd"),
        ]
        return client.evaluate_fault_tree(gates=gates, events=events)

    truth = 1 - 0.96 * stats.binom.cdf(1, 3, 0.12)
    return Simulator(
        f"tree of {trials} trials", ask, [Bounds("EvaluateFaultTreeResponse.bounds.probability", "top event", truth)]
    )


def shared_load(failures):
    """A repaired pair whose survivor has twice the rate, from a test that so many failures ended."""
    generator = np.array([[-0.02, 0.02], [0.1, -0.12]])

    def ask(client, draw):
        law = from_data(LifeData(draw.exponential(100, failures)), "exponential")
        pair = parallel(copies(component("a", distribution=law, mttr=10), 2))
        return client.evaluate_markov(pair, load_sharing=[{"components": ["a"]}], times=[200])

    checks = [
        Bounds("EvaluateMarkovResponse.bounds.reliability", "reliability", expm(200 * generator)[0].sum(), (0,)),
        Bounds("EvaluateMarkovResponse.bounds.mttf", "MTTF", -np.linalg.inv(generator)[0].sum()),
        Bounds("EvaluateMarkovResponse.bounds.availability", "availability", 1.2 / 1.22),
    ]
    return Simulator(f"shared load, {failures} failures", ask, checks)


def _renewed(truth, time):
    """The failures at one position, in many simulated periods."""
    return (truth.law.rvs((400_000, 14), random_state=1).cumsum(axis=1) <= time).sum(axis=1)


def renewals(truth, design):
    time = float(truth.law.mean())
    simulated = cache(lambda: _renewed(truth, time).mean())

    def ask(client, draw):
        return client.analyze_renewals(from_data(design.sample(truth.law, draw), truth.family), times=[time])

    checks = [
        Bounds("AnalyzeRenewalsResponse.points.renewals", "renewals", lambda *_: simulated(), (0,)),
        Bounds("AnalyzeRenewalsResponse.points.repairs", "repairs", -truth.law.logsf(time), (0,)),
    ]
    return Simulator(f"renewals of {truth}, {design}", ask, checks)


def spares(failures, stock):
    """A constant rate. The spares needed are whole, so their bounds can only be conservative."""
    response = "SizeStockResponse" if stock else "SizeSparesResponse.system_cold"

    def ask(client, draw):
        law = from_data(LifeData(draw.exponential(100, failures)), "exponential")
        found = client.size_stock(law, period=900) if stock else client.size_spares(law, mission_time=900, target=0.9)
        return found, (found if stock else found.system_cold).spares

    checks = [
        Bounds(f"{response}.needed", "spares", stats.poisson.ppf(0.9, 9)),
        Bounds(f"{response}.achieved", "their chance", lambda _, spares: stats.poisson.cdf(spares, 9)),
    ]
    return Simulator(f"{'stock' if stock else 'spares'}, {failures} failures", ask, checks)


def worn_stock(truth, design, units):
    time = float(truth.law.mean())

    @cache
    def lasts():
        """The chance that so many spares suffice, from one position's simulated law of failures."""
        one = np.bincount(_renewed(truth, time))
        return np.append(reduce(np.convolve, [one / one.sum()] * units).cumsum(), np.ones(1000))

    def ask(client, draw):
        found = client.size_stock(from_data(design.sample(truth.law, draw), truth.family), units=units, period=time)
        return found, found.spares

    checks = [
        Bounds("SizeStockResponse.needed", "spares", lambda *_: np.searchsorted(lasts(), 0.9)),
        Bounds("SizeStockResponse.achieved", "their chance", lambda _, spares: min(lasts()[spares], 1 - 1e-12)),
    ]
    return Simulator(f"stock for {units} of {truth}, {design}", ask, checks)


def inspections(failures):
    def ask(client, draw):
        return client.plan_inspections(from_data(LifeData(draw.exponential(100, failures)), "exponential"), interval=20)

    return Simulator(
        f"inspections, {failures} failures",
        ask,
        [Bounds("PlanInspectionsResponse.availability", "availability", -5 * math.expm1(-0.2))],
    )


@dataclass(frozen=True)
class _Shown:
    """A saving that is claimed where there is none."""

    path: str
    label = "saving shown"

    def read(self, response, hidden):
        saving = getattr(response, "replacement", response).saving
        return Reading((bool(saving and saving.shown),), False)


def no_ageing(truth, design, burn_in=False):
    """The rate is constant, and a Weibull is fitted. A failure is very dear, which makes a false saving likeliest."""

    def ask(client, draw):
        law = from_data(design.sample(truth.law, draw))
        if burn_in:
            return client.plan_burn_in(law, warranty=100, cost_per_time=1e-4, cost_in_house=1, cost_in_field=100)
        return client.plan_maintenance(law, preventive_cost=1, failure_cost=100)

    path = "PlanBurnInResponse.saving.share" if burn_in else "PlanMaintenanceResponse.replacement.saving.share"
    return Simulator(f"{'burn-in' if burn_in else 'replacement'} at a constant rate, {design}", ask, [_Shown(path)])


def savings(truth, design):
    """The truth is what the age that was advised really saves."""

    def ask(client, draw):
        found = client.plan_maintenance(from_data(design.sample(truth.law, draw)), preventive_cost=1, failure_cost=10)
        return found, found.replacement.time

    def saved(_, age):
        return 1 - (0.1 + 0.9 * truth.law.cdf(age)) * truth.law.mean() / integrate.quad(truth.law.sf, 0, age)[0]

    return Simulator(
        f"replacement of {truth}, {design}",
        ask,
        [Bounds("PlanMaintenanceResponse.replacement.saving.share", "saving", saved)],
    )


def dispersion(units, mean):
    def ask(client, draw):
        return client.compare_counts(draw.poisson(mean, units))

    return Simulator(f"{units} counts of mean {mean}", ask, [PValue("CompareCountsResponse.p_value", "one rate")])


def savings_by_calendar(truth, design):
    ages = cache(lambda: truth.law.rvs((100_000, 6), random_state=1).cumsum(axis=1))

    def ask(client, draw):
        law = from_data(design.sample(truth.law, draw))
        found = client.plan_maintenance(law, preventive_cost=1, failure_cost=10, by_calendar=True)
        return found, found.block_replacement.time

    def saved(_, period):
        return 1 - (0.1 + (ages() <= period).sum(axis=1).mean()) * truth.law.mean() / period

    path = "PlanMaintenanceResponse.block_replacement.saving.share"
    return Simulator(f"block replacement of {truth}, {design}", ask, [Bounds(path, "saving", saved)])


def fitted_part(name, law, fitted, time):
    """One part whose life is what `fitted(client, draw)` returns, beside a known part. `law` is its true survival."""

    def works(at):
        return law(at) * math.exp(-at / (200 * time))

    def ask(client, draw):
        parts = [component("fitted", distribution=fitted(client, draw)), component("known", rate=1 / (200 * time))]
        return client.evaluate_system(k_of_n(2, *parts), times=[time], sides="lower")

    mttf = integrate.quad(lambda u: works(time * math.exp(u)) * time * math.exp(u), -20, 10, limit=400)[0]
    checks = [
        LowerBound("EvaluateSystemResponse.bounds.reliability", "reliability", works(time), (0,)),
        LowerBound("EvaluateSystemResponse.bounds.mttf", "MTTF", mttf),
    ]
    return Simulator(name, ask, checks)


def mixed_part(weak, strong, fraction, units):
    """With no `strong` life the rest never fail, and the test ends when nine in ten of the weak units have."""
    end = math.inf if strong else weak.law.ppf(0.9)

    def fitted(client, draw):
        rest = strong.law.rvs(units, random_state=draw) if strong else math.inf
        lives = np.where(draw.random(units) < fraction, weak.law.rvs(units, random_state=draw), rest)
        return from_data(stopped(lives, end), weak.family, fitted_as="mixture" if strong else "defective")

    def law(at):
        return fraction * weak.law.sf(at) + (1 - fraction) * (strong.law.sf(at) if strong else 1)

    name = f"{'mixture' if strong else 'defective'} of {weak}, {fraction:.0%} of {units}"
    return fitted_part(name, law, fitted, float(weak.law.median()))


def delayed_part(truth, age, units):
    def fitted(client, draw):
        return from_data(LifeData(age + truth.law.rvs(units, random_state=draw)), truth.family, fitted_as="threshold")

    name = f"threshold and {truth}, complete, {units}"
    return fitted_part(name, lambda at: truth.law.sf(at - age), fitted, age + float(truth.law.ppf(0.1)))


def part_with_modes(truth, speeds, units):
    def fitted(client, draw):
        lives = truth.law.rvs((units, len(speeds)), random_state=draw) / speeds
        modes = [f"mode {at}" for at in lives.argmin(axis=1)]
        return client.fit_modes(LifeData(lives.min(axis=1)), modes, truth.family, interval_method="wald")

    def law(at):
        return math.prod(truth.law.sf(at * speed) for speed in speeds)

    return fitted_part(f"{len(speeds)} modes of {truth}, {units} failures", law, fitted, float(truth.law.ppf(0.05)))


def accelerated_part(truth, units, failed):
    """Three voltages under an inverse cube law, stopped at one time. The part is used at 2 V."""
    volts = np.repeat([3.0, 4.0, 5.0], units // 3)
    speeds = (volts / 2) ** 3
    end = optimize.brentq(lambda at: truth.law.cdf(at * speeds).sum() - failed, 1e-3, 1e6)

    def fitted(client, draw):
        data = stopped(truth.law.rvs(units, random_state=draw) / speeds, end)
        stress = {"stresses": {"power": volts}, "use": {"power": 2}}
        return client.fit_accelerated(data, truth.family, **stress, interval_method="wald", replicates=199)

    return fitted_part(f"accelerated {truth}, {failed} of {units}", truth.law.sf, fitted, float(truth.law.ppf(0.1)))
