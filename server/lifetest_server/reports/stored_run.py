"""What is read from the store for a report."""

from dataclasses import dataclass

from lifetest.results.runs import Event, Run


@dataclass(frozen=True)
class StoredRun:
    run: Run
    # The start of its log, or nothing where only a chart or a table is wanted.
    events: list[Event]
    # On the test clock, for a plan that ends by that clock and not by the total time.
    failure_times: list[float]
