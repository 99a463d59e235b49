"""Equipment under repair: Markov models, the usual indices, repair queues and time in hand."""

import math
from dataclasses import replace

from lifetest.results import availability, costs
from lifetest_server.basics.prose import counted
from lifetest_server.inference.tested import about_knowledge
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.curves import over_time, shares
from lifetest_server.presentation.document import Chart, Column, Facts, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.inputs import stated_table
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
from lifetest_server.presentation.subjects.system_bounds import bounds_blocks, next_test
from lifetest_server.presentation.wording import chance, chance_if_any, headed, in_full, number, with_unit

_CONSTANT_RATES = "Failures and repairs come at constant rates, which are taken as known."
_CURVE_STEPS = 60
_TIMES = {"mtbf": "MTBF", "mttr": "MTTR", "equivalent_outage": "Equivalent outage"}
_INDICES = {
    "availability": "Availability",
    "operational_availability": "Operational availability",
    "technical_utilisation": "Technical utilisation",
    "mission_reliability": "Mission reliability",
    "operational_readiness": "Operational readiness",
    "observed_availability": "Availability from the totals",
    "all_repairs_in_time": "Chance that all repairs end in time",
    "repair_probability": "Chance of one repair in time",
    "readiness_with_repair": "Readiness counting only the first failure (too high)",
}


class Markov(Presenter):
    kind = "Markov model"
    answer: availability.EvaluateMarkovResponse

    def summary(self) -> Summary:
        found, unit, bounds, plain = self.answer, self.unit, self.answer.bounds, self.answer.if_independent
        confidence, mttf = Confidence.of(bounds or self.given), with_bounds(found.mttf, bounds and bounds.mttf)
        last, output = next(reversed(found.points), None), next(reversed(found.outputs), None)
        available = with_bounds(found.availability or None, bounds and bounds.availability)
        reliability = last and with_bounds(last.reliability, bounds and bounds.reliability[-1])
        figures = [
            confidence.figure("Availability", available, "%", "in the long run"),
            confidence.figure("MTTF", mttf, unit, "to the first failure"),
            last and confidence.figure(f"Reliability at {with_unit(last.time, unit, 10)}", reliability, "%"),
            KeyFigure("Mean output", number(output.mission_mean), f"{chance(output.retention)} of the highest")
            if output
            else KeyFigure("Mean down time", with_unit(found.mean_down_time, unit)),
            next_test(bounds),
        ]
        facts = [
            ("Unavailability", available and chance(found.unavailability)),
            ("Mean up time", with_unit(found.mean_up_time, unit)),
            (f"Failures per {unit or 'unit of time'}", available and number(found.failure_frequency)),
            ("Output in the long run", with_unit(found.long_run_output or None, "")),
            ("MTTF if failures were independent", plain and with_unit(plain.mttf, unit)),
            ("Availability if they were", plain and chance_if_any(plain.availability or None)),
            ("Reliability at the last time if they were", plain and last and chance(plain.points[-1].reliability)),
        ]
        assert mttf
        first = (
            f"first fails after {confidence.phrase(mttf, unit)} on average"
            if found.mttf < float("inf")
            else "may never fail"
        )
        up = f"is up {confidence.phrase(available, '%')} of the time in the long run, and " if available else ""
        rates = (
            f"Failures and repairs come at constant rates. {about_knowledge(True, 'rates')}"
            if bounds
            else _CONSTANT_RATES
        )
        return Summary(
            f"The system {up}{first}.",
            figures,
            [*bounds_blocks(bounds, unit), Facts(facts), self._points(), self._outputs()],
            [*unused_note(self.request), *found.notes],
            [rates, "Reliability and the MTTF count any repairs made while the system is up."],
            name=self.request.name,
        )

    def _points(self) -> Table:
        """Where a failed system is never restored, its availability is only its reliability again."""
        table = point_table(self.answer.points, self.unit)
        if self.answer.availability or not all(
            math.isclose(it.availability or 0, it.reliability or 0, abs_tol=1e-12) for it in self.answer.points
        ):
            return table
        return replace(
            table, columns=[replace(it, heading="") if it.name == "availability" else it for it in table.columns]
        )

    def _outputs(self) -> Table:
        columns = [
            Column("time", headed("Time", self.unit), in_full),
            Column("expected", "Expected output"),
            Column("mission_mean", "Its mean until then"),
            Column("retention", "Retention", chance),
            Column("first_order", "To first order"),
        ]
        return Table.of(self.answer.outputs, columns)

    def charts(self) -> Charts:
        named = [(state.name + " (down)" * state.down, state.probability) for state in self.answer.states]
        charts = {"shares": lambda: shares("Time in each state", "The long-run share of time in each state.", named)}
        curve = {"reliability": self._curve} if 0 < self.answer.mttf < float("inf") else {}
        return charts | curve if self._has_long_run else curve or charts

    @property
    def _has_long_run(self) -> bool:
        """Not so if all ends in one failed state."""
        return bool(self.answer.availability) or sum(state.probability > 0 for state in self.answer.states) > 1

    def _curve(self) -> Chart:
        request = type(self.request)()
        request.CopyFrom(self.request)
        request.times[:] = [3 * self.answer.mttf * step / _CURVE_STEPS for step in range(_CURVE_STEPS + 1)]
        values = [point.reliability for point in self.ask(request).points]
        return over_time("Reliability", "The chance of no system failure so far.", request.times, values, self.unit)

    def tables(self) -> Tables:
        return {"results": self._states, "points": self._points}

    def details(self) -> list[Section]:
        columns = [Column("start", "From", str), Column("end", "To", str), Column("rate", "Rate", in_full)]
        request = self.request
        transitions = Table.of(self.given.transitions, columns, most_shown=limits.REPORT_ROWS.most)
        return [
            Section("States", [self._states()]),
            Section("Inputs", [transitions, component_table(self.request, self.unit), standby_table(self.request)]),
            Section("Fitted lives", [best_fits(self.ask, components_of(request), self.unit)]),
            Section(
                "Rules and outputs", list(map(stated_table, (request.rules, request.load_sharing, request.outputs)))
            ),
        ]

    def _states(self) -> Table:
        columns = [
            Column("name", "State", str),
            Column("down", "The system is", lambda down: "down" if down else "up"),
            Column("probability", "Long-run chance" * self._has_long_run, chance),
        ]
        return Table.of(self.answer.states, columns, most_shown=limits.REPORT_ROWS.most)


class Indices(Presenter):
    kind = "Availability and readiness"
    answer: availability.ComputeIndicesResponse

    def summary(self) -> Summary:
        times = [(text, with_unit(getattr(self.answer, name), self.unit)) for name, text in _TIMES.items()]
        named = [*times[:2], *((name, chance(value)) for name, value in self._table().rows), *times[2:]]
        (name, value), *_ = named = [(name, value) for name, value in named if value]
        return Summary(
            f"The {name if name.isupper() else name.lower()} is {value}.",
            [KeyFigure(*pair) for pair in named[:4]],
            [Facts(named[4:])],
            assumptions=[_CONSTANT_RATES],
        )

    def tables(self) -> Tables:
        return {"results": self._table}

    def _table(self) -> Table:
        rows = [[text, value] for name, text in _INDICES.items() if (value := getattr(self.answer, name)) is not None]
        return Table([Column("index", "Index", str), Column("value", "Value", chance)], rows)


class Queue(Presenter):
    kind = "Repair queue"
    answer: availability.AnalyzeQueueResponse

    def summary(self) -> Summary:
        found = self.answer
        crew = counted(found.servers, "server") + ", the cheapest number" * self._chose_crew
        figures = [
            KeyFigure("Mean wait", with_unit(found.mean_wait, self.unit), "before repair"),
            KeyFigure("Mean time out", with_unit(found.mean_time_in_system, self.unit), "wait and repair"),
            KeyFigure("Items out", number(found.mean_in_system), f"{number(found.mean_waiting)} of them waiting"),
            KeyFigure("Utilisation", chance(found.utilisation), f"of {counted(found.servers, 'server')}"),
        ]
        facts = [("Repairs per unit of time", number(found.throughput)), ("Turned away", chance_if_any(found.blocking))]
        crews = [
            Column("servers", "Servers"),
            Column("mean_in_system", "Items out"),
            Column("utilisation", "Utilisation", chance),
            Column("cost", "Cost per unit of time"),
            Column("cheapest", "Cheapest", lambda cheapest: "yes" * cheapest),
        ]
        return Summary(
            f"With {crew}, an item waits {with_unit(found.mean_wait, self.unit)} on average before its repair begins.",
            figures,
            [Facts(facts), Table.of(found.crews, crews)],
            assumptions=[_CONSTANT_RATES, "The queue has reached its steady state."],
        )

    @property
    def _chose_crew(self) -> bool:
        return any(crew.cheapest and crew.servers == self.answer.servers for crew in self.answer.crews)

    def charts(self) -> Charts:
        chances = self.answer.probabilities
        named = [(str(count), it) for count, it in enumerate(chances) if it >= 0.005 * max(chances)]
        caption = "The share of time with each number of items waiting or under repair. The rarest are left out."
        return {"shares": lambda: shares("Items out", caption, named, by_size=False)}

    def tables(self) -> Tables:
        columns = [Column("in_system", "Items out"), Column("probability", "Chance", chance)]
        return {"results": lambda: Table(columns, list(enumerate(self.answer.probabilities)))}


class TimeReserve(Presenter):
    kind = "Time in hand for repairs"
    answer: costs.AnalyzeTimeReserveResponse

    def summary(self) -> Summary:
        found, given, unit = self.answer, self.given, self.unit
        done, every = chance_if_any(found.done_in_time), chance_if_any(found.all_repairs_in_time)
        least = with_unit(found.least_reserve, unit)
        claims = [
            done
            and f"With {with_unit(given.reserve, unit, 10)} in hand, the work is done in time with a chance of {done}.",
            least and f"A chance of {chance(given.target, 10)} needs a reserve of {least}.",
            every and f"Every repair ends in the time allowed with a chance of {every}.",
        ]
        figures = [
            KeyFigure("Done in time", done),
            KeyFigure("Least reserve", least),
            KeyFigure("All repairs in time", every),
            KeyFigure("No failure at all", chance(found.without_reserve)),
        ]
        textbook = Facts(
            [("Counting only the first failure, which is too high", chance_if_any(found.first_repair_in_time))]
        )
        return Summary(" ".join(filter(None, claims)), figures, [textbook], found.notes, found.assumptions)
