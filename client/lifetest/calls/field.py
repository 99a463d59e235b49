"""Accelerated tests, repair histories and field data."""

from collections.abc import Iterable, Mapping
from typing import Any, Unpack

from lifetest.calls.binding import returns
from lifetest.calls.fitting import Data, FitOptions
from lifetest.errors import LifetestError
from lifetest.frames import Frame
from lifetest.messages import build
from lifetest.result import Result
from lifetest.results import accelerated, field, growth, repairable
from lifetest.temperature import set_temperature_unit
from lifetest.v1 import accelerated_pb2, field_pb2, growth_pb2, repairable_pb2

_TEMPERATURE_UNIT = 'The unit of the temperatures: "celsius", "kelvin" or "fahrenheit".'


def _level(value: object) -> str:
    """Lot 7 is the same whether a column holds it as 7, 7.0 or "7"."""
    return "" if value is None or value != value else str(value).removesuffix(".0" * (not isinstance(value, str)))


class FieldCalls:
    @returns(
        accelerated.FitAcceleratedResponse,
        stresses="Each stress's value in each row, by the stress's name. With a DataFrame, a column's name will do.",
        use="Each stress's value in use, by its name. The B-lives are reported there.",
        laws='The law of each stress that is not named by its law, such as {"Temp": "arrhenius"}.',
        temperature_unit=_TEMPERATURE_UNIT,
        factors="Each factor's level in each row, by the factor's name. With a DataFrame, a column's name will do.",
        references="The level with which a factor's others are compared, by the factor's name.",
    )
    @staticmethod
    def fit_accelerated(
        data: Data,
        distribution: str = "weibull",
        *,
        stresses: Mapping[str, Iterable[float] | str] | None = None,
        use: Mapping[str, float | str] | None = None,
        laws: Mapping[str, str] | None = None,
        temperature_unit: str | None = None,
        factors: Mapping[str, Iterable[object] | str] | None = None,
        references: Mapping[str, object] | None = None,
        profile: Iterable[Mapping[str, Any] | Result] = (),
        unit_profiles: Iterable[object] | str = (),
        **options: Unpack[FitOptions],
    ) -> accelerated_pb2.FitAcceleratedRequest:
        """Fit life against stresses, each a column with one value per row.

        A stress is named by its law, as in {"arrhenius": celsius, "power": volts}, or has a name of its own
        and its law in `laws`. `use` gives each stress's value in use, where the B-lives are reported.
        `temperature_unit` is "celsius", "kelvin" or "fahrenheit". Without it a name such as "Temp (K)" gives the
        unit, and otherwise it is Celsius.

        `factors` are categories such as the supplier, with or without stresses. `use` may name their levels too.
        A stress that changes has no column, but steps in `profile`, such as dict(end=250, value=2, stress="power").
        """
        use, laws, factors, references = use or {}, laws or {}, factors or {}, references or {}
        steps = build(accelerated_pb2.FitAcceleratedRequest, {"profile": profile}).profile
        named = [step.stress for step in steps if step.stress] or [*laws, *use] * bool(steps)
        stresses = {
            **{name: () for name in named if name not in factors},
            **dict(() if stresses is None else stresses.items()),
        }
        if stray := (use.keys() - factors.keys() | laws.keys()) - set(stresses):
            raise LifetestError(f"use, laws: {stray.pop()!r} is not one of the stresses", field="stresses")
        if stray := references.keys() - factors.keys():
            raise LifetestError(f"references: {stray.pop()!r} is not one of the factors", field="factors")
        fields = {
            "data": data,
            "stresses": [
                {"name": name, "law": laws.get(name, name), "values": values, "use_value": use.get(name)}
                for name, values in stresses.items()
            ],
            "factors": [
                {
                    "name": name,
                    "values": [_level(value) for value in values],
                    "reference": _level(references.get(name)),
                    "use_value": _level(use.get(name)),
                }
                for name, values in factors.items()
            ],
            "profile": list(steps),
            "unit_profiles": [_level(name) for name in unit_profiles],
            "options": {"distribution": distribution, **options},
        }
        request = build(accelerated_pb2.FitAcceleratedRequest, fields)
        set_temperature_unit(request.stresses, temperature_unit)
        return request

    @returns(accelerated.ComputeAccelerationResponse, temperature_unit=_TEMPERATURE_UNIT)
    @staticmethod
    def compute_acceleration(
        *stresses: Mapping[str, Any], temperature_unit: str | None = None
    ) -> accelerated_pb2.ComputeAccelerationRequest:
        """The factor from stresses such as dict(law="arrhenius", constant=0.7, use_value=55, test_value=125).

        `temperature_unit` is "celsius", the default, "kelvin" or "fahrenheit". A stress may also have its own.
        """
        request = build(accelerated_pb2.ComputeAccelerationRequest, {"stresses": stresses})
        set_temperature_unit(request.stresses, temperature_unit)
        return request

    @returns(
        repairable.CompareCountsResponse, counts="Each unit's failures.", exposures="Their times in use, if unequal."
    )
    @staticmethod
    def compare_counts(
        counts: Iterable[int] | Iterable[Result], exposures: Iterable[float] | None = None
    ) -> repairable_pb2.CompareCountsRequest:
        """Whether counts of failures differ by more than chance. They may be the `units` of `read_counts`."""
        failures = list(counts)
        if exposures is None and all(isinstance(count, Result) for count in failures):
            return build(repairable_pb2.CompareCountsRequest, {"units": failures})
        times = [None] * len(failures) if exposures is None else list(exposures)
        if len(times) != len(failures):
            raise LifetestError(f"exposures: there are {len(times)} for {len(failures)} counts", field="exposures")
        units = [{"failures": count, "exposure": time} for count, time in zip(failures, times, strict=True)]
        return build(repairable_pb2.CompareCountsRequest, {"units": units})

    @returns(repairable.AnalyzeRepairsResponse)
    @staticmethod
    def analyze_repairs(
        histories: Iterable[Mapping[str, Any] | Result] | Frame = (),
        *,
        grouped: Mapping[str, Any] | Result | None = None,
        width: float | None = None,
        confidence: float | None = None,
        sides: str | None = None,
        time_unit: str | None = None,
    ) -> repairable_pb2.AnalyzeRepairsRequest:
        """Trend tests, the power law and the mean cumulative function, from units such as
        dict(failure_times=[5, 40, 175], end=1500). Without `end`, observation ended at the last failure."""
        return build(repairable_pb2.AnalyzeRepairsRequest, locals())

    @returns(growth.PlanGrowthResponse)
    @staticmethod
    def plan_growth(
        *,
        initial_mtbf: float,
        first_phase: float,
        growth_rate: float | None = None,
        test_time: float | None = None,
        target_mtbf: float | None = None,
        histories: Iterable[Mapping[str, Any] | Result] | Frame = (),
        grouped: Mapping[str, Any] | Result | None = None,
        confidence: float | None = None,
        time_unit: str | None = None,
    ) -> growth_pb2.PlanGrowthRequest:
        """The test time that grows an MTBF to a target, and how the test so far stands against that."""
        return build(growth_pb2.PlanGrowthRequest, locals())

    @returns(field.FitFieldModelResponse)
    @staticmethod
    def fit_field_model(
        data: Data,
        field_model: str,
        distribution: str = "weibull",
        *,
        confidence: float | None = None,
        sides: str | None = None,
        quantiles: Iterable[float] = (),
        times: Iterable[float] = (),
        interval_method: str | None = None,
        test_fit: bool = False,
        known_threshold: float | None = None,
        negative_threshold: bool = False,
        replicates: int | None = None,
        seed: int | None = None,
    ) -> field_pb2.FitFieldModelRequest:
        """Fit a "threshold" (three-parameter), "defective" or "mixture" model."""
        return build(field_pb2.FitFieldModelRequest, locals())

    @returns(field.FitModesResponse)
    @staticmethod
    def fit_modes(
        data: Data, modes: Iterable[str | None], distribution: str = "weibull", **options: Unpack[FitOptions]
    ) -> field_pb2.FitModesRequest:
        """Fit each failure mode with the others as suspensions. `modes` has one entry per row, or names a column."""
        named = ["" if mode is None or mode != mode else mode for mode in modes]
        asked = {"distribution": distribution, **options}
        return build(field_pb2.FitModesRequest, {"data": data, "modes": named, "options": asked})

    @returns(field.ForecastFailuresResponse)
    @staticmethod
    def forecast_failures(
        data: Data,
        distribution: str = "weibull",
        *,
        period: float,
        ages: Iterable[float] = (),
        known_shape: float | None = None,
        confidence: float | None = None,
        sides: str | None = None,
        replicates: int | None = None,
        seed: int | None = None,
    ) -> field_pb2.ForecastFailuresRequest:
        """The failures among the survivors in the next period, with a prediction interval."""
        return build(field_pb2.ForecastFailuresRequest, locals())

    @returns(field.FitDegradationResponse)
    @staticmethod
    def fit_degradation(
        paths: Iterable[Mapping[str, Any] | Result] | Frame,
        *,
        limit: float,
        drift: str | None = None,
        time_unit: str | None = None,
    ) -> field_pb2.FitDegradationRequest:
        """When each path, such as dict(times=[0, 100], values=[1.0, 1.2]), reaches the limit. The result's
        `data` goes into `fit`."""
        return build(field_pb2.FitDegradationRequest, locals())
