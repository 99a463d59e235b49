"""A supplier, lot or design as a category: each of its levels multiplies life by a ratio of its own."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lifetest_server.analysis import limits
from lifetest_server.basics.arrays import Floats
from lifetest_server.basics.errors import InvalidInputError, NoFiniteEstimateError, within
from lifetest_server.basics.prose import listed
from lifetest_server.samples.life_data import LifeData, refuse_rows


@dataclass(frozen=True)
class Factor:
    name: str = ""
    values: Sequence[str] = ()
    reference: str | None = None
    use_value: str | None = None

    @property
    def label(self) -> str:
        return self.name or "factor"


@dataclass(frozen=True)
class Categories:
    label: str
    levels: list[str]  # those that have a failure, with the reference first
    unfailed: list[str]
    in_use: int
    texts: list[str]  # each row's level

    @classmethod
    def of(cls, factor: Factor, data: LifeData) -> "Categories":
        texts = [text.strip() for text in factor.values]
        with within(f"factors.{factor.label}"):
            _check_texts(texts, len(data.lower))
            failing = {text for text, upper in zip(texts, data.upper.tolist(), strict=True) if upper < np.inf}
            for field, chosen in (("reference", factor.reference), ("use_value", factor.use_value)):
                _check_chosen(chosen, texts, failing, field)
        levels = sorted(failing, key=lambda level: (level != factor.reference, _natural(level)))
        unfailed = sorted(set(texts) - failing, key=_natural)
        return cls(factor.label, levels, unfailed, levels.index(factor.use_value or levels[0]), texts)

    @property
    def codes(self) -> Floats:
        numbers = {level: number for number, level in enumerate(self.levels)}
        return np.array([numbers.get(text, -1) for text in self.texts], dtype=float)

    def refuse_unfailed(self, why: str) -> None:
        for level in self.unfailed:
            problem = (
                f"no unit of {self.label} {level!r} failed, and {why}. Leave its rows out, or join it to another level"
            )
            raise NoFiniteEstimateError(problem, f"factors.{self.label}.values", self.texts.index(level) + 1)


def _natural(level: str) -> tuple[int, str]:
    """Lot 9 before lot 10."""
    return len(level) * level[-1].isdigit(), level.casefold()


def _check_texts(texts: Sequence[str], rows: int) -> None:
    if len(texts) != rows:
        raise InvalidInputError(f"has {len(texts):,} values, but the data have {rows:,} rows", "values")
    refuse_rows(np.array([not text for text in texts]), "values", "this row names no level; fill it in")
    spellings: dict[str, str] = {}
    for level in dict.fromkeys(texts):
        if (first := spellings.setdefault(level.casefold(), level)) != level:
            problem = f"{level!r} differs from {first!r} only in case; spell them alike or apart"
            raise InvalidInputError(problem, "values", texts.index(level) + 1)
    limits.GROUPS.check(len(spellings), "values", "A quantity, such as a temperature, is a stress and no factor.")
    if len(spellings) < 2:
        raise InvalidInputError(f"has one level only, {texts[0]!r}; its effect needs two or more", "values")


def _check_chosen(level: str | None, texts: Sequence[str], failing: set[str], field: str) -> None:
    if level is not None and level not in texts:
        raise InvalidInputError(f"{level!r} is none of the levels, which are {listed(sorted(set(texts)))}", field)
    if level is not None and level not in failing:
        raise NoFiniteEstimateError(f"no unit of {level!r} failed, so its life has no estimate; choose another", field)
