"""What reliability costs and saves: maintenance, burn-in, inspections, warranties and redesigns."""
