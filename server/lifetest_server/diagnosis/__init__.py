"""Failure modes, faults against tests, and decisions on single units."""
