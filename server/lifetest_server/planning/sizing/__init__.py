"""Tests that demonstrate or estimate."""
