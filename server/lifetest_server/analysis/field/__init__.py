"""Models for field data: thresholds, subpopulations, modes, forecasts and degradation."""
