"""The bounds of a system, a Markov model or a fault tree whose parts are known only from tests."""

from lifetest.results.diagram import SystemBounds
from lifetest_server.basics.prose import listed
from lifetest_server.presentation import limits
from lifetest_server.presentation.document import Block, Column, KeyFigure, Table
from lifetest_server.presentation.subjects import life_parts
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.wording import chance, headed

_MOST_NAMED = 4


def bounds_table(bounds: SystemBounds, unit: str) -> Table:
    timed = [estimate for estimate in bounds.reliability if estimate.time is not None]
    named = [
        *life_parts.named_by_time("reliability", "Reliability at", timed, unit),
        *(("reliability", "Reliability", it) for it in bounds.reliability if it.time is None),
        ("mttf", headed("MTTF", unit), bounds.mttf),
        ("availability", "Availability", bounds.availability),
        ("fraction", "Chance of the top event", bounds.probability),
    ]
    confidence = Confidence.of(bounds)
    caption = f"{confidence}, which are on the cautious side with few failures."
    return estimate_table(named, confidence, caption, exactness="approximate")


def bounds_blocks(bounds: SystemBounds | None, unit: str) -> list[Block]:
    if bounds is None:
        return []
    columns = [
        Column("parts", "The test of", str),
        Column("failures", "Its failures"),
        Column("narrowing", "Knowing it would narrow the bounds by", lambda share: chance(share, 2)),
    ]
    rows = [
        [
            listed([*it.parts[:_MOST_NAMED], *["others"] * bool(it.parts[_MOST_NAMED:])]),
            it.failures,
            round(it.narrowing, 2),
        ]
        for it in bounds.tests
    ]
    return [bounds_table(bounds, unit), Table(columns, rows, most_shown=limits.REPORT_ROWS.most) if rows[1:] else None]


def next_test(bounds: SystemBounds | None) -> KeyFigure | None:
    if bounds is None:
        return None
    sharing = next((it.parts for it in bounds.tests if bounds.test_next in it.parts), [])
    # Copies of one part have its name and a number.
    others = [name for name in sharing if name.partition("#")[0] != bounds.test_next.partition("#")[0]]
    remark = f", with {others[0] if len(others) == 1 else 'others'} of the same test" if others else ""
    return KeyFigure("Test next", bounds.test_next, f"to narrow the bounds most{remark}")
