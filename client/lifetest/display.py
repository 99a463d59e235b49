"""Lays any message out as labelled values and tables, for a terminal or a notebook."""

import html
import math
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from lifetest import enums
from lifetest.formatting import readable
from lifetest.life_data import counts_of
from lifetest.messages import is_map

# A plan's risks belong to its exact times, so these are printed in full.
_CONTRACT_FIELDS = {"duration", "total_time", "accept_time", "reject_time"}
_CONTRACT_MESSAGES = {"Plan", "Stage", "Boundary", "PlanDemonstrationResponse"}
_INLINE_MESSAGES = {"LifeModel", "LifeData", "Error", "Estimate"}
_PROSE_FIELDS = {"assumptions", "conclusion", "notes", "rule", "summary"}
# Under a Weibull shape these hold sums of time^shape, which must not pass for times.
_SUMS = re.compile(
    r"\b(total time|longest time|mean expected time|accept time|reject time|expected time(?= to verdict))\b"
)
_SUMS_OF_A_RUN = {"total_time", "time_to_accept", "failure_totals"}
_SHOWN_VALUES = 12
_SHOWN_ROWS = 200
_WIDTH = 100


@dataclass(frozen=True)
class Table:
    """A titled table. Without a header, its rows are pairs of a label and a value."""

    title: str
    header: list[str]
    rows: list[list[str]]


def as_text(message: Any) -> str:
    return "\n\n".join(_text_block(block) for block in _blocks(message))


def as_html(message: Any) -> str:
    parts = []
    for block in _blocks(message):
        if isinstance(block, str):
            parts.append(f"<p>{html.escape(block)}</p>")
            continue
        rows = [("th", block.header), *(("td", row) for row in block.rows)]
        cells = ("".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) for tag, row in rows if row)
        body = "".join(f"<tr>{row}</tr>" for row in cells)
        parts.append(f"<table><caption>{html.escape(block.title)}</caption>{body}</table>")
    return "".join(parts)


def _blocks(message: Any) -> Iterator[Table | str]:
    plan = message.plan if "plan" in message.DESCRIPTOR.fields_by_name else message
    shape = plan.shape if plan.DESCRIPTOR.name == "Plan" and plan.shape not in (0, 1) else None
    if message.DESCRIPTOR.name == "Run":
        message = _run_in_brief(message)

    def as_sum(label: str) -> str:
        return _SUMS.sub(lambda name: f"{name[0].removesuffix('time')}sum of time^{shape:g}", label)

    said: set[str] = set()
    for block in layout(message):
        if isinstance(block, str):
            # A result and the plan inside it share their assumptions.
            if not (block.startswith("Assumed: ") and block in said):
                yield block
            said.add(block)
        elif shape is None:
            yield block
        elif block.header:
            yield Table(block.title, [*map(as_sum, block.header)], block.rows)
        else:
            yield Table(block.title, [], [[as_sum(label), *rest] for label, *rest in block.rows])


def _run_in_brief(whole: Any) -> Any:
    """Of its plan, only the rule and the risks. Beside a requirement, no two-sided bound that would seem to deny it."""
    run = type(whole)()
    run.CopyFrom(whole)
    for field, _ in whole.plan.ListFields():
        if field.name not in ("rule", "producer_risk", "consumer_risk", "notes"):
            run.plan.ClearField(field.name)
    for part in (run, run.shown, run.all_data) if whole.plan.requirement else ():
        for name in ("mtbf", "fraction", *(("confidence", "exactness") if part is run else ())):
            if part.ListFields():
                part.ClearField(name)
    return run


def layout(message: Any, title: str = "") -> Iterator[Table | str]:
    """The message's sentences and plain values, its estimates, its tables and parts, and last its notes."""
    values, estimates, prose = [], [], []
    parts: list[Table | str] = []
    for field, value in sorted(_present(message), key=lambda item: item[0].name != "conclusion"):
        label = _label(field.name)
        if field.name in _PROSE_FIELDS and field.type == field.TYPE_STRING:
            if field.is_repeated:
                prose += [f"{'Assumed' if field.name == 'assumptions' else 'Note'}: {line}" for line in value]
            else:
                yield value
        elif _holds_estimates(field):
            estimates += _named(field, value)
        elif _is_inline(field):
            values.append([label, _inline(field, value)])
        else:
            parts += _part(label, field, value)
    if values:
        yield Table(title, [], values)
    if estimates:
        # A family's mean may be a parameter too.
        once = [item for row, item in enumerate(estimates) if item[0] != "mean" or item not in estimates[:row]]
        yield from _tables("" if values else title, once)
    yield from parts
    yield from prose


def _present(message: Any) -> Iterator[tuple[Any, Any]]:
    # A run has its true time beside its total, which is the same or else a sum that no reader needs.
    has_true_time = "time_on_test" in message.DESCRIPTOR.fields_by_name
    same = has_true_time and math.isclose(getattr(message, "total_time", 0), message.time_on_test)
    for field in message.DESCRIPTOR.fields:
        if has_true_time and field.name in ({"total_time"} if same else _SUMS_OF_A_RUN):
            continue
        value = getattr(message, field.name)
        if field.has_presence:
            present = message.HasField(field.name)
        else:
            counted = field.type in (field.TYPE_DOUBLE, field.TYPE_INT32) and not field.is_repeated
            present = counted or bool(value)
        if present:
            yield field, value


def _element(field: Any) -> Any:
    return field.message_type.fields_by_name["value"] if is_map(field) else field


def _holds_estimates(field: Any) -> bool:
    element = _element(field).message_type
    return element is not None and element.name == "Estimate"


def _is_inline(field: Any) -> bool:
    element = _element(field).message_type
    return element is None or (not field.is_repeated and element.name in _INLINE_MESSAGES)


def _named(field: Any, value: Any) -> list[tuple[str, Any]]:
    if is_map(field):
        return [(key, value[key]) for key in sorted(value)]
    return [(_label(field.name), item) for item in (value if field.is_repeated else [value])]


def _tables(title: str, items: list[tuple[str, Any]]) -> Iterator[Table | str]:
    """One table of like messages, then whatever in them fits in no cell."""
    shown = items[:_SHOWN_ROWS]
    rows = [dict(_cells(item)) for _, item in shown]
    order = [field.name for field in shown[0][1].DESCRIPTOR.fields]
    columns = sorted(dict.fromkeys(key for row in rows for key in row), key=lambda key: order.index(key[0]))
    named = any(name for name, _ in shown)
    header = [""] * named + [_label(column[-1]) for column in columns]
    body = [[name] * named + [row.get(c, "") for c in columns] for (name, _), row in zip(shown, rows, strict=True)]
    if len(items) > len(shown):
        title += f" (the first {len(shown)} of {len(items):,})"
    if columns:
        yield Table(title, header, body)
    for (_, item), row in zip(shown, body, strict=True):
        for field, value in _present(item):
            label = f"{row[0] if row else title}: {_label(field.name)}"
            if not (_is_inline(field) or _is_flat(field)):
                yield from _part(label, field, value)


def _part(title: str, field: Any, value: Any) -> Iterator[Table | str]:
    if _element(field).message_type.name == "Covariance":
        size, cells = len(value.parameters), [readable(number) for number in value.values]
        rows = [[name, *cells[row * size : (row + 1) * size]] for row, name in enumerate(value.parameters)]
        return iter([Table(title, ["", *value.parameters], rows)])
    if not field.is_repeated:
        return layout(value, title)
    return _tables(title, _named(field, value) if is_map(field) else [("", item) for item in value])


def _is_flat(field: Any) -> bool:
    return not field.is_repeated and all(part.message_type is None for part in field.message_type.fields)


def _cells(message: Any) -> Iterator[tuple[tuple[str, ...], str]]:
    for field, value in _present(message):
        if _is_inline(field):
            yield (field.name,), _inline(field, value)
        elif _is_flat(field):
            yield from (((field.name, *key), cell) for key, cell in _cells(value))


def _inline(field: Any, value: Any) -> str:
    if is_map(field):
        return ", ".join(f"{key} {_scalar(_element(field), value[key])}" for key in sorted(value))
    if field.is_repeated:
        more = f", … ({len(value):,} in all)" if len(value) > _SHOWN_VALUES else ""
        separator = ", " if field.type in (field.TYPE_STRING, field.TYPE_ENUM) else "  "
        return separator.join(_scalar(field, item) for item in value[:_SHOWN_VALUES]) + more
    if field.message_type is None:
        return _scalar(field, value)
    if field.message_type.name == "LifeData":
        return counts_of(value)
    if field.message_type.name == "Error":
        return str(value.message)
    if field.message_type.name == "Estimate":
        bounds = f" [{readable(value.lower)}, {readable(value.upper)}]" if value.HasField("lower") else ""
        return readable(value.value) + bounds
    return ": ".join(_inline(part, content) for part, content in _present(value))


def _scalar(field: Any, value: Any) -> str:
    if field.enum_type is not None:
        return _label(enums.words(field.enum_type).get(value, str(value)))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        in_plan = field.containing_type.name in _CONTRACT_MESSAGES
        return readable(value, 10 if in_plan and field.name in _CONTRACT_FIELDS else 5)
    if isinstance(value, bytes):
        return f"{len(value):,} bytes"
    return f"{value:,}" if isinstance(value, int) else str(value)


def _label(name: str) -> str:
    return name.replace("rate_fit", "rate in FIT").replace("_", " ")


def _printable(text: str) -> str:
    """Users' text must not drive the terminal."""
    return "".join(char if char.isprintable() else " " for char in text)


def _text_block(block: Table | str) -> str:
    if isinstance(block, str):
        return textwrap.fill(_printable(block), _WIDTH)
    rows = [[_printable(cell) for cell in row] for row in [block.header] * bool(block.header) + block.rows]
    columns = list(zip(*rows, strict=True))
    widths = [max(map(len, column)) for column in columns]
    numeric = [bool(block.header) and all(map(_is_number, column[1:])) for column in columns]
    lines = [
        "  ".join(
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        ).rstrip()
        for row in rows
    ]
    if block.title:
        return "\n".join([_printable(block.title), *(f"  {line}" for line in lines)])
    return "\n".join(lines)


def _is_number(cell: str) -> bool:
    try:
        float(cell.replace(",", "") or 0)
    except ValueError:
        return False
    return True
