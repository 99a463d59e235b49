"""What is read from the store for a report."""

from collections.abc import Sequence
from dataclasses import dataclass

from lifetest.results.runs import Event, Run


@dataclass(frozen=True)
class StoredRun:
    run: Run
    # The start of its log, or nothing where only a chart is wanted.
    events: Sequence[Event] = ()
    # From the whole log: the voids, reclassifications and failures that are not relevant, and the events they name.
    judgements: Sequence[Event] = ()
