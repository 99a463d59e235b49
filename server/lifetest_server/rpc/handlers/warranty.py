from lifetest.v1 import warranty_pb2 as pb
from lifetest_server.analysis.warranty import analysis
from lifetest_server.analysis.warranty.chart import Shipment
from lifetest_server.rpc.conversion import arguments, made_into, respond


def analyze_warranty(request: pb.AnalyzeWarrantyRequest) -> pb.AnalyzeWarrantyResponse:
    asked = arguments(request, shipments=made_into(Shipment))
    return respond(pb.AnalyzeWarrantyResponse, analysis.analyze_warranty(**asked))
