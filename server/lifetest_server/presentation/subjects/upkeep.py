"""Equipment under repair: Markov models, the usual indices, repair queues and maintenance."""

from lifetest.results import availability, prediction
from lifetest_server.basics.prose import counted
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.curves import shares
from lifetest_server.presentation.document import Column, Facts, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.subjects.components import component_table, point_table, standby_table
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import chance, chance_if_any, described, in_full, number, with_unit

_CONSTANT_RATES = "Failures and repairs come at constant rates, which are taken as known."
_INDICES = {
    "availability": "Availability",
    "operational_availability": "Operational availability",
    "technical_utilisation": "Technical utilisation",
    "mission_reliability": "Mission reliability",
    "operational_readiness": "Operational readiness",
    "readiness_with_repair": "Readiness with one repair",
    "repair_probability": "Chance of a repair in time",
}


class Markov(Presenter):
    kind = "Markov model"
    answer: availability.EvaluateMarkovResponse

    def summary(self) -> Summary:
        found = self.answer
        figures = [
            KeyFigure("Availability", chance(found.availability), "in the long run"),
            KeyFigure("MTTF", number(found.mttf), "to the first failure"),
            KeyFigure("Mean up time", with_unit(found.mean_up_time, "")),
            KeyFigure("Mean down time", with_unit(found.mean_down_time, "")),
        ]
        facts = [
            ("Unavailability", chance(found.unavailability)),
            ("Failures per unit of time", number(found.failure_frequency)),
        ]
        first = f"first fails after {number(found.mttf)} on average" if found.mttf < float("inf") else "may never fail"
        return Summary(
            f"The system is up {chance(found.availability)} of the time in the long run, and {first}.",
            figures,
            [Facts(facts), point_table(found.points, "")],
            assumptions=[_CONSTANT_RATES, "Reliability and the MTTF count the repairs made while the system is up."],
        )

    def charts(self) -> Charts:
        named = [(state.name + " (down)" * state.down, state.probability) for state in self.answer.states]
        return {"shares": lambda: shares("Time in each state", "The long-run share of time in each state.", named)}

    def tables(self) -> Tables:
        return {"results": self._states, "points": lambda: point_table(self.answer.points, "")}

    def details(self) -> list[Section]:
        columns = [Column("start", "From", str), Column("end", "To", str), Column("rate", "Rate", in_full)]
        transitions = Table.of(self.given.transitions, columns, most_shown=limits.REPORT_ROWS.most)
        return [
            Section("States", [self._states()]),
            Section("Inputs", [transitions, component_table(self.request, ""), standby_table(self.request)]),
        ]

    def _states(self) -> Table:
        columns = [
            Column("name", "State", str),
            Column("down", "The system is", lambda down: "down" if down else "up"),
            Column("probability", "Long-run chance", chance),
        ]
        return Table.of(self.answer.states, columns, most_shown=limits.REPORT_ROWS.most)


class Indices(Presenter):
    kind = "Availability and readiness"
    answer: availability.ComputeIndicesResponse

    def summary(self) -> Summary:
        (name, value), *_ = named = [(name, chance(value)) for name, value in self._table().rows]
        return Summary(
            f"The {name.lower()} is {value}.",
            [KeyFigure(*pair) for pair in named[:4]],
            [self._table() if named[4:] else None],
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
            KeyFigure("Mean wait", number(found.mean_wait), "before repair"),
            KeyFigure("Mean time out", number(found.mean_time_in_system), "wait and repair"),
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
            f"With {crew}, an item waits {number(found.mean_wait)} on average before its repair begins.",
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


class Maintenance(Presenter):
    kind = "Maintenance"
    answer: prediction.PlanMaintenanceResponse

    def summary(self) -> Summary:
        replacement, period, burn_in = self.answer.replacement, self.answer.period, self.answer.burn_in
        figures = [
            KeyFigure(name, with_unit(advice.time, "", 5) or "none")
            for name, advice in (("Replace at age", replacement), ("Maintain every", period), ("Burn in for", burn_in))
            if advice
        ]
        return Summary(
            " ".join(advice.summary for advice in (replacement, period, burn_in) if advice),
            figures,
            [Facts(self._facts())],
            assumptions=["The life distribution is taken as known, so the advice does not allow for its error."],
        )

    def details(self) -> list[Section]:
        lives = Facts([("Life", described(model, digits=10)) for model in self.given.models])
        return [Section("Inputs", [lives, stated_inputs(self.request)])]

    def _facts(self) -> list[tuple[str, str | None]]:
        facts: list[tuple[str, str | None]] = []
        if replacement := self.answer.replacement:
            facts += [
                ("Cost per unit of time, at best", number(replacement.cost_rate)),
                ("The same, run to failure", number(replacement.run_to_failure_cost_rate)),
            ]
        if burn_in := self.answer.burn_in:
            facts += [
                ("Mission reliability after burn-in", chance(burn_in.reliability)),
                ("The same without it", chance(burn_in.reliability_without)),
                ("Units lost in burn-in", chance(burn_in.lost)),
            ]
        return facts
