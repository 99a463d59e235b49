"""From protobuf to the mathematics and back: limits, errors, access and the server process."""
