# Generated from lifetest/v1/availability.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.diagram import Block
from lifetest.results.diagram import Component
from lifetest.results.diagram import Standby
from lifetest.results.diagram import SystemBounds
from lifetest.results.diagram import SystemPoint


class State(Result):
    'A state of a Markov model.'

    name: str
    down: bool
    output: float | None

    _comments = {
        'name': 'Its name. Required.',
        'down': 'True when the system has failed in it.',
        'output': 'What the system delivers in it, at least 0. Give it for the states that deliver anything.',
    }


class Transition(Result):
    'A change of state at a constant rate.'

    start: str
    end: str
    rate: float | None

    _comments = {
        'start': 'The state that it leaves.',
        'end': 'The state that it enters.',
        'rate': 'Its rate, at least 0. Required.',
    }


class EvaluateMarkovRequest(Result):
    'Evaluates a Markov model, given by its states and rates or as a standby group under repair.'

    states: list[State]
    transitions: list[Transition]
    standby: Standby | None
    times: list[float]
    system: Block | None
    components: list[Component]
    rules: list[RateRule]
    load_sharing: list[LoadSharing]
    outputs: list[StateOutput]
    crews: int | None
    confidence: float | None
    sides: str | None
    name: str
    time_unit: str

    _comments = {
        'states': 'The states. The system starts in the first.',
        'transitions': 'The transitions. Two between the same states add up.',
        'standby': 'In place of those: a standby group, whose model is built.',
        'times': 'Times at which to evaluate, each at least 0.',
        'system': 'In place of those: a diagram of components with constant rates, whose model is built. With outputs it may be left out.',
        'components': 'Components that the diagram or the outputs only name.',
        'rules': 'Rates that depend on what has failed.',
        'load_sharing': 'Groups of components that share a load.',
        'outputs': "What each set of working components delivers. Any other set delivers nothing. Default: from the components' capacities.",
        'crews': 'For a diagram: the repairs that can go on at once, at least 1, in the order of the diagram. Default: all.',
        'confidence': 'The confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds are wanted.',
        'name': "The model's name, for reports.",
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class EvaluateMarkovResponse(Result):
    "A Markov model's behaviour. Unlike a diagram's, its reliability counts the repairs made while it is up."

    availability: float
    unavailability: float
    mttf: float
    failure_frequency: float
    mean_up_time: float | None
    mean_down_time: float | None
    states: list[StateProbability]
    points: list[SystemPoint]
    if_independent: IndependentFigures | None
    outputs: list[OutputPoint]
    long_run_output: float | None
    bounds: SystemBounds | None
    notes: list[str]

    _comments = {
        'availability': 'The long-run chance of being up.',
        'unavailability': 'Its complement, accurate when tiny.',
        'mttf': 'The mean time to the first failure; infinite if it may never come.',
        'failure_frequency': 'Failures per unit of time, in the long run.',
        'mean_up_time': 'The mean time for which it stays up, in the long run.',
        'mean_down_time': 'The mean time for which it stays down.',
        'states': 'The long-run chance of each state.',
        'points': 'One entry per requested time.',
        'if_independent': 'With rules or load sharing: the figures without them.',
        'outputs': 'With outputs: one entry per requested time.',
        'long_run_output': 'With outputs: their mean in the long run.',
        'bounds': 'Where parts are known only from tests: confidence bounds.',
        'notes': 'What the reader should know about these results.',
    }


class StateProbability(Result):
    'The long-run chance of one state.'

    name: str
    down: bool
    probability: float

    _comments = {
        'name': 'The state.',
        'down': 'True when the system has failed in it.',
        'probability': 'The chance, in [0, 1].',
    }


class ComputeIndicesRequest(Result):
    'Computes the usual indices of one repairable item with constant rates. Each appears when its inputs do.'

    mtbf: float | None
    mttr: float | None
    logistic_delay: float | None
    maintenance_ratio: float | None
    mission_time: float | None
    allowed_repair: float | None
    calendar_time: float | None
    maintenance_time: float | None
    repair_time: float | None
    availability: float | None
    up_time: float | None
    planned_weight: float | None
    time_unit: str

    _comments = {
        'mtbf': 'The mean time between failures, above 0.',
        'mttr': 'The mean time to repair, above 0.',
        'logistic_delay': 'The mean wait for parts and people before a repair, at least 0.',
        'maintenance_ratio': 'Time in planned maintenance per unit of time in operation, at least 0.',
        'mission_time': 'The length of a mission, above 0.',
        'allowed_repair': 'The time allowed for a repair, above 0.',
        'calendar_time': 'In place of the means, for technical utilisation: a period of calendar time, above 0.',
        'maintenance_time': 'The time in planned maintenance within it, at least 0.',
        'repair_time': 'The time under repair within it, at least 0.',
        'availability': 'In place of the MTBF or the MTTR, which is then found: the availability, in (0, 1).',
        'up_time': 'In place of the calendar time: the time in operation, above 0.',
        'planned_weight': 'For the equivalent outage: what planned outage counts for beside forced, in [0, 1]; often 0.1 to 0.4.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class ComputeIndicesResponse(Result):
    'The indices. All but the times are in [0, 1].'

    availability: float | None
    operational_availability: float | None
    technical_utilisation: float | None
    mission_reliability: float | None
    operational_readiness: float | None
    readiness_with_repair: float | None
    repair_probability: float | None
    all_repairs_in_time: float | None
    mtbf: float | None
    mttr: float | None
    observed_availability: float | None
    equivalent_outage: float | None

    _comments = {
        'availability': 'MTBF/(MTBF + MTTR).',
        'operational_availability': 'The same with the logistic delay added to each repair.',
        'technical_utilisation': 'Time in operation over time in operation, repair and planned maintenance.',
        'mission_reliability': 'The chance of no failure in the mission.',
        'operational_readiness': 'The availability times that.',
        'readiness_with_repair': 'The chance that the mission has no failure, or that its FIRST is repaired in the time allowed. It ignores later ones, so it is too high; use all_repairs_in_time.',
        'repair_probability': 'The chance that a repair ends within the time allowed.',
        'all_repairs_in_time': 'The chance that every failure in the mission is repaired in the time allowed.',
        'mtbf': 'The MTBF, if it was found from the availability.',
        'mttr': 'The MTTR, if it was.',
        'observed_availability': 'From totals: time in operation over time in operation and repair.',
        'equivalent_outage': 'The time under repair, plus the weighted time in planned maintenance.',
    }


class AnalyzeQueueRequest(Result):
    'Analyses a repair queue in the steady state: M/M/c, with limited room or a finite source, or any birth–death chain.'

    arrival_rate: float | None
    service_rate: float | None
    servers: int | None
    capacity: int | None
    sources: int | None
    birth_rates: list[float]
    death_rates: list[float]
    server_cost: float | None
    downtime_cost: float | None
    time_unit: str

    _comments = {
        'arrival_rate': 'Arrivals per unit of time, above 0; with sources, per working source.',
        'service_rate': 'Repairs per unit of time by one busy server, above 0.',
        'servers': 'The servers, at least 1. Default: 1, or with costs the cheapest number.',
        'capacity': "The most that can be in service or waiting, at least the servers. Equal to them, it is Erlang's loss system.",
        'sources': 'The machines that can fail, at least 1. Default: unlimited.',
        'birth_rates': 'In place of all those: the rate from n to n + 1, for n from 0; each above 0.',
        'death_rates': 'And the rate from n + 1 to n; as many, each above 0.',
        'server_cost': 'The cost of one server per unit of time, above 0.',
        'downtime_cost': 'The cost per unit of time of one item that is waiting or in repair, above 0.',
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
    }


class AnalyzeQueueResponse(Result):
    "A queue's steady state."

    servers: int
    mean_in_system: float
    mean_waiting: float
    busy_servers: float
    utilisation: float
    mean_time_in_system: float
    mean_wait: float
    throughput: float
    blocking: float | None
    probabilities: list[float]
    crews: list[CrewCost]

    _comments = {
        'servers': 'The servers.',
        'mean_in_system': 'The mean number in service or waiting.',
        'mean_waiting': 'The mean number waiting.',
        'busy_servers': 'The mean number of busy servers.',
        'utilisation': 'That over the servers, in [0, 1].',
        'mean_time_in_system': 'The mean time from arrival to the end of repair.',
        'mean_wait': 'The mean wait before repair.',
        'throughput': 'Repairs per unit of time.',
        'blocking': 'With limited room: the share of arrivals that are turned away.',
        'probabilities': 'The chance of 0, 1, 2, ... in the system; at most the first 1,000.',
        'crews': 'With costs: the numbers of servers near the cheapest.',
    }


class CrewCost(Result):
    'The cost of one size of crew.'

    servers: int
    mean_in_system: float
    utilisation: float
    cost: float
    cheapest: bool

    _comments = {
        'servers': 'The servers.',
        'mean_in_system': 'The mean number in service or waiting.',
        'utilisation': 'The share of time for which a server is busy.',
        'cost': 'The cost per unit of time.',
        'cheapest': 'True for the cheapest.',
    }


class RateRule(Result):
    "A component's rate while others have failed. Of the rules that apply to it, the one that names most wins, and then the last."

    failed: list[str]
    component: str
    rate: float | None
    factor: float | None

    _comments = {
        'failed': 'The components that have failed. Name copies once for each that must have.',
        'component': 'The one whose rate changes. Required.',
        'rate': 'Its rate then, at least 0.',
        'factor': 'In place of that: the multiple of its own rate, at least 0.',
    }


class LoadSharing(Result):
    'Components that share a load. With k of n left, each has its rate times (n/k) to the exponent.'

    components: list[str]
    exponent: float | None

    _comments = {
        'components': 'Their names. One name serves all copies.',
        'exponent': 'The exponent, at least 0. Default: 1.',
    }


class StateOutput(Result):
    'What the system delivers while just these components work.'

    working: list[str]
    output: float | None

    _comments = {
        'working': 'Their names. Name copies once for each that works.',
        'output': 'The output, at least 0. Required.',
    }


class IndependentFigures(Result):
    "A model's figures if no failure changed another's rate."

    availability: float
    mttf: float
    points: list[SystemPoint]

    _comments = {
        'availability': 'The long-run chance of being up.',
        'mttf': 'The mean time to the first failure.',
        'points': 'One entry per requested time.',
    }


class OutputPoint(Result):
    'The output at one time, and over a mission that ends then.'

    time: float
    expected: float
    mission_mean: float
    retention: float
    first_order: float | None

    _comments = {
        'time': 'The time.',
        'expected': 'The expected output at it.',
        'mission_mean': 'Its mean from 0 to then.',
        'retention': 'That mean over the highest output.',
        'first_order': 'For hand checks: the expected output, counting single and independent failures only.',
    }
