"""A block diagram as it is described, and as it stands once its names are resolved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.distributions.model import LifeModel


@dataclass(frozen=True)
class Component:
    name: str = ""
    reliability: float | None = None
    unreliability: float | None = None
    rate: float | None = None
    mtbf: float | None = None
    model: LifeModel | None = None
    mttr: float | None = None
    standby_rate: float | None = None
    short_share: float | None = None
    capacity: float | None = None

    @property
    def only_named(self) -> bool:
        return self == Component(self.name)

    @property
    def life(self) -> LifeModel | None:
        """None for a fixed chance."""
        return LifeModel.exponential(self.rate or 1 / (self.mtbf or 1)) if self.rate or self.mtbf else self.model

    @property
    def constant_rate(self) -> float | None:
        if self.model is None:
            return self.rate or (self.mtbf and 1 / self.mtbf)
        exponential = self.model.family.name in ("exponential", "weibull", "gamma") and self.model.shape == 1
        return 1 / float(self.model.mean) if exponential and not self.model.threshold else None

    @property
    def unnamed(self) -> "Component":
        """What like components share, so that they are computed once."""
        return replace(self, name="")

    def check(self) -> None:
        lives = {name: getattr(self, name) for name in ("reliability", "unreliability", "rate", "mtbf", "model")}
        if checks.exactly_one(**lives).endswith("reliability"):
            checks.unused("to a fixed chance", mttr=self.mttr, standby_rate=self.standby_rate)
        for names, check in (
            (("reliability", "unreliability", "short_share"), checks.probability),
            (("rate", "mtbf", "mttr", "capacity"), checks.positive),
            (("standby_rate",), checks.non_negative),
        ):
            for name in names:
                if getattr(self, name) is not None:
                    check(getattr(self, name), name)
        if self.mttr and self.model and not 0 < self.model.mean < float("inf"):
            raise InvalidInputError("needs a mean life that is finite and above 0, to be repaired", "model")


@dataclass(frozen=True)
class Standby:
    name: str = ""
    units: tuple[Component, ...] = ()
    spares: int = 0
    needed: int = 1
    switch_reliability: float = 1.0
    crews: int | None = None

    @property
    def unnamed(self) -> "Standby":
        return replace(self, name="", units=tuple(unit.unnamed for unit in self.units))


@dataclass(frozen=True)
class Vote:
    """Works while `k` of its blocks do, and its voter. Series is k = n and parallel k = 1."""

    form: str  # series, parallel or k_of_n, as the place in an error
    blocks: Sequence["Block"] = ()
    k: int = 0
    voter: "Block | None" = None


@dataclass(frozen=True)
class Link:
    start: str = ""
    end: str = ""
    block: "Block | None" = None


@dataclass(frozen=True)
class Network:
    source: str = ""
    sink: str = ""
    links: Sequence[Link] = ()


@dataclass(frozen=True)
class Copies:
    block: "Block | None"
    count: int


Item = Component | Standby
Block = Component | Standby | Vote | Network | Copies


def parts_of(block: Block | None) -> Iterator[Block | None]:
    if isinstance(block, Vote):
        yield from (*block.blocks, *([block.voter] if block.voter else []))
    elif isinstance(block, Network):
        yield from (link.block for link in block.links)
    elif isinstance(block, Copies):
        yield block.block
    elif isinstance(block, Standby):
        yield from block.units
