"""Predict several labels for each node."""
