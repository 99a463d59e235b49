"""From responses to charts and documents."""
