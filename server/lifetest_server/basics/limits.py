"""A stated limit. Each package lists its own in `limits.py`, and docs/limits.md is made from those."""

from dataclasses import dataclass

from lifetest_server.basics.errors import LimitExceededError


@dataclass(frozen=True)
class Limit:
    name: str
    most: int
    meaning: str

    def check(self, amount: float, field: str = "", remedy: str = "") -> None:
        if amount > self.most:
            size = f"{amount:,.0f}" if amount < 1e15 else f"{amount:.3g}"
            raise self.exceeded(f"{size} is too many", field, remedy)

    def exceeded(self, problem: str, field: str = "", remedy: str = "") -> LimitExceededError:
        text = f"{problem}; the limit `{self.name}` is {self.most:,}"
        return LimitExceededError(f"{text}. {remedy}" if remedy else text, field)
