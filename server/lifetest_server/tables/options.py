"""What the caller says about a file. See the ReadOptions message."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any


@dataclass(frozen=True)
class ReadOptions:
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal_mark: str | None = None
    header_row: int | None = None
    last_row: int | None = None
    skip_rows: Sequence[int] = ()
    time_unit: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # by role
    other_columns: Sequence[str] = ()
    failure_values: Sequence[str] | None = None
    suspension_values: Sequence[str] | None = None
    date_order: str | None = None
    date_unit: str | None = None
    end_date: str | None = None
    total_units: int | None = None
    strict: bool = False

    @classmethod
    def named(cls, **given: Any) -> "ReadOptions":
        """From the message's names, where each role has an option `<role>_column`."""
        columns = {name.removesuffix("_column"): given.pop(name) for name in list(given) if name.endswith("_column")}
        return cls(columns=columns, **given)

    def changed(self, changes: Mapping[str, Any]) -> "ReadOptions":
        """With more options by the message's names. Lists are joined."""
        more = vars(self.named(**changes))
        joined: dict[str, Any] = {
            name: [*(getattr(self, name) or ()), *more[name]] if isinstance(more[name], list | tuple) else more[name]
            for name in changes.keys() & more.keys()
        }
        return replace(self, **joined, columns={**self.columns, **more["columns"]})
