# Generated from lifetest/v1/diagram.proto by `make generate`. Do not edit.
from __future__ import annotations

from lifetest.result import Result
from lifetest.results.common import Estimate
from lifetest.results.common import LifeModel


class Component(Result):
    'One physical item. Its life is given in one way: a reliability, a rate, an MTBF, a model or trials. A component with only a name stands for the one of that name that is described elsewhere.'

    name: str
    reliability: float | None
    unreliability: float | None
    rate: float | None
    mtbf: float | None
    model: LifeModel | None
    mttr: float | None
    standby_rate: float | None
    short_share: float | None
    capacity: float | None
    trials: int | None
    failures: int | None
    test: str
    standby_model: LifeModel | None

    _comments = {
        'name': 'Its name. The same name twice is the same item. Required.',
        'reliability': 'A fixed chance that it works, whatever the time; in [0, 1].',
        'unreliability': 'The same as the chance that it does not, which keeps its digits when tiny; in [0, 1].',
        'rate': 'A constant failure rate, above 0.',
        'mtbf': 'The reciprocal of that, above 0.',
        'model': 'Any life law. One that is fitted to a test gives the system bounds.',
        'mttr': 'The mean time to repair it, above 0.',
        'standby_rate': 'Its failure rate while it waits as a spare in a standby group, at least 0. Default: 0, a cold spare.',
        'short_share': 'The share of its failures that are shorts, in [0, 1]; the rest are opens. Give it for every component or for none.',
        'capacity': 'What it delivers while it works, above 0. Default: no limit.',
        'trials': 'In place of a life: the pass/fail trials in which it was tested, at least 1.',
        'failures': 'The failures in those trials, at least 0.',
        'test': 'A name for those trials. Components with the same name share their error, and so do copies.',
        'standby_model': 'In place of a standby rate: its life while it waits. It starts work at the age that is as likely to be survived.',
    }


class Block(Result):
    'A part of a reliability block diagram.'

    component: Component | None
    series: Blocks | None
    parallel: Blocks | None
    k_of_n: KOfN | None
    network: Network | None
    standby: Standby | None
    count: int | None

    _comments = {
        'component': 'One item.',
        'series': 'Works while all its blocks do.',
        'parallel': 'Works while any of its blocks does: hot redundancy.',
        'k_of_n': 'Works while at least k of its blocks do.',
        'network': 'Works while its source is joined to its sink.',
        'standby': 'Units with spares that are switched in.',
        'count': "In a list of blocks: this many separate copies, at least 1. Their components' names get #1, #2 and so on.",
    }


class Blocks(Result):
    'A list of blocks.'

    blocks: list[Block]

    _comments = {
        'blocks': 'One or more.',
    }


class KOfN(Result):
    'A vote among blocks.'

    k: int
    blocks: list[Block]
    voter: Block | None

    _comments = {
        'k': 'How many must work, from 1 to their number.',
        'blocks': 'The blocks.',
        'voter': 'A voter that must work too.',
    }


class Network(Result):
    'A two-terminal network, such as a bridge. Its junctions never fail, and its links work both ways.'

    source: str
    sink: str
    links: list[Link]

    _comments = {
        'source': 'The name of the junction at one end. Required.',
        'sink': 'The name of the junction at the other. Required.',
        'links': 'The links.',
    }


class Link(Result):
    'A link between two junctions.'

    start: str
    end: str
    block: Block | None

    _comments = {
        'start': "One junction's name.",
        'end': "The other's.",
        'block': 'What must work for the link to.',
    }


class Standby(Result):
    'A group of units of which some work and the rest wait. Its units appear nowhere else in the diagram. They may have any life, unless they are repaired. Where several work at once, they must then be alike and wait cold.'

    name: str
    units: list[Component]
    spares: int
    needed: int | None
    switch_reliability: float | None
    crews: int | None
    switch_rate: float | None

    _comments = {
        'name': "The group's name. Default: made from its first unit's.",
        'units': 'The units, in the order in which they are used and repaired.',
        'spares': 'Further spares like the last unit, at least 0.',
        'needed': 'How many must work, at least 1; more than 1 makes the spares sliding. Default: 1.',
        'switch_reliability': 'The chance that a switch-over succeeds, in [0, 1]. If it fails, the group is down until the next repair ends, and nothing fails meanwhile. Default: 1.',
        'crews': 'How many units can be repaired at once, at least 1. Default: all.',
        'switch_rate': 'The rate at which the switch fails unseen while it waits, at least 0. Default: 0.',
    }


class EvaluateSystemRequest(Result):
    'Evaluates a block diagram whose components fail, and are repaired, independently.'

    system: Block | None
    components: list[Component]
    times: list[float]
    reliabilities: list[float]
    minimal_sets: bool
    planned_outage: float | None
    name: str
    time_unit: str
    confidence: float | None
    sides: str | None
    skip_bounds: bool

    _comments = {
        'system': 'The diagram. Required.',
        'components': 'Descriptions of the components that the diagram only names.',
        'times': 'Times at which to evaluate, each at least 0.',
        'reliabilities': 'Fractions surviving whose gamma-percent lives are wanted, each in (0, 1).',
        'minimal_sets': 'Also list the minimal paths and cuts, where there are no more than the limit.',
        'planned_outage': 'The share of calendar time for which the whole system is out by plan, in [0, 1).',
        'name': "The model's name, for reports.",
        'time_unit': 'A label for the unit of time, such as "h"; it changes no number.',
        'confidence': 'The confidence level, in (0, 1). Default: 0.9.',
        'sides': 'Which bounds are wanted.',
        'skip_bounds': 'True for the estimates alone, which is quicker at many times.',
    }


class EvaluateSystemResponse(Result):
    "A system's reliability without repair, and its availability with repair."

    reliability: float | None
    unreliability: float | None
    mttf: float | None
    availability: float | None
    unavailability: float | None
    availability_with_outage: float | None
    failure_frequency: float | None
    mean_up_time: float | None
    mean_down_time: float | None
    points: list[SystemPoint]
    lives: list[SystemLife]
    importance_time: float | None
    importances: list[Importance]
    minimal_paths: list[ComponentSet]
    minimal_cuts: list[ComponentSet]
    capacities: list[CapacityLevel]
    notes: list[str]
    capacities_at_time: list[CapacityLevel]
    bounds: SystemBounds | None

    _comments = {
        'reliability': "When every component is a fixed chance: the system's.",
        'unreliability': 'Its complement, accurate when tiny.',
        'mttf': 'The mean time to failure without repair; may be infinite. Unset when nothing depends on time.',
        'availability': 'The steady availability. Needs a repair time for every component that has a life.',
        'unavailability': 'Its complement, accurate when tiny.',
        'availability_with_outage': 'The availability times the share of time that is not planned outage.',
        'failure_frequency': 'System failures per unit of time, in the steady state.',
        'mean_up_time': 'The mean time for which the system stays up, in the steady state.',
        'mean_down_time': 'The mean time for which it stays down.',
        'points': 'One entry per requested time.',
        'lives': 'One entry per requested reliability.',
        'importance_time': 'The time to which the importances refer: the last requested, or else the MTTF.',
        'importances': 'Each component or standby group, the most critical first.',
        'minimal_paths': 'The smallest sets of components whose working is enough.',
        'minimal_cuts': 'The smallest sets of components whose failure is enough.',
        'capacities': 'With capacities: the steady chance of each level, highest first.',
        'notes': 'What the reader should know about these results.',
        'capacities_at_time': 'With capacities: the chance of each level at the last requested time, with repair if all parts have it.',
        'bounds': 'Where parts are known only from tests: confidence bounds.',
    }


class SystemPoint(Result):
    'A system at one time. All its components were new and working at time 0.'

    time: float
    reliability: float
    unreliability: float
    density: float | None
    hazard: float | None
    availability: float | None
    lower_bound: float | None
    upper_bound: float | None

    _comments = {
        'time': 'The time.',
        'reliability': 'The chance of no system failure so far.',
        'unreliability': 'Its complement, accurate when tiny.',
        'density': 'The probability density of the first failure. Unset where it is not defined.',
        'hazard': 'The hazard. Unset where it is not defined.',
        'availability': 'The chance of being up at this time, with repair. Needs constant rates.',
        'lower_bound': "With minimal sets: Esary and Proschan's lower bound on the reliability, from the cuts.",
        'upper_bound': 'Their upper bound, from the paths.',
    }


class SystemLife(Result):
    'The time that a system survives with a given chance.'

    reliability: float
    time: float

    _comments = {
        'reliability': 'The chance.',
        'time': 'The time: 0 if the system starts below it, and infinite if it never falls that far.',
    }


class Importance(Result):
    'How much one component matters.'

    name: str
    birnbaum: float
    criticality: float
    availability_criticality: float | None

    _comments = {
        'name': 'The component.',
        'birnbaum': "Birnbaum's measure: the change in the system's reliability per change in the component's.",
        'criticality': "The share of the system's unreliability that a perfect component would remove, in [0, 1].",
        'availability_criticality': 'The same share of the steady unavailability.',
    }


class ComponentSet(Result):
    'A set of components.'

    names: list[str]

    _comments = {
        'names': 'Their names.',
    }


class CapacityLevel(Result):
    "One level of a plant's output."

    capacity: float
    probability: float
    at_least: float

    _comments = {
        'capacity': 'The level: series blocks deliver their least, and parallel blocks their sum.',
        'probability': 'The chance of exactly this level.',
        'at_least': 'The chance of at least this level.',
    }


class SystemBounds(Result):
    "Confidence bounds that allow for the error of the parts' tests."

    confidence: float
    sides: str | None
    reliability: list[Estimate]
    mttf: Estimate | None
    availability: Estimate | None
    probability: Estimate | None
    test_next: str
    tests: list[TestShare]

    _comments = {
        'confidence': 'The confidence level.',
        'sides': 'Which bounds are given.',
        'reliability': 'The reliability at each requested time, or the one of a system of fixed chances.',
        'mttf': 'The mean time to failure.',
        'availability': 'The steady availability.',
        'probability': "A fault tree's top probability.",
        'test_next': 'The part whose further testing would narrow the bounds most.',
        'tests': 'Each test, with the one that matters most first.',
    }


class TestShare(Result):
    "How much of a system's uncertainty comes from one test."

    name: str
    parts: list[str]
    failures: int
    narrowing: float

    _comments = {
        'name': "The test's name, or else its part's.",
        'parts': 'The parts that rest on it.',
        'failures': 'Its failures.',
        'narrowing': "The share by which the interval would shrink if this test's true value were known, in [0, 1].",
    }
