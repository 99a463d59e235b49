"""Reliability without a model: a step function, and a life table."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from lifetest.results.empirical import BuildLifeTableResponse, EstimateSurvivalResponse, LifeTableRow, SurvivalStep
from lifetest_server.basics.errors import NotApplicableError
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.curves import Band, over_time
from lifetest_server.presentation.document import Chart, Column, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.presenter import Charts, Tables
from lifetest_server.presentation.subjects.sample import OfSample
from lifetest_server.presentation.wording import chance, exactness_key, headed, in_full, label, with_unit, words

Row = TypeVar("Row", SurvivalStep, LifeTableRow)
_RELIABILITY = [
    Column("reliability", "Reliability", chance),
    Column("lower", "Lower bound", chance),
    Column("upper", "Upper bound", chance),
]
_POINTWISE = "The bounds hold for each time by itself."


def _telling(rows: Sequence[Row]) -> Row:
    """The last that half the units survive. The very last often says only that all have failed."""
    return next((row for row in reversed(rows) if row.reliability >= 0.5), rows[0])


class Survival(OfSample):
    kind = "Reliability without a model"

    @cached_property
    def answer(self) -> EstimateSurvivalResponse:
        """The median follows the B-lives that were asked for, so that it has bounds too."""
        request = type(self.request)()
        request.CopyFrom(self.request)
        request.quantiles.append(0.5)
        found: EstimateSurvivalResponse = self.ask(request)
        return found

    def summary(self) -> Summary:
        found, confidence, unit = self.answer, Confidence.of(self.given), self.unit
        assert found.sample
        step = _telling(found.steps) if found.steps else None
        at = found.reliability[0] if found.reliability else step and parts.as_estimate(step, step.time)
        lead = parts.lead_estimate([], [at], unit, False) if at else None
        answer = lead.sentence(confidence) if lead else "Nothing is known of the reliability"
        if self.request.quantiles and not found.reliability:
            lead = parts.lead_estimate(found.quantiles[:-1], [], unit, True)
            reached = lead.estimate.value < math.inf or lead.estimate.lower is None
            answer = (
                lead.sentence(confidence)
                if reached
                else f"Too few failed for an estimate, but {lead.bound(confidence)}"
            )
        mean = found.restricted_mean
        figures = [
            lead.figure(confidence) if lead else None,
            confidence.figure("Median life", found.quantiles[-1], unit) if found.median is not None else None,
            confidence.figure(f"Mean life up to {with_unit(mean.time, unit, 10)}", mean, unit) if mean else None,
            parts.failures_figure(found.sample),
        ]
        return Summary(
            f"{answer}, by the {words(found.method)} estimate from {parts.size(found.sample)}.",
            figures,
            [self._estimates() if found.reliability or self.request.quantiles else self._steps()],
            found.notes,
            found.assumptions,
        )

    def charts(self) -> Charts:
        return {"reliability": self._chart}

    def tables(self) -> Tables:
        return {"results": self._steps, "estimates": self._estimates, "data": self.data_table}

    def details(self) -> list[Section]:
        return [
            Section("Steps", [self._steps()] * bool(self.answer.reliability or self.request.quantiles)),
            *super().details(),
        ]

    def _estimates(self) -> Table:
        named = [
            *parts.named_lives(self.answer.quantiles[:-1], self.unit),
            *parts.named_by_time("reliability", "Reliability at", self.answer.reliability, self.unit),
            ("restricted_mean", headed("Restricted mean life", self.unit), self.answer.restricted_mean),
        ]
        return estimate_table(named, Confidence.of(self.given))

    def _steps(self) -> Table:
        steps, confidence = self.answer.steps, Confidence.of(self.given)
        columns = [
            Column("from_time", headed("From", self.unit), in_full),
            Column("time", headed("Time", self.unit), in_full),
            Column("at_risk", "At risk"),
            Column("failures", "Failures"),
            *_RELIABILITY,
            Column("cumulative_hazard", "Cumulative hazard"),
            Column("exactness", ""),
        ]
        caption = f"{confidence}. {exactness_key(step.exactness for step in steps)}"
        return replace(Table.of(steps, columns, caption, limits.REPORT_ROWS.most), about=confidence.about())

    def _chart(self) -> Chart:
        found, data = self.answer, self.request.data
        if not found.steps:
            raise NotApplicableError("there is no step to draw")
        start = [(min(0.0, found.steps[0].time), 1.0, None, None)]
        steps = [(step.time, step.reliability, step.lower, step.upper) for step in found.steps]
        end = [(max(*data.lower, steps[-1][0]), *steps[-1][1:])]
        times, values, lower, upper = zip(*start, *steps, *end, strict=True)
        band = Band(str(Confidence.of(self.given)), lower, upper) if found.exactness else None
        subtitle = f"{label(found.method)} estimate. {parts.tally_of(data)}."
        caption = f"The share of units that survive to each age. {_POINTWISE * bool(band)}".rstrip()
        return over_time("Reliability", caption, times, values, self.unit, steps=True, band=band, subtitle=subtitle)


class LifeTable(OfSample):
    kind = "Life table"
    answer: BuildLifeTableResponse

    def summary(self) -> Summary:
        found, confidence = self.answer, Confidence.of(self.given)
        row = _telling(found.rows)
        lead = parts.lead_estimate([], [parts.as_estimate(row, row.end)], self.unit, False)
        lives = [
            Column("reliability", "Reliability", lambda share: chance(share, 8)),
            Column("time", headed("Life", self.unit)),
            Column("conservative_time", "Last edge that holds it", in_full),
        ]
        return Summary(
            f"{lead.sentence(confidence)}, by a life table of {len(found.rows):,} intervals.",
            [lead.figure(confidence), KeyFigure("Mean hazard", with_unit(found.mean_hazard, ""), "per unit of time")],
            [self._rows(), Table.of(found.lives, lives)],
            assumptions=found.assumptions,
        )

    def charts(self) -> Charts:
        return {"reliability": self._reliability, "hazard": self._hazard}

    def tables(self) -> Tables:
        return {"results": self._rows, "data": self.data_table}

    def details(self) -> list[Section]:
        return [Section("", [self.chart("hazard")]), *super().details()]

    def _rows(self) -> Table:
        rows, confidence = self.answer.rows, Confidence.of(self.given)
        columns = [
            Column("start", headed("From", self.unit), in_full),
            Column("end", headed("To", self.unit), in_full),
            Column("at_risk", "At risk"),
            Column("failures", "Failures"),
            Column("suspensions", "Suspended"),
            *_RELIABILITY,
            Column("density", ""),
            Column("hazard", "Hazard"),
            Column("exactness", ""),
        ]
        caption = f"Reliability is at each interval's end. {confidence}. {exactness_key(row.exactness for row in rows)}"
        return replace(Table.of(rows, columns, caption, limits.REPORT_ROWS.most), about=confidence.about())

    def _reliability(self) -> Chart:
        rows = self.answer.rows
        times, values = [rows[0].start, *(row.end for row in rows)], [1.0, *(row.reliability for row in rows)]
        caption = "The share of units that survive to the end of each interval."
        return over_time(
            "Reliability", caption, times, values, self.unit, subtitle=f"{parts.tally_of(self.request.data)}."
        )

    def _hazard(self) -> Chart:
        rows = self.answer.rows
        times, values = [*(row.start for row in rows), rows[-1].end], [*(row.hazard for row in rows), rows[-1].hazard]
        return over_time("Hazard", "The failure rate in each interval.", times, values, self.unit, steps=True)
