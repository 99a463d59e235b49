"""The likelihood, whether it has a maximum, and the one solver."""
