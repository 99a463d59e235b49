"""A system given as a block diagram."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from lifetest.result import wrap
from lifetest.results.diagram import ComponentSet, EvaluateSystemResponse, SystemPoint
from lifetest.v1 import diagram_pb2
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.block_diagram import block_diagram
from lifetest_server.presentation.charts.system import availability_chart, reliability_chart
from lifetest_server.presentation.document import Chart, Column, Document, Facts, Notes, Section, SideBySide, Table
from lifetest_server.presentation.inputs import fingerprint_of
from lifetest_server.presentation.subjects.components import component_table, components_of, standby_table
from lifetest_server.presentation.subjects.presenter import Ask, Charts, Tables, unless_undefined
from lifetest_server.presentation.wording import chance, headed, in_full, number, with_unit

_CURVE_POINTS = 81
# The reliability curve runs until this share of its starting value is left.
_LEFT_AT_THE_END = 0.03
# By then availability has all but settled.
_REPAIR_TIMES = 5
_METHOD = [
    "Components fail, and are repaired, independently; a standby group's units depend only on each other. A cause "
    "that is common to several components is not allowed for unless it is a block of its own.",
    "Reliability and the MTTF are without repair. Availability is with it.",
    "The components' figures are taken as known, so the results have no confidence bounds.",
]


class SystemStudy:
    def __init__(self, request: diagram_pb2.EvaluateSystemRequest, ask: Ask) -> None:
        self._request, self._ask, self._unit = request, ask, request.time_unit
        self._result: EvaluateSystemResponse = ask(request)

    def charts(self) -> Charts:
        return {"block_diagram": lambda: block_diagram(wrap(self._request.system)), **self._curves()}

    def tables(self) -> Tables:
        return {
            "points": self._points,
            "importances": self._importances,
            "data": lambda: component_table(self._request),
        }

    def document(self) -> Document:
        result, curves = self._result, [draw() for draw in self._curves().values()]
        capacities = [
            Column("capacity", "Capacity"),
            Column("probability", "Chance of exactly this"),
            Column("at_least", "Chance of at least this"),
        ]
        sections = [
            Section("Results", [self._facts(), Notes(result.notes), self._points() if result.points else None]),
            Section("", unless_undefined(lambda: [self.charts()["block_diagram"]()])),
            Section("", [SideBySide(curves)] if len(curves) > 1 else curves),
            Section("Components", [component_table(self._request), standby_table(self._request)]),
            Section("Importance", [self._importances() if result.importances else None]),
            Section(
                "Capacity",
                [Table.of(result.capacities, capacities, "In the steady state.") if result.capacities else None],
            ),
            Section("Minimal cuts", [Notes(list(_listed(result.minimal_cuts)))] * bool(result.minimal_cuts)),
            Section("Minimal paths", [Notes(list(_listed(result.minimal_paths)))] * bool(result.minimal_paths)),
            Section("Method and assumptions", [Notes(_METHOD)]),
        ]
        return Document("System reliability", sections, fingerprint_of(self._request), self._request.name)

    def _curves(self) -> dict[str, Callable[[], Chart]]:
        result, curves = self._result, dict[str, Callable[[], Chart]]()
        if result.mttf is not None:
            curves["reliability"] = lambda: reliability_chart(self._until(self._horizon()), result.mttf, self._unit)
        repair = max((component.mttr or 0 for component in components_of(self._request)), default=0)
        if repair and self._start.availability is not None:
            curves["availability"] = lambda: availability_chart(
                self._until(_REPAIR_TIMES * repair), result.availability, self._unit
            )
        return curves

    def _evaluated(self, times: Sequence[float] = (), reliabilities: Sequence[float] = ()) -> EvaluateSystemResponse:
        system, components = self._request.system, self._request.components
        request = diagram_pb2.EvaluateSystemRequest(
            system=system, components=components, times=times, reliabilities=reliabilities
        )
        result: EvaluateSystemResponse = self._ask(request)
        return result

    @cached_property
    def _start(self) -> SystemPoint:
        return self._evaluated([0.0]).points[0]

    def _until(self, end: float) -> list[SystemPoint]:
        return self._evaluated(np.linspace(0, end, _CURVE_POINTS).tolist()).points

    def _horizon(self) -> float:
        """Where little reliability is left or, if it never falls that far, where most of its fall is over."""
        shares = (_LEFT_AT_THE_END, 0.3, 0.7, 0.9, 0.99)
        lives = self._evaluated(reliabilities=[share * (self._start.reliability or 1) for share in shares]).lives
        return next(
            (life.time for life in lives if 0 < life.time < math.inf), max(self._request.times, default=0) or 1.0
        )

    def _facts(self) -> Facts:
        result, unit = self._result, self._unit
        planned = chance(self._request.planned_outage) if self._request.planned_outage else None
        return Facts(
            [
                ("Reliability", with_unit(result.reliability, "", 6)),
                ("Unreliability", with_unit(result.unreliability, "")),
                ("Steady availability", with_unit(result.availability, "", 6)),
                ("Steady unavailability", with_unit(result.unavailability, "")),
                ("Planned outage", planned),
                ("Availability with that outage", with_unit(result.availability_with_outage, "", 6)),
                ("Mean up time", with_unit(result.mean_up_time, unit)),
                ("Mean down time", with_unit(result.mean_down_time, unit)),
                ("Failures per unit of time", with_unit(result.failure_frequency, "")),
                ("MTTF, without repair", with_unit(result.mttf, unit)),
                *(
                    (f"Life with a reliability of {in_full(life.reliability)}", with_unit(life.time, unit))
                    for life in result.lives
                ),
            ]
        )

    def _points(self) -> Table:
        columns = [
            Column("time", headed("Time", self._unit), in_full),
            Column("reliability", "Reliability"),
            Column("unreliability", "Unreliability"),
            Column("density", ""),
            Column("hazard", "Hazard"),
            Column("availability", "Availability", lambda value: number(value, 6)),
            Column("lower_bound", "Bound from cuts"),
            Column("upper_bound", "Bound from paths"),
        ]
        return Table.of(self._result.points, columns)

    def _importances(self) -> Table:
        columns = [
            Column("name", "Component", str),
            Column("birnbaum", "Birnbaum's measure"),
            Column("criticality", "Share of unreliability"),
            Column("availability_criticality", "Share of unavailability"),
        ]
        time = with_unit(self._result.importance_time, self._unit)
        caption = "A share is what a perfect component would remove." + (f" Reliability is at {time}." if time else "")
        return Table.of(self._result.importances, columns, caption, limits.REPORT_ROWS.most)


def _listed(sets: Sequence[ComponentSet]) -> Iterator[str]:
    most = limits.REPORT_ROWS.most
    yield from (", ".join(found.names) for found in sets[:most])
    if len(sets) > most:
        yield f"… and {len(sets) - most:,} more"
