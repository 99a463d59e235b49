"""Options made from a message's fields, so that the proto, the client and the command line share their names."""

import re
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

import click

from lifetest import enums
from lifetest.lives import life_model
from lifetest.messages import is_map
from lifetest.result import result_class
from lifetest.v1 import common_pb2
from lifetest_server.cli import numbers
from lifetest_server.presentation.fields import about

ValueType = click.ParamType[Any]
_TYPES: dict[int, ValueType] = {1: numbers.NUMBER, 3: numbers.WHOLE_NUMBER, 5: numbers.WHOLE_NUMBER, 9: click.STRING}


class _Word(click.Choice[str]):
    """An enum value, in any case and with hyphens or underscores."""

    def normalize_choice(self, choice: Any, ctx: click.Context | None) -> str:
        word = str(choice).lower().replace("-", "_")
        return enums.SYMBOLS.get(word, word)


class Listed(ValueType):
    """Values separated by commas. Where they are `counted`, a comma that was meant for thousands is caught anyway."""

    name = "list"

    def __init__(self, element: ValueType, counted: bool = False) -> None:
        self._element, self._counted = element, counted

    def get_metavar(self, param: click.Parameter, ctx: click.Context) -> str:
        return f"{self._element.get_metavar(param, ctx) or self._element.name.upper()},..."

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> list[Any]:
        of_numbers = isinstance(self._element, Pair) and isinstance(self._element.element, numbers.Number)
        # In scale=26,297 no name follows the comma, so it can only be part of the number.
        items = re.split(r",(?![\d.]+ *(?:,|$))" if of_numbers else ",", value)
        if isinstance(self._element, numbers.Number):
            numbers.refuse_split_thousands(items, param, ctx)
            if param and not self._counted and (reading := numbers.how_it_was_read(items)):
                click.echo(f"Note: in {param.opts[0]}, {reading}", err=True)
        return [self._element.convert(item.strip(), param, ctx) for item in items]


class Pair(ValueType):
    name = "name=value"

    def __init__(self, element: ValueType) -> None:
        self.element = element

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> tuple[str, Any]:
        name, equals, content = value.partition("=")
        if not equals:
            self.fail(f"write it as NAME=VALUE, not {value!r}", param, ctx)
        return name.strip(), self.element.convert(content.strip(), param, ctx)


class _Law(ValueType):
    name = "family:name=value,..."

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        family, colon, parameters = value.partition(":")
        if value.lower().endswith((".yaml", ".yml", ".toml", ".json")):
            # Imported late, so that other commands don't wait for it.
            from lifetest_server.cli.law_file import law_in

            return law_in(click.Path(exists=True, dir_okay=False, path_type=Path).convert(value, param, ctx))
        if not colon:
            self.fail(f"write it as weibull:shape=2,scale=900, or name a model file; not {value!r}", param, ctx)
        pairs = Listed(Pair(numbers.NUMBER)).convert(parameters, param, ctx)
        return life_model(family.strip().lower().replace("-", "_"), dict(pairs))


LAW = _Law()


def field_options(descriptor: Any, left_out: Collection[str] = ()) -> list[click.Parameter]:
    """An option for each plain field. The fields of a nested message become options too."""
    options: list[click.Parameter] = []
    for field in descriptor.fields:
        if field.name in left_out:
            continue
        if _is_law(field):
            options += law_options() if field.name == "model" else [field_option(field)]
        elif _is_nested(field):
            options += field_options(field.message_type, left_out)
        else:
            options.append(field_option(field))
    return options


def field_values(descriptor: Any, given: Mapping[str, Any], left_out: Collection[str] = ()) -> dict[str, Any]:
    """The values of those options, nested as the message is."""
    values = {}
    for field in descriptor.fields:
        if field.name not in left_out:
            nested = _is_nested(field) and not _is_law(field)
            value = field_values(field.message_type, given, left_out) if nested else given.get(field.name)
            value = law_value(given) if _is_law(field) and field.name == "model" else value
            if value not in (None, {}, []):
                values[field.name] = value
    return values


def law_options() -> list[click.Parameter]:
    fields = common_pb2.LifeModel.DESCRIPTOR.fields_by_name
    return [
        click.Option(["--distribution"], type=_type(fields["distribution"]), help="The family of the life."),
        click.Option(
            ["--parameters"],
            type=Listed(Pair(numbers.NUMBER)),
            multiple=True,
            callback=_joined(dict),
            help="Its parameters, as a fit names them, and perhaps a threshold.",
        ),
        click.Option(
            ["--life"],
            type=LAW,
            metavar="FILE|LAW",
            help="In place of those: a model file with any life law, a fit's --json, or weibull:shape=2,scale=900.",
        ),
    ]


def law_value(given: Mapping[str, Any]) -> Any:
    family = {name: given[name] for name in ("distribution", "parameters") if given[name]}
    if family and given["life"]:
        raise click.UsageError("give --life, or --distribution and --parameters, but not both")
    return given["life"] or family


def _is_law(field: Any) -> bool:
    return field.message_type is common_pb2.LifeModel.DESCRIPTOR


def _is_nested(field: Any) -> bool:
    return field.message_type is not None and not is_map(field)


def field_option(field: Any, name: str = "") -> click.Option:
    names = ["--" + (name or field.name).replace("_", "-")]
    comment = result_class(field.containing_type)._comments[field.name]
    if field.type == field.TYPE_BOOL:
        names = [f"{names[0]}/--not-{names[0][2:]}"] if field.has_presence else names
        return click.Option(names, is_flag=True, default=None, help=comment)
    if is_map(field):
        pair = Pair(_type(field.message_type.fields_by_name["value"]))
        return click.Option(names, type=Listed(pair), multiple=True, callback=_joined(dict), help=comment)
    if field.is_repeated:
        return click.Option(names, type=Listed(_type(field)), multiple=True, callback=_joined(list), help=comment)
    return click.Option(names, type=_type(field), help=comment)


def _type(field: Any) -> ValueType:
    if _is_law(field):
        return LAW
    if field.enum_type:
        return _Word(list(enums.words(field.enum_type).values()))
    is_entry = field.containing_type.GetOptions().map_entry
    # A plan's levels are MTBFs or fractions defective, as the plan's own are.
    is_fraction = not is_entry and (about(field).is_fraction or field.name == "levels")
    return numbers.FRACTION if is_fraction else _TYPES[field.type]


def _joined(container: Callable[[Any], Any]) -> Callable[[click.Context, click.Parameter, Any], Any]:
    return lambda ctx, param, lists: container(item for items in lists for item in items)
