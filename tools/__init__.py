"""Generators of the committed code and reference pages."""
