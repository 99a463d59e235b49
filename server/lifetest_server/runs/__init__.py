"""From a plan and an event log to the verdict."""
