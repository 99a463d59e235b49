"""The HTTP front end: every unary method as JSON, and the web page."""
