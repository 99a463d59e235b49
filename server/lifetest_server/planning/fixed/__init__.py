"""Plans with one limit on time and one on failures."""
