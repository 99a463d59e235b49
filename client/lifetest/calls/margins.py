"""Tolerance limits, and stress against strength."""

from collections.abc import Iterable, Mapping
from typing import Any

from lifetest.calls.binding import returns
from lifetest.calls.empirical import named_groups
from lifetest.calls.fitting import Data
from lifetest.life_data import LifeData
from lifetest.lives import life_model, with_sample
from lifetest.messages import build
from lifetest.result import Result
from lifetest.results import life_data, margins
from lifetest.v1 import margins_pb2

Side = tuple[str, Mapping[str, float]] | Mapping[str, Any] | LifeData | Result
_SIDE = 'A law such as ("normal", {"mean": 20, "sd": 6}), or a sample as LifeData, which then gives bounds.'


class MarginCalls:
    @returns(margins.EstimateToleranceResponse)
    @staticmethod
    def estimate_tolerance(
        data: Data | None = None,
        *,
        content: float,
        units: int | None = None,
        mean: float | None = None,
        sd: float | None = None,
        confidence: float | None = None,
        sides: str | None = None,
        distribution: str | None = None,
    ) -> margins_pb2.EstimateToleranceRequest:
        """Limits that hold a share of all units, from a normal or lognormal sample or from its size, mean and SD."""
        return build(margins_pb2.EstimateToleranceRequest, locals())

    @returns(margins.AnalyzeStressStrengthResponse, stress=_SIDE, strength=_SIDE)
    @staticmethod
    def analyze_stress_strength(
        stress: Side | None = None,
        strength: Side | None = None,
        *,
        groups: Mapping[str, Data] | Iterable[Data] = (),
        stress_group: str | None = None,
        strength_group: str | None = None,
        stress_distribution: str | None = None,
        strength_distribution: str | None = None,
        confidence: float | None = None,
        sides: str | None = None,
    ) -> margins_pb2.AnalyzeStressStrengthRequest:
        """The chance that a stress exceeds a strength."""
        fields: dict[str, Any] = {**locals(), "groups": named_groups(groups)}
        for side in ("stress", "strength"):
            given = fields[side]
            if isinstance(given, LifeData | life_data.LifeData):
                fields["groups"].append({"name": side, "data": fields.pop(side)})
            elif isinstance(given, tuple | Result):
                fields[side] = life_model(*given) if isinstance(given, tuple) else with_sample(given)
        return build(margins_pb2.AnalyzeStressStrengthRequest, fields)
