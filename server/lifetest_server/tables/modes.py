"""A column of failure modes, in which a unit that did not fail has a blank or a word that says so."""

import numpy as np

from lifetest_server.basics.arrays import Floats, Integers
from lifetest_server.tables.doubts import Meanings
from lifetest_server.tables.grid import listed, quoted
from lifetest_server.tables.status import Status, hints_at_survival, listed_keys, names_no_mode, status_key, status_of
from lifetest_server.tables.table import Column, Table


def read_modes(table: Table, column: Column) -> Status:
    failures, suspensions = _stated(table, column)
    kinds = {}
    for cell in dict.fromkeys(column.cells):
        key = status_key(cell)
        kinds[cell] = "suspension" if key in suspensions or (names_no_mode(cell) and key not in failures) else "failure"
    return status_of(column, kinds)


def doubt_modes(table: Table, column: Column, ages: Floats, source: Integers) -> None:
    """A mode may be none: by its words, or because it belongs to just the units that reached the last time."""
    stated = set[str]().union(*_stated(table, column))
    modes = [cell for cell in column.sample[:200] if not names_no_mode(cell) and status_key(cell) not in stated]
    cells, last = np.array(column.cells, dtype=object)[source], ages == ages.max()
    at_end = set(cells[last]) - set(cells[~last]) if 1 < last.sum() < len(last) and len(set(cells[last])) == 1 else ()
    if unsure := [cell for cell in modes if hints_at_survival(cell) or cell in at_end]:
        named = {"mode_column": table.reference(column)}
        meanings: Meanings = [("those units failed", named | {"failure_values": unsure})]
        meanings.append(("they did not fail", named | {"suspension_values": unsure}))
        for cell in unsure if 1 < len(unsure) <= 4 else ():
            split = {"suspension_values": [cell], "failure_values": [other for other in unsure if other != cell]}
            meanings.append((f"only {quoted(cell)} means a survivor", named | split))
        table.doubt(f"In {column}, {listed([*map(quoted, unsure)], 4)} was taken as a failure.", meanings, column)


def _stated(table: Table, column: Column) -> tuple[set[str], set[str]]:
    return listed_keys(table.options.failure_values, column), listed_keys(table.options.suspension_values, column)
