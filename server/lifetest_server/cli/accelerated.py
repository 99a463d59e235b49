"""The commands for accelerated tests."""

from typing import Any

import click

from lifetest import Client, enums
from lifetest.messages import build
from lifetest.results.accelerated import ProfileStep
from lifetest.results.tables import ReadLifeDataResponse
from lifetest.temperature import set_temperature_unit
from lifetest.v1 import accelerated_pb2
from lifetest_server.cli import files
from lifetest_server.cli.commands import Given, Source, rpc_command
from lifetest_server.cli.help import under
from lifetest_server.cli.life_source import as_observed, extra_column, observation_options
from lifetest_server.cli.numbers import NUMBER
from lifetest_server.cli.options import Listed, Pair, field_option
from lifetest_server.cli.session import EXISTING_FILE
from lifetest_server.tables.headers import standard_unit

_LAWS = ", ".join(enums.words(accelerated_pb2.StressLaw.DESCRIPTOR).values())


def _conditions(client: Client, given: Given) -> dict[str, Any]:
    if not (given["stress"] or given["factor"]):
        raise click.UsageError("give a --stress COLUMN=LAW, or a --factor COLUMN")
    named = [*given["factor"], *filter(None, [given["profile_column"]])]
    read = files.read_life_file(client, {**given, "other_columns": [*given["other_columns"], *named]})
    use, references = ({name.casefold(): value for name, value in given[option]} for option in ("use", "reference"))
    if (given["quantiles"] or given["times"]) and given["stress"] and not use:
        raise click.UsageError("B-lives and reliability refer to the use condition; give it with --use COLUMN=VALUE")
    steps = _steps(client, given, read)
    if len({step.profile for step in steps} - {""}) > 1 and not given["profile_column"]:
        raise click.UsageError(
            "there are several profiles; name the column that gives each unit's with --profile-column"
        )
    stresses = [_stress(read, steps, name, law, use.pop(name.casefold(), None)) for name, law in given["stress"]]
    if unused := {step.stress for step in steps} - {stress["name"] for stress in stresses}:
        raise click.BadParameter(f"give the law of the profile's {unused.pop()!r} too", param_hint="--stress")
    factors = []
    for name in given["factor"]:
        column, key = extra_column(read, name, "--factor"), name.casefold()
        chosen = {"reference": references.pop(key, None), "use_value": use.pop(key, None)}
        factors.append({"name": column.name, "values": column.texts, **chosen})
    for option, left in (("--use", use), ("--reference", references)):
        if left:
            raise click.BadParameter(
                f"{next(iter(left))!r} is not the column of any --stress or --factor", param_hint=option
            )
    followed = extra_column(read, given["profile_column"], "--profile-column").texts if given["profile_column"] else ()
    return {
        "data": as_observed(read.data, given),
        "stresses": _in_unit(accelerated_pb2.Stress, stresses, given),
        "factors": factors,
        "profile": steps,
        "unit_profiles": followed,
    }


def _steps(client: Client, given: Given, lives: ReadLifeDataResponse) -> list[ProfileStep]:
    if not given["profile"]:
        return []
    own = {"sheet": given["profile_sheet"], "strict": given["strict"], "ramps": given["ramps"]}
    own["times_between"] = given["durations"]
    read = files.read_file(client, own, "profile", str(given["profile"]))
    units = [read.time_unit, lives.data.time_unit if lives.data else ""]
    if all(units) and len(set(map(standard_unit, units))) > 1:
        raise click.UsageError(f"the profile is in {units[0]} and the lives in {units[1]}; convert them to one unit")
    return list(read.profile)


def _stress(
    read: ReadLifeDataResponse, steps: list[ProfileStep], name: str, law: str, use: str | None
) -> dict[str, Any]:
    stress = {"law": law, "use_value": None if use is None else NUMBER.convert(use, _USE, None)}
    if changing := next((step.stress for step in steps if step.stress.casefold() == name.casefold()), None):
        return stress | {"name": changing}
    if steps and name.casefold() not in [column.name.casefold() for column in read.extra_columns]:
        known = ", ".join(dict.fromkeys(step.stress for step in steps))
        problem = f"{name!r} is no column of the file or of the profile, whose stresses are: {known}"
        raise click.BadParameter(problem, param_hint="--stress")
    column = extra_column(read, name, "--stress")
    if not column.numbers:
        raise click.BadParameter(f"the column {name!r} does not hold a number in every row", param_hint="--stress")
    return stress | {"name": column.name, "values": column.numbers}


_HEATING = ("thermal_resistance", "power", "load_factor", "unpowered_test")


def _known_stresses(client: Client, given: Given) -> dict[str, Any]:
    if any(len(numbers) != 3 for _, numbers in given["stress"]):
        raise click.BadParameter("give three numbers, as in arrhenius=0.7,55,125", param_hint="--stress")
    fields = ("law", "constant", "use_value", "test_value")
    stresses = [dict(zip(fields, (law, *numbers), strict=True)) for law, numbers in given["stress"]]
    stresses[0] |= {name: given[name] for name in _HEATING}
    return {"stresses": _in_unit(accelerated_pb2.KnownStress, stresses, given)}


def _in_unit(message_type: Any, stresses: list[dict[str, Any]], given: Given) -> list[Any]:
    messages = [build(message_type, stress) for stress in stresses]
    set_temperature_unit(messages, given["temperature_unit"])
    return messages


def _unit_option(message_type: Any) -> click.Option:
    return field_option(message_type.DESCRIPTOR.fields_by_name["temperature_unit"])


def _pairs(name: str, metavar: str, meaning: str) -> click.Option:
    return click.Option([name], type=Pair(click.STRING), multiple=True, metavar=metavar, help=meaning)


_USE = _pairs("--use", "COLUMN=VALUE", "A stress in use, or a factor's level.")
_CONDITIONS = [
    _pairs("--stress", "COLUMN=LAW", f"A column of FILE or of the profile. Laws: {_LAWS}."),
    _USE,
    click.Option(["--factor"], multiple=True, metavar="COLUMN", help="A category, such as the supplier or the lot."),
    _pairs("--reference", "COLUMN=LEVEL", "The level with which a factor's others are compared."),
    click.Option(["--profile"], type=EXISTING_FILE, help="For step and ramp stress: a file of the steps."),
    click.Option(["--profile-sheet"], help="Its sheet. Default: the one named Profile, or the only one."),
    click.Option(["--profile-column"], metavar="COLUMN", help="The column of FILE that names each unit's profile."),
    click.Option(
        ["--times-between/--not-times-between", "durations"], default=None, help="The profile's times are durations."
    ),
    click.Option(["--ramps/--not-ramps"], default=None, help="The profile's stress runs evenly from row to row."),
    _unit_option(accelerated_pb2.Stress),
]
_KNOWN = click.Option(
    ["--stress"],
    type=Pair(Listed(NUMBER, counted=True)),
    multiple=True,
    required=True,
    metavar="LAW=CONSTANT,USE,TEST",
    help=f"For example arrhenius=0.7,55,125. Laws: {_LAWS}.",
)

accelerated = rpc_command(
    "accelerated",
    accelerated_pb2.FitAcceleratedRequest,
    Source(
        ["data", "stresses", "age", "factors", "profile", "unit_profiles"],
        [*_CONDITIONS, *observation_options(), *files.file_parameters("life_data")],
        _conditions,
    ),
)
acceleration = rpc_command(
    "acceleration",
    accelerated_pb2.ComputeAccelerationRequest,
    Source(
        ["stresses"],
        [
            _KNOWN,
            _unit_option(accelerated_pb2.KnownStress),
            *under(
                "For the first stress, if the part heats itself",
                [field_option(accelerated_pb2.KnownStress.DESCRIPTOR.fields_by_name[name]) for name in _HEATING],
            ),
        ],
        _known_stresses,
    ),
)
