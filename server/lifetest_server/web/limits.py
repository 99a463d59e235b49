from lifetest_server.basics.limits import Limit

BODY_BYTES = Limit("http_body_bytes", 64 * 2**20, "Bytes in the body of one HTTP request.")
CONNECTIONS = Limit("http_connections", 200, "HTTP connections and requests open on one server; more get 503.")
