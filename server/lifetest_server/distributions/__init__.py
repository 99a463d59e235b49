"""Families of life distributions and their functions."""
