"""Reading users' files."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TypedDict, Unpack

from lifetest.calls.binding import returns
from lifetest.frames import Frame, as_csv, is_frame
from lifetest.lives import with_sample
from lifetest.messages import build, without
from lifetest.result import Result
from lifetest.results.models import AddTestedPartResponse, ListModelsResponse, ReadModelResponse
from lifetest.results.tables import (
    GetTemplateResponse,
    ListDatasetsResponse,
    ReadBoundariesResponse,
    ReadCountsResponse,
    ReadHistoriesResponse,
    ReadLifeDataResponse,
    ReadLotsResponse,
    ReadMeasurementsResponse,
    ReadPartsResponse,
    ReadProfileResponse,
    ReadWarrantyResponse,
)
from lifetest.v1 import models_pb2, tables_pb2

File = str | os.PathLike[str] | bytes | Frame


class ReadOptions(TypedDict, total=False):
    """See the ReadOptions message."""

    sheet: str | int | None
    encoding: str | None
    delimiter: str | None
    decimal_mark: str | None
    header_row: int | None
    last_row: int | None
    skip_rows: Iterable[int] | None
    time_unit: str | None
    time_column: str | int | None
    status_column: str | int | None
    count_column: str | int | None
    lower_column: str | int | None
    upper_column: str | int | None
    entry_column: str | int | None
    failures_column: str | int | None
    suspensions_column: str | int | None
    survivors_column: str | int | None
    start_column: str | int | None
    end_column: str | int | None
    unit_column: str | int | None
    value_column: str | int | None
    other_columns: Iterable[str | int] | None
    failure_values: Iterable[str | int] | None
    suspension_values: Iterable[str | int] | None
    date_order: str | None
    date_unit: str | None
    end_date: str | None
    total_units: int | None
    strict: bool | None
    date_column: str | int | None
    mode_column: str | int | None
    note_column: str | int | None
    keep_rows: Iterable[int] | None
    hidden_rows: bool | None
    left_values: Iterable[str | int] | None
    suspension_mark: str | None
    sample_size_column: str | int | None
    cumulative: bool | None
    separate_samples: bool | None
    times_between: bool | None
    group_column: str | int | None
    accept_column: str | int | None
    reject_column: str | int | None
    name_column: str | int | None
    rate_column: str | int | None
    factor_columns: Iterable[str | int] | None
    multiplier: float | None
    seen_until_column: str | int | None
    failed_only: bool | None
    start_date: str | None
    ramps: bool | None
    sample_columns: Iterable[str | int] | None
    severity_column: str | int | None
    occurrence_column: str | int | None
    detection_column: str | int | None
    cause_column: str | int | None
    effect_column: str | int | None
    category_column: str | int | None
    frequency_column: str | int | None
    share_column: str | int | None
    effect_probability_column: str | int | None
    action_column: str | int | None
    severity_after_column: str | int | None
    occurrence_after_column: str | int | None
    detection_after_column: str | int | None
    weight_column: str | int | None
    probability_column: str | int | None
    cost_column: str | int | None
    worst_first: bool | None
    feature_columns: Iterable[str | int] | None


class TableCalls:
    @returns(ReadLifeDataResponse)
    @staticmethod
    def read_life_data(
        file: File | None = None, *, dataset: str | None = None, **options: Unpack[ReadOptions]
    ) -> tables_pb2.ReadLifeDataRequest:
        """Read a file, a DataFrame or a bundled set. The result's `data` goes into any analysis.

        Look at its `doubts`, or set `strict=True` to have them refused.
        """
        return build(tables_pb2.ReadLifeDataRequest, table_fields(file, options) | {"dataset": dataset})

    @returns(ReadHistoriesResponse)
    @staticmethod
    def read_histories(
        file: File | None = None, *, dataset: str | None = None, **options: Unpack[ReadOptions]
    ) -> tables_pb2.ReadHistoriesRequest:
        """Read the failure times of repairable units from a file, a DataFrame or a bundled set."""
        return build(tables_pb2.ReadHistoriesRequest, table_fields(file, options) | {"dataset": dataset})

    @returns(ReadMeasurementsResponse)
    @staticmethod
    def read_measurements(
        file: File | None = None, *, dataset: str | None = None, one_unit: bool = False, **options: Unpack[ReadOptions]
    ) -> tables_pb2.ReadMeasurementsRequest:
        """Read measurements of wear or drift from a file, a DataFrame or a bundled set."""
        return build(
            tables_pb2.ReadMeasurementsRequest, table_fields(file, options) | {"dataset": dataset, "one_unit": one_unit}
        )

    @returns(ReadBoundariesResponse)
    @staticmethod
    def read_boundaries(file: File, **options: Unpack[ReadOptions]) -> tables_pb2.ReadBoundariesRequest:
        """Read a contract's sequential table. The result's `plan` goes into `evaluate_plan`."""
        return build(tables_pb2.ReadBoundariesRequest, table_fields(file, options))

    @returns(ReadPartsResponse)
    @staticmethod
    def read_parts(file: File, **options: Unpack[ReadOptions]) -> tables_pb2.ReadPartsRequest:
        """Read a parts list. The result's `parts` go into `predict_rate`."""
        return build(tables_pb2.ReadPartsRequest, table_fields(file, options))

    @returns(ReadCountsResponse)
    @staticmethod
    def read_counts(file: File, **options: Unpack[ReadOptions]) -> tables_pb2.ReadCountsRequest:
        """Read each unit's count of failures. The result's `units` go into `compare_counts`."""
        return build(tables_pb2.ReadCountsRequest, table_fields(file, options))

    @returns(ReadLotsResponse)
    @staticmethod
    def read_lots(file: File, **options: Unpack[ReadOptions]) -> tables_pb2.ReadLotsRequest:
        """Read a history of inspected lots. The result's `lots` go into `follow_inspection`."""
        return build(tables_pb2.ReadLotsRequest, table_fields(file, options))

    @returns(ReadProfileResponse)
    @staticmethod
    def read_profile(file: File, **options: Unpack[ReadOptions]) -> tables_pb2.ReadProfileRequest:
        """Read the steps and ramps of stress profiles. The result's `profile` goes into `fit_accelerated`."""
        return build(tables_pb2.ReadProfileRequest, table_fields(file, options))

    @returns(ReadWarrantyResponse, returns_file="Beside a list of sales: a second file, with the list of returns.")
    @staticmethod
    def read_warranty(
        file: File, returns_file: File | None = None, **options: Unpack[ReadOptions]
    ) -> tables_pb2.ReadWarrantyRequest:
        """Read a warranty chart, or sales and returns with dates. The result goes into `analyze_warranty`."""
        second = {} if returns_file is None else {"returns_content": table_fields(returns_file, {})["content"]}
        return build(tables_pb2.ReadWarrantyRequest, table_fields(file, options) | second)

    @returns(GetTemplateResponse)
    @staticmethod
    def get_template(kind: str) -> tables_pb2.GetTemplateRequest:
        """An example workbook of a kind of table, such as "life_data" or "readings", in the result's `content`."""
        return build(tables_pb2.GetTemplateRequest, locals())

    @returns(ListDatasetsResponse)
    @staticmethod
    def list_datasets() -> tables_pb2.ListDatasetsRequest:
        """The data sets that come with Lifetest."""
        return tables_pb2.ListDatasetsRequest()

    @returns(ReadModelResponse, file="A file, by its path or its bytes.")
    @staticmethod
    def read_model(
        file: File | None = None, *, text: str | None = None, example: str | None = None, format: str | None = None
    ) -> models_pb2.ReadModelRequest:
        """Read a model in YAML or TOML. The result goes into `get_document`, `create_report` and `save_study`."""
        return build(models_pb2.ReadModelRequest, without(locals(), "file") | {"content": file_content(file)})

    @returns(AddTestedPartResponse, life="A fit, or a law from `lifetest.lives`.")
    @staticmethod
    def add_tested_part(
        text: str,
        names: Sequence[str],
        life: Result | None = None,
        *,
        trials: int | None = None,
        failures: int | None = None,
        time_unit: str | None = None,
        run_id: str | None = None,
        fault_tree: bool = False,
    ) -> models_pb2.AddTestedPartRequest:
        """Write a test into a model's text, as the life of these parts."""
        return build(models_pb2.AddTestedPartRequest, without(locals(), "life") | {"model": life and with_sample(life)})

    @returns(ListModelsResponse)
    @staticmethod
    def list_models() -> models_pb2.ListModelsRequest:
        """The example models that come with Lifetest, with their text."""
        return models_pb2.ListModelsRequest()


def file_content(file: File | None) -> bytes | None:
    if is_frame(file):
        return as_csv(file)[0]
    if file is None or isinstance(file, bytes):
        return file
    if isinstance(file, str | os.PathLike):
        return Path(file).read_bytes()
    raise TypeError(f"file: expected a path, bytes or a DataFrame, got a {type(file).__name__}")


def table_fields(file: File | None, options: ReadOptions) -> dict[str, Any]:
    """The `content` and `options` of a request that reads a table."""
    content, stated = as_csv(file) if is_frame(file) else (file_content(file), {})
    return {"content": content, "options": stated | {name: it for name, it in options.items() if it is not None}}
