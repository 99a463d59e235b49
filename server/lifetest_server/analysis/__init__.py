"""From life data to estimates, bounds and fit tests."""
