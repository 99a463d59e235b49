from lifetest_server.basics.limits import Limit

BODY_BYTES = Limit("http_body_bytes", 64 * 2**20, "Bytes in the body of one HTTP request.")
CONNECTIONS = Limit("http_connections", 200, "HTTP requests under way on one server; more get 503, but for /healthz.")
SILENCE_SECONDS = Limit(
    "http_silence_seconds",
    15,
    "Seconds for a request's headers, or without progress in its body or response. 1 with 200 connections open.",
)
