"""What was fitted to the samples within a request, which the request itself does not say."""

from collections.abc import Iterable

from lifetest.results.common import LifeModel
from lifetest.results.diagram import Component
from lifetest.results.fault_tree import BasicEvent
from lifetest.v1 import distribution_pb2
from lifetest_server.presentation.document import Column, Facts, Section, Table
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.subjects.presenter import UNDEFINED, Ask, Presenter
from lifetest_server.presentation.wording import described

# Each is a calculation of its own.
_MOST_FITS = 12


class OfALife(Presenter):
    """A calculation from a life, which may be fitted to a sample on the way."""

    @property
    def lives(self) -> list[LifeModel | None]:
        return [self.given.model]

    def details(self) -> list[Section]:
        fits = [
            ("Life, as fitted", _best_fit(self.ask, law, self.unit)) for law in self.lives if law and _has_sample(law)
        ]
        return [Section("Inputs", [stated_inputs(self.request), Facts(fits)])]


def is_fitted(*laws: LifeModel | None) -> bool:
    return any(law and (law.data or law.total_time or law.fit_error or is_fitted(*law.parts)) for law in laws)


def best_fits(ask: Ask, parts: Iterable[Component | BasicEvent], unit: str) -> Table:
    """A row for each part whose life holds a sample."""
    sampled = [(part.name, part.model) for part in parts if part.model and _has_sample(part.model)]
    rows = [[name, _best_fit(ask, law, unit) or "none"] for name, law in sampled[:_MOST_FITS]]
    caption = f"Of the first {_MOST_FITS} tested parts." * (len(sampled) > _MOST_FITS)
    return Table([Column("name", "Tested part", str), Column("model", "Life, as fitted", str)], rows, caption)


def _has_sample(law: LifeModel) -> bool:
    return bool(law.data) or any(map(_has_sample, law.parts))


def _best_fit(ask: Ask, law: LifeModel, unit: str) -> str | None:
    try:
        best = ask(distribution_pb2.EvaluateDistributionRequest(model=law.to_message())).model
    except UNDEFINED:
        return None
    # With no failure there is no best life, only a bound.
    return described(best, unit) if best and all(abs(it) < 1e99 for it in best.parameters.values()) else None
