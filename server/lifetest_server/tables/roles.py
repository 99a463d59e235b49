"""Gives columns their roles: first as the options say, then by their headers."""

from collections.abc import Callable, Collection, Sequence

from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.tables.options import rejoined
from lifetest_server.tables.table import KINDS_OF_TIME, Column, Table, names


class Roles(dict[str, Column]):
    def __init__(self, table: Table, allowed: Collection[str], kind: str) -> None:
        self._table = table
        others = rejoined(
            table.options.other_columns, {column.name.casefold() for column in table.columns}, str.casefold
        )
        self._set_aside = [table.column(name, "other_columns") for name in others]
        for role, name in sorted(table.options.columns.items(), key=lambda named: named[0] == "time"):
            option = f"{role}_column"
            if role not in allowed:
                raise InvalidInputError(f"does not apply to {kind}", option)
            column = table.column(name, option)
            if role == "time" and column in map(self.get, KINDS_OF_TIME):
                continue
            if column not in self.free:
                raise InvalidInputError(f"{column} is also named by another option", option)
            self[role] = column

    @property
    def others(self) -> list[Column]:
        return [column for column in self._table.columns if column not in self.values()]

    @property
    def free(self) -> list[Column]:
        """The columns that may still be given a role."""
        return [column for column in self.others if column not in self._set_aside]

    def headed(self, *meanings: str) -> list[Column]:
        return [column for column in self.free if column.header.meaning in meanings]

    def find(self, role: str, *meanings: str, fits: Callable[[Column], bool] = lambda _: True) -> None:
        """Give the role, if it is still open, to the column with such a header."""
        if role not in self:
            self.choose(role, [column for column in self.headed(*meanings) if fits(column)])

    def set_aside(self, columns: Sequence[Column]) -> None:
        self._set_aside += columns

    def choose(self, role: str, found: Sequence[Column]) -> None:
        """Give the role, if it is still open, to the one column that could have it."""
        if role in self:
            return
        if len(found) > 1:
            raise self._table.refusal(f"columns {names(found)} could each be the {role}; choose with `{role}_column`")
        if found:
            self[role] = found[0]

    def require(self, role: str) -> Column:
        if role not in self:
            problem = f"none of the columns {names(self._table.columns)} is known to be the {role}"
            raise self._table.refusal(f"{problem}; name it with `{role}_column`")
        return self[role]


def meters(columns: Sequence[Column]) -> list[Column]:
    """Hour meters and odometers, whose readings are ages."""
    return [column for column in columns if column.header.topic == "meter"]
