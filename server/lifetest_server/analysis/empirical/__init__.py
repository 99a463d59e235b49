"""Estimates that assume no family, and the estimators built on them."""
