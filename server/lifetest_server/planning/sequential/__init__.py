"""Plans that may stop early, and the exact outcome of any boundary table."""
