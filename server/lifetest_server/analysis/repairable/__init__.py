"""Failure histories of units that are repaired."""
