"""Life data, and the design: how a test was observed, so that it can be repeated."""
