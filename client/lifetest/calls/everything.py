"""All the methods that take one request and give one response."""

from lifetest.calls.fitting import FittingCalls
from lifetest.calls.planning import PlanningCalls
from lifetest.calls.tables import TableCalls


class Calls(FittingCalls, PlanningCalls, TableCalls):
    pass
