"""Fitting and evaluating life distributions."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any, TypedDict, Unpack

from lifetest.calls.binding import returns
from lifetest.errors import LifetestError
from lifetest.frames import Frame
from lifetest.life_data import LifeData
from lifetest.lives import life_model
from lifetest.messages import build
from lifetest.result import Result, wrap
from lifetest.results.distribution import EvaluateDistributionResponse
from lifetest.results.fitting import FitResponse
from lifetest.v1 import distribution_pb2, fitting_pb2

Data = LifeData | Result | Frame

# A batch is answered as a whole, so its size trades speed against the wait for the first answer.
_BATCH_SAMPLES = 2000
_BATCH_SIMULATED_SAMPLES = 50
_BATCH_ROWS = 200_000


class FitOptions(TypedDict, total=False):
    """See the FitOptions message."""

    known_shape: float | None
    confidence: float | None
    sides: str | None
    interval_method: str | None
    quantiles: Iterable[float] | None
    times: Iterable[float] | None
    age: float | None
    replicates: int | None
    seed: int | None


class FittingCalls:
    @returns(FitResponse)
    @staticmethod
    def fit(data: Data, distribution: str = "weibull", **options: Unpack[FitOptions]) -> fitting_pb2.FitRequest:
        """Fit a family by maximum likelihood, with bounds on parameters, mean life, B-lives and reliability."""
        return build(fitting_pb2.FitRequest, {"data": data, "options": {"distribution": distribution, **options}})

    @returns(EvaluateDistributionResponse)
    @staticmethod
    def evaluate_distribution(
        distribution: str | Result,
        parameters: Mapping[str, float] | None = None,
        *,
        times: Iterable[float] = (),
        quantiles: Iterable[float] = (),
        reliabilities: Iterable[float] = (),
        units: int | None = None,
        time_unit: str | None = None,
    ) -> distribution_pb2.EvaluateDistributionRequest:
        """Reliability, density, hazard, moments and lives of a family with given parameters, or of a fit."""
        fields = {"times": times, "quantiles": quantiles, "reliabilities": reliabilities, "units": units}
        return build(
            distribution_pb2.EvaluateDistributionRequest,
            {"model": life_model(distribution, parameters), **fields},
        )


class FitMany:
    """The batches for many samples, and the outcome of each sample."""

    def __init__(self, samples: Iterable[Data], distribution: str, options: FitOptions) -> None:
        self._samples = samples
        self._options = build(fitting_pb2.FitOptions, {"distribution": distribution, **options})
        self._sent: deque[Any] = deque()

    def batches(self) -> Iterator[fitting_pb2.FitManyRequest]:
        wald = self._options.interval_method == fitting_pb2.INTERVAL_METHOD_WALD
        most = _BATCH_SAMPLES if wald else _BATCH_SIMULATED_SAMPLES
        batch: list[Any] = []
        rows = 0
        for sample in self._samples:
            if not hasattr(sample, "to_message"):
                raise LifetestError(f"samples: expected LifeData, got a {type(sample).__name__}", field="samples")
            batch.append(sample.to_message())
            self._sent.append(batch[-1])
            rows += len(batch[-1].lower)
            if len(batch) == most or rows >= _BATCH_ROWS:
                yield fitting_pb2.FitManyRequest(samples=batch, options=self._options)
                batch, rows = [], 0
        if batch:
            yield fitting_pb2.FitManyRequest(samples=batch, options=self._options)

    def outcomes(self, response: fitting_pb2.FitManyResponse) -> Iterator[FitResponse | LifetestError]:
        for outcome in response.outcomes:
            request = partial(fitting_pb2.FitRequest, data=self._sent.popleft(), options=self._options)
            yield wrap(outcome.fit, request) if outcome.HasField("fit") else LifetestError.from_message(outcome.error)
