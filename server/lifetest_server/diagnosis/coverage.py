"""The fault dictionary: what a set of tests detects and tells apart."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import counted, percent
from lifetest_server.diagnosis.fault_table import ONE_FAULT, Fault, FaultTable, FaultTest, SignalLink
from lifetest_server.diagnosis.probes import fewest_to_detect, fewest_to_separate


@dataclass(frozen=True)
class Signature:
    fault: str
    results: str
    failing: list[str]


@dataclass(frozen=True)
class FaultGroup:
    faults: list[str]


@dataclass(frozen=True)
class ProbeSet:
    tests: list[str]
    exact: bool
    at_least: int


@dataclass(frozen=True)
class Coverage:
    summary: str
    tests: list[str]
    signatures: list[Signature]
    unseen: list[str]
    groups: list[FaultGroup]
    by_count: float
    by_rate: float | None
    by_probability: float | None
    isolation: float
    to_detect: ProbeSet
    to_locate: ProbeSet
    to_do_both: ProbeSet
    notes: list[str]
    assumptions: list[str]


def analyze_coverage(
    faults: Sequence[Fault] = (),
    tests: Sequence[FaultTest] = (),
    links: Sequence[SignalLink] = (),
    time: float | None = None,
) -> Coverage:
    table = FaultTable.of(faults, tests, links)
    seen = np.asarray(table.fails.any(axis=1))
    groups = table.groups(np.flatnonzero(seen).tolist())
    # A chance of its own counts as the rate that would give it.
    rates = np.log1p(table.weights) if table.measure == "probability" else table.weights
    detected, whole, by_probability = float(rates[seen].sum()), float(rates.sum()), None
    if time is not None and table.measure != "rate":
        raise InvalidInputError("needs a rate for each fault", "time")
    if time is not None or table.measure == "probability":
        span = 1.0 if time is None else checks.positive(time, "time")
        by_probability = math.expm1(-detected * span) / math.expm1(-whole * span)
    distinct = table.fails[[group[0] for group in groups]]
    with_sound = np.vstack((distinct, np.zeros(len(table.tests), dtype=bool)))
    detect, locate, both = (
        ProbeSet([table.tests[at] for at in it.tests], len(it.tests) == it.at_least, it.at_least)
        for it in (fewest_to_detect(distinct), fewest_to_separate(distinct), fewest_to_separate(with_sound))
    )
    alone = [group[0] for group in groups if not group[1:]]
    by_rate = f", or {percent(detected / whole)} by {table.measure}" * bool(table.measure and not seen.all())
    notes = ["A set that is not marked as the fewest is a greedy one, since the table is too hard to prove it."]
    needed = f"{counted(len(both.tests), 'test')} of the {len(table.tests):,} would do as much."
    needed = needed if len(both.tests) < len(table.tests) else "That takes all of them."
    return Coverage(
        f"The tests detect {seen.sum():,} of {counted(len(seen), 'fault')}{by_rate}, and tell {len(alone):,} from all "
        f"others. {needed}",
        table.tests,
        [
            Signature(name, "".join("PF"[it] for it in row), list(compress(table.tests, row)))
            for name, row in zip(table.faults, table.fails.tolist(), strict=True)
        ],
        list(compress(table.faults, ~seen)),
        [FaultGroup([table.faults[at] for at in group]) for group in groups],
        float(seen.mean()),
        detected / whole if table.measure else None,
        by_probability,
        min(float(rates[alone].sum()) / detected, 1.0) if detected else 0.0,
        detect,
        locate,
        both,
        notes * (not all(it.exact for it in (detect, locate, both))),
        [ONE_FAULT, *["A faulty block spoils the output of every block downstream."] * bool(links)],
    )
