"""The plans that contracts name."""
