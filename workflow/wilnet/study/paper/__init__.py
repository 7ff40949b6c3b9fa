"""The claims and the figures that only the paper needs."""
