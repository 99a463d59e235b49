"""What programs rely on and `buf breaking` doesn't see: the client's names, the commands, the routes and settings.

`python -m tests.compatibility.surface` prints it, to pin a release in tests/values.
"""

import inspect
import json
import typing
from importlib import import_module

import click

import lifetest
import lifetest_server
from lifetest.calls.binding import Call
from lifetest.contract import methods
from lifetest_server.cli.main import main
from lifetest_server.serving.settings import Settings


def surface():
    return {"python": _python(), "commands": dict(_commands(main, "lifetest")), "settings": _settings(), **_routes()}


def _python():
    found = {"lifetest_server.local": _signature(lifetest_server.local)}
    systems = import_module("lifetest.systems")
    for name, value in vars(systems).items():
        if inspect.isfunction(value) and value.__module__ == systems.__name__ and not name.startswith("_"):
            found[f"lifetest.systems.{name}"] = _signature(value)
    for name in lifetest.__all__:
        value = getattr(lifetest, name)
        found[f"lifetest.{name}"] = _signature(value.__init__) if inspect.isclass(value) else {}
        for member in dir(value) if inspect.isclass(value) else ():
            if not member.startswith("_") and not hasattr(Exception, member):
                found[f"lifetest.{name}.{member}"] = _member(getattr(value, member))
    return found


def _member(value):
    if isinstance(value, Call):
        return _signature(value.request) | {"returns": value._result.__name__}
    return _signature(value) if callable(value) else {}


def _signature(function):
    """Keywords that a TypedDict spells out count as arguments."""
    positional, arguments = [], {}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD and typing.get_origin(parameter.annotation) is typing.Unpack:
            arguments |= dict.fromkeys(typing.get_args(parameter.annotation)[0].__annotations__, "optional")
        elif parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            arguments[parameter.kind.description] = "optional"
        elif name != "self":
            arguments[name] = "required" if parameter.default is parameter.empty else repr(parameter.default)
            positional += [name] * (parameter.kind is not parameter.KEYWORD_ONLY)
    return {"positional": positional, "arguments": arguments}


def _commands(command, path):
    context = click.Context(command)
    arguments = {}
    for parameter in command.params:
        for spelling in (*parameter.opts, *parameter.secondary_opts):
            arguments[spelling] = "required" if parameter.required else _option(parameter)
    positional = [parameter.name for parameter in command.params if isinstance(parameter, click.Argument)]
    choices = {parameter.opts[0]: words for parameter in command.params if (words := _choices(parameter.type))}
    yield path, {"positional": positional, "arguments": arguments, "choices": choices}
    for name in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from _commands(command.get_command(context, name), f"{path} {name}")


def _option(parameter):
    takes = "flag" if getattr(parameter, "is_flag", False) else "values" if parameter.multiple else "value"
    default = parameter.default if isinstance(parameter.default, str | int | float) else None
    return " ".join(str(part) for part in (takes, default, parameter.envvar) if part)


def _choices(kind):
    return [str(choice) for choice in getattr(getattr(kind, "_element", kind), "choices", ())]


def _settings():
    prefix = Settings.model_config["env_prefix"]
    # The number of workers follows the machine.
    defaults = {name: "" if name == "workers" else repr(field.default) for name, field in Settings.model_fields.items()}
    return {f"{prefix}{name.upper()}": default for name, default in defaults.items()}


def _routes():
    return {"routes": {path: "reads" if method.only_reads else "any" for path, method in sorted(methods().items())}}


if __name__ == "__main__":
    parts = (
        f"{json.dumps(part)}: {{\n" + ",\n".join(f" {json.dumps(k)}: {json.dumps(v)}" for k, v in items.items()) + "\n}"
        for part, items in surface().items()
    )
    print("{\n" + ",\n".join(parts) + "\n}")
