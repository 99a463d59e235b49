"""Sampling of lots, by attributes and by variables."""
