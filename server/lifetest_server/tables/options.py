"""What the caller says about a file. See the ReadOptions message."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from lifetest_server.basics import checks

_OF_ANY_FILE = (
    *("sheet", "encoding", "delimiter", "decimal_mark", "header_row", "last_row", "skip_rows", "keep_rows"),
    *("hidden_rows", "time_unit", "columns", "other_columns", "strict"),
)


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
    keep_rows: Sequence[int] = ()
    hidden_rows: bool | None = None
    left_values: Sequence[str] | None = None
    suspension_mark: str | None = None
    cumulative: bool | None = None
    separate_samples: bool | None = None
    times_between: bool | None = None
    factor_columns: Sequence[str] = ()
    multiplier: float | None = None
    failed_only: bool = False
    start_date: str | None = None
    ramps: bool | None = None
    sample_columns: Sequence[str] = ()
    worst_first: bool | None = None
    feature_columns: Sequence[str] = ()

    @classmethod
    def named(cls, **given: Any) -> "ReadOptions":
        """From the message's names, where each role has an option `<role>_column`."""
        columns = {name.removesuffix("_column"): given.pop(name) for name in list(given) if name.endswith("_column")}
        return cls(columns=columns, **given)

    def only(self, kind: str, *applying: str) -> None:
        """Refuse any option that is neither one of these nor about the form of the file."""
        usual, allowed = vars(ReadOptions()), {*_OF_ANY_FILE, *applying}
        given = {name: value for name, value in vars(self).items() if name not in allowed and value != usual[name]}
        checks.unused(f"to {kind}", **given)

    def changed(self, changes: Mapping[str, Any]) -> "ReadOptions":
        """With more options by the message's names. Lists are joined."""
        more = vars(self.named(**changes))
        joined: dict[str, Any] = {
            name: [*(getattr(self, name) or ()), *more[name]] if isinstance(more[name], list | tuple) else more[name]
            for name in changes.keys() & more.keys()
        }
        return replace(self, **joined, columns={**self.columns, **more["columns"]})


def rejoined(values: Sequence[str], known: Collection[str], key: Callable[[str], str]) -> list[str]:
    """A flag splits its list at commas, also inside a value. Parts that only make sense together are joined."""
    found, start = [], 0
    while start < len(values):
        runs = [values[start:end] for end in range(min(start + 8, len(values)), start + 1, -1)]
        wholes = (
            (len(run), comma.join(run))
            for run in runs
            for comma in (", ", ",")
            if all(run) and not all(key(part) in known for part in run)
        )
        size, value = next(((size, whole) for size, whole in wholes if key(whole) in known), (1, values[start]))
        found.append(value)
        start += size
    return found
