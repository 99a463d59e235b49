"""What the presenters of one sample of life data share."""

from abc import ABC

from lifetest_server.presentation.document import Fingerprint, Section, Table
from lifetest_server.presentation.inputs import stated_inputs
from lifetest_server.presentation.subjects import life_parts as parts
from lifetest_server.presentation.subjects.presenter import Presenter


class OfSample(Presenter, ABC):
    """For a request with `data`. The report ends with its inputs and its rows, and is known by their hash."""

    @property
    def unit(self) -> str:
        return str(self.request.data.time_unit)

    def data_table(self) -> Table:
        return parts.data_table(self.request.data)

    def details(self) -> list[Section]:
        data, sample = self.request.data, getattr(self.answer, "sample", None)
        observed = parts.sample_facts(sample, data) if sample else parts.observation_facts(data)
        inputs = stated_inputs(self.request, "data", "modes")
        return [Section("Inputs", [observed, inputs]), Section("Data", [self.data_table()])]

    def fingerprint(self) -> Fingerprint:
        return parts.data_fingerprint(self.data_table())
