"""Writes YAML as a person would, whole or into the text that there is."""

from typing import Any

import yaml

# The keys and the positions in lists that lead to a value.
Place = tuple[str | int, ...]
_UNBROKEN = 2**30


class _PlainDumper(yaml.SafeDumper):
    """A model's reader takes every scalar as text, so none needs quotes for looking like a number."""

    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012

    def represent_scalar(self, tag: str, value: Any, style: str | None = None) -> yaml.ScalarNode:
        """Only double quotes keep a line break on one line."""
        return super().represent_scalar(tag, value, style if value.isprintable() else '"')


def as_yaml(model: dict[str, Any]) -> str:
    """With a line for each entry of a section."""
    sections = []
    for name, value in model.items():
        if isinstance(value, dict) and value:
            lines = [f"\n  {_entry(*item)}" for item in value.items()]
        elif isinstance(value, list) and value:
            lines = [f"\n  - {_in_line(item)}" for item in value]
        else:
            lines = [f" {_in_line(value)}"]
        sections.append(f"{_in_line(name)}:{''.join(lines)}\n")
    return "\n".join(sections)


def with_value(text: str, place: Place, value: Any) -> str | None:
    """The text with this value put in its place, or None where that is not simple. Its caller must check it."""
    try:
        node: Any = yaml.compose(text, yaml.BaseLoader)
    except yaml.YAMLError:
        return None
    for depth, key in enumerate(place):
        if isinstance(node, yaml.ScalarNode) or not node.value:
            return _replaced(text, node, _nested(place[depth:], value))
        items = {it.value: own for it, own in node.value} if node.id == "mapping" else dict(enumerate(node.value))
        if key not in items:
            new = _nested(place[depth + 1 :], value)
            if not depth and not node.flow_style:
                return f"{text.rstrip()}\n\n{as_yaml({str(key): new})}"
            return _appended(text, node, key, new)
        node = items[key]
    return _replaced(text, node, value)


def _nested(place: Place, value: Any) -> Any:
    return {place[0]: _nested(place[1:], value)} if place else value


def _replaced(text: str, node: yaml.Node, value: Any) -> str:
    before = text[: node.start_mark.index]
    return before + " " * before.endswith(":") + _in_line(value) + text[_end(node) :]


def _appended(text: str, node: Any, key: str | int, value: Any) -> str:
    entry = _entry(key, value) if node.id == "mapping" else _in_line(value)
    if node.flow_style:
        at, entry = _end(_last(node)), f", {entry}"
    else:
        # After any comment on the last line.
        at = (text + "\n").index("\n", _end(node))
        entry = f"\n{' ' * node.start_mark.column}{'- ' * (node.id == 'sequence')}{entry}"
    return text[:at] + entry + text[at:]


def _last(node: Any) -> Any:
    return node.value[-1][1] if node.id == "mapping" else node.value[-1]


def _end(node: Any) -> int:
    """A block's own end lies beyond the comments and blank lines that follow it."""
    return int(node.end_mark.index) if node.id == "scalar" or node.flow_style else _end(_last(node))


def _entry(key: Any, value: Any) -> str:
    return f"{_in_line(key)}: {_in_line(value)}"


def _in_line(value: Any) -> str:
    # In a list, since a lone scalar would be written as a document.
    written = yaml.dump(
        [_texts(value)],
        Dumper=_PlainDumper,
        default_flow_style=True,
        allow_unicode=True,
        sort_keys=False,
        width=_UNBROKEN,
    )
    return written.strip()[1:-1]


def _texts(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _texts(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_texts, value))
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
