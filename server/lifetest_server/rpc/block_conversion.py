"""A diagram's messages as the blocks of the mathematics."""

from collections.abc import Callable
from functools import partial
from typing import Any

from lifetest.v1 import diagram_pb2 as pb
from lifetest_server.basics.errors import within
from lifetest_server.distributions.composed import Life
from lifetest_server.rpc.conversion import arguments
from lifetest_server.rpc.life_conversion import life_law
from lifetest_server.systems.blocks import Block, Component, Copies, Link, Network, Standby, Vote


def lives_of(owner: str) -> dict[str, Callable[[Any], Life]]:
    """Converters for `arguments`, which name an unnamed test after the component that has it."""
    return {field: partial(life_law, field=field, owner=owner) for field in ("model", "standby_model")}


def component(message: pb.Component) -> Component:
    with within(message.name):
        return Component(**arguments(message, **lives_of(message.name)))


def standby(message: pb.Standby) -> Standby:
    return Standby(**arguments(message, units=component))


def block(message: pb.Block) -> Block | None:
    kind = message.WhichOneof("kind")
    found: Block | None = None
    if kind == "component":
        found = component(message.component)
    elif kind == "standby":
        found = standby(message.standby)
    elif kind == "network":
        found = Network(**arguments(message.network, links=lambda link: Link(**arguments(link, block=block))))
    elif kind is not None:
        found = Vote(kind, **arguments(getattr(message, kind), blocks=block, voter=_voter))
    return Copies(found, message.count) if message.HasField("count") else found


def _voter(message: pb.Block) -> Block:
    """An empty voter must be refused like any empty block, and not taken for none."""
    return block(message) or Vote("series")
