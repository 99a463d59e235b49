"""A criticality matrix: a rank for each class of frequency and each category of severity."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import listed
from lifetest_server.diagnosis import limits
from lifetest_server.diagnosis.matrix_direction import is_worst_first, milder_and_worse

# With MIL-STD-1629A's names and letters for the same five classes.
_DEFAULT = {
    ("frequent", "a"): "CAAA",
    ("probable", "reasonably probable", "b"): "CBAA",
    ("possible", "occasional", "c"): "DBBA",
    ("rare", "remote", "d"): "DCBA",
    ("improbable", "extremely unlikely", "e"): "DCCB",
}


@dataclass(frozen=True)
class MatrixRow:
    frequency: str = ""
    ranks: Sequence[str] = ()


def key_of(name: str) -> str:
    """Names are the same whatever their case and spacing."""
    return " ".join(name.casefold().split())


@dataclass(frozen=True)
class Matrix:
    rows: Sequence[MatrixRow]
    by_name: dict[str, MatrixRow]
    order: Sequence[str]
    notes: Sequence[str] = ()

    @classmethod
    def of(cls, rows: Sequence[MatrixRow], order: Sequence[str]) -> "Matrix":
        if not rows:
            checks.unused("without a matrix", rank_order=order or None)
            usual = {names: MatrixRow(names[0], list(ranks)) for names, ranks in _DEFAULT.items()}
            return cls(
                list(usual.values()), {name: row for names, row in usual.items() for name in names}, list("ABCD")
            )
        limits.MATRIX.check(max(len(rows), len(rows[0].ranks)), "matrix")
        by_name = dict[str, MatrixRow]()
        for at, row in enumerate(rows):
            if not row.frequency.strip() or by_name.setdefault(key_of(row.frequency), row) is not row:
                raise InvalidInputError("each row needs a name of its own", f"matrix[{at + 1}].frequency")
            if not row.ranks or len(row.ranks) != len(rows[0].ranks) or not all(row.ranks):
                raise InvalidInputError("each row needs a rank in each category", f"matrix[{at + 1}].ranks")
        ranks = list(dict.fromkeys(rank for row in rows for rank in row.ranks))
        if order and sorted(order) != sorted(ranks):
            raise InvalidInputError(f"must list each of the matrix's ranks once: {listed(ranks)}", "rank_order")
        table = [row.ranks for row in rows]
        worst_first = is_worst_first([row.frequency for row in rows], table, order)
        if worst_first:
            rows = [MatrixRow(row.frequency, row.ranks[::-1]) for row in rows]
        order = order or _by_urgency(rows)
        notes = {
            True: ["Your matrix begins with the worst category, as its labels show, so its columns were reversed."],
            False: [],
            None: [f"Your matrix was taken to begin with the mildest category, so its most urgent rank is {order[0]}."],
        }
        return cls(rows, {key_of(row.frequency): row for row in rows}, order, notes[worst_first])

    @property
    def categories(self) -> int:
        return len(self.rows[0].ranks)

    def row_of(self, frequency: str) -> MatrixRow:
        if key_of(frequency) not in self.by_name:
            known = listed([row.frequency for row in self.rows])
            raise InvalidInputError(
                f"{frequency!r} is none of the matrix's classes: {known}. Or give your own matrix", "frequency"
            )
        return self.by_name[key_of(frequency)]


def _by_urgency(rows: Sequence[MatrixRow]) -> list[str]:
    """A rank is more urgent than those that stand in milder categories or at lower frequencies."""
    table = _most_frequent_first(rows)
    pairs = milder_and_worse(table) | milder_and_worse(list(zip(*table[::-1], strict=True)))
    places = dict[str, list[float]]()
    for at, ranks in enumerate(table):
        for column, rank in enumerate(ranks):
            places.setdefault(rank, []).append(at / len(table) - column / len(ranks))
    below = {rank: {rank} | {milder for milder, worse in pairs if worse == rank} for rank in places}
    for middle in below:
        for own in below.values():
            own |= below[middle] if middle in own else set()
    return sorted(places, key=lambda rank: (-len(below[rank]), fmean(places[rank])))


def _most_frequent_first(rows: Sequence[MatrixRow]) -> list[Sequence[str]]:
    """Scores of occurrence say so themselves. Otherwise the ranks show it, as they rise with the category too."""
    if all(row.frequency.strip().isdecimal() and len(row.frequency) < 9 for row in rows):
        table = [row.ranks for row in sorted(rows, key=lambda row: -int(row.frequency))]
    else:
        table = [row.ranks for row in rows]
    across, down = milder_and_worse(table), milder_and_worse(list(zip(*table, strict=True)))
    return table[::-1] if len(across & down) > len(across & {pair[::-1] for pair in down}) else table
