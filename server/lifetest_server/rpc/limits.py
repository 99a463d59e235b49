from lifetest.contract import MAX_MESSAGE_BYTES
from lifetest_server.basics.limits import Limit

REQUEST_BYTES = Limit(
    "request_bytes",
    MAX_MESSAGE_BYTES,
    "Bytes in one request. gRPC itself refuses more, with RESOURCE_EXHAUSTED.",
)
LIST_LENGTH = Limit("list_length", 100_000, "Entries of any list or map but the columns of a sample.")
REQUEST_ITEMS = Limit("request_items", 500_000, "Messages and list entries in one request, but for those columns.")
TEXT_LENGTH = Limit("text_length", 10_000, "Characters in any one text field but a model or a study's form.")
EXPONENT = Limit("exponent", 100, "The power of ten, up or down, of any number but 0.")
CALL_SECONDS = Limit("call_seconds", 120, "Seconds that a server works on one calculation.")
OPEN_CALCULATIONS = Limit("open_calculations", 64, "Calculations running or queued on one server.")
OPEN_BYTES = Limit("open_bytes", 512 * 2**20, "Bytes in those calculations' requests.")
OPEN_STORE_CALLS = Limit("open_store_calls", 128, "Calls on runs and studies that are under way on one server.")
OPEN_STREAMS = Limit("open_streams", 256, "Streams open on one server.")
RUNS_PER_REQUEST = Limit("runs_per_request", 100, "Runs whose data one calculation names.")
LIFE_PARTS = Limit("life_parts", 100, "Laws within one composed life. Each that is part of a sum counts three times.")
