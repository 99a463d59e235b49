"""A system given as a block diagram."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from lifetest.result import wrap
from lifetest.results.diagram import ComponentSet, EvaluateSystemResponse, SystemPoint
from lifetest.v1 import diagram_pb2
from lifetest_server.basics.prose import listed
from lifetest_server.inference.tested import about_knowledge
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.block_diagram import block_diagram
from lifetest_server.presentation.charts.system import availability_chart, reliability_chart
from lifetest_server.presentation.document import (
    Chart,
    Column,
    Facts,
    KeyFigure,
    Notes,
    Section,
    SideBySide,
    Summary,
    Table,
)
from lifetest_server.presentation.subjects.components import (
    component_table,
    components_of,
    point_table,
    standby_table,
    unused_note,
)
from lifetest_server.presentation.subjects.estimates import Confidence, with_bounds
from lifetest_server.presentation.subjects.fitted_lives import best_fits
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.subjects.system_bounds import bounds_blocks, bounds_table, next_test
from lifetest_server.presentation.wording import chance, chance_if_any, with_unit

_CURVE_POINTS = 81
# The reliability curve runs until this share of its starting value is left.
_LEFT_AT_THE_END = 0.03
# By then availability has all but settled.
_REPAIR_TIMES = 5
_METHOD = [
    "Components fail, and are repaired, independently; a standby group's units depend only on each other. A cause "
    "that is common to several components is not allowed for unless it is a block of its own.",
    "Reliability and the MTTF are without repair. Availability is with it.",
]


class System(Presenter):
    kind = "System reliability"
    answer: EvaluateSystemResponse

    def summary(self) -> Summary:
        result, unit, bounds = self.answer, self.unit, self.answer.bounds
        point = result.points[-1] if result.points else None
        at = f" at {with_unit(point.time, unit, 10)}" if point else ""
        confidence = Confidence.of(bounds or self.given)
        reliability = with_bounds(
            point.reliability if point else result.reliability, bounds and next(reversed(bounds.reliability), None)
        )
        available = with_bounds(result.availability, bounds and bounds.availability)
        mttf = with_bounds(result.mttf, bounds and bounds.mttf)
        quantities = [
            ("a reliability of {}" + at.replace("{", "{{").replace("}", "}}"), reliability, "%"),
            ("an availability of {}", available, "%"),
            ("an MTTF of {} without repair", mttf, unit),
        ]
        claims = [claim.format(confidence.phrase(found, own)) for claim, found, own in quantities if found]
        worst = result.importances[0] if result.importances[1:] and result.importances[0].criticality else None
        figures = [
            confidence.figure(f"Reliability{at}", reliability, "%"),
            confidence.figure("Availability", available, "%", "in the steady state"),
            confidence.figure("MTTF", mttf, unit, "without repair"),
            worst and KeyFigure("Most critical", worst.name, f"{chance(worst.criticality, 3)} of the failures"),
            next_test(bounds),
        ]
        return Summary(
            f"The system has {listed((claims[:1] if bounds else claims) or ['no result for these inputs'])}.",
            figures,
            [*bounds_blocks(bounds, unit), self._facts(), self._points()],
            [*unused_note(self.request), *(it for it in result.notes if not it.endswith("Availability is with it."))],
            [*_METHOD, about_knowledge(bool(bounds), "components' figures")],
            name=self.request.name,
        )

    def charts(self) -> Charts:
        return {"block_diagram": lambda: block_diagram(wrap(self.request.system)), **self._curves()}

    def tables(self) -> Tables:
        bounds = self.answer.bounds
        return {
            "points": self._points,
            **({"estimates": lambda: bounds_table(bounds, self.unit)} if bounds else {}),
            "importances": self._importances,
            "data": lambda: component_table(self.request, self.unit),
        }

    def details(self) -> list[Section]:
        result, curves = self.answer, [self.chart(kind) for kind in self._curves()]
        capacities = [
            Column("capacity", "Capacity"),
            Column("probability", "Chance of exactly this", chance),
            Column("at_least", "Chance of at least this", chance),
        ]
        return [
            Section("", [SideBySide(curves)] if len(curves) > 1 else curves),
            Section("Importance", [self._importances()]),
            Section(
                "Capacity",
                [
                    Table.of(result.capacities, capacities, "In the steady state."),
                    Table.of(result.capacities_at_time, capacities, "At the last time asked for."),
                ],
            ),
            Section("Minimal cuts", [Notes(list(_listed(result.minimal_cuts)))]),
            Section("Minimal paths", [Notes(list(_listed(result.minimal_paths)))]),
            Section("Components", [component_table(self.request, self.unit), standby_table(self.request)]),
            Section("Fitted lives", [best_fits(self.ask, components_of(self.request), self.unit)]),
        ]

    def _curves(self) -> dict[str, Callable[[], Chart]]:
        result, curves = self.answer, dict[str, Callable[[], Chart]]()
        if result.mttf is not None:
            curves["reliability"] = lambda: reliability_chart(self._until(self._horizon()), result.mttf, self.unit)
        repair = max((component.mttr or 0 for component in components_of(self.request)), default=0)
        if repair and self._start.availability is not None:
            curves["availability"] = lambda: availability_chart(
                self._until(_REPAIR_TIMES * repair), result.availability, self.unit
            )
        return curves

    def _evaluated(self, times: Sequence[float] = (), reliabilities: Sequence[float] = ()) -> EvaluateSystemResponse:
        system, components = self.request.system, self.request.components
        request = diagram_pb2.EvaluateSystemRequest(
            system=system, components=components, times=times, reliabilities=reliabilities, skip_bounds=True
        )
        result: EvaluateSystemResponse = self.ask(request)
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
            (life.time for life in lives if 0 < life.time < math.inf), max(self.request.times, default=0) or 1.0
        )

    def _facts(self) -> Facts:
        result, unit = self.answer, self.unit
        return Facts(
            [
                ("Unreliability", chance_if_any(result.unreliability)),
                ("Steady unavailability", chance_if_any(result.unavailability)),
                ("Planned outage", chance_if_any(self.request.planned_outage or None)),
                ("Availability with that outage", chance_if_any(result.availability_with_outage)),
                ("Mean up time", with_unit(result.mean_up_time, unit)),
                ("Mean down time", with_unit(result.mean_down_time, unit)),
                ("Failures per unit of time", with_unit(result.failure_frequency, "")),
                *(
                    (f"Life with a reliability of {chance(life.reliability, 10)}", with_unit(life.time, unit))
                    for life in result.lives
                ),
            ]
        )

    def _points(self) -> Table:
        return point_table(self.answer.points, self.unit)

    def _importances(self) -> Table:
        columns = [
            Column("name", "Component", str),
            Column("birnbaum", "Birnbaum's measure"),
            Column("criticality", "Share of unreliability", chance),
            Column("availability_criticality", "Share of unavailability", chance),
        ]
        time = with_unit(self.answer.importance_time, self.unit)
        caption = "A share is what a perfect component would remove." + (f" Reliability is at {time}." if time else "")
        return Table.of(self.answer.importances, columns, caption, limits.REPORT_ROWS.most)


def _listed(sets: Sequence[ComponentSet]) -> Iterator[str]:
    most = limits.REPORT_ROWS.most
    yield from (", ".join(found.names) for found in sets[:most])
    if len(sets) > most:
        yield f"… and {len(sets) - most:,} more"
