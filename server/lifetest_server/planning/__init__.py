"""From a requirement to a plan, and from a plan to its true risks."""
