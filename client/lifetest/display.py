"""Lists every field of a message as labelled values and tables, for a terminal or a notebook."""

import html
import math
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from lifetest import enums
from lifetest.document_layout import document_html, document_text, image_html, study_heading
from lifetest.formatting import printable, readable
from lifetest.life_data import counts_of
from lifetest.messages import is_map, is_repeated

# A plan's risks belong to its exact times, so these are printed in full.
_CONTRACT_FIELDS = {"duration", "total_time", "accept_time", "reject_time"}
_CONTRACT_MESSAGES = {"Plan", "Stage", "Boundary", "PlanDemonstrationResponse"}
_INLINE_MESSAGES = {"LifeModel", "LifeData", "Error", "Estimate"}
_PROSE_FIELDS = {"conclusion", "notes", "rule", "summary"}
# Under a Weibull shape these hold sums of time^shape, which must not pass for times.
_SUMS = re.compile(
    r"\b(total time|longest time|mean expected time|accept time|reject time|expected time(?= to verdict))\b"
)
_SUMS_OF_A_RUN = {"total_time", "time_to_accept", "failure_totals"}
# Beside a true p-value or bound, the textbook's would be misread. The JSON has it for hand checks.
_FOR_HAND_CHECKS = "textbook_"
_INLINE_BOUNDS = re.compile(r"[\df] \[\S+, \S+\]$")
_ASSUMED = "Assumed: "
_SHOWN_VALUES = 12
_SHOWN_ROWS = 200
_WIDTH = 100


@dataclass(frozen=True)
class Table:
    """A titled table. Without a header, its rows are pairs of a label and a value."""

    title: str
    header: list[str]
    rows: list[list[str]]
    remark: str = ""


def as_text(message: Any) -> str:
    if message.DESCRIPTOR.name == "Document":
        return document_text(message)
    if message.DESCRIPTOR.name == "Study":
        return f"{printable(study_heading(message))}\n\n{document_text(message.document)}"
    return "\n\n".join(_text_block(block) for block in _blocks(message))


def as_html(message: Any) -> str:
    if message.DESCRIPTOR.name == "Document":
        return document_html(message)
    if message.DESCRIPTOR.name == "Study":
        return f"<p>{html.escape(study_heading(message))}</p>{document_html(message.document)}"
    if message.DESCRIPTOR.name == "DrawChartResponse" and message.media_type.startswith("image/"):
        return image_html(message.content, message.media_type, message.caption, message.caption)
    parts = []
    for block in _blocks(message):
        if isinstance(block, str):
            parts.append(f"<p>{html.escape(block)}</p>")
            continue
        rows = [("th", block.header), *(("td", row) for row in block.rows)]
        cells = ("".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) for tag, row in rows if row)
        body = "".join(f"<tr>{row}</tr>" for row in cells)
        parts.append(f"<table><caption>{html.escape(block.title)}</caption>{body}</table>")
        if block.remark:
            parts.append(f"<p>{html.escape(block.remark)}</p>")
    return "".join(parts)


def _blocks(message: Any) -> Iterator[Table | str]:
    if message.DESCRIPTOR.name == "ReadModelResponse":
        message = _without(_without(message, "subject"), "text")
    plan = message.plan if "plan" in message.DESCRIPTOR.fields_by_name else message
    shape = plan.shape if plan.DESCRIPTOR.name == "Plan" and plan.shape not in (0, 1) else None
    if message.DESCRIPTOR.name == "Run":
        message = _run_in_brief(message)

    def as_sum(label: str) -> str:
        return _SUMS.sub(lambda name: f"{name[0].removesuffix('time')}sum of time^{shape:g}", label)

    for block in _each_assumption_once(message):
        if isinstance(block, str) or shape is None:
            yield block
        elif block.header:
            yield replace(block, header=[*map(as_sum, block.header)])
        else:
            yield Table(block.title, [], [[as_sum(label), *rest] for label, *rest in block.rows])


def _each_assumption_once(message: Any) -> Iterator[Table | str]:
    """A part states only the assumptions that the whole does not, and no note is repeated as an assumption."""
    blocks, of_whole = list(layout(message)), list(getattr(message, "assumptions", ()))
    sentences = [block for block in blocks if isinstance(block, str)]
    said = {sentence.removeprefix("Note: ") for sentence in sentences}
    # The whole's own assumptions and notes are the last blocks.
    parts_end = len(blocks) - len(of_whole) - len(getattr(message, "notes", ()))
    for place, block in enumerate(blocks):
        if isinstance(block, str) and block.startswith(_ASSUMED):
            claim = block.removeprefix(_ASSUMED)
            # The whole may put it as "For each mode: ...".
            if claim in said or (place < parts_end and any(other.endswith(claim) for other in of_whole)):
                continue
            said.add(claim)
        yield block


def _run_in_brief(whole: Any) -> Any:
    """Of its plan, only the rule and the risks. Beside a requirement, no two-sided bound that would seem to deny it."""
    run = type(whole)()
    run.CopyFrom(whole)
    for field, _ in whole.plan.ListFields():
        if field.name not in ("rule", "producer_risk", "consumer_risk", "notes", "assumptions"):
            run.plan.ClearField(field.name)
    for part in (run, run.shown, run.all_data) if whole.plan.requirement else ():
        for name in ("mtbf", "fraction", *(("confidence", "exactness") if part is run else ())):
            if part.ListFields():
                part.ClearField(name)
    return run


def layout(message: Any, title: str = "") -> Iterator[Table | str]:
    """The message's sentences and plain values, its estimates, its tables and parts, and last its caveats."""
    values, estimates, prose = [], [], []
    parts: list[Table | str] = []
    for field, value in sorted(_present(message), key=lambda item: item[0].name != "conclusion"):
        if field.name == "exactness" and _labels_each_estimate(message):
            continue
        label = _label(field.name)
        if field.name in _PROSE_FIELDS and field.type == field.TYPE_STRING:
            if is_repeated(field):
                prose += [f"Note: {note}" for note in value]
            else:
                yield value
        elif _holds_estimates(field):
            estimates += _named(field, value)
        elif field.name == "bounds" and _labels_each_estimate(message):
            parts += _part(label, field, _without(value, "exactness"))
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
    yield from (_ASSUMED + claim for claim in getattr(message, "assumptions", ()))
    yield from prose


def _labels_each_estimate(message: Any) -> bool:
    """If so, one exactness for the whole message would repeat its rows, or contradict some."""
    fields = [(field, value) for field, value in message.ListFields() if _holds_estimates(field)]
    estimates = [estimate for field, value in fields for _, estimate in _named(field, value)]
    bounded = [estimate for estimate in estimates if estimate.HasField("lower") or estimate.HasField("upper")]
    return bool(bounded) and all(estimate.exactness for estimate in bounded)


def _without(message: Any, name: str) -> Any:
    copy = type(message)()
    copy.CopyFrom(message)
    copy.ClearField(name)
    return copy


def _present(message: Any) -> Iterator[tuple[Any, Any]]:
    # A run has its true time beside its total, which is the same or else a sum that no reader needs.
    has_true_time = "time_on_test" in message.DESCRIPTOR.fields_by_name
    same = has_true_time and math.isclose(getattr(message, "total_time", 0), message.time_on_test)
    for field in message.DESCRIPTOR.fields:
        if has_true_time and field.name in ({"total_time"} if same else _SUMS_OF_A_RUN):
            continue
        if field.name.startswith(_FOR_HAND_CHECKS) or field.name == "assumptions":
            continue
        value = getattr(message, field.name)
        if field.has_presence:
            present = message.HasField(field.name)
        else:
            counted = field.type in (field.TYPE_DOUBLE, field.TYPE_INT32) and not is_repeated(field)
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
    return element is None or (not is_repeated(field) and element.name in _INLINE_MESSAGES)


def _named(field: Any, value: Any) -> list[tuple[str, Any]]:
    if is_map(field):
        return [(key, value[key]) for key in sorted(value)]
    return [(_label(field.name), item) for item in (value if is_repeated(field) else [value])]


def _tables(title: str, items: list[tuple[str, Any]]) -> Iterator[Table | str]:
    """One table of like messages, then whatever in them fits in no cell."""
    shown = items[:_SHOWN_ROWS]
    rows = [dict(_cells(item)) for _, item in shown]
    # A ranking's verdict stands beside the family's name, where a narrow terminal still shows it.
    first, *others = (field.name for field in shown[0][1].DESCRIPTOR.fields)
    order = [first, "plausible", *others]
    columns = sorted(dict.fromkeys(key for row in rows for key in row), key=lambda key: order.index(key[0]))
    remark = _shared_exactness(rows)
    columns = [column for column in columns if not (remark and column[-1] == "exactness")]
    named = any(name for name, _ in shown)
    header = [""] * named + [_label(column[-1]) for column in columns]
    body = [[name] * named + [row.get(c, "") for c in columns] for (name, _), row in zip(shown, rows, strict=True)]
    if len(items) > len(shown):
        title += f" (the first {len(shown)} of {len(items):,})"
    if columns:
        yield Table(title, header, body, remark)
    estimates: dict[str, list[tuple[str, Any]]] = {}
    for (_, item), row in zip(shown, body, strict=True):
        name = row[0] if row else title
        for field, value in _present(item):
            if is_repeated(field) and not is_map(field) and _holds_estimates(field):
                estimates.setdefault(field.name, []).extend((name, estimate) for estimate in value)
            elif not (_is_inline(field) or _is_flat(field)):
                yield from _part(f"{name}: {_label(field.name)}", field, value)
        yield from (_ASSUMED + claim for claim in getattr(item, "assumptions", ()))
    for name, of_all_rows in estimates.items():
        yield from _tables(f"{title}: {_label(name)}", of_all_rows)


def _shared_exactness(rows: list[dict[tuple[str, ...], str]]) -> str:
    """The sentence that stands for a column of exactness, if every bound or p-value in the table has the same."""
    kinds, words = set(), set()
    for row in rows:
        # A shape that is held has no bounds to speak of.
        if row.get(("exactness",)) == "exact" and row.get(("standard_error",)) == "0":
            continue
        stated = {kind for key, cell in row.items() if (kind := _kind_of_probability(key[-1], cell))}
        kinds |= stated
        words |= {cell for key, cell in row.items() if key[-1] == "exactness"} or ({""} if stated else set())
    word = words.pop() if len(words) == 1 else ""
    return f"These {' and '.join(sorted(kinds))} are {word}." if word and kinds else ""


def _kind_of_probability(name: str, cell: str) -> str:
    if name.endswith(("p_value", "_p")):
        return "p-values"
    return "bounds" if name in ("lower", "upper") or _INLINE_BOUNDS.search(cell) else ""


def _part(title: str, field: Any, value: Any) -> Iterator[Table | str]:
    if _element(field).message_type.name == "Covariance":
        size, cells = len(value.parameters), [readable(number) for number in value.values]
        rows = [[name, *cells[row * size : (row + 1) * size]] for row, name in enumerate(value.parameters)]
        return iter([Table(title, ["", *value.parameters], rows)])
    if not is_repeated(field):
        return layout(value, title)
    return _tables(title, _named(field, value) if is_map(field) else [("", item) for item in value])


def _is_flat(field: Any) -> bool:
    return not is_repeated(field) and all(part.message_type is None for part in field.message_type.fields)


def _cells(message: Any) -> Iterator[tuple[tuple[str, ...], str]]:
    for field, value in _present(message):
        if _is_inline(field):
            yield (field.name,), _inline(field, value)
            if _holds_estimates(field) and value.exactness:
                exactness = value.DESCRIPTOR.fields_by_name["exactness"]
                yield (field.name, "exactness"), _scalar(exactness, value.exactness)
        elif _is_flat(field):
            yield from (((field.name, *key), cell) for key, cell in _cells(value))


def _inline(field: Any, value: Any) -> str:
    if is_map(field):
        return ", ".join(f"{key} {_scalar(_element(field), value[key])}" for key in sorted(value))
    if is_repeated(field):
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


def _text_block(block: Table | str) -> str:
    if isinstance(block, str):
        return textwrap.fill(printable(block), _WIDTH)
    rows = [[printable(cell) for cell in row] for row in [block.header] * bool(block.header) + block.rows]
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
    lines += [block.remark] * bool(block.remark)
    if block.title:
        return "\n".join([printable(block.title), *(f"  {line}" for line in lines)])
    return "\n".join(lines)


def _is_number(cell: str) -> bool:
    try:
        float(cell.replace(",", "") or 0)
    except ValueError:
        return False
    return True
