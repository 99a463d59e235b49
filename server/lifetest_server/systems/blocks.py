"""A block diagram as it is described, and as it stands once its names are resolved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from lifetest_server.basics import checks
from lifetest_server.basics.arrays import Numeric
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.distributions.composed import Life, constant_rate
from lifetest_server.distributions.model import LifeModel
from lifetest_server.inference.tested import Draws, Test, Trials, as_drawn, tests_of


@dataclass(frozen=True)
class Component:
    name: str = ""
    reliability: float | None = None
    unreliability: Numeric | None = None
    rate: float | None = None
    mtbf: float | None = None
    model: Life | None = None
    mttr: float | None = None
    standby_rate: float | None = None
    short_share: float | None = None
    capacity: float | None = None
    standby_model: Life | None = None
    trials: int | None = None
    failures: int | None = None
    test: str = ""
    counted: Test | None = None  # the trials, once it is settled who shares them
    share: float = 1.0  # of a fixed chance to fail, where a common cause takes the rest

    @property
    def only_named(self) -> bool:
        return self == Component(self.name)

    @property
    def is_fixed(self) -> bool:
        return not (self.rate or self.mtbf or self.model)

    @property
    def life(self) -> Life | None:
        """None for a fixed chance."""
        return LifeModel.exponential(self.given_rate) if self.given_rate else self.model

    @property
    def given_rate(self) -> float | None:
        return self.rate or (self.mtbf and 1 / self.mtbf)

    @property
    def constant_rate(self) -> Numeric | None:
        return self.given_rate if self.model is None else constant_rate(self.model)

    @property
    def chances(self) -> tuple[Numeric, Numeric]:
        """Of a fixed chance: to work, and to fail."""
        if self.reliability is not None and self.share == 1:
            return self.reliability, 1 - self.reliability
        seen = (self.failures or 0) / self.trials if self.trials else 1 - (self.reliability or 0.0)
        fails = self.share * (seen if self.unreliability is None else self.unreliability)
        return 1 - fails, fails

    @property
    def unnamed(self) -> "Component":
        """What like components share, so that they are computed once."""
        return replace(self, name="")

    @property
    def tests(self) -> list[Test]:
        return [*tests_of(self.model), *tests_of(self.standby_model), *filter(None, [self.counted])]

    def with_its_trials(self) -> "Component":
        """Copies share them, and so do components that name one test."""
        if self.trials is None:
            return self
        counts = Trials(self.trials, self.failures or 0)
        return replace(self, counted=Test(self.test or f"of {self.name}", self.test or self.name, counts, counts))

    def drawn(self, draws: Draws) -> "Component":
        if self.counted:
            return replace(self, unreliability=draws.get(self.counted))
        model, waiting = (life and as_drawn(life, draws) for life in (self.model, self.standby_model))
        return replace(self, model=model, standby_model=waiting)

    def check(self) -> None:
        lives = {
            name: getattr(self, name) for name in ("reliability", "unreliability", "rate", "mtbf", "model", "trials")
        }
        given = checks.exactly_one(**lives)
        if self.is_fixed:
            checks.unused(
                "to a fixed chance", mttr=self.mttr, standby_rate=self.standby_rate, standby_model=self.standby_model
            )
        if given != "trials":
            checks.unused(
                "without trials; a life's test goes in its model", failures=self.failures, test=self.test or None
            )
        elif not 0 <= checks.given(self.failures, "failures") <= checks.positive(self.trials, "trials"):
            raise InvalidInputError(f"must be from 0 to the {self.trials:,} trials, got {self.failures}", "failures")
        if self.standby_model:
            checks.unused("beside a standby_model", standby_rate=self.standby_rate)
        for names, check in (
            (("reliability", "unreliability", "short_share"), checks.probability),
            (("rate", "mtbf", "mttr", "capacity"), checks.positive),
            (("standby_rate",), checks.non_negative),
        ):
            for name in names:
                if getattr(self, name) is not None:
                    check(getattr(self, name), name)
        if self.mttr and self.model and not (self.model.mean > 0 and (self.model.mean < float("inf") or self.tests)):
            raise InvalidInputError("needs a mean life that is finite and above 0, to be repaired", "model")


@dataclass(frozen=True)
class Standby:
    name: str = ""
    units: tuple[Component, ...] = ()
    spares: int = 0
    needed: int = 1
    switch_reliability: float = 1.0
    crews: int | None = None
    switch_rate: float | None = None

    @property
    def unnamed(self) -> "Standby":
        return replace(self, name="", units=tuple(unit.unnamed for unit in self.units))

    def drawn(self, draws: Draws) -> "Standby":
        """Like units stay one object, since columns of draws can't be compared."""
        once = {kind: kind.drawn(draws) for kind in {unit.unnamed for unit in self.units}}
        return replace(self, units=tuple(once[unit.unnamed] for unit in self.units))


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
