"""Plans side by side, or fits on one plot."""

from collections.abc import Sequence
from functools import partial

from lifetest.results.plan import Plan
from lifetest.v1 import empirical_pb2, reports_pb2
from lifetest_server.basics.errors import InvalidInputError, NotApplicableError, within
from lifetest_server.basics.prose import listed
from lifetest_server.presentation import plan_terms as terms
from lifetest_server.presentation.charts.operation import expected_time, length_to_verdict, operating_characteristic
from lifetest_server.presentation.document import Block, Column, KeyFigure, Section, SideBySide, Summary, Table
from lifetest_server.presentation.subjects import life_parts, plan_parts, shared_plot
from lifetest_server.presentation.subjects.analysis import Analysis
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.groups import Groups
from lifetest_server.presentation.subjects.presenter import Ask, Charts, Presenter, Tables
from lifetest_server.presentation.subjects.registry import presenter_of
from lifetest_server.presentation.wording import chance, headed, in_full, label, with_unit

_MOST_FIGURES = 4


def compared(request: reports_pb2.Comparison, ask: Ask) -> Presenter:
    kinds = [subject.WhichOneof("request") or "" for subject in request.subjects]
    if len(kinds) < 2:
        raise InvalidInputError(f"give at least two, got {len(kinds)}", "subjects")
    if request.names and len(request.names) != len(kinds):
        raise InvalidInputError(f"give one for each of the {len(kinds)} subjects, or none", "names")
    if set(kinds) == {"fit"}:
        return _as_groups(request, ask) or Fits(request, ask)
    if not all(kind.startswith("plan_") or kind == "evaluate_plan" for kind in kinds):
        raise NotApplicableError("only plans, or only fits, can be compared; give one subject", "subjects")
    return Plans(request, ask)


def _as_groups(request: reports_pb2.Comparison, ask: Ask) -> Groups | None:
    """Separate samples that are fitted alike have ratios and tests too."""
    fits = [subject.fit for subject in request.subjects]
    options = fits[0].options
    plain = {field.name for field, _ in options.ListFields()} <= {"distribution", "quantiles", "confidence", "sides"}
    separate = len({(tuple(fit.data.lower), tuple(fit.data.upper)) for fit in fits}) == len(fits)
    if not (plain and separate and all(fit.options == options for fit in fits)):
        return None
    names = request.names or [f"Sample {place + 1}" for place in range(len(fits))]
    groups = [empirical_pb2.Group(name=name, data=fit.data) for name, fit in zip(names, fits, strict=True)]
    stated = {field.name: value for field, value in options.ListFields()}
    return Groups(empirical_pb2.CompareGroupsRequest(groups=groups, **stated), ask)


def _names(given: Sequence[str], usual: Sequence[str]) -> list[str]:
    names = [own or default for own, default in zip(given or usual, usual, strict=True)]
    return names if len(set(names)) == len(names) else [f"{place}. {name}" for place, name in enumerate(names, 1)]


class Plans(Presenter):
    kind = "Plans compared"

    def __init__(self, request: reports_pb2.Comparison, ask: Ask) -> None:
        super().__init__(request, ask)
        self._plans: list[Plan] = []
        for place, subject in enumerate(request.subjects, start=1):
            with within(f"subjects[{place}]"):
                plan = getattr(presenter_of(getattr(subject, subject.WhichOneof("request") or ""), ask), "plan", None)
                if plan is None:
                    raise NotApplicableError("this plan has no operating characteristic of the others' kind")
                self._plans.append(plan)
        if len({(terms.level_heading(plan), terms.total_heading(plan)) for plan in self._plans}) > 1:
            problem = "these plans differ in their unit of time, their shape, or in counting trials"
            raise NotApplicableError(problem, "subjects")
        self._names = _names(request.names, [terms.plan_name(plan) for plan in self._plans])

    def summary(self) -> Summary:
        first, named = self._plans[0], list(zip(self._names, self._plans, strict=True))
        unit = "trials" if terms.counts_trials(first) else terms.total_unit(first)
        lengths = {name: length_to_verdict(plan.at_acceptable) for name, plan in named if plan.at_acceptable}
        same_need = len({(terms.levels_of(plan)) for plan in self._plans}) == 1
        headline = f"These {len(named)} plans tell different levels apart, so compare them by their curves."
        figures = []
        if same_need and lengths and not terms.has_shape(first):
            best, worst = min(lengths, key=lengths.__getitem__), max(lengths, key=lengths.__getitem__)
            headline = (
                f"For a good product, “{best}” decides soonest: after {with_unit(lengths[best], unit)} on average, "
                f"against {with_unit(lengths[worst], unit)} for “{worst}”."
            )
            if best == worst:
                headline = f"For a good product, each plan decides after {with_unit(lengths[best], unit)} on average."
            figures = [KeyFigure(name, with_unit(it, unit), "on average, if good") for name, it in lengths.items()]
        elif same_need:
            headline = f"These {len(named)} plans are for one requirement; the table has their risks and durations."
        warnings = [plan_parts.excess_warning(plan, name) for name, plan in named]
        assumptions = [claim for plan in self._plans for claim in plan.assumptions]
        return Summary(headline, figures[:_MOST_FIGURES], [self._table()], assumptions=assumptions, warnings=warnings)

    def charts(self) -> Charts:
        return {
            "operating_characteristic": partial(operating_characteristic, self._plans, self._names),
            "expected_time": partial(expected_time, self._plans, self._names),
        }

    def main_chart(self) -> Block:
        return SideBySide([self.chart(kind) for kind in self.charts()])

    def tables(self) -> Tables:
        return {"results": self._table}

    def details(self) -> list[Section]:
        return [
            Section(name, [plan.rule, plan_parts.risk_table(plan), plan_parts.printed_boundaries(plan)])
            for name, plan in zip(self._names, self._plans, strict=True)
        ]

    def _table(self) -> Table:
        first = self._plans[0]
        trials, timed = terms.counts_trials(first), not (terms.counts_trials(first) or terms.has_shape(first))
        length = "Mean trials" if trials else headed("Mean total time", first.time_unit)
        columns = [
            Column("plan", "Plan", str),
            Column("units", "Most trials" if trials else "Units" * any(plan.units for plan in self._plans), in_full),
            Column("duration", headed("Duration", first.time_unit) * any(p.duration for p in self._plans), terms.limit),
            Column("total_time", headed("Most total time", first.time_unit) * timed, terms.limit),
            Column("reject_failures", "Failures that always reject"),
            Column("producer_risk", "Producer's risk", chance),
            Column("consumer_risk", "Consumer's risk", chance),
            Column("expected_if_acceptable", f"{length}, if good" * (trials or timed)),
            Column("expected_if_rejectable", f"{length}, if bad" * (trials or timed)),
        ]
        rows = [
            [
                *(name, plan.units, terms.as_ruled(plan, plan.duration), terms.as_ruled(plan, plan.total_time)),
                *(plan.reject_failures, plan.producer_risk, plan.consumer_risk),
                *(point and length_to_verdict(point) for point in (plan.at_acceptable, plan.at_rejectable)),
            ]
            for name, plan in zip(self._names, self._plans, strict=True)
        ]
        return Table(columns, rows, "The risks are the true ones. Each test is taken to stop at its verdict.")


class Fits(Presenter):
    """Of one sample, or with different options, so they have no ratio with bounds."""

    kind = "Fits compared"

    def __init__(self, request: reports_pb2.Comparison, ask: Ask) -> None:
        super().__init__(request, ask)
        self._fits = [Analysis(subject.fit, ask) for subject in request.subjects]
        self._names = _names(request.names, [label(fit.family) for fit in self._fits])
        self._unit = self._fits[0].request.data.time_unit
        levels = {Confidence.of(fit.fit.bounds) for fit in self._fits}
        if len(levels) > 1 or any(fit.request.data.time_unit != self._unit for fit in self._fits):
            raise NotApplicableError("these fits differ in their unit of time, confidence or sides", "subjects")
        self._confidence = levels.pop()

    def summary(self) -> Summary:
        fits = [analysis.fit for analysis in self._fits]
        leads = [life_parts.lead_estimate(fit.quantiles, [], self._unit, True) for fit in fits]
        named = list(zip(self._names, leads, strict=True))
        said = [f"{name} gives a {it.name} of {with_unit(it.estimate.value, it.unit)}" for name, it in named]
        return Summary(
            f"{listed(said)}.",
            [self._confidence.figure(f"{name}: {it.name}", it.estimate, it.unit) for name, it in named][:_MOST_FIGURES],
            [self._estimates()],
            ["A ratio with bounds needs separate samples, fitted alike.", *(n for fit in fits for n in fit.notes)],
            [claim for fit in fits for claim in fit.assumptions],
        )

    def charts(self) -> Charts:
        return {"probability": partial(shared_plot.of_fits, self._names, self._fits)}

    def tables(self) -> Tables:
        return {"estimates": self._estimates, "data": self._rows}

    def details(self) -> list[Section]:
        return [Section("Data", [self._rows()])]

    def _estimates(self) -> Table:
        named = [
            (quantity, f"{name}: {text}", estimate)
            for name, analysis in zip(self._names, self._fits, strict=True)
            for quantity, text, estimate in life_parts.named_estimates(analysis.fit)
        ]
        return estimate_table(named, self._confidence, family=" ".join(dict.fromkeys(fit.family for fit in self._fits)))

    def _rows(self) -> Table:
        return shared_plot.joint_data(self._names, [fit.request.data for fit in self._fits])
