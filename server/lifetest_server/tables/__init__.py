"""From users' files to life data."""
