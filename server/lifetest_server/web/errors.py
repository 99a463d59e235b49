"""A refusal as an HTTP response."""

from starlette.responses import JSONResponse

from lifetest.result import json_form
from lifetest_server.basics.errors import RefusalError
from lifetest_server.rpc.conversion import error_message

# Google's mapping of gRPC codes.
_STATUS = {
    "INVALID_ARGUMENT": 400,
    "FAILED_PRECONDITION": 400,
    "OUT_OF_RANGE": 400,
    "UNAUTHENTICATED": 401,
    "PERMISSION_DENIED": 403,
    "NOT_FOUND": 404,
    "ALREADY_EXISTS": 409,
    "RESOURCE_EXHAUSTED": 429,
    "CANCELLED": 499,
    "INTERNAL": 500,
    "UNAVAILABLE": 503,
}


def error_response(refusal: RefusalError) -> JSONResponse:
    headers = {"WWW-Authenticate": "Bearer"} if refusal.code == "UNAUTHENTICATED" else None
    return JSONResponse({"error": json_form(error_message(refusal))}, _STATUS[refusal.code], headers)
