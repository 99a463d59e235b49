"""Uses every part of the client, in an environment that has nothing else."""

import asyncio
import json
import pickle

import grpc
from google import protobuf

from lifetest import AsyncClient, Client, LifeData, LifetestError
from lifetest.calls.binding import Call
from lifetest.contract import method_of
from lifetest.result import wrap
from lifetest.v1 import tables_pb2, tables_pb2_grpc
from tests.support.fuzz import working_requests

# Their answers hold no id and no date, so another environment must show them alike.
REPEATABLE = ("Fit", "PlanSequential", "EvaluateSystem", "ReadLifeData", "ReadModel", "GetDocument")
LIVES = LifeData(range(1, 100), [600])


def tour(target):
    shown = {"protobuf": protobuf.__version__}
    with Client(target) as client:
        for name, (request, *_) in working_requests(client).items():
            if not method_of(request).streams_responses:
                result = wrap(client.call(request))
                assert pickle.loads(pickle.dumps(result)) == result and result._repr_html_() is not None
                shown[name] = [repr(result), result.to_dict()]
        assert all(getattr(client, name).__doc__ for name in dir(Client) if isinstance(getattr(Client, name), Call))
        (fit,) = client.fit_many([LIVES], "exponential")
        assert client.save_study(fit, "A fit").response.mean == fit.mean
        run = client.start_run(client.save_study(client.plan_demonstration(mtbf=9, confidence=0.9, units=2), "A plan"))
        recorded, refusal = client.stream_events(
            run.id, [{"kind": "failure", "unit": unit, "time": 5} for unit in "19"]
        )
        assert recorded.failure_count == 1 and isinstance(refusal, LifetestError)
        client.close_run(run.id)
        assert [news.sequence for news in client.watch_run(run.id)] == [1]
    asyncio.run(_awaited(target))
    with grpc.insecure_channel(target) as channel:
        assert tables_pb2_grpc.TableServiceStub(channel).ListDatasets(tables_pb2.ListDatasetsRequest()).datasets
    tables_pb2_grpc.add_TableServiceServicer_to_server(tables_pb2_grpc.TableServiceServicer(), grpc.server(None))
    print(json.dumps(shown))


async def _awaited(target):
    async with AsyncClient(target) as client:
        assert (await client.fit_many([LIVES], "exponential"))[0].sample.failures == 99
        (refusal,) = await asyncio.gather(client.fit(LifeData([1, -2])), return_exceptions=True)
        assert refusal.row == 2
