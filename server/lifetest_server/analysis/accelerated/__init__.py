"""Life as a function of stresses."""
