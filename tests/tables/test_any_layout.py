"""Random samples in random layouts come back right, or with a doubt or a refusal that names the cause.

The writer shares nothing with the reader, not even its word lists. Each file follows from its layout and seed.
"""

import csv
import io
import random
import re
from collections import Counter
from dataclasses import dataclass, field
from math import inf

import pytest

from lifetest import LifetestError
from tests.support.tools import quick_only
from tests.tables.files import rows_of, xlsx

FILES = 50
HEADERS = {
    "time": ["Time", "Hours", "Time (h)", "Life", "Age", "Cycles", "Time to failure", "Zeit", "Tiempo", "時間"],
    "status": ["Status", "State", "Result", "Zustand", "Estado", "État", "状态"],
    "count": ["Count", "Quantity", "Qty", "Frequency", "No. of units", "Anzahl", "Cantidad"],
    "lower": ["Lower", "From"],
    "upper": ["Upper", "To"],
    "failure times": ["Failures", "Failure times"],
    "suspension times": ["Suspensions", "Suspension times"],
    "sample size": ["Sample size"],
    "failures": ["Failures", "Fails", "Ausfälle"],
    "cumulative": ["Cumulative failures"],
    "mode": ["Failure mode"],
    "serial": ["Serial", "Serial number", "S/N", "ID", "Unit"],
    "remark": ["Remarks", "Comment", "Notes"],
    "stress": ["Temperature", "Temp (°C)", "Voltage", "Load"],
}
STATUS_WORDS = [
    ("F", "S"),
    ("Failed", "Suspended"),
    ("failure", "censored"),
    ("Exact", "Right"),
    ("ausgefallen", "zensiert"),
    ("失效", "删失"),
]
REMARKS = ["", "", "see photo", "moved to rig 2", "label torn", "checked by AB, twice", "noisy at first"]


@dataclass
class Table:
    columns: list = field(default_factory=list)  # (header, cells)
    truth: Counter = field(default_factory=Counter)  # units by (lower, upper)
    options: dict = field(default_factory=dict)
    unknown: list = field(default_factory=list)  # the columns, by header, that the reader cannot be sure of
    unknown_rows: list = field(default_factory=list)


class Writer:
    """Writes one file. With `invent`, some of its headers and words belong to no language."""

    def __init__(self, seed, invent):
        self.random = random.Random(seed)
        self.invent = invent
        self.table = Table()
        self.size = self.random.randint(4, 14)
        self.times = self.random.sample(range(40, 9000), self.size)
        if self.chance(0.5):
            self.times.sort()
        if self.chance(0.3):
            self.times = [time + 0.5 for time in self.times]
        self.failed = [True, True, False, *(self.chance(0.6) for _ in range(self.size - 3))]
        self.random.shuffle(self.failed)

    def chance(self, probability):
        return self.random.random() < probability

    def invents(self):
        return self.invent and self.chance(0.4)

    def word(self):
        return "".join(self.random.choice("bgkvzx") + self.random.choice("aeiou") for _ in range(3)).title() + "q"

    def add(self, role, cells, unknown_cells=False):
        invented = self.invents()
        header = self.word() if invented else self.random.choice(HEADERS[role])
        self.table.columns.append((header, list(cells)))
        if invented or unknown_cells:
            self.table.unknown.append(header)

    def add_units(self, bounds, counted):
        counts = [1] * len(bounds)
        if counted:
            counts = [self.random.choice([1, 1, 2, 3, 5, 12, 40]) for _ in bounds]
            counts[self.random.randrange(len(counts))] = self.random.randint(2, 9)
            self.add("count", counts)
        for ends, count in zip(bounds, counts, strict=True):
            self.table.truth[ends] += count

    def lives(self):
        return [(time, time if failed else inf) for time, failed in zip(self.times, self.failed, strict=True)]

    def complete(self):
        self.add("time", self.times)
        self.add_units([(time, time) for time in self.times], counted=False)

    def status(self, counted=False):
        invented = self.invents()
        failure, suspension = (self.word(), self.word()) if invented else self.random.choice(STATUS_WORDS)
        self.add("time", self.times)
        self.add("status", (failure if failed else suspension for failed in self.failed), invented)
        self.add_units(self.lives(), counted)

    def counts(self):
        self.status(counted=True)

    def modes(self):
        invented = self.invents()
        survivor = self.random.choice(["did not fail", "test stopped", "no defect"] if invented else ["", "none"])
        modes = (self.random.choice(["wear", "crack", "leak"]) if failed else survivor for failed in self.failed)
        self.add("time", self.times)
        self.add("mode", modes, invented)
        self.add_units(self.lives(), self.chance(0.3))

    def intervals(self):
        bounds = [
            self.random.choice([(time, time), (time, time + 250), (0, time)]) if failed else (time, inf)
            for time, failed in zip(self.times, self.failed, strict=True)
        ]
        self.add("lower", (lower for lower, _ in bounds))
        self.add("upper", ("" if upper == inf else upper for _, upper in bounds))
        self.add_units(bounds, self.chance(0.5))

    def two_lists(self):
        failures = [lower for lower, upper in self.lives() if upper < inf]
        suspensions = [lower for lower, upper in self.lives() if upper == inf]
        self.size = max(len(failures), len(suspensions))
        self.add("failure times", failures + [""] * (self.size - len(failures)))
        self.add("suspension times", suspensions + [""] * (self.size - len(suspensions)))
        self.add_units(self.lives(), counted=False)

    def read_outs(self):
        self.size = self.random.randint(3, 6)
        times = sorted(self.random.sample([24, 48, 96, 168, 250, 500, 750, 1000, 2000], self.size))
        found = [self.random.randint(0, 5) for _ in times]
        found[0], found[1] = self.random.randint(2, 5), self.random.randint(0, 1)
        units = self.random.randint(40, 240)
        self.add("time", times)
        if self.chance(0.5):
            self.add("sample size", (units - sum(found[:row]) for row in range(self.size)))
            self.add("failures", found)
        else:
            self.add("sample size", [units] * self.size)
            self.add("cumulative", (sum(found[: row + 1]) for row in range(self.size)))
        self.table.truth.update(dict(zip(zip([0, *times], times, strict=False), found, strict=True)))
        self.table.truth[times[-1], inf] = units - sum(found)

    def marks(self):
        mark = self.random.choice(["{}+", ">{}", "{}*", "-{}"])
        unknown = mark in ("{}*", "-{}")
        if unknown and not self.invent:
            self.table.options["suspension_mark"] = mark.strip("{}")
        cells = (time if failed else mark.format(time) for time, failed in zip(self.times, self.failed, strict=True))
        self.add("time", cells, unknown and self.invent)
        self.add_units(self.lives(), self.chance(0.3))

    def add_extras(self, layout):
        if layout not in ("two_lists", "read_outs") and self.chance(0.5):
            first, style = self.random.randint(1, 90000), self.random.choice(["{}", "SN-{}"])
            self.add("serial", (style.format(first + row) for row in range(self.size)))
        if self.chance(0.4):
            self.add("remark", (self.random.choice(REMARKS) for _ in range(self.size)))
        if self.chance(0.4):
            levels = [85, 105, 125] if layout != "read_outs" else [125]
            self.add("stress", (self.random.choice(levels) for _ in range(self.size)))

    def rows(self, layout):
        columns = self.table.columns
        if self.chance(0.5):
            self.random.shuffle(columns)
        headers = [header for header, _ in columns]
        body = [list(cells) for cells in zip(*(cells for _, cells in columns), strict=True)]
        blank = [""] * len(headers)
        rows = []
        if self.chance(0.3):
            rows.append([self.random.choice(["Endurance test of pump P-7", "Lab report 2024/17"]), *blank[1:]])
            rows += [blank] * self.random.randint(0, 1)
        rows.append(headers)
        if layout != "read_outs" and self.size >= 4 and self.chance(0.25):
            body[self.size // 2 : self.size // 2] = [blank, headers]
        rows += body
        summed = [place for place, (_, cells) in enumerate(columns) if place and str not in map(type, cells)]
        if summed and self.chance(0.3):
            rows += [blank] * self.random.randint(0, 1)
            invented = self.invents()
            total = [self.word() if invented else self.random.choice(["Total", "Sum", "Summe"]), *blank[1:]]
            for place in summed:
                total[place] = sum(columns[place][1])
            rows.append(total)
            if invented:
                self.table.unknown_rows.append(len(rows))
        return rows

    def write(self, layout):
        """The file, and its rows to show in a failure."""
        getattr(self, layout)()
        self.add_extras(layout)
        rows = self.rows(layout)
        if self.chance(0.1):
            return xlsx(Data=[[None if cell == "" else cell for cell in row] for row in rows]), f"xlsx of {rows}"
        separator = self.random.choice(",;\t|")
        if separator == ";":
            rows = [[re.sub(r"(?<=\d)\.(?=\d)", ",", str(cell)) for cell in row] for row in rows]
        text = io.StringIO()
        csv.writer(text, delimiter=separator, lineterminator=self.random.choice(["\n", "\r\n"])).writerows(rows)
        return text.getvalue().encode(self.random.choice(["utf-8", "utf-8-sig", "utf-16"])), text.getvalue()


def names_a_cause(table, message, rows):
    return any(f'"{header}"' in message for header in table.unknown) or bool(set(rows) & set(table.unknown_rows))


def fault(local, content, table):
    """What is wrong with the reading of one file, or None."""
    try:
        read = local.read_life_data(content, **table.options)
    except LifetestError as error:
        named = error.reason != "INTERNAL" and names_a_cause(table, error.message, [error.row])
        return None if named else f"refused without naming a cause: {error.message}"
    units = Counter()
    for lower, upper, count in rows_of(read.data):
        units[max(lower, 0), upper] += count
    doubts = [doubt.message for doubt in read.doubts]
    if units == table.truth:
        return f"a clean file raised {doubts}" if doubts and not (table.unknown or table.unknown_rows) else None
    if any(names_a_cause(table, doubt.message, doubt.rows) for doubt in read.doubts):
        return None
    return f"misread as {read.summary}, with the doubts {doubts}"


@pytest.mark.parametrize("invent", [False, True], ids=["known words", "invented words"])
@pytest.mark.parametrize(
    "layout",
    quick_only(
        ["status", "intervals"],
        ["complete", "status", "counts", "modes", "intervals", "two_lists", "read_outs", "marks"],
    ),
)
def test_a_file_is_read_rightly_or_the_cause_is_named(local, layout, invent):
    faults = []
    for seed in range(FILES):
        writer = Writer(f"{layout} {invent} {seed}", invent)
        content, shown = writer.write(layout)
        if found := fault(local, content, writer.table):
            faults.append(f"Seed {seed}: {found}\n{shown}")
    if faults:
        shortest = "\n\n".join(sorted(faults, key=len)[:5])
        pytest.fail(f"{len(faults)} of {FILES} files went wrong. The shortest:\n\n{shortest}", pytrace=False)
