import itertools
import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

from tests.support.reference import example
from tests.support.refusals import refused


def test_indices(client):
    found = client.compute_indices(mtbf=1 / 6e-5, mttr=2, mission_time=500, allowed_repair=2, logistic_delay=10)
    expected = example(32)[1]
    assert (found.readiness_with_repair, found.mission_reliability, found.availability) == approx(
        (expected["K"], expected["R"], expected["steady_availability"])
    )
    assert found.operational_readiness == approx(expected["R"] * expected["steady_availability"])
    assert found.operational_availability == approx(1 / (1 + 12 * 6e-5))
    found = client.compute_indices(mtbf=769, mttr=1.37, maintenance_ratio=0.15)
    assert (found.availability, found.technical_utilisation) == approx(tuple(example(33)[1].values()))
    assert client.compute_indices(
        calendar_time=8760, maintenance_time=480, repair_time=20
    ).technical_utilisation == approx(example(58)[1]["K"])


def test_spares_stock_and_sections(client):
    found, expected = client.size_spares(rate=0.001, elements=100, mission_time=1000, target=0.95), example(34)[1]
    for ours, name in (
        (found.system_hot, "common_hot"),
        (found.element_hot, "element_hot"),
        (found.system_cold, "common_cold"),
    ):
        assert (ours.spares, ours.reliability) == approx((expected[f"spares_{name}"], expected[f"R_{name}"]))
    stock = client.size_stock(rate=1e-4, units=40, period=8760, confidence=0.95)
    assert (stock.spares, stock.probability) == approx(
        (stats.poisson.ppf(0.95, 35.04), stats.poisson.cdf(stock.spares, 35.04))
    )
    best = client.optimize_sections(unreliability=0.05, switch_unreliability=0.002)
    assert (best.sections, best.unreliability) == approx((example(23)[1]["n_exact"], example(23)[1]["Q_min"]))


@pytest.mark.parametrize("seed", range(6))
def test_redundancy_against_trying_every_design(client, seed):
    draw = random.Random(seed)
    stages = [
        {"reliability": draw.uniform(0.6, 0.95), "cost": draw.randint(1, 30) / 10, "max_units": 8} for _ in range(4)
    ]
    designs = [
        (round(sum(s["cost"] * n for s, n in pairs), 9), math.prod(1 - (1 - s["reliability"]) ** n for s, n in pairs))
        for counts in itertools.product(range(1, 9), repeat=4)
        for pairs in [list(zip(stages, counts, strict=True))]
    ]
    assert client.optimize_redundancy(stages, target=0.99).cost == approx(min(cost for cost, r in designs if r >= 0.99))
    best = client.optimize_redundancy(stages, budget=18)
    assert best.reliability == approx(max(r for cost, r in designs if cost <= 18))
    assert best.reliability == approx(math.prod(stage.reliability for stage in best.stages))


def test_an_allocation_feeds_the_planner(client):
    inputs, expected = example(49)
    found = client.allocate_requirement(
        dict(zip("abc", inputs["counts"], strict=True)), reliability=0.9, mission_time=1000, acceptable_mtbf=25_000
    )
    assert ([part.rate for part in found.parts], [part.reliability for part in found.parts]) == (
        approx(expected["rates"]),
        approx(expected["R"]),
    )
    levels = {name: getattr(found.parts[0], name) for name in ("acceptable_mtbf", "rejectable_mtbf")}
    assert client.plan_fixed(**levels, producer_risk=0.1, consumer_risk=0.1).rejectable_mtbf == approx(
        1 / expected["rates"][0]
    )
    assert client.allocate_requirement(["all"], reliability=0.9, mission_time=10_000).rate == approx(
        example(28)[1]["rate"]
    )


def parts_of(inputs):
    return [
        {"count": count, "base_rate": rate * 1e-6}
        for count, rate in zip(inputs["counts"], inputs["rates_per_1e6h"], strict=True)
    ]


def test_textbook_predictions(client):
    assert client.predict_rate(parts_of(example(13)[0])).mtbf == approx(example(13)[1]["mttf_h"])
    assert 1e6 * client.predict_rate([{"base_rate": 7.5e-7, "load_factor": 0.4}]).rate == approx(
        1e6 * example(41)[1]["rate"]
    )
    inputs, expected = example(42)
    found = client.predict_rate(parts_of(inputs), environment_factor=3, mission_time=1000, reliabilities=[0.99])
    assert (found.mtbf, found.reliability, found.lives[0].time) == approx(
        (expected["mtbf"], expected["R"], expected["gamma_life"])
    )
    inputs, expected = example(43)
    parts = [
        part | {"factors": [k], "mttr": t}
        for part, k, t in zip(parts_of(inputs), inputs["factors"], inputs["repair_hours"], strict=True)
    ]
    found = client.predict_rate(parts, allowed_repair=1.5)
    assert (found.mtbf, found.mttr, found.repair_probability) == approx(
        (expected["mtbf"], expected["mttr"], expected["P_repair"])
    )
    cycled = [{"count": 500, "base_rate": example(44)[1]["rate"] / 500, "cycle_rate": 5e-8}]
    assert client.predict_rate(
        cycled, mission_time=1000, storage_time=9000, storage_ratio=0.005, cycles=1250
    ).reliability == approx(example(44)[1]["R"])
    cycled = [{"count": 1000, "base_rate": example(45)[1]["rate"] / 1000, "cycle_rate": 5e-8}]
    assert client.predict_rate(cycled).time_per_cycle == approx(example(45)[1]["equivalent_hours"])


def test_drift(client):
    resistor = {
        "tolerance": 10,
        "hot_tolerance": 0.07,
        "cold_tolerance": 0.12,
        "ageing_coefficient": 3e-4,
        "ageing_tolerance": 2e-4,
    }
    found = client.predict_drift(
        [resistor | {"influence": b} for b in (0.6, -0.6)], limit=5, time=1e4, temperatures=[50, 10]
    )
    hot, cold = found.cases
    ours = (found.production_sd, hot.temperature_sd, cold.temperature_sd, found.ageing_sd, hot.sd, found.reliability)
    assert ours == approx(list(example(46)[1].values())[:6])
    shifted = client.predict_drift([{"influence": 2, "tolerance": 3, "ageing_coefficient": 0.01}], limit=5, time=100)
    assert shifted.reliability == approx(stats.norm.cdf(5, 2, 2) - stats.norm.cdf(-5, 2, 2))


def test_the_replacement_age_against_direct_minimisation(client):
    law = stats.weibull_min(2.5, scale=1000)
    best = optimize.minimize_scalar(
        lambda t: (law.sf(t) + 5 * law.cdf(t)) / integrate.quad(law.sf, 0, t)[0], bounds=(10, 3000)
    )
    found = client.plan_maintenance(
        "weibull", {"shape": 2.5, "scale": 1000}, preventive_cost=1, failure_cost=5
    ).replacement
    assert (found.time, found.cost_rate, found.run_to_failure_cost_rate) == approx(
        (best.x, best.fun, 5 / law.mean()), rel=1e-5
    )


def test_the_period_and_burn_in(client):
    period = client.plan_maintenance(initial_hazard=3e-4, hazard_slope=1e-7, hazard_growth=1.1).period
    assert period.time == approx(3000 * example(31)[1]["period_in_units_of_a_over_b"])
    early, wear = stats.weibull_min(0.4, scale=1e6), stats.weibull_min(3, scale=5000)

    def survives(age):
        return early.sf(age + 500) * wear.sf(age + 500) / (early.sf(age) * wear.sf(age))

    life = {
        "models": [
            {"distribution": "weibull", "parameters": {"shape": law.args[0], "scale": law.kwds["scale"]}}
            for law in (early, wear)
        ]
    }
    best = optimize.minimize_scalar(lambda age: -survives(age), bounds=(0, 3000))
    assert client.plan_maintenance(**life, mission_time=500).burn_in.time == approx(best.x, rel=1e-4)
    assert survives(client.plan_maintenance(**life, mission_time=500, target=0.97).burn_in.time) == approx(0.97)


@pytest.mark.parametrize(
    ("shape", "useless"),
    [(1, ["replacement", "period", "burn_in"]), (0.6, ["replacement", "period"]), (3, ["period", "burn_in"])],
)
def test_a_useless_measure_says_so(client, shape, useless):
    asked = {
        "preventive_cost": 1,
        "failure_cost": 10,
        "hazard_growth": 1.5,
        "mission_time": 10,
        "target": 0.9999999 if shape > 1 else 0.95,
    }
    found = client.plan_maintenance("weibull", {"shape": shape, "scale": 100}, **asked)
    assert [name for name in ("replacement", "period", "burn_in") if getattr(found, name).time is None] == useless


def test_textbook_queues(client):
    found = client.analyze_queue(arrival_rate=0.5, service_rate=1)
    ours = (
        found.probabilities[0],
        found.utilisation,
        found.mean_in_system,
        found.mean_waiting,
        found.mean_time_in_system,
        found.mean_wait,
    )
    assert ours == approx(tuple(example(35)[1].values()))
    found, expected = client.analyze_queue(arrival_rate=1, service_rate=1, servers=2, capacity=2), example(36)[1]
    assert (*found.probabilities, found.blocking, found.busy_servers) == approx(
        (*expected["P"], expected["blocking"], expected["busy_servers"])
    )
    assert client.analyze_queue(birth_rates=[1, 1], death_rates=[1, 2], servers=2).probabilities == approx(
        expected["P"]
    )
    for number, cost in itertools.product((37, 38), (1, 3)):
        inputs, expected = example(number)
        found = client.analyze_queue(
            arrival_rate=inputs["rho_per_machine"], service_rate=1, sources=600, server_cost=3, downtime_cost=cost
        )
        assert found.servers == expected[f"best_c{cost}"]
        assert [crew.cost for crew in found.crews[:5]] == approx(expected[f"cost_c{cost}"])


def test_many_servers_against_erlangs_formula(client):
    terms = stats.poisson.pmf(np.arange(31), 27)
    waits = terms[30] * 10 / (terms[:30].sum() + terms[30] * 10)
    assert client.analyze_queue(arrival_rate=27, service_rate=1, servers=30).mean_wait == approx(waits / 3)
    with refused("unstable.*at least 28"):
        client.analyze_queue(arrival_rate=27, service_rate=1, servers=27)
