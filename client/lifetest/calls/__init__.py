"""The client's methods, each written once as the function that builds its request."""
