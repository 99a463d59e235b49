"""Bounds and p-values: Wald, profile, pivots, and their calibration."""
