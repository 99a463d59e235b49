"""The parts of a report that describe life data and a distribution fitted to them."""

from collections.abc import Iterator, Mapping, Sequence

from lifetest.results.common import Estimate
from lifetest.results.life_data import Sample
from lifetest.v1 import life_data_pb2
from lifetest_server.reports import limits
from lifetest_server.reports.document import Column, Facts, Fingerprint, Table
from lifetest_server.reports.studies.estimates import Named
from lifetest_server.reports.wording import b_life, headed, in_full, label, with_unit

USUAL_QUANTILES = (0.01, 0.05, 0.1, 0.5)
INDEPENDENCE = "Units fail independently, and a unit's suspension says nothing about how soon it would have failed."

_TIMES = {"scale", "mean", "median", "sd", "location", "threshold"}
_STOP_RULES = {
    "complete": "every unit ran to failure",
    "time": "at a fixed time",
    "failures": "at a fixed number of failures",
    "time_or_failures": "at a time or a number of failures",
    "inspections": "failures were found at inspections",
    "random": "units left at various times",
}


def sample_facts(sample: Sample, data: life_data_pb2.LifeData) -> Facts:
    stopping = data.stopping
    rule = _STOP_RULES.get(sample.stop_rule or "", "")
    return Facts(
        [
            ("Units", in_full(sample.units)),
            ("Failures", in_full(sample.failures)),
            ("Suspensions", in_full(sample.suspensions)),
            ("Unit of time", sample.time_unit),
            ("How the test stopped", rule and rule + " (assumed from the rows)" * sample.stop_rule_assumed),
            ("Time limit", with_unit(stopping.time or None, sample.time_unit, 10)),
            ("Failure limit", with_unit(stopping.failures or None, "")),
            ("Further inspections", "; ".join(map(in_full, stopping.inspection_times))),
        ]
    )


def data_table(data: life_data_pb2.LifeData, extra: Sequence[tuple[Column, Sequence[object]]] = ()) -> Table:
    filled = [
        (Column("lower", headed("Working at", data.time_unit), in_full), data.lower),
        (Column("upper", headed("Failed by", data.time_unit), in_full), data.upper),
        *([(Column("count", "Units", in_full), data.count)] if data.count else []),
        *([(Column("entry", "Observed from", in_full), data.entry)] if data.entry else []),
        *extra,
    ]
    rows = list(zip(*(values for _, values in filled), strict=True))
    caption = "Equal times are a failure, and ∞ marks a suspension."
    return Table([column for column, _ in filled], rows, caption, limits.REPORT_ROWS.most)


def data_fingerprint(table: Table) -> Fingerprint:
    return Fingerprint("the data as CSV", table.sha256())


def named_parameters(parameters: Mapping[str, Estimate], unit: str) -> Iterator[Named]:
    for name, estimate in parameters.items():
        yield name, headed(label(name), unit if name in _TIMES else ""), estimate


def named_lives(quantiles: Sequence[Estimate], unit: str) -> Iterator[Named]:
    for life in quantiles:
        yield "quantiles", headed(f"{b_life(life.probability or 0)} life", unit), life


def named_by_time(name: str, phrase: str, estimates: Sequence[Estimate], unit: str) -> Iterator[Named]:
    for estimate in estimates:
        yield name, f"{phrase} {with_unit(estimate.time, unit, 10)}", estimate
