from lifetest.v1 import redundancy_pb2 as pb
from lifetest_server.rpc.conversion import arguments, made_into, respond
from lifetest_server.systems import allocation, redundancy, spares


def size_spares(request: pb.SizeSparesRequest) -> pb.SizeSparesResponse:
    return respond(pb.SizeSparesResponse, spares.size_spares(**arguments(request, "time_unit")))


def size_stock(request: pb.SizeStockRequest) -> pb.SizeStockResponse:
    return respond(pb.SizeStockResponse, spares.size_stock(**arguments(request, "time_unit")))


def optimize_redundancy(request: pb.OptimizeRedundancyRequest) -> pb.OptimizeRedundancyResponse:
    problem = arguments(request, stages=made_into(redundancy.RedundantStage))
    return respond(pb.OptimizeRedundancyResponse, redundancy.optimize_redundancy(**problem))


def optimize_sections(request: pb.OptimizeSectionsRequest) -> pb.OptimizeSectionsResponse:
    return respond(pb.OptimizeSectionsResponse, spares.optimize_sections(**arguments(request)))


def allocate_requirement(request: pb.AllocateRequirementRequest) -> pb.AllocateRequirementResponse:
    problem = arguments(request, "time_unit", parts=made_into(allocation.WeightedPart))
    return respond(pb.AllocateRequirementResponse, allocation.allocate_requirement(**problem))
