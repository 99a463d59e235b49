"""The verdict logic on its own, fed by a bench that shares no code with it."""

import itertools
import math
import random

import pytest
from pytest import approx

from lifetest_server.basics.estimate import Level
from lifetest_server.rpc.plan_conversion import plan_definition
from lifetest_server.runs.admission import admit
from lifetest_server.runs.estimate import estimate_run
from lifetest_server.runs.events import Event, EventKind
from lifetest_server.runs.setup import set_up
from lifetest_server.runs.timeline import Timeline
from tests.planning.test_fixed import NEED, SCHEMES
from tests.support.benches import within_sampling_error
from tests.support.tools import quick_only

ASKED = NEED | {"rejectable_mtbf": 700}


def setup_of(plan):
    return set_up(plan_definition(plan.to_message()), None, (), "", False)


def bench_log(draw, plan, mtbf):
    """Each unit's events until well past any verdict. Repairs take time, and so do some replacements."""
    shape, kind, events = plan.shape or 1, plan.scheme[1], []
    horizon = (
        40 * mtbf * plan.reject_failures / plan.units if kind == "U" else 3.5 * max(plan.total_time / plan.units, 500)
    )
    scale = mtbf / math.gamma(1 + 1 / shape)
    for unit in map(str, range(1, plan.units + 1)):
        time = draw.weibullvariate(scale, shape)
        for _ in range(1 if kind == "U" else 99):
            if time > horizon:
                break
            events.append((EventKind.FAILURE, unit, time))
            if kind == "M" or (kind == "R" and draw.random() < 0.3):
                time += draw.uniform(0, 100)
                events.append((EventKind.RESTART, unit, time))
            time += draw.expovariate(1 / mtbf)
    return [Event(str(n), *event) for n, event in enumerate([*events, (EventKind.CLOCK, "", horizon)])]


def plans(client):
    yield from (client.plan_fixed(**ASKED, scheme=scheme, units=10) for scheme in SCHEMES)
    yield client.plan_fixed(**ASKED, scheme="NUT", units=10, shape=1.7)
    yield from (client.plan_sequential(**ASKED, scheme=scheme, units=10) for scheme in "URM")
    yield client.plan_two_stage(**ASKED, scheme="M", units=10)


@pytest.mark.slow
@pytest.mark.parametrize("index", range(len(SCHEMES) + 5))
def test_simulated_tests_accept_as_the_oc_curve_predicts(local, index):
    plan, draw = next(itertools.islice(plans(local), index, None)), random.Random(index)
    setup = setup_of(plan)
    for point in (plan.at_acceptable, plan.at_rejectable):
        verdicts = [Timeline(setup, bench_log(draw, plan, point.mtbf)).verdict for _ in range(1000)]
        assert "continue" not in verdicts
        assert within_sampling_error(verdicts.count("accept"), 1000, point.accept_probability)


@pytest.mark.parametrize("method", quick_only(["double"], ["plan_attribute", "plan_sequential_attribute", "double"]))
def test_simulated_trials_accept_as_the_oc_curve_predicts(local, method):
    need = {"acceptable_fraction": 0.05, "rejectable_fraction": 0.25, "producer_risk": 0.1, "consumer_risk": 0.1}
    plan = local.plan_attribute(**need, stages=2) if method == "double" else getattr(local, method)(**need)
    setup, draw = setup_of(plan), random.Random(1)
    for point in (plan.at_acceptable, plan.at_rejectable):
        logs = (
            [Event(str(n), EventKind.TRIAL, time=n, passed=draw.random() > point.fraction) for n in range(plan.units)]
            for _ in range(1500)
        )
        verdicts = [Timeline(setup, log).verdict for log in logs]
        assert "continue" not in verdicts
        assert within_sampling_error(verdicts.count("accept"), 1500, point.accept_probability)


@pytest.mark.parametrize("scheme", "URM")
def test_any_arrival_order_gives_the_same_state(local, scheme):
    plan, draw = local.plan_sequential(**ASKED, scheme=scheme, units=10), random.Random(9)
    setup = setup_of(plan)
    for _ in range(60):
        # Rounded times make ties.
        log = [Event(e.event_id, e.kind, e.unit, round(e.time, -1)) for e in bench_log(draw, plan, 1200)]
        log += [Event(f"void {e.event_id}", EventKind.VOID, voids=e.event_id) for e in draw.sample(log, 3)]
        whole, piecemeal, waiting = Timeline(setup, log), Timeline(setup), draw.sample(log, len(log))
        while waiting:
            event = waiting.pop(0)
            if event.voids and event.voids not in piecemeal.events:
                waiting.append(event)
                continue
            admit(piecemeal, [event])
            assert piecemeal.progress.total >= 0
        assert (piecemeal.progress, piecemeal.bench.gaps.keys()) == (whole.progress, whole.bench.gaps.keys())


@pytest.mark.slow
def test_bounds_after_a_sequential_stop_cover(local):
    plan, draw = local.plan_sequential(**ASKED, units=10), random.Random(3)
    bounds = [estimate_run(Timeline(setup_of(plan), bench_log(draw, plan, 800)), Level(0.6)).mtbf for _ in range(500)]
    # The upper bound then comes from rejections, whose times are continuous, so it is exact.
    assert within_sampling_error(sum(b.upper < 800 for b in bounds), 500, 0.2, 3)
    assert 0.05 < sum(b.lower > 800 for b in bounds) / 500 < 0.24


def test_a_withdrawal_under_nut_must_be_made_up(local):
    plan = local.evaluate_plan(scheme="NUT", units=4, duration=100, reject_failures=2)
    log = [Event("a", EventKind.FAILURE, "1", 10), Event("b", EventKind.WITHDRAWAL, "2", 40)]
    assert Timeline(setup_of(plan), [*log, Event("c", EventKind.CLOCK, time=100)]).verdict == "continue"
    assert Timeline(setup_of(plan), [*log, Event("c", EventKind.CLOCK, time=200)]).progress.decision.time == approx(130)
