"""What every other package needs: errors, checks, limits, prose and numerics."""
