from collections.abc import Callable
from functools import partial
from hashlib import sha256
from typing import Any

from lifetest.v1 import life_data_pb2
from lifetest.v1 import tables_pb2 as pb
from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.tables import boundaries, datasets, life_data, lots, parts, profiles, unit_data, warranty
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import Reading
from lifetest_server.tables.templates import template_workbook

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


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
    return respond(pb.ReadMeasurementsResponse, _read(request, "measurements", unit_data.read_measurements))


def read_boundaries(request: pb.ReadBoundariesRequest) -> pb.ReadBoundariesResponse:
    return respond(pb.ReadBoundariesResponse, _read(request, "boundaries", boundaries.read_boundaries))


def read_parts(request: pb.ReadPartsRequest) -> pb.ReadPartsResponse:
    return respond(pb.ReadPartsResponse, _read(request, "parts", parts.read_parts))


def read_lots(request: pb.ReadLotsRequest) -> pb.ReadLotsResponse:
    return respond(pb.ReadLotsResponse, _read(request, "lots", lots.read_lots))


def read_profile(request: pb.ReadProfileRequest) -> pb.ReadProfileResponse:
    return respond(pb.ReadProfileResponse, _read(request, "profile", profiles.read_profile))


def read_warranty(request: pb.ReadWarrantyRequest) -> pb.ReadWarrantyResponse:
    reader = partial(warranty.read_warranty, returns_content=request.returns_content)
    return respond(pb.ReadWarrantyResponse, _read(request, "warranty", reader))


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
