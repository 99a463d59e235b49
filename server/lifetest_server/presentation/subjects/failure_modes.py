"""An FMEA worksheet."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from lifetest.results.failure_modes import AnalyzeFailureModesResponse, RankedMode
from lifetest_server.presentation import limits
from lifetest_server.presentation.charts.diagnosis import criticality_matrix, pareto
from lifetest_server.presentation.document import Chart, Column, KeyFigure, Section, Summary, Table
from lifetest_server.presentation.inputs import stated_inputs, stated_table
from lifetest_server.presentation.subjects.presenter import Charts, Presenter, Tables
from lifetest_server.presentation.wording import chance, in_full

_LEADING = 10
_RANKS = "Rank A calls for a quantitative study, B invites one, C needs a qualitative one, and D nothing."
# Standards number them from either end, so a bare 4 could be read as the mildest.
_CATEGORIES = ("minor", "marginal", "critical", "catastrophic")
_FACTORS = [
    Column("rate", "Failure rate"),
    Column("share", "Mode share"),
    Column("effect_probability", "Effect probability"),
    Column("quantity", "Quantity"),
    Column("operating_time", "Operating time"),
]
_COLUMNS = [
    Column("row", "Row", str),
    Column("name", "Failure mode", str),
    Column("cause", "Cause", str),
    Column("severity", "S"),
    Column("occurrence", "O"),
    Column("detection", "D"),
    Column("rpn", "RPN"),
    Column("rank", "Rank", str),
    Column("flagged", "Flag", lambda flagged: "severe" * flagged),
    Column("criticality", "Criticality"),
    Column("action", "Action", str),
    Column("rpn_after", "RPN after"),
]


class FailureModes(Presenter):
    kind = "Failure modes and effects"
    signatories = ("Prepared by", "Reviewed by")
    answer: AnalyzeFailureModesResponse

    @cached_property
    def _modes(self) -> list[RankedMode]:
        return self.answer.modes

    @cached_property
    def _order(self) -> list[int]:
        """The flagged rows first."""
        by_criticality = sorted(range(len(self._modes)), key=lambda at: -(self._modes[at].criticality or 0.0))
        places = dict.fromkeys([*self.answer.by_rpn, *self.answer.by_rank, *by_criticality])
        return sorted(places, key=lambda at: not self._modes[at].flagged)

    @cached_property
    def _labels(self) -> list[str]:
        """The rows of one mode are told apart by their causes or effects."""
        uses = Counter(it.name for it in self._modes)
        details = (given.cause or given.effect for given in self.request.modes)
        pairs = zip(self._modes, details, strict=True)
        return [f"{it.name} ({detail})" if uses[it.name] > 1 and detail else it.name for it, detail in pairs]

    @cached_property
    def _categories(self) -> list[str]:
        if not self.request.matrix:
            return list(_CATEGORIES)
        top = len(self.answer.matrix[0].ranks)
        return [*map(str, range(1, top)), f"{top} (worst)"]

    @property
    def _basis(self) -> str:
        return "RPN" if self.answer.by_rpn else "rank" if self.answer.by_rank else "criticality"

    def summary(self) -> Summary:
        found, modes = self.answer, self._modes
        top, rank = modes[found.by_rpn[0]] if found.by_rpn else None, found.rank_order[0]
        later = (
            max((it.rpn_after or it.rpn or 0 for it in modes), default=0) if any(it.rpn_after for it in modes) else None
        )
        checked = self.request.observed or self.request.run_ids
        figures = [
            KeyFigure("Flagged for severity", in_full(sum(it.flagged for it in modes)), f"of {len(modes):,} rows"),
            top
            and KeyFigure("Highest RPN", in_full(top.rpn or 0), f"highest after the actions: {later}" * bool(later)),
            KeyFigure(f"In rank {rank}", in_full(sum(it.rank == rank for it in modes))) if found.by_rank else None,
            KeyFigure("Seen, but missing", in_full(len(found.missing))) if checked else None,
        ]
        categories = [
            Column("category", "Category", lambda number: self._categories[number - 1]),
            Column("criticality", "Expected effects"),
            Column("probability", "Chance of any", chance),
        ]
        missing = [Column("mode", "Seen, but not in the worksheet", str), Column("failures", "Failures")]
        cut = f" These are the first {_LEADING}." * (len(modes) > _LEADING)
        results = [
            self._table(
                self._order[:_LEADING],
                f"The flagged rows first, then by {self._basis}.{cut}",
                ("cause", "action", "row"),
            ),
            Table.of(found.categories, categories, "Criticality in the mission, from the worst category."),
            Table.of(found.missing, missing, most_shown=limits.REPORT_ROWS.most),
        ]
        explained = [_RANKS] * bool(found.by_rank and not self.request.matrix)
        return Summary(found.summary, figures, results, [*found.notes, *explained], found.assumptions)

    def charts(self) -> Charts:
        scored = any(it.severity and it.occurrence for it in self.request.modes)
        bars = self.answer.by_rpn or self.answer.categories
        return ({"pareto": self._pareto} if bars else {}) | (
            {"criticality_matrix": self._matrix} if self.answer.by_rank or scored else {}
        )

    def tables(self) -> Tables:
        return {"results": lambda: self._table(self._order)}

    def details(self) -> list[Section]:
        request = self.request
        return [
            Section("", [self.chart(kind) for kind in list(self.charts())[1:]]),
            Section("All rows", [self._table(self._order)]),
            Section("Criticality", [self._factors()]),
            Section(
                "Inputs",
                [stated_inputs(request), *map(stated_table, (request.matrix, request.observed, request.parts))],
            ),
        ]

    def _table(self, places: Sequence[int], caption: str = "", left_out: Sequence[str] = ()) -> Table:
        given = self.request.modes

        def row(at: int) -> dict[str, Any]:
            own = {
                name: getattr(given[at], name) or None
                for name in ("cause", "action", "severity", "occurrence", "detection")
            }
            ranked = {
                name: getattr(self._modes[at], name)
                for name in ("name", "rpn", "rank", "flagged", "criticality", "rpn_after")
            }
            label = {"name": self._labels[at]} if "cause" in left_out else {}
            return own | ranked | label | {"row": given[at].row or at + 1}

        rows = list(map(row, places))
        columns = [it for it in _COLUMNS if it.name not in left_out and any(row[it.name] for row in rows)]
        return Table(columns, [[row[it.name] for it in columns] for row in rows], caption, limits.REPORT_ROWS.most)

    def _factors(self) -> Table | None:
        """What each criticality is the product of, so that a reviewer can check it."""
        if not self.answer.categories:
            return None
        rated = [
            (given, it) for given, it in zip(self.given.modes, self._modes, strict=True) if it.criticality is not None
        ]
        factors = [column for column in _FACTORS if any(getattr(given, column.name) is not None for given, _ in rated)]
        rows = [[it.name, *(getattr(given, column.name) for column in factors), it.criticality] for given, it in rated]
        caption = "The product of these, with the mission time where a row has no time."
        caption += " A rate that is not shown is from the parts list or a fit." * any(
            it.rate is None for it, _ in rated
        )
        columns = [Column("name", "Failure mode", str), *factors, Column("criticality", "Criticality")]
        return Table(columns, rows, caption, limits.REPORT_ROWS.most)

    def _pareto(self) -> Chart:
        named = list(zip(self._labels, self._modes, strict=True))
        if self.answer.by_rpn:
            ranked = [named[at] for at in self.answer.by_rpn]
            return pareto(
                "Risk priority number", [(name, it.rpn or 0, it.rpn_after, it.flagged) for name, it in ranked]
            )
        # The further causes of a mode repeat its criticality, which the running share must not add again.
        once = dict.fromkeys(
            (it.name, it.criticality, None, it.flagged) for it in self._modes if it.criticality is not None
        )
        bars = list(once)
        return pareto("Criticality", sorted(bars, key=lambda bar: -bar[1]))

    def _matrix(self) -> Chart:
        found = self.answer
        if not found.by_rank:
            scores = range(1, (self.given.top_score or 10) + 1)
            pairs = Counter((it.occurrence, it.severity) for it in self.request.modes)
            cells = [
                [(pairs[often, bad], "", (often * bad) ** 0.5 / len(scores)) for bad in scores]
                for often in reversed(scores)
            ]
            caption = "The number of rows with each pair of scores. The shades only follow their product."
            return criticality_matrix(
                [str(score) for score in reversed(scores)],
                [*map(str, scores)],
                cells,
                ("Severity", "Occurrence"),
                caption,
            )
        counts, order = Counter((it.frequency, it.category) for it in self._modes), found.rank_order
        cells = [
            [
                (counts[row.frequency, at], rank, 1 - order.index(rank) / max(len(order) - 1, 1))
                for at, rank in enumerate(row.ranks, start=1)
            ]
            for row in found.matrix
        ]
        names = ("Category", "Frequency")
        return criticality_matrix(
            [row.frequency for row in found.matrix],
            self._categories,
            cells,
            names,
            "The number of rows in each cell, and its rank.",
        )
