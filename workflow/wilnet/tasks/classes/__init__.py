"""Predict each node's class."""
