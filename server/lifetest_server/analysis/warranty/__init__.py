"""Warranty returns: their fit, their forecast, and the shipments that do worse."""
