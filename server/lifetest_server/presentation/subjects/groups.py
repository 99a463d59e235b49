"""Groups compared: on one plot, by their B-lives and the ratios of those, and by tests."""

from collections.abc import Sequence
from functools import cached_property

from lifetest.results.empirical import CompareGroupsResponse, LifeRatio
from lifetest.v1 import empirical_pb2, fitting_pb2
from lifetest_server.presentation import limits
from lifetest_server.presentation.document import Column, Fingerprint, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects import shared_plot
from lifetest_server.presentation.subjects.analysis import Analysis
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.goodness import chi_square_table
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import b_life, in_full, p_value, words

_QUANTILES = (0.1, 0.5)
_MOST_FIGURES = 3


class Groups(Presenter):
    kind = "Groups compared"

    @cached_property
    def found(self) -> CompareGroupsResponse:
        request = empirical_pb2.CompareGroupsRequest()
        request.CopyFrom(self.request)
        request.quantiles[:] = self.request.quantiles or _QUANTILES
        found: CompareGroupsResponse = self.ask(request)
        return found

    @property
    def unit(self) -> str:
        return str(self.request.groups[0].data.time_unit)

    @property
    def _family(self) -> str:
        return str(self.given.distribution or "weibull")

    def summary(self) -> Summary:
        found, confidence = self.found, Confidence.of(self.given)
        lives = [(g.name, parts.lead_estimate(g.quantiles, [], self.unit, True)) for g in found.groups if g.quantiles]
        figures = [confidence.figure(f"{name}: {it.name}", it.estimate, it.unit) for name, it in lives]
        headline = found.summary
        if len(found.groups) == 2 and found.ratios:
            fraction = lives[0][1].estimate.probability
            lead = next(it for it in found.ratios if it.ratio and it.ratio.probability == fraction)
            headline = f"{_about_ratio(lead, confidence)} Over all ages: {found.summary[0].lower()}{found.summary[1:]}"
            figures.append(confidence.figure(f"Ratio, {lead.group} over {lead.reference}", lead.ratio))
        elif len(figures) > _MOST_FIGURES:
            figures = [KeyFigure("Groups", in_full(len(found.groups)))]
        if found.log_rank and found.log_rank.p_value is not None:
            figures.append(KeyFigure("Log-rank p", p_value(found.log_rank.p_value)))
        results, step = [self._estimates(parameters=False), self._ratios()], found.assumed_resolution
        return Summary(headline, figures, results, found.notes, found.assumptions, rounding_step=step)

    def charts(self) -> Charts:
        options = fitting_pb2.FitOptions(
            distribution=self.request.distribution, confidence=self.given.confidence, sides=self.request.sides
        )
        fits = [Analysis(fitting_pb2.FitRequest(data=g.data, options=options), self.ask) for g in self.request.groups]
        return {"probability": lambda: shared_plot.of_fits([group.name for group in self.found.groups], fits)}

    def tables(self) -> Tables:
        return {"estimates": self._estimates, "ratios": self._ratios, "fit_tests": self._tests, "data": self._rows}

    def details(self) -> list[Section]:
        pairs = [
            Column("first", "Group", str),
            Column("second", "Against", str),
            Column("adjusted_p_value", "p-value", p_value),
        ]
        caption = "The log-rank test of each pair, after Holm's correction for testing them all."
        observed = parts.observation_facts(self.request.groups[0].data)
        return [
            Section("Parameters", [self._estimates(lives=False)]),
            Section("Tests", [self._tests(), Table.of(self.found.pairs, pairs, caption, limits.REPORT_ROWS.most)]),
            Section("Inputs", [observed, stated_inputs(self.request)]),
            Section("Data", [self._rows()]),
        ]

    def fingerprint(self) -> Fingerprint:
        return parts.data_fingerprint(self._rows())

    def _estimates(self, lives: bool = True, parameters: bool = True) -> Table:
        confidence = Confidence.of(self.given)
        named = [
            (name, f"{group.name}: {text}", estimate)
            for group in self.found.groups
            for name, text, estimate in (
                *parts.named_lives(group.quantiles * lives, self.unit),
                *parts.named_parameters(group.parameters if parameters else {}, self.unit),
            )
        ]
        return estimate_table(
            named, confidence, f"Each group's own {words(self._family)} fit. {confidence}.", self._family
        )

    def _ratios(self) -> Table:
        confidence = Confidence.of(self.given)
        named = [
            ("ratio", f"{b_life(it.ratio.probability or 0)} life, {it.group} over {it.reference}", it.ratio)
            for it in self.found.ratios
            if it.ratio
        ]
        return estimate_table(named, confidence, f"Ratios of life. {confidence}, for each by itself.", self._family)

    def _tests(self) -> Table:
        tests = (
            ("One life for all, by the log-rank test", self.found.log_rank),
            (f"One {words(self._family)} distribution for all, by likelihood ratio", self.found.likelihood_ratio),
        )
        return chi_square_table([(text, test) for text, test in tests if test], "", self._family)

    def _rows(self) -> Table:
        names: Sequence[str] = [group.name for group in self.found.groups]
        return shared_plot.joint_data(names, [group.data for group in self.request.groups])


def _about_ratio(lead: LifeRatio, confidence: Confidence) -> str:
    ratio = lead.ratio
    assert ratio and ratio.lower is not None and ratio.upper is not None
    life = f"{b_life(ratio.probability or 0)} life"
    group, reference = (f"group {name}" if name[:1].isdigit() else name for name in (lead.group, lead.reference))
    size = f"{confidence.phrase(ratio)} times that of {reference}"
    verdict = "longer" if ratio.lower > 1 else "shorter" if ratio.upper < 1 else ""
    shown = f"so it is shown to be {verdict}" if verdict else "so a difference in it is not shown"
    return f"The {life} of {group} is {size}, {shown}."
