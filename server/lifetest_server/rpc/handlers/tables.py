from collections.abc import Callable
from hashlib import sha256
from typing import Any

from lifetest.v1 import tables_pb2 as pb
from lifetest_server.errors import InvalidInputError
from lifetest_server.rpc.conversion import arguments, respond
from lifetest_server.tables import datasets, life_data, unit_data
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.reading import Reading

_Request = pb.ReadLifeDataRequest | pb.ReadHistoriesRequest | pb.ReadMeasurementsRequest


def read_life_data(request: pb.ReadLifeDataRequest) -> pb.ReadLifeDataResponse:
    return respond(pb.ReadLifeDataResponse, _read(request, "life_data", life_data.read_life_data))


def read_histories(request: pb.ReadHistoriesRequest) -> pb.ReadHistoriesResponse:
    return respond(pb.ReadHistoriesResponse, _read(request, "histories", unit_data.read_histories))


def read_measurements(request: pb.ReadMeasurementsRequest) -> pb.ReadMeasurementsResponse:
    return respond(pb.ReadMeasurementsResponse, _read(request, "measurements", unit_data.read_measurements))


def list_datasets(request: pb.ListDatasetsRequest) -> pb.ListDatasetsResponse:
    return respond(pb.ListDatasetsResponse, {"datasets": datasets.catalogue().values()})


def _read(request: _Request, kind: str, reader: Callable[[bytes, ReadOptions], Reading]) -> dict[str, Any]:
    content, options = request.content, arguments(request.options)
    if request.dataset:
        if content:
            raise InvalidInputError("give either content or a data set, not both", "dataset")
        dataset, content = datasets.load(request.dataset, kind)
        options.setdefault("time_unit", dataset.time_unit)
    found = {**vars(reader(content, ReadOptions.named(**options))), "sha256": sha256(content).hexdigest()}
    del found["contents"], found["doubts"]
    return found
