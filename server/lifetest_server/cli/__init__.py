"""The command line. Every command goes through the client, and so through the same handlers."""
