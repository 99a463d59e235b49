"""Estimates without a model."""

from collections.abc import Iterable, Mapping

from lifetest.calls.binding import returns
from lifetest.calls.fitting import Data
from lifetest.messages import build
from lifetest.results import empirical
from lifetest.results.tables import DataGroup
from lifetest.v1 import empirical_pb2


def named_groups(groups: Mapping[str, Data] | Iterable[Data]) -> list[dict[str, object]]:
    pairs = groups.items() if isinstance(groups, Mapping) else (("", data) for data in groups)
    return [
        {"name": data.name, "data": data.data} if isinstance(data, DataGroup) else {"name": name, "data": data}
        for name, data in pairs
    ]


class EmpiricalCalls:
    @returns(empirical.EstimateSurvivalResponse)
    @staticmethod
    def estimate_survival(
        data: Data,
        method: str | None = None,
        *,
        horizon: float | None = None,
        confidence: float | None = None,
        sides: str | None = None,
        times: Iterable[float] = (),
        quantiles: Iterable[float] = (),
    ) -> empirical_pb2.EstimateSurvivalRequest:
        """The "kaplan_meier", "nelson_aalen" or "turnbull" estimate, with bounds and the restricted mean life."""
        return build(empirical_pb2.EstimateSurvivalRequest, locals())

    @returns(
        empirical.CompareGroupsResponse,
        groups='Life data in a list or by name, the `groups` that read_life_data found, or frame.groupby("supplier").',
    )
    @staticmethod
    def compare_groups(
        groups: Mapping[str, Data] | Iterable[Data],
        distribution: str = "weibull",
        *,
        quantiles: Iterable[float] = (),
        confidence: float | None = None,
        sides: str | None = None,
    ) -> empirical_pb2.CompareGroupsRequest:
        """Tests of whether the groups, named or not, have the same life. With quantiles, the ratios of their lives."""
        fields = {"distribution": distribution, "quantiles": quantiles, "confidence": confidence, "sides": sides}
        return build(empirical_pb2.CompareGroupsRequest, fields | {"groups": named_groups(groups)})

    @returns(empirical.BuildLifeTableResponse)
    @staticmethod
    def build_life_table(
        data: Data,
        *,
        edges: Iterable[float] = (),
        width: float | None = None,
        hazard_divisor: str | None = None,
        reliabilities: Iterable[float] = (),
        confidence: float | None = None,
        sides: str | None = None,
    ) -> empirical_pb2.BuildLifeTableRequest:
        """Reliability, density and hazard by interval, and gamma-percent lives."""
        return build(empirical_pb2.BuildLifeTableRequest, locals())

    @returns(empirical.GetPlotPointsResponse)
    @staticmethod
    def get_plot_points(
        data: Data, distribution: str = "weibull", *, plotting_position: str | None = None
    ) -> empirical_pb2.GetPlotPointsRequest:
        """The points of a probability plot, with adjusted ranks."""
        return build(empirical_pb2.GetPlotPointsRequest, locals())

    @returns(empirical.EstimateParametersResponse)
    @staticmethod
    def estimate_parameters(
        data: Data,
        distribution: str = "weibull",
        *,
        estimator: str,
        plotting_position: str | None = None,
        known_shape: float | None = None,
        quantiles: Iterable[float] = (),
    ) -> empirical_pb2.EstimateParametersRequest:
        """Parameters by "rank_regression_x", "rank_regression_y", "moments" or "bias_corrected"."""
        return build(empirical_pb2.EstimateParametersRequest, locals())
