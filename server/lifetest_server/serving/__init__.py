"""The server process: workers, access, health and logs."""
