"""Everything that is reported of a Markov model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.systems import limits
from lifetest_server.systems.blocks import Standby
from lifetest_server.systems.items import chain_rows
from lifetest_server.systems.markov import Chain
from lifetest_server.systems.points import SystemPoint, Uptime, points_of, uptime
from lifetest_server.systems.resolution import resolved
from lifetest_server.systems.standby import has_constant_rates, standby_chain


@dataclass(frozen=True)
class State:
    name: str = ""
    down: bool = False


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
class MarkovResult(Uptime):
    mttf: float = 0.0
    states: Sequence[StateProbability] = ()
    points: Sequence[SystemPoint] = ()


def evaluate_markov(
    states: Sequence[State] = (),
    transitions: Sequence[Transition] = (),
    standby: Standby | None = None,
    times: Sequence[float] = (),
) -> MarkovResult:
    limits.TIMES.check(len(times), "times")
    at = np.array(checks.each(checks.non_negative, times, "times"))
    checks.exactly_one(states=states or None, standby=standby)
    if standby is not None:
        checks.unused("beside a standby group", transitions=transitions or None)
    chain = _given_chain(states, transitions) if standby is None else _built_chain(standby)
    first = chain.until_failure
    return MarkovResult(
        **vars(uptime(*chain_rows(chain, chain.long_run).tolist())),
        mttf=chain.mttf,
        states=[
            StateProbability(*row)
            for row in zip(chain.names, chain.down.tolist(), chain.long_run.tolist(), strict=True)
        ],
        points=points_of(at, chain_rows(first, first.at(at)), chain_rows(chain, chain.at(at))[0]) if times else [],
    )


def _built_chain(standby: Standby) -> Chain:
    group = resolved(standby, place="model")
    if not (isinstance(group, Standby) and has_constant_rates(group)):
        raise InvalidInputError("a Markov model needs constant rates", "standby.units")
    return standby_chain(group, repaired=True)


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
