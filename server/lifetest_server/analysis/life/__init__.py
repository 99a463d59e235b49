"""Fits of one life distribution, and estimates from the summary of a test."""
