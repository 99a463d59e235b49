"""From protobuf to the mathematics and back: routing, conversion and handlers."""
