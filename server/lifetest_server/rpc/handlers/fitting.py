from lifetest.v1 import fitting_pb2 as pb
from lifetest.v1 import life_data_pb2
from lifetest_server.analysis.life import batch
from lifetest_server.analysis.life.fit import fit as fit_sample
from lifetest_server.analysis.life.options import FitOptions
from lifetest_server.basics.errors import RefusalError
from lifetest_server.rpc.conversion import arguments, life_data, respond, unchecked_life_data
from lifetest_server.rpc.screening import screen_request
from lifetest_server.samples.life_data import LifeData


def fit(request: pb.FitRequest) -> pb.FitResponse:
    data = life_data(request.data, truncated=True)
    return respond(pb.FitResponse, fit_sample(data, FitOptions(**arguments(request.options))))


def fit_many(request: pb.FitManyRequest) -> pb.FitManyResponse:
    samples = [_screened(sample) for sample in request.samples]
    readable = [sample for sample in samples if isinstance(sample, LifeData)]
    fits = iter(batch.fit_many(readable, FitOptions(**arguments(request.options))))
    results = (next(fits) if isinstance(sample, LifeData) else sample for sample in samples)
    outcomes = [{"error" if isinstance(result, RefusalError) else "fit": result} for result in results]
    return respond(pb.FitManyResponse, {"outcomes": outcomes})


def _screened(sample: life_data_pb2.LifeData) -> LifeData | RefusalError:
    """Each sample is screened by itself, so that a bad one fails alone."""
    try:
        if sample.HasField("stopping") or sample.time_unit or sample.rounding:
            screen_request(sample, "data.")
    except RefusalError as refusal:
        return refusal
    return unchecked_life_data(sample)
