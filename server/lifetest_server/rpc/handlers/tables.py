from lifetest.v1 import tables_pb2 as pb
from lifetest_server.rpc.conversion import respond
from lifetest_server.tables import reader


def read_life_data(request: pb.ReadLifeDataRequest) -> pb.ReadLifeDataResponse:
    data = reader.read_life_data(request.content)
    return respond(pb.ReadLifeDataResponse, {"data": data, "summary": f"{data.units:,} units"})
