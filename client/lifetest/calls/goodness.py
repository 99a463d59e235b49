"""Testing and ranking fits."""

from collections.abc import Iterable, Mapping

from lifetest.calls.binding import returns
from lifetest.calls.fitting import Data
from lifetest.messages import build
from lifetest.results.goodness import GoodnessOfFitResponse, RankDistributionsResponse
from lifetest.v1 import goodness_pb2


class GoodnessCalls:
    @returns(GoodnessOfFitResponse)
    @staticmethod
    def goodness_of_fit(
        data: Data,
        distribution: str = "weibull",
        parameters: Mapping[str, float] | None = None,
        *,
        tests: Iterable[str] = (),
        known_shape: float | None = None,
        significance: float | None = None,
        bin_edges: Iterable[float] = (),
        min_expected: float | None = None,
        estimated_parameters: int | None = None,
        replicates: int | None = None,
        seed: int | None = None,
    ) -> goodness_pb2.GoodnessOfFitRequest:
        """Test a family, fitted or with given parameters. The p-values allow for the fit and the censoring."""
        return build(goodness_pb2.GoodnessOfFitRequest, locals())

    @returns(RankDistributionsResponse)
    @staticmethod
    def rank_distributions(
        data: Data,
        distributions: Iterable[str] = (),
        *,
        skip_tests: bool = False,
        quantiles: Iterable[float] = (),
        confidence: float | None = None,
        sides: str | None = None,
        replicates: int | None = None,
        seed: int | None = None,
    ) -> goodness_pb2.RankDistributionsRequest:
        """Rank the families by AICc, recommend one, and give B-lives across those that the data can't rule out."""
        return build(goodness_pb2.RankDistributionsRequest, locals())
