"""Estimates from the summary of a test."""

from collections.abc import Iterable

from lifetest.calls.binding import returns
from lifetest.calls.fitting import Data
from lifetest.messages import build
from lifetest.results import summary
from lifetest.v1 import summary_pb2


class SummaryCalls:
    @returns(summary.EstimateRateResponse)
    @staticmethod
    def estimate_rate(
        scheme: str = "NRT",
        *,
        units: int | None = None,
        failure_times: Iterable[float] = (),
        failures: int | None = None,
        duration: float | None = None,
        total_time: float | None = None,
        stop_failures: int | None = None,
        repair_times: Iterable[float] = (),
        times: Iterable[float] = (),
        confidence: float | None = None,
        sides: str | None = None,
        acceleration_factor: float | None = None,
        time_unit: str | None = None,
    ) -> summary_pb2.EstimateRateRequest:
        """Total time on test, and the rate, MTBF and reliability with the bounds that the scheme demands."""
        return build(summary_pb2.EstimateRateRequest, locals())

    @returns(summary.EstimateProportionResponse)
    @staticmethod
    def estimate_proportion(
        *, trials: int, failures: int, confidence: float | None = None, sides: str | None = None
    ) -> summary_pb2.EstimateProportionRequest:
        """Exact bounds on a pass/fail proportion."""
        return build(summary_pb2.EstimateProportionRequest, locals())

    @returns(summary.EstimateAvailabilityResponse)
    @staticmethod
    def estimate_availability(
        *,
        mtbf: float,
        mttr: float,
        failures: int,
        repairs: int | None = None,
        time_stopped: bool = False,
        confidence: float | None = None,
        sides: str | None = None,
    ) -> summary_pb2.EstimateAvailabilityRequest:
        """Steady availability with F bounds, from the observed MTBF and MTTR."""
        return build(summary_pb2.EstimateAvailabilityRequest, locals())

    @returns(summary.EstimateMomentsResponse)
    @staticmethod
    def estimate_moments(
        data: Data, *, confidence: float | None = None, sides: str | None = None
    ) -> summary_pb2.EstimateMomentsRequest:
        """The mean and standard deviation of a complete sample, with t and chi-square bounds."""
        return build(summary_pb2.EstimateMomentsRequest, locals())
