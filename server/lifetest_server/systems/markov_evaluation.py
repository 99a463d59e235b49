"""Everything that is reported of a Markov model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.estimate import DEFAULT_CONFIDENCE, Level, Sides
from lifetest_server.basics.quadrature import integrals_to
from lifetest_server.inference.quantities import POSITIVE, UNIT
from lifetest_server.inference.tested import Draws, distinct
from lifetest_server.inference.uncertainty import Uncertainty
from lifetest_server.systems import limits
from lifetest_server.systems.blocks import Block, Component, Standby
from lifetest_server.systems.bounds import SystemBounds, bounds_with, unfailed_note, without_bounds
from lifetest_server.systems.generated import Generated, LoadSharing, RateRule, StateOutput
from lifetest_server.systems.markov import Chain
from lifetest_server.systems.points import SystemPoint, Uptime, points_of, uptime
from lifetest_server.systems.resolution import resolved
from lifetest_server.systems.standby import has_constant_rates, standby_chain

# Drawn chains are held in memory together: so many rates in all, and no fewer chains than the second.
_MOST_RATES, _FEWEST_DRAWS = 300_000, 400
_GRADES = 2.0 ** np.arange(-30.0, 0.0, 0.25)


@dataclass(frozen=True)
class State:
    name: str = ""
    down: bool = False
    output: float | None = None


@dataclass(frozen=True)
class Transition:
    start: str = ""
    end: str = ""
    rate: float | None = None


@dataclass(frozen=True)
class StateProbability:
    name: str
    down: bool
    probability: float


@dataclass(frozen=True)
class IndependentFigures:
    availability: float | None
    mttf: float
    points: Sequence[SystemPoint]


@dataclass(frozen=True)
class OutputPoint:
    time: float
    expected: float
    mission_mean: float
    retention: float
    first_order: float | None


@dataclass(frozen=True)
class MarkovResult(Uptime):
    mttf: float = 0.0
    states: Sequence[StateProbability] = ()
    points: Sequence[SystemPoint] = ()
    if_independent: IndependentFigures | None = None
    outputs: Sequence[OutputPoint] = ()
    long_run_output: float | None = None
    bounds: SystemBounds | None = None
    notes: Sequence[str] = ()


def evaluate_markov(
    states: Sequence[State] = (),
    transitions: Sequence[Transition] = (),
    standby: Standby | None = None,
    times: Sequence[float] = (),
    system: Block | None = None,
    components: Sequence[Component] = (),
    rules: Sequence[RateRule] = (),
    load_sharing: Sequence[LoadSharing] = (),
    outputs: Sequence[StateOutput] = (),
    crews: int | None = None,
    confidence: float = DEFAULT_CONFIDENCE,
    sides: Sides = Sides.TWO_SIDED,
) -> MarkovResult:
    limits.TIMES.check(len(times), "times")
    at, level = np.array(checks.each(checks.non_negative, times, "times")), Level(confidence, sides)
    source = checks.exactly_one(states=states or None, standby=standby, system=system or outputs or None)
    if source != "states":
        checks.unused("without states", transitions=transitions or None)
    if source == "system":
        return _of_generated(Generated(system, components, rules, load_sharing, outputs, crews), at, level)
    checks.unused(
        "without a system",
        components=components or None,
        rules=rules or None,
        load_sharing=load_sharing or None,
        crews=crews,
    )
    if standby is not None:
        group = _constant(standby)
        result = _figures(standby_chain(group, repaired=True), at)
        return _with_bounds(result, group.units, lambda draws: standby_chain(group.drawn(draws), True), at, level)
    chain = _given_chain(states, transitions)
    if all(state.output is None for state in states):
        return _figures(chain, at)
    rewards = checks.each(checks.non_negative, [state.output or 0.0 for state in states], "states.output")
    return _with_outputs(_figures(chain, at), chain, np.array(rewards), at, [None] * len(at))


def _figures(chain: Chain, times: Floats) -> MarkovResult:
    first, rows = chain.until_failure, zip(chain.names, chain.down.tolist(), chain.long_run.tolist(), strict=True)
    return MarkovResult(
        **vars(uptime(*chain.rows(chain.long_run[None])[:, 0].tolist())),
        mttf=float(chain.mttf),
        states=[StateProbability(*row) for row in rows],
        points=points_of(times, first.rows(first.at(times)), chain.rows(chain.at(times))[0]) if len(times) else [],
    )


def _of_generated(model: Generated, times: Floats, level: Level) -> MarkovResult:
    chain = model.chain({})
    result = _figures(chain, times)
    if model.rules or model.load_sharing:
        plain = _figures(replace(model, rules=(), load_sharing=()).chain({}), times)
        result = replace(result, if_independent=IndependentFigures(plain.availability, plain.mttf, plain.points))
    if model.rewards is not None:
        result = _with_outputs(result, chain, model.rewards, times, model.first_order(times).tolist())
    return _with_bounds(result, model.kinds, model.chain, times, level)


def _with_outputs(
    result: MarkovResult, chain: Chain, rewards: Floats, times: Floats, rough: Sequence[float | None]
) -> MarkovResult:
    if not rewards.any():
        raise InvalidInputError("no state delivers anything", "outputs")
    result = replace(result, long_run_output=float(chain.long_run @ rewards))
    if not len(times):
        return result
    then = means = chain.at(times) @ rewards
    if times.any():
        totals = integrals_to(lambda moments: chain.at(moments) @ rewards, times, times.max() * _GRADES, 6)
        means = np.where(times > 0, totals / times, then)
    columns = (times, then, means, means / rewards.max())
    return replace(
        result, outputs=[OutputPoint(*row) for row in zip(*(it.tolist() for it in columns), rough, strict=True)]
    )


def _with_bounds(
    result: MarkovResult, units: Sequence[Component], chain_of: Callable[[Draws], Chain], times: Floats, level: Level
) -> MarkovResult:
    tests = distinct(test for unit in units for test in unit.tests)
    most = _MOST_RATES // (len(result.states) * max(len(result.states), len(times) // 10))
    if not tests or most < _FEWEST_DRAWS:
        return replace(result, notes=[without_bounds("the model has too many states")] * bool(tests))

    def measures(draws: Draws) -> Floats:
        chain = chain_of(draws)
        first = chain.until_failure
        over_time = list(np.atleast_2d(first.rows(first.at(times))[0]).T) if len(times) else []
        return np.array(np.broadcast_arrays(*over_time, chain.mttf, chain.long_run @ ~chain.down))

    def risks(draws: Draws, count: int) -> Floats:
        return np.broadcast_to(1 / np.asarray(chain_of(draws).mttf), (1, count))

    uncertainty = Uncertainty(tests, risks, level, most)
    *at_times, mttf, available = uncertainty.rows(measures)
    bounds = bounds_with(
        uncertainty,
        units,
        reliability=[
            uncertainty.estimate(it.reliability, *ends, UNIT, time=it.time)
            for it, ends in zip(result.points, at_times, strict=True)
        ],
        mttf=uncertainty.estimate(result.mttf, *mttf, POSITIVE),
        availability=uncertainty.estimate(result.availability, *available, UNIT) if result.availability else None,
    )
    return replace(result, bounds=bounds, notes=unfailed_note(bounds))


def _constant(standby: Standby) -> Standby:
    group = resolved(standby, place="model")
    if not (isinstance(group, Standby) and has_constant_rates(group)):
        raise InvalidInputError("a Markov model needs constant rates; a block diagram takes any life", "standby.units")
    return group


def _given_chain(states: Sequence[State], transitions: Sequence[Transition]) -> Chain:
    limits.STATES.check(len(states), "states")
    numbers: dict[str, int] = {}
    for at, state in enumerate(states):
        if not state.name or numbers.setdefault(state.name, at) != at:
            raise InvalidInputError(f"each needs a name of its own; got {state.name!r}", "states", at + 1)
    if not any(state.down for state in states):
        raise InvalidInputError("none is marked as down, so the system can't fail", "states")
    rates = np.zeros((len(states), len(states)))
    for number, transition in enumerate(transitions, start=1):
        with within(f"transitions[{number}]"):
            for field, name in (("start", transition.start), ("end", transition.end)):
                if name not in numbers:
                    raise InvalidInputError(f"there is no state {name!r}", field)
            if transition.start == transition.end:
                raise InvalidInputError("must lead to another state", "end")
            rates[numbers[transition.start], numbers[transition.end]] += checks.non_negative(transition.rate, "rate")
    return Chain(list(numbers), np.array([state.down for state in states]), rates)
