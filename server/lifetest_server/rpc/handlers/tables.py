from collections.abc import Callable, Sequence
from functools import partial
from hashlib import sha256
from typing import Any

from lifetest.v1 import life_data_pb2
from lifetest.v1 import tables_pb2 as pb
from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.tables import (
    boundaries,
    counts,
    datasets,
    faults,
    life_data,
    lots,
    parts,
    profiles,
    screening,
    unit_data,
    unit_readings,
    warranty,
    worksheet,
)
from lifetest_server.tables.framing import open_grid
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import Reading
from lifetest_server.tables.templates import template_workbook
from lifetest_server.tables.worksheet_roles import OWN

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_XLSM = "application/vnd.ms-excel.sheet.macroEnabled.12"
_ADDED = ("RPN", "place", "rank", "flag", "criticality", "RPN after")


def read_life_data(request: pb.ReadLifeDataRequest) -> pb.ReadLifeDataResponse:
    found = _read(request, "life_data", life_data.read_life_data)
    rows, groups = found.pop("rows"), found.pop("groups")
    response = respond(pb.ReadLifeDataResponse, found)
    doubts = [doubt.message for doubt in response.doubts]
    response.data.MergeFrom(life_data_pb2.LifeData(file_rows=rows, doubts=doubts))
    for group in groups:
        response.groups.append(respond(pb.DataGroup, {"name": group.name, "data": group.data}))
        response.groups[-1].data.MergeFrom(life_data_pb2.LifeData(file_rows=group.rows, doubts=doubts))
    return response


def read_histories(request: pb.ReadHistoriesRequest) -> pb.ReadHistoriesResponse:
    return respond(pb.ReadHistoriesResponse, _read(request, "histories", unit_data.read_histories))


def read_measurements(request: pb.ReadMeasurementsRequest) -> pb.ReadMeasurementsResponse:
    reader = unit_readings.read_unit_readings if request.one_unit else unit_data.read_measurements
    return respond(pb.ReadMeasurementsResponse, _read(request, "measurements", reader))


def read_boundaries(request: pb.ReadBoundariesRequest) -> pb.ReadBoundariesResponse:
    return respond(pb.ReadBoundariesResponse, _read(request, "boundaries", boundaries.read_boundaries))


def read_parts(request: pb.ReadPartsRequest) -> pb.ReadPartsResponse:
    return respond(pb.ReadPartsResponse, _read(request, "parts", parts.read_parts))


def read_counts(request: pb.ReadCountsRequest) -> pb.ReadCountsResponse:
    return respond(pb.ReadCountsResponse, _read(request, "counts", counts.read_counts))


def read_lots(request: pb.ReadLotsRequest) -> pb.ReadLotsResponse:
    return respond(pb.ReadLotsResponse, _read(request, "lots", lots.read_lots))


def read_profile(request: pb.ReadProfileRequest) -> pb.ReadProfileResponse:
    return respond(pb.ReadProfileResponse, _read(request, "profile", profiles.read_profile))


def read_warranty(request: pb.ReadWarrantyRequest) -> pb.ReadWarrantyResponse:
    reader = partial(warranty.read_warranty, returns_content=request.returns_content)
    return respond(pb.ReadWarrantyResponse, _read(request, "warranty", reader))


def read_worksheet(request: pb.ReadWorksheetRequest) -> pb.ReadWorksheetResponse:
    return respond(pb.ReadWorksheetResponse, _read(request, "worksheet", worksheet.read_worksheet))


def write_worksheet(request: pb.WriteWorksheetRequest) -> pb.WriteWorksheetResponse:
    # Imported late, so that reading a file does not wait for them.
    from lifetest_server.rpc.handlers.failure_modes import priorities
    from lifetest_server.tables.write_back import with_columns

    checks.unused("beside the file", **{"analysis.modes": request.analysis.modes or None})
    options = worksheet.with_its_sheet(request.content, ReadOptions.named(**arguments(request.options)))
    table, reading = worksheet.read_worksheet_grid(open_grid(request.content, options), options)
    found = priorities(request.analysis, reading.modes)
    places = {at: place for place, at in enumerate(found.by_rpn, start=1)}
    added: dict[int, Sequence[str | float | None]] = {table.header_row: [f"{OWN} {name}" for name in _ADDED]}
    for at, (row, it) in enumerate(zip(reading.modes, found.modes, strict=True)):
        flag = "severe" if it.flagged else None
        added[row["row"]] = (it.rpn, places.get(at), it.rank or None, flag, it.criticality, it.rpn_after)
    content, suffix = with_columns(request.content, table.grid, added)
    return pb.WriteWorksheetResponse(
        content=content, media_type=_XLSX if suffix == "xlsx" else _XLSM, file_name=f"worksheet.{suffix}"
    )


def read_faults(request: pb.ReadFaultsRequest) -> pb.ReadFaultsResponse:
    return respond(pb.ReadFaultsResponse, _read(request, "faults", faults.read_faults))


def read_screening(request: pb.ReadScreeningRequest) -> pb.ReadScreeningResponse:
    return respond(pb.ReadScreeningResponse, _read(request, "screening", screening.read_screening))


def get_template(request: pb.GetTemplateRequest) -> pb.GetTemplateResponse:
    kind = checks.given(arguments(request).get("kind"), "kind")
    name = f"{kind.replace('_', '-')}.xlsx"
    return pb.GetTemplateResponse(content=template_workbook(kind), media_type=_XLSX, file_name=name)


def list_datasets(request: pb.ListDatasetsRequest) -> pb.ListDatasetsResponse:
    return respond(pb.ListDatasetsResponse, {"datasets": datasets.catalogue().values()})


def _read(request: Any, kind: str, reader: Callable[[bytes, ReadOptions], Reading]) -> dict[str, Any]:
    content, options = request.content, arguments(request.options)
    if name := getattr(request, "dataset", ""):
        if content:
            raise InvalidInputError("give either content or a data set, not both", "dataset")
        dataset, content = datasets.load(name, kind)
        options.setdefault("time_unit", dataset.time_unit)
    found = {**vars(reader(content, ReadOptions.named(**options))), "sha256": sha256(content).hexdigest()}
    del found["contents"]
    return found
