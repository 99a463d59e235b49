# Generated from lifetest/v1/availability.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.diagram import Standby
from lifetest.results.diagram import SystemPoint


class State(Result):
    'A state of a Markov model.'

    name: str
    down: bool

    _comments = {
        'name': 'Its name. Required.',
        'down': 'True when the system has failed in it.',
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

    _comments = {
        'states': 'The states. The system starts in the first.',
        'transitions': 'The transitions. Two between the same states add up.',
        'standby': 'In place of those: a standby group, whose model is built.',
        'times': 'Times at which to evaluate, each at least 0.',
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

    _comments = {
        'availability': 'The long-run chance of being up.',
        'unavailability': 'Its complement, accurate when tiny.',
        'mttf': 'The mean time to the first failure; infinite if it may never come.',
        'failure_frequency': 'Failures per unit of time, in the long run.',
        'mean_up_time': 'The mean time for which it stays up, in the long run.',
        'mean_down_time': 'The mean time for which it stays down.',
        'states': 'The long-run chance of each state.',
        'points': 'One entry per requested time.',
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
    }


class ComputeIndicesResponse(Result):
    'The indices, each in [0, 1].'

    availability: float | None
    operational_availability: float | None
    technical_utilisation: float | None
    mission_reliability: float | None
    operational_readiness: float | None
    readiness_with_repair: float | None
    repair_probability: float | None

    _comments = {
        'availability': 'MTBF/(MTBF + MTTR).',
        'operational_availability': 'The same with the logistic delay added to each repair.',
        'technical_utilisation': 'Time in operation over time in operation, repair and planned maintenance.',
        'mission_reliability': 'The chance of no failure in the mission.',
        'operational_readiness': 'The availability times that.',
        'readiness_with_repair': 'The chance that the mission has no failure, or that its failure is repaired in the time allowed.',
        'repair_probability': 'The chance that a repair ends within the time allowed.',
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
