"""A diagram's messages as the blocks of the mathematics."""

from lifetest.v1 import diagram_pb2 as pb
from lifetest_server.basics.errors import within
from lifetest_server.rpc.conversion import arguments
from lifetest_server.systems.blocks import Block, Component, Copies, Link, Network, Standby, Vote


def component(message: pb.Component) -> Component:
    with within(message.name):
        return Component(**arguments(message))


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
