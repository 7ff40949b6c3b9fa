"""Estimate a number for each node."""
