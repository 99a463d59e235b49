"""From parts to the reliability and availability of systems."""
