"""A system's components and standby groups, as the model describes them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from google.protobuf.message import Message

from lifetest.result import wrap
from lifetest.results.common import LifeModel
from lifetest.results.diagram import Component
from lifetest.v1 import diagram_pb2
from lifetest_server.presentation import limits
from lifetest_server.presentation.document import Column, Table
from lifetest_server.presentation.wording import headed, in_full, label, words


def components_of(request: diagram_pb2.EvaluateSystemRequest) -> list[Component]:
    """Each once, and not where it is only named."""
    described = {c.name: c for c in _within(request, diagram_pb2.Component) if len(c.ListFields()) > 1}
    return [wrap(component) for component in described.values()]


def component_table(request: diagram_pb2.EvaluateSystemRequest) -> Table:
    unit = request.time_unit
    headings = {
        "reliability": "Reliability",
        "unreliability": "Unreliability",
        "rate": "Failure rate",
        "mtbf": headed("MTBF", unit),
        "mttr": headed("MTTR", unit),
        "standby_rate": "Rate in standby",
        "short_share": "Share of shorts",
        "capacity": "Capacity",
    }
    columns = [
        Column("name", "Component", str),
        *(Column(name, heading, in_full) for name, heading in headings.items()),
        Column("model", "Life distribution", str),
    ]
    table = Table.of(components_of(request), columns, most_shown=limits.REPORT_ROWS.most)
    return replace(table, rows=[[_described(c) if isinstance(c, LifeModel) else c for c in row] for row in table.rows])


def standby_table(request: diagram_pb2.EvaluateSystemRequest) -> Table | None:
    columns = [
        Column("units", "Standby group of", str),
        Column("spares", "Further spares"),
        Column("needed", "Needed"),
        Column("switch_reliability", "Switch reliability", in_full),
        Column("crews", "Repair crews"),
    ]
    rows = [
        [
            ", ".join(unit.name for unit in group.units),
            group.spares,
            group.needed or 1,
            1 if group.switch_reliability is None else group.switch_reliability,
            group.crews,
        ]
        for group in map(wrap, _within(request, diagram_pb2.Standby))
    ]
    return Table(columns, rows, most_shown=limits.REPORT_ROWS.most) if rows else None


def _described(model: LifeModel) -> str:
    parameters = ", ".join(f"{words(name)} {in_full(value)}" for name, value in model.parameters.items())
    return f"{label(model.distribution)}: {parameters}"


def _within(message: Message, wanted: type[Message]) -> Iterator[Any]:
    if isinstance(message, wanted):
        yield message
    elif not isinstance(message, diagram_pb2.Component):
        for field, value in message.ListFields():
            if field.message_type:
                for part in value if field.is_repeated else [value]:
                    yield from _within(part, wanted)
