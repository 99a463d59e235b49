"""One module per proto file of requests, and in it one function per method, named as the method is.

A function that takes only the request is a pure calculation and may run in a worker process.
One that also takes a `Context` can use the store, and runs in the server's own process.
"""
