"""All the methods that take one request and give one response."""

from lifetest.calls.costs import CostCalls
from lifetest.calls.diagnosis import DiagnosisCalls
from lifetest.calls.empirical import EmpiricalCalls
from lifetest.calls.field import FieldCalls
from lifetest.calls.fitting import FittingCalls
from lifetest.calls.goodness import GoodnessCalls
from lifetest.calls.margins import MarginCalls
from lifetest.calls.planning import PlanningCalls
from lifetest.calls.reports import ReportCalls
from lifetest.calls.runs import RunCalls
from lifetest.calls.situations import SituationCalls
from lifetest.calls.studies import StudyCalls
from lifetest.calls.summary import SummaryCalls
from lifetest.calls.systems import SystemCalls
from lifetest.calls.tables import TableCalls
from lifetest.calls.warranty import WarrantyCalls


class Calls(
    PlanningCalls,
    SituationCalls,
    RunCalls,
    FittingCalls,
    GoodnessCalls,
    SummaryCalls,
    EmpiricalCalls,
    FieldCalls,
    WarrantyCalls,
    MarginCalls,
    SystemCalls,
    CostCalls,
    DiagnosisCalls,
    TableCalls,
    ReportCalls,
    StudyCalls,
):
    pass
