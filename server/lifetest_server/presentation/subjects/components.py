"""A system's components and standby groups, as the model describes them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from google.protobuf.message import Message

from lifetest.result import wrap
from lifetest.results.common import LifeModel
from lifetest.results.diagram import Component, SystemPoint
from lifetest.v1 import diagram_pb2
from lifetest_server.presentation import limits
from lifetest_server.presentation.document import Column, Table
from lifetest_server.presentation.wording import chance, described, headed, in_full

_MOST_NAMED = 5
_FRACTIONS = ("reliability", "unreliability", "short_share")


def components_of(request: Message) -> list[Component]:
    """Each once, and not where it is only named."""
    described = {c.name: c for c in _within(request, diagram_pb2.Component) if len(c.ListFields()) > 1}
    return [wrap(component) for component in described.values()]


def unused_note(request: Any) -> list[str]:
    """A part that is described but stands in no block would otherwise seem to count."""
    used = {component.name for component in _within(request.system, diagram_pb2.Component)}
    names = [component.name for component in request.components if component.name not in used]
    more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
    return [f"Not in the diagram, and so left out: {', '.join(names[:_MOST_NAMED])}{more}."] * bool(names)


def component_table(request: Message, unit: str) -> Table:
    headings = {
        "reliability": "Reliability",
        "unreliability": "Unreliability",
        "rate": "Failure rate",
        "mtbf": headed("MTBF", unit),
        "mttr": headed("MTTR", unit),
        "standby_rate": "Rate in standby",
        "short_share": "Share of shorts",
        "capacity": "Capacity",
        "trials": "Trials",
        "failures": "Failures",
    }
    columns = [
        Column("name", "Component", str),
        *(
            Column(name, heading, _exact_chance if name in _FRACTIONS else in_full)
            for name, heading in headings.items()
        ),
        Column("model", "Life distribution", str),
        Column("standby_model", "Life in standby", str),
    ]
    table = Table.of(components_of(request), columns, most_shown=limits.REPORT_ROWS.most)
    rows = [[described(c, digits=10) if isinstance(c, LifeModel) else c for c in row] for row in table.rows]
    return replace(table, rows=rows)


def standby_table(request: Message) -> Table | None:
    columns = [
        Column("units", "Standby group of", str),
        Column("spares", "Further spares"),
        Column("needed", "Needed"),
        Column("switch_reliability", "Switch reliability", _exact_chance),
        Column("crews", "Repair crews"),
        Column("switch_rate", "Switch's rate", in_full),
    ]
    rows = [
        [
            ", ".join(unit.name for unit in group.units),
            group.spares,
            group.needed or 1,
            1 if group.switch_reliability is None else group.switch_reliability,
            group.crews,
            group.switch_rate,
        ]
        for group in map(wrap, _within(request, diagram_pb2.Standby))
    ]
    return Table(columns, rows, most_shown=limits.REPORT_ROWS.most) if rows else None


def point_table(points: Sequence[SystemPoint], unit: str) -> Table:
    columns = [
        Column("time", headed("Time", unit), in_full),
        Column("reliability", "Reliability", chance),
        Column("unreliability", "Unreliability", chance),
        Column("density", ""),
        Column("hazard", "Hazard"),
        Column("availability", "Availability", chance),
        Column("lower_bound", "Bound from cuts", chance),
        Column("upper_bound", "Bound from paths", chance),
    ]
    return Table.of(points, columns)


def _exact_chance(fraction: float) -> str:
    return chance(fraction, 10)


def _within(message: Message, wanted: type[Message]) -> Iterator[Any]:
    if isinstance(message, wanted):
        yield message
    elif not isinstance(message, diagram_pb2.Component):
        for field, value in message.ListFields():
            if field.message_type:
                for part in value if field.is_repeated else [value]:
                    yield from _within(part, wanted)
